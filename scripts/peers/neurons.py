"""One RLS for each neuron, in parallel Numba: training trials of the balanced network.

Run as `python neurons.py SIZE TRIALS`. It draws a network like the one in
forcelib/cmd/benchmark/neurons.go, and prints JSON. Times are in ms.

It is written for speed: spikes are delivered as events, only a triangle of each P is
kept, and an update reads that once. Laying neurons side by side, as forcelib does,
makes Numba slower.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.uint32]

K, L, M = 205, 29, 58
BATCH = 16  # neurons that share scratch space; the sizes are multiples of this
DT, TAU, FAST, SLOW = 0.1, 10.0, 3.0, 150.0
CUE, LEARN, END, EVERY = 8_000, 10_000, 20_000, 100  # steps

Function = TypeVar("Function", bound=Callable[..., Any])


def jit(function: Function, parallel: bool = False) -> Function:
    options = {"parallel": parallel, "fastmath": True, "error_model": "numpy"}
    return cast(Function, numba.njit(**options)(function))


@jit
def learn(p: Floats, c: Floats, w: Floats, r: Floats, k: Floats, e: float) -> float:
    """Subtracts the last update's c cᵀ from P while it sets k = P r. Returns w·r."""
    at = np.uint64(0)  # Unsigned indices need no test for negative ones.
    for i in range(np.uint64(M)):
        total, own, rate = 0.0, c[i], r[i]
        for j in range(i):
            x = p[at + j] - own * c[j]
            p[at + j] = x
            total += x * r[j]
            k[j] += x * rate
        p[at + i] -= own * own
        k[i] = total + p[at + i] * rate
        at += np.uint64(i + 1)
    d, current = 1.0, 0.0
    for i in range(M):
        d += r[i] * k[i]
    scale = 1 / np.sqrt(d)
    for i in range(M):
        c[i] = k[i] * scale
        w[i] -= e * scale * c[i]
        current += w[i] * r[i]
    return current


