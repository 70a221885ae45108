r"""# Into the NDC cube

The projection matrix and the division by w squeeze the frustum into a cube from −1 to 1: normalised
device coordinates (NDC). For a point at the distance d = −z:

$$ y' = \frac{y}{d\, \tan(\mathrm{fov}/2)}, \qquad z' = \frac{f + n - 2 f n / d}{f - n} $$

The boxes are all alike, but the far ones shrink and crowd against the far plane. Straight lines stay
straight, and the rays from the eye become parallel. To draw the cube, just drop z'.

NDC is left-handed: z' grows away from the eye. It is drawn that way here, so nothing flips.

Try:
    - Slide the morph, and watch the small picture. It never changes.
    - At a morph of 1, lower near to 0.3. The boxes crowd into the back of the cube.

Controls:
    drag, wheel: orbit, zoom
"""

import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

OUTSIDE, EYE = 1, 2
"""The layers of the two cameras."""
COLORS = ("#ffb854", "#f06292", "#b39ddb", "#4fc3f7")
DISTANCES = (1.9, 2.7, 3.5, 4.3)
BOX, FLOOR = km.Mesh.cube((0.3, 0.5, 0.3)), -0.65
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
WHITE, GREY = "#f4f6fb", "#8892ad"


@dataclass
class Settings:
    morph: float = km.setting(0.0, 0, 1, live=True, help="0 is view space, and 1 is NDC")
    animate: bool = km.setting(True, live=True)
    follow: bool = km.setting(True, live=True, label="camera follows")
    fov: float = km.setting(50.0, 45, 80, live=True, label="field of view")
    near: float = km.setting(1.4, 0.3, 1.6, live=True, label="near n")
    far: float = km.setting(5.0, 4.6, 8, live=True, label="far f")


@dataclass
class Progress:
    morph: float
    """As of the frame before, to notice a hand on the slider."""
    middle: float = -3.0
    size: float = 6.0
    """The z and the size of what the outer camera has framed."""


