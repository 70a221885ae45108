"""The solvers that visit one joint at a time: CCD and FABRIK. Each function is one iteration."""

from ...core.arrays import Array
from ...maths import mat, vec
from ...maths.rotations import quat
from ...maths.rotations.angles import unrotate
from ...maths.vec import ZERO, add, along, dot, length, perpendicular, scale, sub, unit
from ...native.jit import subroutine
from .rig import BRANCH, FREE, HINGE, aim, align, outer_product, place_node, world_axis


@subroutine
def ccd_sweep(rig: Array, goals: Array, stiffness: float) -> None:
    """Cyclic coordinate descent: from the tips to the root, each joint turns the tips towards their goals."""
    for j in range(len(rig) - 1, -1, -1):
        node, covariance = rig[j], (ZERO, ZERO, ZERO)
        pivot, before = vec.load(node.place), quat.load(node.world)
        for g in range(len(goals)):
            if node.moves >> g & 1:
                covariance = mat.plus(
                    covariance, outer_product(sub(vec.load(goals[g].tip), pivot), sub(vec.load(goals[g].point), pivot))
                )
        align(rig, j, covariance, ZERO, stiffness)
        for g in range(len(goals)):
            if node.moves >> g & 1:
                arm = unrotate(before, sub(vec.load(goals[g].tip), pivot))
                vec.store(goals[g].tip, add(pivot, quat.rotate(quat.load(node.world), arm)))


@subroutine
def fabrik_sweep(rig: Array, goals: Array) -> None:
    """Forward and backward reaching: drag the chain by its tips to the goals, then by its root back home."""
    _reach_for_goals(rig, goals)
    for j in range(len(rig)):
        node, covariance = rig[j], (ZERO, ZERO, ZERO)
        was_at, was_turned = vec.load(node.place), quat.load(node.world)
        place_node(rig, j)
        if node.moves:
            # Limits spoil the path that the first pass laid, so a limited joint minds the goals as well.
            for g in range(len(goals) if node.kind != FREE else 0):
                if node.moves >> g & 1:
                    arm = quat.rotate(quat.load(node.world), unrotate(was_turned, sub(vec.load(goals[g].tip), was_at)))
                    covariance = mat.plus(
                        covariance, outer_product(arm, sub(vec.load(goals[g].point), vec.load(node.place)))
                    )
            for c in range(j + 1, len(rig) if node.child == BRANCH else node.child + 1):
                if rig[c].parent == j and rig[c].desired_count > 0:
                    bone = quat.rotate(quat.load(node.world), vec.load(rig[c].offset))
                    covariance = mat.plus(
                        covariance, outer_product(bone, sub(vec.load(rig[c].desired), vec.load(node.place)))
                    )
            align(rig, j, covariance, perpendicular(world_axis(node)), 0.0)


@subroutine
def _reach_for_goals(rig: Array, goals: Array) -> None:
    """Each joint follows its child at a bone's length. Where branches meet, it takes their mean."""
    for j in range(len(rig)):
        vec.store(rig[j].desired, ZERO)
        rig[j].desired_count = 0.0
    for g in range(len(goals)):
        vec.store(rig[goals[g].node].desired, vec.load(goals[g].point))
        rig[goals[g].node].desired_count = 1.0
    for j in range(len(rig) - 1, 0, -1):
        node, parent = rig[j], rig[rig[j].parent]
        if node.desired_count > 0:
            desired = scale(vec.load(node.desired), 1 / node.desired_count)
            vec.store(node.desired, desired)
            bone, line = sub(vec.load(node.place), vec.load(parent.place)), sub(desired, vec.load(parent.place))
            kept = ZERO
            if parent.kind == HINGE:
                # A hinge cannot change how much of its bone lies along its axis.
                axis = world_axis(parent)
                kept, line = scale(axis, dot(bone, axis)), along(line, axis, -dot(line, axis))
            free = sub(bone, kept)
            bone = along(kept, unit(line, unit(free, ZERO)), length(free))
            vec.store(parent.desired, add(vec.load(parent.desired), sub(desired, bone)))
            parent.desired_count += 1.0


@subroutine
def straighten(rig: Array, goals: Array) -> None:
    """Point every bone on the way to the first goal at that goal, from the root outwards."""
    place_node(rig, 0)
    for c in range(1, len(rig)):
        if rig[c].moves or c == goals[0].node:
            parent = rig[rig[c].parent]
            bone = quat.rotate(quat.load(parent.world), vec.load(rig[c].offset))
            aim(rig, rig[c].parent, bone, sub(vec.load(goals[0].point), vec.load(parent.place)))
        place_node(rig, c)
