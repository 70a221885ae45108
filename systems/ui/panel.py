"""Live numbers, plots and buttons in one call each. The window shows them, and a test can read them."""

from __future__ import annotations

import weakref
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...components.ui.readouts import (
    Button,
    Color,
    Formula,
    Image,
    Matrix,
    Note,
    Plot,
    Readout,
    Section,
    Series,
    Value,
    as_text,
)
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.color import ColorLike, parse_color
from ...engine.core.errors import unknown
from ...engine.core.texture import Texture
from ...engine.ecs.outputs import Outputs
from ...engine.ecs.world import World

MAX_TEXT = 1000
MAX_MATRIX_SIDE = 16
MAX_IMAGE_SIDE = 2048
MAX_TRACE_SAMPLES = 10_000

Range = Sequence[float] | None


class Panel:
    """What a system shows stays until that system runs again. None of it is part of the world's state.

    A matrix, an image, a plot and a trace each begin a section of their own.
    """

    def __init__(self) -> None:
        self._sections: Outputs[Section] = Outputs()
        self._traces: dict[str, deque[tuple[float, dict[str, float]]]] = {}

    def of(self, world: World) -> Panel:
        self._world = weakref.proxy(world)
        return self

    def section(self, title: str, *, width: float = 1) -> None:
        """What follows goes under this title. `width` is its share of the room below a lesson."""
        section = Section(_text("title", title), checks.number("width", width, positive=True))
        self._sections.of(self._world.running).append(section)

    def value(self, label: str, value: Any, unit: str = "", *, digits: int = 2, color: ColorLike | None = None) -> None:
        """A number, a vector, a boolean or a word."""
        text = _text("value", f"{as_text(value, checks.integer('digits', digits, 0, 17))} {unit}".rstrip())
        self._add(Value(_text("label", label), value, text, _color(color)))

    def text(self, words: object, color: ColorLike | None = None) -> None:
        self._add(Note(_text("words", words), _color(color)))

    def formula(self, latex: str) -> None:
        self._add(Formula(_text("latex", latex)))

    def button(self, label: str) -> bool:
        """Show a button, and return whether it was clicked since the frame before."""
        self._add(Button(label := _text("label", label)))
        return bool(self._world.input.clicked(label))

    def matrix(self, title: str, rows: Any, *, digits: int = 2, width: float = 1) -> None:
        """An array of rows, or a glm matrix."""
        array = np.array(_numbers("rows", rows), ndmin=2)
        if array.ndim > 2 or not array.size or max(array.shape) > MAX_MATRIX_SIDE:
            raise ValueError(f"rows must be a matrix of 1 to {MAX_MATRIX_SIDE} rows and columns, not {array.shape}")
        self._begin(title, width, Matrix(array, checks.integer("digits", digits, 0, 17)))

    def image(self, title: str, image: Any, *, width: float = 1) -> None:
        """A Texture, or anything that makes one."""
        pixels = (image if isinstance(image, Texture) else Texture(image)).pixels
        checks.integer("the longer side of image", max(pixels.shape[:2]), 1, MAX_IMAGE_SIDE)
        self._begin(title, width, Image(pixels))

    def plot(
        self,
        title: str,
        curves: Mapping[str, tuple[Any, Any]],
        *,
        x_label: str = "",
        y_label: str = "",
        x_range: Range = None,
        y_range: Range = None,
        log_x: bool = False,
        log_y: bool = False,
        mark: float | None = None,
        colors: Sequence[ColorLike] = (),
        width: float = 1.5,
    ) -> None:
        """Each curve is a pair of arrays, x and y, and one of a single point is a dot. `mark` is a line at some x."""
        if not isinstance(curves, Mapping):
            raise checks.refuse("curves", "a dict of names and (x, y) pairs", curves)
        shades = [*map(_color, colors), *[None] * len(curves)]
        series = [_series(name, pair, shade) for (name, pair), shade in zip(curves.items(), shades, strict=False)]
        labels = _text("x_label", x_label), _text("y_label", y_label)
        ranges = _range("x_range", x_range, log_x), _range("y_range", y_range, log_y)
        mark = None if mark is None else checks.number("mark", mark)
        self._begin(title, width, Plot(series, labels, ranges, (bool(log_x), bool(log_y)), mark))

    def trace(self, title: str, values: Mapping[str, float], *, seconds: float = 10, **plot: Any) -> None:
        """Plot numbers against the world's time. The panel keeps their past, by the title."""
        if not isinstance(values, Mapping) or any(_numbers(name, value).ndim for name, value in values.items()):
            raise checks.refuse("values", "a dict of names and numbers", values)
        now, seconds = self._world.time, checks.number("seconds", seconds, positive=True)
        past = self._traces.setdefault(title, deque(maxlen=MAX_TRACE_SAMPLES))
        # Time stands still in a pause, and goes back with a snapshot.
        while past and past[-1][0] >= now:
            past.pop()
        past.append((now, {name: float(value) for name, value in values.items()}))
        while past[0][0] < now - seconds:
            past.popleft()
        times, start = np.array([time for time, _ in past]), max(now - seconds, 0)
        curves = {name: (times, [sample.get(name, np.nan) for _, sample in past]) for name in values}
        self.plot(title, curves, **{"x_range": (start, start + seconds), **plot})

    def clear(self) -> None:
        self._sections.clear()
        self._traces.clear()

    @property
    def sections(self) -> list[Section]:
        return self._sections.current()

    def __getitem__(self, name: str) -> Any:
        """A value by its label, or a matrix, an image or a plot's curves by the title."""
        found: dict[str, Any] = {}
        for section in self.sections:
            for item in section.items:
                if isinstance(item, Value | Matrix | Image | Plot):
                    found.setdefault(item.label if isinstance(item, Value) else section.title, item.value)
        if name not in found:
            raise KeyError(unknown("readout", name, found))
        return found[name]

    def click(self, label: str) -> None:
        """Click a button that is on show, as a person would."""
        labels = [item.label for section in self.sections for item in section.items if isinstance(item, Button)]
        if label not in labels:
            raise ValueError(unknown("button", label, labels))
        self._world.input.click(label)

    def _begin(self, title: str, width: float, item: Readout) -> None:
        self.section(title, width=width)
        self._add(item)

    def _add(self, item: Readout) -> None:
        if not (sections := self._sections.of(self._world.running)):
            sections.append(Section(""))
        sections[-1].items.append(item)


