"""scripts/run-notebooks on small notebooks, with a real kernel."""

import fcntl
import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

import outputs
import toolbox

START = """%noautoget
import "example.org/spikeforce/forcelib/nb"
import "github.com/janpfeifer/gonb/gonbui"
"""
PLOT = "nb.Show(image.NewGray(image.Rect(0, 0, 2, 2)))\n"
CHECK = 'nb.Check(nb.Claim{Text: "one", Paper: "1", Ours: 1, Want: nb.Above(0)})\n'


class Runner(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="with space ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def notebook(self, name: str, *mains: str) -> Path:
        path = self.folder / f"{name}.ipynb"
        cells = [new_code_cell(f"{START}%%\n{main}") for main in mains]
        nbformat.write(new_notebook(cells=cells), path)
        return path

    def run_notebooks(self, *args: str | Path) -> tuple[int, str]:
        done = subprocess.run(
            [toolbox.SCRIPTS / "run-notebooks", "--out", self.folder / "out", *args],
            env=os.environ | {"FORCE_PAPER": "1"},  # Only the flag may count.
            capture_output=True,
            text=True,
            check=False,
        )
        return done.returncode, done.stdout + done.stderr

    def test_each_fault_is_named_and_the_rest_still_run(self) -> None:
        faults = {
            "panic: boom": self.notebook("panics", PLOT + CHECK, 'panic("boom")'),
            "undefined: nope": self.notebook("typo", "nope()"),
            "check failed: one: got -1, want > 0": self.notebook(
                "refuted", PLOT + CHECK.replace("Ours: 1", "Ours: -1")
            ),
            "cell 2: a plot is missing: 1 sent, 0 arrived": self.notebook(
                "lost", PLOT + CHECK, "gonbui.IsNotebook = false\n" + PLOT
            ),
            "cell 2: a plot is missing: the cell showed nothing": self.notebook(
                "skipped", PLOT + CHECK, "os.Exit(0)\n" + PLOT
            ),
            "a plot is missing: the notebook has none": self.notebook("bare", CHECK),
            "no table of checks": self.notebook("unchecked", PLOT),
            "too large": self.notebook("large", PLOT + CHECK),
            "not a notebook": self.folder / "broken.ipynb",
        }
        faults["not a notebook"].write_text("{")
        large = faults["too large"]
        large.write_text(large.read_text() + " " * 1_500_000)
        good = self.notebook("good", PLOT + 'nb.Reduced("smaller")\n' + CHECK)
        before = good.read_text()

        status, said = self.run_notebooks(*faults.values(), good)

        self.assertEqual(status, 1, said)
        for fault, path in faults.items():
            report = said.partition(f"FAIL  {path.stem} ")[2].partition("FAIL")[0]
            self.assertIn(fault, report, said)
        self.assertIn(f"1 passed, {len(faults)} failed", said)
        self.assertIn("Reduced:</b>", (self.folder / "out/good.html").read_text())
        self.assertEqual(good.read_text(), before)

    def test_ctrl_c_ends_the_run_and_its_cells(self) -> None:
        hold = """f := nb.Must(os.Create("lock"))
nb.Do(syscall.Flock(int(f.Fd()), syscall.LOCK_EX))
nb.Do(os.WriteFile("began", nil, 0o666))
time.Sleep(10 * time.Minute)
f.Close()"""
        books = [self.notebook("endless", hold), self.notebook("next", PLOT + CHECK)]
        out = self.folder / "out"
        runner = subprocess.Popen(
            [toolbox.SCRIPTS / "run-notebooks", "--jobs=1", "--out", out, *books],
            start_new_session=True,
            # A test that runs in the background would hand down an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
        )
        self.addCleanup(runner.kill)
        while not (self.folder / "began").exists():
            self.assertIsNone(runner.poll())
            time.sleep(0.1)
        os.killpg(runner.pid, signal.SIGINT)
        self.assertEqual(runner.wait(timeout=120), 130)
        time.sleep(2)
        with (self.folder / "lock").open() as lock:  # The cell holds it while it lives.
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        self.assertEqual(list(out.iterdir()), [])

    def test_bad_arguments(self) -> None:
        for args, reason in [
            (["no_such_figure"], "no notebook's name starts with 'no_such_figure'"),
            (["--refresh"], "--refresh needs --paper"),
            (["--seed", "-1"], "--seed must be a whole number"),
            (["--paper", "--refresh", "--seed", "1"], "--refresh takes no --seed"),
            (["--jobs", "0"], "--jobs must be at least 1"),
        ]:
            status, said = self.run_notebooks(*args)
            self.assertEqual(status, 2)
            self.assertIn(reason, said)

    def test_the_seed_reaches_the_cells(self) -> None:
        says = 'fmt.Println("seed", nb.Seed())\n'
        notebook, out = self.notebook("seeded", says + PLOT + CHECK), self.folder / "7"
        status, said = self.run_notebooks("--seed", "7", "--out", out, notebook)
        self.assertEqual(status, 0, said)
        self.assertIn('"seed 7\\n"', (out / notebook.name).read_text())

    def test_refresh_saves_the_same_clean_outputs_of_what_passes(self) -> None:
        try:
            toolbox.fetch_recordings(required=True)
        except toolbox.SetupError:
            self.skipTest("the recordings cannot be fetched")
        varying = 'fmt.Println(nb.Paper(), nb.Path("data"), time.Now(), os.Args[0])\n'
        good = self.notebook("good", varying, PLOT + CHECK)
        bad = self.notebook("bad", PLOT)
        before = bad.read_text()

        self.assertEqual(self.run_notebooks("--paper", "--refresh", good, bad)[0], 1)
        first = good.read_text()
        self.assertEqual(self.run_notebooks("--paper", "--refresh", good)[0], 0)

        self.assertIn('"true data cell\\n"', first)
        self.assertEqual(good.read_text(), first)
        self.assertEqual(bad.read_text(), before)
        claim = outputs.claims(json.loads(first))[0]
        self.assertEqual((claim["ours"], claim["verdict"]), (1, "reproduced"))


class Scrubbing(unittest.TestCase):
    def test_text(self) -> None:
        data = f'src="data:audio/wav;base64,AA+{Path.home()}/A=="'
        for text, want in [
            (f"{toolbox.ROOT}/data/a.wav", "data/a.wav"),
            (f"{Path.home()}/a.wav", "~/a.wav"),
            ("/var/folders/x1/T/gonb_0a1b2c3d/main.go:7", "cell/main.go:7"),
            ("2031/01/02 03:04:05 done", "done"),
            ("at 12.5 s, 3/4 of 2000", "at 12.5 s, 3/4 of 2000"),
            (data, data),
        ]:
            self.assertEqual(outputs.scrub_text(text), want)
