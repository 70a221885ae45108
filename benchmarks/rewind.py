"""What keeping the past costs, in milliseconds of processor time: python benchmarks/rewind.py"""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from pyglm import glm

import kinema as km
from kinema.app.collecting import rare_collections
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.scene import Scene


@dataclass
class Walker:
    speed: float = 1.0
    name: str = "walker"
    goal: glm.vec3 = field(default_factory=glm.vec3)


def cubes(world: km.World) -> None:
    world.spawn(km.Camera())
    world.spawn_batch(100_000, km.Mesh.cube(), km.Material(), km.Tint())


def cubes_and_spawning(world: km.World) -> None:
    cubes(world)
    world.add_system(lambda world, dt: world.despawn(world.spawn(km.Transform())))


def dataclasses(world: km.World) -> None:
    world.spawn(km.Camera())
    world.spawn_batch(1000, km.Transform(), Walker())


def timed(work: Callable[[], object]) -> float:
    start = time.thread_time()
    work()
    return 1000 * (time.thread_time() - start)


def row(setup: Callable[[km.World], None]) -> str:
    playback = Playback(Scene(setup), Options())
    playback.advance(1 / 15)
    # Frames of four fixed steps reach 40 seconds sooner.
    frames = [timed(lambda: playback.advance(1 / 15)) for _ in range(600)]
    history, world = playback.history, playback.world
    snapshot, digest = (statistics.median(timed(work) for _ in range(5)) for work in (world.snapshot, world.state_hash))
    kept = history.seconds_at(history.last) - history.seconds_at(history.first)
    figures = [statistics.median(frames), max(frames), snapshot, digest, history.nbytes / 2**20, kept]
    figures.append(statistics.median(timed(playback.step_back) for _ in range(3)))
    return " | ".join([setup.__name__, *(f"{figure:.1f}" for figure in figures)])


if __name__ == "__main__":
    print("scene | median frame | worst frame | snapshot | hash | MB | seconds kept | step back")
    for scene in (dataclasses, cubes, cubes_and_spawning):
        with rare_collections():
            print(row(scene), flush=True)
