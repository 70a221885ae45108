"""Kinema's side of each workload. It takes the arguments, and prints the JSON, of a peer script.

The scenes and the timing come from the peers' own numpy_peer.py, which must be importable.
"""

import collections
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from typing import Any

import numpy as np
import numpy_peer as shared
from character_workloads import characters
from ik_workloads import ik
from particle_workloads import particles
from soft_workloads import cloth
from tool_workloads import inspector, timing
from tracer_workloads import raytrace

import kinema as km
from kinema.systems.render.pictures import draw, run_render_stage

Result = dict[str, Any]


def hierarchy(n: int) -> Result:
    world = km.World()
    nodes = world.spawn_batch(n, km.Transform((1, 0, 0)))
    entities = list(nodes)
    world.get(entities[0], km.Transform).position = (0, 0, 0)
    for index in range(1, n):
        world.set_parent(entities[index], entities[(index - 1) // 4])
    offsets = np.radians(np.arange(n, dtype=np.float32) * 0.001)

    def frame(index: int) -> None:
        nodes[km.Transform].rotation = km.axis_angle((0, 0, 1), offsets + math.radians(index))
        world.step()

    result: Result = shared.time_frames(frame, warmup=2)
    frame(7)
    return result | {"leaf_y": world.get(entities[-1], km.Transform).world_position.y}


def cubes(n: int) -> Result:
    world, field, size = km.World(), shared.CubeField(n), (shared.WIDTH, shared.HEIGHT)
    world.background = "black"
    world.spawn(km.Transform.looking_at(field.eye, (0, 0, 0), up=(0, 0, 1)), km.Camera(shared.FOV_Y, 1, 1000))
    world.spawn(km.Transform.looking_at((0.36, -0.48, 0.8), (0, 0, 0)), km.DirectionalLight(shadows=False))
    batch = world.spawn_batch(n, km.Mesh.cube(), km.Material(shading="gouraud"))
    batch[km.Transform].position[:, :2] = field.xy

    def frame(index: int) -> None:
        angle = field.phase + index * shared.DT
        batch[km.Transform].position[:, 2] = np.sin(angle)
        batch[km.Transform].rotation = km.axis_angle((0, 0, 1), angle)
        world.step()
        draw(world, size, samples=1).wait()

    result: Result = shared.time_frames(frame)
    coverage = shared.coverage(km.render(world, size, samples=1).tobytes())
    return result | {"coverage": coverage, "draw_calls": world.stats.draw_calls}


def rigid_world(scene: Any) -> tuple[km.World, km.Batch]:
    world = km.World(gravity=(0, 0, -shared.GRAVITY))
    for center, half in scene.statics:
        world.spawn(km.Transform(center), km.Collider.box(2 * np.array(half), friction=shared.FRICTION))
    shape = km.Collider.sphere(shared.RADIUS) if scene.kind == "spheres" else km.Collider.box(1)
    bodies = world.spawn_batch(len(scene.positions), km.RigidBody(can_sleep=False), shape)
    bodies[km.Transform].position, bodies[km.Transform].rotation = scene.positions, scene.quats
    return world, bodies


def rigid(scene: Any) -> Result:
    world, bodies = rigid_world(scene)
    result: Result = shared.run_rigid(scene, world.step, lambda: bodies[km.Transform].position)
    return result


def asleep(n: int) -> Result:
    """The settled pile of boxes, kept awake in one world and asleep in another, timed by turns."""
    times: dict[km.World, list[float]] = {}
    for can_sleep in (False, True):
        world, bodies = rigid_world(shared.rigid_scene("pile", n))
        world.step(600)
        bodies[km.RigidBody].can_sleep = can_sleep
        world.step(600)
        times[world] = []
    for _ in range(20):
        for world, own in times.items():
            own += [shared.timed(world.step) for _ in range(50)]
    awake, resting = map(statistics.median, times.values())
    sleeping = int(bodies[km.RigidBody].sleeping.sum())
    return {"median_ms": resting, "awake_ms": awake, "share": resting / awake, "sleeping": sleeping}


def churn(n: int, listed: bool = False) -> Result:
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
            run_render_stage(world, (640, 360), 1, 0.0, None)

    times = [shared.timed(frame, index % 2 == 1) for index in range(600)][20:]
    calm, churning = statistics.median(times[::2]), statistics.median(times[1::2])
    return {"median_ms": churning, "calm_ms": calm, "added": churning / calm - 1, "bytes_each": bytes_each}


def first_frames(runs: int, demo: str) -> list[float]:
    """From the start of the process to the end of the first frame: in a window, if there is a display."""
    words = ["run", demo, "--frames", "1", *([] if os.environ.get("DISPLAY") else ["--headless"])]
    code = f"import time; from kinema.cli.main import main; assert not main({words}); print(time.time())"
    seconds = []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(runs):
            start, environment = time.time(), os.environ | {"KINEMA_CACHE_DIR": cache}
            output = subprocess.check_output([sys.executable, "-c", code], env=environment, stderr=subprocess.DEVNULL)
            seconds.append(float(output) - start)
    return seconds


def startup(runs: int, demo: str = "sandbox") -> Result:
    cold, *warm = first_frames(runs + 1, demo)
    return {"median_ms": 1000 * statistics.median(warm), "cold_s": cold, "window": "DISPLAY" in os.environ}


def cold(runs: int, demo: str) -> Result:
    """The first frame, with no kernel in the cache."""
    return {"median_ms": 1000 * statistics.median(first_frames(1, demo)[0] for _ in range(runs))}


if __name__ == "__main__":
    workloads = (hierarchy, cubes, asleep, cloth, particles, characters, ik, raytrace, churn, startup, cold)
    workloads += (timing, inspector)
    shared.main("kinema", km.__version__, **{w.__name__: w for w in workloads}, **shared.rigid_workloads(rigid))
