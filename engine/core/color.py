"""Colours: sRGB where users give them, linear where light is computed."""

import functools
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from . import checks
from .arrays import Array
from .errors import unknown

ColorLike: TypeAlias = str | checks.VectorLike


def parse_color(name: str, value: Any) -> tuple[float, float, float]:
    """sRGB floats from a CSS name, "#rrggbb" or three floats in 0–1."""
    if isinstance(value, str):
        return _parse_text(name, value)
    try:
        color = checks.vector(name, value)
        if min(color) >= 0 and max(color) <= 1:
            return color
    except ValueError:
        pass
    raise checks.refuse(name, 'a colour name, "#rrggbb" or 3 floats from 0 to 1', value)


@functools.lru_cache(maxsize=1024)
def _parse_text(name: str, text: str) -> tuple[float, float, float]:
    from PIL import ImageColor

    try:
        red, green, blue, *alpha = ImageColor.getrgb(text)
    except ValueError:
        raise ValueError(f"{name}: {unknown('colour', text, ImageColor.colormap)}") from None
    if alpha not in ([], [255]):
        raise ValueError(f"{name} takes no alpha, as in {text!r}; set opacity instead")
    return parse_color(name, (red / 255, green / 255, blue / 255))


def to_linear(srgb: Any) -> Array:
    """Undo the sRGB transfer curve (IEC 61966-2-1)."""
    c = np.asarray(srgb, np.float64)
    return np.where(c <= 0.04045, c / 12.92, ((c + 0.055) / 1.055) ** 2.4)


def to_srgb(linear: Any, power: Callable[[Array, float], Array] = np.power) -> Array:
    """A colour that becomes part of a world's state needs `portable.power`."""
    c = np.clip(linear, 0.0, 1.0)
    return np.asarray(np.where(c <= 0.0031308, c * 12.92, 1.055 * power(c, 1 / 2.4) - 0.055))


def gradient(colors: list[ColorLike] | tuple[ColorLike, ...], where: Any) -> Array:
    """Blend along evenly spaced `colors`: one sRGB colour for each value of `where`, from 0 to 1."""
    if not len(colors):
        raise checks.refuse("colors", "at least one colour", colors)
    stops = np.array([parse_color("colors", color) for color in colors])
    where = checks.finite_array("where", where)
    knots = np.linspace(0, 1, len(stops))
    return np.stack([np.interp(where, knots, channel) for channel in stops.T], axis=-1)
