r"""# The depth buffer

Each pixel stores the depth D of the nearest surface so far, in b bits: 0 at the near plane n, and 1
at the far plane f. D follows 1/z, so most values are spent close to the camera, and the step Δz
between two of them grows with the square of the distance z:

$$ D = \frac{f\,(z - n)}{z\,(f - n)}, \qquad \Delta z \approx \frac{z^2\,(f - n)}{2^b\, f\, n} $$

Each gold poster hangs a small gap in front of a blue board. Where the step is wider than the gap,
both may store the same value, and the board, drawn later, shows through. That is z-fighting.

The real buffer has 24 bits. To show what fewer would do, a shader rounds each depth to b bits.

Try:
    - Raise far to 500, and little changes. Lower near to 0.1: nearly every D is now close to 1, and
      two more posters fight.
    - Set 24 bits. Now only a tiny near and gap make the last poster fight.

Controls:
    wheel: walk back and forth
"""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import kinema as km

PICTURE, BUFFER = 1, 2
"""The layers of the two cameras."""
DISTANCES = np.array([3, 6, 12, 24, 48])
CENTERS = np.stack([np.linspace(-0.76, 0.76, 5) * DISTANCES, 0.135 * DISTANCES - 0.6, -DISTANCES], axis=1)
CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
GOLD, BLUE, RED, GREEN = "#ffb854", "#3f6fd0", "#ff7a77", "#81c784"


@dataclass
class Settings:
    near: float = km.setting(1.0, 0.01, 2, live=True, log=True, label="near n")
    far: float = km.setting(100.0, 30, 500, live=True, log=True, label="far f")
    bits: int = km.setting(12, 8, 24, live=True, label="bits b")
    gap: float = km.setting(0.08, 0.001, 0.5, live=True, log=True, help="Metres between a poster and its board")
    back: float = km.setting(0.0, 0, 1.5, live=True, label="walk back", help="Metres")


@dataclass
class Signs:
    """All posters and boards are one mesh, whose triangles are drawn in order."""


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    rounding = km.Shader(surface=Path(__file__).with_suffix(".glsl"))
    checks = (np.indices((64, 64)) // 32).sum(axis=0) % 2
    tiles = km.Texture(km.gradient(("#262e42", "#39425a"), checks), scale=200)
    triangles = [np.add(triangle, 4 * quad) for quad in range(10) for triangle in ((0, 1, 2), (0, 2, 3))]
    colors = km.gradient((GOLD, BLUE), np.repeat([0, 1], 20))
    world.debug.caption("The picture", (0.06, 0.08), layers=PICTURE)
    world.debug.caption("Its depth buffer:\nwhite is 0, dark is 1", (0.09, 0.13), layers=BUFFER)
    for layer, top in ((PICTURE, 0), (BUFFER, 0.505)):
        world.spawn(km.Camera(33, viewport=(0, top, 1, 0.495), layers=layer))
        floor = km.Material(shading="unlit", texture=tiles, shader=rounding)
        world.spawn(km.Transform((0, -0.6, 0)), km.Mesh.plane(400), floor, km.Layers(layer))
        signs = km.Mesh(sign_vertices(np.zeros(3), settings.gap), triangles, colors=colors)
        world.spawn(signs, km.Material(shading="unlit", shader=rounding), km.Layers(layer), Signs())
    world.add_system(apply_settings, when_paused=True)


def sign_vertices(eye: np.ndarray, gap: float) -> np.ndarray:
    """The posters, and then the boards. They grow with distance so as to look alike, and stand at a slant."""
    sizes = DISTANCES[:, None, None]
    across = (1, 0, 0) + 0.6 * CENTERS[:, None] / sizes
    spread = sizes * 0.13 * (CORNERS[:, :1] * across + CORNERS[:, 1:] * (0, 1, 0))
    boards, posters = CENTERS[:, None] + spread, CENTERS[:, None] + 0.8 * spread
    # Along its line of sight, so that the gap is one of depth alone.
    posters += (eye - posters) * gap / (eye[2] - CENTERS[:, None, 2:])
    return np.concatenate([posters, boards]).reshape(-1, 3)


def apply_settings(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    settings.back = min(max(settings.back - 0.25 * world.input.wheel, 0), 1.5)
    # The stripes of z-fighting crawl at the slightest move.
    eye = np.array([0, 0, settings.back + 0.1 * (1 - math.cos(world.time))])
    for _, (place, camera) in world.query(km.Transform, km.Camera):
        place.position, camera.near, camera.far = eye, settings.near, settings.far
    uniforms = {"highest": 2.0**settings.bits - 1, "background": tuple(world.background)}
    for _, (material, layers) in world.query(km.Material, km.Layers):
        material.uniforms = uniforms | {"show_depth": layers.bits == BUFFER}
    for _, (mesh, _) in world.query(km.Mesh, Signs):
        mesh.update(positions=sign_vertices(eye, settings.gap))
    show_numbers(world, settings, DISTANCES + eye[2])


def stored_depth(z: np.ndarray, settings: Settings) -> np.ndarray:
    return np.asarray(settings.far * (z - settings.near) / (z * (settings.far - settings.near)))


def step_at(z: np.ndarray, settings: Settings) -> np.ndarray:
    return np.asarray(z**2 * (settings.far - settings.near) / (2**settings.bits * settings.far * settings.near))


def show_numbers(world: km.World, settings: Settings, distances: np.ndarray) -> None:
    panel, z = world.panel, np.geomspace(settings.near, settings.far, 100)
    steps = step_at(distances, settings)
    colors = [RED if step > settings.gap else GREEN for step in steps]
    dots = np.where(distances < settings.far, distances, np.nan)
    curves = {"_D": (z, stored_depth(z, settings))}
    curves |= {f"_{k}": (at, stored_depth(at, settings)) for k, at in enumerate(dots)}
    panel.plot("Stored depth D", curves, x_label="z", x_range=(0, 55), y_range=(0, 1.1), colors=("#4fc3f7", *colors))
    curves = {"Δz": (z, step_at(z, settings)), "gap": (z, np.full_like(z, settings.gap))}
    curves |= {f"_{k}": dot for k, dot in enumerate(zip(dots, steps, strict=True))}
    axes: dict[str, Any] = {"x_range": (1, 100), "y_range": (1e-5, 100), "log_x": True, "log_y": True}
    panel.plot("Step, in metres", curves, x_label="z", colors=("#4fc3f7", GOLD, *colors), **axes)
    panel.section("Δz at each poster", width=0.9)
    for number, (center, distance, step, color) in enumerate(zip(CENTERS, distances, steps, colors, strict=True)):
        shown = (1000 * step, "mm") if distance < settings.far else ("beyond far", "")
        panel.value(f"poster {number + 1}", *shown, color=color)
        world.debug.label(f"{distance:.0f} m", np.add(center, (0, 0.175 * center[2], 0)), color)


if __name__ == "__main__":
    km.run(setup)
