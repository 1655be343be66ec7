"""The Numba peer: Numba steps the neurons, and OpenBLAS does textbook RLS on all cores.

The loops vectorise, the cosine and the exponential included. Spikes are delivered
sparsely, the output is filtered as a scalar, and the rates are advanced once an update.
Compiling and loading the network are not timed.
"""

import math
import time
from typing import Any

import numba
import numpy as np
from scipy.linalg.blas import dsymv, dsyr
from task import HALF_COSINE, Floats, Task, answer, blas_note

task = Task()
N, DT, MODEL, SAMPLE = task.size, task.dt, task.model, task.sample
RISE, DECAY = math.exp(-DT / task.rise), math.exp(-DT / task.decay)
KICK = 1 / (task.rise * task.decay)
C, K, A, B, D, REST, THRESHOLD, RESET, BIAS, TAU, REFRACTORY = (
    float(task.neuron.get(name, 1))
    for name in (
        *("C", "K", "A", "B", "D", "VRest", "VThreshold", "VReset", "Bias"),
        *("Tau", "Refractory"),
    )
)
GL, SLOPE, TAU_W = (float(task.neuron.get(name, 1)) for name in ("GL", "Slope", "TauW"))
IZHIKEVICH, LIF, ADEX = MODEL == "izhikevich", MODEL == "lif", MODEL == "custom"
PEAK = task.neuron.get("VPeak", THRESHOLD if LIF else math.pi)
LEAK, HELD = DT * 1e9 / TAU, round(REFRACTORY / 1e9 / DT)
# exp(x/64) as a series, good to rounding error wherever AdEx's exponential counts.
EXP_ROOT = tuple(64.0**-k / math.factorial(k) for k in range(9, -1, -1))
# What a spike has left in r and h after each number of steps.
LEFT = np.zeros((task.every + 1, 2))
LEFT[0, 1] = KICK
for age in range(task.every):
    LEFT[age + 1] = RISE * LEFT[age, 0] + DT * LEFT[age, 1], DECAY * LEFT[age, 1]

jit = numba.njit(fastmath=True, error_model="numpy")


def move(
    now: int, v: Floats, u: Floats, s: Floats, h: Floats, e: Floats, z: float
) -> int:
    """Steps every neuron and its current, and counts those that fire."""
    fired = 0
    for i in range(N):
        current, x = s[i] + e[i] * z + BIAS, v[i]
        s[i] = RISE * s[i] + DT * h[i]
        h[i] *= DECAY
        if IZHIKEVICH:
            y = x + DT / C * (K * (x - REST) * (x - THRESHOLD) - u[i] + current)
            u[i] += DT * A * (B * (x - REST) - u[i])
        elif ADEX:
            p, w = EXP_ROOT, (x - THRESHOLD) / SLOPE
            w = w if w > -40 else -40.0
            g = (((p[0] * w + p[1]) * w + p[2]) * w + p[3]) * w + p[4]
            g = ((((g * w + p[5]) * w + p[6]) * w + p[7]) * w + p[8]) * w + p[9]
            y = x + DT / C * (GL * (REST - x + SLOPE * g**64) - u[i] + current)
            u[i] += DT / TAU_W * (A * (x - REST) - u[i])
        elif LIF:
            y = x + (LEAK if u[i] < now else 0.0) * (current - x)
        else:
            p, w = HALF_COSINE, x * x
            half = (((p[0] * w + p[1]) * w + p[2]) * w + p[3]) * w + p[4]
            half = ((((half * w + p[5]) * w + p[6]) * w + p[7]) * w + p[8]) * w + p[9]
            y = x + 2 * DT + half * half * 2 * DT * (math.pi**2 * current - 1)
        v[i] = y
        fired += y >= PEAK
    return fired


def find(v: Floats, start: int) -> int:
    """The first neuron from start that fires, looked for a vectorised block at a time."""
    while start + 64 <= N:
        block, fired = v[start : start + 64], 0
        for i in range(64):
            fired += block[i] >= PEAK
        if fired:
            break
        start += 64
    while v[start] < PEAK:
        start += 1
    return start


fast_move, fast_find = jit(move), jit(find)


def advance(
    done: int, steps: int, state: Floats, z: Floats, output: Floats, *wiring: Any
) -> None:
    """Takes steps after those done. z is the output, then its two filter variables."""
    first, to, weight, encoder = wiring
    v, u, s, h, r, hr, phi = (
        state[0],
        state[1],
        state[2],
        state[3],
        state[4],
        state[5],
        state[6],
    )
    keep, gain, fade = RISE**steps, LEFT[steps, 0] / KICK, DECAY**steps
    for i in range(N):
        r[i] = keep * r[i] + gain * hr[i]
        hr[i] *= fade
    for now in range(done + 1, done + steps + 1):
        fired, j = fast_move(now, v, u, s, h, encoder, z[0]), -1
        z[1], z[2] = RISE * z[1] + DT * z[2], DECAY * z[2]
        for _ in range(fired):
            j = fast_find(v, j + 1)
            v[j] = RESET if IZHIKEVICH or LIF or ADEX else -math.pi
            u[j] = u[j] + D if IZHIKEVICH or ADEX else now + HELD
            targets, weights = (
                to[first[j] : first[j + 1]],
                weight[first[j] : first[j + 1]],
            )
            for k in range(len(targets)):
                h[targets[k]] += KICK * weights[k]
            r[j] += LEFT[done + steps - now, 0]
            hr[j] += LEFT[done + steps - now, 1]
            z[2] += KICK * phi[j]
        z[0] = z[1]
        if now % SAMPLE == 0:
            output[now // SAMPLE - 1] = z[0]


def main() -> None:
    state, z = np.zeros((7, N)), np.zeros(3)
    state[0] = task.voltage
    r, hr, phi = state[4:]
    output = np.zeros(sum(steps for steps, _ in task.phases) // SAMPLE)
    wiring = task.first, task.to, task.weight, task.encoder
    fast_advance = jit(advance)
    fast_advance(0, 0, state, z, output, *wiring)
    p = np.zeros((N, N), order="F")
    np.fill_diagonal(p, task.initial_p)
    done, until_update, seconds = 0, 1, []
    for steps, learning in task.phases:
        start, end = time.perf_counter(), done + steps
        while done < end:
            stretch = min(until_update if learning else task.every, end - done)
            fast_advance(done, stretch, state, z, output, *wiring)
            done += stretch
            until_update -= stretch if learning else 0
            if until_update == 0:
                q = dsymv(1.0, p, r)
                d = 1 + r @ q
                phi -= (z[0] - task.target(done)) / d * q
                dsyr(-1 / d, q, a=p, overwrite_a=True)
                z[1], z[2], until_update = phi @ r, phi @ hr, task.every
        seconds.append(time.perf_counter() - start)
    answer(seconds, output, f"Numba {numba.__version__}; {blas_note()}")


if __name__ == "__main__":
    main()
