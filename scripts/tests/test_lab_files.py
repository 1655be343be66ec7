"""The force command against lab files that SciPy, h5py, pynwb and openpyxl really write."""

import json
import subprocess
import tempfile
import unittest
from datetime import datetime, timedelta, timezone
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pynwb
from pynwb.behavior import Position
from pynwb.ecephys import ElectricalSeries
from scipy.io import savemat

import toolbox

rng = np.random.default_rng(0)
X = rng.normal(size=(50, 3))
CUBE = rng.normal(size=(2, 40, 5))
MOVIE = rng.uniform(size=(12, 4, 6))


def new_nwb():
    start = datetime(2031, 1, 1, tzinfo=timezone.utc)
    return pynwb.NWBFile("synthetic", "test", start)


def save_mat73(path, variables):
    """Writes as MATLAB does: axes reversed, and cells and struct arrays by reference."""

    def put(group, name, value):
        def refer(values, key):
            parts = [put(refs, f"r{len(refs)}", v).ref for v in values]
            column = np.array(parts, h5py.ref_dtype)[:, None]
            return key[0].create_dataset(key[1], data=column)

        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for key, field in value.items():
                put(item, key, field)
        elif isinstance(value, tuple):
            item, kind = group.create_group(name), "struct"
            for key in value[0]:
                refer([element[key] for element in value], (item, key))
        elif isinstance(value, list):
            item, kind = refer(value, (group, name)), "cell"
        else:
            data = np.atleast_2d(value).T
            item, kind = group.create_dataset(name, data=data), "double"
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    with h5py.File(path, "w", userblock_size=512) as file:
        refs = file.create_group("#refs#")
        for name, value in variables.items():
            put(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def as_level5(value):
    if isinstance(value, dict):
        return {key: as_level5(field) for key, field in value.items()}
    if isinstance(value, tuple):
        rows = [tuple(element.values()) for element in value]
        return np.array(rows, dtype=[(key, object) for key in value[0]])
    if isinstance(value, list):
        cells = np.empty(len(value), object)
        for k, cell in enumerate(value):
            cells[k] = cell
        return cells
    return value


class LabFiles(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        toolbox.run("go", "build", "-o", cls.folder / "force", "./forcelib/cmd/force")

    def force(self, line):
        command = [self.folder / "force", *line.split()]
        return subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, check=False
        )

    def answer(self, line):
        done = self.force(line)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def reads(self, line, want, rate):
        """Requires every sample, which force describe writes out."""
        with self.subTest(line):
            got = self.answer(f"describe lif-sine --target {line}")
            got = got["experiment"]["target"]
            values = np.reshape(got["values"], (-1, got["dim"]))
            np.testing.assert_allclose(values, np.reshape(want, (len(want), -1)))
            self.assertEqual(pd.Timedelta(got["every"]).value, 1e9 / rate)

    def has_conditions(self, line, want, rate):
        with self.subTest(line):
            got = self.answer(f"inspect --json {line}")
            shape = got["conditions"], got["samples"], got["channels"]
            self.assertEqual((shape, got["rate_hz"]), (want.shape, rate))
            np.testing.assert_allclose(got["mean"], want.mean(axis=(0, 1)))
            np.testing.assert_allclose(got["sd"], want.std(axis=(0, 1)))
            return got

    def refuses(self, line, *reasons):
        with self.subTest(line):
            done = self.force(f"inspect {line}")
            self.assertEqual(done.returncode, 1, done.stdout)
            for reason in reasons:
                self.assertIn(reason, done.stderr)

    def test_matlab_of_either_version(self):
        trains = [np.array([0.01, 0.05, 0.31]), np.array([0.22]), np.array([0.1, 0.39])]
        times = 10.0 * np.arange(40)
        variables = {
            "data": {"emg": X, "fs": 200.0, "inner": {"cells": [X[:9], X.T]}},
            "Data": tuple({"A": condition, "times": times} for condition in CUBE),
            "mov": MOVIE.transpose(1, 2, 0),
            "cube": CUBE.transpose(2, 1, 0),
            "spikes": trains,
        }
        savemat(self.folder / "5.mat", as_level5(variables), do_compression=True)
        save_mat73(self.folder / "73.mat", variables)
        rates = np.array([np.histogram(t, 4, (0, 0.4))[0] * 10 for t in trains]).T
        for file in ["5.mat", "73.mat"]:
            named = f"{file} --variable"
            self.reads(f"{named} data.emg", X, 200)
            part = "--columns 3,1 --from 50ms --to 100ms"
            self.reads(f"{named} emg {part}", X[10:20, [2, 0]], 200)
            self.reads(f"{named} data.inner.cells{{2}}", X, 200)
            self.reads(f"{named} Data(2).A --time-unit ms", CUBE[1], 100)
            self.reads(f"{named} mov --rate 10", MOVIE, 10)
            self.reads(f"{named} spikes --bin 100ms", rates, 10)
            self.has_conditions(f"{named} Data.A --time-unit ms", CUBE, 100)
            axes = "--axes channels,time,conditions --rate 5"
            self.has_conditions(f"{named} cube {axes}", CUBE, 5)
            self.refuses(f"{named} Data(2).A", "--time-unit")
            self.refuses(f"{named} data.inner.cells{{:}}", "of one size")
            self.refuses(file, "--variable", "Data(:).A (2 of them, the first 40×5)")
        savemat(self.folder / "4.mat", {"x": X, "dt": 0.005}, format="4")
        self.reads("4.mat", X, 200)

    def test_plain_hdf5(self):
        with h5py.File(self.folder / "plain.h5", "w") as file:
            file.create_dataset("a/lfp", data=X.T, compression="gzip").attrs["fs"] = 500
            file["b/v"], file["b/t_ms"] = X[:, 0].astype(">f4"), 7 + np.arange(50)
            file["cube"] = CUBE
            file["gaps"] = np.where(np.arange(50) == 20, np.nan, np.arange(50.0))
            file.create_dataset("huge", (10**10, 384), "i2", chunks=(100, 384))
            file["huge"][9 * 10**9 : 9 * 10**9 + 50, 7] = np.arange(50)
        named = "plain.h5 --variable"
        self.reads(f"{named} /a/lfp --columns 2-3", X[:, 1:], 500)
        self.reads(f"{named} b --from 17ms", X[10:, 0].astype("f4"), 1000)
        self.reads(f"{named} gaps --rate 1 --fill 1", np.arange(50), 1)
        self.has_conditions(
            f"{named} cube --rate 8 --columns 5,2", CUBE[..., [4, 1]], 8
        )
        part = "--rate 1000 --columns 8 --from 9000000s --to 9000000.05s"
        self.reads(f"{named} huge {part}", np.arange(50), 1000)
        self.refuses(f"{named} huge --rate 1000", "30.7 TB", "--from")
        self.refuses(f"{named} gaps --rate 1", "sample 21", "--fill 1")
        whole = (self.folder / "plain.h5").read_bytes()
        (self.folder / "cut.h5").write_bytes(whole[: len(whole) // 2])
        self.refuses("cut.h5", "truncated")

    def test_nwb_time_series(self):
        nwb = new_nwb()
        counts = rng.integers(-999, 999, (50, 3)).astype("i2")
        probe = nwb.create_device(name="probe")
        group = nwb.create_electrode_group("shank", "", "M1", probe)
        for _ in range(3):
            nwb.add_electrode(group=group, location="M1")
        raw = ElectricalSeries(
            name="raw",
            data=counts,
            electrodes=nwb.create_electrode_table_region([0, 1, 2], "all"),
            starting_time=2.0,
            rate=1000.0,
            conversion=1e-3,
            offset=0.5,
            channel_conversion=[1.0, 2.0, 4.0],
        )
        nwb.add_acquisition(raw)
        wide = rng.normal(size=(4, 9))
        nwb.add_stimulus(pynwb.TimeSeries(name="wide", data=wide, unit="V", rate=2.0))
        position = Position()
        hand = position.create_spatial_series(
            name="hand", data=X, reference_frame="", timestamps=5 + np.arange(50) / 100
        )
        position.create_spatial_series(
            name="eye", data=-X, reference_frame="", timestamps=hand
        )
        nwb.create_processing_module("behavior", "").add(position)
        with pynwb.NWBHDF5IO(self.folder / "series.nwb", "w") as file:
            file.write(nwb)

        named, volts = "series.nwb --variable", counts * [1, 2, 4] * 1e-3 + 0.5
        self.reads(f"{named} raw", volts, 1000)
        part = "--columns 3,2 --from 2.01s --to 2.02s"
        self.reads(f"{named} acquisition/raw {part}", volts[10:20, [2, 1]], 1000)
        self.reads(f"{named} wide", wide, 2)
        self.reads(f"{named} hand", X, 100)
        self.reads(f"{named} eye --from 5.1s --to 5.3s", -X[10:30], 100)
        self.refuses("series.nwb", "processing/behavior/Position/hand (50×3)")
        self.refuses(f"{named} raw --to 1s", "from 2 s to 2.049 s")

    def test_nwb_units_and_trials(self):
        nwb = new_nwb()
        trains = [np.sort(rng.uniform(0, 20, n)) for n in (300, 0, 500)]
        for k, train in enumerate(trains):
            nwb.add_unit(spike_times=train, id=10 * k)
        for name in ["go", "side", "angle"]:
            nwb.add_trial_column(name, name)
        trials = pd.DataFrame({"start_time": 2.0 * np.arange(9)})
        trials["stop_time"] = trials.start_time + 1.5
        trials["go"] = trials.start_time + rng.uniform(0.3, 0.6, 9)
        trials.loc[4, "go"] = np.nan
        trials["side"] = ["right", "left", "left"] * 3
        trials["angle"] = [90, 180, 0] * 3
        for trial in trials.to_dict("records"):
            nwb.add_trial(**trial)
        with pynwb.NWBHDF5IO(self.folder / "units.nwb", "w") as file:
            file.write(nwb)

        def rates(event, bins, span):
            counts = [np.histogram(t - event, bins, span)[0] for t in trains]
            return np.transpose(counts) * bins / (span[1] - span[0])

        def psths(event, condition, bins, span):
            groups = trials.dropna(subset=event).groupby(condition)[event]
            each = [[rates(at, bins, span) for at in events] for _, events in groups]
            return np.array([np.mean(singles, axis=0) for singles in each])

        self.refuses("units.nwb", "spike times", "--bin")
        self.reads("units.nwb --bin 500ms", rates(0, 40, (0, 20)), 2)
        self.reads("units.nwb --bin 1s --columns 3", rates(0, 20, (0, 20))[:, 2], 1)
        line = "units.nwb --bin 100ms --align go --from -200ms --to 500ms"
        want = psths("go", "side", 7, (-0.2, 0.5))
        got = self.has_conditions(f"{line} --condition side", want, 10)
        self.assertEqual(got["condition_names"], ["left", "right"])
        self.assertEqual(got["names"], ["unit 0", "unit 10", "unit 20"])
        self.assertEqual((got["trials"], got["start_s"]), ([5, 3], -0.2))
        self.reads(line, (5 * want[0] + 3 * want[1]) / 8, 10)
        want = psths("start_time", "angle", 6, (0, 1.5))
        self.has_conditions("units.nwb --bin 250ms --condition angle", want, 4)
        self.refuses(f"{line} --condition colour", "side")

    def test_workbooks(self):
        book = openpyxl.Workbook()
        book.active.title = "Empty"
        sheet = book.create_sheet("EMG")
        sheet.append(["Subject 7"])
        sheet.append([])
        sheet.append(["time (ms)", "a", "b", "c", "note"])
        for i, row in enumerate(X):
            sheet.append([2 * i, *row, 'a "big"\none' if i == 3 else None])
            sheet.cell(i + 4, 2).number_format = "0.0"
        dated = book.create_sheet("Dated")
        dated.append(["when", "a"])
        for i, x in enumerate(X[:, 0]):
            day = datetime(2031, 5, 6, 23, 59, 59)
            dated.append([day + timedelta(milliseconds=50 * i), x])
        across = book.create_sheet("Across")
        across.append(["time", *np.arange(50) / 100])
        across.append(["a", *X[:, 0]])
        book.save(self.folder / "book.xlsx")
        self.reads("book.xlsx", X, 500)
        self.reads("book.xlsx --variable Dated", X[:, 0], 20)
        self.reads("book.xlsx --variable across --time-along columns", X[:, 0], 100)
        self.refuses("book.xlsx --variable Sheet9", "EMG, Dated, Across")

    def test_spikes_that_force_wrote(self):
        run = "run lif-sine --size 30 --settle 0.1s --train 0s --test 0.2s --json"
        for name in ["spikes.csv", "spikes.npz"]:
            self.answer(f"{run} --spikes {name}")
            self.refuses(name, "--bin")
        spikes = np.load(self.folder / "spikes.npz")
        bins = np.round(spikes["time_s"] * 1e9).astype(int) // 20_000_000
        counts = pd.crosstab(bins, spikes["neuron"])
        counts = counts.reindex(range(bins.min(), bins.max() + 1), fill_value=0)
        for name in ["spikes.csv", "spikes.npz"]:
            self.reads(f"{name} --bin 20ms", 50 * counts.to_numpy(), 50)
