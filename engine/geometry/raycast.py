"""What rays hit on a geometry that has been scaled, or otherwise transformed."""

from typing import NamedTuple

import numpy as np
from pyglm import glm

from ..core.arrays import Array
from ..maths import portable
from .geometry import Geometry
from .normals import unit_rows


class MeshHit(NamedTuple):
    point: glm.vec3
    normal: glm.vec3
    """Of the triangle, on the side that the ray came from."""
    distance: float
    triangle: int
    """A row of `mesh.indices`."""
    barycentric: glm.vec3
    """The weights of that row's three vertices."""
    uv: glm.vec2 | None


class MeshHits(NamedTuple):
    """The fields of a MeshHit, with a row for each ray. A miss has triangle −1, an infinite distance, and NaNs."""

    point: Array
    normal: Array
    distance: Array
    triangle: Array
    barycentric: Array
    uv: Array | None

    def of_ray(self, ray: int) -> MeshHit | None:
        if self.triangle[ray] < 0:
            return None
        point, normal, weights = (glm.vec3(*rows[ray]) for rows in (self.point, self.normal, self.barycentric))
        uv = None if self.uv is None else glm.vec2(*self.uv[ray])
        return MeshHit(point, normal, float(self.distance[ray]), int(self.triangle[ray]), weights, uv)


def cast_rays(
    geometry: Geometry, inverse: Array, offset: Array, origins: Array, directions: Array, backfaces: bool
) -> MeshHits:
    """`inverse` @ (point − `offset`) is in the geometry's own space. The map keeps a ray's parameter."""
    distances, triangles, weights = geometry.ray_tree.cast(
        portable.matmul(origins - offset, inverse.T), portable.matmul(directions, inverse.T), backfaces
    )
    hit = triangles >= 0
    weights[~hit] = np.nan
    points, normals, uvs = weights.copy(), weights.copy(), weights[:, :2].copy()
    if hit.any():
        corners = geometry.triangles[triangles[hit]]
        a, b, c = geometry.positions[corners.T].astype(float)
        facing = unit_rows(portable.matmul(np.cross(b - a, c - a), inverse), np.zeros(3))
        normals[hit] = np.where((facing * directions[hit]).sum(axis=1, keepdims=True) > 0, -facing, facing)
        points[hit] = origins[hit] + distances[hit, None] * directions[hit]
        if geometry.uvs is not None:
            uvs[hit] = (weights[hit, :, None] * geometry.uvs[corners]).sum(axis=1)
    return MeshHits(points, normals, distances, triangles, weights, None if geometry.uvs is None else uvs)
