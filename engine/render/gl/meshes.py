"""Geometry on the GPU."""

import ctypes

import numpy as np

from ...core.arrays import Array
from ...core.color import to_linear
from ...geometry.geometry import Geometry
from ...platform import opengl as GL
from ..pass_variants import FOR_OUTLINE, WITH_TANGENTS, outline_normals
from .deformers import GpuDeformers, GpuPoses
from .programs import Program

# The locations of shaders/instance.glsl.
INDICES, POSITION, NORMAL, UV, COLOR, UV2, TANGENT = -1, 0, 1, 2, 3, 8, 9
INSTANCE_LOCATIONS = range(4, 8)
INSTANCE_BYTES = 64


class GpuGeometry:
    """The buffers of a geometry, or of all the edits of one."""

    def __init__(self, key: tuple[object, int, bool]) -> None:
        """The key is the geometry or its lineage, the vertex format, and whether it is skinned or morphed."""
        self._vertex_format = key[1]
        self._geometry: Geometry | None = None
        self._deformers: GpuDeformers | None = None
        self._array = GL.glGenVertexArrays(1)
        self._buffers: dict[int, int] = {}
        self._contents: dict[int, Array] = {}
        GL.glBindVertexArray(self._array)
        for location in INSTANCE_LOCATIONS:
            GL.glEnableVertexAttribArray(location)
            GL.glVertexAttribDivisor(location, 1)

    def pose(self, geometry: Geometry, poses: GpuPoses, first: int, program: Program) -> None:
        """Call this before `draw`, for a call that is skinned or morphed."""
        GL.glBindVertexArray(self._array)
        if self._deformers is None:
            self._deformers = GpuDeformers(geometry, slice(None) if geometry.corners == 3 else _ends(geometry).ravel())
        self._deformers.texels.bind()
        program.set(self._deformers.uniforms)
        poses.point_at(first)

    def draw(self, geometry: Geometry, instance_buffer: int, first: int, count: int) -> None:
        """OpenGL 3.3 has no first instance, so the instance attributes are pointed at it instead."""
        GL.glBindVertexArray(self._array)
        if self._geometry is None or (geometry.lineage and geometry is not self._geometry):
            self._upload(geometry)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, instance_buffer)
        for row, location in enumerate(INSTANCE_LOCATIONS):
            offset = ctypes.c_void_p(first * INSTANCE_BYTES + 16 * row)
            GL.glVertexAttribPointer(location, 4, GL.GL_FLOAT, False, INSTANCE_BYTES, offset)
        GL.glDrawElementsInstanced(GL.GL_TRIANGLES, self._contents[INDICES].size, GL.GL_UNSIGNED_INT, None, count)

    def _upload(self, geometry: Geometry) -> None:
        usage = GL.GL_STREAM_DRAW if geometry.lineage else GL.GL_STATIC_DRAW
        arrays = vertex_arrays(geometry, self._vertex_format)
        for location in self._contents.keys() - arrays.keys():
            GL.glDisableVertexAttribArray(location)
        for location, values in arrays.items():
            if values is self._contents.get(location):
                continue
            if location not in self._buffers:
                self._buffers[location] = GL.glGenBuffers(1)
            target = GL.GL_ELEMENT_ARRAY_BUFFER if location == INDICES else GL.GL_ARRAY_BUFFER
            GL.glBindBuffer(target, self._buffers[location])
            GL.glBufferData(target, values.nbytes, values, usage)
            if location != INDICES:
                GL.glEnableVertexAttribArray(location)
                GL.glVertexAttribPointer(location, values.shape[1], GL.GL_FLOAT, False, 0, None)
        self._geometry, self._contents = geometry, arrays

    def delete(self) -> None:
        if self._deformers:
            self._deformers.texels.delete()
        GL.glDeleteVertexArrays([self._array])
        GL.glDeleteBuffers(list(self._buffers.values()))


def vertex_arrays(geometry: Geometry, vertex_format: int) -> dict[int, Array]:
    given = {POSITION: geometry.positions, NORMAL: geometry.normals, UV: geometry.uvs}
    given[UV2] = geometry.uvs if geometry.uvs2 is None else geometry.uvs2
    arrays = {location: values for location, values in given.items() if values is not None}
    if geometry.colors is not None:
        arrays[COLOR] = np.hstack([to_linear(geometry.colors[:, :3]), geometry.colors[:, 3:]], dtype=np.float32)
    if geometry.corners < 3:
        return _as_quads(geometry, arrays)
    if vertex_format == WITH_TANGENTS:
        arrays[TANGENT] = geometry.tangent_frames
    elif vertex_format == FOR_OUTLINE:
        arrays[NORMAL] = outline_normals(geometry)
    return arrays | {INDICES: geometry.indices}


def _ends(geometry: Geometry) -> Array:
    """The vertex at each corner of the quad that stands for a line or a point."""
    return geometry.indices[:, [0, 0, -1, -1]]


def _as_quads(geometry: Geometry, arrays: dict[int, Array]) -> dict[int, Array]:
    ends, count = _ends(geometry), len(geometry.indices)
    # Each end of a line counts its sides as it looks towards the other.
    corners = [(1, 0), (-1, 0), (1, 0), (-1, 0)] if geometry.corners == 2 else [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    return {location: values[ends.ravel()] for location, values in arrays.items()} | {
        NORMAL: geometry.positions[ends[:, ::-1].ravel()],
        TANGENT: np.tile(np.array(corners, np.float32), (count, 1)),
        INDICES: (4 * np.arange(count)[:, None] + (0, 1, 2, 0, 2, 3)).astype(np.uint32),
    }
