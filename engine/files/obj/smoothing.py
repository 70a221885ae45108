"""Makes normals for faces that come without: smooth where the surface curves, sharp where it folds.

geometry/creases.py does the same for a finished mesh of triangles. This works on whole polygons, obeys
smoothing groups and needs no SciPy, and it pairs edges only where a crease may lie.
"""

import math

import numpy as np

from ...core.arrays import Array
from ...geometry.adjacency import opposite_edges
from ...maths import elementary, portable
from .polygons import Polygons
from .rows import distinct, dots, unit

# Smoothing groups count from 1. These two stand for `s off`, and for a file that does not say.
FLAT = 0
BY_ANGLE = -1

# Under 45°, so that a chamfer stays crisp.
CREASE_DEGREES = 40.0


def smooth_normals(polygons: Polygons, groups: Array) -> tuple[Array, Array]:
    """Unit normals, and the row of them that each corner uses. `groups` has one entry for each face."""
    weighted = _weighted_normals(polygons)
    place = _places(polygons.positions)[polygons.vertex]
    if (groups == BY_ANGLE).all():
        group, wanted = None, np.ones(len(place), bool)
    else:
        group = np.repeat(groups, polygons.sizes)
        wanted = group == BY_ANGLE
    # A patch is a set of corners that share a normal. Most are all the corners at one place.
    count = len(polygons.positions)
    at_places = _mean_directions(place if group is None else np.where(wanted, place, count), weighted, count + 1)
    creased = wanted & _creased_places(polygons, place, at_places)[place] if wanted.any() else wanted
    if not len(rest := np.flatnonzero(creased | ~wanted)):
        return at_places, place

    # The other patches go by the index of one of their corners.
    patch = _patches_by_angle(polygons, place, creased)
    if group is not None:
        patch[group == FLAT] = polygons.starts[polygons.face[group == FLAT]]
        if len(grouped := np.flatnonzero(group > 0)):
            examples, numbers = distinct(polygons.vertex[grouped], group[grouped])
            patch[grouped] = grouped[examples[numbers]]
    examples, numbers = distinct(patch[rest])
    normals = _mean_directions(numbers, weighted.take(rest, axis=1), len(examples))
    # Back-to-back faces cancel, and a face of no area has no direction at all.
    lost = np.flatnonzero(dots(normals, normals) == 0)
    stand_ins = polygons.normals[polygons.face[rest[examples[lost]]]]
    normals[lost] = np.where(stand_ins.any(axis=1, keepdims=True), stand_ins, (0.0, 1.0, 0.0))
    place[rest] = len(at_places) + numbers
    return np.concatenate([at_places, normals]), place


def _weighted_normals(polygons: Polygons) -> Array:
    """(3, corners): each face's normal times its angle there, which does not depend on how a surface is cut up."""
    angles = np.empty(len(polygons.vertex))
    for _, corners in polygons.blocks():
        points = polygons.outlines(corners)
        leaving = np.roll(points, -1, axis=1) - points
        lengths = np.sqrt((leaving * leaving).sum(axis=0))
        products = (leaving * np.roll(leaving, 1, axis=1)).sum(axis=0)
        cosines = -products / np.maximum(lengths * np.roll(lengths, 1, axis=0), 1e-300)
        angles[corners] = portable.acos(cosines.clip(-1, 1))
    weighted = np.repeat(polygons.normals.T, polygons.sizes, axis=1)
    weighted *= angles
    return weighted


def _mean_directions(labels: Array, vectors: Array, count: int) -> Array:
    return unit(np.array([np.bincount(labels, axis, count) for axis in vectors]).T)


def _places(positions: Array) -> Array:
    """A number for each position. Equal ones share it, which hides the seams where a file repeats vertices."""
    # Adding 0 turns -0.0 into 0.0.
    x, y, z = (positions.astype(np.float32) + 0).view(np.uint32).T
    # Only positions whose hashes repeat can be equal, and sorting plain numbers is quick.
    hashes = ((x.astype(np.uint64) << 32) | y) + z.astype(np.uint64) * 0x9E3779B97F4A7C15
    ordered = np.sort(hashes)
    if (ordered[1:] != ordered[:-1]).all():
        return np.arange(len(positions))
    # With a position's hash and its z, its x and y are settled too.
    numbers = np.unique(hashes, return_inverse=True)[1]
    z_of = np.empty(len(z), z.dtype)
    z_of[numbers] = z
    return numbers if np.array_equal(z_of[numbers], z) else distinct(numbers, z)[1]


def _creased_places(polygons: Polygons, place: Array, means: Array) -> Array:
    """Where an edge may be sharp. None is if all the faces there are within half the angle of their mean."""
    creased = np.zeros(len(means), bool)
    for faces, corners in polygons.blocks():
        places = place[corners]
        cosines = (means.T.take(places, axis=1) * polygons.normals.T.take(faces, axis=1)[:, None]).sum(axis=0)
        creased[places[cosines <= elementary.cos(math.radians(CREASE_DEGREES / 2))]] = True
    return creased


def _patches_by_angle(polygons: Polygons, place: Array, wanted: Array) -> Array:
    """Join the `wanted` corners on both sides of each edge whose faces meet at a gentle angle."""
    patch = np.arange(len(place), dtype=np.int32)
    if not wanted.any():
        return patch
    ends, normals = polygons.following, polygons.normals.T
    corners = np.flatnonzero((wanted | wanted[ends]) & np.repeat(normals.any(axis=0), polygons.sizes))
    left, right = opposite_edges(corners, place[corners], place[ends[corners]])
    cosines = portable.dot(*(normals.take(polygons.face[side], axis=1).T for side in (left, right)))
    gentle = cosines > elementary.cos(math.radians(CREASE_DEGREES))
    left, right = left[gentle], right[gentle]
    # The two edges run opposite ways, so each starts where the other ends.
    a, b = np.concatenate([left, ends[left]]), np.concatenate([ends[right], right])
    joined = wanted[a] & wanted[b]
    return _merge(patch, a[joined], b[joined])


def _merge(root: Array, a: Array, b: Array) -> Array:
    """Union-find on all the links a–b at once: hook roots to lower roots, then flatten, and repeat."""
    members = np.zeros(len(root), bool)
    members[a] = members[b] = True
    linked = np.flatnonzero(members)
    while len(a):
        root[np.maximum(a, b)] = np.minimum(a, b)
        # Most reach their root in a step or two, and only the others are looked at again.
        climbing, above = linked, root.take(linked)
        while len(climbing):
            higher = root.take(above)
            moved = np.flatnonzero(higher != above)
            climbing, above = climbing.take(moved), higher.take(moved)
            root[climbing] = above
        a, b = root.take(a), root.take(b)
        apart = np.flatnonzero(a != b)
        a, b = a.take(apart), b.take(apart)
    return root
