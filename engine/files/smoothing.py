"""Makes normals for faces that come without: smooth where the surface curves, sharp where it folds."""

import math

import numpy as np

from ..arrays import Array
from .polygons import Polygons, distinct, dots, sum_by, unit

# Smoothing groups count from 1. These two stand for `s off`, and for a file that does not say.
FLAT = 0
BY_ANGLE = -1

# Under 45°, so that a chamfer stays crisp.
CREASE_DEGREES = 40.0


def smooth_normals(polygons: Polygons, groups: Array) -> tuple[Array, Array]:
    """Unit normals, and the row of them that each corner uses. `groups` has one entry for each face."""
    group = groups[polygons.face]
    # A patch is a set of corners that share a normal. It goes by the index of one of them.
    patch = _patches_by_angle(polygons, group == BY_ANGLE)
    patch[group == FLAT] = polygons.starts[polygons.face[group == FLAT]]
    if len(grouped := np.flatnonzero(group > 0)):
        examples, numbers = distinct(polygons.vertex[grouped], group[grouped])
        patch[grouped] = grouped[examples[numbers]]

    is_name = patch == np.arange(len(patch))
    rows = (np.cumsum(is_name) - 1)[patch]
    # Weighting by angle makes the result independent of how the surface is cut into faces.
    weighted = polygons.normals[polygons.face] * _corner_angles(polygons)[:, None]
    normals = unit(sum_by(rows, weighted, int(is_name.sum())))
    # Back-to-back faces cancel, and a face of no area has no direction at all.
    for stand_in in (polygons.normals[polygons.face[is_name]], (0.0, 1.0, 0.0)):
        normals = np.where(normals.any(axis=1, keepdims=True), normals, stand_in)
    return normals, rows


def _corner_angles(polygons: Polygons) -> Array:
    points = polygons.positions.take(polygons.vertex, axis=0)
    leaving = unit(points.take(polygons.following, axis=0) - points)
    angles = np.empty(len(points))
    cosines = -dots(leaving, leaving.take(polygons.following, axis=0))
    angles[polygons.following] = np.arccos(cosines.clip(-1, 1))
    return angles


def _patches_by_angle(polygons: Polygons, wanted: Array) -> Array:
    """Join the corners on both sides of each edge whose faces meet at a gentle angle."""
    patch = np.arange(len(polygons.vertex))
    corners = np.flatnonzero(wanted & (dots(polygons.normals, polygons.normals) > 0)[polygons.face])
    if not len(corners):
        return patch
    left, right = _opposite_edges(polygons, corners)
    cosines = dots(polygons.normals[polygons.face[left]], polygons.normals[polygons.face[right]])
    gentle = cosines > math.cos(math.radians(CREASE_DEGREES))
    left, right = left[gentle], right[gentle]
    # The two edges run opposite ways, so each starts where the other ends.
    ends = polygons.following
    return _merge(patch, np.concatenate([left, ends[left]]), np.concatenate([ends[right], right]))


def _opposite_edges(polygons: Polygons, corners: Array) -> tuple[Array, Array]:
    """Pairs of `corners` whose edges join the same two places, in opposite directions."""
    # Going by place hides the seams where a file repeats vertices. Adding 0 turns -0.0 into 0.0.
    _, place = distinct(*(polygons.positions.astype(np.float32) + 0).view(np.uint32).T)
    start, end = place[polygons.vertex[corners]], place[polygons.vertex[polygons.following[corners]]]
    edge = np.minimum(start, end) * len(place) + np.maximum(start, end)
    order = np.argsort(edge, kind="stable")
    edge, rising, corners = edge[order], (start < end)[order], corners[order]
    left, right = [], []
    # Four faces share each edge of a surface that is modelled on both sides.
    for gap in (1, 2, 3):
        paired = np.flatnonzero((edge[gap:] == edge[:-gap]) & (rising[gap:] != rising[:-gap]))
        left.append(corners[paired])
        right.append(corners[paired + gap])
    return np.concatenate(left), np.concatenate(right)


def _merge(root: Array, a: Array, b: Array) -> Array:
    """Union-find on all the links a–b at once: hook roots to lower roots, then flatten, and repeat."""
    while len(a):
        root[np.maximum(a, b)] = np.minimum(a, b)
        while not np.array_equal(above := root[root], root):
            root = above
        a, b = root[a], root[b]
        apart = a != b
        a, b = a[apart], b[apart]
    return root
