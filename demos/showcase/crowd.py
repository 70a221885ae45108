"""A parade around a rocket. Everyone plays the same few clips, each at a time and a speed of their own.

Controls:
    space: everyone waves
    drag: orbit
    wheel: zoom
"""

import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import kinema as km

FIRST_LANE, LANE_WIDTH = 2.9, 1.25
LANES = (("idle", 2.2), ("walk", 2.6), ("run", 3.4), ("walk", 3.4))
"""From the middle outwards, over and over but for the first: a clip, and the metres between neighbours."""
TRIMS = ("#f2762e", "#1fa398", "#e0476b", "#4a6fe0", "#f2b632")


@dataclass
class Settings:
    count: int = km.setting(40, 1, 2000)
    tempo: float = km.setting(1.0, 0, 2, live=True)


@dataclass
class Parade:
    pivots: km.Batch
    """One at the middle for each astronaut, so that one array turns them all."""
    angles: np.ndarray
    rates: np.ndarray
    tempo: float = 1.0
    wave_left: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    model, places = km.character(), list(itertools.islice(line_up(), settings.count))
    speeds = {clip.name: km.portable.hypot(*clip.velocity or ()) for clip in model.clips}
    pivots, rates = world.spawn_batch(settings.count, km.Transform()), []
    for pivot, (lane, gait, radius, _) in zip(pivots, places, strict=True):
        way, size = (1 if lane % 2 else -1), world.rng.uniform(0.88, 1.08)
        heading = -math.pi / 2 if gait == "idle" else 0 if way > 0 else math.pi
        place = km.Transform((radius + world.rng.uniform(-0.15, 0.15), 0, 0), km.axis_angle((0, 1, 0), heading), size)
        root = km.character(trim=TRIMS[lane % len(TRIMS)]).spawn(world, place, pivot)
        lighten(world, root)
        # A short astronaut takes quicker steps to keep up.
        pace = place.position.x / radius / size
        clip = "wave" if gait == "idle" and world.rng.random() < 0.6 else gait
        world.get(root, km.Animator).play(clip, speed=pace, time=world.rng.uniform(0, 4))
        rates.append(way * speeds[gait] / radius)
    world.add_resource(Parade(pivots, np.array([angle for *_, angle in places]), np.array(rates)))
    build_launch_pad(world, places[-1][0] + 1)
    world.add_system(march)
    march(world, 0)


def lighten(world: km.World, root: int) -> None:
    """At this size the cheapest shading looks as good, and so does the shadow of a coarse double inside the suit."""
    suit = world.get(km.find(world, "body", under=root), km.Material)
    suit.shading, suit.receives_shadow, suit.casts_shadow = "gouraud", False, False
    world.spawn(double(), km.Skin(root), km.Material("#b9b5ae", "unlit", fog=False), parent=root)


@functools.cache
def double() -> km.Mesh:
    """The astronaut, with the vertices of each joint merged wherever they share a cell of a grid."""
    studio = km.World()
    km.character().spawn(studio)
    mesh = studio.single(km.Mesh)
    joints, weights = np.asarray(mesh.joints), np.asarray(mesh.weights)
    cells = np.column_stack([mesh.positions // 0.12, joints[:, 0]])
    _, kept, merged = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    triangles = merged.ravel()[mesh.indices]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    inside = mesh.positions - 0.008 * mesh.normals
    return km.Mesh(inside[kept], triangles, joints=joints[kept], weights=weights[kept])


def line_up() -> Iterator[tuple[int, str, float, float]]:
    """The lane, gait, radius and angle of one place after another."""
    for lane, (gait, spacing) in enumerate(itertools.chain(LANES[:1], itertools.cycle(LANES[1:]))):
        radius = FIRST_LANE + lane * LANE_WIDTH
        count = round(math.tau * radius / spacing)
        # Halves, then quarters and so on, so that a lane which is not full is still evenly filled.
        for number in sorted(range(count), key=lambda number: f"{number:012b}"[::-1]):
            yield lane, gait, radius, math.tau * number / count


def build_launch_pad(world: km.World, lanes: int) -> None:
    reach = FIRST_LANE + max(lanes, 3) * LANE_WIDTH  # Any closer, and the rocket's nose would be out of view.
    world.background = "#f3d9c0"
    world.sky.ambient, world.sky.fog = 0.42, km.Fog.linear(2.5 * reach, 7 * reach)
    eye = np.array([0.3, 0.68, 1.6]) * reach
    world.spawn(km.Transform(eye), km.Camera(42), km.OrbitCamera((0, 0.5, 0), spin=0.05))
    world.spawn(km.Transform.looking_at((-4, 6, 4), (0, 0, 0)), km.DirectionalLight("#fff1dc", 0.85))
    world.spawn(km.Mesh.plane(1000), km.Material("#d9b99b", "gouraud", roughness=1, casts_shadow=False))
    turn = np.linspace(0, math.tau, 65)
    for lane in range(lanes):
        radii = FIRST_LANE + LANE_WIDTH * (lane + np.array([0.47, 0.53]))
        points = [(radius * km.portable.cos(a), 0.01, -radius * km.portable.sin(a)) for a in turn for radius in radii]
        strip = [face for k in range(0, 128, 2) for face in ((k, k + 1, k + 3), (k, k + 3, k + 2))]
        world.spawn(km.Mesh(points, strip), km.Material("#fbf0e2", "gouraud", roughness=1, casts_shadow=False))

    white, red, dark = (km.Material(color, roughness=0.4) for color in ("#f7f4ee", "#e0476b", "#3b4254"))
    world.spawn(km.Transform((0, 0.1, 0)), km.Mesh.cylinder(1.9, 0.2), dark)
    world.spawn(km.Transform((0, 2.2, 0), scale=(0.8, 1.9, 0.8)), km.Mesh.sphere(1), white)
    world.spawn(km.Transform((0, 4.05, 0)), km.Mesh.cone(0.56, 1.1), red)
    for angle in np.arange(3) * math.tau / 3:
        arm = world.spawn(km.Transform(rotation=km.axis_angle((0, 1, 0), angle)))
        fin = km.Transform((0.85, 0.9, 0), km.axis_angle((0, 0, 1), 0.45), (0.32, 0.85, 0.09))
        world.spawn(fin, km.Mesh.sphere(1), red, parent=arm)
        world.spawn(km.Transform((-0.7, 2.7, 0), scale=(0.12, 0.28, 0.28)), km.Mesh.sphere(1), dark, parent=arm)


def march(world: km.World, dt: float) -> None:
    parade, tempo = world.resource(Parade), world.resource(Settings).tempo
    parade.angles += parade.rates * tempo * dt
    parade.pivots[km.Transform].rotation = km.axis_angle((0, 1, 0), parade.angles)

    was_waving = parade.wave_left > 0
    parade.wave_left = 2.5 if world.input.pressed("space") else parade.wave_left - dt
    if tempo != parade.tempo or was_waving != (parade.wave_left > 0):
        parade.tempo = tempo
        for _, (animator,) in world.query(km.Animator):
            animator.speed = tempo
            if parade.wave_left <= 0:
                animator.stop(0.4, layer=1)
            elif not was_waving:
                animator.play("wave", 0.3, layer=1, mask="right_shoulder", time=world.rng.random())


if __name__ == "__main__":
    km.run(setup)
