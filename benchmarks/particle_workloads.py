"""Kinema's side of the particle workload."""

from typing import Any

import numpy_peer as shared

import kinema as km

LIFETIME = 5


def particles(n: int) -> dict[str, Any]:
    """A full pool, of which one in 300 dies and is born again in each step, as in the numpy script."""
    world = km.World(gravity=(0, 0, -shared.GRAVITY))
    emitter = km.ParticleEmitter(n, n / LIFETIME, LIFETIME, speed=(0.5, 2.5), prewarm=LIFETIME)
    world.spawn(emitter)
    result: dict[str, Any] = shared.time_frames(lambda _: world.step(), frames=300)
    return result | {"alive": emitter.alive}
