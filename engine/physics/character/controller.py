"""One fixed step of every character: ride platforms, depenetrate, accelerate, jump, move, and push."""

import math
from typing import NamedTuple

from ...core.arrays import Array, Bools, Float64s, Float64s2D, Int64s, Record
from ...maths import affine, elementary, vec
from ...maths.hierarchy import chain_affine
from ...maths.rotations import quat
from ...maths.vec import UP, ZERO, Vec3, add, along, dot, length, load, scale, store, sub
from ...native.jit import inline, kernel, subroutine
from ..collision.shapes import FAR
from .ground import Ground, Movement, find_ground, move_on_ground, steepest_rise
from .nearby_shapes import SKIN, Capsule, Nearby, add_pieces, horizontal
from .pushing import Bodies, apply_weight, body_of, is_dynamic, push_bodies
from .sliding import depenetrate, slide

NOTHING = -1
"""In place of the entity that a character stands on."""


class Characters(NamedTuple):
    """The columns of all character controllers."""

    slot: Int64s
    walk: Float64s2D
    velocity: Float64s2D
    jump_height: Float64s
    max_slope_degrees: Float64s
    step_height: Float64s
    acceleration: Float64s
    air_acceleration: Float64s
    turn_speed: Float64s
    gravity_scale: Float64s
    coyote_time: Float64s
    jump_buffer: Float64s
    mass: Float64s
    push_force: Float64s
    jumped: Bools
    landing_speed: Float64s
    standing_on: Int64s
    surface: Float64s2D
    surface_height: Float64s
    foothold: Float64s2D
    ground_position: Float64s2D
    ground_rotation: Float64s2D
    drift: Float64s2D
    since_ground: Float64s
    since_asked: Float64s


@subroutine
def _platform_motion(c: Characters, row: int, shapes: Array) -> tuple[Vec3, float]:
    """How far the ground has carried the contact point since the last step, and by what angle about Y."""
    for shape in shapes[: 0 if c.standing_on[row] == NOTHING else len(shapes)]:
        if shape.entity == c.standing_on[row]:
            shift = sub(load(shape.position), load(c.ground_position[row]))
            now, before = quat.load(shape.rotation), quat.load(c.ground_rotation[row])
            if now == before:
                return shift, 0.0
            turn, arm = (
                quat.multiply(now, quat.inverse(before)),
                sub(load(c.foothold[row]), load(c.ground_position[row])),
            )
            return add(shift, sub(quat.rotate(turn, arm), arm)), _wrapped(2 * elementary.atan2(turn[1], turn[3]))
    return ZERO, 0.0


@inline
def _wrapped(angle: float) -> float:
    return (angle + math.pi) % math.tau - math.pi


@subroutine
def _gather(buffer: Nearby, bodies: Bodies, own: int, middle: Vec3, extent: Vec3) -> int:
    count, me = 0, buffer.shapes[own]
    for row in range(len(buffer.shapes)):
        shape = buffer.shapes[row]
        meets = shape.present and not shape.trigger and shape.layer & me.mask and me.layer & shape.mask
        near = meets and length(sub(load(shape.position), middle)) <= shape.reach + length(extent)
        if near and body_of(bodies, row) != body_of(bodies, own):
            count = add_pieces(buffer, count, row, middle, extent)
    return count


@subroutine
def _accelerate(c: Characters, row: int, gravity: float, dt: float) -> tuple[Vec3, bool]:
    """The velocity after speeding up and any jump, and whether the character is still on the ground."""
    velocity, grounded = load(c.velocity[row]), c.standing_on[row] != NOTHING
    change = horizontal(sub(load(c.walk[row]), velocity))
    most = dt * (c.acceleration[row] if grounded else c.air_acceleration[row])
    change = scale(change, most / length(change)) if length(change) > most else change
    if not grounded:
        # On too steep a slope there is no grip with which to brake.
        downhill = vec.unit(horizontal(load(c.surface[row])), ZERO)
        change = along(change, downhill, -min(dot(change, downhill), 0.0))
    velocity = add(velocity, change)

    c.jumped[row] = c.since_asked[row] <= c.jump_buffer[row] and c.since_ground[row] <= c.coyote_time[row]
    c.since_asked[row] = FAR if c.jumped[row] else c.since_asked[row] + dt
    if c.jumped[row]:
        velocity = along(
            horizontal(velocity), UP, math.sqrt(2 * max(gravity, 0.0) * c.jump_height[row]) + c.drift[row, 1]
        )
    if velocity[1] > 0:
        c.since_ground[row] = FAR
    return velocity, grounded and velocity[1] <= 0 and gravity >= 0


@subroutine
def _move_in_air(
    near: Nearby,
    capsule: Capsule,
    movement: Movement,
    position: Vec3,
    velocity: Vec3,
    drift: Array,
    gravity: float,
    dt: float,
) -> tuple[Vec3, Vec3, Ground]:
    """An exact parabola, until something is in the way. A wall ends the drift that the ground gave."""
    total = add(velocity, horizontal(load(drift)))
    motion = scale(along(total, UP, -gravity * dt / 2), dt)
    position, kept, blocked = slide(
        near, capsule, position, motion, along(total, UP, -gravity * dt), movement.min_normal_y, False
    )
    if blocked:
        store(drift, ZERO)
    ground = find_ground(near, capsule, movement, position) if kept[1] <= 0 else Ground(-1, ZERO, ZERO, 0.0)
    return position, sub(kept, horizontal(load(drift))), ground


