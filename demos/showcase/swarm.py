"""Tens of thousands of darts stream along a knot, all in one draw call.

Each is an entity of its own. One system steers them all, as arrays.

Controls:
    hold left: draw them to the pointer
    space: scatter them
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

PALETTE = ("#27e0d0", "#3a86ff", "#a45cff", "#ff4f9a", "#ffb03a", "#f4f06a", "#27e0d0")


@dataclass
class Settings:
    darts: int = km.setting(20_000, 1000, 200_000)
    speed: float = km.setting(1.0, 0, 3, live=True)
    spread: float = km.setting(1.0, 0.1, 3, live=True)


class Dart(km.Component):
    velocity = km.fields.Vector()
    progress = km.fields.Number()
    """How far along the knot its place is, in radians."""
    lane = km.fields.Vector()
    """Its distance from the knot, its angle around it, and its pace."""


@dataclass
class Swarm:
    darts: km.Batch


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#080a14"
    world.sky.ambient = 0.4
    world.spawn(km.Transform((0, 29, 29)), km.Camera(40), km.OrbitCamera((0, -1.5, 0), spin=0.06, left_drag=False))
    world.spawn(km.Transform.looking_at((-2, 5, 3), (0, 0, 0)), km.DirectionalLight(intensity=0.9, shadows=False))

    count, random = settings.darts, world.rng
    corners = np.array([(0, 0, 0.2), (-0.06, -0.025, -0.1), (0.06, -0.025, -0.1), (0, 0.05, -0.1)]) * 1.15
    shape = km.Mesh(corners, [(0, 1, 2), (0, 2, 3), (0, 3, 1), (1, 3, 2)])
    darts = world.spawn_batch(count, shape, km.Material(shading="gouraud", roughness=1), km.Tint(), Dart())
    progress, strand = random.uniform(0, 2 * np.pi, count), random.integers(0, 5, count)
    distance = np.abs(random.normal(1.15, 0.3, count))
    darts[Dart].progress = progress
    darts[Dart].lane = np.stack(
        [distance, strand * 2 * np.pi / 5 + random.normal(0, 0.2, count), random.normal(1, 0.02, count)], 1
    )
    darts[km.Tint].color = km.gradient(PALETTE, (progress / (2 * np.pi) + 0.03 * strand) % 1)
    darts[km.Transform].position = places(darts, settings.spread).T
    world.add_resource(Swarm(darts))
    world.add_system(fly)


def places(darts: km.Batch, spread: float) -> np.ndarray:
    """Where each dart wants to be: on a strand that winds around a trefoil knot. The shape is (3, n)."""
    t, (distance, angle, _) = np.array(darts[Dart].progress), np.array(darts[Dart].lane.T)
    (sin_2, cos_2), (sin_3, cos_3), (up, out) = map(km.portable.sincos, (2 * t, 3 * t, angle + 7 * t))
    radius, height = 9 + 3.8 * cos_3 + spread * distance * out, 3.6 * sin_3 + spread * distance * up
    return np.array([radius * cos_2, height, radius * sin_2], np.float32)


def fly(world: km.World, dt: float) -> None:
    """Tie each dart to its place with a damped spring, and point it the way it goes."""
    darts, settings = world.resource(Swarm).darts, world.resource(Settings)
    darts[Dart].progress += 0.2 * settings.speed * dt * darts[Dart].lane[:, 2]
    position = np.array(darts[km.Transform].position.T, np.float32, order="C")
    velocity = np.array(darts[Dart].velocity.T, np.float32, order="C")

    acceleration = 9 * (places(darts, settings.spread) - position) - 3.5 * velocity
    if world.input.held("mouse_left"):
        ray = world.mouse_ray()
        line = np.array(ray.meets_plane((0, 0, 0), ray.direction) or ray.at(30))[:, None] - position
        acceleration += line * 1800 / km.portable.power(20 + (line * line).sum(axis=0), 1.2)
    if world.input.pressed("space"):
        velocity += world.rng.normal(0, 22, velocity.shape)
    velocity += acceleration * dt

    darts[Dart].velocity = velocity.T
    darts[km.Transform].position = (position + velocity * dt).T
    # The shortest turn from +Z to v is the quaternion (Z × v, |v| + Z · v), at any length.
    x, y, z = velocity
    darts[km.Transform].rotation = np.stack([-y, x, 0 * z, np.sqrt(x * x + y * y + z * z) + z], 1)


if __name__ == "__main__":
    km.run(setup)
