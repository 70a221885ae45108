"""The scene graph."""

from ..components.transform import Transform, WorldMatrices, into_space_of, nodes_of
from ..engine.ecs.world import World
from ..engine.maths import affine
from ..engine.maths.hierarchy import world_affine


def propagate_transforms(world: World, dt: float) -> None:
    """Compose each local transform with its parent's, parents first."""
    world.cache(WorldMatrices).compose(nodes_of(world))


def reparent_in_place(world: World, entity: int, parent: int | None) -> None:
    """Change an entity's parent, and rewrite its Transform so that it does not move."""
    to_parent = into_space_of(world, -1 if parent is None else world.slots.of[parent])
    local = affine.multiply(to_parent, world_affine(nodes_of(world), world.slots.of[entity]))
    kept = Transform(*affine.decompose(local))
    world.set_parent(entity, parent)
    if world.has(entity, Transform):
        world.get(entity, Transform).assign(kept)
