"""Environment maps, which are drawn as the sky and give image-based lighting."""

from __future__ import annotations

import functools
import hashlib
import math
import os
from typing import Any

import numpy as np

from ..core import checks
from ..core.arrays import Array, read_only
from ..core.asset import Asset
from ..core.checks import VectorLike
from ..core.color import ColorLike, parse_color, to_linear
from ..core.texture import Texture

MAX_RADIANCE = 60_000.0
"""The most that a 16-bit float holds, nearly."""
ROUGHEST_LEVEL = 5
"""Renderers blur the sky for mirrors of roughness 0 to 1 in this many steps."""

FACE_AXES = np.array(
    [
        [(0, 0, 1), (0, -1, 0), (1, 0, 0)],
        [(0, 0, -1), (0, -1, 0), (-1, 0, 0)],
        [(1, 0, 0), (0, 0, -1), (0, 1, 0)],
        [(1, 0, 0), (0, 0, 1), (0, -1, 0)],
        [(1, 0, 0), (0, -1, 0), (0, 0, -1)],
        [(-1, 0, 0), (0, -1, 0), (0, 0, 1)],
    ],
    float,
)
"""For right, left, top, bottom, front and back: where its columns and its rows run, and where it lies."""

_LINEAR = to_linear(np.arange(256) / 255).astype(np.float16)


class Environment(Asset):
    """Make one with `panorama`, `cube`, `daylight` or `studio`, and assign it to `world.sky.environment`.

    An image is a path, a Texture, a Pillow image or an array. Floats are linear light, and may exceed 1.
    """

    _instead = "assign it to world.sky.environment"

    def __init__(self, images: Array, sun: tuple[float, float, float] | None = None, recipe: str = "") -> None:
        """One that is computed is known by its `recipe`, since the last bits of its pixels vary by machine."""
        self.images = read_only(images.astype(np.float16))
        """Linear light: (1, h, w, 3) for a panorama, and (6, n, n, 3) for a cube."""
        self.sun = sun
        """The direction of its sun, if that is known. A scene without lights is lit from there."""
        content = recipe.encode() or self.images.tobytes()
        self.digest = hashlib.sha256(repr((images.shape, sun)).encode() + content).digest()

    @classmethod
    def panorama(cls, image: Any) -> Environment:
        """An equirectangular image. Its middle lies towards −Z."""
        return cls(_light_of("image", image)[None])

    @classmethod
    def cube(cls, right: Any, left: Any, top: Any, bottom: Any, front: Any, back: Any) -> Environment:
        """Six square images, as seen from inside. The front lies towards −Z, and the right towards +X."""
        given = {"right": right, "left": left, "top": top, "bottom": bottom, "front": front, "back": back}
        faces = [_light_of(name, image) for name, image in given.items()]
        for name, face in zip(given, faces, strict=True):
            if face.shape[:2] != (side := len(faces[0]), side):
                raise ValueError(f"{name} must be {side}x{side}, not {face.shape[1]}x{face.shape[0]}")
        return cls(np.stack(faces))

    @classmethod
    def daylight(
        cls,
        sun: VectorLike = (-0.4, 0.75, 0.5),
        zenith: ColorLike = "#3f76c2",
        horizon: ColorLike = "#c5d6e4",
        ground: ColorLike = "#6f6a60",
        glow: ColorLike = "#fff0d2",
    ) -> Environment:
        """A clear sky. `sun` is the direction in which the sun stands."""
        colors = {"zenith": zenith, "horizon": horizon, "ground": ground, "glow": glow}
        return _daylight(checks.direction("sun", sun), *(parse_color(name, color) for name, color in colors.items()))

    @classmethod
    def studio(cls) -> Environment:
        """A grey room with soft lamps, in which every material shows its own colour."""
        return _studio()

    def radiance(self, directions: Any) -> Array:
        """The linear light from each of (..., 3) directions, at the nearest pixel."""
        d = checks.finite_array("directions", directions).astype(float)
        if len(self.images) == 1:
            face, u = np.zeros(d.shape[:-1], int), np.arctan2(d[..., 0], -d[..., 2]) / math.pi
            v = -np.arctan2(d[..., 1], np.hypot(d[..., 0], d[..., 2])) * 2 / math.pi
        else:
            face = (d @ FACE_AXES[:, 2].T).argmax(axis=-1)
            u, v, depth = np.einsum("...ij,...j->i...", FACE_AXES[face], d)
            u, v = u / np.maximum(depth, 1e-300), v / np.maximum(depth, 1e-300)
        rows, columns = self.images.shape[1:3]
        row, column = (np.clip((x + 1) / 2 * n, 0, n - 1).astype(int) for x, n in ((v, rows), (u, columns)))
        return np.asarray(self.images[face, row, column], float)

    @functools.cached_property
    def harmonics(self) -> Array:
        """(9, 3): the factors of 1, x, y, z, xy, yz, zx, 3z² − 1 and x² − y² in the light of a white matte surface.

        They project the sky on spherical harmonics, each band scaled by the cosine lobe's 1, 2/3 and 1/4
        (Ramamoorthi and Hanrahan, 2001).
        """
        if len(self.images) == 1:
            directions = panorama_directions(min(max(self.images.shape[1], 64), 256))
            areas = np.hypot(directions[..., 0], directions[..., 2])
        else:
            steps = (np.arange(96) + 0.5) / 48 - 1
            on_face = np.stack([*np.meshgrid(steps, steps), np.ones((96, 96))], -1)
            points = np.einsum("rci,fij->frcj", on_face, FACE_AXES)
            lengths = np.linalg.norm(points, axis=-1)
            directions, areas = points / lengths[..., None], lengths**-3
        x, y, z = directions.reshape(-1, 3).T
        basis = np.stack([x**0, x, y, z, x * y, y * z, z * x, 3 * z * z - 1, x * x - y * y])
        scales = np.array([1, 2, 2, 2, 15 / 4, 15 / 4, 15 / 4, 5 / 16, 15 / 16])[:, None]
        return np.asarray(scales * basis * areas.ravel() / areas.sum() @ self.radiance(directions).reshape(-1, 3))

    @functools.cached_property
    def horizon(self) -> Array:
        """The median light at eye level, which is what far things fade to."""
        angles = np.linspace(0, math.tau, 64, endpoint=False)
        return np.asarray(np.median(self.radiance(np.stack([np.sin(angles), 0 * angles, np.cos(angles)], 1)), axis=0))

    def __repr__(self) -> str:
        return "<Environment of {} x {}x{}>".format(len(self.images), *self.images.shape[2:0:-1])


