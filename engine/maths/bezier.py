"""Chains of Bézier pieces of one degree, in which each piece starts at the last point of the one before.

The parameter u runs from 0 to the number of pieces. A table of lengths has the distance along the
curve at `STEPS` even steps of u in each piece.
"""

import math

from ..core.arrays import Array, Float64s, Float64s2D, Float64s3D
from ..native.jit import kernel, subroutine
from . import vec
from .vec import Vec3, along, length, scale, sub, unit

STEPS = 32
# Three-point Gauss–Legendre quadrature on an interval of length 1.
_OFFSET, _OUTER, _INNER = math.sqrt(0.15), 5 / 18, 8 / 18


@subroutine
def point_and_velocity(controls: Array, degree: int, u: float) -> tuple[Vec3, Vec3]:
    """The last step of de Casteljau's construction joins two points, whose difference is the direction.

    Each is a curve of one degree less, here summed by Horner's rule in Bernstein's form.
    """
    piece = min(int(u), (len(controls) - 1) // degree - 1)
    first, t = piece * degree, u - piece
    start, end, weight = vec.load(controls[first]), vec.load(controls[first + 1]), 1.0
    for k in range(1, degree):
        weight *= t * (degree - k) / k
        start = along(scale(start, 1 - t), vec.load(controls[first + k]), weight)
        end = along(scale(end, 1 - t), vec.load(controls[first + k + 1]), weight)
    return along(scale(start, 1 - t), end, t), scale(sub(end, start), 1.0 * degree)


@subroutine
def heading(controls: Array, degree: int, u: float) -> Vec3:
    """The unit tangent. Where the curve stands still for a moment it is taken from close by."""
    velocity, pieces = point_and_velocity(controls, degree, u)[1], (len(controls) - 1) // degree
    nearby = point_and_velocity(controls, degree, u + 1e-4 if u + 1e-4 <= pieces else u - 1e-4)[1]
    return unit(velocity if length(velocity) > 1e-3 * length(nearby) else nearby, vec.ZERO)


@subroutine
def _length_between(controls: Array, degree: int, start: float, end: float) -> float:
    total = 0.0
    for k in range(-1, 2):
        velocity = point_and_velocity(controls, degree, start + (end - start) * (0.5 + k * _OFFSET))[1]
        total += (_OUTER if k else _INNER) * length(velocity)
    return total * (end - start)


@subroutine
def parameter_at(controls: Array, degree: int, lengths: Array, distance: float) -> float:
    """Find the step in the table, and then u by Newton's method, which bisection keeps within bounds."""
    step, beyond = 0, len(lengths) - 1
    while beyond - step > 1:
        middle = (step + beyond) // 2
        step, beyond = (middle, beyond) if lengths[middle] <= distance else (step, middle)
    start, left, span = step / STEPS, distance - lengths[step], lengths[beyond] - lengths[step]
    low, high = start, beyond / STEPS
    if left <= 0 or left >= span:
        return low if left <= 0 else high
    u: float = start + left / span / STEPS
    for _ in range(40):
        excess = _length_between(controls, degree, start, u) - left
        if abs(excess) <= 1e-10 * span:
            break
        low, high = (low, u) if excess > 0 else (u, high)
        u -= excess / length(point_and_velocity(controls, degree, u)[1])
        if not low < u < high:
            u = (low + high) / 2
    return u


@kernel
def measure(controls: Float64s2D, degree: int, lengths: Float64s) -> None:
    for step in range(1, len(lengths)):
        lengths[step] = lengths[step - 1] + _length_between(controls, degree, (step - 1) / STEPS, step / STEPS)


@kernel
def evaluate(controls: Float64s2D, degree: int, parameters: Float64s, out: Float64s3D) -> None:
    """`out` is (3, n, 3): the points, the velocities and the unit tangents."""
    for k in range(len(parameters)):
        point, velocity = point_and_velocity(controls, degree, parameters[k])
        vec.store(out[0, k], point)
        vec.store(out[1, k], velocity)
        vec.store(out[2, k], heading(controls, degree, parameters[k]))


@kernel
def find_parameters(controls: Float64s2D, degree: int, lengths: Float64s, distances: Float64s) -> None:
    """Replace each distance by its u."""
    for k in range(len(distances)):
        distances[k] = parameter_at(controls, degree, lengths, distances[k])


@kernel
def find_distances(controls: Float64s2D, degree: int, lengths: Float64s, parameters: Float64s) -> None:
    """Replace each u by its distance."""
    for k in range(len(parameters)):
        step = int(parameters[k] * STEPS)
        parameters[k] = lengths[step] + _length_between(controls, degree, step / STEPS, parameters[k])
