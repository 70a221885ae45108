"""The contact solver: soft constraints, solved once in each of several substeps.

The method is Erin Catto's "soft step". Each substep pushes overlapping bodies apart as a stiff,
damped spring would, moves them, and then relaxes: it solves again without the spring, which takes
back the speed that pushing gave. Impulses accumulate, and each solve starts from the last.

Every stage gathers a block's velocities, runs one vector loop over its lanes, and scatters them.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from ..arrays import Array, Record, record
from ..jit import inline, kernel
from ..maths.vec import Vec3, add, along, cross, dot, length, load, scale, store, sub
from .blocks import LANES, Blocks, get, put

# A bare literal would turn a float32 expression into float64, and halve the vector width.
_0, _HALF, _1, _TINY = cast(list[float], list(np.array((0, 0.5, 1, 1e-30), np.float32)))

_ROWS = f"(3,{LANES})f4"
GATHERED = record(
    velocity_a=_ROWS,
    spin_a=_ROWS,
    velocity_b=_ROWS,
    spin_b=_ROWS,
    shift=_ROWS,  # of b relative to a
    turn_a=_ROWS,
    turn_b=_ROWS,
    load=f"{LANES}f4",  # the sum of a contact's pushes
    leverage=f"{LANES}f4",  # and of each push times its distance from the middle
)


class Softness(NamedTuple):
    """A spring and damper as an implicit Euler step of length h sees them, whatever the masses."""

    rate: float
    """The speed at which an error is corrected, for each metre of it."""
    firmness: float
    """1 would be rigid."""
    inverse_h: float
    max_speed: float


def softness(hertz: float, damping_ratio: float, h: float, max_speed: float) -> Softness:
    """With k = mω² and c = 2mζω, implicit Euler gives rate = k / (c + hk) and firmness = s / (1 + s),
    where s = h(c + hk) / m."""
    omega = math.tau * hertz
    s = h * omega * (2 * damping_ratio + h * omega)
    rate = omega / (2 * damping_ratio + h * omega)
    return Softness(*np.array((rate, s / (1 + s), 1 / h, max_speed), np.float32))


@inline
def _symmetric(rows: Array, lane: int, v: Vec3) -> Vec3:
    xy, xz, yz = rows[3, lane], rows[4, lane], rows[5, lane]
    return dot((rows[0, lane], xy, xz), v), dot((xy, rows[1, lane], yz), v), dot((xz, yz, rows[2, lane]), v)


@inline
def _gather(block: Record, motions: Array, work: Record) -> None:
    for lane in range(block.lanes):
        a, b = motions[np.uint32(block.a[lane])], motions[np.uint32(block.b[lane])]
        put(work.velocity_a, lane, load(a.velocity))
        put(work.spin_a, lane, load(a.spin))
        put(work.velocity_b, lane, load(b.velocity))
        put(work.spin_b, lane, load(b.spin))


@inline
def _scatter(block: Record, motions: Array, work: Record) -> None:
    for lane in range(block.lanes):
        a, b = motions[np.uint32(block.a[lane])], motions[np.uint32(block.b[lane])]
        store(a.velocity, get(work.velocity_a, lane))
        store(a.spin, get(work.spin_a, lane))
        store(b.velocity, get(work.velocity_b, lane))
        store(b.spin, get(work.spin_b, lane))


@inline
def _relative_velocity(block: Record, work: Record, lane: int, arm: Vec3) -> Vec3:
    """Of b's point, as seen from a's."""
    of_a = add(get(work.velocity_a, lane), cross(get(work.spin_a, lane), arm))
    of_b = add(get(work.velocity_b, lane), cross(get(work.spin_b, lane), add(arm, get(block.offset, lane))))
    return sub(of_b, of_a)


@inline
def _apply(block: Record, work: Record, lane: int, arm: Vec3, impulse: Vec3, moment: Vec3) -> None:
    """Give b an impulse at `arm` and a moment, and a their opposites."""
    moment_a = add(cross(arm, impulse), moment)
    moment_b = add(cross(add(arm, get(block.offset, lane)), impulse), moment)
    put(work.velocity_a, lane, along(get(work.velocity_a, lane), impulse, -block.inverse_mass_a[lane]))
    put(work.velocity_b, lane, along(get(work.velocity_b, lane), impulse, block.inverse_mass_b[lane]))
    put(work.spin_a, lane, sub(get(work.spin_a, lane), _symmetric(block.inverse_inertia_a, lane, moment_a)))
    put(work.spin_b, lane, add(get(work.spin_b, lane), _symmetric(block.inverse_inertia_b, lane, moment_b)))


@inline
def _turning(block: Record, lane: int, arm: Vec3, u: Vec3, v: Vec3) -> float:
    """The speed along u that turning adds, for a unit impulse along v."""
    other = add(arm, get(block.offset, lane))
    of_a = dot(cross(arm, u), _symmetric(block.inverse_inertia_a, lane, cross(arm, v)))
    return of_a + dot(cross(other, u), _symmetric(block.inverse_inertia_b, lane, cross(other, v)))


@inline
def _weigh_friction(block: Record, lane: int) -> None:
    """One mass serves for every sliding direction, so that friction always opposes the slip exactly."""
    n, arm = get(block.normal, lane), get(block.middle, lane)
    u = (_0, n[2], -n[1]) if abs(n[0]) < _HALF else (-n[2], _0, n[0])
    u = scale(u, _1 / length(u))
    v = cross(n, u)
    uu, vv, uv = (
        _turning(block, lane, arm, u, u),
        _turning(block, lane, arm, v, v),
        _turning(block, lane, arm, u, v),
    )
    greatest = _HALF * (uu + vv + length((uu - vv, uv + uv, _0)))
    block.slide_mass[lane] = _1 / (block.inverse_mass_a[lane] + block.inverse_mass_b[lane] + greatest)
    spin = add(_symmetric(block.inverse_inertia_a, lane, n), _symmetric(block.inverse_inertia_b, lane, n))
    block.twist_mass[lane] = _1 / (dot(spin, n) + _TINY)


@kernel
def warm_start(layout: Blocks, motions: Array, scratch: Array) -> None:
    """Work out the effective masses, and apply the impulses that the last step ended with."""
    work = scratch[0]
    for number, block in enumerate(layout.blocks):
        _gather(block, motions, work)
        for k in range(block.points):
            point = layout.points[number, k]
            for lane in range(LANES):
                normal, arm = get(block.normal, lane), get(point.arm, lane)
                linear = block.inverse_mass_a[lane] + block.inverse_mass_b[lane]
                point.mass[lane] = _1 / (linear + _turning(block, lane, arm, normal, normal))
                point.lever[lane] = length(sub(arm, get(block.middle, lane)))
                block.pressed[lane] += point.impulse[lane]
                _apply(block, work, lane, arm, scale(normal, point.impulse[lane]), (_0, _0, _0))
        for lane in range(LANES):
            _weigh_friction(block, lane)
            normal, slide = get(block.normal, lane), get(block.slide, lane)
            slide = along(slide, normal, -dot(slide, normal))
            put(block.slide, lane, slide)
            _apply(block, work, lane, get(block.middle, lane), slide, scale(normal, block.twist[lane]))
        _scatter(block, motions, work)


@inline
def _solve_point(block: Record, point: Record, work: Record, lane: int, target: float, firmness: float) -> None:
    """Push until the point separates at the target speed. Contacts never pull."""
    normal, arm, before = get(block.normal, lane), get(point.arm, lane), point.impulse[lane]
    speed = dot(_relative_velocity(block, work, lane, arm), normal)
    impulse = max(firmness * (before + point.mass[lane] * (target - speed)), _0)
    point.impulse[lane] = impulse
    block.pressed[lane] += impulse
    _apply(block, work, lane, arm, scale(normal, impulse - before), (_0, _0, _0))


@kernel
def push_apart(layout: Blocks, motions: Array, scratch: Array, soft: Softness) -> None:
    """Let gaps close by no more than they have, and spring overlaps apart."""
    work = scratch[0]
    for number, block in enumerate(layout.blocks):
        _gather(block, motions, work)
        for lane in range(block.lanes):
            a, b = motions[np.uint32(block.a[lane])], motions[np.uint32(block.b[lane])]
            put(work.shift, lane, sub(load(b.shift), load(a.shift)))
            put(work.turn_a, lane, load(a.turn))
            put(work.turn_b, lane, load(b.turn))
        for k in range(block.points):
            point = layout.points[number, k]
            for lane in range(LANES):
                arm = get(point.arm, lane)
                swing_b = cross(get(work.turn_b, lane), add(arm, get(block.offset, lane)))
                moved = add(get(work.shift, lane), sub(swing_b, cross(get(work.turn_a, lane), arm)))
                gap = point.gap[lane] = point.first_gap[lane] + dot(moved, get(block.normal, lane))
                target = -gap * soft.inverse_h if gap > _0 else min(-gap * soft.rate, soft.max_speed)
                _solve_point(block, point, work, lane, target, _1 if gap > _0 else soft.firmness)
        _scatter(block, motions, work)


@inline
def _solve_friction(block: Record, work: Record, lane: int) -> None:
    """Stop the slip and the twist, with no more than Coulomb's law allows."""
    normal, arm, friction = get(block.normal, lane), get(block.middle, lane), block.friction[lane]
    velocity, before = _relative_velocity(block, work, lane, arm), get(block.slide, lane)
    slip = along(velocity, normal, -dot(velocity, normal))
    slide = along(before, slip, -block.slide_mass[lane])
    slide = scale(slide, min(friction * work.load[lane] / (length(slide) + _TINY), _1))
    put(block.slide, lane, slide)

    spin, twist_before = dot(sub(get(work.spin_b, lane), get(work.spin_a, lane)), normal), block.twist[lane]
    limit = friction * work.leverage[lane]
    twist = block.twist[lane] = min(max(twist_before - block.twist_mass[lane] * spin, -limit), limit)
    _apply(block, work, lane, arm, sub(slide, before), scale(normal, twist - twist_before))


@kernel
def relax(layout: Blocks, motions: Array, scratch: Array, soft: Softness) -> None:
    """Solve rigidly, with no push, and then for friction."""
    work = scratch[0]
    for number, block in enumerate(layout.blocks):
        _gather(block, motions, work)
        for lane in range(LANES):
            work.load[lane], work.leverage[lane] = _0, _0
        for k in range(block.points):
            point = layout.points[number, k]
            for lane in range(LANES):
                _solve_point(block, point, work, lane, -max(point.gap[lane], _0) * soft.inverse_h, _1)
                work.load[lane] += point.impulse[lane]
                work.leverage[lane] += point.impulse[lane] * point.lever[lane]
        for lane in range(LANES):
            _solve_friction(block, work, lane)
        _scatter(block, motions, work)
