"""Force fields. Each adds to an acceleration, or to a flow that carries particles along, for one step.

Both are taken where the particle will be half way through the step, which makes them second order.
"""

import math
from typing import NamedTuple

from ..core.arrays import Array, Float32s2D, Float64s2D
from ..maths import elementary
from ..maths.noise.lattice import curl_at
from ..maths.vec import Vec3, add, along, cross, dot, scale, sub
from ..native.jit import inline, kernel
from .flight import FIELD_ACCELERATION, FIELD_FLOW
from .pool import FLOW, POSITION, VELOCITY, read, time_lived, write


class Step(NamedTuple):
    particles: int
    clock: float
    """The pool's, at the end of the step."""
    dt: float


class VortexShape(NamedTuple):
    angular_speed: float
    radius: float
    falloff: float
    inflow: float


@inline
def _half_way(data: Array, index: int, t: float) -> Vec3:
    return along(read(data, POSITION, index), add(read(data, VELOCITY, index), read(data, FLOW, index)), t / 2)


@kernel
def apply_attractor(
    data: Float32s2D, fields: Float64s2D, step: Step, center: Vec3, strength: float, radius: float
) -> None:
    """a = strength × r / (r² + radius²)^(3/2): an inverse square, softened so that it is finite at the centre."""
    count, clock, dt = step
    for index in range(count):
        line = sub(center, _half_way(data, index, time_lived(data, index, clock, dt)))
        squared = dot(line, line) + radius * radius
        write(
            fields,
            FIELD_ACCELERATION,
            index,
            along(read(fields, FIELD_ACCELERATION, index), line, strength / (squared * math.sqrt(squared))),
        )


@kernel
def apply_vortex(
    data: Float32s2D, fields: Float64s2D, step: Step, center: Vec3, axis: Vec3, shape: VortexShape
) -> None:
    """The flow is the chord of the step's arc, not its tangent, so that circles stay circles at any step size."""
    (count, clock, dt), (angular_speed, radius, falloff, inflow) = step, shape
    for index in range(count):
        t = max(time_lived(data, index, clock, dt), 1e-6)
        offset = sub(along(read(data, POSITION, index), read(data, VELOCITY, index), t / 2), center)
        spoke = along(offset, axis, -dot(offset, axis))
        spread = 1 + dot(spoke, spoke) / (radius * radius)
        share = 1 / math.sqrt(spread) if falloff == 1 else elementary.power(spread, -falloff / 2)
        angle, kept = angular_speed * share * t, elementary.exp(-inflow * share * t) if inflow else 1.0
        sine, cosine = elementary.sincos(angle)
        chord = along(scale(spoke, kept * cosine - 1), cross(axis, spoke), kept * sine)
        write(fields, FIELD_FLOW, index, along(read(fields, FIELD_FLOW, index), chord, 1 / t))


@kernel
def apply_turbulence(
    data: Float32s2D, fields: Float64s2D, step: Step, origin: Vec3, speed: float, size: float, seed: int
) -> None:
    count, clock, dt = step
    for index in range(count):
        point = scale(sub(_half_way(data, index, time_lived(data, index, clock, dt)), origin), 1 / size)
        write(fields, FIELD_FLOW, index, along(read(fields, FIELD_FLOW, index), curl_at(point, 3, seed), speed))
