"""The narrow phase for a sphere against a sphere, a capsule, a box or a plane: one point, in closed form."""

from typing import Annotated

from ...core.arrays import Array, Float64s2D, Int32s, Record
from ...maths import vec
from ...maths.vec import UP, Vec3, along, length, load, neg, scale, store, sub
from ...native.jit import inline, kernel
from .broad_phase import PairList
from .distance import distance_to_primitive
from .manifolds import FOUND_GAP, SPHERES, clear_manifold, clearance_of, method_for, update_manifold
from .shapes import SHAPE, SPHERE
from .speculative import MAX_ADVANCES, advance, margin_of, may_touch, relative_motion


@inline
def _distance_to(shape: Record, offset: Vec3, seed: int) -> tuple[float, Vec3]:
    if shape.kind != SPHERE:
        return distance_to_primitive(shape, offset)
    distance = length(offset)
    if distance < 1e-12:
        # Balls at the very same point leave in different directions, not in one tall column.
        return -shape.radius, vec.unit((seed * 0.618 % 1 - 0.5, 0.2, seed * 0.755 % 1 - 0.5), UP)
    return distance - shape.radius, scale(offset, 1 / distance)


@kernel
def collide_spheres(stale: Int32s, pair_list: PairList, shapes: Annotated[Array, SHAPE], found: Float64s2D) -> None:
    for index in stale:
        pair = pair_list.pairs[index]
        a, b = shapes[pair.a], shapes[pair.b]
        if method_for(a, b) != SPHERES:
            continue
        offset = sub(load(a.position), load(b.position))
        motion, margin = relative_motion(a, b), margin_of(a, b)
        time, later, gap, normal = 0.0, 0.0, 0.0, UP
        for _ in range(MAX_ADVANCES):
            time = later
            distance, outward = _distance_to(b, along(offset, motion, -time), index)
            gap, normal = distance - a.radius, neg(outward)
            later = advance(time, gap, normal, motion, margin)
            if later == time:
                break
        if may_touch(time, gap, normal, motion, margin):
            store(found[0], scale(normal, a.radius))
            found[0, FOUND_GAP] = gap
            update_manifold(pair, pair_list.manifolds[index], a, b, found, 1, normal, scale(motion, time))
        else:
            clear_manifold(pair, a, b, clearance_of(gap, time, a, b))
