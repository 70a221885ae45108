"""Where, when and how fast particles are born. Each draws its random numbers from its serial number."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ..core.arrays import Array, Float32s2D, Float64s2D, Record
from ..maths import elementary, mat, portable, vec
from ..maths.affine import Affine
from ..maths.noise.hashing import fraction, scramble
from ..maths.vec import UP, ZERO, add, along, cross, load, scale
from ..native.jit import inline, kernel
from .pool import BORN, EXPIRES, FLOW, POSITION, RANDOM_BITS, TINT, VELOCITY, Pool, write
from .settings import BOX, CONE, EMITTER, POINT, SPHERE, between, on_curve


class Burst(NamedTuple):
    """Each array has one row for all, or one for each particle."""

    size: int
    position: Array | None = None
    velocity: Array | None = None
    color: Array | None = None


class _Timing(NamedTuple):
    first: float
    """The share of the step that passes before the first birth."""
    gap: float
    """The share between births."""
    dt: float


def emit_steadily(pool: Pool, emitter: Record, palette: Array, pose: Affine, dt: float) -> None:
    """Add those that came due in the step that has just ended, each at its own moment and place."""
    rate, before = float(emitter["rate"]), pool.due
    due = int(before + rate * dt + 1e-9)
    pool.due = before + rate * dt - due
    if count := pool.reserve(due, int(emitter["capacity"])):
        # A pool that is nearly full takes an even selection, not just the earliest.
        first, gap = (1 - before) / (rate * dt), due / count / (rate * dt)
        _add(pool, emitter, palette, count, (pool.pose or pose, pose), _Timing(first, gap, dt))


def emit_burst(pool: Pool, emitter: Record, palette: Array, pose: Affine, burst: Burst) -> int:
    """Returns how many fitted in the pool."""
    if count := pool.reserve(burst.size, int(emitter["capacity"])):
        if burst.position is not None:
            pose = pose[0], ZERO
        _add(pool, emitter, palette, count, (pose, pose), _Timing(1.0, 0.0, 0.0))
        for row, offsets in ((POSITION, burst.position), (VELOCITY, burst.velocity)):
            if offsets is not None:
                pool.vectors(row)[-count:] += offsets[:count]
        if burst.color is not None:
            pool.data[TINT, pool.count - count : pool.count] = portable.dot(
                np.rint(burst.color[:count] * 255), (65536, 256, 1)
            )
    return count


def _add(
    pool: Pool, emitter: Record, palette: Array, count: int, poses: tuple[Affine, Affine], timing: _Timing
) -> None:
    span, key = (pool.count, pool.count + count), scramble(pool.seed) + pool.serial
    before, after = (np.array([*linear, origin], np.float64) for linear, origin in poses)
    _spawn(pool.data, span, key, emitter, palette, (before, after - before), timing, pool.clock)
    pool.count, pool.serial = pool.count + count, pool.serial + count


@inline
def random_unit(word: int, which: int) -> float:
    """One of a particle's random numbers, from 0 up to 1."""
    return fraction(scramble(word + which * 0x3779B97F))


@inline
def _on_circle(share: float) -> tuple[float, float]:
    """The cosine and sine of π(2 share − 1), sooner than the library's: a series at a quarter of it, doubled twice."""
    angle = math.pi / 2 * (share - 0.5)
    squared = angle * angle
    sin = angle * (1 - squared * (1 / 6 - squared * (1 / 120 - squared * (1 / 5040))))
    cos, sin = 1 - 2 * sin * sin, 2 * sin * math.sqrt(1 - sin * sin)
    return cos * cos - sin * sin, 2 * sin * cos


@inline
def _tint(palette: Array, share: float) -> int:
    packed = 0
    for channel in range(3):
        packed = packed << 8 | int(255 * on_curve(palette, channel, share) + 0.5)
    return packed


@kernel
def _spawn(
    data: Float32s2D,
    span: tuple[int, int],
    key: int,
    emitter: Annotated[Record, EMITTER],
    palette: Float64s2D,
    poses: tuple[Float64s2D, Float64s2D],
    timing: _Timing,
    clock: float,
) -> None:
    """`poses` are the emitter's at the start of the step and its change over it: each a matrix above an origin."""
    linear, origin, turning, shift = mat.load(poses[0]), load(poses[0][3]), mat.load(poses[1]), load(poses[1][3])
    (first, gap, dt), shape, aim = timing, emitter.shape, load(emitter.direction)
    across = vec.perpendicular(aim)
    sideways = cross(aim, across)
    tint = _tint(palette, 0.0)
    widest = -1.0 if shape in (POINT, SPHERE) else elementary.cos(math.radians(emitter.spread_degrees))
    for index in range(span[0], span[1]):
        word, share = scramble(key + index - span[0]), min(first + gap * (index - span[0]), 1.0)
        # Equal heights of a sphere have equal areas, so an even height and an even turn cover a cap evenly.
        height, turn = 1 - (1 - widest) * random_unit(word, 1), _on_circle(random_unit(word, 2))
        outward = along(scale(across, turn[0]), sideways, turn[1])
        heading, point = along(scale(aim, height), outward, math.sqrt(max(1 - height * height, 0.0))), ZERO
        if shape == SPHERE:
            point = scale(heading, emitter.radius * elementary.power(random_unit(word, 3), 1 / 3))
        elif shape == CONE:
            point = scale(outward, emitter.radius * math.sqrt(random_unit(word, 3)))
        elif shape == BOX:
            point = vec.times(
                load(emitter.box), (random_unit(word, 3) - 0.5, random_unit(word, 4) - 0.5, random_unit(word, 5) - 0.5)
            )

        start, travel = add(mat.apply(linear, point), origin), add(mat.apply(turning, point), shift)
        heading = along(mat.apply(linear, heading), mat.apply(turning, heading), share)
        velocity = scale(vec.unit(heading, UP), between(emitter.speed, random_unit(word, 6)))
        write(data, POSITION, index, along(start, travel, share))
        write(data, VELOCITY, index, along(velocity, travel, emitter.inherit_velocity / dt if dt > 0 else 0.0))
        write(data, FLOW, index, ZERO)

        born = clock - dt * (1 - share)
        if len(palette) > 1:
            tint = _tint(palette, random_unit(word, 7))
        data[BORN, index], data[EXPIRES, index] = born, born + between(emitter.lifetime, random_unit(word, 8))
        data[TINT, index], data[RANDOM_BITS, index] = tint, word >> 8
