"""Packs draw lists into the flat arrays of a PackedScene."""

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
from ..material_key import MAPS, SHADINGS, MaterialKey
from ..pass_variants import COLOR_MAPS, is_closed, key_for_pass, pass_variant_of, vertex_format_for
from .layout import ADDITIVE, ALPHA, BACK, FRONT, MATERIAL, PART, SAMPLER, SHADED, SOLID, VERTEX, PackedScene
from .resource_cache import ResourceCache, joined

_NUMBERS = (
    *("cutoff", "roughness", "metallic", "shininess", "bands", "reflection", "refraction", "ior", "sheet", "fog"),
    *("specular", "emissive", "normal_strength", "occlusion_strength", "height_scale", "receives_shadow"),
    *("ambient", "diffuse"),
)
_MOST_TAPS = 16


class Packer:
    """`add` any number of draw lists, and then take the `scene`."""

    def __init__(self, cache: ResourceCache) -> None:
        self._cache = cache
        self.geometries: list[Geometry] = []
        """That of each part."""
        self._parts, self._materials, self._samplers = _Table(PART), _Table(MATERIAL), _Table(SAMPLER)
        self._vertices, self._indices, self._texels = _Pool(), _Pool(), _Pool()
        self._instances, self._part_of = [np.zeros((0, 4, 4), np.float32)], [np.zeros(0, np.int32)]

    def add(self, draw_list: DrawList, pass_variant: str, wanted: Array | None = None) -> Array:
        """Returns the numbers of the instances in the scene. `pass_variant` is a view mode, "shadow" or "outline".

        `wanted` chooses among the list's instances.
        """
        part_of = np.full(len(draw_list.instances), -1, np.int32)
        for call in draw_list.calls:
            span = slice(call.first, call.first + call.count)
            if wanted is not None and not wanted[span].any():
                continue
            if not call.deformation:
                part_of[span] = self._part(call, call.geometry, pass_variant)
                continue
            for place in range(span.start, span.stop):
                posed = self._posed(call.geometry, draw_list.poses, draw_list.slots[place])
                part_of[place] = self._part(call, posed, pass_variant)
        kept = slice(None) if wanted is None else wanted
        first, instances = sum(map(len, self._part_of)), draw_list.instances[kept]
        if pass_variant == "outline":
            instances = instances * np.array([[1] * 4] * 3 + [[0, 0, 0, 1]], np.float32)
        self._instances.append(instances)
        self._part_of.append(part_of[kept])
        return np.arange(first, first + len(instances))

    def scene(self) -> PackedScene:
        return PackedScene(
            self._cache.joined(self._vertices.pieces, VERTEX),
            self._cache.joined(self._indices.pieces, np.dtype(np.int32)).reshape(-1, 3),
            self._parts.array(),
            self._materials.array(),
            np.concatenate(self._instances),
            np.concatenate(self._part_of),
            self._samplers.array(),
            self._cache.joined(self._texels.pieces, np.dtype(np.uint8)).reshape(-1, 4),
        )

    def _posed(self, rest: Geometry, poses: Poses, slot: int) -> Geometry:
        """All cameras and shadow maps of a frame share one copy."""

        def pose() -> tuple[Geometry, Poses]:
            geometry = deformed(rest, poses.texels, poses.of(slot), np.eye(3, 4), False)
            # Like an edit, it lasts for a frame and is not worth a digest.
            geometry.lineage = object()
            return geometry, poses

        return self._cache.get(("posed", id(poses), slot), pose)[0]

    def _part(self, call: DrawCall, geometry: Geometry, pass_variant: str) -> int:
        pass_variant = pass_variant_of(call, pass_variant)

        def fill(part: Record) -> None:
            key, outline = key_for_pass(call.material_key, pass_variant, geometry.corners), pass_variant == "outline"
            vertices, indices = self._cache.mesh(geometry, vertex_format_for(key, pass_variant))
            part["first_vertex"], part["vertex_count"] = self._vertices.place(vertices), len(vertices)
            part["first_primitive"], part["primitive_count"] = self._indices.place(indices), len(indices)
            part["corners"], part["mirrored"], part["outline"] = geometry.corners, call.mirrored, outline
            part["closed"] = closed = is_closed(geometry)
            both = key.double_sided if pass_variant != "shadow" else not closed or key.blend == "cutout"
            part["sides"] = BACK if outline else FRONT | BACK if both else FRONT
            part["width"] = (key.point_size, key.line_width, key.outline if outline else 1)[geometry.corners - 1]
            part["on_top"] = call.material_key.on_top
            # The modes that show geometry show every surface as solid.
            blends = call.transparent and pass_variant == "shaded"
            blend = SOLID if not blends else ADDITIVE if key.blend == "additive" else ALPHA
            key = replace(key, emissive=key.outline_color) if outline else key
            part["material"] = self._material(key, blend, pass_variant)
            self.geometries.append(geometry)

        return self._parts.number((geometry, call.material_key, call.mirrored, call.transparent, pass_variant), fill)

    def _material(self, key: MaterialKey, blend: int, pass_variant: str) -> int:
        def fill(material: Record) -> None:
            for name in _NUMBERS:
                material[name] = getattr(key, name)
            material["shading"], material["blend"] = SHADINGS.index(key.shading), blend
            material["mode"] = VIEW_MODES.index(pass_variant) if pass_variant in VIEW_MODES else SHADED
            material["maps"] = [self._sampler(getattr(key, name), name in COLOR_MAPS) for name in MAPS]
            material["writes_depth"] = (blend == SOLID or key.writes_depth) and not key.on_top
            bends_light = key.reflection or key.refraction or key.height_map
            material["needs_normal"] = key.shading != "unlit" or pass_variant == "normals" or bool(bends_light)
            material["mapped"] = material["maps"].max() >= 0
            material["cutout"], material["steep"] = key.blend == "cutout", key.parallax == "steep"

        return self._materials.number((key, blend, pass_variant), fill)

    def _sampler(self, texture: Texture | None, srgb: bool) -> int:
        if texture is None:
            return -1

        def fill(sampler: Record) -> None:
            levels = self._cache.mipmaps(texture.bitmap, srgb, texture.filter not in ("nearest", "linear"))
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