def update(
    p: Floats,
    c: Floats,
    w: Floats,
    senders: Ints,
    rates: Floats,
    error: Floats,
    plastic: Floats,
) -> None:
    for batch in numba.prange(len(p) // BATCH):
        r, k = np.empty(M), np.empty(M)
        for n in range(batch * BATCH, (batch + 1) * BATCH):
            for i in range(M):
                r[i] = rates[senders[n, i]]
            plastic[n] = learn(p[n], c[n], w[n], r, k, error[n])


@jit
def step_part(
    v: Floats, static: Floats, plastic: Floats, drive: Floats, slow: float
) -> None:
    """The plastic current is kept undecayed, and slow is what has become of it."""
    fast = np.exp(-DT / FAST)
    for i in range(len(v)):
        v[i] += DT / TAU * (static[i] + slow * plastic[i] + drive[i] - v[i])
        static[i] *= fast


def advance(
    steps: int, state: Floats, drive: Floats, w: Floats, wires: Any, parts: int
) -> int:
    """Each thread delivers the spikes that reach its own neurons, and steps those."""
    v, static, plastic, rates = state[0], state[1], state[2], state[3]
    first, to, weight, plastic_first, plastic_to, place = wires
    size, total, slow = len(v), 0, 1.0
    fired = np.empty((2, parts, size), np.int32)
    counts = np.zeros((2, parts, 16), np.int64)
    for step in range(steps + 1):
        old, new = step % 2, 1 - step % 2
        for part in numba.prange(parts):
            for source in range(parts):
                for j in fired[old, source, : counts[old, source, 0]]:
                    group = np.uint64(j * parts + part)
                    for s in range(first[group], first[group + np.uint64(1)]):
                        static[to[s]] += weight[s]
                    end = plastic_first[group + np.uint64(1)]
                    for s in range(plastic_first[group], end):
                        plastic[plastic_to[s]] += w[place[s]] * (1 / (SLOW * slow))
                    if source == part:
                        rates[j] += 1 / (SLOW * slow)
            if step == steps:
                continue
            lo, hi = size * part // parts, size * (part + 1) // parts
            count = 0
            for at in range(lo, hi, 64):
                top = min(at + 64, hi)
                piece, above = v[at:top], 0
                step_part(piece, static[at:top], plastic[at:top], drive[at:top], slow)
                for i in range(len(piece)):
                    above += piece[i] >= 1
                for i in range(len(piece) if above else 0):
                    if piece[i] >= 1:
                        piece[i] = 0
                        fired[new, part, count] = at + i
                        count += 1
            counts[new, part, 0] = count
        if step < steps:
            slow *= np.exp(-DT / SLOW)
            for part in range(parts):
                total += counts[new, part, 0]
    # Numba's parallel pass loses "plastic *= slow" on a view, so this is a loop.
    for i in range(size):
        state[2, i] *= slow
        state[3, i] *= slow
    return total


def by_sender(sender: Any, to: Any, size: int, parts: int) -> tuple[Any, Any]:
    """Orders synapses by sender, and then by the thread that has their receiver."""
    group = sender.astype(np.int64) * parts + to.astype(np.int64) * parts // size
    order = np.argsort(group, kind="stable")
    first = np.searchsorted(group[order], np.arange(size * parts + 1))
    return first.astype(np.uint32), order


def main() -> None:
    size, trials = int(sys.argv[1]), int(sys.argv[2])
    rng, half = np.random.default_rng(0), size // 2
    # Threads must meet at every step, which only pays in a large network.
    parts = numba.get_num_threads() if size > 20_000 else 1
    run = jit(advance, parallel=parts > 1)
    update_all = jit(update, parallel=True)

    sender = np.repeat(np.arange(size), 2 * K)
    to = np.sort(rng.integers(size, size=(size, 2 * K)), axis=1).ravel()
    strengths = np.array([[0.15, 1], [-0.75, -1]]) * 20 / np.sqrt(K) / FAST
    first, order = by_sender(sender, to, size, parts)
    weight = strengths[sender // half, to // half][order]

    inhibitory = np.arange(M) >= L
    senders = rng.integers(half, size=(size, M)) + half * inhibitory
    senders = senders.astype(np.uint32)
    w = np.ones(senders.shape) * np.where(inhibitory, -10, 10) / np.sqrt(L)
    receivers = np.repeat(np.arange(size), M)
    plastic_first, place = by_sender(senders.ravel(), receivers, size, parts)
    wires = (
        *(first, to[order].astype(np.uint16), weight, plastic_first),
        *(receivers[place].astype(np.uint16), place.astype(np.uint32)),
    )

    same_kind = inhibitory[:, None] == inhibitory
    inverse = np.linalg.inv(0.8 * np.eye(M) + 0.01 * same_kind)
    p = np.tile(inverse[np.tril_indices(M)], (size, 1))
    c = np.zeros(senders.shape)
    bias = np.repeat([0.12, 0.08], half) * np.sqrt(K)
    cued, phase = bias + rng.uniform(-1, 1, size), rng.uniform(0, 2 * np.pi, size)
    cos, sin, wanted = np.cos(phase) / 2, np.sin(phase) / 2, w[0].copy()

    def trial(cue: int, start: int, end: int) -> int:
        state = np.zeros((4, size))
        state[0] = rng.uniform(0, 30, size)  # as forcelib starts its LIF neurons
        spikes = run(cue, state, bias, w.ravel(), wires, parts)
        spikes += run(start - cue, state, cued, w.ravel(), wires, parts)
        for step in range(start, end, EVERY):
            angle = 2 * np.pi * step * DT / 1000
            target = np.sin(angle) * cos + np.cos(angle) * sin - bias
            error = state[1] + state[2] - target
            history.append((state[3, senders[0]], error[0]))
            update_all(p, c, w, senders, state[3], error, state[2])
            spikes += run(EVERY, state, bias, w.ravel(), wires, parts)
        return spikes

    history: list[tuple[Floats, float]] = []  # the first neuron's inputs and errors
    trial(100, 200, 300)  # This compiles everything.
    start = time.perf_counter(), time.process_time()
    spikes = sum(trial(CUE, LEARN, END) for _ in range(trials))
    report = {
        "Seconds": (time.perf_counter() - start[0]) / trials,
        "CPU": (time.process_time() - start[1]) / trials,
        "Rate": spikes / size / trials / (END * DT / 1000),
        "Note": f"Numba {numba.__version__}, {numba.threading_layer()} threads",
    }
    for r, e in history:
        k = inverse @ r
        wanted -= e * k / (1 + r @ k)
        inverse -= np.outer(k, k) / (1 + r @ k)
    if not np.allclose(w[0], wanted, rtol=1e-9):
        sys.exit("the first neuron's weights are not those of plain RLS")
    json.dump(report, sys.stdout)


if __name__ == "__main__":
    main()
