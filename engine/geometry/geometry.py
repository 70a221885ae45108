"""Triangles, lines or points, and their vertex attributes."""

from __future__ import annotations

import copy
import hashlib
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..core import checks
from ..core.arrays import Array, read_only
from ..core.asset import Asset
from ..maths import portable
from .deformers import MAX_MORPH_TARGETS, MORPHED, MorphTarget, checked_influences
from .normals import vertex_normals, vertex_tangents
from .ray_tree import RayTree
from .topology import PLAIN_MODES, assemble

_WIDTHS = {"positions": (3,), "normals": (3,), "uvs": (2,), "uvs2": (2,), "colors": (3, 4), "tangents": (4,)}


class Geometry(Asset):
    """Immutable. `indices` has three columns for triangles, two for lines and one for points.

    Triangles are wound anticlockwise as seen from the front. `uvs` have their origin at the bottom
    left of a texture. `colors` are sRGB, with or without an alpha. A tangent points along +u, and
    its fourth number is the sign that makes normal × tangent point along +v.
    """

    positions: Array
    normals: Array
    """If none are given, the mean normal of the triangles that share each vertex."""
    uvs: Array | None = None
    uvs2: Array | None = None
    colors: Array | None = None
    tangents: Array | None = None
    joints: Array | None = None
    weights: Array | None = None
    """Both are (n, k): the joints that move each vertex, heaviest first, and weights that add up to 1."""
    joint_count = 0
    """How many joints a skeleton needs to move it."""
    morph_targets: tuple[MorphTarget, ...] = ()

    faceted = False
    """Whether its normals stay those of its triangles however it is deformed."""
    convex = False
    """Whether it is known to cast no shadow on itself."""
    two_sided = False
    """Whether its back is drawn too, whatever the material."""
    coarser: tuple[tuple[float, Geometry], ...] = ()
    """Stand-ins, finest first, each with the radius in pixels below which it looks the same."""
    lineage: object = None
    """What the edits of one geometry have in common, so that they can share their GPU buffers."""

    def __init__(
        self,
        positions: Any,
        indices: Any,
        normals: Any = None,
        uvs: Any = None,
        colors: Any = None,
        *,
        uvs2: Any = None,
        tangents: Any = None,
        mode: str = "triangles",
        joints: Any = None,
        weights: Any = None,
    ) -> None:
        self.positions = _attribute("positions", positions, None)
        self.indices = assemble(indices, len(self.positions), mode)
        self._take({"normals": normals, "uvs": uvs, "colors": colors, "uvs2": uvs2, "tangents": tangents})
        if joints is not None or weights is not None:
            self._weigh(joints, weights)

    def with_weights(self, joints: Any, weights: Any) -> Geometry:
        twin = self._deformable_copy()
        twin._weigh(joints, weights)
        return twin

    def with_morph_targets(self, targets: Sequence[MorphTarget]) -> Geometry:
        if len(targets) > MAX_MORPH_TARGETS:
            raise ValueError(f"a mesh has at most {MAX_MORPH_TARGETS} morph targets, not {len(targets)}")
        twin = self._deformable_copy()
        twin.morph_targets = tuple(targets)
        return twin

    def _deformable_copy(self) -> Geometry:
        twin = copy.copy(self)
        vars(twin).pop("digest", None)
        twin.convex, twin.coarser, twin.lineage = False, (), None
        return twin

    def _weigh(self, joints: Any, weights: Any) -> None:
        self.joints, self.weights = checked_influences(joints, weights, len(self.positions))
        self.joint_count = int(self.joints.max(initial=0)) + 1

    def edited(self, **attributes: Any) -> Geometry:
        """A copy with some attributes replaced. New positions without new normals get smooth ones."""
        given = {name: values for name, values in attributes.items() if values is not None}
        edit = copy.copy(self)
        for derived in ("digest", "ray_tree", "tangent_frames"):
            vars(edit).pop(derived, None)
        edit.lineage = self.lineage or object()
        if "positions" in given:
            edit.positions = _attribute("positions", given.pop("positions"), len(self.positions))
            edit.tangents, given["normals"] = None, given.get("normals")
        edit.convex, edit.coarser = False, ()
        edit._take(given)
        return edit

    def _take(self, attributes: dict[str, Any]) -> None:
        for name, values in attributes.items():
            if values is not None:
                setattr(self, name, _attribute(name, values, len(self.positions)))
            elif name == "normals":
                self.normals = read_only(vertex_normals(self.positions, self.triangles).astype(np.float32))
        axes = self.positions.T.astype(np.float64, order="C") if len(self.positions) else np.zeros((3, 1))
        # Which of 0 and −0 is the least depends on the processor. The sum makes both 0.
        self.bounds = read_only(np.array([axes.min(axis=1), axes.max(axis=1)]) + 0.0)
        axes -= self.bounds.mean(axis=0)[:, None]
        self.radius = math.sqrt(portable.dot(axes.T, axes.T).max())
        """Of a sphere around the middle of `bounds` that holds every vertex."""
        self.translucent = self.colors is not None and bool((self.colors[:, 3:] < 1).any())

    @property
    def corners(self) -> int:
        """3 for triangles, 2 for lines and 1 for points."""
        return int(self.indices.shape[1])

    @property
    def mode(self) -> str:
        """Strips, fans and loops have become plain lists, so it is "triangles", "lines" or "points"."""
        return PLAIN_MODES[self.corners]

    @property
    def triangles(self) -> Array:
        """`indices`, or none for lines and points."""
        return self.indices if self.corners == 3 else read_only(np.zeros((0, 3), np.uint32))

    @cached_property
    def tangent_frames(self) -> Array:
        """The tangents that were given, or else those that follow from the uvs."""
        if self.tangents is not None:
            return self.tangents
        uvs = self.positions[:, :2] if self.uvs is None else self.uvs
        return read_only(vertex_tangents(self.positions, self.triangles, self.normals, uvs).astype(np.float32))

    @cached_property
    def ray_tree(self) -> RayTree:
        return RayTree(self.positions, self.triangles)

    @cached_property
    def digest(self) -> bytes:  # type: ignore[override]
        hasher = hashlib.sha256()
        arrays = [self.indices, *(getattr(self, name) for name in _WIDTHS)]
        if self.joint_count or self.morph_targets:
            hasher.update(ascii([self.faceted, *(target.name for target in self.morph_targets)]).encode())
            arrays += [self.joints, self.weights, *(getattr(t, name) for t in self.morph_targets for name in MORPHED)]
        for array in arrays:
            hasher.update(b"none" if array is None else repr(array.shape).encode() + array.tobytes())
        return hasher.digest()

    # An edit lives for a frame or so, and is not worth a digest.
    def __eq__(self, other: object) -> bool:
        return other is self or (not self.lineage and not getattr(other, "lineage", None) and super().__eq__(other))

    def __hash__(self) -> int:
        return id(self) if self.lineage else super().__hash__()

    def __repr__(self) -> str:
        return f"<Geometry of {len(self.indices)} {self.mode}>"


def _attribute(name: str, values: Any, count: int | None) -> Array:
    array = checks.finite_array(name, values, *((0, 1) if name == "colors" else ()))
    if array.ndim != 2 or array.shape[1] not in _WIDTHS[name]:
        shapes = " or ".join(f"(n, {width})" for width in _WIDTHS[name])
        raise ValueError(f"{name} must have the shape {shapes}, not {array.shape}")
    if count is not None and len(array) != count:
        raise ValueError(f"{name} must have one row for each of the {count} positions, not {len(array)}")
    return read_only(np.array(array, np.float32, order="C"))
