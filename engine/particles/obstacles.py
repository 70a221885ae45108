"""Particle collisions. A ray along the step's chord finds the collider, and its tangent plane the exact time."""

import math
from typing import Annotated

from ..core.arrays import Array, Float32s2D, Float64s2D, Record
from ..maths.vec import UP, Vec3, along, dot, length, load, scale, sub
from ..native.jit import kernel, subroutine
from ..physics.collision.distance import nearest_surface
from ..physics.collision.raycast import cast_at
from ..physics.collision.shapes import MESH, SHAPE
from ..physics.collision.solids import Solids
from .flight import (
    MAX_BOUNCES,
    NEVER,
    Plane,
    advance_motion,
    drag_factors,
    lifted,
    load_motion,
    rebound,
    store_motion,
    time_to_plane,
)
from .pool import EXPIRES, time_lived
from .settings import EMITTER

_NO_PLANE = (UP, -NEVER)


@subroutine
def _surface_ahead(shapes: Array, solids: Solids, start: Vec3, end: Vec3) -> Plane:
    """The tangent plane where a line first meets a collider, or the way out of one that it starts in."""
    reach, plane = length(sub(end, start)), _NO_PLANE
    direction = scale(sub(end, start), 1 / max(reach, 1e-30))
    # Particles stay this far out, so that rounding to float32 cannot put one behind a mesh.
    skin = 1e-5 + 2e-7 * length(start)
    for shape in shapes:
        offset = sub(start, load(shape.position))
        if dot(offset, offset) > (shape.reach + reach) ** 2:
            continue
        gap, normal = nearest_surface(shape, solids, start, reach)
        if gap <= 0 and shape.kind != MESH:
            return normal, dot(start, normal) - gap + skin
        if gap < reach:
            distance, normal = cast_at(shape, solids, start, direction, 0.0)
            if distance <= reach:
                reach, plane = distance, (normal, dot(along(start, direction, distance), normal) + skin)
    return plane


@kernel
def integrate_with_colliders(
    data: Float32s2D,
    count: int,
    fields: Float64s2D,
    emitter: Annotated[Record, EMITTER],
    steady: Vec3,
    clock: float,
    dt: float,
    shapes: Annotated[Array, SHAPE],
    solids: Solids,
) -> None:
    """Like `integrate`, with colliders as well as the floor."""
    floor = _NO_PLANE if math.isnan(emitter.floor) else (load(emitter.floor_normal), emitter.floor)
    for index in range(count):
        motion, left = (
            lifted(load_motion(data, index, fields, emitter, steady), floor),
            time_lived(data, index, clock, dt),
        )
        for _ in range(MAX_BOUNCES):
            arrived = advance_motion(motion, drag_factors(emitter.drag, left))
            surface = _surface_ahead(shapes, solids, motion[0], arrived[0])
            outside = lifted(motion, surface)
            t, to_floor = (
                time_to_plane(outside, surface, emitter.drag, left),
                time_to_plane(motion, floor, emitter.drag, left),
            )
            if min(t, to_floor) < NEVER:
                if to_floor < t:
                    t, surface, outside = to_floor, floor, motion
                left -= t
                motion = rebound(advance_motion(outside, drag_factors(emitter.drag, t)), surface, emitter, left)
                if emitter.dies_on_impact:
                    data[EXPIRES, index] = -NEVER
            else:
                motion = advance_motion(outside, drag_factors(emitter.drag, left))
                break
        store_motion(data, index, motion)
