r"""# Surfaces

A parametric surface lists its points: feed it a grid of two parameters, and join the results into
triangles. Here u goes around the ring, and v around the tube:

$$ p = (\rho \sin u,\ r \sin v,\ \rho \cos u), \quad \rho = R + r \cos v $$

An implicit surface tests points: f is negative inside. Marching cubes samples f on a grid, and puts
triangles where the sign changes.

$$ f = \sqrt{(\sqrt{x^2 + z^2} - R)^2 + y^2} - r = 0 $$

Triangles share a normal, and so look smooth, unless they meet at more than the crease angle.

Try:
    - Lower R below r. Only the implicit torus becomes a ball: V − E + F goes from 0 to 2.
    - On the diamond, slide the crease angle from 0 to 180. Which surface can keep a sharp edge?

Controls:
    drag: orbit
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import kinema as km

INSIDE, OUTSIDE, ALONG_U, ALONG_V = "#f06292", "#8892ad", "#f06292", "#f4f6fb"
BOUND = 1.8


@dataclass
class Settings:
    profile: str = km.setting("circle", choices=("circle", "diamond"), live=True)
    ring: float = km.setting(1.0, 0.4, 1.1, live=True, label="R")
    tube: float = km.setting(0.45, 0.25, 0.65, live=True, label="r")
    resolution: int = km.setting(20, 12, 40, live=True)
    crease: float = km.setting(60.0, 0, 180, live=True, label="crease angle", help="In degrees")
    overlay: str = km.setting("edges", choices=("edges", "normals", "none"), live=True)


@dataclass
class Surface:
    kind: str
    color: str
    built_for: Settings | None = None
    euler: int = 0


def norm(settings: Settings, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The tube's profile is where this equals r."""
    return np.asarray(np.hypot(a, b) if settings.profile == "circle" else abs(a) + abs(b))


def point_at(settings: Settings, u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
    radius = settings.tube / norm(settings, np.cos(v), np.sin(v))
    reach = settings.ring + radius * np.cos(v)
    return reach * np.sin(u), radius * np.sin(v), reach * np.cos(u)


def field(settings: Settings, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.asarray(norm(settings, np.hypot(x, z) - settings.ring, y) - settings.tube)


def tessellated(kind: str, settings: Settings) -> km.Mesh:
    if kind == "Implicit":
        return km.Mesh.implicit(partial(field, settings), BOUND, settings.resolution)
    # With a multiple of four around the tube, the grid follows the diamond's edges.
    cells = settings.resolution, 4 * math.ceil(settings.resolution / 8)
    return km.Mesh.parametric(partial(point_at, settings), (0, math.tau), (0, math.tau), cells)


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((0, 6.3, 8.2)), km.Camera(26.5), km.OrbitCamera((0, 0.2, 0)))
    for x, kind, color in ((-1.85, "Parametric", "#ffb854"), (1.85, "Implicit", "#4fc3f7")):
        world.spawn(km.Transform((x, 0, 0)), Surface(kind, color), km.Material(color, "phong", casts_shadow=False))
        world.debug.label(kind, (x, 1, -1.5), color, size=20)
    world.add_system(show, when_paused=True)


def show(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    for entity, (transform, surface) in world.query(km.Transform, Surface):
        if surface.built_for != settings:
            joined = tessellated(surface.kind, settings).welded()
            # On a closed surface each triangle has three edges, and each edge two triangles.
            surface.euler = len(joined.positions) - 3 * len(joined.indices) // 2 + len(joined.indices)
            surface.built_for = replace(settings)
            world.add(entity, joined.with_normals(settings.crease))
        mesh, center = world.get(entity, km.Mesh), np.array(transform.position)
        draw_overlay(world, mesh, center, settings.overlay)
        (draw_samples if surface.kind == "Implicit" else draw_parameters)(world, settings, center)

        world.panel.section(surface.kind)
        world.panel.value("volume", volume(mesh), "m³", color=surface.color)
        world.panel.value("triangles", len(mesh.indices))
        world.panel.value("vertex normals", len(mesh.normals))
        world.panel.value("V − E + F", surface.euler)
        if surface.kind == "Parametric" and settings.tube <= settings.ring:
            profile_area = (math.pi if settings.profile == "circle" else 2) * settings.tube**2
            world.panel.value("exact volume", math.tau * settings.ring * profile_area, "m³")

    exact, sampled = (np.linspace(-BOUND, BOUND, cells + 1) for cells in (200, settings.resolution))
    curves = {"_zero": (exact, 0 * exact), "_f": (exact, field(settings, exact, 0 * exact, 0 * exact))}
    values = field(settings, sampled, 0 * sampled, 0 * sampled)
    curves |= {f"_{x}": (x, f) for x, f in zip(sampled, values, strict=True)}
    colors = ["#566080", "#4fc3f7", *(INSIDE if f < 0 else OUTSIDE for f in values)]
    world.panel.plot("f and its samples, along the x axis", curves, x_label="x", colors=colors)


def volume(mesh: km.Mesh) -> float:
    """The sum of the signed tetrahedra between the origin and each triangle."""
    a, b, c = mesh.positions[mesh.indices.T]
    return float((np.cross(a, b) * c).sum() / 6)


def draw_overlay(world: km.World, mesh: km.Mesh, center: np.ndarray, overlay: str) -> None:
    lifted = center + mesh.positions + 0.006 * mesh.normals
    if overlay == "edges":
        world.debug.lines(lifted[mesh.indices.ravel()], lifted[mesh.indices[:, (1, 2, 0)].ravel()], "#39425a", width=1)
    elif overlay == "normals":
        world.debug.lines(lifted, lifted + 0.15 * mesh.normals, "#f4f6fb", width=1)


def draw_parameters(world: km.World, settings: Settings, center: np.ndarray) -> None:
    """A wandering point, and the two curves through it on which only u or only v changes."""
    turn, outside = np.linspace(0, math.tau, 65), replace(settings, tube=settings.tube + 0.015)
    u, v = 0 * turn + 0.9 * math.sin(0.5 + 0.4 * world.time), 0 * turn + 0.9 + 0.6 * math.sin(0.7 * world.time)
    for name, color, angles, place in (("u", ALONG_U, (turn, v), 46), ("v", ALONG_V, (u, turn), 0)):
        world.debug.path(center + np.transpose(point_at(outside, *angles)), color, width=3)
        beside = np.transpose(point_at(replace(settings, tube=settings.tube + 0.3), *angles))[place]
        world.debug.label(name, center + beside, color, size=20)
    world.debug.points(center + np.transpose(point_at(outside, u, v))[0], "#f4f6fb", width=13)


def draw_samples(world: km.World, settings: Settings, center: np.ndarray) -> None:
    """The upright slice of the grid through its middle, with the samples inside showing through."""
    steps = np.linspace(-BOUND, BOUND, settings.resolution + 1)
    x, y = np.meshgrid(steps, steps[abs(steps) < 0.9])
    z = 0 * x + steps[len(steps) // 2]
    points, inside = center + np.stack([x, y, z], -1), field(settings, x, y, z) < 0
    world.debug.points(points[~inside], OUTSIDE, width=4)
    if settings.overlay == "edges" and inside.any():
        world.debug.points(points[inside], INSIDE, width=7, on_top=True)


if __name__ == "__main__":
    km.run(setup)
