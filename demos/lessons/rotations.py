r"""# Rotations

Euler angles are three turns, one inside the other, like the rings of a gimbal:

$$ R = R_y(\mathrm{yaw})\; R_x(\mathrm{pitch})\; R_z(\mathrm{roll}) $$

At a pitch of 90° the yaw and roll axes line up, and one way of turning is lost. That is gimbal
lock: here yaw and roll swing together, and on the right they cancel.

Blending the angles takes a detour, and blending the matrices squashes the shape. Quaternions take
the shortest way: nlerp hurries in the middle, and slerp, with cos Ω = a · b, is steady.

$$ q(t) = \frac{\sin((1 - t)\,\Omega)\; a + \sin(t\,\Omega)\; b}{\sin \Omega} $$

Try:
    - Raise the pitch to 90. The left plane locks too.
    - In the blends, set pitch and roll to 0 and yaw to 90, then to 150. Which methods go wrong?

Controls:
    drag: orbit
"""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

R = km.rotations
RINGS = {"yaw": ("#6bcb4f", 1.5), "pitch": ("#f0524f", 1.3), "roll": ("#4f8df7", 1.1)}
METHODS = {"Euler": "#f06292", "matrix": "#b39ddb", "nlerp": "#4fc3f7", "slerp": "#ffb854"}
NOSE = np.array([0, 0, -1])
BOXES = (  # The size, centre and shade of the body, nose, cockpit, wings, tail and fin.
    ((0.24, 0.24, 1.6), (0, 0, 0), 0),
    ((0.14, 0.14, 0.2), (0, 0, -0.9), 0.5),
    ((0.18, 0.12, 0.3), (0, 0.18, -0.4), 1),
    ((1.7, 0.05, 0.4), (0, 0, -0.15), 0.5),
    ((0.7, 0.04, 0.22), (0, 0.04, 0.72), 0.5),
    ((0.04, 0.36, 0.24), (0, 0.3, 0.7), 1),
)


@dataclass
class Settings:
    view: str = km.setting("gimbals", choices=("gimbals", "blends"))
    yaw: float = km.setting(-55.0, -170, 170, live=True, help="A blend goes from minus these angles to plus them")
    pitch: float = km.setting(50.0, -90, 90, live=True)
    roll: float = km.setting(-20.0, -170, 170, live=True)
    t: float = km.setting(0.3, 0, 1, live=True, when={"view": "blends"})
    play: bool = km.setting(True, live=True)


@dataclass
class Swing:
    phase: float = 0
    direction: int = 1


@dataclass
class Gimbal:
    locked: bool
    frames: list[int]
    """Each is the child of the one before, and turns about one axis."""


@dataclass
class Blend:
    method: str


def aeroplane(matrix: np.ndarray) -> km.Mesh:
    """The matrix goes into the vertices, since a Transform cannot shear."""
    box, (sizes, centers, shades) = km.Mesh.cube(), zip(*BOXES, strict=True)
    corners = (box.positions * np.array(sizes)[:, None] + np.array(centers)[:, None]).reshape(-1, 3)
    indices = np.vstack([box.indices + k * len(box.positions) for k in range(len(BOXES))])
    colors = km.gradient(("#f4f6fb", "#ffb854", "#4fc3f7"), np.repeat(shades, len(box.positions)))
    return km.Mesh(corners @ matrix.T, indices, colors=colors)


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.sky.ambient = "#1b2130", 0.6
    world.add_resource(Swing())
    paint = km.Material("white", "flat", casts_shadow=False)
    world.spawn(km.Transform((0, 6, 13.5)), km.Camera(20), km.OrbitCamera((0, 0.2, 0)))
    world.spawn(km.Transform.looking_at((-2, 5, 3), (0, 0, 0)), km.DirectionalLight(intensity=0.7, shadows=False))
    if settings.view == "blends":
        for k, (method, color) in enumerate(METHODS.items()):
            world.spawn(km.Transform((2.16 * k - 3.24, 0, 0)), Blend(method), paint)
            world.debug.label(method, (2.16 * k - 3.24, 1.75, 0), color, size=20)
    else:
        for x, title in ((-2.1, "your pitch"), (2.1, "pitch 90°: locked")):
            frames = [world.spawn(km.Transform((x, -0.1, 0)))]
            for (color, radius), turn in zip(RINGS.values(), ((90, 0, 0), (0, 0, 0), (0, 0, 90)), strict=True):
                frames.append(world.spawn(km.Transform(), parent=frames[-1]))
                ring = km.Transform(rotation=R.from_euler(np.radians(turn)))
                world.spawn(ring, km.Mesh.torus(radius, 0.04), km.Material(color, "phong"), parent=frames[-1])
            world.spawn(aeroplane(np.eye(3)), paint, parent=frames[-1])
            world.spawn(Gimbal(x > 0, frames[1:]))
            world.debug.label(title, (x, 2.25, 0), size=20)
    world.add_system(blend if settings.view == "blends" else turn_gimbals, when_paused=True)


