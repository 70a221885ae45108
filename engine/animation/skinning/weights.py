"""Joint weights for a mesh that has none, from where its bones lie, and weights shown as vertex colours."""

import math
from collections.abc import Sequence

import numpy as np

from ...core import checks
from ...core.arrays import Array
from ...core.color import gradient
from ...geometry.adjacency import groups
from ...geometry.corners import require_triangles
from ...geometry.deformers import MAX_INFLUENCES, MAX_JOINTS, heaviest
from ...geometry.geometry import Geometry
from ...geometry.laplacian import cotangent_laplacian, solve_definite
from ...geometry.welding import places
from ...maths import portable
from .rig import Rig

METHODS = ("diffusion", "distance")
MAX_PAIRS = 50_000_000
"""Of a vertex and a joint."""
_FALLOFF = 4
_TIE = 1e-4


def automatic_weights(
    geometry: Geometry, rig: Rig, method: str, influences: int, joints: Sequence[str | int] | None
) -> Geometry:
    """`joints` are those that may move the mesh, by default all."""
    checks.choice("method", method, METHODS)
    influences = checks.integer("influences", influences, 1, MAX_INFLUENCES)
    if joints is not None and (isinstance(joints, str) or not hasattr(joints, "__len__") or not len(joints)):
        raise checks.refuse("joints", "a list of at least one name or index", joints)
    chosen = np.arange(len(rig.names)) if joints is None else np.unique([rig.number(joint) for joint in joints])
    if not 0 < len(geometry.positions) * len(chosen) <= MAX_PAIRS:
        pairs = f"{len(geometry.positions):,} × {len(chosen):,}"
        raise ValueError(f"mesh's vertices × joints must be from 1 to {MAX_PAIRS:,}, not {pairs}")
    if method == "diffusion":
        require_triangles(geometry)

    # Vertices at one place get the same weights, so that seams stay shut.
    firsts, place = places(geometry.positions)
    points = geometry.positions[firsts].astype(float)
    distances, feet = _to_bones(points, rig, chosen)
    distances = np.maximum(distances, 1e-6 * geometry.radius + 1e-30)
    if method == "distance":
        weights = portable.power(distances.min(axis=1, keepdims=True) / distances, _FALLOFF)
    else:
        weights = _diffused(points, place[geometry.triangles], distances, _sees_its_bone(geometry, points, feet))

    kept, weights = heaviest(np.broadcast_to(chosen, weights.shape), weights, influences + 1)
    if weights.shape[1] > influences:
        # Less the heaviest one that is dropped, a weight reaches 0 just as its joint leaves the list: no step shows.
        kept, weights = kept[:, :-1], weights[:, :-1] - weights[:, -1:]
    return geometry.with_weights(kept[place], weights[place])


def _to_bones(points: Array, rig: Rig, chosen: Array) -> tuple[Array, Array]:
    """The distance from each point to each joint's bones, and the nearest point on any of them.

    A joint has a bone to each child. One without children has a bone that continues its parent's.
    """
    distances, least, feet = np.full((len(chosen), len(points)), np.inf), np.full(len(points), np.inf), points.copy()
    for row, joint in zip(distances, chosen, strict=True):
        start, parent = rig.bind_positions[joint], rig.parents[joint]
        bones = rig.bind_positions[rig.parents == joint] - start
        for bone in bones if len(bones) else [start - rig.bind_positions[joint if parent < 0 else parent]]:
            foot = (
                start
                + (portable.matmul(points - start, bone) / max(portable.matmul(bone, bone), 1e-300)).clip(0, 1)[:, None]
                * bone
            )
            np.minimum(row, distance := np.linalg.norm(points - foot, axis=1), out=row)
            nearer = distance < least
            least[nearer], feet[nearer] = distance[nearer], foot[nearer]
    return distances.T, feet


def _sees_its_bone(geometry: Geometry, points: Array, feet: Array) -> Array:
    """Whether no surface lies between. The bone of a thin arm may be nearer to the ribs than the spine is."""
    lengths = np.linalg.norm(points - feet, axis=1)
    directions = (
        np.where(lengths[:, None] > 0, points - feet, 1) / np.where(lengths > 0, lengths, math.sqrt(3))[:, None]
    )
    return np.asarray(geometry.ray_tree.cast(feet, directions, True)[0] >= lengths * (1 - 1e-3))


def _diffused(points: Array, triangles: Array, distances: Array, lit: Array) -> Array:
    """Each weight is the surface's temperature when that bone is at 1 and the rest at 0 (Baran and Popović 2007).

    Heat flows along the surface, and to each vertex from its nearest bone at the rate h = area / distance².
    At rest, (L + h) w = h p, where p says which bone is nearest. The p add up to 1, and so do the w.
    """
    from scipy.sparse import diags

    # Obtuse triangles give edges that conduct negatively, which would push weights outside 0 to 1.
    conductances = (-cotangent_laplacian(points, triangles)).maximum(0).tocsr()
    conductances.eliminate_zeros()
    laplacian = diags(np.ravel(conductances.sum(axis=1))) - conductances

    # A piece of surface that sees no bone at all, such as an eye, takes heat through whatever is in the way.
    piece = groups(len(points), *conductances.nonzero())
    lit = lit | (np.bincount(piece, lit) == 0)[piece]

    first, second, third = points[triangles.T]
    thirds = np.linalg.norm(np.cross(second - first, third - first), axis=1) / 6
    areas, least = np.bincount(triangles.ravel(), thirds.repeat(3), len(points)), distances.min(axis=1)
    rates = lit * np.maximum(areas / least**2, 1e-9)
    nearest = distances <= least[:, None] * (1 + _TIE)
    return solve_definite(laplacian + diags(rates), nearest * (rates / nearest.sum(axis=1))[:, None]).clip(0)


HEAT = ("#1f2a8c", "#19a7ce", "#5fd35f", "#ffd93d", "#e8352e")
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


def joint_colors(joints: Array) -> Array:
    """Hues that step by the golden ratio, so that joints near each other in the list differ most."""
    return np.asarray(0.6 + 0.38 * portable.cos(2 * np.pi * (joints[..., None] * _GOLDEN_RATIO - np.arange(3) / 3)))


def weight_colors(geometry: Geometry, joint: int | None) -> Array:
    """One joint's weight from blue for 0 to red for 1, or else a mix of each joint's own colour."""
    if geometry.joints is None or geometry.weights is None:
        raise ValueError("mesh has no weights; use mesh.with_weights() or mesh.bound_to(skeleton)")
    if joint is None:
        return np.asarray(portable.dot(geometry.weights[:, None], joint_colors(geometry.joints).mT))
    chosen = geometry.joints == checks.integer("joint", joint, 0, MAX_JOINTS - 1)
    return gradient(HEAT, (geometry.weights * chosen).sum(axis=1))
