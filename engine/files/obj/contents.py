"""Reads the statements of an OBJ file into checked arrays."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.checks import LARGEST
from ..parts import MAX_COORDINATE
from ..reading import MEGABYTE, FilePath, fault, warn
from ..text import quoted
from .lines import FACE, NORMAL, UV, VERTEX, Lines
from .polygons import Polygons
from .records import Records
from .rows import unit
from .smoothing import BY_ANGLE, FLAT
from .syntax import without_comment

MAX_BYTES = 512 * MEGABYTE
MAX_TRIANGLES = 10_000_000
MAX_FACE_CORNERS = 10_000
MAX_MATERIALS = 10_000

_IGNORED = {
    *("o", "g", "l", "p", "mg", "lod", "bevel", "c_interp", "d_interp", "usemap", "maplib"),
    *("shadow_obj", "trace_obj", "vp", "cstype", "deg", "bmat", "step", "curv", "curv2", "parm"),
    *("trim", "hole", "scrv", "sp", "end", "con", "ctech", "stech"),
}


@dataclass(frozen=True)
class ObjContents:
    polygons: Polygons
    colors: Array | None
    """Of each position, or NaN where it has none."""
    uvs: Array
    normals: Array
    corner_uv: Array
    """The row of `uvs` for each corner, or -1. Likewise `corner_normal`."""
    corner_normal: Array
    face_smoothing: Array
    face_material: Array
    materials: list[tuple[int, str]]
    """The first line and the name of each material that `face_material` counts."""
    libraries: dict[str, int]
    """The arguments of each `mtllib`, with the line on which they first appear."""


class _Setting:
    """A state that holds for the faces after it, such as the material."""

    def __init__(self, initial: int) -> None:
        self._lines, self._values = [0], [initial]

    def change(self, line: int, value: int) -> None:
        self._lines.append(line)
        self._values.append(value)

    def at(self, lines: Array) -> Array:
        return np.array(self._values)[np.searchsorted(self._lines, lines) - 1]


def read_contents(path: FilePath) -> ObjContents:
    source = Lines(path, MAX_BYTES)
    material, smoothing = _Setting(0), _Setting(BY_ANGLE)
    material_numbers, group_numbers = {"": 0}, {"": FLAT, "0": FLAT, "off": FLAT}
    materials = [(0, "")]
    libraries: dict[str, int] = {}
    stranger: tuple[int, str] | None = None

    for line, keyword, arguments in source.others():
        if keyword == "usemtl":
            if arguments not in material_numbers:
                if len(materials) > MAX_MATERIALS:
                    raise fault(path, line, f"the model is past the limit of {MAX_MATERIALS:,} materials")
                material_numbers[arguments] = len(materials)
                materials.append((line, arguments))
            material.change(line, material_numbers[arguments])
        elif keyword == "s":
            group = without_comment(arguments).lower()
            smoothing.change(line, group_numbers.setdefault(group, len(group_numbers)))
        elif keyword == "mtllib":
            libraries.setdefault(arguments, line)
        elif keyword not in _IGNORED and stranger is None:
            cause = "a free-form surface, which is not read" if keyword == "surf" else "not an OBJ statement"
            stranger = line, f"{quoted(keyword)} is {cause}"

    vertices, faces = Records(source, VERTEX, "vertex"), Records(source, FACE, "face")
    uvs, normals = Records(source, UV, "texture coordinate"), Records(source, NORMAL, "normal")
    # Counting is far quicker than parsing, so a model that is too large is refused first.
    if len(faces) > MAX_TRIANGLES or (faces.counts - 2).sum() > MAX_TRIANGLES:
        raise fault(path, None, f"the model is past the limit of {MAX_TRIANGLES:,} triangles")
    positions, colors = _positions_and_colors(vertices)
    if not len(faces):
        if stranger:
            raise fault(path, stranger[0], f"{stranger[1]}, and the file has no faces")
        raise fault(path, None, "the file has no faces; points and lines alone are not drawn")
    corners, sizes, face_rows = _corners(faces)
    uv_table = _finite(uvs, uvs.numbers(least=1, width=2))
    normal_table = _directions(normals)
    vertex = _resolve(corners[0], vertices, faces, face_rows, sizes, required=True)
    corner_uv = _resolve(corners[1], uvs, faces, face_rows, sizes)
    corner_normal = _resolve(corners[2], normals, faces, face_rows, sizes)
    if stranger:
        warn(path, stranger[0], f"{stranger[1]}; lines of unknown kinds are skipped")

    face_lines = faces.lines[face_rows]
    return ObjContents(
        polygons=Polygons(positions, vertex, sizes),
        colors=colors,
        uvs=uv_table,
        normals=normal_table,
        corner_uv=corner_uv,
        corner_normal=corner_normal,
        face_smoothing=smoothing.at(face_lines),
        face_material=material.at(face_lines),
        materials=materials,
        libraries=libraries,
    )


def _finite(records: Records, table: Array) -> Array:
    if table.size and not -MAX_COORDINATE <= table.min() <= table.max() <= MAX_COORDINATE:
        wrong = np.flatnonzero(~(np.abs(table) <= MAX_COORDINATE).all(axis=1))
        numbers = quoted(records.arguments(wrong[0]))
        raise records.fault(wrong[0], f"must be finite numbers within ±{MAX_COORDINATE:g}, not {numbers}")
    return table


def _positions_and_colors(vertices: Records) -> tuple[Array, Array | None]:
    counts = vertices.counts
    table = vertices.numbers(least=3, width=min(counts.max(initial=3), 6))
    positions, colors = np.ascontiguousarray(_finite(vertices, table)[:, :3]), table[:, 3:]
    if not (counts >= 6).any():
        return positions, None
    # Scanners write bytes. A float that is a little over 1 is only rounding.
    colors = (colors / 255 if colors[counts >= 6].max() >= 2 else colors).clip(0, 1)
    colors[counts < 6] = np.nan
    return positions, colors


def _directions(normals: Records) -> Array:
    """Unit normals, or zero for the NaN that exporters write beside a face of no area."""
    table = normals.numbers(least=3, width=3)
    table[~(np.abs(table) <= LARGEST).all(axis=1)] = 0
    return unit(table)


def _corners(faces: Records) -> tuple[Array, Array, Array]:
    """The corners, the size and the row of each face that is more than an edge."""
    corners, sizes = faces.corners(), faces.counts
    # Some exporters write loose edges as faces of two corners.
    least = 2 if sizes.max() > 2 else 3
    if len(wrong := np.flatnonzero((sizes < least) | (sizes > MAX_FACE_CORNERS))):
        raise faces.fault(wrong[0], f"needs 3 to {MAX_FACE_CORNERS:,} corners, but has {sizes[wrong[0]]:,}")
    if len(edges := np.flatnonzero(sizes == 2)):
        warn(faces.path, faces.lines[edges[0]], f"faces with only 2 corners are skipped ({len(edges)} in all)")
        corners = corners[:, np.repeat(sizes > 2, sizes)]
    return corners, sizes[sizes > 2], np.flatnonzero(sizes > 2)


def _resolve(
    written: Array, targets: Records, faces: Records, face_rows: Array, sizes: Array, required: bool = False
) -> Array:
    """Turn indices as written into rows of `targets`, or -1 for none."""
    lowest, highest = written.min(), written.max()
    if lowest > 0 and highest <= len(targets):
        return written - 1
    if lowest == highest == 0 and not required:
        return np.broadcast_to(-1, len(written))
    row = np.repeat(face_rows, sizes)
    if not required and not len(targets):
        line = faces.lines[row[np.flatnonzero(written)[0]]]
        warn(faces.path, line, f"face uses a {targets.noun}, but none is defined; loading without them")
        return np.full(len(written), -1)
    # A negative index counts back from its own line, not from the end of the file.
    so_far = np.searchsorted(targets.lines, faces.lines)
    indices = np.where(written < 0, written + so_far[row], written - 1)
    outside = (indices < 0) | (indices >= len(targets))
    if len(wrong := np.flatnonzero(outside if required else outside & (written != 0))):
        index, face = written[wrong[0]], row[wrong[0]]
        count = so_far[face] if index < 0 else len(targets)
        defined = {0: "none is", 1: "only 1 is"}.get(count, f"only {count} are")
        reason = f"{defined} defined{' before it' if index < 0 else ''}" if index else "indices start at 1"
        raise faces.fault(face, f"uses {targets.noun} {index}, but {reason}")
    return indices
