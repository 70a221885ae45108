"""What a spawn and a despawn cost in a large world. It has no peer."""

import collections
import statistics
import tracemalloc

import kinema as km

from ..workloads import harness


def churn(n: int, listed: bool = False) -> harness.Result:
    """Steps of a world of n cubes, by turns with and without a spawn and a despawn.

    With `listed`, each also culls, sorts and batches, which is the whole frame but for OpenGL.
    """
    world = km.World()
    world.spawn(km.Transform((0, 0, 400)), km.Camera())
    world.spawn(km.DirectionalLight(shadows=False))
    tracemalloc.start()
    batch = world.spawn_batch(n, km.Mesh.cube(), km.Material(), km.Tint())
    bytes_each = tracemalloc.get_traced_memory()[0] / n
    tracemalloc.stop()
    batch[km.Transform].position = world.rng.uniform(-100, 100, (n, 3))
    doomed = collections.deque(world.rng.permutation(list(batch)).tolist())

    def frame(churning: bool) -> None:
        if churning:
            world.spawn(km.Mesh.cube(), km.Material("red"), km.Tint())
            world.despawn(doomed.popleft())
        world.step()
        if listed:
            km.draw_list(world)

    times = [harness.timed(frame, index % 2 == 1) for index in range(600)][20:]
    calm, churning = statistics.median(times[::2]), statistics.median(times[1::2])
    return {"median_ms": churning, "calm_ms": calm, "added": churning / calm - 1, "bytes_each": bytes_each}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, churn)
