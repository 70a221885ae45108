"""The spring arm of a follow camera: a sphere cast that finds how far back it can stand."""

from ...core.arrays import Bools
from ...maths import vec
from ...maths.vec import ONE, Vec3, add, along, scale, sub
from ...native.jit import kernel
from .nearby_shapes import SKIN, Capsule, Nearby, add_pieces
from .sliding import depenetrate, sweep


@kernel
def cast_spring_arm(
    buffer: Nearby, skip: Bools, radius: float, root: Vec3, pivot: Vec3, arm: Vec3
) -> tuple[bool, Vec3, float]:
    """Move a ball from `root` to `pivot` and on along `arm`, so that it never passes through anything.

    Returns whether the buffer sufficed, how near to the pivot it came, and the share of the arm that is free.
    """
    low, high = vec.lowest(root, pivot), vec.highest(root, pivot)
    low, high = vec.lowest(low, add(low, arm)), vec.highest(high, add(high, arm))
    middle, extent = scale(add(low, high), 0.5), along(scale(sub(high, low), 0.5), ONE, 4 * (radius + SKIN))
    count = 0
    for row in range(len(skip)):
        if buffer.shapes[row].present and not skip[row]:
            count = add_pieces(buffer, count, row, middle, extent)
    if count > len(buffer.pieces):
        return False, pivot, 0.0
    near, ball = Nearby(buffer.pieces[:count], buffer.shapes, buffer.solids), Capsule(radius, 0.0)
    root = depenetrate(near, ball, root, 3 * radius)
    pivot = along(root, sub(pivot, root), sweep(near, ball, root, sub(pivot, root))[0])
    return True, pivot, sweep(near, ball, pivot, arm)[0]