def _text(name: str, words: object) -> str:
    checks.integer(f"the length of {name}", len(str(words)), 0, MAX_TEXT)
    return str(words)


def _color(color: ColorLike | None) -> Color | None:
    return None if color is None else parse_color("color", color)


def _numbers(name: str, value: Any) -> Array:
    """A copy. NaN and infinity are let through, since a scene may want to show a blow-up."""
    try:
        return np.array(value, float)
    except (TypeError, ValueError):
        raise checks.refuse(name, "numbers", value) from None


def _series(name: str, pair: Any, color: Color | None) -> Series:
    points = _numbers(f"curve {name!r}", pair)
    if points.shape[:1] != (2,) or points.ndim > 2:
        raise ValueError(f"curve {name!r} must be a pair of arrays of one length, x and y, not of shape {points.shape}")
    x, y = np.ascontiguousarray(points.reshape(2, -1))
    return Series(_text("a curve's name", name), x, y, color)


def _range(name: str, ends: Range, logarithmic: bool) -> tuple[float, ...] | None:
    if ends is None:
        return None
    low, high = checks.floats(name, ends, 2)
    if low >= high or (logarithmic and low <= 0):
        raise checks.refuse(name, "a low and a higher end" + ", both above 0" * logarithmic, ends)
    return low, high
