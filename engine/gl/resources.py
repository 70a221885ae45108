"""Geometry and textures on the GPU. Each is uploaded when first drawn, and freed when long unused."""

import ctypes
from collections.abc import Callable, Hashable
from typing import Generic, Protocol, TypeVar

import numpy as np
from OpenGL import GL
from OpenGL.raw.GL.VERSION.GL_2_0 import glVertexAttribPointer
from OpenGL.raw.GL.VERSION.GL_3_1 import glDrawElementsInstanced

from ..color import to_linear
from ..errors import GraphicsError
from ..geometry.geometry import Geometry
from ..texture import Texture

_INSTANCE_LOCATIONS = range(4, 8)
_INSTANCE_BYTES = 64
_KEPT_FOR_FRAMES = 120


class GpuGeometry:
    def __init__(self, geometry: Geometry) -> None:
        self._index_count = geometry.indices.size
        self._array = GL.glGenVertexArrays(1)
        self._buffers: list[int] = []
        GL.glBindVertexArray(self._array)
        self._upload(GL.GL_ELEMENT_ARRAY_BUFFER, geometry.indices)
        colors = None if geometry.colors is None else to_linear(geometry.colors).astype(np.float32)
        for location, values in enumerate((geometry.positions, geometry.normals, geometry.uvs, colors)):
            if values is not None:
                self._upload(GL.GL_ARRAY_BUFFER, values)
                GL.glEnableVertexAttribArray(location)
                glVertexAttribPointer(location, values.shape[1], GL.GL_FLOAT, False, 0, None)
        for location in _INSTANCE_LOCATIONS:
            GL.glEnableVertexAttribArray(location)
            GL.glVertexAttribDivisor(location, 1)

    def _upload(self, target: int, values: np.ndarray) -> None:
        self._buffers.append(GL.glGenBuffers(1))
        GL.glBindBuffer(target, self._buffers[-1])
        GL.glBufferData(target, values.nbytes, values, GL.GL_STATIC_DRAW)

    def draw(self, instance_buffer: int, first: int, count: int) -> None:
        """OpenGL 3.3 has no first instance, so the instance attributes are pointed at it instead."""
        GL.glBindVertexArray(self._array)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, instance_buffer)
        for row, location in enumerate(_INSTANCE_LOCATIONS):
            offset = ctypes.c_void_p(first * _INSTANCE_BYTES + 16 * row)
            glVertexAttribPointer(location, 4, GL.GL_FLOAT, False, _INSTANCE_BYTES, offset)
        glDrawElementsInstanced(GL.GL_TRIANGLES, self._index_count, GL.GL_UNSIGNED_INT, None, count)

    def delete(self) -> None:
        GL.glDeleteVertexArrays(1, [self._array])
        GL.glDeleteBuffers(len(self._buffers), self._buffers)


class GpuTexture:
    def __init__(self, texture: Texture) -> None:
        if max(texture.size) > (limit := GL.glGetIntegerv(GL.GL_MAX_TEXTURE_SIZE)):
            raise GraphicsError(f"{texture} is larger than this GPU's limit of {limit}; scale it down")
        self._handle = GL.glGenTextures(1)
        self.bind()
        GL.glTexImage2D(
            GL.GL_TEXTURE_2D,
            0,
            GL.GL_SRGB8_ALPHA8,
            *texture.size,
            0,
            GL.GL_RGBA,
            GL.GL_UNSIGNED_BYTE,
            texture.pixels,
        )
        GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
        GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR_MIPMAP_LINEAR)

    def bind(self) -> None:
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._handle)

    def delete(self) -> None:
        GL.glDeleteTextures([self._handle])


class Deletable(Protocol):
    def delete(self) -> None: ...


Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value", bound=Deletable)


class GpuCache(Generic[Key, Value]):
    def __init__(self, make: Callable[[Key], Value], frames: int = _KEPT_FOR_FRAMES) -> None:
        self._make, self._frames, self._frame = make, frames, 0
        self._entries: dict[Key, tuple[Value, int]] = {}

    def __getitem__(self, key: Key) -> Value:
        entry = self._entries.pop(key, None)
        value = entry[0] if entry else self._make(key)
        self._entries[key] = value, self._frame
        return value

    def __len__(self) -> int:
        return len(self._entries)

    def end_frame(self) -> None:
        """Entries are in the order of their latest use, so the stale ones come first."""
        self._frame += 1
        while self._entries:
            key, (value, used) = next(iter(self._entries.items()))
            if self._frame - used <= self._frames:
                break
            value.delete()
            del self._entries[key]
