"""Meshes the surface f(x, y, z) = 0 by marching cubes. The 256 cases of a cell are computed, not listed.

Corner c lies at the bits of c: x is bit 0, y is bit 1 and z is bit 2. The surface crosses each face of
the cell along segments that depend on that face's corners alone, so neighbouring cells agree and leave
no cracks. The segments join into loops, and each loop is filled with a fan.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..core import checks
from ..core.arrays import Array, read_only
from .adjacency import edge_ends
from .geometry import Geometry
from .normals import unit_rows, vertex_normals
from .parametric import cell_counts

CORNERS = np.array([(corner & 1, corner >> 1 & 1, corner >> 2) for corner in range(8)])
EDGES = [(corner, axis) for axis in range(3) for corner in range(8) if not corner >> axis & 1]
"""Each is its lower corner and its axis."""
_MOST_TRIANGLES = 5


@functools.cache
def case_triangles() -> Array:
    """(256, 5, 3): numbers in `EDGES`, padded with −1. Bit c of a case is set if corner c is inside."""
    table = np.full((256, _MOST_TRIANGLES, 3), -1, np.int8)
    for case in range(1, 255):
        triangles = [triangle for loop in _loops(case) for triangle in _fan(loop)]
        table[case, : len(triangles)] = triangles
    return read_only(table)


@functools.cache
def _faces() -> list[tuple[list[int], list[int]]]:
    """The corners of each face, anticlockwise from outside, and the edge that leaves each corner."""
    faces = []
    for axis in range(3):
        normal, right, up = (1 << (axis + turn) % 3 for turn in range(3))
        for corners in ([0, up, up + right, right], [normal + step for step in (0, right, right + up, up)]):
            pairs = zip(corners, corners[1:] + corners[:1], strict=True)
            faces.append((corners, [EDGES.index((min(a, b), (a ^ b).bit_length() - 1)) for a, b in pairs]))
    return faces


def _loops(case: int) -> list[list[int]]:
    """Going round a face, a segment cuts off each run of inside corners."""
    following = {}
    for corners, edges in _faces():
        inside = [case >> corner & 1 for corner in corners] * 2
        for k in range(4):
            if inside[k + 1] and not inside[k]:
                following[edges[k]] = edges[(inside.index(0, k + 1) - 1) % 4]
    loops = []
    while following:
        loop = [min(following)]
        while (edge := following.pop(loop[-1])) != loop[0]:
            loop.append(edge)
        loops.append(loop)
    return loops


def _fan(loop: list[int]) -> list[tuple[int, int, int]]:
    """No diagonal may lie in a face, where the next cell could use it too and give an edge four triangles."""
    turns = (loop[k:] + loop[:k] for k in range(len(loop)))
    hub, *rim = next(turn for turn in turns if not any(_share_a_face(turn[0], far) for far in turn[2:-1]))
    return [(hub, rim[k], rim[k + 1]) for k in range(len(rim) - 1)]


def _share_a_face(first: int, second: int) -> bool:
    return any(first in edges and second in edges for _, edges in _faces())


Field: TypeAlias = Callable[[Array], Array]
"""From (n, 3) points, measured in cells, to n values."""

MAX_RESOLUTION = 256
MAX_CROSSED_CELLS = 2_000_000
_POINTS_PER_CALL = 1 << 18
_BISECTIONS = 5
_CLEARANCE = 0.004
"""How far a vertex keeps from the grid's points, in cells, so that no two vertices coincide."""
_REACH = 0.25
"""How far from a vertex that has slid the surface is looked for, in cells."""
_UPRIGHT = 0.8
"""The least cosine between a triangle's normal and its vertices' that sliding may bring about."""
_STEP = 0.02
"""Of a finite difference, in cells."""


