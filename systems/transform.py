"""The scene graph."""

from ..components.transform import Transform, WorldMatrices, into_space_of, nodes_of
from ..engine.core.arrays import Array
from ..engine.ecs.world import World
from ..engine.maths import affine
from ..engine.maths.hierarchy import Nodes, world_affine


def propagate_transforms(world: World, dt: float) -> None:
    """Compose each local transform with its parent's, parents first."""
    compose_matrices(world, nodes_of(world))


def compose_matrices(world: World, nodes: Nodes) -> None:
    matrices = world.cache(WorldMatrices)
    matrices.compose(nodes)
    matrices.turnover = world.registry.table(Transform).turnover


def world_matrices(world: World) -> Array:
    """As of the latest propagation, unless entities have come or gone since, and so may have changed slots."""
    matrices = world.cache(WorldMatrices)
    if matrices.turnover != world.table(Transform, packed=False).turnover or len(matrices.by_slot) < world.slots.used:
        propagate_transforms(world, 0)
    return matrices.by_slot


def reparent_in_place(world: World, entity: int, parent: int | None) -> None:
    """Change an entity's parent, and rewrite its Transform so that it does not move."""
    if not world.exists(entity) or not (parent is None or world.exists(parent)):
        world.set_parent(entity, parent)  # It raises, and names the fault.
    to_parent = into_space_of(world, -1 if parent is None else world.slots.of[parent])
    local = affine.multiply(to_parent, world_affine(nodes_of(world), world.slots.of[entity]))
    kept = Transform(*affine.decompose(local))
    world.set_parent(entity, parent)
    if world.has(entity, Transform):
        world.get(entity, Transform).assign(kept)
