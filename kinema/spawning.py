"""Turns a model's nodes into entities."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from .components.camera import Camera
from .components.lights import DirectionalLight, PointLight, SpotLight
from .components.material import Material
from .components.mesh import Mesh
from .components.name import Name
from .components.transform import Transform
from .engine.ecs.world import World
from .engine.files.model_data import Lamp, Node
from .engine.files.parts import Surface
from .engine.files.posing import Placement


def spawn_nodes(
    world: World, root: int, nodes: Sequence[Node], placements: Sequence[Placement], lights: bool, camera: int | None
) -> list[int]:
    """Returns the entity of each node. `camera` is the node whose camera is active."""
    meshes = {id(placed.geometry): Mesh.of(placed.geometry) for placed in placements}
    materials = {surface: _material(surface) for surface in dict.fromkeys(placed.surface for placed in placements)}
    looks = [(placed.node, (meshes[id(placed.geometry)], materials[placed.surface])) for placed in placements]
    # An entity has one Mesh, so a node with several parts gets a child for each.
    counts = Counter(node for node, _ in looks)
    own = {node: look for node, look in looks if node >= 0 and counts[node] == 1}

    entities: list[int] = []
    for index, node in enumerate(nodes):
        components: list[Any] = [Transform(node.position, node.rotation, node.scale), *own.get(index, ())]
        if node.name:
            components.append(Name(node.name))
        if node.lens:
            components.append(Camera(**asdict(node.lens), active=index == camera))
        if node.lamp and lights:
            components.append(_light(node.lamp))
        entities.append(world.spawn(*components, parent=entities[node.parent] if node.parent >= 0 else root))
    for holder, look in looks:
        if holder not in own:
            world.spawn(*look, parent=entities[holder] if holder >= 0 else root)
    return entities


def _material(surface: Surface) -> Material:
    return Material(**{field: value for field, value in vars(surface).items() if field != "name"})


def _light(lamp: Lamp) -> DirectionalLight | PointLight:
    if lamp.kind == "directional":
        return DirectionalLight(lamp.color, lamp.intensity)
    if lamp.kind == "point":
        return PointLight(lamp.color, lamp.intensity, range=lamp.range)
    return SpotLight(
        lamp.color, lamp.intensity, range=lamp.range, inner_degrees=lamp.inner_degrees, outer_degrees=lamp.outer_degrees
    )
