"""Writes a geometry as a Wavefront OBJ file."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from ...geometry.corners import distinct_rows, require_triangles
from ...geometry.geometry import Geometry
from ..writing import replacing

_ROWS_AT_ONCE = 1 << 15


def save_obj(geometry: Geometry, path: str | os.PathLike[str]) -> None:
    """The file appears whole or not at all."""
    require_triangles(geometry)
    target = Path(path).resolve()
    if Path(path).suffix.lower() != ".obj" or (target.exists() and not target.is_file()):
        raise ValueError(f"path must name a file that ends in .obj, not {os.fspath(path)!r}")
    try:
        with replacing(target) as draft, draft.open("x", encoding="ascii", newline="\n") as file:
            file.writelines(_text(geometry))
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _text(geometry: Geometry) -> Iterator[str]:
    """Each value is written once, so that other programs see one surface across the seams."""
    points = geometry.positions if geometry.colors is None else np.hstack([geometry.positions, geometry.colors[:, :3]])
    references = []
    for keyword, values in (("v", points), ("vt", geometry.uvs), ("vn", geometry.normals)):
        if values is not None:
            firsts, numbers = distinct_rows(values)
            references.append(1 + firsts.argsort(kind="stable").argsort(kind="stable")[numbers][geometry.triangles])
            # Nine digits bring a 32-bit float back exactly.
            yield from _lines(keyword + " %.9g" * values.shape[1], values[np.sort(firsts)])
    corner = " %d//%d" if geometry.uvs is None else " %d/%d/%d"
    yield from _lines("f" + 3 * corner, np.stack(references, 2))


def _lines(pattern: str, rows: Array) -> Iterator[str]:
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        block = rows[first : first + _ROWS_AT_ONCE]
        yield (pattern + "\n") * len(block) % tuple(block.ravel().tolist())
