"""The mid phase: one more pair for each triangle of a mesh that a shape is near."""

from typing import Annotated

from ...core.arrays import Array, Record
from ...maths import mat, vec
from ...maths.rotations import quat
from ...maths.vec import Vec3, absolute, add, load, scale, sub, wide
from ...native.jit import inline, kernel, subroutine
from .broad_phase import FatBoxes, PairList, append, drop
from .grid import HIGH, LOW
from .shape_geometry import node_box
from .shapes import MESH, SHAPE
from .solids import Solids, solid_of
from .triangle_mesh import skip_node


@subroutine
def _in_frame_of(mesh: Record, box: Array) -> tuple[Vec3, Vec3]:
    """The middle and half sides of a box around `box`, along the mesh's own axes."""
    low, high = wide(box[LOW:]), wide(box[HIGH:])
    x, y, z = mat.transpose(quat.to_matrix(quat.load(mesh.rotation)))
    middle = mat.apply((x, y, z), sub(scale(add(low, high), 0.5), load(mesh.position)))
    return middle, mat.apply((absolute(x), absolute(y), absolute(z)), scale(sub(high, low), 0.5))


@inline
def _overlap(a: tuple[Vec3, Vec3], b: tuple[Vec3, Vec3]) -> bool:
    return vec.largest(sub(absolute(sub(a[0], b[0])), add(a[1], b[1]))) <= 0


@kernel
def drop_separated_triangles(
    pair_list: PairList, count: int, shapes: Annotated[Array, SHAPE], boxes: FatBoxes, solids: Solids
) -> int:
    for index in range(count - 1, -1, -1):
        pair = pair_list.pairs[index]
        if pair.part >= 0 and boxes.refitted[pair.a]:
            mesh = shapes[pair.b]
            solid = solid_of(solids.index, mesh.solid)
            leaf = node_box(mesh, solids, solid, solid.leaves + pair.part)
            if not _overlap(_in_frame_of(mesh, boxes.now[pair.a]), leaf):
                shapes[pair.a].disturbed |= pair.count > 0
                count = drop(pair_list, index, count)
    return count


@kernel
def add_near_triangles(
    pair_list: PairList, count: int, kept: int, shapes: Annotated[Array, SHAPE], boxes: FatBoxes, solids: Solids
) -> int:
    """Walk the tree for each pair with a whole mesh. Those from `kept` on are new, and have no triangles yet."""
    for index in range(count):
        pair = pair_list.pairs[index]
        mesh = shapes[pair.b]
        if pair.part >= 0 or mesh.kind != MESH or (index < kept and not boxes.refitted[pair.a]):
            continue
        solid, node = solid_of(solids.index, mesh.solid), 1
        now, before = _in_frame_of(mesh, boxes.now[pair.a]), _in_frame_of(mesh, boxes.former[pair.a])
        while node:
            box = node_box(mesh, solids, solid, node)
            near = _overlap(now, box)
            if near and node < solid.leaves:
                node *= 2
                continue
            if near and (index >= kept or not _overlap(before, box)):
                count = append(pair_list, count, shapes, pair.a, pair.b, node - solid.leaves)
            node = skip_node(node)
    return count
