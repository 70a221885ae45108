"""Packs draw lists into the flat arrays of a Scene."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...animation.skinning.deforming import deformed
from ...animation.skinning.poses import Poses
from ...core.arrays import Array, Record
from ...core.texture import WRAPS, Texture
from ...geometry.geometry import Geometry
from ..draw_list import DrawCall, DrawList
from ..frame import VIEW_MODES
from ..material_key import MAPS, SHADINGS, Style
from ..pass_variants import COLOR_MAPS, form_for, is_closed, purpose_of, reduced
from .layout import ADDITIVE, ALPHA, BACK, FRONT, MATERIAL, PART, SAMPLER, SHADED, SOLID, VERTEX, Scene
from .resource_cache import Stock, joined

_NUMBERS = (
    *("cutoff", "roughness", "metallic", "shininess", "bands", "reflection", "refraction", "ior", "sheet", "fog"),
    *("specular", "emissive", "normal_strength", "occlusion_strength", "height_scale", "receives_shadow"),
    *("ambient", "diffuse"),
)
_MOST_TAPS = 16


class Packer:
    """`add` any number of draw lists, and then take the `scene`."""

    def __init__(self, stock: Stock) -> None:
        self._stock = stock
        self.geometries: list[Geometry] = []
        """That of each part."""
        self._parts, self._materials, self._samplers = _Table(PART), _Table(MATERIAL), _Table(SAMPLER)
        self._vertices, self._indices, self._texels = _Pool(), _Pool(), _Pool()
        self._instances, self._part_of = [np.zeros((0, 4, 4), np.float32)], [np.zeros(0, np.int32)]

    def add(self, draw_list: DrawList, purpose: str, wanted: Array | None = None) -> Array:
        """Returns the numbers of the instances in the scene. `purpose` is a view mode, "shadow" or "outline".

        `wanted` chooses among the list's instances.
        """
        part_of = np.full(len(draw_list.instances), -1, np.int32)
        for call in draw_list.calls:
            span = slice(call.first, call.first + call.count)
            if wanted is not None and not wanted[span].any():
                continue
            if not call.deformation:
                part_of[span] = self._part(call, call.geometry, purpose)
                continue
            for place in range(span.start, span.stop):
                posed = self._posed(call.geometry, draw_list.poses, draw_list.slots[place])
                part_of[place] = self._part(call, posed, purpose)
        kept = slice(None) if wanted is None else wanted
        first, instances = sum(map(len, self._part_of)), draw_list.instances[kept]
        if purpose == "outline":
            instances = instances * np.array([[1] * 4] * 3 + [[0, 0, 0, 1]], np.float32)
        self._instances.append(instances)
        self._part_of.append(part_of[kept])
        return np.arange(first, first + len(instances))

    def scene(self) -> Scene:
        return Scene(
            self._stock.joined(self._vertices.pieces, VERTEX),
            self._stock.joined(self._indices.pieces, np.dtype(np.int32)).reshape(-1, 3),
            self._parts.array(),
            self._materials.array(),
            np.concatenate(self._instances),
            np.concatenate(self._part_of),
            self._samplers.array(),
            self._stock.joined(self._texels.pieces, np.dtype(np.uint8)).reshape(-1, 4),
        )

    def _posed(self, rest: Geometry, poses: Poses, slot: int) -> Geometry:
        """All cameras and shadow maps of a frame share one copy."""

        def pose() -> tuple[Geometry, Poses]:
            geometry = deformed(rest, poses.texels, poses.of(slot), np.eye(3, 4), False)
            # Like an edit, it lasts for a frame and is not worth a digest.
            geometry.lineage = object()
            return geometry, poses

        return self._stock.get(("posed", id(poses), slot), pose)[0]

    def _part(self, call: DrawCall, geometry: Geometry, purpose: str) -> int:
        purpose = purpose_of(call, purpose)

        def fill(part: Record) -> None:
            style, outline = reduced(call.style, purpose, geometry.corners), purpose == "outline"
            vertices, indices = self._stock.mesh(geometry, form_for(style, purpose))
            part["first_vertex"], part["vertex_count"] = self._vertices.place(vertices), len(vertices)
            part["first_primitive"], part["primitive_count"] = self._indices.place(indices), len(indices)
            part["corners"], part["mirrored"], part["outline"] = geometry.corners, call.mirrored, outline
            part["closed"] = closed = is_closed(geometry)
            both = style.double_sided if purpose != "shadow" else not closed or style.blend == "cutout"
            part["sides"] = BACK if outline else FRONT | BACK if both else FRONT
            part["width"] = (style.point_size, style.line_width, style.outline if outline else 1)[geometry.corners - 1]
            part["on_top"] = call.style.on_top
            # The modes that show geometry show every surface as solid.
            blends = call.transparent and purpose == "shaded"
            blend = SOLID if not blends else ADDITIVE if style.blend == "additive" else ALPHA
            style = replace(style, emissive=style.outline_color) if outline else style
            part["material"] = self._material(style, blend, purpose)
            self.geometries.append(geometry)

        return self._parts.number((geometry, call.style, call.mirrored, call.transparent, purpose), fill)

    def _material(self, style: Style, blend: int, purpose: str) -> int:
        def fill(material: Record) -> None:
            for name in _NUMBERS:
                material[name] = getattr(style, name)
            material["shading"], material["blend"] = SHADINGS.index(style.shading), blend
            material["mode"] = VIEW_MODES.index(purpose) if purpose in VIEW_MODES else SHADED
            material["maps"] = [self._sampler(getattr(style, name), name in COLOR_MAPS) for name in MAPS]
            material["writes_depth"] = (blend == SOLID or style.writes_depth) and not style.on_top
            bends_light = style.reflection or style.refraction or style.height_map
            material["needs_normal"] = style.shading != "unlit" or purpose == "normals" or bool(bends_light)
            material["mapped"] = material["maps"].max() >= 0
            material["cutout"], material["steep"] = style.blend == "cutout", style.parallax == "steep"

        return self._materials.number((style, blend, purpose), fill)

    def _sampler(self, texture: Texture | None, srgb: bool) -> int:
        if texture is None:
            return -1

        def fill(sampler: Record) -> None:
            levels = self._stock.mipmaps(texture.bitmap, srgb, texture.filter not in ("nearest", "linear"))
            sampler["levels"][: len(levels)] = [(self._texels.place(level), *level.shape[1::-1]) for level in levels]
            sampler["last_level"], sampler["matrix"] = len(levels) - 1, texture.uv_matrix
            sampler["wrap"] = [WRAPS.index(wrap) for wrap in texture.wrap]
            sampler["most_taps"] = _MOST_TAPS if texture.filter == "anisotropic" else 1
            sampler["smooth"] = not texture.filter.startswith("nearest")
            sampler["srgb"], sampler["second_uv"] = srgb, texture.uv_set

        return self._samplers.number((texture, srgb), fill)


class _Table:
    """A record for each distinct key."""

    def __init__(self, kind: np.dtype[Any]) -> None:
        self._kind = kind
        self._numbers: dict[Any, int] = {}
        self._rows: list[Array] = []

    def number(self, key: Any, fill: Callable[[Record], None]) -> int:
        number = self._numbers.setdefault(key, len(self._rows))
        if number == len(self._rows):
            self._rows.append(np.zeros(1, self._kind))
            fill(self._rows[number][0])
        return number

    def array(self) -> Array:
        return joined(self._rows, self._kind)


class _Pool:
    """Arrays that will lie end to end, each once. An image counts a row for each texel."""

    def __init__(self) -> None:
        self.pieces: list[Array] = []
        self._starts: dict[int, int] = {}
        self._end = 0

    def place(self, piece: Array) -> int:
        if id(piece) not in self._starts:
            self._starts[id(piece)] = self._end
            self._end += len(piece) * (piece.shape[1] if piece.ndim == 3 else 1)
            self.pieces.append(piece)
        return self._starts[id(piece)]
