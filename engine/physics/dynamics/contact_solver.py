"""The contact solver: soft constraints, solved once in each of several substeps.

The method is Erin Catto's "soft step". Each substep pushes overlapping bodies apart as a stiff,
damped spring would, moves them, and then relaxes: it solves again without the spring, which takes
back the speed that pushing gave. Impulses accumulate, and each solve starts from the last.

Every stage gathers a block's velocities, runs one vector loop over its lanes, and scatters them.
"""

from typing import Annotated, cast

import numpy as np

from ...core.arrays import Array, Float32, Record, offset_of, record
from ...maths.vec import Vec3, add, along, cross, dot, length, scale, sub
from ...native.jit import inline, kernel, subroutine
from ...native.simd import WIDTH, gather, scatter
from ..collision.broad_phase import MANIFOLD
from .contact_blocks import LANES, NORMAL, OFFSET, POINT_BYTES, POINTS, ROW, ROWS_3, Blocks, get, put
from .motion import MOTION
from .tuning import Softness

PUSH, RELAX, RELAX_EMERGING = range(3)

# A bare literal would turn a float32 expression into float64, and halve the vector width.
_0, _HALF, _1, _TINY = cast(list[float], list(np.array((0, 0.5, 1, 1e-30), np.float32)))

# The rows are in the order of a motion's fields.
GATHERED = record(
    velocity_a=ROWS_3,
    spin_a=ROWS_3,
    inverse_mass_a=ROW,
    pressed_a=ROW,
    velocity_b=ROWS_3,
    spin_b=ROWS_3,
    inverse_mass_b=ROW,
    pressed_b=ROW,
    shift_a=ROWS_3,
    turn_a=ROWS_3,
    load=ROW,  # the sum of a contact's pushes
    leverage=ROW,  # and of each push times its distance from the middle
    shift_b=ROWS_3,
    turn_b=ROWS_3,
    spare=f"(2,{LANES})f4",
)
_VELOCITY, _SHIFT = offset_of(MOTION, "velocity"), offset_of(MOTION, "shift")


@inline
def _symmetric(rows: Array, lane: int, v: Vec3) -> Vec3:
    xy, xz, yz = rows[3, lane], rows[4, lane], rows[5, lane]
    return dot((rows[0, lane], xy, xz), v), dot((xy, rows[1, lane], yz), v), dot((xz, yz, rows[2, lane]), v)


@inline
def _gather(block: Record, motions: Array, work: Record) -> None:
    for lane in range(0, block.lanes, WIDTH):
        gather(work.velocity_a, motions, _VELOCITY, block.a, lane)
        gather(work.velocity_b, motions, _VELOCITY, block.b, lane)


@inline
def _scatter(block: Record, motions: Array, work: Record) -> None:
    for lane in range(0, block.lanes, WIDTH):
        scatter(work.velocity_a, motions, _VELOCITY, block.a, lane)
        scatter(work.velocity_b, motions, _VELOCITY, block.b, lane)


@subroutine
def _measure_gaps(layout: Blocks, number: int, motions: Array, work: Record) -> None:
    """Each point's gap now, to first order in how far the bodies have moved in this step."""
    block = layout.blocks[number]
    for lane in range(0, block.lanes, WIDTH):
        gather(work.shift_a, motions, _SHIFT, block.a, lane)
        gather(work.shift_b, motions, _SHIFT, block.b, lane)
    for k in range(block.points):
        point = layout.points[k, number]
        for lane in range(LANES):
            arm = get(point.arm, lane)
            of_a = add(get(work.shift_a, lane), cross(get(work.turn_a, lane), arm))
            of_b = add(get(work.shift_b, lane), cross(get(work.turn_b, lane), add(arm, get(block.offset, lane))))
            point.gap[lane] = point.first_gap[lane] + dot(sub(of_b, of_a), get(block.normal, lane))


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
    put(work.velocity_a, lane, along(get(work.velocity_a, lane), impulse, -work.inverse_mass_a[lane]))
    put(work.velocity_b, lane, along(get(work.velocity_b, lane), impulse, work.inverse_mass_b[lane]))
    put(work.spin_a, lane, sub(get(work.spin_a, lane), _symmetric(block.inverse_inertia_a, lane, moment_a)))
    put(work.spin_b, lane, add(get(work.spin_b, lane), _symmetric(block.inverse_inertia_b, lane, moment_b)))


@inline
def _turning(block: Record, lane: int, arm: Vec3, u: Vec3, v: Vec3) -> float:
    """The speed along u that turning adds, for a unit impulse along v."""
    other = add(arm, get(block.offset, lane))
    of_a = dot(cross(arm, u), _symmetric(block.inverse_inertia_a, lane, cross(arm, v)))
    return of_a + dot(cross(other, u), _symmetric(block.inverse_inertia_b, lane, cross(other, v)))


