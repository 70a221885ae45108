"""Rays against what is drawn."""

import numpy as np

from ..arrays import Array
from ..jit import kernel
from ..maths.triangle import ray_triangle
from ..maths.vec import Vec3, cross, dot, sub, wide
from .catalog import Catalog
from .drawables import Scenery


@kernel
def _first_triangle(positions: Array, triangles: Array, origin: Vec3, direction: Vec3, both: bool) -> tuple[float, int]:
    nearest, found = np.inf, -1
    for index, corners in enumerate(triangles):
        a, b, c = wide(positions[corners[0]]), wide(positions[corners[1]]), wide(positions[corners[2]])
        t = ray_triangle(origin, direction, a, b, c)[0]
        if t < nearest and (both or dot(direction, cross(sub(b, a), sub(c, a))) < 0):
            nearest, found = t, index
    return nearest, found


def pick(scenery: Scenery, catalog: Catalog, origin: Array, direction: Array) -> tuple[int, float, Array] | None:
    """The slot, distance and normal of the first visible face along a ray with a unit direction."""
    items = scenery.drawables
    lines = items["center"] - origin
    middles = lines @ direction
    aside = np.linalg.norm(lines - middles[:, None] * direction, axis=1)
    near = np.flatnonzero((aside <= items["radius"] * 1.001) & (middles + items["radius"] >= 0))
    entries = (middles - items["radius"])[near]
    best: tuple[int, float, Array] | None = None
    for entry, item in zip(np.sort(entries), items[near[entries.argsort()]], strict=True):
        if best and entry > best[1]:
            break
        mesh, matrix = scenery.meshes[item["mesh"]], scenery.matrices[item["slot"]].astype(float)
        geometry = catalog.geometries.values[mesh["geometry"]]
        both = catalog.styles.values[scenery.materials[item["material"]]["style"]].double_sided
        both |= geometry.two_sided
        linear = matrix[:, :3] * mesh["size"]
        if np.linalg.det(linear) == 0:
            continue
        inverse = np.linalg.inv(linear)
        start, along = (
            tuple((inverse @ (origin - matrix[:, 3])).tolist()),
            tuple((inverse @ direction).tolist()),
        )
        distance, triangle = _first_triangle(geometry.positions, geometry.triangles, start, along, both)
        if triangle >= 0 and (best is None or distance < best[1]):
            a, b, c = geometry.positions[geometry.indices[triangle]].astype(float)
            normal = np.cross(b - a, c - a) @ inverse
            best = int(item["slot"]), distance, normal * -np.sign(normal @ direction) / np.linalg.norm(normal)
    return best
