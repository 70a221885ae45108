"""An image that materials can use, and the way in which it is sampled."""

from __future__ import annotations

import copy
import hashlib
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from . import checks
from .arrays import Array, read_only
from .asset import Asset

MAX_SIDE = 16384
FILTERS = ("mipmap", "anisotropic", "linear", "nearest", "nearest_mipmap")
WRAPS = ("repeat", "mirror", "clamp")


class Bitmap:
    """The pixels that a texture and its variants share. A live one is known by identity, any other by content."""

    def __init__(self, pixels: Any, live: bool, mipmaps: Iterable[Any] = ()) -> None:
        self.live, self.revision = live, 0
        self.replace(pixels)
        self.mipmaps = _mipmaps(mipmaps, self.size)
        """Levels 1 and up, if they were given. Otherwise a renderer makes them."""
        if live and self.mipmaps:
            raise ValueError("a live texture cannot be given mipmaps, since they would not follow its pixels")
        hasher = hashlib.sha256(repr(self.pixels.shape).encode())
        hasher.update(b"live" if live else self.pixels.data)
        for level in self.mipmaps:
            hasher.update(level.data)
        self.digest = hasher.digest()

    def replace(self, pixels: Any) -> None:
        self._pixels = _rgba(pixels)
        self.size = self._pixels.shape[1], self._pixels.shape[0]
        self.fetch: Callable[[], Array] | None = None
        """Set by a renderer that has drawn newer pixels."""
        self.revision += 1

    @property
    def pixels(self) -> Array:
        if self.fetch:
            self._pixels, self.fetch = self.fetch(), None
        return self._pixels

    def __eq__(self, other: object) -> bool:
        return other is self or (not self.live and isinstance(other, Bitmap) and other.digest == self.digest)

    def __hash__(self) -> int:
        return hash(self.digest)


class Texture(Asset):
    """From a Pillow image, or an (h, w), (h, w, 3) or (h, w, 4) array with the top row first.

    Whole numbers run from 0 to 255, and floats from 0 to 1. The keywords are those of `using`.
    Only a `live` texture can be updated or rendered to, and its pixels are no part of a snapshot.
    `mipmaps` are images that take the place of the averaged ones, each half as wide and high as the one before.
    """

    _instead = "use km.Material(texture=...) or km.HudImage(texture)"

    filter = FILTERS[0]
    wrap = (WRAPS[0], WRAPS[0])
    scale, offset, rotation = (1.0, 1.0), (0.0, 0.0), 0.0
    uv_set = 0

    def __init__(self, pixels: Any, *, live: bool = False, mipmaps: Iterable[Any] = (), **sampling: Any) -> None:
        self.bitmap = Bitmap(pixels, bool(live), mipmaps)
        self.translucent = any(level[..., 3].min() < 255 for level in (self.pixels, *self.bitmap.mipmaps))
        """As of its first pixels."""
        vars(self).update(vars(self.using(**sampling)))

    @classmethod
    def blank(cls, size: tuple[int, int] | int = 512, **sampling: Any) -> Texture:
        """A black, live texture of this width and height."""
        sides = [checks.integer("size", side, 1, MAX_SIDE) for side in _pair("size", size)]
        return cls(np.zeros(sides[::-1], np.uint8), live=True, **sampling)

    def using(
        self,
        *,
        filter: str | None = None,
        wrap: str | tuple[str, str] | None = None,
        scale: float | tuple[float, float] | None = None,
        offset: tuple[float, float] | None = None,
        rotation: float | None = None,
        uv_set: int | None = None,
    ) -> Texture:
        """The same pixels, sampled another way. A uv is scaled, turned anticlockwise, and then offset."""
        variant = copy.copy(self)
        if filter is not None:
            variant.filter = checks.choice("filter", filter, FILTERS)
        if wrap is not None:
            across, up = (checks.choice("wrap", side, WRAPS) for side in _pair("wrap", wrap))
            variant.wrap = across, up
        for name, value in (("scale", scale), ("offset", offset)):
            if value is not None:
                setattr(variant, name, checks.floats(name, _pair(name, value), 2))
        if rotation is not None:
            variant.rotation = checks.number("rotation", rotation)
        if uv_set is not None:
            variant.uv_set = checks.integer("uv_set", uv_set, 0, 1)
        sampling = variant.filter, variant.wrap, variant.scale, variant.offset, variant.rotation, variant.uv_set
        variant.digest = hashlib.sha256(self.bitmap.digest + repr(sampling).encode()).digest()
        return variant

    def update(self, pixels: Any) -> None:
        """Replace the pixels, as often as every frame."""
        if not self.bitmap.live:
            raise ValueError("only a live texture can be updated; make it with km.Texture(pixels, live=True)")
        self.bitmap.replace(pixels)

    @property
    def pixels(self) -> Array:
        """(h, w, 4) uint8, read-only."""
        return self.bitmap.pixels

    @property
    def size(self) -> tuple[int, int]:
        """Width and height."""
        return self.bitmap.size

    @property
    def uv_matrix(self) -> Array:
        """(2, 3): from a vertex's (u, v, 1) to the place in the image."""
        cos, sin = math.cos(self.rotation), math.sin(self.rotation)
        return np.column_stack([np.array([(cos, -sin), (sin, cos)]) * self.scale, self.offset])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Texture) and other.digest == self.digest and other.bitmap == self.bitmap

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return "<Texture {}x{}>".format(*self.size)


