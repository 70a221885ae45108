"""Many instances of a tiny mesh as one large mesh, for software drivers.

Mesa runs its whole vertex pipeline once for each instance, which costs more than a few triangles do.
"""

import ctypes

import numpy as np

from ...core.arrays import Array
from ...geometry.geometry import Geometry
from ...platform import opengl as GL
from ..draw_list import DrawCall
from .meshes import INDICES, INSTANCE_BYTES, INSTANCE_LOCATIONS, vertex_arrays

MOST_VERTICES, LEAST_INSTANCES = 16, 32
COPIES = 2048
"""In one draw, so that its instance data stays in the processor's cache."""


def worth_merging(call: DrawCall) -> bool:
    """A user's shader might read the number of its vertex or its instance."""
    geometry = call.geometry
    plain = geometry.corners == 3 and not (call.deformation or geometry.lineage or call.material_key.shader)
    return plain and call.count >= LEAST_INSTANCES and len(geometry.positions) <= MOST_VERTICES


class MergedGeometry:
    def __init__(self, key: tuple[Geometry, int]) -> None:
        arrays = vertex_arrays(*key)
        self._vertices, self._indices = len(key[0].positions), arrays[INDICES].size
        self._array, self._buffers = GL.glGenVertexArrays(1), GL.glGenBuffers(len(arrays) + 1)
        GL.glBindVertexArray(self._array)
        for buffer, (location, values) in zip(self._buffers[1:], arrays.items(), strict=True):
            if location == INDICES:
                copies = (values.ravel() + self._vertices * np.arange(COPIES)[:, None]).astype(np.uint32)
                GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, buffer)
                GL.glBufferData(GL.GL_ELEMENT_ARRAY_BUFFER, copies.nbytes, copies, GL.GL_STATIC_DRAW)
            else:
                _upload(buffer, np.tile(values, (COPIES, 1)), GL.GL_STATIC_DRAW)
                GL.glEnableVertexAttribArray(location)
                GL.glVertexAttribPointer(location, values.shape[1], GL.GL_FLOAT, False, 0, None)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffers[0])
        for row, location in enumerate(INSTANCE_LOCATIONS):
            GL.glEnableVertexAttribArray(location)
            GL.glVertexAttribPointer(location, 4, GL.GL_FLOAT, False, INSTANCE_BYTES, ctypes.c_void_p(16 * row))

    def draw(self, instances: Array) -> None:
        GL.glBindVertexArray(self._array)
        for first in range(0, len(instances), COPIES):
            part = instances[first : first + COPIES]
            _upload(self._buffers[0], part.repeat(self._vertices, axis=0), GL.GL_STREAM_DRAW)
            GL.glDrawElements(GL.GL_TRIANGLES, len(part) * self._indices, GL.GL_UNSIGNED_INT, None)

    def delete(self) -> None:
        GL.glDeleteVertexArrays([self._array])
        GL.glDeleteBuffers(self._buffers)


def _upload(buffer: int, values: Array, usage: int) -> None:
    GL.glBindBuffer(GL.GL_ARRAY_BUFFER, buffer)
    GL.glBufferData(GL.GL_ARRAY_BUFFER, values.nbytes, values, usage)
