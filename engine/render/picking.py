"""Picking: rays against the meshes that are drawn."""

import numpy as np

from ..animation.skinning.deforming import deformed
from ..core.arrays import Array
from ..geometry.raycast import MeshHit, cast_rays
from ..maths import affine, mat, portable
from .billboards import Eye, facing
from .catalog import Catalog
from .render_scene import RenderScene


def pick(scene: RenderScene, catalog: Catalog, origin: Array, direction: Array, eye: Eye) -> tuple[int, MeshHit] | None:
    """The slot and the hit of the first visible face along a ray with a unit direction."""
    items = scene.drawables
    lines = items["center"] - origin
    middles = portable.matmul(lines, direction)
    aside = np.linalg.norm(lines - middles[:, None] * direction, axis=1)
    near = np.flatnonzero((aside <= items["radius"] * 1.001) & (middles + items["radius"] >= 0))
    entries = (middles - items["radius"])[near]
    best: tuple[int, MeshHit] | None = None
    for entry, item in zip(np.sort(entries), items[near[entries.argsort(kind="stable")]], strict=True):
        if best and entry > best[1].distance:
            break
        mesh, matrix = scene.meshes[item["mesh"]], scene.matrices[item["slot"]].astype(float)
        geometry = catalog.geometries.values[mesh["geometry"]]
        if (pose := scene.poses.of(item["slot"])) is not None:
            geometry = deformed(geometry, scene.poses.texels, pose, np.eye(3, 4), mesh["turned"])
        both = catalog.material_keys.values[scene.materials[item["material"]]["key"]].double_sided
        both |= geometry.two_sided
        linear = np.array(facing(affine.load(matrix), item["billboard"], eye)) if item["billboard"] else matrix[:, :3]
        linear = linear * mesh["size"]
        if mat.determinant(rows := mat.load(linear)) == 0:
            continue
        hits = cast_rays(geometry, np.array(mat.inverse(rows)), matrix[:, 3], origin[None], direction[None], both)
        if (hit := hits.of_ray(0)) and (best is None or hit.distance < best[1].distance):
            best = int(item["slot"]), hit
    return best