def street() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Two rows of boxes in view space: positions, triangles and colours. Their shading is painted on."""
    boxes = [(x, distance, color) for x in (-0.55, 0.55) for distance, color in zip(DISTANCES, COLORS, strict=True)]
    light = 0.72 + BOX.normals @ (0.1, 0.28, 0.2)
    positions = [np.add(BOX.positions, (x, FLOOR + 0.25, -distance)) for x, distance, _ in boxes]
    triangles = [BOX.indices + number * len(BOX.positions) for number in range(len(boxes))]
    colors = [km.gradient(("black", color), light) for *_, color in boxes]
    return np.concatenate(positions), np.concatenate(triangles), np.concatenate(colors)


POSITIONS, TRIANGLES, VERTEX_COLORS = street()


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    outside = km.Camera(30, viewport=(0.26, 0, 0.74, 1), layers=OUTSIDE)
    world.spawn(km.Transform((13.6, 4.2, 1.6)), outside, km.OrbitCamera((0, 0, -3)))
    world.spawn(km.Name("eye"), km.Camera(viewport=(0.015, 0.29, 0.245, 0.416), layers=EYE))
    mesh = km.Mesh(POSITIONS, TRIANGLES, colors=VERTEX_COLORS)
    world.spawn(mesh, km.Material(shading="unlit"), km.Layers(OUTSIDE | EYE))
    world.debug.caption("From the eye", (0.5, 0.1), layers=EYE)
    world.add_resource(Progress(settings.morph))
    world.add_system(animate, when_paused=True)
    world.add_system(morph, when_paused=True)


def animate(world: km.World, dt: float) -> None:
    settings, progress = world.resource(Settings), world.resource(Progress)
    settings.animate &= settings.morph == progress.morph
    if settings.animate and dt:
        settings.morph = min(max(0.5 - 0.7 * math.cos(0.45 * world.time + 0.77), 0), 1)
    progress.morph = settings.morph


def projected(points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    clip = points @ matrix[:, :3].T + matrix[:, 3]
    return np.asarray(clip[:, :3] / clip[:, 3:])


def morph(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    projection = np.array(glm.perspective(math.radians(settings.fov), 1, settings.near, settings.far))
    # Blending matrices, and not points, keeps lines straight. A factor cancels in the division, and sets the pace.
    matrix = (1 - settings.morph) * np.eye(4) + settings.morph * np.diag([1, 1, -1, 1]) @ projection / settings.far
    world.single(km.Mesh).update(positions=projected(POSITIONS, matrix))
    rays = np.column_stack([SQUARE * math.tan(math.radians(settings.fov) / 2), [-1] * 5])
    near, far = projected(rays * settings.near, matrix), projected(rays * settings.far, matrix)
    draw_frustum(world, near, far, settings.morph)
    draw_floor(world, matrix)
    place_eye(world, near[2], far[2])
    if settings.follow:
        follow(world, near[2], far[2])

    distances = np.linspace(settings.near, settings.far, 60)
    depths = projected(np.outer([*DISTANCES, *distances], (0, 0, -1)), projection)[:, 2]
    curves = {"_z'": (distances, depths[4:])} | {f"_{k}": (DISTANCES[k], depths[k]) for k in range(4)}
    world.panel.plot("z' against distance", curves, x_label="d", y_range=(-1.1, 1.1), colors=(GREY, *COLORS))
    world.panel.matrix("Projection", projection)
    world.panel.section("The boxes' z'", width=0.7)
    for distance, depth, color in zip(DISTANCES, depths, COLORS, strict=False):
        world.panel.value(f"d = {distance}", depth, color=color)


def draw_frustum(world: km.World, near: np.ndarray, far: np.ndarray, share: float) -> None:
    for name, corners, depth in (("near", near, "−1"), ("far", far, "1")):
        world.debug.path(corners, WHITE)
        text = f"{name}: z' = {depth}" if share == 1 else name
        world.debug.label(text, corners[3] + (0, 0.06 * far[3, 1] + 0.14, 0), WHITE)
    world.debug.lines(near, far, WHITE)
    space = "View space" if share == 0 else "NDC" if share == 1 else "In between"
    world.debug.caption(space, (0.1, 0.06), COLORS[0], size=22)


def draw_floor(world: km.World, matrix: np.ndarray) -> None:
    starts = [(x, FLOOR, -1.6) for x in np.linspace(-0.7, 0.7, 6)] + [(-0.7, FLOOR, z / -5) for z in range(8, 24)]
    ends = [(x, FLOOR, -4.6) for x in np.linspace(-0.7, 0.7, 6)] + [(0.7, FLOOR, z / -5) for z in range(8, 24)]
    lines = projected(np.array(starts), matrix), projected(np.array(ends), matrix)
    world.debug.lines(*lines, "#566080", width=1, layers=OUTSIDE | EYE)


def place_eye(world: km.World, near: np.ndarray, far: np.ndarray) -> None:
    """The eye is where the edges through these two corners meet. It backs away, until it is orthographic."""
    entity = km.find(world, "eye")
    place, camera = world.get(entity, km.Transform), world.get(entity, km.Camera)
    length = near[2] - far[2]
    slope = (far[1] - near[1]) / length
    parallel = slope < 1e-3
    back = 1 if parallel else near[1] / slope
    place.position, camera.near, camera.far = (0, 0, near[2] + back), back, back + length
    camera.height, camera.fov_degrees = (2 * near[1], 45) if parallel else (0, math.degrees(2 * math.atan(slope)))
    world.debug.frustum(entity, GREY, width=3, on_top=True, layers=EYE)
    if not parallel:
        world.debug.points(place.position, WHITE, width=10)
        world.debug.label("eye", place.position + glm.vec3(0, 0.3, 0), GREY)
        world.debug.lines([place.position] * 5, np.column_stack([SQUARE, [1] * 5]) * near, "#566080", width=1)


def follow(world: km.World, near: np.ndarray, far: np.ndarray) -> None:
    """Move with the frustum's middle, and come closer as it shrinks."""
    progress, orbit = world.resource(Progress), world.single(km.OrbitCamera)
    place = world.single(km.Transform, km.OrbitCamera)
    middle, size = float(near[2] + far[2]) / 2, math.hypot(near[2] - far[2], 2 * far[1])
    offset = (place.position - orbit.target) * size / progress.size
    orbit.target.z += middle - progress.middle
    place.position, progress.middle, progress.size = orbit.target + offset, middle, size


if __name__ == "__main__":
    km.run(setup)
