"""The character's clips.

The feet's paths are laid out over the ground first, and the legs are then solved to follow them. So a
planted foot moves backwards at exactly the clip's speed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np
from pyglm import glm

from ...engine.core.arrays import read_only
from ...engine.files.model_data import Channel, Clip
from ...engine.maths import elementary
from ...engine.maths.vec import Vec3
from .joints import ANKLE_HEIGHT, BALL, HEEL, NAMES, PLACES, SIDES, offset

_KEYS = 60
_X, _Y, _Z = glm.dvec3(1, 0, 0), glm.dvec3(0, 1, 0), glm.dvec3(0, 0, 1)


@dataclass(frozen=True)
class Gait:
    """Lengths are in metres and angles in radians. At phase 0 the left foot is halfway through its stance."""

    speed: float
    duration: float
    stance: float
    """The share of the cycle for which a foot is on the ground."""
    trail: float
    """How far behind the hips the middle of a stance lies."""
    lift: float
    strike: float
    push: float
    """The foot's pitch as it lands, and as it leaves."""
    crouch: float
    bob: float
    """How much higher the hips are in mid-stance: a walker vaults, and a runner sinks."""
    lean: float
    arm_swing: float
    elbow: float


WALK = Gait(1.2, 1.0, 0.6, 0.04, 0.05, 0.3, -0.8, 0.032, 0.02, 0.04, 0.42, 0.3)
RUN = Gait(3.6, 0.64, 0.3, 0.08, 0.27, 0.12, -0.95, 0.045, -0.032, 0.2, 0.8, 1.45)


@dataclass
class Pose:
    hips: glm.dvec3
    turns: dict[str, glm.dquat] = field(default_factory=dict)
    eyes_open: float = 1.0


@cache
def clips() -> tuple[Clip, ...]:
    made = [_sampled("idle", 4.0, _idle)]
    for name, gait in (("walk", WALK), ("run", RUN)):
        landings = (0.5 - gait.stance / 2, "right_step"), (1 - gait.stance / 2, "left_step")
        steps = tuple((phase * gait.duration, event) for phase, event in landings)
        made.append(_sampled(name, gait.duration, partial(_stride, gait), steps, (0.0, 0.0, -gait.speed)))
    return (*made, _sampled("wave", 2.0, _wave))


def _sampled(
    name: str,
    duration: float,
    pose_at: Callable[[float], Pose],
    events: tuple[tuple[float, str], ...] = (),
    velocity: Vec3 = (0.0, 0.0, 0.0),
) -> Clip:
    poses, times = [pose_at(key % _KEYS / _KEYS) for key in range(_KEYS + 1)], np.linspace(0, duration, _KEYS + 1)
    keys = {("hips", "position"): [tuple(pose.hips) for pose in poses]}
    for joint in poses[0].turns:
        keys[joint, "rotation"] = [(q.x, q.y, q.z, q.w) for q in (pose.turns[joint] for pose in poses)]
    for side in SIDES:
        keys[f"{side}_eye", "scale"] = [(1, pose.eyes_open, 1) for pose in poses]
    channels = [
        Channel(NAMES.index(joint), kind, "linear", read_only(times), read_only(np.array(values, float)))
        for (joint, kind), values in keys.items()
    ]
    return Clip(name, duration, tuple(channels), events, velocity)


def _turn(pitch: float = 0, yaw: float = 0, roll: float = 0) -> glm.dquat:
    """A positive pitch swings a hanging limb forwards, and tips an upright one back."""
    return _about(_Y, yaw) * _about(_X, pitch) * _about(_Z, roll)


def _about(axis: glm.dvec3, angle: float) -> glm.dquat:
    return glm.dquat(elementary.cos(angle / 2), *(axis * elementary.sin(angle / 2)))


def _relative(turn: glm.dquat, parent: glm.dquat) -> glm.dquat:
    return glm.dquat(parent.w, -parent.x, -parent.y, -parent.z) * turn


def _smooth(start: float, end: float, x: float) -> float:
    t = min(max((x - start) / (end - start), 0.0), 1.0)
    return t * t * (3 - 2 * t)


def _idle(phase: float) -> Pose:
    angle = 2 * math.pi * phase
    sway, breath = elementary.sin(angle), elementary.sin(2 * angle)
    pose = Pose(PLACES["hips"] + glm.dvec3(0.014 * sway, -0.014 + 0.004 * breath, 0))
    pose.eyes_open = 0.1 + 0.9 * _smooth(0, 0.03, abs(phase - 0.7))
    pose.turns = {
        "hips": _turn(roll=0.02 * sway),
        "spine": _turn(roll=-0.03 * sway),
        "chest": _turn(0.02 * breath),
        "head": _turn(-0.02 * breath, 0.3 * elementary.power(elementary.sin(angle + 0.6), 3), 0.03 * sway),
        "antenna": _turn(roll=0.06 * elementary.sin(2 * angle - 1)),
    }
    for side, sign in SIDES.items():
        pose.turns[f"{side}_upper_arm"] = _turn(0.02 * breath - 0.03, roll=sign * (0.04 + 0.015 * breath))
        pose.turns[f"{side}_forearm"] = _turn(0.25 + 0.03 * breath)
        _place_leg(pose, side, PLACES[f"{side}_foot"] + _X * (sign * 0.015), 0, 0)
    return pose


