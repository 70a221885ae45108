"""The scene graph."""

from ..components.transform import WorldMatrices, nodes_of
from ..engine.ecs.world import World


def propagate_transforms(world: World, dt: float) -> None:
    """Compose each local transform with its parent's, parents first."""
    world.cache(WorldMatrices).compose(nodes_of(world))