def implicit_surface(function: Callable[..., Any], bounds: Any, resolution: Any) -> Geometry:
    """There is one vertex for each grid edge that the surface crosses. Uvs are x and y as shares of the bounds."""
    if not callable(function):
        raise checks.refuse("function", "a function (x, y, z) that is negative inside", function)
    low, high = _corners(bounds)
    cells = np.array(cell_counts(resolution, 3, MAX_RESOLUTION))
    if not np.ndim(resolution):
        cells = np.round(cells * (high - low) / (high - low).max()).astype(int).clip(min=min(2, resolution))
    spacing = (high - low) / cells

    def field(points: Array) -> Array:
        return _values(function(*np.ascontiguousarray((low + points * spacing).T)), len(points))

    inside = _sample(field, tuple(cells + 1))
    crossed, triangles = np.unique(_march(inside).ravel(), return_inverse=True)
    if not len(crossed):
        return Geometry(np.zeros((0, 3)), None, uvs=np.zeros((0, 2)))
    starts, steps = np.stack(np.unravel_index(crossed // 3, inside.shape), 1), np.eye(3)[crossed % 3]
    triangles = triangles.reshape(-1, 3)
    points = _relaxed(field, _roots(field, starts, steps, inside.ravel()[crossed // 3]), triangles, cells)
    positions = low + points * spacing

    of_faces, gradients = vertex_normals(positions, triangles), _gradients(field, points, cells) / spacing
    # The gradient is useless where it vanishes, or where it follows detail that is finer than the grid.
    gradients[(gradients * of_faces).sum(axis=1) <= 0] = 0
    return Geometry(positions, triangles, unit_rows(gradients, of_faces), (points / cells)[:, :2])


def _corners(bounds: Any) -> Array:
    box = checks.finite_array("bounds", bounds).astype(float)
    if not box.ndim:
        box = np.outer((-1, 1), np.full(3, box))
    if box.shape != (2, 3) or (box[0] >= box[1]).any():
        raise checks.refuse("bounds", "a positive number, or a lowest and a highest corner", bounds)
    return box


def _values(result: Any, count: int) -> Array:
    values = checks.finite_array("the result of function", result)
    if values.dtype == bool or values.shape not in ((), (count,)):
        raise ValueError("function must return a number for each point: negative inside, and positive outside")
    return np.broadcast_to(values.astype(float), count)


def _sample(field: Field, shape: tuple[int, ...]) -> Array:
    """Whether each point of the grid is inside. A slab at a time keeps the function's own arrays small."""
    inside, layers = np.empty(shape, bool), max(_POINTS_PER_CALL // (shape[1] * shape[2]), 1)
    for first in range(0, shape[0], layers):
        slab = inside[first : first + layers]
        points = np.indices(slab.shape, float).reshape(3, -1)
        points[0] += first
        slab[...] = field(points.T).reshape(slab.shape) < 0
    return inside


def _march(inside: Array) -> Array:
    """Triangles between grid edges. An edge's number is three times that of its lower point, plus its axis."""
    nx, ny, nz = (length - 1 for length in inside.shape)
    cases = np.zeros((nx, ny, nz), np.uint8)
    for corner, (x, y, z) in enumerate(CORNERS):
        cases |= inside[x : x + nx, y : y + ny, z : z + nz].view(np.uint8) << corner
    crossed = (cases != 0) & (cases != 255)
    if (count := np.count_nonzero(crossed)) > MAX_CROSSED_CELLS:
        raise ValueError(f"the surface crosses {count:,} cells, over {MAX_CROSSED_CELLS:,}; lower the resolution")
    strides = np.array(inside.strides)
    offsets = np.array([3 * (CORNERS[corner] * strides).sum() + axis for corner, axis in EDGES])
    edges = case_triangles()[cases[crossed]]
    cell, row = np.nonzero(edges[:, :, 0] >= 0)
    triangles: Array = 3 * (np.argwhere(crossed) * strides).sum(axis=1)[cell, None] + offsets[edges[cell, row]]
    return triangles


def _roots(field: Field, starts: Array, steps: Array, starts_inside: Array) -> Array:
    """Bisect each edge and then interpolate, so that the function need not be a distance, nor even smooth."""
    share, width = np.zeros((len(starts), 1)), 1.0
    for _ in range(_BISECTIONS):
        width /= 2
        share[(field(starts + (share + width) * steps) < 0) == starts_inside] += width
    before, after = (np.abs(field(starts + end * steps))[:, None] for end in (share, share + width))
    share += width * before / (before + after).clip(min=1e-300)
    points: Array = starts + share.clip(_CLEARANCE, 1 - _CLEARANCE) * steps
    return points


def _relaxed(field: Field, points: Array, triangles: Array, cells: Array) -> Array:
    """Marching cubes leaves slivers that tilt off the surface. Slide each vertex along it, towards its neighbours."""
    normals, (starts, ends) = vertex_normals(points, triangles), edge_ends(triangles)
    pull = np.stack([np.bincount(starts, axis[ends]) for axis in points.T], 1) / np.bincount(starts)[:, None] - points
    slid = points + (pull - normals * (pull * normals).sum(axis=1, keepdims=True)) / 2
    inner, outer = ((slid + reach * normals).clip(0, cells) for reach in (-_REACH, _REACH))
    moving = (field(inner) < 0) & (field(outer) >= 0) & ((points > 0) & (points < cells)).all(axis=1)
    moved = _roots(field, inner, outer - inner, np.ones(len(points), bool))

    def uprightness(vertices: Array, rows: Array) -> Array:
        a, b, c = vertices[rows.T]
        cosines: Array = (unit_rows(np.cross(b - a, c - a), np.zeros(3)) * normals[rows.T]).sum(axis=2).min(axis=0)
        return cosines

    # A move that tilts a triangle is taken back, which may in turn tilt a neighbour.
    least, suspects = np.minimum(uprightness(points, triangles), _UPRIGHT), np.arange(len(triangles))
    while True:
        result = np.where(moving[:, None], moved, points)
        rows = triangles[suspects]
        tilted = rows[uprightness(result, rows) < least[suspects]]
        if not moving[tilted].any():
            return result
        moving[tilted] = False
        suspects = np.flatnonzero(np.isin(triangles, tilted).any(axis=1))


def _gradients(field: Field, points: Array, cells: Array) -> Array:
    """By differences that stay within the bounds."""
    slopes = []
    for step in _STEP * np.eye(3):
        ahead, behind = np.minimum(points + step, cells), np.maximum(points - step, 0)
        slopes.append((field(ahead) - field(behind)) / (ahead - behind).sum(axis=1))
    return np.stack(slopes, 1)
