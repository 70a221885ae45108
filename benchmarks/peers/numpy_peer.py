"""Cloth and particles as vectorised numpy, in place on float32 columns."""

import math

import numpy as np

from ..workloads import DT, GRAVITY, harness
from ..workloads import cloth as sheet
from ..workloads import particles as pool


def cloth(n: int, stiffness: float = 100.0) -> harness.Result:
    """Structural and shear springs, by symplectic Euler at 90% of its stability limit."""
    mass = sheet.MASS / n**2
    substeps = math.ceil(DT / (0.9 * 2 / math.sqrt(8 * stiffness / mass)))
    h = DT / substeps
    x = np.ascontiguousarray(sheet.grid(n).reshape(-1, 3).T, np.float32)
    v = np.zeros_like(x)

    # A spring joins particle i to i + offset. Where that wraps around a row, its gain is zero.
    column, springs = np.arange(n**2) % n, []
    for offset, rest, real in (
        (1, 1, column < n - 1),
        (n, 1, column >= 0),
        (n + 1, 2**0.5, column < n - 1),
        (n - 1, 2**0.5, column > 0),
    ):
        gain = (real[:-offset] * stiffness / mass * h).astype(np.float32)
        springs.append((offset, gain, gain * (rest / (n - 1))))

    def step() -> None:
        for _ in range(substeps):
            for offset, gain, gain_rest in springs:
                kick = x[:, offset:] - x[:, :-offset]
                kick *= gain - gain_rest / np.sqrt(np.einsum("ij,ij->j", kick, kick))
                v[:, :-offset] += kick
                v[:, offset:] -= kick
            v[2] -= GRAVITY * h
            v[:] *= 1 - sheet.DRAG * h
            v[:, 0] = v[:, n - 1] = 0
            x[:] += v * h

    return sheet.run(n, step, lambda: x.T) | {"substeps": substeps}


def particles(n: int) -> harness.Result:
    rng = np.random.default_rng(0)
    launch = rng.normal(size=(3, n)).astype(np.float32)
    x, v, scratch = np.zeros_like(launch), launch.copy(), np.empty_like(launch)
    life = rng.uniform(0, pool.LIFETIME, n).astype(np.float32)

    def frame(_: int) -> None:
        v[2] -= GRAVITY * DT
        np.add(x, np.multiply(v, DT, out=scratch), out=x)
        np.subtract(life, DT, out=life)
        dead = np.flatnonzero(life < 0)
        x[:, dead], v[:, dead], life[dead] = 0, launch[:, dead], pool.LIFETIME

    return harness.time_frames(frame, frames=pool.FRAMES)


if __name__ == "__main__":
    harness.main("numpy", np.__version__, cloth, particles)
