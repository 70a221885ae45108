"""Convex hulls, with their faces as polygons and their mass distribution."""

import hashlib
import math
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from ...core.asset import Asset
from ...maths import linalg, portable

MAX_VERTICES = 256
MAX_POINTS = 1_000_000


class Hull(Asset):
    """With more than 256 corners, only those that are outermost in 256 directions are kept."""

    def __init__(self, points: Any) -> None:
        from scipy.spatial import ConvexHull, QhullError

        cloud = checks.rows("points", points, 3).astype(np.float64)
        checks.integer("the number of points", len(cloud), 4, MAX_POINTS)
        try:
            corners = cloud[ConvexHull(cloud).vertices]
            hull = ConvexHull(_thinned(corners) if len(corners) > MAX_VERTICES else corners)
        except QhullError:
            raise ValueError("points must enclose a volume, but they all lie in one plane") from None
        self.vertices: Array = hull.points
        self.digest = hashlib.sha256(self.vertices.tobytes()).digest()
        # Qhull's order of triangles depends on the C library's sort, and would decide how the sums round.
        triangles = np.sort(hull.simplices, axis=1)
        order = np.lexsort(triangles.T)
        equations = hull.equations[order]
        self._integrate_mass(triangles[order])

        # Triangles in one plane are one face. The rounding forgives points that were once float32.
        size = np.ptp(self.vertices, axis=0).max()
        _, firsts = np.unique((equations / (1, 1, 1, size)).round(4) + 0.0, axis=0, return_index=True)
        self.planes: Array = equations[firsts]
        self.faces = [self._polygon(plane, 1e-4 * size) for plane in self.planes]
        self.thickness = float(-(portable.matmul(self.planes, (*self.centroid, 1))).max())

    def _polygon(self, plane: Array, tolerance: float) -> Array:
        """The vertices in a plane, anticlockwise as seen from outside."""
        depths = -(portable.matmul(self.vertices, plane[:3]) + plane[3])
        # The far side of a sliver may be nearer than the tolerance.
        members = np.flatnonzero(depths < min(tolerance, 0.1 * depths.max()))
        spokes = self.vertices[members] - self.vertices[members].mean(axis=0)
        first = spokes[np.linalg.norm(spokes, axis=1).argmax()]
        angles = portable.atan2(portable.dot(spokes, np.cross(plane[:3], first)), portable.dot(spokes, first))
        return np.asarray(members[angles.argsort(kind="stable")])

    def _integrate_mass(self, triangles: Array) -> None:
        """Sum tetrahedra that meet inside. With one corner at 0, ∫ x xᵀ = V (Σ p pᵀ + s sᵀ) / 20, s = Σ p."""
        inside = self.vertices.mean(axis=0)
        corners = self.vertices[triangles] - inside
        volumes, sums = np.abs(linalg.determinant(corners)) / 6, corners.sum(axis=1)
        self.volume = float(volumes.sum())
        center = portable.matmul(volumes, sums) / (4 * self.volume)
        points = np.concatenate([corners, sums[:, None]], axis=1)
        second = (volumes[:, None, None] * portable.matmul(points.mT, points)).sum(axis=0)
        self.centroid: Array = inside + center
        self.covariance: Array = second / (20 * self.volume) - np.outer(center, center)


def _thinned(corners: Array) -> Array:
    k = np.arange(MAX_VERTICES)
    y, angle = 1 - (2 * k + 1) / MAX_VERTICES, k * np.pi * (3 - math.sqrt(5))
    directions = np.stack([np.sqrt(1 - y * y) * portable.cos(angle), y, np.sqrt(1 - y * y) * portable.sin(angle)], 1)
    rounded = corners / np.ptp(corners, axis=0)
    return corners[np.unique([(portable.matmul(rounded, direction)).argmax() for direction in directions])]  # type: ignore[no-any-return]
