"""Where springs are attached, and how they are drawn."""

from typing import Annotated, NamedTuple

from ...core.arrays import Array, Bools, Float32s3D, Float64s, Float64s2D, Float64s3D, Int64s, Int64s2D, record
from ...maths import affine, mat
from ...maths.hierarchy import Nodes, chain_affine
from ...maths.vec import UP, add, cross, length, load, perpendicular, scale, store, sub, unit
from ...native.jit import kernel
from ...render.catalog import MESH

ENDS = record(body="2i8", point="(2,3)f8", live="?")


class Springs(NamedTuple):
    """The columns of all springs."""

    stiffness: Float64s
    damping: Float64s
    rest_length: Float64s
    offset_a: Float64s2D
    offset_b: Float64s2D
    enabled: Bools
    end_slots: Int64s2D
    seen: Float64s3D
    calm_for: Float64s


@kernel
def place_ends(placed: Annotated[Array, ENDS], springs: Springs, nodes: Nodes, body_row_of: Int64s) -> None:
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
def span_meshes(
    springs: Springs, slots: Int64s, mesh_of: Int64s, meshes: Annotated[Array, MESH], matrices: Float32s3D
) -> None:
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
