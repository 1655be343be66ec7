"""What a peer is asked to do, and how it answers.

A peer is run as `python PEER.py TASK [OPTION]`. TASK is the file that
forcelib/internal/benchmark writes: a line of JSON with the phases, then a
marshalled simulation at time 0, so that all contestants get the same network.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
COUNTERS = 56  # bytes that open a simulation's state


class Task:
    """A network that is to learn a 5 Hz sine. Times are in the model's unit."""

    def __init__(self) -> None:
        with open(sys.argv[1], "rb") as file:
            phases, header = json.loads(file.readline()), json.loads(file.readline())
            n, synapses = header["Network"]["Size"], header["Shape"]["Synapses"]
            padded = -(-n // 32) * 32
            file.seek(COUNTERS, 1)
            self.first = np.fromfile(file, "<i8", n + 1)
            self.to = np.fromfile(file, "<u2", synapses)
            self.weight = np.fromfile(file, "<f8", synapses)
            self.encoder = np.fromfile(file, "<f8", padded + 8)[:n]
            self.voltage = np.fromfile(file, "<f8", n)
        network, step = header["Network"], header["Network"]["Step"]
        self.size: int = n
        self.model: str = header["Model"]
        self.neuron: dict[str, float] = header["Neuron"]
        unit = 1e6 if self.model == "izhikevich" else 1e9  # in nanoseconds
        self.seconds_per_step: float = step / 1e9
        self.dt: float = step / unit
        self.rise: float = network["Synapse"]["Rise"] / unit
        self.decay: float = network["Synapse"]["Decay"] / unit
        self.initial_p: float = header["RLS"]["InitialP"]
        self.every: int = header["RLS"]["Every"] // step
        self.sample: int = 1_000_000 // step  # the output is kept each millisecond
        self.phases: list[tuple[int, bool]] = [
            (phase["Duration"] // step, phase["Learning"]) for phase in phases
        ]

    def target(self, step: int) -> float:
        return float(np.sin(2 * np.pi * 5 * step * self.seconds_per_step))


def answer(seconds: list[float], output: Any, note: str, peak_mb: float = 0) -> None:
    """Reports each phase's wall time, and the output at each millisecond."""
    status = Path("/proc/self/status")
    if not peak_mb and status.exists():
        peak_mb = int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    report = {"Seconds": seconds, "Output": list(map(float, output))}
    json.dump(report | {"PeakMB": peak_mb, "Note": note}, sys.stdout)
