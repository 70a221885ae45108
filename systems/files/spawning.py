"""Turns a model's nodes into entities."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ...components.animation.morph import Morph
from ...components.animation.skeleton import Skeleton
from ...components.animation.skin import Skin
from ...components.geometry.mesh import Mesh
from ...components.name import Name
from ...components.render.camera import Camera
from ...components.render.lights import DirectionalLight, PointLight, SpotLight
from ...components.render.material import Material
from ...components.transform import Transform
from ...engine.ecs.world import World
from ...engine.files.model_data import Lamp, Node
from ...engine.files.parts import Surface
from ...engine.files.rigging import RiggedPart, Rigging
from ...engine.geometry.deformers import MAX_MORPH_TARGETS


def spawn_nodes(
    world: World, root: int, nodes: Sequence[Node], rigging: Rigging, lights: bool, camera: int | None
) -> list[int]:
    """Returns the entity of each node, which also holds its Morph. `camera` is the node whose camera is active."""
    every_part = [part for parts in rigging.parts for part in parts]
    meshes = {id(part.geometry): Mesh.of(part.geometry) for part in every_part}
    materials = {surface: _material(surface) for surface in dict.fromkeys(part.surface for part in every_part)}

    def look(part: RiggedPart) -> tuple[Mesh, Material]:
        return meshes[id(part.geometry)], materials[part.surface]

    entities: list[int] = []
    for index, (node, parts) in enumerate(zip(nodes, rigging.parts, strict=True)):
        components: list[Any] = [Transform(node.position, node.rotation, node.scale)]
        if len(parts) == 1:
            components += look(parts[0])
        if node.name:
            components.append(Name(node.name))
        if node.weights:
            components.append(Morph(node.weights[:MAX_MORPH_TARGETS]))
        if node.lens:
            components.append(Camera(**asdict(node.lens), active=index == camera))
        if node.lamp and lights:
            components.append(_light(node.lamp))
        entities.append(world.spawn(*components, parent=entities[node.parent] if node.parent >= 0 else root))

    skeletons = [world.spawn(parent=root) if number else root for number in range(len(rigging.rigs))]
    for holder, (rig, joints) in zip(skeletons, rigging.rigs, strict=True):
        world.add(holder, Skeleton.of(rig, [entities[joint] for joint in joints]))
    for entity, parts in zip(entities, rigging.parts, strict=True):
        for part in parts:
            # An entity has one Mesh, so a node with several parts gets a child for each.
            holder = entity if len(parts) == 1 else world.spawn(*look(part), parent=entity)
            if part.rig is not None:
                world.add(holder, Skin(skeletons[part.rig]))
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
