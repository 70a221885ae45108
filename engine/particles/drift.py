"""The fast path of flight.py, for particles that meet no field and no obstacle."""

import numpy as np

from ..core.arrays import Array, Float32s2D
from ..maths.vec import Vec3
from ..native.jit import inline, kernel
from .pool import POSITION, VELOCITY

_STRETCH = 16384


@kernel
def drift(data: Float32s2D, count: int, steady: Vec3, factors: Vec3, backwards: bool) -> None:
    """A whole step with nothing in the way, in vector registers. Memory sets the pace.

    So velocities that do not change are not written, and every other step runs `backwards`,
    starting on the particles that the last one left in the cache.
    """
    a = 0 if steady[0] else 2 if steady[2] else 1
    b, c = (a + 1) % 3, (a + 2) % 3
    only_falls = factors[0] == 1 and steady[b] == 0 and steady[c] == 0
    along_a, along_b, along_c = _terms(steady[a], factors), _terms(steady[b], factors), _terms(steady[c], factors)
    stretches = (count + _STRETCH - 1) // _STRETCH
    for stretch in range(stretches):
        start = (stretches - 1 - stretch if backwards else stretch) * _STRETCH
        stop = min(start + _STRETCH, count)
        (x, u), (y, v), (z, w) = _axis(data, a, start, stop), _axis(data, b, start, stop), _axis(data, c, start, stop)
        if only_falls:
            for index in range(stop - start):
                _drift_along(x, u, index, along_a)
                y[index] += v[index] * along_b[1]
                z[index] += w[index] * along_c[1]
        else:
            for index in range(stop - start):
                _drift_along(x, u, index, along_a)
                _drift_along(y, v, index, along_b)
                _drift_along(z, w, index, along_c)


@inline
def _axis(data: Array, axis: int, start: int, stop: int) -> tuple[Array, Array]:
    return data[POSITION + axis, start:stop], data[VELOCITY + axis, start:stop]


@inline
def _terms(acceleration: float, factors: Vec3) -> tuple[np.float32, ...]:
    decay, first, second = factors
    return np.float32(decay), np.float32(first), np.float32(acceleration * second), np.float32(acceleration * first)


@inline
def _drift_along(position: Array, velocity: Array, index: int, terms: tuple[np.float32, ...]) -> None:
    (decay, first, fall, gain), speed = terms, velocity[index]
    position[index] += speed * first + fall
    velocity[index] = speed * decay + gain
