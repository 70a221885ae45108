"""Rigid bodies on Rapier."""

from importlib.metadata import version

import numpy as np
import rapier3d as rp

from ..workloads import DT, GRAVITY, harness, rigid
from ..workloads.harness import Result

SUBSTEPS = 4


def simulate(scene: rigid.Scene, threads: int) -> Result:
    world = rp.PhysicsWorld(gravity=(0, 0, -GRAVITY))
    world.set_num_threads(threads)
    if world.num_threads != threads:
        raise RuntimeError(f"Rapier was asked for {threads} threads, and has {world.num_threads}")
    parameters = world.integration_parameters
    parameters.dt, parameters.num_solver_iterations = DT, SUBSTEPS

    for centre, half in scene.statics:
        world.add_collider(rp.Collider.cuboid(*half).translation(centre).friction(rigid.FRICTION))
    shape = rp.Collider.ball(rigid.RADIUS) if scene.name == "spheres" else rp.Collider.cuboid(0.5, 0.5, 0.5)
    shape = shape.mass(1).friction(rigid.FRICTION).restitution(0)
    bodies = []
    for position, quaternion in zip(scene.positions, scene.rotations, strict=True):
        rotation_vector = 2 * quaternion[:3] / np.sinc(np.arccos(quaternion[3]) / np.pi)
        body = rp.RigidBody.dynamic().translation(tuple(position)).rotation(tuple(rotation_vector))
        bodies.append(world.add_body(body.can_sleep(False), [shape]))

    result = rigid.run(scene, world.step, lambda: [tuple(world.rigid_bodies[body].translation) for body in bodies])
    return result | {"threads": world.num_threads, "awake": len(world.active_bodies())}


def spheres(n: int, threads: int = 1) -> Result:
    return simulate(rigid.spheres(n), threads)


def pyramid(n: int, threads: int = 1) -> Result:
    return simulate(rigid.pyramid(n), threads)


def pile(n: int, threads: int = 1) -> Result:
    return simulate(rigid.pile(n), threads)


if __name__ == "__main__":
    harness.main("Rapier", version("rapier3d"), spheres, pyramid, pile)
