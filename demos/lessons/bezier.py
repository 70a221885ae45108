r"""# Bézier curves

Four control points shape a cubic curve. It starts at the first, ends at the last, and is pulled
towards the two between. Each point of it is a weighted mean of all four:

$$ B(t) = \sum_{i=0}^{3} \binom{3}{i} (1-t)^{3-i}\, t^i\, P_i $$

De Casteljau's construction finds the same point without the formula. Go the share t along each edge
of the control polygon, join the new points, and repeat. The last line is the tangent.

Equal steps of t are not equal steps along the curve: the dots bunch up where it is slow.

Try:
    - Freeze the ship, and slide t from 0 to 1 to watch the construction.
    - Drag P1 onto P0. The ship now starts from rest, until you ask for constant speed.

Controls:
    drag a dot: move a control point
    drag: orbit
"""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

START = ((-3.6, 0.4, 1.2), (-2.6, 3.6, -1.5), (1.2, 3.4, 0.5), (3.6, 0.5, -0.8))
POINT_COLORS = ("#ffb854", "#f06292", "#b39ddb", "#4fc3f7")
AXIS_COLORS = ("#f0524f", "#6bcb4f", "#4f8df7")


@dataclass
class Settings:
    t: float = km.setting(0.35, 0, 1, live=True)
    seconds: float = km.setting(6.0, 1, 12, live=True, help="From one end to the other")
    constant_speed: bool = km.setting(False, live=True)
    construction: bool = km.setting(True, live=True)


@dataclass
class Ship:
    frozen: bool = False


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((1, 4, 8.2)), km.Camera(38), km.OrbitCamera((0, 1.5, 0)))
    world.debug.grid(10, 10, "#39425a")
    world.debug.axes(size=0.8)
    for position, color in zip(START, POINT_COLORS, strict=True):
        world.spawn(km.Transform(position), km.Handle(color, low=(-6, 0, -6), high=(6, 6, 6)))
    ship = world.spawn(km.Transform(), Ship())
    nose_forward = km.Transform(rotation=km.axis_angle((1, 0, 0), -math.pi / 2))
    world.spawn(nose_forward, km.Mesh.cone(0.2, 0.7), km.Material("#f4f6fb", "phong"), parent=ship)
    world.add_system(fly, when_paused=True)


def fly(world: km.World, dt: float) -> None:
    settings, ship, transform = world.resource(Settings), world.single(Ship), world.single(km.Transform, Ship)
    controls = np.array([place.world_position for _, (place, _) in world.query(km.Transform, km.Handle)])
    curve = km.Curve.bezier(controls)
    if not ship.frozen:
        settings.t = advanced(curve, settings, dt)

    transform.position = curve.point(settings.t)
    transform.look_at(transform.position + curve.tangent(settings.t))
    draw_curve(world, curve, controls)
    if settings.construction:
        draw_construction(world, controls, settings.t)
    show_numbers(world, curve, settings.t)
    if world.panel.button("Unfreeze" if ship.frozen else "Freeze"):
        ship.frozen = not ship.frozen


def advanced(curve: km.Curve, settings: Settings, dt: float) -> float:
    """At constant speed, t has to go slowly where the curve goes fast."""
    share = dt / settings.seconds
    if settings.constant_speed and curve.length > 0:
        distance = curve.distance_at(settings.t) + share * curve.length
        return float(curve.t_at(distance % curve.length)) if share else settings.t
    return (settings.t + share) % 1 if share else settings.t


def draw_curve(world: km.World, curve: km.Curve, controls: np.ndarray) -> None:
    points = curve.point(np.linspace(0, 1, 81))
    world.debug.path(points, "#f4f6fb", width=3)
    world.debug.path(points * (1, 0, 1), "#566080")
    even = world.resource(Settings).constant_speed
    world.debug.points(curve.spaced(21) if even else points[::4], "#f4f6fb", width=8)
    world.debug.path(controls, "#8892ad", width=1.5)
    world.debug.lines(controls, controls * (1, 0, 1), "#566080", width=1)
    for number, (point, color) in enumerate(zip(controls, POINT_COLORS, strict=True)):
        world.debug.label(f"P{number}", np.add(point, (0, 0.4, 0)), color)


def draw_construction(world: km.World, points: np.ndarray, t: float) -> None:
    for color in ("#81c784", "#fff176"):
        points = points[:-1] + t * (points[1:] - points[:-1])
        world.debug.path(points, color)
        world.debug.points(points, color, width=9)


def show_numbers(world: km.World, curve: km.Curve, t: float) -> None:
    panel, ts = world.panel, np.linspace(0, 1, 50)
    position = dict(zip("xyz", curve.point(t), strict=True))
    panel.trace("Position over time", position, seconds=12, x_label="seconds", colors=AXIS_COLORS)
    weights = {f"P{i}": (ts, math.comb(3, i) * (1 - ts) ** (3 - i) * ts**i) for i in range(4)}
    panel.plot("Weight of each point", weights, x_label="t", mark=t, colors=POINT_COLORS)
    panel.section("Now")
    panel.value("B(t)", curve.point(t))
    panel.value("|dB/dt|", np.linalg.norm(curve.velocity(t)))
    panel.value("length", curve.length, "m")


if __name__ == "__main__":
    km.run(setup)
