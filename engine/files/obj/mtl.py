"""Reads Wavefront MTL files."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..parts import Surface, fraction
from ..reading import MEGABYTE, fault, warn
from ..text import legible, quoted
from .syntax import statements, without_comment

MAX_BYTES = 16 * MEGABYTE
_LARGEST = 1e9

_COLORS = ("kd", "ks", "ke")
_SCALARS = ("d", "tr", "ns", "pr", "pm", "illum")
_MAPS = {
    "map_kd": "color",
    "map_d": "alpha",
    "map_ks": "specular",
    "map_ke": "emissive",
    "map_pr": "roughness",
    "map_pm": "metallic",
    "norm": "normal",
    "map_kn": "normal",
    "bump": "bump",
    "map_bump": "bump",
}

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?"
_MAP_OPTION = re.compile(
    rf"""(?<!\S)-(?:
        (?P<name>o|s|t|mm|bm|boost|texres) (?P<numbers>(?:\s+{_NUMBER}(?!\S)){{1,3}})
        | clamp \s+ (?P<clamp>\S+)
        | (?:blendu|blendv|cc|imfchan|type|colorspace) \s+\S+
    )""",
    re.VERBOSE | re.IGNORECASE,
)


@dataclass(frozen=True)
class TextureMap:
    name: str
    line: int
    sampling: dict[str, Any]
    """Keywords for `Texture.using`."""
    strength: float


@dataclass
class MtlMaterial:
    """The statements under one `newmtl`, by lower-case keyword."""

    name: str
    path: Path
    colors: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    scalars: dict[str, float] = field(default_factory=dict)
    maps: dict[str, TextureMap] = field(default_factory=dict)
    """By role, such as "color" or "normal"."""

    def surface(self, has_own_colors: bool) -> Surface:
        """Without its maps. `has_own_colors` tells whether a texture or the vertices will colour it."""
        color = self.colors.get("kd")
        # Exporters leave Kd black when a map replaces it, and multiplying by that would hide the map.
        if color is None or ("color" in self.maps and max(color) == 0):
            color = (1.0, 1.0, 1.0) if has_own_colors else Surface.color
        return Surface(
            name=legible(self.name),
            color=color,
            opacity=self._opacity(),
            roughness=self._roughness(),
            metallic=fraction(self.scalars.get("pm", 0.0)),
            # A map confines the glow to spots; without it, Ke would light up the whole surface.
            emissive=Surface.emissive if "emissive" in self.maps else self.colors.get("ke", Surface.emissive),
            # OBJ does not say which side is the front, and exporters disagree.
            double_sided=True,
        )

    def _opacity(self) -> float:
        if "d" in self.scalars:
            return fraction(self.scalars["d"])
        # Exporters disagree on which way Tr runs, but none means an object to be invisible.
        return fraction(1 - self.scalars.get("tr", 0.0)) or 1.0

    def _roughness(self) -> float:
        if "pr" in self.scalars:
            return fraction(self.scalars["pr"])
        if self.colors.get("ks") == (0, 0, 0) or self.scalars.get("illum") in (0, 1):
            return 1.0
        if "ns" not in self.scalars:
            return Surface.roughness
        # A Phong lobe of exponent n is as wide as a microfacet lobe with α² = 2 / (n + 2); α = roughness².
        return math.sqrt(math.sqrt(2 / (max(self.scalars["ns"], 0) + 2)))


def read_mtl(path: Path) -> list[MtlMaterial]:
    """The materials of a library. A statement that cannot be read gives a warning and is skipped."""
    materials: list[MtlMaterial] = []
    stray_line = None
    skipped: list[tuple[int, str]] = []
    for line, keyword, arguments in statements(path, MAX_BYTES):
        if keyword == "newmtl":
            materials.append(MtlMaterial(arguments, path))
        elif not materials:
            stray_line = stray_line or line
        else:
            try:
                _apply(materials[-1], line, keyword, arguments)
            except ValueError as error:
                skipped.append((line, str(error)))
    if skipped:
        line, cause = skipped[0]
        others = f", as are {len(skipped) - 1} more that cannot be read" if len(skipped) > 1 else ""
        warn(path, line, f"{cause}; the line is skipped{others}")
    if stray_line and not materials:
        raise fault(path, stray_line, "is not a material library: it has no 'newmtl'")
    return materials


def _apply(material: MtlMaterial, line: int, keyword: str, arguments: str) -> None:
    if keyword in _COLORS:
        values = _numbers(without_comment(arguments))
        if len(values) == 2:
            raise ValueError(f"a colour needs 1 or 3 numbers, not {quoted(arguments)}")
        red, green, blue = map(fraction, (values * 3)[:3])
        material.colors[keyword] = red, green, blue
    elif keyword in _SCALARS:
        material.scalars[keyword] = _numbers(without_comment(arguments).removeprefix("-halo"))[0]
    elif keyword in _MAPS and (image := _texture_map(line, arguments)):
        material.maps[_MAPS[keyword]] = image


def _texture_map(line: int, arguments: str) -> TextureMap | None:
    given = list(_MAP_OPTION.finditer(arguments))
    options = {option["name"].lower(): _numbers(option["numbers"]) for option in given if option["name"]}
    is_clamped = any((option["clamp"] or "").lower() in ("on", "1", "true") for option in given)
    offset, scale = [*options.get("o", ()), 0.0, 0.0], [*options.get("s", ()), 1.0, 1.0]
    sampling = {"offset": offset[:2], "scale": scale[:2], "wrap": "clamp" if is_clamped else "repeat"}
    name = _MAP_OPTION.sub("", arguments).strip()
    # Blender writes "." for an image that was never saved.
    return None if name in ("", ".") else TextureMap(name, line, sampling, options.get("bm", [1.0])[0])


def _numbers(text: str) -> list[float]:
    try:
        values = [float(word.rstrip(",").replace(",", ".")) for word in text.split()]
    except ValueError:
        values = []
    if not values or not all(abs(value) <= _LARGEST for value in values):
        raise ValueError(f"expected numbers within ±{_LARGEST:g}, not {quoted(text.strip())}")
    return values