@subroutine
def _store_ground(c: Characters, row: int, ground: Ground, shape: Record, dt: float) -> None:
    c.standing_on[row] = shape.entity if ground.shape >= 0 else NOTHING
    c.since_ground[row] = 0.0 if ground.shape >= 0 else c.since_ground[row] + dt
    c.surface_height[row] = ground.height
    store(c.surface[row], ground.normal)
    store(c.foothold[row], ground.point)
    store(c.ground_position[row], load(shape.position))
    quat.store(c.ground_rotation[row], quat.load(shape.rotation))


@subroutine
def _place(bodies: Bodies, slot: int, start: Vec3, position: Vec3, yaw: float, wish: Vec3, most_turn: float) -> None:
    """Write the Transform, and tell the RigidBody how it moved, so that it is drawn between steps as others are."""
    nodes, body = bodies.nodes, bodies.row_of[slot]
    rotation = quat.load(nodes.rotation[nodes.row_of[slot]])
    above = affine.inverse(chain_affine(nodes, nodes.parent[slot]))
    if length(wish) > 1e-6:
        way = sub(affine.apply(above, wish), above[1])
        facing = quat.rotate(quat.normalized(rotation), (0.0, 0.0, -1.0))
        short = _wrapped(elementary.atan2(way[0], way[2]) - elementary.atan2(facing[0], facing[2]) - yaw)
        yaw += min(max(short, -most_turn), most_turn)
    store(nodes.position[nodes.row_of[slot]], affine.apply(above, position))
    quat.store(nodes.rotation[nodes.row_of[slot]], quat.multiply(quat.from_turn(scale(UP, yaw)), rotation))
    store(bodies.columns.last_shift[body], sub(position, start))
    store(bodies.columns.last_turn[body], scale(UP, yaw))


@kernel
def step_characters(
    c: Characters, own_shapes: Int64s, buffer: Nearby, bodies: Bodies, first: int, g: float, dt: float
) -> int:
    """Returns the row of the first character whose nearby pieces overflow the buffer, or else their number."""
    for row in range(first, len(c.slot)):
        own, body, gravity = buffer.shapes[own_shapes[row]], bodies.row_of[c.slot[row]], g * c.gravity_scale[row]
        capsule, wish, start = Capsule(own.radius, own.half[1]), horizontal(load(c.walk[row])), load(own.position)
        movement = Movement(elementary.cos(math.radians(c.max_slope_degrees[row])) - 1e-9, c.step_height[row], wish)
        if body + 1 < len(bodies.states) and bodies.states[body + 1].awake:
            # The solver has moved the body blindly. That move is made again below, with care.
            start = sub(start, load(bodies.columns.last_shift[body]))
        carry, yaw = _platform_motion(c, row, buffer.shapes)

        size = capsule.radius + capsule.half + SKIN
        speed = length(load(c.velocity[row])) + length(load(c.drift[row])) + length(wish)
        travel = length(carry) + dt * (speed + math.sqrt(2 * abs(gravity) * c.jump_height[row]) + abs(gravity) * dt)
        side = travel + size + 2 * capsule.radius
        extent = (side, side + size + 2 * movement.step_height + travel * steepest_rise(movement), side)
        count = _gather(buffer, bodies, own_shapes[row], start, extent)
        if count > len(buffer.pieces):
            return row
        near = Nearby(buffer.pieces[:count], buffer.shapes, buffer.solids)

        carried = scale(carry, 1 / dt)
        if c.standing_on[row] != NOTHING:
            c.drift[row, 0], c.drift[row, 2] = carried[0], carried[2]
        velocity, grounded = _accelerate(c, row, gravity, dt)
        position = slide(near, capsule, start, carry if grounded else ZERO, ZERO, movement.min_normal_y, False)[0]
        position = depenetrate(near, capsule, position, size)
        if grounded:
            height = position[1] - capsule.half - capsule.radius - SKIN
            height = min(max(c.surface_height[row] + carry[1], height), height + capsule.radius + movement.step_height)
            position, velocity, ground = move_on_ground(
                near, capsule, movement, position, height, horizontal(velocity), dt
            )
        else:
            position, velocity, ground = _move_in_air(
                near, capsule, movement, position, velocity, c.drift[row], gravity, dt
            )

        ground_body = body_of(bodies, ground.shape) if ground.shape >= 0 else -1
        c.landing_speed[row] = max(-velocity[1], 0.0) if ground.shape >= 0 else 0.0
        yielding = push_bodies(near, capsule, movement, bodies, ground_body, position, c.push_force[row], dt)
        way = vec.unit(yielding, ZERO)
        velocity = along(velocity, way, max(length(yielding) - dot(velocity, way), 0.0) * length(way))
        if is_dynamic(bodies, ground_body):
            apply_weight(bodies, ground_body, ground.point, c.mass[row], g, c.landing_speed[row], dt)
            # The solver takes a kinematic body to be unstoppable, so it must never bear down on a dynamic one.
            carried = along(horizontal(carried), UP, max(carried[1], 0.0))
        if ground.shape >= 0:
            velocity = horizontal(velocity)
            store(
                c.drift[row],
                along(horizontal(carried), UP, 0.0 if is_dynamic(bodies, ground_body) else max(carried[1], 0.0)),
            )
        store(c.velocity[row], velocity)
        store(bodies.columns.velocity[body], carried if ground.shape >= 0 else ZERO)
        store(own.position, position)
        _store_ground(c, row, ground, buffer.shapes[ground.shape if ground.shape >= 0 else own_shapes[row]], dt)
        _place(bodies, c.slot[row], start, position, yaw, wish, c.turn_speed[row] * dt)
    return len(c.slot)
