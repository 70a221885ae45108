"""Poses, joint weights and morph targets on the GPU, laid out as shaders/skinning.glsl reads them."""

import ctypes

import numpy as np

from ...animation.skinning.poses import POSE
from ...core.arrays import Array, offset_of
from ...core.errors import GraphicsError
from ...geometry.deformers import MORPHED
from ...geometry.geometry import Geometry
from ...platform import opengl as GL
from ..draw_list import DrawList
from .programs import TEXTURE_UNITS

_SIZE, _POSE = 10, 11


class Texels:
    """An array of RGBA floats that a shader can index. Uniforms would hold only a few hundred joints."""

    def __init__(self, sampler: str) -> None:
        self._unit, self._buffer, self._texture = TEXTURE_UNITS[sampler], GL.glGenBuffers(1), GL.glGenTextures(1)
        self._limit = int(GL.glGetIntegerv(GL.GL_MAX_TEXTURE_BUFFER_SIZE))

    def upload(self, texels: Array, usage: int) -> None:
        if texels.size // 4 > self._limit:
            raise GraphicsError(f"skinning needs {texels.size // 4:,} texels, but this driver holds {self._limit:,}")
        GL.glBindBuffer(GL.GL_TEXTURE_BUFFER, self._buffer)
        GL.glBufferData(GL.GL_TEXTURE_BUFFER, texels.nbytes, texels, usage)
        self.bind()
        GL.glActiveTexture(GL.GL_TEXTURE0 + self._unit)
        GL.glTexBuffer(GL.GL_TEXTURE_BUFFER, GL.GL_RGBA32F, self._buffer)
        GL.glActiveTexture(GL.GL_TEXTURE0)

    def bind(self) -> None:
        GL.glActiveTexture(GL.GL_TEXTURE0 + self._unit)
        GL.glBindTexture(GL.GL_TEXTURE_BUFFER, self._texture)
        GL.glActiveTexture(GL.GL_TEXTURE0)

    def delete(self) -> None:
        GL.glDeleteTextures([self._texture])
        GL.glDeleteBuffers([self._buffer])


class GpuPoses:
    """The texels of a frame, and the pose of each instance of a draw list."""

    def __init__(self) -> None:
        self._texels, self._instances = Texels("poses"), GL.glGenBuffers(1)
        self._uploaded: Array | None = None

    def upload(self, draw_list: DrawList) -> None:
        poses = draw_list.poses
        if poses.texels is not self._uploaded:
            self._uploaded = poses.texels
            self._texels.upload(poses.texels if len(poses.texels) else np.zeros((1, 4), np.float32), GL.GL_STREAM_DRAW)
        # Instances without a pose get any, and their shaders never read it.
        records = poses.records.take(poses.row_of[draw_list.slots]).view(np.uint8)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._instances)
        GL.glBufferData(GL.GL_ARRAY_BUFFER, records.nbytes, records, GL.GL_STREAM_DRAW)

    def point_at(self, first: int) -> None:
        """Make the bound vertex array read its poses from this instance on."""
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._instances)
        size, pose = (ctypes.c_void_p(first * POSE.itemsize + offset_of(POSE, name)) for name in ("size", "palette"))
        GL.glVertexAttribPointer(_SIZE, 3, GL.GL_FLOAT, False, POSE.itemsize, size)
        GL.glVertexAttribIPointer(_POSE, 3, GL.GL_INT, POSE.itemsize, pose)


class GpuDeformers:
    """The weights and morph targets of one geometry. It belongs to the vertex array that is bound when it is made."""

    def __init__(self, geometry: Geometry, vertices: Array | slice) -> None:
        """`vertices` are the geometry's, in the order in which they are drawn."""
        count, targets = len(geometry.positions), geometry.morph_targets
        present = [place for t in targets for place, name in enumerate(MORPHED) if getattr(t, name) is not None]
        per_target, influences = max(present, default=0) + 1, influence_count(geometry)
        first_target = (influences + 1) // 2
        rows = np.zeros((count, first_target + per_target * len(targets), 4), np.float32)
        if influences:
            flat = rows.reshape(count, -1)
            flat[:, 0 : 2 * influences : 2], flat[:, 1 : 2 * influences : 2] = geometry.joints, geometry.weights
        for number, target in enumerate(targets):
            for place, name in enumerate(MORPHED):
                if (offsets := getattr(target, name)) is not None:
                    rows[:, first_target + number * per_target + place, :3] = offsets
        self.uniforms = {"u_vertex_texels": rows.shape[1], "u_target_texels": per_target}
        self.texels = Texels("deformers")
        self.texels.upload(rows[vertices], GL.GL_STATIC_DRAW)
        for location in (_SIZE, _POSE):
            GL.glEnableVertexAttribArray(location)
            GL.glVertexAttribDivisor(location, 1)


def influence_count(geometry: Geometry) -> int:
    return 0 if geometry.joints is None else int(geometry.joints.shape[1])
