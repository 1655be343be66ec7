"""scripts/lab, on loopback."""

import json
import os
import socket
import subprocess
import tempfile
import time
import unittest
from http.client import HTTPConnection
from pathlib import Path

import toolbox

OPEN_CONFIG = "c.IdentityProvider.token = ''"


def get(port: int, path: str, token: str = "") -> tuple[int, str]:
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", path, headers={"Authorization": f"token {token}"})
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


class Lab(unittest.TestCase):
    def test_it_serves_on_loopback_with_a_token_whatever_the_user_has_set(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        own = Path(folder.name) / "jupyter"
        own.mkdir()
        config, log = own / "jupyter_server_config.py", own.with_name("log")
        config.write_text(OPEN_CONFIG)
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        with log.open("w") as output:
            lab = subprocess.Popen(
                [toolbox.SCRIPTS / "lab", "--no-browser", f"--port={port}"],
                env=os.environ
                | {f"JUPYTER_{kind}_DIR": str(own) for kind in ("CONFIG", "DATA")},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        self.addCleanup(lab.wait)
        self.addCleanup(lab.terminate)
        deadline = time.monotonic() + 900  # The first start builds gopls.
        runtime = toolbox.JUPYTER / "runtime" / f"jpserver-{lab.pid}.json"
        # The server says that it is running just before it writes this file.
        while not (runtime.exists() and runtime.read_text().rstrip().endswith("}")):
            self.assertIsNone(lab.poll(), log.read_text())
            self.assertLess(time.monotonic(), deadline, log.read_text())
            time.sleep(0.5)
        server = json.loads(runtime.read_text())
        port, token = server["port"], server["token"]

        self.assertEqual(server["hostname"], "127.0.0.1")
        self.assertGreaterEqual(len(token), 32)
        self.assertEqual(get(port, "/api/contents")[0], 403)
        self.assertEqual(get(port, "/api/contents", "wrong")[0], 403)
        self.assertEqual(get(port, "/lab", token)[0], 200)
        specs = json.loads(get(port, "/api/kernelspecs", token)[1])
        self.assertEqual(specs["default"], toolbox.KERNEL)
        self.assertIn(toolbox.KERNEL, specs["kernelspecs"])
        self.assertTrue((toolbox.LAB_BIN / "gopls").exists())
        self.assertEqual(list(own.iterdir()), [config])
