"""Moving many things along curves, each at its own constant speed."""

from typing import NamedTuple

from ..core.arrays import Bools, Float64s, Float64s2D, Int8s, Int64s, Int64s2D
from ..maths import mat, vec
from ..maths.bezier import heading, parameter_at, point_and_velocity
from ..maths.hierarchy import Nodes
from ..maths.rotations import quat
from ..maths.vec import cross, length, neg, scale, unit
from ..native.jit import kernel

MODES = ("loop", "ping_pong", "once")
LOOP, PING_PONG, ONCE = range(len(MODES))
SPAN_WIDTH = 5
DEGREE, CONTROLS_START, CONTROLS_STOP, LENGTHS_START, LENGTHS_STOP = range(SPAN_WIDTH)


class Followers(NamedTuple):
    """The columns of FollowPath."""

    slot: Int64s
    speed: Float64s
    mode: Int8s
    face_forward: Bools
    up: Float64s2D
    distance: Float64s
    returning: Bools


class PackedCurves(NamedTuple):
    """Several curves end to end in two arrays."""

    controls: Float64s2D
    lengths: Float64s
    spans: Int64s2D
    """For each follower: its curve's degree or 0, and its start and stop in `controls` and in `lengths`."""


@kernel
def advance_followers(followers: Followers, curves: PackedCurves, nodes: Nodes, dt: float) -> None:
    for k in range(len(followers.slot)):
        span, row = curves.spans[k], nodes.row_of[followers.slot[k]]
        degree, controls = span[DEGREE], curves.controls[span[CONTROLS_START] : span[CONTROLS_STOP]]
        lengths = curves.lengths[span[LENGTHS_START] : span[LENGTHS_STOP]]
        if degree == 0 or row < 0:
            continue
        whole, returning = lengths[-1], followers.returning[k] and followers.mode[k] == PING_PONG
        # There and back is one lap of twice the length.
        distance = (2 * whole - followers.distance[k] if returning else followers.distance[k]) + followers.speed[k] * dt
        if followers.mode[k] == PING_PONG and whole > 0:
            distance %= 2 * whole
            returning = distance > whole
        elif followers.mode[k] == LOOP and whole > 0:
            distance %= whole
        distance = min(max(2 * whole - distance if returning else distance, 0.0), whole)
        followers.distance[k], followers.returning[k] = distance, returning

        u = parameter_at(controls, degree, lengths, distance)
        vec.store(nodes.position[row], point_and_velocity(controls, degree, u)[0])
        forward = scale(heading(controls, degree, u), -1.0 if returning != (followers.speed[k] < 0) else 1.0)
        if followers.face_forward[k] and length(forward) > 0:
            right = cross(forward, unit(vec.load(followers.up[k]), vec.UP))
            if length(right) < 1e-6:
                # Heading straight along `up`, it keeps the right hand that it has.
                own = quat.rotate(quat.normalized(quat.load(nodes.rotation[row])), (1.0, 0.0, 0.0))
                right = cross(cross(forward, own), forward)
            right = unit(right, vec.perpendicular(forward))
            quat.store(
                nodes.rotation[row], quat.from_matrix(mat.transpose((right, cross(right, forward), neg(forward))))
            )
