"""Kinema's side of the particle workload."""

import kinema as km

from ..workloads import GRAVITY, harness
from ..workloads.particles import FRAMES, LIFETIME


def particles(n: int) -> harness.Result:
    world = km.World(gravity=(0, 0, -GRAVITY))
    emitter = km.ParticleEmitter(n, n / LIFETIME, LIFETIME, speed=(0.5, 2.5), prewarm=LIFETIME)
    world.spawn(emitter)
    return harness.time_frames(lambda _: world.step(), frames=FRAMES) | {"alive": emitter.alive}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, particles)
