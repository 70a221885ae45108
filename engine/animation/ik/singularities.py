"""Singular poses: detecting a collinear chain, and perturbing one that is stuck there or in a local minimum."""

import math

from ...core.arrays import Array
from ...maths import vec
from ...maths.rotations import quat
from ...maths.rotations.angles import about, slerp
from ...maths.vec import cross, dot, length, sub, unit
from ...native.jit import inline, subroutine
from .rig import HINGE, constrain


@subroutine
def is_collinear(rig: Array, goals: Array, reach: float) -> bool:
    """Whether all joints and goals lie on one line, where no solver can tell which way to bend."""
    line, off = vec.ZERO, 0.0
    for k in range(len(rig) + len(goals)):
        point = vec.load(rig[k].place) if k < len(rig) else vec.load(goals[k - len(rig)].point)
        off = max(off, length(cross(line, point)))
        if dot(line, line) == 0:
            line = unit(point, line)
    return off < 1e-7 * reach


@subroutine
def perturb(rig: Array, attempt: int) -> None:
    """Move from the best pose towards an arbitrary one, further with each attempt. The first is a gentle arc."""
    share = min(0.1 + 0.3 * attempt, 1.0)
    for j in range(len(rig)):
        node, seed = rig[j], 4 * (attempt * len(rig) + (j if attempt else 0))
        if node.moves:
            best, pick = quat.load(node.best), _pseudo_random(seed)
            if node.kind == HINGE:
                other = about(vec.load(node.axis), node.low + pick * (node.high - node.low))
            else:
                axis = sub(
                    (_pseudo_random(seed + 1), _pseudo_random(seed + 2), _pseudo_random(seed + 3)), (0.5, 0.5, 0.5)
                )
                other = about(unit(axis, vec.UP), pick * math.pi)
            constrain(node, slerp(best, quat.multiply(quat.load(node.rest), other), share))


@inline
def _pseudo_random(seed: int) -> float:
    """A number from 0 to 1 that is the same on every call."""
    mixed = (seed + 3) * 1103515245 & 0x7FFFFFFF
    mixed = (mixed ^ mixed >> 15) * 1812433253 & 0x7FFFFFFF
    return (mixed ^ mixed >> 13) / 0x80000000
