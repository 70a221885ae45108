"""Where springs are attached, and how they are drawn."""

from typing import NamedTuple

from ...core.arrays import Array, record
from ...maths import affine, mat
from ...maths.hierarchy import Nodes, chain_affine
from ...maths.vec import UP, add, cross, length, load, perpendicular, scale, store, sub, unit
from ...native.jit import kernel

ENDS = record(body="2i8", point="(2,3)f8", live="?")


class Springs(NamedTuple):
    """The columns of all springs."""

    stiffness: Array
    damping: Array
    rest_length: Array
    offset_a: Array
    offset_b: Array
    enabled: Array
    end_slots: Array
    seen: Array
    calm_for: Array


@kernel
def place_ends(placed: Array, springs: Springs, nodes: Nodes, body_row_of: Array) -> None:
    """Find the body and the point in the world of each end, and measure springs that have no rest length."""
    for row in range(len(placed)):
        ends = placed[row]
        ends.live = springs.enabled[row]
        for end in range(2):
            slot, offset = springs.end_slots[row, end], springs.offset_b[row] if end else springs.offset_a[row]
            ends.live &= slot >= 0
            ends.body[end] = body_row_of[slot] + 1 if slot >= 0 else 0
            store(ends.point[end], affine.apply(chain_affine(nodes, slot), load(offset)))
        if ends.live and springs.rest_length[row] < 0:
            springs.rest_length[row] = length(sub(load(ends.point[1]), load(ends.point[0])))


@kernel
def span_meshes(springs: Springs, slots: Array, mesh_of: Array, meshes: Array, matrices: Array) -> None:
    """Stretch each spring's mesh along its own Y, from one end to the other. A disabled spring shows nothing."""
    for row in range(len(slots)):
        slot, a, b = slots[row], springs.end_slots[row, 0], springs.end_slots[row, 1]
        if mesh_of[slot] < 0:
            continue
        if not springs.enabled[row] or a < 0 or b < 0:
            mesh_of[slot] = -1
            continue
        first = affine.apply(affine.load(matrices[a]), load(springs.offset_a[row]))
        second = affine.apply(affine.load(matrices[b]), load(springs.offset_b[row]))
        mesh, direction = meshes[mesh_of[slot]], unit(sub(second, first), UP)
        # A fixed reference keeps a coil from spinning as it swings.
        x = unit(cross(direction, (0.6, 0.0, 0.8)), perpendicular(direction))
        y = scale(sub(second, first), 0.5 / max(mesh.half[1], 1e-9))
        origin = sub(scale(add(first, second), 0.5), scale(y, mesh.center[1]))
        affine.store(matrices[slot], (mat.transpose((x, y, cross(x, direction))), origin))
