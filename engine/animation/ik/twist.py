"""Takes needless twist out of a solved chain."""

from ...core.arrays import Array
from ...maths import vec
from ...maths.rotations import quat
from ...maths.rotations.angles import about, relative, twist_angle
from ...maths.vec import cross, length
from ...native.jit import subroutine
from .rig import CONE, FREE, HINGE, LEAF, constrain


@subroutine
def untwist(rig: Array) -> None:
    """Leave each bone the roll that it was given. Its child takes up the difference, so no joint moves.

    A roll stays where it does work: where it carries several branches, or steers the next joint's limit.
    """
    for j in range(len(rig)):
        node = rig[j]
        if node.kind == HINGE or node.child < 0:
            continue
        child, bone = rig[node.child], vec.load(node.axis)
        middle = quat.rotate(quat.load(child.rest), vec.load(child.axis))
        if child.child == LEAF or child.kind == FREE or (child.kind == CONE and length(cross(bone, middle)) < 1e-6):
            roll = about(bone, twist_angle(relative(quat.load(node.given), quat.load(node.local)), bone))
            quat.store(node.local, quat.multiply(quat.load(node.local), quat.inverse(roll)))
            if child.child != LEAF:
                constrain(child, quat.multiply(roll, quat.load(child.local)))
