"""Noise that blends random values or slopes from the corners of a grid.

A point has three coordinates, and those past its number of `dimensions` are 0.
"""

import math

from ...core.arrays import Float64s, Float64s2D
from ...native.jit import inline, kernel
from ..vec import ONE, ZERO, Vec3, add, along, dot, length, load, scale, store, sub, times
from .hashing import Cell, fraction, fractions, hash_cell

# One over the largest sum that a simplex's corners can give, in one, two and three dimensions.
_SIMPLEX_SCALE = (71.5, 99.2, 107.6)


@inline
def used_axes(dimensions: int) -> Vec3:
    return 1.0, 1.0 if dimensions > 1 else 0.0, 1.0 if dimensions > 2 else 0.0


@inline
def locate(point: Vec3) -> tuple[Cell, Vec3]:
    """The cell that holds a point, and the point's place in it."""
    x, y, z = math.floor(point[0]), math.floor(point[1]), math.floor(point[2])
    return (x, y, z), (point[0] - x, point[1] - y, point[2] - z)


@inline
def shifted(cell: Cell, step: Cell) -> Cell:
    return cell[0] + step[0], cell[1] + step[1], cell[2] + step[2]


@inline
def _fade(t: float) -> float:
    """6t⁵ − 15t⁴ + 10t³. Its first two derivatives vanish at 0 and 1, so cells meet without a crease."""
    return t * t * t * (t * (6 * t - 15) + 10)


@inline
def _share(t: float, side: int) -> tuple[float, float]:
    """The weight of a cell's near or far side on one axis, and its derivative."""
    rise = 30 * t * t * (1 - t) * (1 - t)
    return (_fade(t), rise) if side else (1 - _fade(t), -rise)


@inline
def _corner(index: int, place: Vec3) -> tuple[Cell, float, Vec3]:
    """The corner whose steps are the bits of `index`, its weight, and the gradient of that weight."""
    step = index & 1, index >> 1 & 1, index >> 2
    (x, dx), (y, dy), (z, dz) = _share(place[0], step[0]), _share(place[1], step[1]), _share(place[2], step[2])
    return step, x * y * z, (dx * y * z, x * dy * z, x * y * dz)


@inline
def _slope(word: int, dimensions: int) -> Vec3:
    """A random unit vector. A line has only two, so there the length is random too."""
    slope = times(along((-1.0, -1.0, -1.0), fractions(word), 2.0), used_axes(dimensions))
    return scale(slope, 1 / length(slope)) if dimensions > 1 else slope


@inline
def value_at(point: Vec3, dimensions: int, seed: int) -> float:
    (cell, place), total = locate(point), 0.0
    for index in range(1 << dimensions):
        step, weight, _ = _corner(index, place)
        total += weight * fraction(hash_cell(shifted(cell, step), seed))
    return 2 * total - 1


@inline
def gradient_at(point: Vec3, dimensions: int, seed: int) -> tuple[float, Vec3]:
    """Perlin's noise and its derivative. Each corner adds a ramp that is zero at that corner."""
    (cell, place), total, derivative = locate(point), 0.0, ZERO
    for index in range(1 << dimensions):
        step, weight, weight_slope = _corner(index, place)
        slope = _slope(hash_cell(shifted(cell, step), seed), dimensions)
        ramp = dot(slope, sub(place, step))
        total += weight * ramp
        derivative = along(along(derivative, slope, weight), weight_slope, ramp)
    # The ramps add up to most at the centre, half a diagonal from every corner.
    gain = 2 / math.sqrt(dimensions)
    return total * gain, scale(derivative, gain)


@inline
def curl_at(point: Vec3, dimensions: int, seed: int) -> Vec3:
    """The curl of a potential whose x, y and z are gradient noise. On a plane, only z counts."""
    flow = ZERO
    for axis in range(3 if dimensions == 3 else 1):
        x, y, z = gradient_at(point, dimensions, seed + axis)[1]
        flow = add(flow, (y, -x, 0.0) if axis == 0 else (0.0, z, -y) if axis == 1 else (-z, 0.0, x))
    return flow


@inline
def simplex_at(point: Vec3, dimensions: int, seed: int) -> float:
    """Skewed along its diagonal, a grid of cubes splits into simplices with d + 1 corners, not 2^d."""
    axes, root = used_axes(dimensions), math.sqrt(dimensions + 1)
    skew, unskew = (root - 1) / dimensions, (1 - 1 / root) / dimensions
    cell, place = locate(along(point, axes, skew * dot(point, ONE)))
    # The way through the corners steps along each axis in turn, from the largest coordinate to the smallest.
    x, y, z = place
    turn = int(y > x) + int(z > x), int(x >= y) + int(z > y), int(x >= z) + int(y >= z)
    total = 0.0
    for index in range(dimensions + 1):
        step = int(turn[0] < index), int(turn[1] < index), int(turn[2] < index)
        skewed = sub(place, step)
        offset = along(skewed, axes, -unskew * dot(skewed, ONE))
        reach = max(0.5 - dot(offset, offset), 0.0)
        total += (
            (reach * reach) * (reach * reach) * dot(_slope(hash_cell(shifted(cell, step), seed), dimensions), offset)
        )
    return total * _SIMPLEX_SCALE[dimensions - 1]


@kernel
def sample_value(points: Float64s2D, dimensions: int, seed: int, out: Float64s) -> None:
    for index in range(len(points)):
        out[index] = value_at(load(points[index]), dimensions, seed)


@kernel
def sample_gradient(points: Float64s2D, dimensions: int, seed: int, out: Float64s) -> None:
    for index in range(len(points)):
        out[index] = gradient_at(load(points[index]), dimensions, seed)[0]


@kernel
def sample_simplex(points: Float64s2D, dimensions: int, seed: int, out: Float64s) -> None:
    for index in range(len(points)):
        out[index] = simplex_at(load(points[index]), dimensions, seed)


@kernel
def sample_curl(points: Float64s2D, dimensions: int, seed: int, out: Float64s2D) -> None:
    for index in range(len(points)):
        store(out[index], curl_at(load(points[index]), dimensions, seed))
