"""The kinds of value that an emitter's fields take: ranges, curves over a life, and so on."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ...engine.core import checks
from ...engine.core.arrays import Array, read_only
from ...engine.core.asset import Asset
from ...engine.core.color import ColorLike, parse_color
from ...engine.ecs.component import Declared
from ...engine.ecs.fields import Field, Reference
from ...engine.particles.paths import Path, sample_path

MAX_STOPS = 256
MAX_SHEET_SIDE = 32
Numbers: TypeAlias = float | Sequence[float] | Array


def _is_list(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


class Range(Field[float | tuple[float, float], Numbers]):
    """One number, or the least and the greatest, between which each particle draws its own."""

    shape = (2,)

    def __init__(self, default: float, low: float, high: float) -> None:
        super().__init__(default)
        self.low, self.high = low, high

    def parse(self, value: Any) -> tuple[float, float]:
        pair = checks.floats(self.label, value, 2) if _is_list(value) else (value, value)
        least, greatest = (checks.number(self.label, end, self.low, self.high) for end in pair)
        if least > greatest:
            raise checks.refuse(self.label, "one number or (least, greatest)", value)
        return least, greatest

    def present(self, stored: Any, component: Declared) -> float | tuple[float, float]:
        least, greatest = map(float, stored)
        return least if least == greatest else (least, greatest)


class NumberOrNone(Field[float | None, float | None]):
    """The column holds NaN for None."""

    def __init__(self, low: float = -checks.LARGEST, high: float = checks.LARGEST) -> None:
        super().__init__(None)
        self.low, self.high = low, high

    def parse(self, value: Any) -> float:
        return math.nan if value is None else checks.number(self.label, value, self.low, self.high)

    def present(self, stored: Any, component: Declared) -> float | None:
        return None if math.isnan(stored) else float(stored)


class SheetShape(Field[tuple[int, int], tuple[int, int]]):
    """Columns and rows."""

    dtype, shape = np.int64, (2,)
    low, high = 1, MAX_SHEET_SIDE

    def parse(self, value: Any) -> tuple[int, ...]:
        if not _is_list(value) or len(value) != 2:
            raise checks.refuse(self.label, "(columns, rows)", value)
        return tuple(checks.integer(self.label, side, 1, MAX_SHEET_SIDE) for side in value)

    def present(self, stored: Any, component: Declared) -> tuple[int, int]:
        return int(stored[0]), int(stored[1])


class Stops(Asset):
    """Evenly spaced values, one to a row."""

    def __init__(self, values: Any) -> None:
        self.values = read_only(np.array(values, np.float64).reshape(len(values), -1))
        self.digest = hashlib.sha256(self.values.tobytes()).digest()


class LifeCurve(Field[Any, Numbers]):
    """One number, or several that are spread evenly over a life."""

    dtype = object

    def __init__(self, default: Any, high: float = checks.LARGEST) -> None:
        super().__init__(default)
        self.high = high

    def parse(self, value: Any) -> Stops:
        if isinstance(value, Stops):
            value = value.values.squeeze()
        listed = value if self._is_several(value) else [value]
        checks.integer(f"the number of stops in {self.label}", len(listed), 1, MAX_STOPS)
        return Stops([self._parse_stop(stop) for stop in listed])

    def parse_many(self, values: Any) -> Array:
        """One curve for all rows, unless they are read from another such column."""
        if isinstance(values, np.ndarray) and values.dtype == object:
            return np.array([self.parse(value) for value in values.flat], object).reshape(values.shape)
        return np.array(self.parse(values), object)

    def present(self, stored: Any, component: Declared) -> Any:
        stops = tuple(row[0] if len(row) == 1 else tuple(row) for row in stored.values.tolist())
        return stops if len(stops) > 1 else stops[0]

    def _is_several(self, value: Any) -> bool:
        return _is_list(value)

    def _parse_stop(self, stop: Any) -> Any:
        return checks.number(self.label, stop, 0, self.high)


class ColorCurve(LifeCurve):
    """One colour, or several that are blended in sRGB as `km.gradient` does."""

    def __set__(self, component: Declared, value: ColorLike | Sequence[ColorLike] | Numbers) -> None:
        super().__set__(component, value)  # type: ignore[arg-type]

    def _is_several(self, value: Any) -> bool:
        return _is_list(value) and all(isinstance(stop, str) or _is_list(stop) for stop in value)

    def _parse_stop(self, stop: Any) -> Any:
        return parse_color(self.label, stop)


class PathFunction(Reference[Path | None]):
    def __init__(self) -> None:
        super().__init__(Callable, " from an array of ages to positions")  # type: ignore[arg-type]

    def parse(self, value: Any) -> Any:
        if super().parse(value) is not None:
            sample_path(value, np.zeros(2))
        return value
