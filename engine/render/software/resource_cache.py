"""The resource cache: meshes and images in the form that the kernels read, kept from one frame to the next."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from ...core.arrays import Array
from ...core.color import to_linear, to_srgb
from ...core.texture import Bitmap
from ...geometry.geometry import Geometry
from ..pass_variants import FOR_OUTLINE, WITH_TANGENTS, outline_normals
from .layout import VERTEX

T = TypeVar("T")

_LINEAR = to_linear(np.arange(256) / 255).astype(np.float32)


class ResourceCache:
    """One for each world. It forgets what a whole frame did not use."""

    def __init__(self) -> None:
        self._current: dict[Hashable, Any] = {}
        self._former: dict[Hashable, Any] = {}

    def begin_frame(self) -> None:
        self._former, self._current = self._current, {}

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._current:
            self._current[key] = self._former[key] if key in self._former else make()
        return self._current[key]  # type: ignore[no-any-return]

    def joined(self, pieces: list[Array], kind: np.dtype[Any]) -> Array:
        """Holding on to the pieces keeps their ids from being used again."""
        return self.get((kind, *map(id, pieces)), lambda: (joined(pieces, kind), pieces))[0]

    def mesh(self, geometry: Geometry, vertex_format: int) -> tuple[Array, Array]:
        """Its vertices and its indices."""
        return self.get((geometry, vertex_format), lambda: _mesh(geometry, vertex_format))

    def mipmaps(self, bitmap: Bitmap, srgb: bool, all_levels: bool) -> list[Array]:
        return self.get((bitmap, bitmap.revision, srgb, all_levels), lambda: _mipmaps(bitmap, srgb, all_levels))


def joined(pieces: list[Array], kind: np.dtype[Any]) -> Array:
    """Arrays of one kind, end to end and flat. Records are copied far sooner as bytes."""
    return np.concatenate([np.zeros(0, np.uint8), *(piece.ravel().view(np.uint8) for piece in pieces)]).view(kind)


def resized(image: Array, width: int, height: int) -> Array:
    """Each pixel of the result is the mean of the (h, w, channels) floats that it covers."""
    from PIL import Image

    channels = (Image.fromarray(np.ascontiguousarray(plane, np.float32)) for plane in image.transpose(2, 0, 1))
    return np.stack([np.asarray(plane.resize((width, height), Image.Resampling.BOX)) for plane in channels], axis=2)


def _mesh(geometry: Geometry, vertex_format: int) -> tuple[Array, Array]:
    vertices = np.zeros(len(geometry.positions), VERTEX)
    vertices["position"] = geometry.positions
    vertices["normal"] = outline_normals(geometry) if vertex_format == FOR_OUTLINE else geometry.normals
    vertices["color"] = vertices["uv"][:, 2] = vertices["uv2"][:, 2] = 1
    if geometry.colors is not None:
        vertices["color"][:, : geometry.colors.shape[1]] = geometry.colors
        vertices["color"][:, :3] = to_linear(geometry.colors[:, :3])
    if geometry.uvs is not None:
        vertices["uv"][:, :2] = vertices["uv2"][:, :2] = geometry.uvs
    if geometry.uvs2 is not None:
        vertices["uv2"][:, :2] = geometry.uvs2
    if vertex_format == WITH_TANGENTS:
        vertices["tangent"] = geometry.tangent_frames
    return vertices, geometry.indices[:, np.minimum((0, 1, 2), geometry.corners - 1)].astype(np.int32, order="C")


def _mipmaps(bitmap: Bitmap, srgb: bool, all_levels: bool) -> list[Array]:
    """Ever smaller copies, averaged in linear light. Their bottom row comes first, so that a uv needs no flip."""
    levels = [np.ascontiguousarray(level[::-1]) for level in (bitmap.pixels, *(bitmap.mipmaps if all_levels else ()))]
    if bitmap.mipmaps or not all_levels:
        return levels
    light = levels[0] / np.float32(255)
    if srgb:
        light[..., :3] = _LINEAR[levels[0][..., :3]]
    while max(light.shape[:2]) > 1:
        light = resized(light, max(light.shape[1] // 2, 1), max(light.shape[0] // 2, 1))
        stored = np.concatenate([to_srgb(light[..., :3]), light[..., 3:]], axis=2) if srgb else light
        levels.append(np.rint(stored * 255).astype(np.uint8))
    return levels