def panorama_directions(rows: int) -> Array:
    """(rows, 2 rows, 3): where each pixel of a panorama looks."""
    around, down = np.meshgrid((np.arange(2 * rows) + 0.5) / rows - 1, (np.arange(rows) + 0.5) / rows)
    around, down = (math.pi * angle.astype(np.float32) for angle in (around, down))
    return np.stack([np.sin(around) * np.sin(down), np.cos(down), -np.cos(around) * np.sin(down)], -1)


def _light_of(name: str, image: Any) -> Array:
    if isinstance(image, str | os.PathLike):
        from ..files.image import load_texture

        image = load_texture(image)
    if isinstance(image, np.ndarray) and image.dtype.kind == "f":
        if image.ndim != 3 or image.shape[2] != 3 or not image.size:
            raise ValueError(f"{name} must have the shape (h, w, 3), not {image.shape}")
        return np.minimum(checks.finite_array(name, image, 0), MAX_RADIANCE)
    return _LINEAR[(image if isinstance(image, Texture) else Texture(image)).pixels[..., :3]]


@functools.lru_cache(maxsize=4)
def _daylight(sun: tuple[float, float, float], *colors: tuple[float, float, float]) -> Environment:
    zenith, horizon, ground, glow = to_linear(colors).astype(np.float32)
    directions = panorama_directions(512)
    height = directions[:, :1, 1:2]
    sky = np.where(height > 0, zenith, ground)
    sky = sky + (horizon - sky) * np.exp(-np.where(height > 0, 4.5 * height, 14 * height**2))
    angle = np.sqrt(np.maximum(2 - 2 * directions @ np.array(sun, np.float32), 0))[..., None]
    halo = 0.22 * np.exp(-angle * 4) + 0.9 * np.exp(-angle * 22) + 12 * np.exp(-((angle / 0.016) ** 2))
    return Environment((sky + glow * halo * (height * 20 + 1).clip(0, 1))[None], sun, f"daylight {colors}")


@functools.cache
def _studio() -> Environment:
    directions = panorama_directions(128)
    light = 0.2 + 0.13 * np.tanh(5 * directions[..., 1:2]) + np.zeros(3)
    for towards, width, color in (
        ((-0.5, 0.65, 0.6), 0.36, (3.4, 3.25, 3.0)),
        ((0.9, 0.25, 0.3), 0.26, (2.0, 2.15, 2.4)),
        ((0.1, 0.5, -0.9), 0.32, (2.2, 2.2, 2.2)),
        ((-0.9, 0.1, -0.3), 0.2, (1.2, 1.2, 1.2)),
    ):
        gap = np.linalg.norm(directions - checks.direction("towards", towards), axis=-1, keepdims=True)
        light += np.exp(-((gap / width) ** 6)) * color
    return Environment(light[None], recipe="studio")
