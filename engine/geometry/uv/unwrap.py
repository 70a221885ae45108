"""Cuts a surface into charts, flattens each, and packs them into an atlas."""

import math
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from ..adjacency import edge_ends, edge_keys, groups, has_three_vertices, twins
from ..corners import require_triangles, with_corner_values
from ..geometry import Geometry
from ..welding import places
from .atlas import packed
from .charts import Charts
from .lscm import conformal_map, flat_triangles, signed_areas, stretches
from .overlap import overlapping

MAX_TRIANGLES = 300_000
_DEFAULT_STRETCH = 1.5
_STRETCHED_SHARE = 0.01
"""Of a chart's area, that may pass the limit. Without it, every spike would be cut out."""
_LEAST_STRETCH = 1e-3
"""Below this a triangle has turned over, or has next to no room in the texture."""
_CREASE = math.radians(60)
_SMALLEST_PANEL = 0.002
"""As a share of the surface. Creases around less than this are noise."""


def unwrapped(geometry: Geometry, seams: Any, max_stretch: float | None, margin: float | None) -> Geometry:
    require_triangles(geometry)
    checks.integer("the mesh's number of triangles", len(geometry.triangles), 1, MAX_TRIANGLES)
    if max_stretch is None:
        max_stretch = _DEFAULT_STRETCH if seams is None else math.inf
    elif max_stretch != math.inf:
        max_stretch = checks.number("max_stretch", max_stretch, 1.01)
    margin = None if margin is None else checks.number("margin", margin, 0, 0.5)

    firsts, place = places(geometry.positions)
    proper = has_three_vertices(place[geometry.triangles])
    if not proper.any():
        raise ValueError("mesh must have a triangle with three different corners")
    triangles = place[geometry.triangles[proper]]
    corners, twin = geometry.positions[firsts][triangles].astype(float), twins(triangles)
    _cut(twin, _creases(Charts(corners, twin)) if seams is None else _given_seams(seams, place, triangles))

    uvs = np.zeros(geometry.triangles.shape, complex)
    uvs[proper] = packed(*_flatten_all(corners, twin, max_stretch), margin)
    return with_corner_values(geometry, "uvs", np.stack([uvs.real.ravel(), uvs.imag.ravel()], 1))


def _flatten_all(corners: Array, twin: Array, max_stretch: float) -> tuple[Array, Array]:
    """The flat corners and the chart of each triangle.

    Each round flattens all remaining charts in one solve. One that fails is tried again with its holes
    opened, or else halved. A lone triangle cannot fail, so this ends.
    """
    flat, chart = np.zeros((len(corners), 3), complex), np.zeros(len(corners), np.intp)
    remaining = np.arange(len(corners))

    def settle(charts: Charts, rows: Array) -> Array:
        """Keep the charts that flatten well, and say which triangles lie in the others."""
        mapped, failed = _flatten(charts, max_stretch)
        flat[rows], chart[rows] = mapped, chart.max() + 1 + charts.of_triangle
        left_over: Array = failed[charts.of_triangle]
        return left_over

    while len(remaining):
        charts = Charts(corners[remaining], twin)
        failed = settle(charts, remaining)
        if (holed := failed & charts.have_holes()[charts.of_triangle]).any():
            opened = _among(twin, holed)
            _cut(opened, Charts(corners[remaining[holed]], opened).opening_cuts())
            failed[holed] = settle(Charts(corners[remaining[holed]], opened), remaining[holed])
        _cut(twin, charts.halving_cuts())
        remaining, twin = remaining[failed], _among(twin, failed)
    return flat, np.unique(chart, return_inverse=True)[1]


def _flatten(charts: Charts, max_stretch: float) -> tuple[Array, Array]:
    """The corners of each triangle, with each chart at its true area, and whether each chart failed."""
    shapes = flat_triangles(charts.corners)
    points = conformal_map(shapes, charts.triangles, *charts.far_vertices())
    areas, mapped_areas = signed_areas(shapes), np.abs(signed_areas(points[charts.triangles]))
    points *= np.sqrt(charts.total(areas) / charts.total(mapped_areas).clip(min=1e-100))[charts.of_vertex]

    least, most = stretches(shapes, points[charts.triangles])
    stretched = charts.total(areas * ((most > max_stretch) | (least < 1 / max_stretch)))
    failed = (charts.total(least < _LEAST_STRETCH) > 0) | (stretched > _STRETCHED_SHARE * charts.total(areas))
    failed |= overlapping(charts, points, ~failed)
    return points[charts.triangles], failed & (np.bincount(charts.of_triangle) > 1)


def _creases(charts: Charts) -> Array:
    """The sharp edges that separate whole panels, such as the faces of a box."""
    first, second, gentle = charts.left // 3, charts.right // 3, charts.bends() < _CREASE
    panel = groups(len(charts.corners), first[gentle], second[gentle])
    areas = np.bincount(panel, signed_areas(flat_triangles(charts.corners)))
    large = (areas > _SMALLEST_PANEL * areas.sum())[panel]
    joins = gentle | ~large[first] | ~large[second]
    panel = groups(len(panel), first[joins], second[joins])
    return charts.left.compress(panel[first] != panel[second])


def _given_seams(seams: Any, place: Array, triangles: Array) -> Array:
    pairs = checks.finite_array("seams", seams, 0, len(place) - 1)
    if pairs.size and (pairs.dtype.kind not in "iu" or pairs.shape[1:] != (2,)):
        raise checks.refuse("seams", "pairs of vertex numbers", seams)
    pairs = pairs.reshape(-1, 2).astype(np.intp)
    wanted, keys = edge_keys(*place[pairs].T), edge_keys(*edge_ends(triangles))
    if len(strays := pairs[~np.isin(wanted, keys)]):
        raise ValueError(f"seams must be edges of the mesh, but none joins {strays[0, 0]} and {strays[0, 1]}")
    return np.flatnonzero(np.isin(keys, wanted))


def _cut(twin: Array, half_edges: Array) -> None:
    half_edges = half_edges[twin[half_edges] >= 0]
    twin[np.concatenate([half_edges, twin[half_edges]])] = -1


def _among(twin: Array, chosen: Array) -> Array:
    """The twins of some whole charts' triangles, numbered anew."""
    kept = chosen.repeat(3)
    return np.where(twin < 0, -1, (np.cumsum(kept) - 1)[twin])[kept]
