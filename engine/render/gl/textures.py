"""Textures on the GPU."""

import numpy as np

from ...core.arrays import Array, read_only
from ...core.errors import GraphicsError
from ...core.texture import Bitmap, Texture
from ...platform import opengl as GL
from ...platform.window.gl_context import open_context
from .render_targets import RenderTarget
from .resource_cache import GpuCache

_FILTERS = {
    "nearest": (GL.GL_NEAREST, GL.GL_NEAREST),
    "linear": (GL.GL_LINEAR, GL.GL_LINEAR),
    "nearest_mipmap": (GL.GL_NEAREST_MIPMAP_LINEAR, GL.GL_NEAREST),
    "mipmap": (GL.GL_LINEAR_MIPMAP_LINEAR, GL.GL_LINEAR),
    "anisotropic": (GL.GL_LINEAR_MIPMAP_LINEAR, GL.GL_LINEAR),
    "one_mipmap": (GL.GL_LINEAR_MIPMAP_NEAREST, GL.GL_LINEAR),
}
_PLAINER = {"mipmap": "one_mipmap", "anisotropic": "mipmap"}
_WRAPS = {"repeat": GL.GL_REPEAT, "mirror": GL.GL_MIRRORED_REPEAT, "clamp": GL.GL_CLAMP_TO_EDGE}
# Anisotropic filtering is an extension before OpenGL 4.6. Nearly every driver has it.
_ANISOTROPY, _MAX_ANISOTROPY = 0x84FE, 0x84FF


class GpuBitmap:
    """Rows are uploaded bottom first, so that a uv needs no flip. Colours are sRGB, and other maps are not."""

    def __init__(self, key: tuple[Bitmap, bool]) -> None:
        self._bitmap, self._storage = key[0], GL.GL_SRGB8_ALPHA8 if key[1] else GL.GL_RGBA8
        self._handle = GL.glGenTextures(1)
        self._revision, self._mipmapped, self._size = -1, False, (0, 0)

    def bind(self, mipmapped: bool) -> None:
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._handle)
        # Equal bitmaps share an entry, but only a live one, which is unique, ever changes.
        if self._revision != self._bitmap.revision:
            pixels = np.ascontiguousarray(self._bitmap.pixels[::-1])
            self._allocate((pixels.shape[1], pixels.shape[0]), pixels)
        if mipmapped and not self._mipmapped:
            self._fill_mipmaps()
            self._mipmapped = True

    def copy_from(self, target: RenderTarget) -> None:
        """Copy a render target on the GPU. The bitmap fetches it only if someone reads its pixels."""
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._handle)
        self._bitmap.revision += 1
        self._bitmap.fetch = self._read
        self._allocate(target.size, None)
        target.copy_to_texture(self._handle)

    def _allocate(self, size: tuple[int, int], pixels: Array | None) -> None:
        if max(size) > (limit := GL.glGetIntegerv(GL.GL_MAX_TEXTURE_SIZE)):
            raise GraphicsError("a texture of {}x{} is past this GPU's limit of {}; scale it down".format(*size, limit))
        if pixels is not None or size != self._size:
            GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, self._storage, *size, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        self._revision, self._mipmapped, self._size = self._bitmap.revision, False, size

    def _fill_mipmaps(self) -> None:
        if not self._bitmap.mipmaps:
            GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
            return
        GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MAX_LEVEL, len(self._bitmap.mipmaps))
        for level, image in enumerate(self._bitmap.mipmaps, 1):
            size, pixels = image.shape[1::-1], np.ascontiguousarray(image[::-1])
            GL.glTexImage2D(GL.GL_TEXTURE_2D, level, self._storage, *size, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)

    def _read(self) -> Array:
        open_context()  # Anyone may ask for the pixels, even where OpenGL cannot answer.
        pixels, bound = np.empty((*self._size[::-1], 4), np.uint8), GL.glGetIntegerv(GL.GL_TEXTURE_BINDING_2D)
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._handle)
        GL.glGetTexImage(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        GL.glBindTexture(GL.GL_TEXTURE_2D, bound)
        return read_only(pixels[::-1].copy())

    def delete(self) -> None:
        if self._bitmap.fetch == self._read:
            self._bitmap.replace(self._bitmap.pixels)
        GL.glDeleteTextures([self._handle])


class Textures:
    def __init__(self) -> None:
        self.bitmaps = GpuCache(GpuBitmap)
        self._samplers: dict[tuple[str, ...], int] = {}

    def bind(self, unit: int, texture: Texture, srgb: bool, *, fine: bool) -> None:
        GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
        self.bitmaps[texture.bitmap, srgb].bind(mipmapped=texture.filter not in ("nearest", "linear"))
        filter = texture.filter if fine else _PLAINER.get(texture.filter, texture.filter)
        if (key := (filter, *texture.wrap)) not in self._samplers:
            self._samplers[key] = _sampler(*key)
        GL.glBindSampler(unit, self._samplers[key])
        GL.glActiveTexture(GL.GL_TEXTURE0)


def _sampler(filter: str, across: str, up: str) -> int:
    sampler: int = GL.glGenSamplers(1)
    names = GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER, GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T
    for name, value in zip(names, (*_FILTERS[filter], _WRAPS[across], _WRAPS[up]), strict=True):
        GL.glSamplerParameteri(sampler, name, value)
    extensions = (GL.glGetStringi(GL.GL_EXTENSIONS, k) for k in range(GL.glGetIntegerv(GL.GL_NUM_EXTENSIONS)))
    if filter == "anisotropic" and any(name.endswith(b"_texture_filter_anisotropic") for name in extensions):
        GL.glSamplerParameterf(sampler, _ANISOTROPY, min(float(GL.glGetFloatv(_MAX_ANISOTROPY)), 16))
    return sampler