def turn_gimbals(world: km.World, dt: float) -> None:
    settings, swing, panel = world.resource(Settings), world.resource(Swing), world.panel
    swing.phase = (swing.phase + 1.2 * dt) * settings.play
    extra = 25 * math.sin(swing.phase)
    for _, (gimbal,) in world.query(Gimbal):
        angles, axes = (settings.yaw + extra, 90 if gimbal.locked else settings.pitch, settings.roll + extra), []
        for entity, angle, axis, name in zip(gimbal.frames, angles, np.eye(3)[[1, 0, 2]], RINGS, strict=True):
            frame, (color, radius) = world.get(entity, km.Transform), RINGS[name]
            frame.rotation = km.axis_angle(axis, math.radians(angle))
            axes.append(R.rotate(frame.world_rotation, axis))
            center, ends = np.array(frame.world_position), np.array([axes[-1], -axes[-1]])
            world.debug.lines(center + ends * radius, center + ends * (radius + 0.22), color, width=6)
            world.debug.path(center + ends * radius, color, width=1)
        panel.matrix("R when locked" if gimbal.locked else "R", R.to_matrix(frame.world_rotation))
        if not gimbal.locked:
            freedom = abs(np.linalg.det(axes))
    pitches = np.linspace(-90, 90, 61)
    curves = {"_": (pitches, np.cos(np.radians(pitches))), "_now": (settings.pitch, freedom)}
    panel.plot("Volume between the three axes", curves, x_label="pitch", y_range=(-0.05, 1.1))
    panel.section("Rings")
    for name, angle in zip(RINGS, (settings.yaw + extra, settings.pitch, settings.roll + extra), strict=True):
        panel.value(name, angle, "°", digits=0, color=RINGS[name][0])
    panel.value("volume", freedom)


def blended(method: str, angles: np.ndarray, t: np.ndarray) -> np.ndarray:
    """A matrix for each t, on the way from minus the Euler angles to plus them."""
    a, b = R.from_euler([-angles, angles], "YXZ")
    if method == "Euler":
        return R.to_matrix(R.from_euler((2 * t[:, None] - 1) * angles, "YXZ"))
    if method == "matrix":
        return np.asarray(R.to_matrix(a) + t[:, None, None] * (R.to_matrix(b) - R.to_matrix(a)))
    return R.to_matrix((R.nlerp if method == "nlerp" else R.slerp)(a, b, t))


def blend(world: km.World, dt: float) -> None:
    settings, swing, panel = world.resource(Settings), world.resource(Swing), world.panel
    swing.direction = {0.0: 1, 1.0: -1}.get(settings.t, swing.direction)
    settings.t = min(max(settings.t + swing.direction * settings.play * dt / 4, 0), 1)
    angles, ts = np.radians((settings.yaw, settings.pitch, settings.roll)), np.linspace(0, 1, 49)
    speeds, volumes = {}, {}
    for entity, (transform, item) in world.query(km.Transform, Blend):
        matrices, color = blended(item.method, angles, np.append(ts, settings.t)), METHODS[item.method]
        world.add(entity, aeroplane(matrices[-1]))
        trail = np.array(transform.position) + matrices @ NOSE
        world.debug.sphere(transform.position, 1, "#39425a", width=1)
        world.debug.path(trail[:-1], color, on_top=True)
        world.debug.points(trail[:-1:4], color, width=7, on_top=True)
        volumes[item.method] = ts, np.linalg.det(matrices[:-1])
        if item.method != "matrix":
            poses = R.from_matrix(matrices[:-1])
            speeds[item.method] = (ts[1:] + ts[:-1]) / 2, np.degrees(R.angle_between(poses[1:], poses[:-1])) / ts[1]
    colors, top = [METHODS[name] for name in speeds], 1 + 1.1 * max(speed.max() for _, speed in speeds.values())
    panel.plot("Speed, in degrees per unit of t", speeds, x_label="t", y_range=(0, top), mark=settings.t, colors=colors)
    panel.plot("Volume", volumes, x_label="t", y_range=(0, 1.1), mark=settings.t, colors=[*METHODS.values()])
    panel.section("Turned in all")
    for name, (_, speed) in speeds.items():
        panel.value(name, speed.mean(), "°", digits=0, color=METHODS[name])


if __name__ == "__main__":
    km.run(setup)
