"""Pictures and formulas as textures that ImGui can draw."""

from collections.abc import Callable, Hashable

import numpy as np
from imgui_bundle import imgui

from ..engine.core.arrays import Array
from ..engine.platform import opengl as GL
from .typesetting import typeset

UiImage = tuple[imgui.ImTextureRef, int, int]
"""A texture, its width and its height."""


class UiImages:
    """Each texture lives for as long as every frame asks for it."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, UiImage | None] = {}
        self._used: set[Hashable] = set()

    def picture(self, pixels: Array) -> UiImage | None:
        return self.named((pixels.shape, pixels.tobytes()), lambda: pixels)

    def formula(self, latex: str, size: float) -> UiImage | None:
        return self.named((latex, size), lambda: typeset(latex, size))

    def drop_unused(self) -> None:
        for key in self._kept.keys() - self._used:
            if image := self._kept.pop(key):
                GL.glDeleteTextures([image[0].get_tex_id()])
        self._used.clear()

    def close(self) -> None:
        self._used.clear()
        self.drop_unused()

    def named(self, key: Hashable, make: Callable[[], Array | None]) -> UiImage | None:
        """The picture is made only when its key is new."""
        self._used.add(key)
        if key not in self._kept:
            pixels = make()
            self._kept[key] = None if pixels is None else _upload(pixels)
        return self._kept[key]


def _upload(pixels: Array) -> UiImage:
    (height, width), texture = pixels.shape[:2], int(GL.glGenTextures(1))
    GL.glActiveTexture(GL.GL_TEXTURE0)
    GL.glBindTexture(GL.GL_TEXTURE_2D, texture)
    data = np.ascontiguousarray(pixels)
    GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, width, height, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, data)
    GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR)
    # A tiny picture is meant to show its pixels.
    enlarging = GL.GL_NEAREST if max(width, height) <= 128 else GL.GL_LINEAR
    GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MAG_FILTER, enlarging)
    for axis in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
        GL.glTexParameteri(GL.GL_TEXTURE_2D, axis, GL.GL_CLAMP_TO_EDGE)
    return imgui.ImTextureRef(texture), width, height