@inline
def _prepare_friction(block: Record, work: Record, lane: int) -> None:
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
    block.slide_mass[lane] = _1 / (work.inverse_mass_a[lane] + work.inverse_mass_b[lane] + greatest)
    spin = add(_symmetric(block.inverse_inertia_a, lane, n), _symmetric(block.inverse_inertia_b, lane, n))
    block.twist_mass[lane] = _1 / (dot(spin, n) + _TINY)


@kernel
def warm_start(
    layout: Blocks, motions: Annotated[Array, MOTION], scratch: Annotated[Array, GATHERED], ratio: Float32
) -> None:
    """Work out the effective masses, and apply the impulses that the last step ended with.

    `ratio` is the length of this step's substeps over that of the last one's.
    """
    work = scratch[0]
    for number, block in enumerate(layout.blocks):
        _gather(block, motions, work)
        for k in range(block.points):
            point = layout.points[k, number]
            for lane in range(LANES):
                normal, arm = get(block.normal, lane), get(point.arm, lane)
                linear = work.inverse_mass_a[lane] + work.inverse_mass_b[lane]
                point.mass[lane] = _1 / (linear + _turning(block, lane, arm, normal, normal))
                point.impulse[lane] *= ratio
                _apply(block, work, lane, arm, scale(normal, point.impulse[lane]), (_0, _0, _0))
        for lane in range(LANES):
            _prepare_friction(block, work, lane)
            normal, slide = get(block.normal, lane), get(block.slide, lane)
            slide = scale(along(slide, normal, -dot(slide, normal)), ratio)
            block.twist[lane], block.pushed[lane] = block.twist[lane] * ratio, _0
            put(block.slide, lane, slide)
            _apply(block, work, lane, get(block.middle, lane), slide, scale(normal, block.twist[lane]))
        _scatter(block, motions, work)


@inline
def _solve_point(
    block: Record, point: Record, work: Record, lane: int, target: float, mass_scale: float, fastest: float
) -> None:
    """Push until the point separates at the target speed, but no faster than `fastest`. Contacts never pull."""
    normal, arm, before = get(block.normal, lane), get(point.arm, lane), point.impulse[lane]
    speed = dot(_relative_velocity(block, work, lane, arm), normal)
    impulse = mass_scale * (before + point.mass[lane] * (target - speed))
    impulse = max(min(impulse, before + point.mass[lane] * (fastest - speed)), _0)
    point.impulse[lane] = impulse
    work.pressed_a[lane] += impulse
    work.pressed_b[lane] += impulse
    _apply(block, work, lane, arm, scale(normal, impulse - before), (_0, _0, _0))


@inline
def _sum_loads(layout: Blocks, number: int, work: Record) -> None:
    for lane in range(LANES):
        work.load[lane], work.leverage[lane] = _0, _0
    for k in range(layout.blocks[number].points):
        point = layout.points[k, number]
        for lane in range(LANES):
            work.load[lane] += point.impulse[lane]
            work.leverage[lane] += point.impulse[lane] * point.lever[lane]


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
def solve_contacts(
    layout: Blocks, motions: Annotated[Array, MOTION], scratch: Annotated[Array, GATHERED], soft: Softness, stage: int
) -> None:
    """Let gaps close by no more than they have. Spring overlaps apart, or else relax.

    Friction is solved only in relaxing: against the speed of pushing, it would make stacks shiver.
    """
    work, pushing = scratch[0], stage == PUSH
    rate, mass_scale, fastest = (soft.rate, soft.mass_scale, soft.max_speed) if pushing else (_0, _1, _0)
    for number, block in enumerate(layout.blocks):
        if stage == RELAX_EMERGING and not block.emerging:
            continue
        _gather(block, motions, work)
        if pushing:
            _measure_gaps(layout, number, motions, work)
        for k in range(block.points):
            point = layout.points[k, number]
            for lane in range(LANES):
                gap = point.gap[lane]
                target = -gap * (soft.inverse_h if gap > _0 else rate)
                _solve_point(block, point, work, lane, target, _1 if gap > _0 else mass_scale, fastest)
        if stage == RELAX:
            _sum_loads(layout, number, work)
            for lane in range(LANES):
                _solve_friction(block, work, lane)
                block.pushed[lane] += work.load[lane]
        _scatter(block, motions, work)


@kernel
def store_impulses(
    layout: Blocks,
    motions: Annotated[Array, MOTION],
    scratch: Annotated[Array, GATHERED],
    manifolds: Annotated[Array, MANIFOLD],
) -> None:
    """Write the impulses back for the next warm start, and the gaps so that the manifolds stay true."""
    work = scratch[0]
    for number, block in enumerate(layout.blocks):
        _measure_gaps(layout, number, motions, work)
        for k in range(block.points):
            point = layout.points[k, number]
            for lane in range(LANES):
                point.first_gap[lane] = point.gap[lane]
            for lane in range(0, block.lanes, WIDTH):
                scatter(point.arm, manifolds, POINTS + k * POINT_BYTES, block.pair, lane)
        for lane in range(0, block.lanes, WIDTH):
            scatter(block.normal, manifolds, NORMAL, block.pair, lane)
            scatter(block.offset, manifolds, OFFSET, block.pair, lane)
