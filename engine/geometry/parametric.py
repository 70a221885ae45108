"""Surfaces over a rectangular grid: height fields and parametric surfaces."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..core import checks
from ..core.arrays import Array
from .geometry import Geometry
from .normals import unit_rows, vertex_normals
from .primitives import grid_triangles

MAX_CELLS = 2048**2
_STEP = 0.01
"""Of a finite difference, in cells: small, yet well above the noise of a function that works in 32 bits."""


def height_field(heights: Any, width: float, depth: float, colors: Any) -> Geometry:
    """A texture lies on it as on the array, with its top row on the first."""
    y = checks.finite_array("heights", heights)
    if y.ndim != 2 or min(y.shape) < 2:
        raise ValueError(f"heights must have the shape (rows, columns), at least 2 × 2, not {y.shape}")
    rows, columns = y.shape
    _check_cells("heights", columns - 1, rows - 1)
    if colors is not None:
        colors = checks.finite_array("colors", colors, 0, 1)
        if colors.shape[:-1] not in ((rows, columns), (rows * columns,)):
            raise ValueError(f"colors must have the shape ({rows}, {columns}, 3 or 4), not {colors.shape}")
        colors = colors.reshape(rows * columns, -1)
    u, v = _unit_grid(columns - 1, rows - 1)
    slope_z, slope_x = np.gradient(y.astype(float), depth / (rows - 1), width / (columns - 1))
    positions = np.stack([(u - 0.5) * width, y.ravel(), (v - 0.5) * depth], 1)
    normals = unit_rows(np.stack([-slope_x.ravel(), np.ones(y.size), -slope_z.ravel()], 1), np.zeros(3))
    return Geometry(positions, grid_triangles(columns, rows)[:, ::-1], normals, np.stack([u, 1 - v], 1), colors)


def parametric_surface(function: Callable[..., Any], u_range: Any, v_range: Any, resolution: Any) -> Geometry:
    """The function is never called outside its ranges."""
    if not callable(function):
        raise checks.refuse("function", "a function (u, v) that returns (x, y, z)", function)
    u_ends, v_ends = _range("u", u_range), _range("v", v_range)
    columns, rows = cell_counts(resolution, 2, MAX_CELLS)
    _check_cells("resolution", columns, rows)

    def at(u: Array, v: Array) -> Array:
        return _points(function(np.interp(u, (0, 1), u_ends), np.interp(v, (0, 1), v_ends)), len(u))

    u, v = _unit_grid(columns, rows)
    positions, triangles = at(u, v), grid_triangles(columns + 1, rows + 1)
    # Where a side of the grid shrinks to a pole, one triangle of each cell has no area.
    sides = np.linalg.norm(positions[triangles] - positions[np.roll(triangles, 1, axis=1)], axis=2)
    triangles = triangles[sides.min(axis=1) > 1e-9 * sides.max(axis=1)]

    # The derivatives are taken just inside the border, since one of them vanishes at a pole.
    du, dv = _STEP / columns, _STEP / rows
    s, t = u.clip(du, 1 - du), v.clip(dv, 1 - dv)
    normals = np.cross(at(s + du, t) - at(s - du, t), at(s, t + dv) - at(s, t - dv))
    return Geometry(positions, triangles, unit_rows(normals, vertex_normals(positions, triangles)), np.stack([u, v], 1))


def cell_counts(resolution: Any, axes: int, most: int) -> list[int]:
    counts = list(resolution) if isinstance(resolution, tuple | list) or np.ndim(resolution) else [resolution] * axes
    if len(counts) != axes:
        raise checks.refuse("resolution", f"a whole number, or {axes} of them", resolution)
    return [checks.integer("resolution", count, 1, most) for count in counts]


def _check_cells(name: str, columns: int, rows: int) -> None:
    if columns * rows > MAX_CELLS:
        raise ValueError(f"{name} must give at most {MAX_CELLS:,} cells, not {columns * rows:,}")


def _unit_grid(columns: int, rows: int) -> tuple[Array, Array]:
    u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    return u.ravel(), v.ravel()


def _range(name: str, value: Any) -> tuple[float, float]:
    start, end = checks.floats(name, value, 2)
    if start == end:
        raise checks.refuse(name, "a range between two different numbers", value)
    return start, end


def _points(result: Any, count: int) -> Array:
    """(count, 3), from three coordinates that are arrays or constants, or from an array of points."""
    if isinstance(result, np.ndarray) and result.shape == (count, 3):
        result = result.T
    is_triple = isinstance(result, tuple | list) or np.ndim(result) > 0
    if not is_triple or len(result) != 3 or any(np.shape(axis) not in ((), (count,)) for axis in result):
        raise ValueError("function must return (x, y, z), each a number or an array of the shape of u")
    axes = [np.broadcast_to(checks.finite_array("the result of function", axis), count) for axis in result]
    return np.stack(axes, 1).astype(float)
