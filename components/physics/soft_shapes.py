"""Cloth, ropes and jelly: lattices of two, one and three dimensions. Keywords set the fields of SoftBody."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.checks import VectorLike
from ...engine.ecs.fields import Number
from ...engine.maths import portable
from ...engine.physics.soft.lattice import MAX_PARTICLES
from ..geometry.mesh import two_sides
from .soft_body import SoftBody

MAX_RESOLUTION = 24


class Cloth(SoftBody):
    """A sheet through `points`, which have the shape (rows, columns, 3). It is drawn from both sides."""

    def __init__(self, points: Any, pinned: Iterable[int] = (), **settings: Any) -> None:
        self._build(_lattice_points(points, "rows", "columns"), pinned, settings)

    @classmethod
    def grid(
        cls,
        columns: int,
        rows: int,
        size: tuple[float, float] | float = (1, 1),
        mass: float = 0.2,
        drag: float = 0.5,
        pinned: Iterable[int] = (),
        **settings: Any,
    ) -> Cloth:
        """Flat in XZ and centred on its Transform. Each row runs along +X, and row 0 is at −Z."""
        columns, rows = checks.integer("columns", columns, 2), checks.integer("rows", rows, 2)
        checks.integer("columns × rows", columns * rows, high=MAX_PARTICLES)
        width, depth = two_sides(size)
        x, z = np.meshgrid(np.linspace(-width, width, columns) / 2, np.linspace(-depth, depth, rows) / 2)
        return cls(np.stack([x, 0 * x, z], -1), pinned, mass=mass, drag=drag, **settings)


class Rope(SoftBody):
    """A chain through `points`, drawn as a tube whose radius is `thickness`."""

    stiffness: Number = Number(20_000, 0, 1e12)
    bend_stiffness: Number = Number(20, 0, 1e12)
    thickness: Number = Number(0.02, 1e-6, 1e3)

    def __init__(self, points: Any, pinned: Iterable[int] = (), **settings: Any) -> None:
        self._build(_lattice_points(points, "particles"), pinned, settings)

    @classmethod
    def between(
        cls, start: VectorLike, end: VectorLike, segments: int = 24, pinned: Iterable[int] = (0,), **settings: Any
    ) -> Rope:
        """Straight and relaxed. Particle 0 is at `start`, and particle `segments` at `end`."""
        first, last = checks.vector("start", start), checks.vector("end", end)
        if first == last:
            raise checks.refuse("end", "another point than start", end)
        count = checks.integer("segments", segments, 1, MAX_PARTICLES - 1) + 1
        return cls(np.linspace(first, last, count), pinned, **settings)


class Jelly(SoftBody):
    """A solid through `points`, which have the shape (layers, rows, columns, 3)."""

    mass: Number = Number(1, 1e-9, 1e9)
    drag: Number = Number(0, low=0)
    stiffness: Number = Number(15, 0, 1e12)
    shear_stiffness: Number = Number(8, 0, 1e12)
    bend_stiffness: Number = Number(8, 0, 1e12)
    damping: Number = Number(0.004, 0, 10)

    def __init__(self, points: Any, pinned: Iterable[int] = (), **settings: Any) -> None:
        self._build(_lattice_points(points, "layers", "rows", "columns"), pinned, settings)

    @classmethod
    def box(cls, size: VectorLike | float = 1, resolution: int = 9, rounding: float = 0.3, **settings: Any) -> Jelly:
        """`resolution` particles along each edge. A `rounding` of 0 is a sharp box, and 1 an ellipsoid."""
        edges = checks.vector("size", size if hasattr(size, "__len__") else (size,) * 3)
        checks.number("size", min(edges), positive=True)
        steps = np.linspace(-1, 1, checks.integer("resolution", resolution, 2, MAX_RESOLUTION))
        cube = np.stack(np.meshgrid(steps, steps, steps, indexing="ij")[::-1], -1)
        # Each shell of the cube becomes a superellipsoid, |x|ᵖ + |y|ᵖ + |z|ᵖ = rᵖ.
        power = 2 / max(checks.number("rounding", rounding, 0, 1), 1e-9)
        shell = np.abs(cube).max(axis=-1, keepdims=True).clip(1e-9)
        norms = portable.power(portable.power(np.abs(cube / shell), power).sum(axis=-1, keepdims=True), 1 / power).clip(
            1
        )
        return cls(cube / norms * np.array(edges) / 2, **settings)

    @classmethod
    def ball(cls, radius: float = 0.5, resolution: int = 9, **settings: Any) -> Jelly:
        return cls.box(2 * checks.number("radius", radius, positive=True), resolution, 1, **settings)


SOFT_BODIES = (Cloth, Rope, Jelly)


def _lattice_points(points: Any, *axes: str) -> Array:
    array = checks.finite_array("points", points, -1e9, 1e9)
    if array.shape[len(axes) :] != (3,) or min(array.shape) < 2:
        raise ValueError(f"points must have the shape ({', '.join(axes)}, 3), at least 2 each, not {array.shape}")
    checks.integer("the number of points", math.prod(array.shape[:-1]), high=MAX_PARTICLES)
    return array.reshape((1,) * (3 - len(axes)) + array.shape)
