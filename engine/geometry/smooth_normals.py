"""Normals that are smooth where a mesh curves, across its seams too, and sharp where it folds."""

import math

import numpy as np

from ..core import checks
from ..maths import elementary, portable
from .adjacency import facing_pairs, fans, sum_of_each
from .corners import require_triangles, with_corner_values
from .geometry import Geometry
from .normals import unit_rows
from .welding import places

_UP = np.array([0.0, 1.0, 0.0])


def with_creased_normals(geometry: Geometry, crease_degrees: float) -> Geometry:
    """Each corner gets the mean normal of the triangles that it can reach without crossing a crease."""
    crease = math.radians(checks.number("crease_degrees", crease_degrees, 0, 180))
    require_triangles(geometry)
    corners = geometry.positions[geometry.triangles].astype(float)
    leaving = np.roll(corners, -1, axis=1) - corners
    crosses = np.cross(leaving[:, 0], leaving[:, 1])
    normals = unit_rows(crosses, np.zeros(3))

    left, right = facing_pairs(places(geometry.positions)[1][geometry.triangles])
    cosines = (normals[left // 3] * normals[right // 3]).sum(axis=1)
    # The back of a sheet is never smooth with its front.
    gentle = cosines >= max(elementary.cos(crease) - 1e-7, -1 + 1e-7)
    fan = fans(geometry.triangles.size, left[gentle], right[gentle])

    # Weighting by angle makes the result independent of how the surface is cut into triangles.
    angles = portable.atan2(
        np.linalg.norm(crosses, axis=1)[:, None], -(leaving * np.roll(leaving, 1, axis=1)).sum(axis=2)
    )
    means = unit_rows(sum_of_each(fan, (angles[..., None] * normals[:, None]).reshape(-1, 3)), _UP)
    return with_corner_values(geometry, "normals", means[fan])
