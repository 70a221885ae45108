"""The broad phase of self-collision: a spatial hash finds the particles of one soft body that may meet."""

import math

from ...core.arrays import Array, Float64s2D, Int32s, Int32s2D, Int64s
from ...maths.vec import dot, load, sub
from ...native.jit import inline, kernel
from .lattice_solver import Lanes, get


@inline
def _cell(coordinate: float, reach: float) -> int:
    return math.floor(min(max(coordinate / reach, -1e9), 1e9))


@inline
def _bucket(x: int, y: int, z: int, heads: Array) -> int:
    return (x + y * 7919 + z * 104729) & (len(heads) - 1)


@kernel
def find_neighbours(
    lanes: Lanes,
    lane_of: Int64s,
    rest: Float64s2D,
    reach: float,
    adjacent: float,
    heads: Int32s,
    chain: Int32s,
    pairs: Int32s2D,
) -> int:
    """List the lanes within `reach` of each other, but for those within `adjacent` at rest. Returns their number.

    The length of `heads` is a power of two. Each particle meets only those entered before it.
    """
    for bucket in range(len(heads)):
        heads[bucket] = -1
    count = 0
    for particle in range(len(lane_of)):
        here = get(lanes.position, lane_of[particle])
        x, y, z = _cell(here[0], reach), _cell(here[1], reach), _cell(here[2], reach)
        for around in range(27):
            other = heads[_bucket(x + around % 3 - 1, y + around // 3 % 3 - 1, z + around // 9 - 1, heads)]
            while other >= 0:
                line = sub(get(lanes.position, lane_of[other]), here)
                if dot(line, line) < reach * reach and count < len(pairs):
                    at_rest = sub(load(rest[other]), load(rest[particle]))
                    pairs[count, 0], pairs[count, 1] = lane_of[particle], lane_of[other]
                    count += dot(at_rest, at_rest) > adjacent * adjacent
                other = chain[other]
        bucket = _bucket(x, y, z, heads)
        chain[particle], heads[bucket] = heads[bucket], particle
    return count
