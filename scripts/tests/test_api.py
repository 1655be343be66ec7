"""The stage `api` of scripts/test notices a break."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import toolbox


class Api(unittest.TestCase):
    def test_a_removed_name_fails_the_stage(self) -> None:
        source = toolbox.ROOT / "forcelib" / "nb" / "nb.go"
        with tempfile.TemporaryDirectory() as folder:
            changed, overlay = Path(folder, "nb.go"), Path(folder, "overlay.json")
            changed.write_text(source.read_text().replace("func Sized[", "func Size["))
            overlay.write_text(json.dumps({"Replace": {str(source): str(changed)}}))
            done = subprocess.run(
                [toolbox.SCRIPTS / "test", "api"],
                env=os.environ | {"GOFLAGS": f"-overlay={overlay}"},
                capture_output=True,
                text=True,
                check=False,
            )
        self.assertEqual(done.returncode, 1)
        self.assertIn("nb.Sized: removed", done.stdout)
