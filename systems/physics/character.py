"""Moving characters, once the rigid bodies have moved."""

from ...components.physics.character import CharacterController
from ...components.physics.collider import Collider, placed_shapes
from ...components.physics.rigid_body import RigidBody
from ...components.physics.settings import Physics
from ...components.transform import Transform, nodes_of
from ...engine.core.arrays import Array
from ...engine.ecs.component import stored
from ...engine.ecs.schedule import only_with
from ...engine.ecs.world import World
from ...engine.physics.character.controller import Characters, step_characters
from ...engine.physics.character.nearby_shapes import PIECE, Nearby
from ...engine.physics.character.pushing import Bodies
from ...engine.physics.collision.shapes import CAPSULE
from ...engine.physics.dynamics.bodies import RigidBodies
from ...engine.physics.state import PhysicsState
from ...engine.physics.workspace import Workspace

INITIAL_PIECE_CAPACITY = 256
"""For the pieces near one character. It grows fourfold whenever it is too small."""


def equip_character(world: World, entity: int, controller: CharacterController) -> None:
    """The collider and the body are how triggers, rays, cloth and other bodies know of a character."""
    if not world.has(entity, Collider):
        world.add(entity, Collider.capsule(0.3, 1.7, friction=0))
    if not world.has(entity, RigidBody):
        world.add(entity, RigidBody(kinematic=True))


def halt_character(world: World, entity: int, controller: CharacterController) -> None:
    if world.has(entity, RigidBody):
        world.get(entity, RigidBody).velocity = (0, 0, 0)


@only_with(CharacterController)
def move_characters(world: World, dt: float) -> None:
    """Carry each character with its ground, and then walk it or let it fall."""
    table, colliders, body_table = world.table(CharacterController), world.table(Collider), world.table(RigidBody)
    characters, columns, nodes = table.bundle(Characters), body_table.bundle(RigidBodies), nodes_of(world)
    own_shapes = colliders.row_of[characters.slot]
    _check_parts(world, characters.slot, own_shapes)

    state, (shapes, solids) = world.resource(PhysicsState), placed_shapes(world)
    states = state.bodies if state.body_entities == columns.entity.tobytes() else state.bodies[:0]
    bodies = Bodies(columns, states, body_table.row_of, colliders.slot, nodes)
    gravity, done, capacity = -stored(world.resource(Physics), "gravity")[1], 0, INITIAL_PIECE_CAPACITY
    while done < len(table):
        nearby = Nearby(world.cache(Workspace).array("pieces", capacity, PIECE), shapes, solids)
        done, capacity = step_characters(characters, own_shapes, nearby, bodies, done, float(gravity), dt), 4 * capacity


def _check_parts(world: World, slots: Array, own_shapes: Array) -> None:
    """They were right when the controller was added, but may have been changed since."""
    bodies, placed = world.table(RigidBody), world.table(Transform, packed=False).row_of[slots] >= 0
    own_bodies = bodies.row_of[slots]
    fit = placed & (own_shapes >= 0) & (own_bodies >= 0)
    if fit.all():
        fit = (world.table(Collider).shape[own_shapes] <= CAPSULE) & bodies.kinematic[own_bodies]
    if not fit.all():
        needs = "a Transform, a capsule or a sphere Collider and a kinematic RigidBody"
        entity = world.slots.entity[slots[fit.argmin()]]
        raise ValueError(f"entity {entity} has a CharacterController, so it needs {needs}; remove the controller first")
