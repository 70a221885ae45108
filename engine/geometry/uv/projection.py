"""Texture coordinates from a plane, a cylinder, a sphere or a cube around a geometry."""

import math
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from ...maths import portable
from ..corners import attributes_of, rebuilt, require_triangles, with_corner_values
from ..geometry import Geometry
from ..normals import unit_rows

PROJECTIONS = ("planar", "cylindrical", "spherical", "cube")
_X, _Y, _Z = np.eye(3)
_CUBE_FACES = np.array([(-_Z, _Y), (_Z, _Y), (_X, -_Z), (_X, _Z), (_X, _Y), (-_X, _Y)])
"""Right and up, as seen from +X, −X, +Y, −Y, +Z and −Z."""
_ON_AXIS = 1e-6


def projected(geometry: Geometry, projection: str, axis: Any = None, center: Any = None) -> Geometry:
    """A plane is seen from the tip of `axis`, by default +Z. The others stand along it, by default +Y."""
    checks.choice("projection", projection, PROJECTIONS)
    require_triangles(geometry)
    default = _Z if projection == "planar" else _Y
    frame = _frame(default if axis is None else np.array(checks.direction("axis", axis)), projection == "planar")
    local = portable.matmul(geometry.positions[geometry.triangles], frame.T)
    low, high = local.min(axis=(0, 1)), local.max(axis=(0, 1))
    middle = (low + high) / 2 if center is None else portable.matmul(frame, checks.vector("center", center))
    extent = np.where(high - low > _ON_AXIS * (high - low).max(), high - low, 1)
    local -= middle

    if projection == "planar":
        uvs = 0.5 + local[..., :2] / extent[:2]
    elif projection == "cube":
        uvs = 0.5 + _onto_cube(local) / ((high - low).max() or 1)
    else:
        geometry = _split_at_axis(geometry, local)
        x, y, z = np.moveaxis(portable.matmul(geometry.positions[geometry.triangles], frame.T) - middle, 2, 0)
        v = portable.atan2(y, portable.hypot(x, z)) / math.pi if projection == "spherical" else y / extent[1]
        uvs = np.stack([_longitudes(x, z, _on_axis(x, z)), 0.5 + v], 2)
    return with_corner_values(geometry, "uvs", uvs.reshape(-1, 2))


def _frame(axis: Array, facing: bool) -> Array:
    """Rows for right, up and front. The axis is the front if it is `facing`, and else up."""
    if facing:
        right = unit_rows(np.cross(_Y, axis)[None], _X)[0]
        return np.array([right, np.cross(axis, right), axis])
    right = unit_rows(np.cross(axis, _Z)[None], _X)[0]
    return np.array([right, axis, np.cross(right, axis)])


def _onto_cube(corners: Array) -> Array:
    """Each triangle goes onto the side that it faces most."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    side = (portable.matmul(normals, np.cross(_CUBE_FACES[:, 0], _CUBE_FACES[:, 1]).T)).argmax(axis=1)
    flat: Array = portable.matmul(corners, _CUBE_FACES[side].transpose(0, 2, 1))
    return flat


def _on_axis(x: Array, z: Array) -> Array:
    distances = portable.hypot(x, z)
    near: Array = distances <= _ON_AXIS * distances.max()
    return near


def _split_at_axis(geometry: Geometry, corners: Array) -> Geometry:
    """A triangle around a pole spans every longitude. It becomes a fan with a vertex at the pole."""
    x, z = corners[..., 0], corners[..., 2]
    # The weight of a corner is the area between the axis and the opposite edge, as seen along the axis.
    areas = np.roll(x, -1, 1) * np.roll(z, 1, 1) - np.roll(z, -1, 1) * np.roll(x, 1, 1)
    total = areas.sum(axis=1, keepdims=True)
    edge_on = np.abs(total) <= _ON_AXIS * (x * x + z * z).max(axis=1, keepdims=True)
    weights = areas / np.where(edge_on, 1, total)
    pierced = (weights > -_ON_AXIS).all(axis=1) & ~edge_on[:, 0] & ~_on_axis(x, z).any(axis=1)
    if not pierced.any():
        return geometry
    triangles, weights = geometry.triangles[pierced], weights[pierced].clip(min=0)
    weights /= weights.sum(axis=1, keepdims=True)
    attributes = attributes_of(geometry)
    for name, values in attributes.items():
        added = portable.dot(weights[:, None], values[triangles].mT).clip(values.min(), values.max())
        if name in ("joints", "weights"):
            # There is no joint between two joints.
            added = values[triangles[np.arange(len(triangles)), weights.argmax(axis=1)]]
        attributes[name] = np.concatenate([values, unit_rows(added, _Y) if name == "normals" else added])
    poles = len(geometry.positions) + np.arange(len(triangles))
    fans = np.where(np.eye(3, dtype=bool), poles[:, None, None], triangles[:, None])[weights > _ON_AXIS]
    return rebuilt(geometry, np.concatenate([geometry.triangles[~pierced], fans]), attributes)


def _longitudes(x: Array, z: Array, at_pole: Array) -> Array:
    """u for each corner. A triangle across the seam at −Z runs on past 0 or 1 instead of back through the texture."""
    u = 0.5 + portable.atan2(x, z) / math.tau
    first = np.take_along_axis(u, at_pole.argmin(axis=1)[:, None], 1)
    turns = np.round(first - u)
    # A pole has every longitude, so it takes the one between its triangle's other corners.
    known = (~at_pole).sum(axis=1, keepdims=True).clip(min=1)
    mean = ((u + turns) * ~at_pole).sum(axis=1, keepdims=True) / known
    mended: Array = np.where(at_pole, mean % 1, u + (turns - np.floor(mean)))
    return mended
