r"""# Cameras

A camera is a position and three axes. Look-at builds them from the eye e, a target t and a rough
up direction. Each is then scaled to length 1:

$$ f = t - e \qquad r = f \times \mathrm{up} \qquad u = r \times f $$

The view matrix has the rows r, u and −f, and takes the eye to the origin.

Controllers differ in how they move the eye. An orbit keeps it on a sphere, by two angles, with the
horizon level. An arcball rolls the scene like a ball under the pointer, and has no up. Free flight
has no target, and steps along its own f and r.

Try:
    - Drag the eye over the top of the target. The picture flips where f × up is zero.
    - Drag in small circles, with the orbit and then the arcball. Only the arcball tilts the horizon.

Controls:
    drag a dot: move the eye or the target
    drag a view: turn its camera
    W A S D Q E: fly, while pointing at the picture
"""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

EYE, TARGET = (-3.6, 3, 0), (0, 0.9, 0)
EYE_COLOR, TARGET_COLOR, FAINT = "#ffb854", "#fff176", "#566080"
OUTSIDE, PICTURE = 1, 2  # Layers. Debug lines are on the first, so only the outside view shows them.
ORBIT = {"controller": "orbit"}
HOW = {
    "look-at": (r"V p = (r,\ u,\ -f)^T (p - e)", "Move the eye to the origin, then turn."),
    "orbit": (r"e = t + d\,(\cos\phi \sin\theta,\ \sin\phi,\ \cos\phi \cos\theta)", "Drag or scroll on the picture."),
    "arcball": (r"\mathrm{axis} = a \times b \qquad \cos\alpha = a \cdot b", "A drag takes the ball's point a to b."),
    "free flight": (r"e \leftarrow e + (k_f f + k_r r)\, v\, \Delta t", "Each k is −1, 0 or 1, from a pair of keys."),
}


@dataclass
class Settings:
    controller: str = km.setting("look-at", choices=tuple(HOW))
    fov: float = km.setting(55.0, 20, 90, live=True, label="field of view")
    lean: float = km.setting(0.0, -90, 90, live=True, label="lean of up", when={"controller": "look-at"})
    azimuth: float = km.setting(-100.0, -180, 179.9, live=True, label="azimuth θ", when=ORBIT)
    elevation: float = km.setting(28.0, -89, 89, live=True, label="elevation φ", when=ORBIT)
    radius: float = km.setting(4.0, 2, 6, live=True, label="radius d", when=ORBIT)


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    outside = km.Camera(38, viewport=(0, 0, 0.55, 1), layers=OUTSIDE)
    world.spawn(km.Transform((4, 6, 11.5)), outside, km.OrbitCamera((-1.1, 1.5, 0)))
    lens = km.Camera(far=60, viewport=(0.55, 0, 0.45, 1), layers=PICTURE)
    camera = world.spawn(km.Name("camera"), km.Transform.looking_at(EYE, TARGET), lens)
    world.spawn(
        km.Transform((0, 0, 0.2)), km.Mesh.cube((0.3, 0.3, 0.4)), km.Material("#8892ad", "unlit"), parent=camera
    )
    world.debug.caption("the camera, from outside", color="#b8c0d6", layers=OUTSIDE)
    world.debug.caption("its picture", color="#b8c0d6", layers=PICTURE)
    add_village(world)
    if settings.controller == "look-at":
        for name, place, color in (("eye", EYE, EYE_COLOR), ("target", TARGET, TARGET_COLOR)):
            world.spawn(km.Name(name), km.Transform(place), km.Handle(color, (0, 0, 1), (-4, 0, -4), (4, 5, 4)))
        world.add_system(look_at, when_paused=True)
    elif settings.controller == "orbit":
        world.add(camera, km.OrbitCamera(TARGET))
        world.add_system(place_on_sphere, when_paused=True)
        world.add_system(read_angles, "late", after="steer_cameras", when_paused=True)
    elif settings.controller == "arcball":
        world.add(camera, km.ArcballCamera(TARGET))
        rim = km.Mesh(on_sphere(90, np.arange(0, 360, 5)), mode="line_loop"), km.Material("#b8c0d6", line_width=1.5)
        world.spawn(km.Name("ball"), km.Transform((0, 0, -0.2)), *rim, km.Layers(PICTURE), parent=camera)
    else:
        world.add(camera, km.FlyCamera(speed=2))
    world.add_system(show, "late", after="steer_cameras", when_paused=True)


