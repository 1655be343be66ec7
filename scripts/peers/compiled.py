"""The C peer: compiles network.c for this network and processor, and lends it SciPy's OpenBLAS.

The option is the compiler. A whole phase runs in C. Compiling and loading the network are not timed.
"""

import ctypes
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.linalg import cython_blas
from task import HALF_COSINE, Task, answer, blas_note

# Without the last flag, GCC does not vectorise a loop with a condition. It changes no result.
FLAGS = ["-O3", "-march=native", "-fno-trapping-math"]


def compile_for(task: Task, compiler: str) -> ctypes.CDLL:
    names = ("C", "K", "A", "B", "D", "VRest", "VThreshold", "VReset", "Bias")
    constants = {name.upper(): float(task.neuron.get(name, 1)) for name in names} | {
        "N": task.size,
        "DT": task.dt,
        "SECONDS_PER_STEP": task.seconds_per_step,
        "RISE": task.rise,
        "DECAY": task.decay,
        "EVERY": task.every,
        "SAMPLE": task.sample,
        "IZHIKEVICH": int(task.model == "izhikevich"),
        "LIF": int(task.model == "lif"),
        "PEAK": float(task.neuron.get("VPeak", task.neuron.get("VThreshold", math.pi))),
        "LEAK": task.dt * 1e9 / task.neuron.get("Tau", 1),
        "HELD": round(task.neuron.get("Refractory", 0) / 1e9 / task.dt),
    }
    macros = [f"-D{name}=({value!r})" for name, value in constants.items()]
    macros.append("-DCOSINE=" + ",".join(map(repr, HALF_COSINE)))
    source = Path(__file__).with_name("network.c")
    with tempfile.TemporaryDirectory(dir=Path(sys.argv[1]).parent) as folder:
        library = f"{folder}/network.so"
        options = [*FLAGS, *macros, "-shared", "-fPIC", "-o", library]
        subprocess.run([compiler, *options, source, "-lm"], check=True)
        return ctypes.CDLL(library)


def blas(name: str) -> int:
    """The address of a routine, which SciPy keeps in a capsule."""
    capsule, api = ctypes.py_object(cython_blas.__pyx_capi__[name]), ctypes.pythonapi
    api.PyCapsule_GetName.restype = ctypes.c_char_p
    api.PyCapsule_GetPointer.restype = ctypes.c_void_p
    return int(api.PyCapsule_GetPointer(capsule, api.PyCapsule_GetName(capsule)))


def main() -> None:
    task, compiler = Task(), sys.argv[2]
    network = compile_for(task, compiler)
    inverse = np.eye(task.size)
    inverse *= task.initial_p
    output = np.zeros(sum(steps for steps, _ in task.phases) // task.sample)
    arrays = {"first": task.first, "to": task.to, "weight": task.weight}
    for name, array in (arrays | {"inverse": inverse, "output": output}).items():
        ctypes.c_void_p.in_dll(network, name).value = array.ctypes.data
    for name in "symv", "syr", "dot":
        ctypes.c_void_p.in_dll(network, name).value = blas("d" + name)
    for name, values in ("v", task.voltage), ("encoder", task.encoder):
        (ctypes.c_double * task.size).in_dll(network, name)[:] = values.tolist()
    seconds = []
    for steps, learning in task.phases:
        start = time.perf_counter()
        network.phase(steps, learning)
        seconds.append(time.perf_counter() - start)
    version = subprocess.check_output([compiler, "--version"], text=True)
    note = f"{version.splitlines()[0]}, {' '.join(FLAGS)}; {blas_note()}"
    answer(seconds, output, note)


if __name__ == "__main__":
    main()
