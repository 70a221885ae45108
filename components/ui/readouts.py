"""The things that a scene can show in its panel, as plain data."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...engine.core.arrays import Array

Color: TypeAlias = tuple[float, float, float]


class Value(NamedTuple):
    label: str
    value: Any
    text: str
    color: Color | None


class Note(NamedTuple):
    text: str
    color: Color | None


class Formula(NamedTuple):
    latex: str


class Button(NamedTuple):
    label: str


class Matrix(NamedTuple):
    value: Array
    digits: int


class Image(NamedTuple):
    value: Array
    """(h, w, 4) uint8."""


class Series(NamedTuple):
    name: str
    x: Array
    y: Array
    color: Color | None


class Plot(NamedTuple):
    series: list[Series]
    labels: tuple[str, str]
    ranges: tuple[tuple[float, ...] | None, tuple[float, ...] | None]
    logarithmic: tuple[bool, bool]
    mark: float | None

    @property
    def value(self) -> dict[str, tuple[Array, Array]]:
        return {series.name: (series.x, series.y) for series in self.series}


Readout: TypeAlias = Value | Note | Formula | Button | Matrix | Image | Plot


@dataclass
class Section:
    title: str
    width: float = 1.0
    """Its share of the room, where sections stand side by side."""
    items: list[Readout] = field(default_factory=list)


def as_text(value: Any, digits: int) -> str:
    """Numbers keep their count of decimals, so that they do not jump about as they change."""
    value = value.item() if isinstance(value, np.ndarray) and not value.ndim else value
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer):
        return f"{value:,}".replace("-", "−")
    if isinstance(value, float | np.floating):
        return (f"{value:z.{digits}f}" if abs(float(value)) < 1e6 else f"{value:.{digits}e}").replace("-", "−")
    if isinstance(value, str) or not hasattr(value, "__len__"):
        return str(value)
    return "(" + ", ".join(as_text(part, digits) for part in value) + ")"
