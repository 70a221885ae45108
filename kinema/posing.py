"""Meshes as they are drawn, computed on the CPU."""

import numpy as np

from .components.mesh import Mesh
from .components.transform import Transform
from .engine import checks
from .engine.ecs.world import World
from .engine.skinning.deforming import deformed
from .systems.scenery import current_scenery


def posed_mesh(world: World, entity: int) -> Mesh:
    """An entity's Mesh after its Morph, and its Skin or Transform: a plain mesh, in the world's space."""
    if not (world.has(entity, Mesh) and world.has(entity, Transform)):
        raise checks.refuse("entity", "one with a Mesh and a Transform", entity)
    mesh, scenery, slot = world.get(entity, Mesh), current_scenery(world), world.slots.of[entity]
    size, turned = mesh._load("size"), False
    if (pose := scenery.poses.of(slot)) is not None:
        # The records of deformed entities come last.
        own = scenery.meshes[scenery.poses.row_of[slot] - len(scenery.poses.records)]
        size, turned = own["size"], bool(own["turned"])
    matrix = scenery.matrices[slot] * np.array((*size, 1), float)
    mirrored = bool(np.linalg.det(matrix[:, :3]) < 0)
    return Mesh.of(deformed(mesh.geometry, scenery.poses.texels, pose, matrix, turned != mirrored))
