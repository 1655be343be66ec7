"""Plain NumPy in the manner of the published ports: dense weights, whole-array steps, an outer product for RLS."""

import time

import numpy as np
from task import Task, answer


def main() -> None:
    task = Task()
    n, dt, p = task.size, task.dt, task.neuron
    weights = np.zeros((n, n))
    weights[task.to, np.repeat(np.arange(n), np.diff(task.first))] = task.weight
    inverse = np.eye(n) * task.initial_p
    v, (u, s, h, r, hr, phi) = task.voltage, np.zeros((6, n))
    rise, decay = np.exp(-dt / task.rise), np.exp(-dt / task.decay)
    z, now, seconds, output = 0.0, 0, [], []
    for steps, learning in task.phases:
        start = time.perf_counter()
        for k in range(steps):
            now += 1
            current = s + task.encoder * z + p["Bias"]
            if task.model == "izhikevich":
                above = v - p["VRest"]
                v = (
                    v
                    + dt
                    * (p["K"] * above * (v - p["VThreshold"]) - u + current)
                    / p["C"]
                )
                u = u + dt * p["A"] * (p["B"] * above - u)
                fired = v >= p["VPeak"]
                v[fired], u[fired] = p["VReset"], u[fired] + p["D"]
            elif task.model == "lif":
                v = v + dt * 1e9 / p["Tau"] * (u < now) * (current - v)
                fired = v >= p["VThreshold"]
                v[fired], u[fired] = (
                    p["VReset"],
                    now + round(p["Refractory"] / 1e9 / dt),
                )
            else:
                cos = np.cos(v)
                v = v + dt * (1 - cos + np.pi**2 * (1 + cos) * current)
                fired = v >= np.pi
                v[fired] = -np.pi
            kick = 1 / (task.rise * task.decay)
            s, h = s * rise + h * dt, h * decay + kick * weights[:, fired].sum(axis=1)
            r, hr = r * rise + hr * dt, hr * decay + kick * fired
            z = float(phi @ r)
            if now % task.sample == 0:
                output.append(z)
            if learning and k % task.every == 0:
                q = inverse @ r
                gain = q / (1 + r @ q)
                phi = phi - (z - task.target(now)) * gain
                inverse -= np.outer(gain, q)
        seconds.append(time.perf_counter() - start)
    answer(seconds, output, f"NumPy {np.__version__}")


if __name__ == "__main__":
    main()
