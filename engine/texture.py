"""An image that materials can use."""

import hashlib
from typing import Any

import numpy as np

from . import checks
from .arrays import read_only
from .ecs.records import Asset

MAX_SIDE = 16384


class Texture(Asset):
    """sRGB pixels, top row first, from an (h, w), (h, w, 3) or (h, w, 4) array.

    Whole numbers run from 0 to 255, and floats from 0 to 1.
    """

    def __init__(self, pixels: Any) -> None:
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
        self.pixels = read_only(rgba)
        """(h, w, 4) uint8."""
        self.translucent = bool(rgba[..., 3].min() < 255)
        hasher = hashlib.sha256(repr(rgba.shape).encode())
        hasher.update(rgba.data)
        self.digest = hasher.digest()

    @property
    def size(self) -> tuple[int, int]:
        """Width and height."""
        return self.pixels.shape[1], self.pixels.shape[0]

    def __repr__(self) -> str:
        return "<Texture {}x{}>".format(*self.size)