def _pair(name: str, value: Any) -> tuple[Any, ...]:
    pair = (value, value) if isinstance(value, str) or not hasattr(value, "__len__") else tuple(value)
    if len(pair) != 2:
        raise checks.refuse(name, "one value or two", value)
    return pair


def _mipmaps(images: Iterable[Any], size: tuple[int, int]) -> tuple[Array, ...]:
    if not isinstance(images, Iterable) or isinstance(images, str):
        raise checks.refuse("mipmaps", "a list of images", images)
    levels: list[Array] = []
    for number, image in enumerate(images):
        if size == (1, 1):
            raise ValueError(f"mipmaps must end at 1x1 pixels, which leaves room for {number} of them")
        size = max(size[0] // 2, 1), max(size[1] // 2, 1)
        levels.append(_rgba(image))
        if (found := levels[-1].shape[1::-1]) != size:
            raise ValueError("mipmaps[{}] must be {}x{} pixels, not {}x{}".format(number, *size, *found))
    return tuple(levels)


def _rgba(pixels: Any) -> Array:
    if hasattr(pixels, "getbands"):
        pixels = pillow_pixels(pixels)
    given = checks.finite_array("pixels", pixels)
    if given.ndim == 2:
        given = given[..., None]
    if given.ndim != 3 or given.shape[2] not in (1, 3, 4):
        raise ValueError(f"pixels must have the shape (h, w), (h, w, 3) or (h, w, 4), not {given.shape}")
    for side in given.shape[:2]:
        checks.integer("each side of pixels", side, 1, MAX_SIDE)
    if given.dtype.kind in "fb":
        given = np.rint(checks.finite_array("pixels", given, 0, 1) * 255.0)
    rgba = np.full((*given.shape[:2], 4), 255, np.uint8)
    rgba[..., : max(given.shape[2], 3)] = checks.finite_array("pixels", given, 0, 255)
    return read_only(rgba)


def pillow_pixels(image: Any) -> Array:
    """A Pillow image of any mode as 8-bit RGBA."""
    if not image.mode.startswith(("I", "F")):
        return np.asarray(image.convert("RGBA"))
    # Pillow's conversion clips deep greys at 255 instead of scaling them.
    samples = np.asarray(image)
    white = 1.0 if image.mode == "F" else 65535.0
    grey = np.rint(np.nan_to_num(samples.astype(np.float32)).clip(0, white) * (255 / white)).astype(np.uint8)
    alpha = np.full_like(grey, 255)
    if "transparency" in image.info:
        alpha[samples == image.info["transparency"]] = 0
    return np.stack([grey, grey, grey, alpha], axis=-1)
