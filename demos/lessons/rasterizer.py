r"""# Rasterising

A rasteriser turns shapes into pixels. Bresenham's line steps along its longer axis, and sideways
whenever the true line is over half a pixel away.

A triangle takes the pixels whose centres lie inside it. A scanline fills the span between two edges.
A GPU tests each centre p against every edge, from a to b:

$$ E(p) = (b - a) \times (p - a) \geq 0 $$

The z-buffer keeps the nearest depth so far in each pixel, and refuses anything behind that.

Try:
    - Drag the corners. Both ways of filling choose the same pixels.
    - Choose the z-buffer, and switch its depth test off.

Controls:
    drag a dot: move a corner
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import kinema as km

COLUMNS, ROWS = 30, 17
TRIANGLE = ((3.2, 14.6), (11.4, 1.3), (27.3, 11.2))
OTHER_TRIANGLE = np.array([(4.3, 4.4), (26.6, 2.2), (17.4, 16.1)])
CORNER_DEPTHS = np.array([0.15, 0.45, 0.9])
CORNER_COLORS = np.array([(0.94, 0.32, 0.31), (0.42, 0.8, 0.31), (0.31, 0.55, 0.97)])
EMPTY, REFUSED, ORANGE, BLUE = (0.11, 0.13, 0.19), (0.22, 0.25, 0.34), (1, 0.66, 0.25), (0.25, 0.62, 0.95)
ALGORITHMS = ("Bresenham", "scanline", "edge functions", "z-buffer")
Z_BUFFER = {"algorithm": "z-buffer"}


@dataclass
class Settings:
    algorithm: str = km.setting("scanline", choices=ALGORITHMS, live=True)
    progress: float = km.setting(0.75, 0, 1, live=True)
    depth_test: bool = km.setting(True, live=True, when=Z_BUFFER)
    blue_depth: float = km.setting(0.5, 0.05, 0.95, live=True, when=Z_BUFFER)


@dataclass
class Screen:
    pixels: km.Texture
    playing: bool = True
    seconds_finished: float = 0


class Steps(NamedTuple):
    """A row for each pixel that an algorithm visits."""

    pixels: np.ndarray
    colors: np.ndarray
    depths: np.ndarray


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#12161f"
    middle = (COLUMNS / 2, -ROWS / 2, 0)
    world.spawn(km.Transform(np.add(middle, (0, 0, 5))), km.Camera.orthographic(ROWS + 1))
    screen = world.add_resource(Screen(km.Texture.blank((COLUMNS, ROWS), filter="nearest")))
    world.spawn(
        km.Transform(middle), km.Mesh.quad((COLUMNS, ROWS)), km.Material(shading="unlit", texture=screen.pixels)
    )
    for ends in [[(x, 0), (x, ROWS)] for x in range(COLUMNS + 1)] + [[(0, y), (COLUMNS, y)] for y in range(ROWS + 1)]:
        world.debug.path(placed(ends), "#0b0e14", width=2)
    world.debug.points(placed(np.indices((COLUMNS, ROWS)).reshape(2, -1).T + 0.5), "#6c7693", width=3)
    for corner in placed(TRIANGLE):
        world.spawn(km.Transform(corner), km.Handle("white", low=(0, 0.01 - ROWS, 0), high=(COLUMNS - 0.01, 0, 0)))
    world.add_system(rasterize, when_paused=True)


def placed(points: object) -> np.ndarray:
    """From columns and rows, which count downwards, to the world."""
    return np.asarray(np.asarray(points) @ [(1.0, 0, 0), (0, -1.0, 0)])


def edges_of(corners: np.ndarray) -> np.ndarray:
    return np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)


def steps_of(settings: Settings, corners: np.ndarray) -> Steps:
    if settings.algorithm == "Bresenham":
        pixels = np.concatenate([km.rasterize_line(*ends) for ends in edges_of(corners)])
        return Steps(pixels, np.tile(ORANGE, (len(pixels), 1)), np.zeros(len(pixels)))
    fill = "edges" if settings.algorithm == "edge functions" else "scanline"
    pixels, weights = km.rasterize_triangle(corners, (COLUMNS, ROWS), fill)
    if settings.algorithm == "z-buffer":
        others = km.rasterize_triangle(OTHER_TRIANGLE, (COLUMNS, ROWS)).pixels
        depths = np.concatenate([weights @ CORNER_DEPTHS, np.full(len(others), settings.blue_depth)])
        colors = np.repeat([ORANGE, BLUE], [len(pixels), len(others)], axis=0) * (1 - 0.6 * depths[:, None])
        return Steps(np.concatenate([pixels, others]), colors, depths)
    if fill == "scanline":
        return Steps(pixels, weights @ CORNER_COLORS, np.zeros(len(pixels)))
    # Edge functions are asked about every pixel of the bounding box.
    image = np.tile(REFUSED, (COLUMNS, ROWS, 1))
    image[*pixels.T] = weights @ CORNER_COLORS
    (left, top), (right, bottom) = np.ceil([corners.min(axis=0) - 0.5, corners.max(axis=0) - 0.5]).astype(int)
    box = np.mgrid[top:bottom, left:right].reshape(2, -1)[::-1]
    return Steps(box.T, image[*box], np.zeros(box.shape[1]))


def rasterize(world: km.World, dt: float) -> None:
    settings, screen, panel = world.resource(Settings), world.resource(Screen), world.panel
    corners = np.array([place.position for _, (place, _) in world.query(km.Transform, km.Handle)])[:, :2] * (1, -1)
    corners = corners.clip(0, (COLUMNS - 0.01, ROWS - 0.01))
    if settings.algorithm == "Bresenham":
        corners = np.floor(corners) + 0.5
    width, height = world.input.window_size
    world.single(km.Camera).height = max(ROWS + 1, (COLUMNS + 0.5) * height / max(width, 1))
    steps = steps_of(settings, corners)
    total = len(steps.pixels)
    if screen.playing and dt:
        # The finished picture stays for a moment before it is drawn again.
        screen.seconds_finished = screen.seconds_finished + dt if settings.progress == 1 else 0
        settings.progress = 0 if screen.seconds_finished > 2 else min(settings.progress + dt / 12, 1)
    done = round(settings.progress * total)
    panel.section("Now")
    if panel.button("Stop" if screen.playing else "Play"):
        screen.playing = not screen.playing
    if panel.button("Next pixel") and total:
        done = done % total + 1
        screen.playing, settings.progress = False, done / total

    image, z_buffer, before = np.tile(EMPTY, (ROWS, COLUMNS, 1)), np.ones((ROWS, COLUMNS)), 1.0
    for (column, row), color, depth in zip(*(part[:done] for part in steps), strict=True):
        before = z_buffer[row, column]
        if depth <= before or not settings.depth_test:
            image[row, column], z_buffer[row, column] = color, depth
    screen.pixels.update(image.clip(0, 1))
    world.debug.path(placed([*corners, corners[0]]), "white")
    if settings.algorithm == "z-buffer":
        world.debug.path(placed([*OTHER_TRIANGLE, OTHER_TRIANGLE[0]]), "#9fd0ff")

    panel.value("step", f"{done} of {total}")
    panel.value("pixels drawn", int(((image != EMPTY).any(axis=2) & (image != REFUSED).any(axis=2)).sum()))
    if done:
        pixel = steps.pixels[done - 1]
        panel.value("column, row", "{}, {}".format(*pixel))
        world.debug.path(placed(pixel + np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])), "#fff176", width=4)
        explain(world, corners, steps, done, before)
    if settings.algorithm == "z-buffer":
        panel.image("The z-buffer: near is dark", z_buffer.repeat(8, axis=0).repeat(8, axis=1))


def explain(world: km.World, corners: np.ndarray, steps: Steps, done: int, depth_before: float) -> None:
    """The numbers behind the latest pixel."""
    algorithm, panel, center = world.resource(Settings).algorithm, world.panel, steps.pixels[done - 1] + 0.5
    if algorithm == "Bresenham":
        true = np.concatenate([np.linspace(a, b, int(abs(b - a).max()) + 1) for a, b in edges_of(corners)])
        gaps = (true - steps.pixels - 0.5).sum(axis=1)
        panel.value("gap", gaps[done - 1], "pixels")
        curves = {"_gap": (np.arange(len(gaps)) + 1, gaps)}
        panel.plot("The gap to the true line", curves, x_label="step", y_range=(-0.6, 0.6), mark=done, width=2)
    elif algorithm == "z-buffer":
        depth = steps.depths[done - 1]
        panel.section("Depth test")
        panel.value("this pixel's depth", depth)
        panel.value("in the buffer", depth_before)
        panel.value("nearer", bool(depth <= depth_before))
    elif algorithm == "scanline":
        span = steps.pixels[steps.pixels[:, 1] == int(center[1]), 0]
        world.debug.path(placed([(0, center[1]), (COLUMNS, center[1])]), "#fff176", width=1)
        panel.value("span", f"columns {span[0]} to {span[-1]}")
        panel.section("Barycentric weights")
        for name, weight, color in zip(
            ("red", "green", "blue"), km.barycentric(center, *corners), CORNER_COLORS, strict=True
        ):
            panel.value(name, weight, color=color)
    else:
        # A corner's weight is the function of the edge across from it, over that of the whole triangle.
        area = abs(np.linalg.det(corners[1:] - corners[0]))
        panel.section("Edge functions")
        for corner, weight in enumerate(np.nan_to_num(km.barycentric(center, *corners))):
            color = "#6bcb4f" if weight >= 0 else "#f0524f"
            edge = np.delete(corners, corner, axis=0)
            world.debug.path(placed(edge), color, width=4, on_top=True)
            outwards = edge.mean(axis=0) - corners[corner]
            beside = edge.mean(axis=0) + 1.6 * outwards / max(np.linalg.norm(outwards), 1e-9)
            world.debug.label(f"E{corner + 1}", placed(beside), color, size=20)
            panel.value(f"E{corner + 1}", weight * area, digits=1, color=color)
        panel.value("inside", bool((steps.colors[done - 1] != REFUSED).any()))


if __name__ == "__main__":
    km.run(setup)
