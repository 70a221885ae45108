"""Reads Wavefront OBJ models."""

from pathlib import Path

import numpy as np

from ..arrays import Array
from ..checks import LARGEST
from ..geometry.geometry import Geometry
from .mtl import MtlMaterial
from .obj_contents import ObjContents, read_contents
from .obj_materials import MaterialCatalog
from .parts import Part
from .polygons import distinct
from .reading import FilePath, warn
from .smoothing import smooth_normals
from .text import quoted
from .triangulation import triangulate


def read_obj(path: FilePath) -> list[Part]:
    """One part for each material that has faces, in the order in which the file names them.

    An unreadable model raises AssetError. A missing library or texture gives an AssetWarning.
    """
    contents = read_contents(path)
    triangles = triangulate(contents.polygons)
    normals, corner_normal = _complete_normals(contents)
    catalog = MaterialCatalog(Path(path), contents.libraries)

    triangle_material = np.repeat(contents.face_material, contents.polygons.sizes - 2)
    order = np.argsort(triangle_material, kind="stable")
    used, starts = np.unique(triangle_material[order], return_index=True)
    parts = []
    for number, rows in zip(used, np.split(order, starts[1:]), strict=True):
        line, name = contents.materials[number]
        material = catalog.material(line, name)
        geometry = _geometry(contents, triangles[rows].ravel(), normals, corner_normal, material)
        texture = catalog.texture(material)
        if texture is not None and geometry.uvs is None:
            warn(path, line, f"the faces of {quoted(name)} have no texture coordinates; its texture is unused")
            texture = None
        parts.append(Part(geometry, material.surface(texture, geometry.colors is not None)))
    return parts


def _complete_normals(contents: ObjContents) -> tuple[Array, Array]:
    """The file's normals, with computed ones for the corners that lack one, and each corner's row."""
    # The extra entry at the end is the one that the index -1 picks.
    usable = np.append(contents.normals.any(axis=1), False)[contents.corner_normal]
    if usable.all():
        return contents.normals, contents.corner_normal
    computed, rows = smooth_normals(contents.polygons, contents.face_smoothing)
    corner_normal = np.where(usable, contents.corner_normal, rows + len(contents.normals))
    return np.concatenate([contents.normals, computed]), corner_normal


def _geometry(
    contents: ObjContents, corners: Array, normals: Array, corner_normal: Array, material: MtlMaterial
) -> Geometry:
    """OBJ indexes each attribute apart, while a GPU needs one vertex for each combination in use."""
    polygons = contents.polygons
    examples, indices = distinct(polygons.vertex[corners], contents.corner_uv[corners] + 1, corner_normal[corners])
    kept = corners[examples]

    uvs, uv_rows = None, contents.corner_uv[kept]
    if (uv_rows >= 0).any():
        uvs = np.where(uv_rows[:, None] >= 0, contents.uvs[uv_rows], 0.0)
        if image := material.diffuse_map:
            uvs = (uvs * image.scale + image.offset).clip(-LARGEST, LARGEST)
    colors = None if contents.colors is None else contents.colors[polygons.vertex[kept]]
    if colors is not None:
        colors = None if np.isnan(colors).all() else np.nan_to_num(colors, nan=1.0)
    return Geometry(polygons.points(kept), indices, normals[corner_normal[kept]], uvs, colors)
