"""What a peer is asked to do, and how it answers.

A peer is run as `python PEER.py TASK [OPTION]`. TASK is the file that
forcelib/cmd/benchmark writes: a line of JSON with the phases, then a
saved simulation (docs/saving.md) at time 0, so that all contestants get the same network.
"""

import json
import math
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_info

Floats = NDArray[np.float64]
NANOSECONDS = {"ns": 1, "us": 1_000, "ms": 1_000_000, "s": 1_000_000_000}
# cos(x/2) as a series in x², highest power first, good to rounding error within ±π.
HALF_COSINE = tuple((-0.25) ** k / math.factorial(2 * k) for k in range(9, -1, -1))


def nanoseconds(duration: str) -> int:
    number = duration.rstrip("nums")
    return round(float(number) * NANOSECONDS[duration[len(number) :]])


class Task:
    """A network that is to learn a 5 Hz sine. Times are in the model's unit."""

    def __init__(self) -> None:
        with open(sys.argv[1], "rb") as file:
            phases, _ = json.loads(file.readline()), file.readline()
            header, listed = json.loads(file.readline()), json.loads(file.readline())
            arrays = {
                a["name"]: np.fromfile(file, a["type"], int(np.prod(a["shape"])))
                for a in listed
            }
        self.first, self.to = arrays["static_first"], arrays["static_to"]
        self.weight, self.encoder = arrays["static_weight"], arrays["encoders"]
        self.voltage = arrays["v"]
        network, step = header["network"], nanoseconds(header["network"]["step"])
        self.size: int = network["size"]
        self.model: str = network["neuron"].pop("model")
        # The constants by their names in Go, with times in nanoseconds.
        self.neuron: dict[str, float] = {"Bias": 0, "B": 0}  # A zero is left out.
        if self.model == "custom":  # It is AdEx, with its constants in its equations.
            equations = network["neuron"].pop("equations")
            for name, value in re.findall(r"(\w+) = (-?[\d.]+)(?:;|$)", equations):
                self.neuron[name] = float(value)
            del network["neuron"]["threshold"], network["neuron"]["reset"]
        for key, value in network["neuron"].items():
            name = key.title().replace("_", "")
            self.neuron[name] = nanoseconds(value) if isinstance(value, str) else value
        unit = 1e9 if self.model in ("lif", "theta") else 1e6  # in nanoseconds
        self.seconds_per_step: float = step / 1e9
        self.dt: float = step / unit
        self.rise: float = nanoseconds(network["synapse"]["rise"]) / unit
        self.decay: float = nanoseconds(network["synapse"]["decay"]) / unit
        self.initial_p: float = header["rls"]["initial_p"]
        self.every: int = nanoseconds(header["rls"]["every"]) // step
        self.sample: int = 1_000_000 // step  # the output is kept each millisecond
        self.phases: list[tuple[int, bool]] = [
            (phase["Duration"] // step, phase["Learning"]) for phase in phases
        ]

    def target(self, step: int) -> float:
        return float(np.sin(2 * np.pi * 5 * step * self.seconds_per_step))


def blas_note() -> str:
    """Describes SciPy's BLAS. NumPy has another."""
    note = "OpenBLAS {version}, {architecture} kernels, {num_threads} threads"
    for library in threadpool_info():
        if "/scipy" in str(Path(library["filepath"]).parent):
            return note.format(**library)
    return "the system's BLAS"


def answer(seconds: list[float], output: Any, note: str, peak_mb: float = 0) -> None:
    """Reports each phase's wall time, and the output at each millisecond."""
    status = Path("/proc/self/status")
    if not peak_mb and status.exists():
        peak_mb = int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    report = {"Seconds": seconds, "Output": list(map(float, output))}
    json.dump(report | {"PeakMB": peak_mb, "Note": note}, sys.stdout)
