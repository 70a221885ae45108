r"""# The view frustum

A camera sees what lies between six planes: left, right, bottom, top, near and far. In perspective
they form a pyramid without its tip, a frustum. An orthographic camera has a box, so distance
does not shrink things.

Each object has a bounding sphere, with centre c and radius r. It is culled, and not drawn at all,
if that lies wholly outside one plane. With the plane's inward normal n and offset d:

$$ n \cdot c + d < -r $$

An object that is partly inside is drawn, and the GPU clips its triangles.

Try:
    - Stop the turning, and drag the ball out of view. It is culled once a distance is below −r.
    - Bring far closer, and watch it slice the objects.

Controls:
    drag the dot: move the ball
    drag on the right: orbit
"""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

OUTSIDE, PICTURE = 1, 2
"""The layers of the two cameras."""
BOTH = OUTSIDE | PICTURE
COLORS = ("#ffb854", "#f06292", "#b39ddb", "#4fc3f7", "#81c784")
GOLD, CULLED, RADIUS = "#ffb854", "#3b435a", 0.5
CUBE = np.array([(x, y, z, 1) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])
SIDES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))


@dataclass
class Settings:
    projection: str = km.setting("perspective", choices=("perspective", "orthographic"), live=True)
    fov: float = km.setting(40.0, 15, 80, live=True, label="field of view", when={"projection": "perspective"})
    height: float = km.setting(3.5, 1, 8, live=True, when={"projection": "orthographic"})
    near: float = km.setting(1.0, 0.2, 3, live=True)
    far: float = km.setting(7.0, 3.5, 10, live=True)
    heading: float = km.setting(-10.0, -150, 150, live=True, help="Degrees about y")
    turning: bool = km.setting(True, live=True)


@dataclass
class Prop:
    color: str


@dataclass
class Watched:
    """The camera whose frustum is shown."""


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    outside = km.Camera(40, viewport=(0.42, 0, 0.58, 1), layers=OUTSIDE)
    world.spawn(km.Transform((3, 16.5, 16)), outside, km.OrbitCamera((0, 0.4, 0)))
    picture = km.Camera(viewport=(0.015, 0.22, 0.395, 0.56), layers=PICTURE)
    camera = world.spawn(km.Transform((0, 1.3, 0)), picture, Watched())
    world.spawn(km.Transform((0, 0, 0.35)), km.Mesh.cube((0.45, 0.45, 0.7)), km.Material("#f4f6fb"), parent=camera)
    world.debug.label("camera", (0, 0, 0.8), size=14)
    world.spawn(km.Transform.looking_at((3, 6, 4), (0, 0, 0)), km.DirectionalLight(shadows=False))
    world.sky.ambient = 0.5
    world.debug.grid(14, 14, "#39425a", layers=BOTH)
    world.debug.caption("From outside: grey is culled", (0.5, 0.04))
    world.debug.caption("The camera's picture", (0.5, 0.07), GOLD, layers=PICTURE)

    for number in range(48):
        # The golden angle spreads them evenly, as it does a sunflower's seeds.
        angle, distance = 2.39996 * number, np.sqrt(8 + 0.85 * number)
        place, color = (distance * np.cos(angle), 0.3, distance * np.sin(angle)), COLORS[number % 5]
        mesh = (km.Mesh.cube(0.6), km.Mesh.cone(0.35, 0.6), km.Mesh.cylinder(0.28, 0.6))[number % 3]
        world.spawn(km.Transform(place), mesh, km.Material(color, "blinn"), km.Layers(BOTH), Prop(color))
    handle = km.Handle(normal=(0, 1, 0), low=(-7, 1.2, -7), high=(7, 1.2, 7), size=8)
    ball = km.Mesh.sphere(RADIUS), km.Material(shading="blinn"), km.Layers(BOTH), Prop("#f4f6fb")
    world.spawn(km.Transform((-1, 1.2, -5)), handle, *ball)
    world.add_system(aim_camera, when_paused=True)
    world.add_system(mark_culled, when_paused=True)


def aim_camera(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    place, camera = world.single(km.Transform, Watched), world.single(km.Camera, Watched)
    if settings.turning:
        settings.heading = min(max(settings.heading + 16 * math.cos(0.25 * world.time) * dt, -150), 150)
    place.rotation = km.rotations.from_euler(np.radians([-8, settings.heading, 0]), "xyz")
    camera.fov_degrees, camera.near, camera.far = settings.fov, settings.near, settings.far
    camera.height = settings.height if settings.projection == "orthographic" else 0


def mark_culled(world: km.World, dt: float) -> None:
    camera, ball = world.single(km.Camera, Watched).entity, world.single(km.Transform, km.Handle)
    drawn, panel = world.in_view(camera), world.panel
    for entity, (material, prop) in world.query(km.Material, Prop):
        material.color = prop.color if entity in drawn else CULLED
    to_clip = np.array(world.projection_matrix(camera)) @ np.array(world.view_matrix(camera))
    draw_frustum(world, camera, to_clip)

    counts = {"drawn": len(drawn), "culled": world.count(Prop) - len(drawn)}
    panel.trace("Objects", counts, y_range=(0, 50), x_label="seconds", colors=(GOLD, "#8892ad"), width=1.3)
    panel.matrix("Projection", world.projection_matrix(camera), width=0.9)
    for label, count in counts.items():
        panel.value(label, count)
    panel.section("The ball: n · c + d", width=0.8)
    for name, plane in planes_of(to_clip).items():
        distance = plane @ (*ball.position, 1)
        panel.value(name, distance, "m", color="#f0524f" if distance < -RADIUS else None)
    panel.value(f"r = {RADIUS} m", "drawn" if ball.entity in drawn else "culled", color=GOLD)


def planes_of(to_clip: np.ndarray) -> dict[str, np.ndarray]:
    """Each is (n, d). In view means −w ≤ x ≤ w, and so on, so each plane is the sum or difference of two rows."""
    x, y, z, w = to_clip
    planes = {"left": w + x, "right": w - x, "bottom": w + y, "top": w - y, "near": w + z, "far": w - z}
    return {name: plane / np.linalg.norm(plane[:3]) for name, plane in planes.items()}


def draw_frustum(world: km.World, camera: int, to_clip: np.ndarray) -> None:
    """It is the cube from −1 to 1, taken back into the world. From within, its edges frame the picture."""
    corners = CUBE @ np.linalg.inv(to_clip).T
    triangles = [triangle for a, b, c, d in SIDES for triangle in ((a, b, c), (a, c, d))]
    world.debug.mesh(km.Mesh(corners[:, :3] / corners[:, 3:], triangles), GOLD, opacity=0.07)
    world.debug.frustum(camera, GOLD)
    world.debug.frustum(camera, GOLD, width=4, on_top=True, layers=PICTURE)


if __name__ == "__main__":
    km.run(setup)
