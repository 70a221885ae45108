"""Sphere LOD for reduced quality: in a crowd of small spheres, twenty triangles will do for each."""

import functools
from dataclasses import replace

import numpy as np

from ..geometry import primitives
from ..geometry.geometry import Geometry
from ..geometry.primitives import icosphere
from .draw_list import DrawCall, DrawList

CROWD = 200
LARGEST_RADIUS = 8
"""In pixels. The corners of a larger one would show."""


def with_sphere_lod(draw_list: DrawList, height: float) -> DrawList:
    """`height` is the picture's, in pixels."""
    view, (_, plainest) = draw_list.view, primitives.sphere().coarser[-1]

    def is_crowd(call: DrawCall) -> bool:
        if call.geometry is not plainest or call.count < CROWD:
            return False
        rows = slice(call.first, call.first + call.count)
        radii = np.linalg.norm(draw_list.instances[rows, :3, :3], axis=1).max(axis=1)
        distances = 1 if view.orthographic else draw_list.depths[rows] + view.near
        return bool((radii * height / 2 / view.half_size[1] < LARGEST_RADIUS * distances).all())

    calls = [call._replace(geometry=_lowest_lod()) if is_crowd(call) else call for call in draw_list.calls]
    return replace(draw_list, calls=calls)


@functools.cache
def _lowest_lod() -> Geometry:
    """An icosahedron of radius 1.14 has the area of the unit sphere, and so on average its outline's too."""
    plain = icosphere(0)
    sphere = Geometry(1.14 * plain.positions, plain.indices, plain.normals, plain.uvs)
    sphere.convex = True
    return sphere
