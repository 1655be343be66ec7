"""The set-up's own logic, with stand-ins for what it installs."""

import contextlib
import os
import tempfile
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import toolbox


class SetUp(unittest.TestCase):
    def setUp(self) -> None:
        self.stack = contextlib.ExitStack()
        self.addCleanup(self.stack.close)
        self.folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        self.said: list[str] = []
        self.stack.enter_context(mock.patch.dict(os.environ, CI=""))
        self.replace(say=self.said.append, TOOLS=self.folder, SCRIPTS=self.folder)
        self.replace(BIN=self.folder / "bin", JUPYTER=self.folder / "jupyter")

    def replace(self, **values: object) -> None:
        for name, value in values.items():
            self.stack.enter_context(mock.patch.object(toolbox, name, value))

    def test_a_tool_is_made_again_only_if_it_is_unfinished_outdated_or_gone(
        self,
    ) -> None:
        tool = self.folder / "tool"
        make = mock.Mock(side_effect=tool.touch)

        def break_off() -> None:
            tool.touch()
            raise KeyboardInterrupt

        for version, made in [("1", 1), ("1", 1), ("2", 2)]:
            toolbox.ensure("tool", version, tool, make)
            self.assertEqual(make.call_count, made)
        with self.assertRaises(KeyboardInterrupt):
            toolbox.ensure("tool", "3", tool, break_off)
        toolbox.ensure("tool", "2", tool, make)
        tool.unlink()
        toolbox.ensure("tool", "2", tool, make)
        self.assertEqual(make.call_count, 4)

    def test_two_set_ups_take_turns(self) -> None:
        waiting = threading.Event()
        self.replace(
            say=lambda _: waiting.set(),
            python_side=mock.Mock(),
            go_side=lambda *_: self.assertTrue(waiting.wait(30), "both went ahead"),
        )
        with ThreadPoolExecutor() as pool:
            for started in [pool.submit(toolbox.set_up) for _ in range(2)]:
                started.result()

    def test_missing_recordings_are_an_error_only_in_ci_and_when_required(self) -> None:
        (self.folder / "recordings.py").write_text("raise SystemExit('offline')")
        self.replace(ensure=mock.Mock(), pip_install=mock.Mock(), go_side=mock.Mock())
        toolbox.set_up()
        self.assertRegex(self.said[-1], r"(?s)^warning: .*offline")
        with self.assertRaisesRegex(SystemExit, "offline"):
            toolbox.set_up(recordings=True)
        os.environ["CI"] = "true"
        with self.assertRaisesRegex(SystemExit, "offline"):
            toolbox.set_up()

    def test_the_users_ffmpeg_comes_first(self) -> None:
        toolbox.BIN.mkdir()
        link, own = toolbox.BIN / "ffmpeg", self.folder / "ffmpeg"
        os.environ["PATH"] = str(self.folder)
        toolbox.link_ffmpeg()
        self.assertIn("ffmpeg version", toolbox.run(link, "-version"))
        own.touch(0o755)
        toolbox.link_ffmpeg()
        self.assertFalse(link.exists())