def _wave(phase: float) -> Pose:
    pose, flap = _idle(phase), elementary.sin(6 * math.pi * phase)
    pose.turns["head"] = _turn(0.05, roll=0.1)
    pose.turns["right_shoulder"] = _turn(roll=0.15)
    pose.turns["right_upper_arm"] = _turn(0.0, 0.35, 1.6 + 0.08 * flap)
    pose.turns["right_forearm"] = _turn(roll=1.05 + 0.35 * flap)
    pose.turns["right_hand"] = _turn(roll=0.3 * elementary.sin(6 * math.pi * phase - 1)) * _turn(yaw=-1.2)
    return pose


def _stride(gait: Gait, phase: float) -> Pose:
    angle = 2 * math.pi * phase
    # `reach` is 1 when the right leg is furthest forward, and `load` when the left bears the weight.
    reach, load, twist = elementary.sin(angle), elementary.cos(angle), 0.1 + 0.1 * gait.arm_swing
    pose = Pose(
        PLACES["hips"] + glm.dvec3(-0.03 * gait.stance * load, gait.bob * elementary.cos(2 * angle) - gait.crouch, 0)
    )
    pose.turns = {
        "hips": _turn(-gait.lean / 2, 0.1 * reach, -0.035 * load),
        "spine": _turn(-gait.lean / 2, -twist * reach * 0.7, 0.035 * load),
        "chest": _turn(-gait.lean / 3 + 0.015 * elementary.cos(2 * angle), -twist * reach * 0.9),
        "head": _turn(gait.lean, (1.6 * twist - 0.1) * reach * 0.85),
        "antenna": _turn(gait.lean + 6 * gait.bob * elementary.sin(2 * angle - 0.8)),
    }
    for side, sign in SIDES.items():
        swing, follow = -sign * reach * gait.arm_swing, -sign * elementary.sin(angle - 0.6)
        pose.turns[f"{side}_upper_arm"] = _turn(swing - 0.15 * gait.elbow, roll=sign * (0.05 + 0.08 * gait.elbow))
        pose.turns[f"{side}_forearm"] = _turn(gait.elbow + 0.2 * follow)
        pose.turns[f"{side}_hand"] = _turn(0.1 * follow)
        _step(pose, side, gait, (phase + (sign > 0) / 2 + gait.stance / 2) % 1)
    return pose


def _step(pose: Pose, side: str, gait: Gait, since_landing: float) -> None:
    """The sole rolls from the heel to the ball of the foot, and then swings on by one stride."""
    stride = gait.speed * gait.duration
    z, lift = gait.trail + stride * (since_landing - gait.stance / 2), 0.0
    if since_landing <= gait.stance:
        t = since_landing / gait.stance
        pitch = gait.strike * (1 - _smooth(0, 0.22, t)) + gait.push * elementary.power(max((t - 0.55) / 0.45, 0), 2)
        toe = max(-pitch, 0)
    else:
        t = (since_landing - gait.stance) / (1 - gait.stance)
        # A foot that flies for long does not wait at either end, or it would be out of the leg's reach.
        haste = min(max(1.7 - 3 * gait.stance, 0), 1)
        z -= stride * ((1 - haste) * _smooth(0, 1, t) + haste * _soft_ramp(t))
        lift = gait.lift * elementary.power(elementary.sin(math.pi * elementary.power(t, 0.75)), 1.3)
        pitch = gait.push * (1 + 0.8 * elementary.sin(math.pi * t) * (1 - t))
        pitch += (gait.strike - pitch) * _smooth(0.15, 0.95, t)
        toe = -gait.push * (1 - _smooth(0, 0.4, t))
    pivot = HEEL if pitch > 0 else BALL
    on_ground = glm.dvec3(PLACES[f"{side}_foot"].x, lift, z + pivot)
    _place_leg(pose, side, on_ground + _turn(pitch) * glm.dvec3(0, ANKLE_HEIGHT, -pivot), pitch, toe)


def _soft_ramp(t: float, ease: float = 0.12) -> float:
    """From 0 to 1 at a steady pace, but for a short start and stop."""
    edge = min(t, 1 - t)
    gone = (edge * edge / (2 * ease) if edge < ease else edge - ease / 2) / (1 - ease)
    return gone if t < 0.5 else 1 - gone


def _place_leg(pose: Pose, side: str, ankle: glm.dvec3, pitch: float, toe: float) -> None:
    """The knee bends forwards, by the law of cosines."""
    pelvis, upper, lower = pose.turns["hips"], offset(f"{side}_shin"), offset(f"{side}_foot")
    line = ankle - (pose.hips + pelvis * offset(f"{side}_thigh"))
    a, b = glm.length(upper), glm.length(lower)
    c = min(glm.length(line), 0.999 * (a + b))
    at_hip, at_ankle = (elementary.acos((x * x + c * c - y * y) / (2 * x * c)) for x, y in ((a, b), (b, a)))
    plane, swing = (
        _turn(roll=elementary.atan2(line.x, -line.y)),
        elementary.atan2(-line.z, elementary.hypot(line.x, line.y)),
    )
    thigh = plane * _turn(swing + at_hip - elementary.atan2(-upper.z, -upper.y))
    shin = plane * _turn(swing - at_ankle - elementary.atan2(-lower.z, -lower.y))
    pose.turns[f"{side}_thigh"] = _relative(thigh, pelvis)
    pose.turns[f"{side}_shin"] = _relative(shin, thigh)
    pose.turns[f"{side}_foot"] = _relative(_turn(pitch), shin)
    pose.turns[f"{side}_toe"] = _turn(toe)
