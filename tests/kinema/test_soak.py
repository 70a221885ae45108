import gc
import sys
from collections import deque
from dataclasses import dataclass, field

import numpy as np
import pytest

import kinema as km
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.scene import Scene


@dataclass
class Born:
    frame: int


@dataclass
class Living:
    entities: deque = field(default_factory=deque)


def churn(world, dt):
    living = world.resource(Living).entities
    parts = km.Transform((world.frame % 7, 0.6, 0)), km.Material(opacity=world.rng.random()), Born(world.frame)
    if world.frame % 50:
        living.append(world.spawn(*parts))
    else:
        living.append(world.spawn(*parts, km.Mesh.cube(), km.RigidBody(), km.Collider.sphere(0.5)))
        world.spawn_batch(5, km.Tint(), parent=living[-1])
    world.emit(Born(world.frame))
    if len(living) > 10:
        world.despawn(living.popleft())


def setup(world):
    world.add_resource(Living())
    world.spawn(km.Collider.plane())
    world.add_system(churn)


def footprint(root):
    """The bytes of all that `root` keeps alive, without the code."""
    seen, waiting, total = set(), [root], 0
    while waiting:
        thing = waiting.pop()
        if id(thing) not in seen and not callable(thing) and not isinstance(thing, type(sys)):
            seen.add(id(thing))
            total += sys.getsizeof(thing)
            waiting += [thing.base] if isinstance(thing, np.ndarray) else gc.get_referents(thing)
    return total


@pytest.mark.slow
def test_memory_stays_flat_through_20_000_frames_of_spawning_with_rewind_on():
    playback, marks = Playback(Scene(setup), Options()), []
    for frames in (4000, 16_000):
        for _ in range(frames):
            playback.advance(1 / 60)
        gc.collect()
        marks.append((footprint(playback), sys.getallocatedblocks()))
    (size, blocks), (later_size, later_blocks) = marks
    assert playback.world.frame == 20_000
    assert playback.history.usable
    # One pointer or one object left behind by each frame would be over these.
    assert later_size - size < 16_000 * 8 / 2
    assert later_blocks - blocks < 16_000 / 4
