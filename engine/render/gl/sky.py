"""An environment map on the GPU: a sharp cube map to draw, and a prefiltered mip chain to reflect."""

import math

import numpy as np

from ...core.arrays import Array
from ...core.errors import GraphicsError
from ...platform import opengl as GL
from ..environment import FACE_AXES, ROUGHEST_LEVEL, Environment
from ..view import View
from .fullscreen import FullscreenPass
from .programs import TEXTURE_UNITS

MIRROR_SIZE, MAX_FACE = 256, 2048

_CUBE = GL.GL_TEXTURE_CUBE_MAP


class GpuEnvironment:
    """Making one changes the bound framebuffer."""

    def __init__(self, environment: Environment, fullscreen: FullscreenPass) -> None:
        images, self._fullscreen = environment.images, fullscreen
        if max(images.shape) > (limit := GL.glGetIntegerv(GL.GL_MAX_TEXTURE_SIZE)):
            raise GraphicsError(f"{environment} is past this GPU's limit of {limit}; scale it down")
        self._sharp, self._blurred = GL.glGenTextures(2)
        framebuffer = GL.glGenFramebuffers(1)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, framebuffer)
        GL.glEnable(GL.GL_TEXTURE_CUBE_MAP_SEAMLESS)
        size = images.shape[1] if len(images) == 6 else min(max(images.shape[2] // 3, 32), MAX_FACE)
        _allocate(self._sharp, size, 1, images if len(images) == 6 else None)
        if len(images) == 1:
            self._unwrap(images[0], size)
        GL.glGenerateMipmap(_CUBE)

        _allocate(self._blurred, MIRROR_SIZE, ROUGHEST_LEVEL + 1, None)
        GL.glTexParameteri(_CUBE, GL.GL_TEXTURE_MAX_LEVEL, ROUGHEST_LEVEL)
        GL.glBindTexture(_CUBE, self._sharp)
        for level in range(ROUGHEST_LEVEL + 1):
            side = MIRROR_SIZE >> level
            lobe = {"roughness": level / ROUGHEST_LEVEL, "texels": 6 * size**2, "finest": math.log2(size / side)}
            self._draw_faces(self._blurred, level, side, "blur_sky.frag", lobe)
        GL.glDeleteFramebuffers([framebuffer])

    def _unwrap(self, panorama: Array, size: int) -> None:
        texture = GL.glGenTextures(1)
        GL.glBindTexture(GL.GL_TEXTURE_2D, texture)
        _store(GL.GL_TEXTURE_2D, 0, (panorama.shape[1], panorama.shape[0]), panorama)
        GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR)
        GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_WRAP_T, GL.GL_CLAMP_TO_EDGE)
        # A cube with only its first level cannot be drawn into while it asks for mipmaps.
        GL.glTexParameteri(_CUBE, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR)
        self._draw_faces(self._sharp, 0, size, "unwrap_panorama.frag", {})
        GL.glTexParameteri(_CUBE, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR_MIPMAP_LINEAR)
        GL.glDeleteTextures([texture])

    def _draw_faces(self, cube: int, level: int, side: int, fragment: str, uniforms: dict[str, float]) -> None:
        GL.glViewport(0, 0, side, side)
        for face, axes in enumerate(FACE_AXES):
            target = GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X + face
            GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, target, cube, level)
            self._fullscreen.run(fragment, (), axes=axes.T, **uniforms)

    def bind(self) -> None:
        GL.glActiveTexture(GL.GL_TEXTURE0 + TEXTURE_UNITS["environment"])
        GL.glBindTexture(_CUBE, self._blurred)
        GL.glActiveTexture(GL.GL_TEXTURE0)

    def draw(self, view: View, blur: float, *, fine: bool) -> None:
        """An orthographic view would see one point of the sky, so it gets that of an ordinary lens."""
        half = np.array(view.half_size) * (0.4 / view.half_size[1] if view.orthographic else 1)
        GL.glBindTexture(_CUBE, self._blurred if blur else self._sharp)
        # Filtering across the cube's edges is slow in software, and a sharp sky hardly needs it.
        if not fine and not blur:
            GL.glDisable(GL.GL_TEXTURE_CUBE_MAP_SEAMLESS)
        self._fullscreen.run("sky.frag", axes=view.rotation * (*half, -1), level=blur * ROUGHEST_LEVEL)
        GL.glEnable(GL.GL_TEXTURE_CUBE_MAP_SEAMLESS)

    def delete(self) -> None:
        GL.glDeleteTextures([self._sharp, self._blurred])


def _allocate(cube: int, size: int, levels: int, faces: Array | None) -> None:
    GL.glBindTexture(_CUBE, cube)
    GL.glTexParameteri(_CUBE, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR_MIPMAP_LINEAR)
    for axis in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
        GL.glTexParameteri(_CUBE, axis, GL.GL_CLAMP_TO_EDGE)
    for level in range(levels):
        for face in range(6):
            pixels = None if faces is None else faces[face]
            _store(GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, level, (size >> level, size >> level), pixels)


def _store(target: int, level: int, size: tuple[int, int], pixels: Array | None) -> None:
    floats = None if pixels is None else np.ascontiguousarray(pixels, np.float32)
    GL.glTexImage2D(target, level, GL.GL_RGBA16F, *size, 0, GL.GL_RGB, GL.GL_FLOAT, floats)
