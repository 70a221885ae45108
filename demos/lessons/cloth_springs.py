r"""# Cloth from springs

A cloth is a grid of particles. Each spring between two of them pulls in proportion to how far it is
from its rest length L:

$$ F = k\,(\,|x_b - x_a| - L\,) $$

Structural springs join neighbours, and keep the threads from stretching. Alone they make a fishing
net, whose squares fold flat into diamonds.

Shear springs cross each square and keep it square. Bend springs skip a particle, so a fold squeezes
them, and they push it open.

Try:
    - Switch on shear, and then bend. The left cloth becomes like the right.
    - With only structural on, lower its k to 1. The threads stretch like rubber.

Controls:
    drag a cloth: pull it
    right drag: orbit
"""

import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

FAMILIES = {"structural": "#ffb854", "shear": "#4fc3f7", "bend": "#f06292"}
SIDE, SIZE, HEIGHT = 13, 2.4, 2.1
REST_LENGTHS = dict(zip(FAMILIES, np.array((1, math.sqrt(2), 2)) * SIZE / (SIDE - 1), strict=True))
STEPS = {"structural": (1, 0), "shear": (1, 1), "bend": (2, 0)}


@dataclass
class Settings:
    structural: bool = km.setting(True, live=True)
    shear: bool = km.setting(False, live=True)
    bend: bool = km.setting(False, live=True)
    stiffness: float = km.setting(200.0, 1, 1000, live=True, log=True, label="structural k", help="N/m")
    shear_stiffness: float = km.setting(20.0, 0.1, 100, live=True, log=True, label="shear k", help="N/m")
    bend_stiffness: float = km.setting(5.0, 0.1, 100, live=True, log=True, label="bend k", help="N/m")


@dataclass
class Switched:
    """Marks the cloth that obeys the switches."""


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((0, 4.2, 8)), km.Camera(24), km.OrbitCamera((0, 1.55, 0), left_drag=False))
    world.spawn(km.Collider.plane())
    world.debug.grid(12, 12, "#39425a")
    for x, marks in ((-1.8, [Switched()]), (1.6, [])):
        ball = km.Mesh.sphere(0.46), km.Collider.sphere(0.5), km.Material("#8892ad", "gouraud")
        world.spawn(km.Transform((x, HEIGHT - 0.52, 0)), *ball)
        world.spawn(km.Transform((x, 0.7, 0)), km.Mesh.cylinder(0.05, 1.4), km.Material("#8892ad", "gouraud"))
        cloth = km.Cloth.grid(SIDE, SIDE, SIZE, mass=0.3, drag=1.5, pinned=[SIDE**2 // 2], thickness=0.02)
        place = km.Transform((x, HEIGHT, 0), km.axis_angle((0, 1, 0), 0.3))
        world.spawn(place, cloth, km.Material("#566080", "gouraud"), *marks)
    world.add_system(km.drag_bodies, "fixed")
    world.add_system(switch_springs, "input", when_paused=True)
    world.add_system(show_springs, when_paused=True)


def switch_springs(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    for entity, (cloth,) in world.query(km.Cloth):
        cloth.stiffness = settings.stiffness
        cloth.shear_stiffness, cloth.bend_stiffness = settings.shear_stiffness, settings.bend_stiffness
        if world.has(entity, Switched):
            cloth.structural, cloth.shear, cloth.bend = settings.structural, settings.shear, settings.bend


def show_springs(world: km.World, dt: float) -> None:
    camera = world.single(km.Transform, km.Camera)
    for entity, (place, cloth) in world.query(km.Transform, km.Cloth):
        active = [family for family in FAMILIES if getattr(cloth, family)]
        world.debug.label(" + ".join(active) or "no springs", place.position + glm.vec3(0, 0.9, 0), size=18)
        # Nearer the eye, so that the surface does not hide its own springs.
        points = cloth.positions + 0.006 * (np.array(camera.position) - cloth.positions)
        for family in active:
            starts, ends = points[cloth.springs(family).T]
            world.debug.lines(starts, ends, FAMILIES[family], width=1.2)
        if world.has(entity, Switched):
            draw_key(world, active)
            show_numbers(world, cloth)
    if world.panel.button("Drop again"):
        for _, (cloth,) in world.query(km.Cloth):
            cloth.reset()


def draw_key(world: km.World, active: list[str]) -> None:
    """The springs of one particle. Bend springs are drawn as arches, to clear the particle that they skip."""
    middle, cell, share = np.array((-0.3, 2.7, 0)), 0.16, np.linspace(0, 1, 9)[:, None]
    world.debug.points(middle + cell * (np.indices((5, 5, 1)).reshape(3, -1).T - (2, 2, 0)), "#8892ad", width=5)
    for family, (x, y) in STEPS.items():
        arch = np.sin(math.pi * share) * 0.25 * (family == "bend")
        for a, b in ((x, y), (-y, x), (-x, -y), (y, -x)):
            path = middle + cell * (share * (a, b, 0) + arch * (abs(b), abs(a), 0))
            world.debug.path(path, FAMILIES[family] if family in active else "#39425a", width=2.5)


def strain(cloth: km.Cloth, family: str) -> float:
    """How far a family's springs are from their rest length on average, or would be if they were on, in %."""
    a, b = cloth.positions[cloth.springs(family).T]
    return 100 * float(np.abs(np.linalg.norm(b - a, axis=1) / REST_LENGTHS[family] - 1).mean())


def show_numbers(world: km.World, cloth: km.Cloth) -> None:
    panel, strains = world.panel, {family: strain(cloth, family) for family in FAMILIES}
    colors = list(FAMILIES.values())
    panel.trace("Left cloth: mean change of length", strains, x_label="seconds", y_label="%", colors=colors, width=2.2)
    panel.section("Change of length")
    for family, color in FAMILIES.items():
        panel.value(family, strains[family], "%", digits=1, color=color)
    panel.section("Springs")
    for family, color in FAMILIES.items():
        panel.value(f"{family} springs", len(cloth.springs(family)) * getattr(cloth, family), color=color)


if __name__ == "__main__":
    km.run(setup)
