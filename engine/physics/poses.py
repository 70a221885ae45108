"""Bodies' poses, on their way back to the scene graph."""

from ..arrays import Array
from ..hierarchy import Nodes, chain_affine, world_pose
from ..jit import inline, kernel, subroutine
from ..maths import affine, quat
from ..maths.quat import Quat
from ..maths.vec import Vec3, along, load, scale, store
from .bodies import RigidBodies


@subroutine
def _into_parent(nodes: Nodes, slot: int, position: Vec3, rotation: Quat) -> tuple[Vec3, Quat]:
    row, parent = nodes.row_of[slot], nodes.parent[slot]
    own = quat.normalized(quat.load(nodes.rotation[row]))
    above = quat.multiply(world_pose(nodes, slot)[1], quat.inverse(own))
    position = affine.apply(affine.inverse(chain_affine(nodes, parent)), position)
    return position, quat.multiply(quat.inverse(above), rotation)


@inline
def _depth(nodes: Nodes, slot: int) -> int:
    depth = 0
    while nodes.parent[slot] >= 0:
        depth, slot = depth + 1, nodes.parent[slot]
    return depth


@kernel
def write_poses(bodies: Array, slots: Array, nodes: Nodes) -> None:
    """Copy the poses of awake bodies to their transforms, parents before children."""
    level, deepest = 0, 0
    while level <= deepest:
        for row in range(len(slots)):
            body, slot = bodies[row + 1], slots[row]
            if not body.awake:
                continue
            depth = _depth(nodes, slot)
            deepest = max(deepest, depth)
            if depth == level:
                position, rotation = load(body.position), quat.load(body.rotation)
                if depth:
                    position, rotation = _into_parent(nodes, slot, position, rotation)
                store(nodes.position[nodes.row_of[slot]], position)
                quat.store(nodes.rotation[nodes.row_of[slot]], rotation)
        level += 1


@kernel
def rewind_poses(columns: RigidBodies, nodes: Nodes, fraction: float) -> None:
    """Take back a fraction of each body's latest step. `nodes` is a copy, made for drawing."""
    for row in range(len(columns.slot)):
        slot = columns.slot[row]
        shift, turn = load(columns.last_shift[row]), load(columns.last_turn[row])
        if nodes.row_of[slot] < 0 or nodes.parent[slot] >= 0:
            continue
        position, rotation = nodes.position[nodes.row_of[slot]], nodes.rotation[nodes.row_of[slot]]
        store(position, along(load(position), shift, -fraction))
        quat.store(rotation, quat.multiply(quat.from_turn(scale(turn, -fraction)), quat.load(rotation)))
