"""The character's mesh: a small astronaut."""

import numpy as np

from ...engine.files.parts import Influences, Part, Rgb, Surface
from ...engine.geometry.deformers import heaviest
from ...engine.geometry.geometry import Geometry
from ...engine.maths import portable
from .joints import PLACES
from .shapes import Piece, blob, follows, joined, mirrored, sheet, tube

_DARK, _VISOR, _GLOW = (0.23, 0.26, 0.33), (0.07, 0.1, 0.19), (0.55, 0.97, 1.0)
_HELMET_CENTER, _HELMET_RADII = (0, 1.5, 0), (0.215, 0.195, 0.2)


def body(suit: Rgb, trim: Rgb) -> Part:
    right = joined([*_arm(suit, trim), *_leg(suit, trim), *_side_of_head(trim)])
    whole = joined([*_trunk(suit, trim), *_head(suit, trim), right, mirrored(right)])
    geometry = Geometry(whole.positions, whole.triangles, whole.normals, None, whole.colors)
    influences = Influences(*heaviest(np.indices(whole.weights.shape)[1], whole.weights, 4))
    return Part(geometry, Surface("suit", (1.0, 1.0, 1.0), roughness=0.55), influences)


def _trunk(suit: Rgb, trim: Rgb) -> list[Piece]:
    spine, chest = follows("hips", (0.92, 1.02), "spine", (1.02, 1.16), "chest"), follows("chest")
    outline = [(0.74, 0, 0), (0.77, 0.13, 0.09), (0.85, 0.185, 0.125), (0.95, 0.165, 0.12), (1.05, 0.175, 0.13)]
    outline += [(1.16, 0.2, 0.14), (1.25, 0.185, 0.12), (1.3, 0.09, 0.08)]
    belt = [(0, 0.895, 0, 0.181, 0.129), (0, 0.92, 0, 0.184, 0.134), (0, 0.95, 0, 0.168, 0.124)]
    collar = [(0, 1.275, 0, 0.115), (0, 1.31, 0, 0.135), (0, 1.35, 0, 0.11)]
    return [
        tube([(0, y, 0, width, depth) for y, width, depth in outline], suit, spine, 12),
        tube(belt, _DARK, spine, 12),
        tube(collar, _DARK, follows("neck"), 12),
        blob((0, 1.12, 0.185), (0.15, 0.18, 0.085), trim, chest, squareness=0.55, sides=12, rings=6),
        blob((0, 1.14, -0.128), (0.085, 0.055, 0.025), trim, chest, squareness=0.5),
    ]


def _head(suit: Rgb, trim: Rgb) -> list[Piece]:
    head, antenna, (x, y, z) = follows("head"), follows("antenna"), PLACES["antenna"]
    return [
        blob(_HELMET_CENTER, _HELMET_RADII, suit, head, sides=18, rings=11),
        sheet(_cap([(1.1, 0.96), (1.06, 1.035), (0.97, 1.03)]), trim, head),
        sheet(_cap([(0.97, 1.03), (0.66, 1.04), (0.33, 1.04), (0, 1.04)]), _VISOR, head),
        tube([(x, y, z, 0.009), (x, y + 0.23, z, 0.006)], _DARK, antenna, 4),
        blob((x, y + 0.24, z), 0.024, trim, antenna, sides=6, rings=4),
    ]


def _cap(rings: list[tuple[float, float]]) -> np.ndarray:
    """Rounded outlines on the front of the helmet, each by its size and by its distance from the centre."""
    turn, grid = np.linspace(0, 2 * np.pi, 20, endpoint=False), []
    across, up = (
        np.sign(wave) * portable.power(np.abs(wave), 0.75)
        for wave in (portable.cos(turn).round(12), portable.sin(turn).round(12))
    )
    for size, height in rings:
        yaw, pitch = 0.88 * size * across, 0.5 * size * up
        outward = np.column_stack(
            [portable.sin(yaw) * portable.cos(pitch), portable.sin(pitch), -portable.cos(yaw) * portable.cos(pitch)]
        )
        grid.append(_HELMET_CENTER + outward * _HELMET_RADII * height)
    return np.array(grid)


def _side_of_head(trim: Rgb) -> list[Piece]:
    return [
        blob(PLACES["right_eye"], (0.021, 0.036, 0.008), _GLOW, follows("right_eye"), squareness=0.25, rings=4),
        blob((0.205, 1.5, 0.01), (0.035, 0.065, 0.065), trim, follows("head"), squareness=0.2),
    ]


def _arm(suit: Rgb, trim: Rgb) -> list[Piece]:
    arm, hand = follows("right_upper_arm", (1.04, 0.94), "right_forearm"), follows("right_hand")
    sleeve = [(0.283, 0.81, 0, 0.05), (0.273, 0.92, 0.006, 0.058), (0.265, 0.99, 0.01, 0.055)]
    sleeve += [(0.253, 1.06, 0.007, 0.06), (0.227, 1.21, 0, 0.066)]
    return [
        tube(sleeve, suit, arm),
        blob((0.222, 1.215, 0), (0.082, 0.075, 0.08), trim, arm, sides=10),
        tube([(0.285, 0.785, 0, 0.04), (0.285, 0.8, 0, 0.062), (0.281, 0.845, 0.002, 0.056)], _DARK, arm),
        blob((0.287, 0.735, -0.003), (0.046, 0.072, 0.058), trim, hand, squareness=0.15),
        blob((0.266, 0.752, -0.055), (0.021, 0.034, 0.024), trim, hand, sides=6, rings=3),
    ]


def _leg(suit: Rgb, trim: Rgb) -> list[Piece]:
    leg = follows("hips", (0.9, 0.76), "right_thigh", (0.52, 0.4), "right_shin", (0.16, 0.08), "right_foot")
    foot = follows("right_foot", (-0.085, -0.125), "right_toe", axis=2)
    trousers = [(0.2, 0, 0.062), (0.38, -0.006, 0.073), (0.46, -0.012, 0.072), (0.54, -0.01, 0.08)]
    trousers += [(0.72, -0.003, 0.093), (0.82, 0, 0.092), (0.89, 0, 0.06)]
    shaft = [(0.07, 0.062), (0.15, 0.066), (0.24, 0.079), (0.255, 0.06)]
    sole = [(0, 0), (0, 0.94), (0.028, 1.0)]
    upper = [(0.028, -0.055, 0.074, 0.135), (0.075, -0.052, 0.072, 0.128), (0.11, -0.03, 0.06, 0.09), (0.13, 0, 0, 0)]
    return [
        tube([(0.1, y, z, radius) for y, z, radius in trousers], suit, leg, 10),
        blob((0.1, 0.465, -0.066), (0.052, 0.062, 0.032), _DARK, leg, rings=4),
        tube([(0.1, y, 0, radius) for y, radius in shaft], trim, leg, 10),
        tube([(0.1, y, -0.055, 0.074 * size, 0.135 * size) for y, size in sole], _DARK, foot, 12),
        tube([(0.1, *ring) for ring in upper], trim, foot, 12),
    ]
