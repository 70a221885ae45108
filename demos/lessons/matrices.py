r"""# Four matrices

Follow the gold vertex v, which shows even through the walls. The mesh gives it in the house's own
space. The model matrix M places it in the world, and the view matrix V measures it from the camera,
which looks along −z.

The projection P takes it to clip space, and copies −z into w. Dividing by w makes far things
small, and gives normalised device coordinates (NDC), from −1 to 1. The viewport matrix W turns those
into pixels from the top left, and a depth from 0 to 1.

$$ c = P\, V M\, v, \qquad \mathrm{pixel} = W\, \frac{c}{c_w} $$

Try:
    - Stop the turning, then orbit, drag the house and change the field of view. Each changes one matrix.
    - Change near and far. The depth changes, but the pixel stays.

Controls:
    drag the dot: move the house
    drag, wheel: orbit, zoom
"""

import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

GABLE = ((0, 1.6), (-0.8, 1), (-0.8, 0), (0.8, 0), (0.8, 1))
VERTICES = np.array([(x, y, z) for z in (1, -1) for x, y in GABLE])
WALLS = ((0, 1, 2, 3, 4), (9, 8, 7, 6, 5), (1, 6, 7, 2), (3, 8, 9, 4), (2, 7, 8, 3))
ROOF = ((0, 5, 6, 1), (0, 4, 9, 5))
AXIS_COLORS = ("#f0524f", "#6bcb4f", "#4f8df7")
GOLD, GREY = "#ffb854", "#8892ad"


@dataclass
class Settings:
    vertex: int = km.setting(0, 0, len(VERTICES) - 1, live=True)
    turning: bool = km.setting(True, live=True)
    turn: float = km.setting(-10.0, -150, 150, live=True, help="Degrees about y")
    scale: float = km.setting(1.0, 0.5, 1.5, live=True)
    fov: float = km.setting(38.0, 25, 100, live=True, label="field of view")
    near: float = km.setting(1.0, 0.1, 4, live=True)
    far: float = km.setting(30.0, 12, 100, live=True)


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((2.6, 3.1, 5.4)), km.Camera(), km.OrbitCamera((1.5, 0.7, -0.6)))
    world.debug.grid(10, 10, "#39425a")
    world.debug.axes(size=1, width=3)
    world.debug.label("world origin", (-0.55, 0.1, 0), GREY, size=14)
    floor = km.Handle("#f4f6fb", normal=(0, 1, 0), low=(-4, 0, -4), high=(4, 0, 4))
    house = world.spawn(km.Transform((2.6, 0, -1.5)), floor)
    for faces, color in ((WALLS, "#b9c4e0"), (ROOF, "#c4577f")):
        triangles = [(face[0], face[k], face[k + 1]) for face in faces for k in range(1, len(face) - 1)]
        world.spawn(km.Mesh(VERTICES, triangles), km.Material(color, "flat", casts_shadow=False), parent=house)
    world.add_system(apply_settings, when_paused=True)
    # The camera moves in the late stage, and the numbers must be those of the picture.
    world.add_system(follow_vertex, "late", after="steer_cameras", when_paused=True)


def apply_settings(world: km.World, dt: float) -> None:
    settings, house = world.resource(Settings), world.single(km.Transform, km.Handle)
    if settings.turning:
        settings.turn = min(max(settings.turn + 20 * math.cos(0.4 * world.time) * dt, -150), 150)
    house.rotation, house.scale = km.axis_angle((0, 1, 0), glm.radians(settings.turn)), settings.scale
    camera = world.single(km.Camera)
    camera.fov_degrees, camera.near, camera.far = settings.fov, settings.near, settings.far


def follow_vertex(world: km.World, dt: float) -> None:
    house, panel = world.single(km.Transform, km.Handle), world.panel
    width, height = world.input.window_size
    model, view, projection = house.world_matrix, world.view_matrix(), world.projection_matrix()
    viewport = glm.translate((width / 2, height / 2, 0.5)) * glm.scale((width / 2, -height / 2, 0.5))

    in_model = np.append(VERTICES[world.resource(Settings).vertex], 1)
    in_world = np.array(model) @ in_model
    in_view = np.array(view) @ in_world
    clip = np.array(projection) @ in_view
    ndc = clip / (clip[3] or 1e-9)
    pixel = np.array(viewport) @ ndc

    for title, matrix, before, after in (
        ("Model M", model, ("model", in_model[:3]), ("world", in_world[:3])),
        ("View V", view, ("world", in_world[:3]), ("view", in_view[:3])),
        ("Projection P", projection, ("view", in_view[:3]), ("clip", clip)),
    ):
        panel.matrix(title, matrix)
        panel.value(*before)
        panel.value(*after, color=GOLD)
    panel.matrix("Viewport W", viewport, digits=1)
    panel.value("NDC", ndc[:3])
    panel.value("pixel", pixel[:2], digits=0, color=GOLD)
    panel.value("depth", pixel[2], digits=3, color=GOLD)

    draw_coordinates(world, house, in_world[:3])
    if (abs(clip[:3]) <= clip[3]).all():
        draw_pixel(world, in_world[:3], *pixel[:2])
    else:
        world.debug.caption("The vertex is outside the view, and is clipped.", color=GOLD)


def draw_coordinates(world: km.World, house: km.Transform, point: np.ndarray) -> None:
    """The house's own axes, and the way from the world's origin to the vertex, an axis at a time."""
    world.debug.axes(house, 0.6, on_top=True)
    x, y, z = point
    way = (0, 0, 0), (x, 0, 0), (x, 0, z), (x, y, z)
    for start, end, axis in zip(way, way[1:], (0, 2, 1), strict=False):
        world.debug.line(start, end, AXIS_COLORS[axis], width=1.5)
    world.debug.points(point, GOLD, width=14, on_top=True)


def draw_pixel(world: km.World, point: np.ndarray, x: float, y: float) -> None:
    """Rulers from the left and top edges of the picture."""
    width, height = world.input.window_size
    camera = world.single(km.Transform, km.Camera)
    for edge in ((0, y), (x, 0)):
        if (end := world.mouse_ray(edge).meets_plane(point, camera.forward)) is not None:
            world.debug.line(end, point, GOLD, width=1, on_top=True)
    world.debug.caption(f"y = {y:.0f}", (45 / width, (y - 14) / height), GOLD)
    world.debug.caption(f"x = {x:.0f}", ((x + 36) / width, 16 / height), GOLD)


if __name__ == "__main__":
    km.run(setup)
