"""What a character does to dynamic bodies: it pushes those in its way, and weighs on the one below."""

from typing import Annotated, NamedTuple

from ...core.arrays import Array, Int64s
from ...maths import mat, vec
from ...maths.hierarchy import Nodes
from ...maths.vec import UP, ZERO, Vec3, add, along, cross, dot, load, scale, store, sub
from ...native.jit import inline, subroutine
from ..body_record import BODY
from ..dynamics.bodies import RigidBodies
from .ground import TOUCHING, Movement
from .nearby_shapes import Capsule, Nearby, contact_point, gap_to, horizontal, may_reach

HEAVIEST_LOAD = 10.0
"""A body bears at most this many times its own mass. A pebble would shoot out from under more."""


class Bodies(NamedTuple):
    columns: RigidBodies
    states: Annotated[Array, BODY]
    """As the solver left them. It is empty if they are out of date, and nothing is pushed then."""
    row_of: Int64s
    collider_slots: Int64s
    nodes: Nodes


@subroutine
def body_of(bodies: Bodies, shape: int) -> int:
    """The row of the RigidBody that a shape is part of, or -1."""
    slot = bodies.collider_slots[shape]
    while slot >= 0 and bodies.row_of[slot] < 0:
        slot = bodies.nodes.parent[slot]
    return -1 if slot < 0 else int(bodies.row_of[slot])


@inline
def is_dynamic(bodies: Bodies, row: int) -> bool:
    return 0 <= row < len(bodies.states) - 1 and bodies.states[row + 1].dynamic


@inline
def _center(bodies: Bodies, row: int) -> Vec3:
    return add(load(bodies.states[row + 1].center), load(bodies.states[row + 1].shift))


@subroutine
def _response(bodies: Bodies, row: int, arm: Vec3, way: Vec3, dt: float) -> tuple[float, float]:
    """The speed along `way` that a point of a body is about to have, and how much a unit impulse adds to it."""
    state, columns = bodies.states[row + 1], bodies.columns
    turn = mat.apply(mat.load(state.inverse_inertia), cross(arm, way))
    velocity = along(load(columns.velocity[row]), load(columns.force[row]), state.inverse_mass * dt)
    speed = dot(add(velocity, cross(load(columns.angular_velocity[row]), arm)), way)
    return speed, state.inverse_mass + dot(cross(turn, arm), way)


@inline
def _apply(columns: RigidBodies, row: int, arm: Vec3, force: Vec3) -> None:
    """A force lasts through the solver's substeps, so friction can hold against it. An impulse would cause creep."""
    store(columns.force[row], add(load(columns.force[row]), force))
    store(columns.torque[row], add(load(columns.torque[row]), cross(arm, force)))


@subroutine
def push_bodies(
    near: Nearby,
    capsule: Capsule,
    movement: Movement,
    bodies: Bodies,
    ground_body: int,
    position: Vec3,
    most: float,
    dt: float,
) -> Vec3:
    """Push what is in the way of the wish velocity, with forces of `most` in all. Returns how fast that gives way."""
    yielding = ZERO
    for piece in near.pieces:
        row = body_of(bodies, piece.shape) if may_reach(piece, capsule, position, position) else -1
        if row == ground_body or not is_dynamic(bodies, row):
            continue
        gap, normal = gap_to(near, piece, capsule, position)
        way = vec.neg(vec.unit(horizontal(normal), ZERO))
        wanted = dot(movement.wish, way)
        if gap < TOUCHING and abs(normal[1]) < movement.min_normal_y and wanted > 0:
            # Pushed at the height of its centre, a door swings but a crate does not topple.
            arm = horizontal(sub(contact_point(capsule, position, normal), _center(bodies, row)))
            speed, inverse_mass = _response(bodies, row, arm, way, dt)
            force = min(max((wanted - speed) / (inverse_mass * dt), 0.0), most)
            _apply(bodies.columns, row, arm, scale(way, force))
            most, yielding = most - force, scale(way, min(max(speed + force * inverse_mass * dt, 0.0), wanted))
    return yielding


@subroutine
def apply_weight(bodies: Bodies, row: int, point: Vec3, mass: float, gravity: float, landing: float, dt: float) -> None:
    """A landing at the speed `landing` is a collision without a bounce."""
    arm, mass = sub(point, _center(bodies, row)), min(mass, HEAVIEST_LOAD * bodies.columns.mass[row])
    speed, inverse_mass = _response(bodies, row, arm, vec.neg(UP), dt)
    impulse = max(landing - max(speed, 0.0), 0.0) / (inverse_mass + 1 / mass)
    _apply(bodies.columns, row, arm, scale(UP, -mass * gravity - impulse / dt))
