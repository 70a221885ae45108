"""Speculative contacts: found before they close, so that a fast body cannot skip past a thin one.

The solver lets a contact with a gap close by that gap and no more. For a fast pair, the nearest
points at the start of the step are not where the shapes will meet, and they may not meet at all.
So shape b is first moved along its path by conservative advancement: the plane between the
nearest points separates two convex shapes, so b can safely go as far as that plane.
"""

from ..arrays import Record
from ..jit import inline
from ..maths.vec import Vec3, dot, sub, wide

MAX_ADVANCES = 12


@inline
def relative_motion(a: Record, b: Record) -> Vec3:
    return sub(wide(b.motion), wide(a.motion))


@inline
def margin_of(a: Record, b: Record) -> float:
    return float(max(a.margin, b.margin) + a.swing + b.swing)


@inline
def advance(time: float, gap: float, normal: Vec3, motion: Vec3, margin: float) -> float:
    """The next fraction of the step at which to measure, or `time` again if it is near enough."""
    closing = -dot(motion, normal)
    if gap < 0.02 * margin or gap >= closing * (1 - time) or dot(motion, motion) < 0.25 * margin * margin:
        return time
    return time + (gap - 0.01 * margin) / closing


@inline
def may_touch(time: float, gap: float, normal: Vec3, motion: Vec3, margin: float) -> bool:
    """Whether a gap that was measured at `time` can close in this step."""
    closing = -dot(motion, normal)
    if closing <= 0:
        return time == 0 and gap < margin
    return gap - closing * (1 - time) < margin
