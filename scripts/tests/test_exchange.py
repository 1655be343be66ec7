"""The force command against files that NumPy, SciPy and pandas really write and read."""

import json
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import savemat, wavfile

import toolbox


class Exchange(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        toolbox.run("go", "build", "-o", cls.folder / "force", "./forcelib/cmd/force")

    def force(self, line: str) -> dict:
        done = subprocess.run(
            [self.folder / "force", *line.split(), "--json"],
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def test_what_python_saves_is_understood(self) -> None:
        x = np.random.default_rng(0).integers(0, 100, (50, 3)).astype(float)
        time = np.arange(50) / 200
        table = pd.DataFrame(x, columns=["a", "b", "c"])
        timed = table.assign(time=time)
        dates = pd.date_range("2031-01-01", periods=50, freq="5ms", name="time")
        savers = {
            "fortran.npy": lambda p: np.save(p, np.asfortranarray(x)),
            "across.npy": lambda p: np.save(p, x.T),
            "plain.npz": lambda p: np.savez(p, x),
            "packed.npz": lambda p: np.savez_compressed(p, t=time, x=x, name="run"),
            "plain.mat": lambda p: savemat(p, {"zx": x.T, "info": {"a": 1}}),
            "packed.mat": lambda p: savemat(p, {"x": x, "fs": 1}, do_compression=True),
            "single.mat": lambda p: savemat(p, {"zx": x.T.astype("f4")}),
            "float.wav": lambda p: wavfile.write(p, 200, x.astype("f4")),
            "savetxt.txt": lambda p: np.savetxt(p, x, header="a b c"),
            "bare.csv": lambda p: table.to_csv(p, index=False),
            "indexed.csv": lambda p: timed.to_csv(p),
            "numbered.csv": lambda p: pd.DataFrame(x).to_csv(p),
            "packed.csv.gz": lambda p: timed.to_csv(p, index=False),
            "german.csv": lambda p: timed.to_csv(p, sep=";", decimal=","),
            "wide.tsv": lambda p: timed.to_csv(p, sep="\t", encoding="utf-16"),
            "dated.csv": lambda p: table.set_index(dates).to_csv(p),
        }
        for kind in ["<f2", ">f4", "<i1", ">i2", "<i4", "<i8", "<u1", "<u2", ">u8"]:
            name = f"type{len(savers)}.npy"
            savers[name] = lambda p, kind=kind: np.save(p, x.astype(kind))
        for name, save in savers.items():
            with self.subTest(name):
                save(self.folder / name)
                got = self.force(f"inspect {name} --rate 200")
                shape = got["samples"], got["channels"], got["duration_s"]
                self.assertEqual(shape, (50, 3, 0.25))
                np.testing.assert_allclose(got["mean"], x.mean(axis=0))
                np.testing.assert_allclose(got["sd"], x.std(axis=0))

    def test_what_force_writes_opens_in_python(self) -> None:
        run = "run lif-sine --size 70 --settle 0s --train 0.3s --test 0.2s --save net"
        names = ["output", "spikes", "weights", "decoders"]
        for kind in ["csv", "npz"]:
            scores = self.force(run + "".join(f" --{n} {n}.{kind}" for n in names))
        output, spikes, weights, decoders = (
            np.load(self.folder / f"{name}.npz") for name in names
        )

        error = output["values"][:, 0] - np.sin(2 * np.pi * 5 * output["time_s"])
        self.assertAlmostEqual(np.log(np.mean(error**2)) / 2, scores["log_l2"])
        self.assertAlmostEqual(len(spikes["neuron"]) / 70 / 0.2, scores["rate_hz"])
        exact = {"converters": {"time_s": float, "x1": float}}
        table = pd.read_csv(self.folder / "output.csv", **exact)
        np.testing.assert_array_equal(table["x1"], output["values"][:, 0])
        table = pd.read_csv(self.folder / "spikes.csv", **exact)
        pd.testing.assert_frame_equal(table, pd.DataFrame(dict(spikes)))
        matrix = np.loadtxt(self.folder / "weights.csv", delimiter=",")
        np.testing.assert_array_equal(matrix, weights["values"])

        # The saved network, read as docs/saving.md describes it.
        data = (self.folder / "net").read_bytes()
        self.assertEqual(zlib.crc32(data[:-4]), int.from_bytes(data[-4:], "little"))
        with (self.folder / "net").open("rb") as file:
            _, parameters, listed = (file.readline() for _ in range(3))
            net = {
                a["name"]: np.fromfile(file, a["type"], np.prod(a["shape"]))
                for a in json.loads(listed)
            }
        self.assertEqual(json.loads(parameters)["network"]["size"], 70)
        np.testing.assert_array_equal(net["loop_in"], decoders["values"][:, 0])
        rebuilt = np.outer(net["encoders"], net["loop_in"])
        senders = np.repeat(np.arange(70), np.diff(net["static_first"]))
        rebuilt[net["static_to"], senders] += net["static_weight"]
        np.testing.assert_allclose(rebuilt, weights["values"], atol=1e-12)
