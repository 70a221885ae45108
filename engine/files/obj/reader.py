"""Reads Wavefront OBJ models."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from ...geometry.geometry import Geometry
from ..parts import Part
from ..reading import FilePath, warn
from ..text import quoted
from .contents import ObjContents, read_contents
from .materials import MaterialCatalog
from .mtl_maps import mapped_surface
from .polygons import triangulate
from .rows import distinct
from .smoothing import smooth_normals


def read_obj(path: FilePath) -> list[Part]:
    """One part for each material that has faces, in the order in which the file names them.

    An unreadable model raises AssetError. A missing library or texture gives an AssetWarning.
    """
    contents = read_contents(path)
    triangles = triangulate(contents.polygons)
    normals, corner_normal = _complete_normals(contents)
    catalog = MaterialCatalog(Path(path), contents.libraries)

    parts = []
    for number, corners in _by_material(contents, triangles):
        line, name = contents.materials[number]
        material = catalog.material(line, name)
        geometry = _geometry(contents, corners, normals, corner_normal)
        images = catalog.images(material)
        if images and geometry.uvs is None:
            warn(path, line, f"the faces of {quoted(name)} have no texture coordinates; its textures are unused")
            images = {}
        parts.append(Part(geometry, mapped_surface(material, images, geometry.colors is not None)))
    return parts


def _by_material(contents: ObjContents, triangles: Array) -> Iterator[tuple[int, Array | slice]]:
    """Each material in use, and the corners of its triangles."""
    if (first := contents.face_material.min()) == contents.face_material.max():
        # Where every face is a triangle, a slice saves a copy of each column.
        yield first, slice(None) if triangles.size == len(contents.polygons.vertex) else triangles.ravel()
        return
    material = np.repeat(contents.face_material.astype(np.uint16), contents.polygons.sizes - 2)
    counts = np.bincount(material)
    ordered = triangles.take(np.argsort(material, kind="stable"), axis=0)
    for number, own in enumerate(np.split(ordered, np.cumsum(counts)[:-1])):
        if len(own):
            yield number, own.ravel()


def _complete_normals(contents: ObjContents) -> tuple[Array, Array]:
    """The file's normals, with computed ones for the corners that lack one, and each corner's row."""
    if not len(contents.normals):
        return smooth_normals(contents.polygons, contents.face_smoothing)
    # The extra entry at the end is the one that the index -1 picks.
    usable = np.append(contents.normals.any(axis=1), False)[contents.corner_normal]
    if usable.all():
        return contents.normals, contents.corner_normal
    computed, rows = smooth_normals(contents.polygons, contents.face_smoothing)
    corner_normal = np.where(usable, contents.corner_normal, rows + len(contents.normals))
    return np.concatenate([contents.normals, computed]), corner_normal


def _geometry(contents: ObjContents, corners: Array | slice, normals: Array, corner_normal: Array) -> Geometry:
    """OBJ indexes each attribute apart, while a GPU needs one vertex for each combination in use."""
    columns = contents.polygons.vertex[corners], contents.corner_uv[corners], corner_normal[corners]
    examples, indices = distinct(*columns)
    vertex_rows, uv_rows, normal_rows = (column[examples] for column in columns)

    uvs = None
    if (uv_rows >= 0).any():
        uvs = np.where(uv_rows[:, None] >= 0, contents.uvs.take(uv_rows, axis=0), 0.0)
    colors = None if contents.colors is None else contents.colors[vertex_rows]
    if colors is not None:
        colors = None if np.isnan(colors).all() else np.nan_to_num(colors, nan=1.0)
    positions = contents.polygons.positions.take(vertex_rows, axis=0)
    return Geometry(positions, indices, normals.take(normal_rows, axis=0), uvs, colors)
