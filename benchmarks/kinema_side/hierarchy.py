"""Kinema's side of the scene graph workload."""

import math

import numpy as np

import kinema as km

from ..workloads import harness
from ..workloads import hierarchy as workload


def hierarchy(n: int) -> harness.Result:
    world = km.World()
    nodes = world.spawn_batch(n, km.Transform(workload.OFFSET))
    entities = list(nodes)
    world.get(entities[0], km.Transform).position = (0, 0, 0)
    for index in range(1, n):
        world.set_parent(entities[index], entities[workload.parent_of(index)])
    twists = np.radians(np.arange(n, dtype=np.float32) * workload.TWIST)

    def frame(index: int) -> None:
        nodes[km.Transform].rotation = km.axis_angle((0, 0, 1), twists + math.radians(index))
        world.step()

    return workload.run(frame, lambda: world.get(entities[-1], km.Transform).world_position.y)


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, hierarchy)
