"""Rounded pieces with colours and skin weights, and their union."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...engine.core.arrays import Array
from ...engine.maths import portable
from .joints import NAMES


class Piece(NamedTuple):
    positions: Array
    normals: Array
    triangles: Array
    colors: Array
    weights: Array
    """(vertices, joints)."""


Weigh = Callable[[Array], Array]


def follows(*chain: Any, axis: int = 1) -> Weigh:
    """Weights from `joint, (from, to), joint, ...`: each pair is the stretch over which one hands on to the next."""

    def weigh(positions: Array) -> Array:
        weights = np.zeros((len(positions), len(NAMES)))
        weights[:, NAMES.index(chain[0])] = 1
        for (start, end), joint in zip(chain[1::2], chain[2::2], strict=True):
            t = np.clip((positions[:, axis] - start) / (end - start), 0, 1)
            share = t * t * (3 - 2 * t)
            weights *= 1 - share[:, None]
            weights[:, NAMES.index(joint)] += share
        return weights

    return weigh


def sheet(grid: Array, color: Sequence[float], weigh: Weigh) -> Piece:
    """A surface through (rings, sides, 3) points. Seen from beyond the last ring, each runs clockwise."""
    rings, sides = grid.shape[:2]
    here = np.arange(rings * sides).reshape(rings, sides)
    beside = np.roll(here, -1, axis=1)
    corners = [here[:-1], here[1:], beside[1:], here[:-1], beside[1:], beside[:-1]]
    positions, triangles = grid.reshape(-1, 3), np.stack(corners, axis=-1).reshape(-1, 3)
    # A ring that has shrunk to a point becomes one vertex, so that the pole is smooth.
    _, kept, renumbered = np.unique(positions.round(7) + 0.0, axis=0, return_index=True, return_inverse=True)
    positions, triangles = positions[kept], renumbered.ravel()[triangles]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    a, b, c = positions[triangles.T]
    normals = np.zeros_like(positions)
    np.add.at(normals, triangles.T, np.cross(b - a, c - a))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return Piece(positions, normals, triangles, np.tile(color, (len(positions), 1)), weigh(positions))


def tube(rings: Sequence[Sequence[float]], color: Sequence[float], weigh: Weigh, sides: int = 8) -> Piece:
    """Level rings from the lowest up, each (x, y, z, half width) and optionally a half depth."""
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    circle = np.column_stack([portable.cos(angles), 0 * angles, portable.sin(angles)])
    return sheet(np.array([ring[:3] + circle * (ring[3], 0, ring[-1]) for ring in rings]), color, weigh)


def blob(
    center: Any,
    radii: Any,
    color: Sequence[float],
    weigh: Weigh,
    *,
    squareness: float = 0,
    sides: int = 8,
    rings: int = 5,
) -> Piece:
    """An ellipsoid, which a squareness towards 1 turns into a rounded box."""
    rise, turn = np.meshgrid(np.linspace(0, np.pi, rings + 1), np.arange(sides) * 2 * np.pi / sides, indexing="ij")
    sphere = np.stack(
        [portable.sin(rise) * portable.cos(turn), -portable.cos(rise), portable.sin(rise) * portable.sin(turn)], axis=-1
    ).round(12)
    return sheet(np.add(center, np.sign(sphere) * portable.power(np.abs(sphere), 1 - squareness) * radii), color, weigh)


def mirrored(piece: Piece) -> Piece:
    """The left-hand twin of a piece on the right."""
    twins = [
        NAMES.index(name.replace("left", "right") if "left" in name else name.replace("right", "left"))
        for name in NAMES
    ]
    flip = (-1, 1, 1)
    return Piece(
        piece.positions * flip, piece.normals * flip, piece.triangles[:, ::-1], piece.colors, piece.weights[:, twins]
    )


def joined(pieces: Sequence[Piece]) -> Piece:
    firsts = np.cumsum([0, *(len(piece.positions) for piece in pieces[:-1])])
    shifted = [piece._replace(triangles=piece.triangles + first) for piece, first in zip(pieces, firsts, strict=True)]
    return Piece(*(np.concatenate(arrays) for arrays in zip(*shifted, strict=True)))
