"""Bézier, Hermite and Catmull-Rom curves. All three are kept as Bézier pieces."""

from __future__ import annotations

import hashlib
from functools import cached_property
from typing import Any

import numpy as np

from ..core import checks
from ..core.arrays import Array, read_only
from ..core.asset import Asset
from . import portable
from .bezier import STEPS, evaluate, find_distances, find_parameters, measure

MAX_DEGREE, MAX_POINTS = 32, 100_000


class Curve(Asset):
    """An unchanging curve in space. Make one with `bezier`, `hermite` or `catmull_rom`.

    The parameter `t` runs from 0 to 1, and each piece has an equal share of it. A `t` or a distance
    may be an array. Beyond the ends, a closed curve goes round again and an open one stops.
    """

    controls: Array
    """The Bézier control points. Piece k has those from k × degree to (k + 1) × degree."""
    degree: int

    def __init__(self, controls: Any, degree: int | None = None) -> None:
        controls = _points("points", controls, 2, 3 * MAX_POINTS + 1)
        if degree is None and len(controls) > MAX_DEGREE + 1:
            raise ValueError(f"points must number at most {MAX_DEGREE + 1} for one piece; give degree=3 for a chain")
        degree = checks.integer("degree", len(controls) - 1 if degree is None else degree, 1, MAX_DEGREE)
        if (len(controls) - 1) % degree:
            raise ValueError(f"points must number 1 more than a multiple of the degree {degree}, not {len(controls)}")
        digest = hashlib.sha256(bytes([degree]) + controls.tobytes()).digest()
        vars(self).update(controls=read_only(controls), degree=degree, digest=digest)

    @classmethod
    def bezier(cls, points: Any, degree: int | None = None) -> Curve:
        """One piece with these control points or, given a `degree`, a chain of pieces that share their ends."""
        return cls(points, degree)

    @classmethod
    def hermite(cls, points: Any, tangents: Any, closed: bool = False) -> Curve:
        """Through the points. `tangents` are the velocities there, if each piece takes one unit of time."""
        points, tangents = _points("points", points, 2), _points("tangents", tangents, 2)
        if len(tangents) != len(points):
            raise ValueError(f"tangents must have one row for each of the {len(points)} points, not {len(tangents)}")
        if closed:
            points, tangents = np.vstack([points, points[:1]]), np.vstack([tangents, tangents[:1]])
        return cls._cubic(points, tangents[:-1], tangents[1:])

    @classmethod
    def catmull_rom(cls, points: Any, closed: bool = False, alpha: float = 0.5) -> Curve:
        """Through the points. `alpha` is 0 for uniform, 1 for chordal, or 0.5 for centripetal, which has no loops."""
        points, alpha = _points("points", points, 2), checks.number("alpha", alpha, 0, 1)
        if closed and (points[0] != points[-1]).any():
            points = np.vstack([points, points[:1]])
        chords = np.diff(points, axis=0)
        chords = np.vstack([chords[-1 if closed else 0], chords, chords[0 if closed else -1]])
        times = portable.power(portable.length(chords)[:, None], alpha).clip(1e-100)
        # The velocity at a point is that of the parabola through it and its two neighbours.
        slopes, before, after = chords / times, times[:-1], times[1:]
        velocities = (slopes[:-1] * after + slopes[1:] * before) / (before + after)
        return cls._cubic(points, velocities[:-1] * times[1:-1], velocities[1:] * times[1:-1])

    @classmethod
    def _cubic(cls, points: Array, leaving: Array, arriving: Array) -> Curve:
        pieces = np.stack([points[:-1], points[:-1] + leaving / 3, points[1:] - arriving / 3], axis=1)
        return cls(np.vstack([pieces.reshape(-1, 3), points[-1:]]), 3)

    @property
    def pieces(self) -> int:
        return (len(self.controls) - 1) // self.degree

    @property
    def closed(self) -> bool:
        return bool((self.controls[0] == self.controls[-1]).all())

    @property
    def length(self) -> float:
        return float(self.arc_lengths[-1])

    def point(self, t: Any) -> Array:
        return self._evaluate(t, 0)

    def velocity(self, t: Any) -> Array:
        """The derivative of `point` by `t`."""
        return self._evaluate(t, 1) * self.pieces

    def tangent(self, t: Any) -> Array:
        """The direction of travel, at length 1. It is zero only where the curve stays on one point."""
        return self._evaluate(t, 2)

    def t_at(self, distance: Any) -> Array:
        """The `t` that lies this far along the curve."""
        found = self._within("distance", distance, self.length)
        find_parameters(self.controls, self.degree, self.arc_lengths, found.reshape(-1))
        return found / self.pieces

    def distance_at(self, t: Any) -> Array:
        """How far along the curve `t` lies."""
        found = self._within("t", t, 1)
        found *= self.pieces
        find_distances(self.controls, self.degree, self.arc_lengths, found.reshape(-1))
        return found

    def point_at(self, distance: Any) -> Array:
        """The point that lies this far along the curve. Even distances give travel at a constant speed."""
        return self.point(self.t_at(distance))

    def spaced(self, count: int = 100) -> Array:
        """Points at equal distances along the curve, both ends included."""
        return self.point_at(np.linspace(0, self.length, checks.integer("count", count, 2, 10_000_000)))

    @cached_property
    def arc_lengths(self) -> Array:
        """The distance along the curve at even steps of its parameter."""
        lengths = np.zeros(self.pieces * STEPS + 1)
        measure(self.controls, self.degree, lengths)
        return lengths

    def _evaluate(self, t: Any, which: int) -> Array:
        parameters = self._within("t", t, 1) * self.pieces
        out = np.empty((3, parameters.size, 3))
        evaluate(self.controls, self.degree, np.ravel(parameters), out)
        return out[which].reshape(*parameters.shape, 3).copy()  # type: ignore[no-any-return]

    def _within(self, name: str, value: Any, end: float) -> Array:
        array = np.array(checks.finite_array(name, value), np.float64, order="C")
        if self.closed and end > 0:
            np.mod(array, end, out=array, where=(array < 0) | (array > end))
        return array.clip(0, end, out=array)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"Curve.{name} cannot change; make a new Curve")

    def __reduce__(self) -> tuple[Any, ...]:
        return Curve, (self.controls, self.degree)

    def __repr__(self) -> str:
        return f"<Curve of {self.pieces} × degree {self.degree}>"


def _points(name: str, value: Any, fewest: int, most: int = MAX_POINTS) -> Array:
    # A list that is too long is refused before it is converted.
    rows = value if isinstance(value, list | tuple) and len(value) > most else checks.rows(name, value, 3)
    if not fewest <= len(rows) <= most:
        raise ValueError(f"{name} must have from {fewest} to {most} rows, not {len(rows)}")
    return np.array(rows, np.float64, order="C")
