"""Render targets: framebuffers with a colour texture, and optionally depth and multisampling."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Array
from ...core.errors import GraphicsError
from ...platform import opengl as GL
from .errors import take_errors


class TargetFormat(NamedTuple):
    size: tuple[int, int]
    samples: int = 1
    hdr: bool = False
    """Whether it holds values past 1."""
    depth: bool = False
    bgra: bool = False
    """Whether its bytes are in a window's order, which Mesa stretches faster."""
    top_first: bool = False
    """Whether its rows are in a window's order too. Mesa then shows it with a plain copy."""


class RenderTarget:
    """A texture to draw into. With several samples, they are drawn apart and then resolved into it."""

    def __init__(self, format: TargetFormat) -> None:
        if max(format.size) > (limit := GL.glGetIntegerv(GL.GL_MAX_RENDERBUFFER_SIZE)):
            raise GraphicsError("a picture of {}x{} is larger than this GPU's limit of {}".format(*format.size, limit))
        self.format, self.size = format, format.size
        self._buffers: list[int] = []
        storage, self._texture = GL.GL_RGBA16F if format.hdr else GL.GL_RGBA8, GL.glGenTextures(1)
        self.bind_texture()
        # Only a format without a size leaves the driver free to follow the order of the bytes.
        inner, order = (GL.GL_RGBA, GL.GL_BGRA) if format.bgra else (storage, GL.GL_RGBA)
        GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, inner, *self.size, 0, order, GL.GL_UNSIGNED_BYTE, None)
        smooth_and_clamp(GL.GL_TEXTURE_2D)
        self.resolved = self._drawn = _framebuffer_on(self._texture)

        samples = min(format.samples, GL.glGetIntegerv(GL.GL_MAX_SAMPLES)) if format.samples > 1 else 0
        if samples:
            self._drawn = GL.glGenFramebuffers(1)
            GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._drawn)
            self._attach(storage, GL.GL_COLOR_ATTACHMENT0, samples)
        if format.depth:
            self._attach(GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT, samples)
        if GL.glCheckFramebufferStatus(GL.GL_FRAMEBUFFER) != GL.GL_FRAMEBUFFER_COMPLETE:
            take_errors()
            self.delete()
            raise GraphicsError("the GPU has no room for a picture of {}x{}; use a smaller size".format(*self.size))

    def _attach(self, storage: int, attachment: int, samples: int) -> None:
        self._buffers.append(GL.glGenRenderbuffers(1))
        GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, self._buffers[-1])
        GL.glRenderbufferStorageMultisample(GL.GL_RENDERBUFFER, samples, storage, *self.size)
        GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, attachment, GL.GL_RENDERBUFFER, self._buffers[-1])

    def bind(self, *, resolved: bool = False) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.resolved if resolved else self._drawn)
        GL.glViewport(0, 0, *self.size)

    def bind_texture(self) -> None:
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._texture)

    def clear(self, color: tuple[float, ...]) -> None:
        self.bind()
        GL.glClearColor(*color, 1)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)

    def resolve(self) -> None:
        if self.resolved != self._drawn:
            self._blit(self._drawn, self.resolved)

    def show(self, corner: tuple[int, int] = (0, 0)) -> None:
        """Copy the picture to the window, and leave the window bound. `corner` counts from the bottom left."""
        self._blit(self.resolved, 0, *corner)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)

    def copy_into(self, other: "RenderTarget", corner: tuple[int, int]) -> None:
        """`corner` counts from the top left."""
        self._blit(self.resolved, other.resolved, corner[0], other.size[1] - corner[1] - self.size[1])

    def copy_to_texture(self, texture: int) -> None:
        framebuffer = _framebuffer_on(texture)
        self._blit(self.resolved, framebuffer)
        GL.glDeleteFramebuffers([framebuffer])

    def _blit(self, source: int, destination: int, x: int = 0, y: int = 0) -> None:
        width, height = self.size
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, source)
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, destination)
        first, last = (y + height, y) if self.format.top_first else (y, y + height)
        GL.glBlitFramebuffer(0, 0, width, height, x, first, x + width, last, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)

    def wait(self) -> None:
        """Return when the GPU has finished drawing."""
        GL.glFinish()

    def read(self) -> Array:
        """(h, w, 4) uint8, top row first."""
        pixels = np.empty((self.size[1], self.size[0], 4), np.uint8)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self.resolved)
        GL.glReadPixels(0, 0, *self.size, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        return pixels if self.format.top_first else pixels[::-1].copy()

    def write(self, pixels: Array) -> None:
        """The opposite of `read`."""
        self.bind_texture()
        rows = np.ascontiguousarray(pixels[::-1])
        GL.glTexSubImage2D(GL.GL_TEXTURE_2D, 0, 0, 0, *self.size, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, rows)

    def delete(self) -> None:
        framebuffers = list({self._drawn, self.resolved})
        GL.glDeleteFramebuffers(framebuffers)
        GL.glDeleteTextures([self._texture])
        if self._buffers:
            GL.glDeleteRenderbuffers(self._buffers)


def _framebuffer_on(texture: int) -> int:
    framebuffer: int = GL.glGenFramebuffers(1)
    GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, framebuffer)
    GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, GL.GL_TEXTURE_2D, texture, 0)
    return framebuffer


def smooth_and_clamp(target: int) -> None:
    GL.glTexParameteri(target, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR)
    GL.glTexParameteri(target, GL.GL_TEXTURE_WRAP_S, GL.GL_CLAMP_TO_EDGE)
    GL.glTexParameteri(target, GL.GL_TEXTURE_WRAP_T, GL.GL_CLAMP_TO_EDGE)
