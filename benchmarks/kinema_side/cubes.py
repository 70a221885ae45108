"""Kinema's side of the drawing workload."""

import numpy as np

import kinema as km

from ..workloads import cubes as workload
from ..workloads import harness


def cubes(n: int) -> harness.Result:
    world, field = km.World(), workload.CubeField(n)
    world.background = "black"
    camera = km.Camera(workload.FOV_Y, workload.NEAR, workload.FAR)
    world.spawn(km.Transform.looking_at(field.eye, (0, 0, 0), up=(0, 0, 1)), camera)
    world.spawn(km.Transform.looking_at(workload.TO_SUN, (0, 0, 0)), km.DirectionalLight(shadows=False))
    batch = world.spawn_batch(n, km.Mesh.cube(), km.Material(shading="gouraud"))
    batch[km.Transform].position[:, :2] = field.xy

    def frame(index: int) -> np.ndarray:
        angles = field.angles(index)
        batch[km.Transform].position[:, 2] = np.sin(angles)
        batch[km.Transform].rotation = km.axis_angle((0, 0, 1), angles)
        world.step()
        return km.render(world, workload.SIZE, samples=1)

    return workload.run(frame) | {"draw_calls": world.stats.draw_calls}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, cubes)
