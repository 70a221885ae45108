"""How springs are drawn."""

from ..arrays import Array
from ..jit import kernel
from ..maths import affine, mat
from ..maths.vec import UP, add, cross, load, perpendicular, scale, sub, unit
from .spring_ends import Springs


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
