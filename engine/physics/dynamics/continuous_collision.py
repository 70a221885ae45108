"""Continuous collision detection for the paths that speculative contacts did not foresee.

Speculative contacts cover the path that a body was on when the step began. One that bounces, or
is struck, in the step takes another path, so its centre is checked against everything static.
"""

from typing import Annotated

from ...core.arrays import Array, Float32s, Int64s
from ...maths import vec
from ...maths.vec import add, along, length, load, scale, store, sub
from ...native.jit import kernel
from ..body_record import BODY
from ..collision.broad_phase import may_collide
from ..collision.grid import HIGH, LOW, Grid, search_grid
from ..collision.raycast import cast_at
from ..collision.shapes import SHAPE
from ..collision.solids import Solids
from .bodies import RigidBodies


@kernel
def solve_continuous(
    bodies: Annotated[Array, BODY],
    shapes: Annotated[Array, SHAPE],
    columns: RigidBodies,
    solids: Solids,
    grid: Grid,
    found: Int64s,
    box: Float32s,
) -> None:
    """Pull a deflected body back to the near side of a wall. Its contact stops it in the next step."""
    for shape in shapes:
        body = bodies[shape.body]
        if not body.deflected or not shape.present or shape.trigger:
            continue
        start, shift = load(body.center), load(body.shift)
        distance = length(shift)
        if distance == 0:
            continue
        store(box[LOW:], vec.lowest(start, add(start, shift)))
        store(box[HIGH:], vec.highest(start, add(start, shift)))
        direction, allowed = scale(shift, 1 / distance), distance
        for other in found[: search_grid(grid, box, found)]:
            wall = shapes[other]
            if not wall.dynamic and not wall.trigger and may_collide(shape, wall):
                hit = cast_at(wall, solids, start, direction, 0.0)[0]
                if hit <= distance:
                    allowed = min(allowed, max(hit - body.thickness, 0.0))
        back = scale(direction, distance - allowed)
        store(body.position, sub(load(body.position), back))
        store(body.shift, sub(shift, back))
        store(columns.last_shift[shape.body - 1], along(load(columns.last_shift[shape.body - 1]), back, -1.0))
