"""The LIF network in Brian2, with RLS in Brian's own equations.

It runs as C++ standalone, Brian's fastest mode. The option is the number of OpenMP
threads, where 0 means no OpenMP. Generating and compiling code is not timed.
"""

import os
import sys
from pathlib import Path

import brian2 as b2
import numpy as np
from task import Task, answer


def main() -> None:
    task, mode = Task(), sys.argv[2]
    folder = Path(sys.argv[1]).parent / f"brian-{mode}"
    b2.set_device("cpp_standalone", build_on_run=False)
    b2.prefs.devices.cpp_standalone.openmp_threads = int(mode)
    b2.prefs.devices.cpp_standalone.extra_make_args_unix = [f"-j{os.cpu_count()}"]
    n, p, dt = task.size, task.neuron, task.dt * b2.second
    b2.defaultclock.dt, slow = dt, b2.Clock(task.every * dt)
    constants = {
        "tau": p["Tau"] / 1e9 * b2.second,
        "bias": p["Bias"],
        "rise": task.rise * b2.second,
        "decay": task.decay * b2.second,
        "kick": 1 / task.decay,
    }
    filters = "d{0}/dt = ({1} - {0}) / rise : 1\nd{1}/dt = -{1} / decay : 1\n".format
    readout = b2.NeuronGroup(1, filters("z", "hz"), method="euler")
    neurons = b2.NeuronGroup(
        n,
        "dv/dt = (s + eta * z + bias - v) / tau : 1 (unless refractory)\n"
        + filters("s", "h")
        + filters("r", "hr")
        + "eta : 1 (constant)\nphi : 1\nz : 1 (linked)",
        threshold=f"v >= {p['VThreshold']}",
        reset=f"v = {p['VReset']}; hr += kick",
        refractory=p["Refractory"] / 1e9 * b2.second,
        method="euler",
    )
    neurons.v, neurons.eta = task.voltage, task.encoder
    neurons.z = b2.linked_var(readout, "z")
    static = b2.Synapses(
        neurons, neurons, "w : 1 (constant)", on_pre="h_post += kick * w"
    )
    static.connect(
        i=np.repeat(np.arange(n), np.diff(task.first)), j=task.to.astype(int)
    )
    static.w = task.weight
    decode = b2.Synapses(neurons, readout, on_pre="hz_post += kick * phi_pre")
    decode.connect()

    # RLS runs on the slow clock, in the order of these slots' numbers.
    gains = b2.NeuronGroup(
        n, "q : 1\nr : 1 (linked)\nhr : 1 (linked)\nrq : 1 (linked)", clock=slow
    )
    sums = b2.NeuronGroup(
        1, "rq : 1\nhq : 1\nerr : 1\nz : 1 (linked)\nhz : 1 (linked)", clock=slow
    )
    gains.r, gains.hr = b2.linked_var(neurons, "r"), b2.linked_var(neurons, "hr")
    gains.rq = b2.linked_var(sums, "rq")
    sums.z, sums.hz = b2.linked_var(readout, "z"), b2.linked_var(readout, "hz")
    inverse = b2.Synapses(
        gains, gains, "P : 1\nq_pre = P * r_post : 1 (summed)", clock=slow
    )
    inverse.connect()
    inverse.P = f"{task.initial_p} * int(i == j)"
    dots = "rq_post = r_pre * q_pre : 1 (summed)\nhq_post = hr_pre * q_pre : 1 (summed)"
    total = b2.Synapses(gains, sums, dots, clock=slow)
    total.connect()
    neurons.variables.add_reference("q", gains, "q")
    neurons.variables.add_reference("err", sums, "err", index="0")
    rls = [
        *inverse.summed_updaters.values(),
        *total.summed_updaters.values(),
        sums.run_regularly(
            "err = (z - sin(2 * pi * 5 * Hz * t)) / (1 + rq)\nz -= err * rq\nhz -= err * hq"
        ),
        neurons.run_regularly("phi -= err * q", clock=slow),
        gains.run_regularly("q /= sqrt(1 + rq)"),
        inverse.run_regularly("P -= q_pre * q_post"),
    ]
    for order, slot in enumerate(rls):
        slot.when, slot.order = "start", order
    monitor = b2.StateMonitor(readout, "z", record=0, dt=b2.ms)
    network = b2.Network(
        readout, neurons, static, decode, gains, sums, inverse, total, monitor
    )
    times = folder / "times"
    for steps, learning in task.phases:
        for slot in rls:
            slot.active = learning
        network.run(steps * dt, namespace=constants)
        keep = (
            'std::ofstream("times", std::ios::app) << Network::_last_run_time << " ";'
        )
        b2.device.insert_code("main", keep)
    peak = 'std::ofstream("status") << std::ifstream("/proc/self/status").rdbuf();'
    b2.device.insert_code("main", peak)
    times.unlink(missing_ok=True)
    b2.device.build(directory=str(folder), with_output=False)
    seconds = [float(word) for word in times.read_text().split()]
    status = (folder / "status").read_text().partition("VmHWM:")[2].split()
    peak_mb = int(status[0]) * 1024 / 1e6 if status else 0
    # The monitor starts at time 0, and the answer at 1 ms.
    output = [*monitor.z[0][1:], readout.z[0]]
    how = f"C++ standalone, {mode} OpenMP threads"
    answer(seconds, output, f"Brian2 {b2.__version__}, {how}", peak_mb)


if __name__ == "__main__":
    main()
