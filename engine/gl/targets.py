"""What is drawn into: the picture, and shadow maps."""

import numpy as np
from OpenGL import GL

from ..arrays import Array
from ..errors import GraphicsError
from ..render.lighting import SHADOW_SIZE


class Picture:
    """A colour and a depth buffer. With several samples, they are resolved into a plain copy."""

    def __init__(self, shape: tuple[int, int, int]) -> None:
        width, height, samples = shape
        if max(width, height) > (limit := GL.glGetIntegerv(GL.GL_MAX_RENDERBUFFER_SIZE)):
            raise GraphicsError(f"a picture of {width}x{height} is larger than this GPU's limit of {limit}")
        self.size = width, height
        self._buffers: list[int] = []
        samples = min(samples, GL.glGetIntegerv(GL.GL_MAX_SAMPLES)) if samples > 1 else 0
        self._drawn = self._framebuffer(samples, depth=True)
        self.resolved = self._framebuffer(0, depth=False) if samples else self._drawn

    def _framebuffer(self, samples: int, depth: bool) -> int:
        framebuffer: int = GL.glGenFramebuffers(1)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, framebuffer)
        parts = [(GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0), (GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT)]
        for storage, attachment in parts[: 1 + depth]:
            self._buffers.append(GL.glGenRenderbuffers(1))
            GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, self._buffers[-1])
            GL.glRenderbufferStorageMultisample(GL.GL_RENDERBUFFER, samples, storage, *self.size)
            GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, attachment, GL.GL_RENDERBUFFER, self._buffers[-1])
        if GL.glCheckFramebufferStatus(GL.GL_FRAMEBUFFER) != GL.GL_FRAMEBUFFER_COMPLETE:
            GL.glGetError()
            raise GraphicsError("the GPU has no room for a picture of {}x{}; use a smaller size".format(*self.size))
        return framebuffer

    def bind(self) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._drawn)
        GL.glViewport(0, 0, *self.size)

    def resolve(self) -> None:
        if self.resolved != self._drawn:
            self._blit(self._drawn, self.resolved)

    def show(self) -> None:
        """Copy the picture to the window, and leave the window bound."""
        self._blit(self.resolved, 0)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)

    def _blit(self, source: int, destination: int) -> None:
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, source)
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, destination)
        GL.glBlitFramebuffer(0, 0, *self.size, 0, 0, *self.size, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)

    def wait(self) -> None:
        """Return when the GPU has finished drawing."""
        GL.glFinish()

    def read(self) -> Array:
        """(h, w, 4) uint8, top row first."""
        pixels = np.empty((self.size[1], self.size[0], 4), np.uint8)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self.resolved)
        GL.glReadPixels(0, 0, *self.size, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        return pixels[::-1].copy()

    def delete(self) -> None:
        framebuffers = list({self._drawn, self.resolved})
        GL.glDeleteFramebuffers(len(framebuffers), framebuffers)
        GL.glDeleteRenderbuffers(len(self._buffers), self._buffers)


class ShadowMaps:
    """An array of depth textures, which grows to as many as a frame needs."""

    def __init__(self) -> None:
        self._texture, self._framebuffer, self._layers = GL.glGenTextures(1), GL.glGenFramebuffers(1), 0

    def reserve(self, layers: int, unit: int) -> None:
        target = GL.GL_TEXTURE_2D_ARRAY
        GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
        GL.glBindTexture(target, self._texture)
        if layers > self._layers:
            self._layers, size = layers, (SHADOW_SIZE, SHADOW_SIZE, layers)
            GL.glTexImage3D(target, 0, GL.GL_DEPTH_COMPONENT32F, *size, 0, GL.GL_DEPTH_COMPONENT, GL.GL_FLOAT, None)
            for name, value in (
                (GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR),
                (GL.GL_TEXTURE_WRAP_S, GL.GL_CLAMP_TO_EDGE),
                (GL.GL_TEXTURE_WRAP_T, GL.GL_CLAMP_TO_EDGE),
                (GL.GL_TEXTURE_COMPARE_MODE, GL.GL_COMPARE_REF_TO_TEXTURE),
            ):
                GL.glTexParameteri(target, name, value)
        GL.glActiveTexture(GL.GL_TEXTURE0)

    def bind(self, layer: int) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._framebuffer)
        GL.glFramebufferTextureLayer(GL.GL_FRAMEBUFFER, GL.GL_DEPTH_ATTACHMENT, self._texture, 0, layer)
        GL.glDrawBuffer(GL.GL_NONE)
        GL.glReadBuffer(GL.GL_NONE)
        GL.glViewport(0, 0, SHADOW_SIZE, SHADOW_SIZE)
