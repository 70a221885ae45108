"""Morph targets from whole shapes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core import checks
from ..core.arrays import Array, read_only
from .corners import distinct_rows
from .deformers import MAX_MORPH_TARGETS, MorphTarget, checked_offsets
from .geometry import Geometry
from .normals import vertex_normals


def morph_targets_for(geometry: Geometry, shapes: Mapping[str, Any]) -> list[MorphTarget]:
    """Normals change as the smooth normals of the two shapes do."""
    if not isinstance(shapes, Mapping) or not all(isinstance(name, str) for name in shapes):
        raise checks.refuse("shapes", "a dict from names to (n, 3) positions", shapes)
    if len(shapes) > MAX_MORPH_TARGETS:
        raise ValueError(f"shapes must have at most {MAX_MORPH_TARGETS} entries, not {len(shapes)}")
    # Vertices that differ only in their uvs must keep one normal, or the seam would show.
    firsts, place = distinct_rows(np.column_stack([geometry.positions, geometry.normals]).astype(float).round(6))

    def smooth_normals(positions: Array) -> Array:
        return vertex_normals(positions[firsts], place[geometry.triangles])[place]

    rest, targets = smooth_normals(geometry.positions), []
    for name, shape in shapes.items():
        positions = checked_offsets(f"shapes[{name!r}]", shape, len(geometry.positions))
        turns = (smooth_normals(positions) - rest).astype(np.float32)
        targets.append(MorphTarget(name, read_only(positions - geometry.positions), read_only(turns), None))
    return targets