def add_village(world: km.World) -> None:
    both = km.Layers(OUTSIDE | PICTURE)
    parts: list[tuple[tuple[float, float, float], km.Mesh, str]]
    parts = [((0, -0.05, 0), km.Mesh.cylinder(2.6, 0.1), "#39425a"), ((0, 0.4, 0), km.Mesh.cube(0.8), "#f4f6fb")]
    parts += [
        ((0, 1.1, 0), km.Mesh.cone(0.68, 0.6), "#f06292"),
        ((-0.4, 0.25, 0), km.Mesh.cube((0.04, 0.5, 0.25)), "#a9713a"),
    ]
    for angle, color in zip((0.5, 1.2, 2.3, 3.3), ("#81c784", "#4fc3f7", "#ffb854", "#b39ddb"), strict=True):
        parts.append(((1.8 * math.sin(angle), 0.5, 1.8 * math.cos(angle)), km.Mesh.cone(0.3, 1), color))
    for place, mesh, color in parts:
        world.spawn(km.Transform(place), mesh, km.Material(color, "phong", specular="#222"), both)
    # A backdrop for the picture alone sets it apart from the outside view.
    backdrop = km.Material("#263049", "unlit", casts_shadow=False), km.Layers(PICTURE)
    world.spawn(km.Transform((0, 0, -50)), km.Mesh.quad(200), *backdrop, parent=km.find(world, "camera"))


def named(world: km.World, name: str) -> km.Transform:
    return world.get(km.find(world, name), km.Transform)


def look_at(world: km.World, dt: float) -> None:
    lean, camera = math.radians(world.resource(Settings).lean), named(world, "camera")
    up, eye, target = (0, math.cos(lean), math.sin(lean)), named(world, "eye").position, named(world, "target").position
    camera.position = eye
    camera.look_at(target, up)
    world.debug.line(eye, target, FAINT)
    world.debug.arrow(target, target + np.multiply(up, 1.6), "#f4f6fb")
    world.debug.label("up", target + np.multiply(up, 1.9))
    world.debug.label("target", target + np.array((0.65, 0.75, 0)), TARGET_COLOR)


def on_sphere(azimuth: np.ndarray | float, elevation: np.ndarray | float) -> np.ndarray:
    theta, phi = np.radians(np.broadcast_arrays(azimuth, elevation))
    return np.stack([np.cos(phi) * np.sin(theta), np.sin(phi), np.cos(phi) * np.cos(theta)], -1)


def place_on_sphere(world: km.World, dt: float) -> None:
    settings, target = world.resource(Settings), np.array(world.get(km.find(world, "camera"), km.OrbitCamera).target)
    named(world, "camera").position = target + settings.radius * on_sphere(settings.azimuth, settings.elevation)
    share = np.linspace(0, 1, 49)
    world.debug.path(target + settings.radius * on_sphere(360 * share, 0), FAINT, width=1)
    level, rising = on_sphere(settings.azimuth * share, 0), on_sphere(settings.azimuth, settings.elevation * share)
    for name, arc, color in (("θ", level, "#fff176"), ("φ", rising, "#b39ddb")):
        world.debug.path(target + settings.radius * arc, color, width=3)
        world.debug.lines([target, target], target + settings.radius * arc[[0, -1]], FAINT)
        world.debug.label(name, target + (settings.radius + 0.4) * arc[20], color, size=20)


def read_angles(world: km.World, dt: float) -> None:
    """The mouse moves the camera too, so the sliders follow it."""
    settings, orbit = world.resource(Settings), world.get(km.find(world, "camera"), km.OrbitCamera)
    x, y, z = named(world, "camera").position - orbit.target
    settings.azimuth = min(math.degrees(math.atan2(x, z)), 179.9)
    settings.elevation = min(max(math.degrees(math.atan2(y, math.hypot(x, z))), -89), 89)
    settings.radius = min(max(math.hypot(x, y, z), 2), 6)


def show(world: km.World, dt: float) -> None:
    settings, entity, panel = world.resource(Settings), km.find(world, "camera"), world.panel
    camera, lens = world.get(entity, km.Transform), world.get(entity, km.Camera)
    lens.fov_degrees = settings.fov
    eye, right, up, forward = np.array([camera.position, camera.right, camera.up, camera.forward])
    for name, axis, color in (("r", right, "#f0524f"), ("u", up, "#6bcb4f"), ("f", forward, "#4f8df7")):
        world.debug.arrow(eye, eye + 1.1 * axis, color, width=3)
        world.debug.label(name, eye + 1.35 * axis, color, size=18)
    (width, height), half = world.input.window_size, math.tan(math.radians(settings.fov) / 2)
    across = half * lens.viewport[2] * width / height
    window = eye + 2 * (forward + np.array([(1, 1), (1, -1), (-1, -1), (-1, 1), (1, 1)]) @ [across * right, half * up])
    world.debug.path(window, EYE_COLOR, width=1.5)
    world.debug.lines([eye] * 5, window, "#8a6d3f", width=1)
    if settings.controller == "arcball":
        named(world, "ball").scale = 0.2 * min(across, half)  # The ball just fits the picture.

    rows = np.array([right, up, -forward])
    panel.matrix("View matrix", np.vstack([np.column_stack([rows, -rows @ eye]), (0, 0, 0, 1)]))
    panel.section("Camera")
    panel.value("eye e", eye, color=EYE_COLOR)
    panel.value("forward f", forward, color="#4f8df7")
    panel.value("tilt of the horizon", math.degrees(math.atan2(right[1], up[1])), "°", digits=1)
    panel.section(settings.controller.capitalize(), width=1.3)
    formula, note = HOW[settings.controller]
    panel.formula(formula)
    panel.text(note, "#8892ad")


if __name__ == "__main__":
    km.run(setup)
