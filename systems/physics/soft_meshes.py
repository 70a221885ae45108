"""Gives springs and soft bodies their shapes for drawing. It changes no component."""

import numpy as np

from ...components.geometry.mesh import Mesh
from ...components.physics.spring import Spring
from ...engine.core.arrays import Array
from ...engine.ecs.component import slot_of
from ...engine.ecs.world import World
from ...engine.geometry.geometry import Geometry
from ...engine.physics.soft.lattice import Lattice
from ...engine.physics.soft.lattice_mesh import skin_of
from ...engine.physics.soft.springs import span_meshes
from ...engine.render.catalog import Catalog
from .soft_bodies import soft_bodies
from .springs import read_springs


class SoftMeshes:
    """One geometry for each soft body, kept from frame to frame so that its GPU buffers are too."""

    def __init__(self) -> None:
        self.geometries: dict[tuple[int, Lattice], Geometry] = {}
        self.catalogued = range(0)


def forget_soft_meshes(world: World) -> None:
    """Soft bodies borrow the catalog's numbers past the end of the mesh pool, which may since have grown."""
    meshes = world.cache(SoftMeshes)
    for index in meshes.catalogued:
        world.cache(Catalog).geometries.release(index)
    meshes.catalogued = range(0)


def shape_soft_things(world: World, mesh_of: Array, matrices: Array, lag: float) -> Array:
    """Write the matrices of springs and soft bodies. Returns the mesh that each slot is drawn with."""
    meshes, catalog, bodies = world.cache(SoftMeshes), world.cache(Catalog), list(soft_bodies(world))
    former, meshes.geometries = meshes.geometries, {}
    if not bodies and not world.count(Spring):
        return mesh_of
    mesh_of, first = mesh_of.copy(), len(world.pool(Mesh).items)
    if world.count(Spring) and (mesh_of[slots := world.table(Spring).slot] >= 0).any():
        span_meshes(read_springs(world), slots, mesh_of, catalog.meshes, matrices)

    meshes.catalogued = range(first, first + len(bodies))
    for index, body in zip(meshes.catalogued, bodies, strict=True):
        particles = body.current()
        key, skin = (body.entity, particles.lattice), skin_of(particles.lattice)
        positions = particles.positions
        if lag and body.enabled:
            positions = positions + lag * (particles.previous - positions)
        # Vertices are float32, so they count from a point on the body.
        vertices, normals = skin.vertices(positions - positions[0], body.thickness)
        geometry = former.get(key) or Geometry(vertices, skin.triangles, normals, skin.uvs)
        geometry = geometry.edited(positions=vertices, normals=normals)
        geometry.two_sided = skin.dimensions == 2
        catalog.set_mesh(index, geometry, (1.0, 1.0, 1.0))
        meshes.geometries[key], mesh_of[slot_of(body)] = geometry, index
        matrices[slot_of(body)] = np.column_stack([np.eye(3), positions[0]])
    return mesh_of
