"""Kinema's side of the rigid body workloads."""

import statistics

import numpy as np

import kinema as km

from ..workloads import GRAVITY, harness, rigid
from ..workloads.harness import Result


def build(scene: rigid.Scene) -> tuple[km.World, km.Batch]:
    world = km.World(gravity=(0, 0, -GRAVITY))
    for centre, half in scene.statics:
        world.spawn(km.Transform(centre), km.Collider.box(2 * np.array(half), friction=rigid.FRICTION))
    collider, size = (km.Collider.sphere, rigid.RADIUS) if scene.name == "spheres" else (km.Collider.box, 1)
    shape = collider(size, friction=rigid.FRICTION)
    bodies = world.spawn_batch(len(scene.positions), km.RigidBody(can_sleep=False), shape)
    bodies[km.Transform].position, bodies[km.Transform].rotation = scene.positions, scene.rotations
    return world, bodies


def simulate(scene: rigid.Scene) -> Result:
    world, bodies = build(scene)
    return rigid.run(scene, world.step, lambda: bodies[km.Transform].position)


def spheres(n: int) -> Result:
    return simulate(rigid.spheres(n))


def pyramid(n: int) -> Result:
    return simulate(rigid.pyramid(n))


def pile(n: int) -> Result:
    return simulate(rigid.pile(n))


def asleep(n: int) -> Result:
    """The settled pile of boxes, kept awake in one world and asleep in another, timed by turns."""
    times: dict[km.World, list[float]] = {}
    for can_sleep in (False, True):
        world, bodies = build(rigid.pile(n))
        world.step(600)
        bodies[km.RigidBody].can_sleep = can_sleep
        world.step(600)
        times[world] = []
    for _ in range(20):
        for world, own in times.items():
            own += [harness.timed(world.step) for _ in range(50)]
    awake, resting = map(statistics.median, times.values())
    sleeping = int(bodies[km.RigidBody].sleeping.sum())
    return {"median_ms": resting, "awake_ms": awake, "share": resting / awake, "sleeping": sleeping}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, spheres, pyramid, pile, asleep)
