"""Compiles the last kernels of a frame on another core, while the main process compiles the first.

It then goes on with those that would stall a game later. The two meet in the disk cache. Nothing
depends on this process: whatever it has not finished in time is compiled as usual.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import kinema

from ..components.geometry.mesh import Mesh
from ..components.particles.emitter import ParticleEmitter
from ..components.physics.collider import Collider
from ..components.physics.joint import Joint
from ..components.physics.rigid_body import RigidBody
from ..components.transform import Transform, nodes_of
from ..engine.native.jit import cache_fault, cache_folder, on_compile
from ..engine.physics.collision.shapes import ShapeSummary
from ..engine.physics.dynamics.bodies import RigidBodies, read_bodies
from ..engine.physics.workspace import Workspace
from ..systems.animation.tweens import tween
from ..systems.physics.collision import report_collisions
from ..systems.physics.rigid_bodies import solve_bodies
from ..systems.physics.step import stamp_of
from ..systems.render.pictures import draw_list
from ..world import World


@contextmanager
def second_compiler() -> Iterator[None]:
    """Start the other process if the physics turns out not to be in the cache."""
    started: list[subprocess.Popen[bytes]] = []

    def start(kernel: str) -> None:
        if kernel == read_bodies.__name__ and not started and (os.cpu_count() or 1) > 1:
            if getattr(sys, "frozen", False) or cache_fault(cache_folder()):
                return
            # -P keeps the working folder off the path, where a user's file could shadow a library.
            command = [sys.executable, "-P", "-m", __name__]
            paths = [str(Path(kinema.__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
            environment, silent = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}, subprocess.DEVNULL
            with suppress(OSError):
                started.append(subprocess.Popen(command, env=environment, stdin=silent, stdout=silent, stderr=silent))

    try:
        with on_compile(start):
            yield
    finally:
        for process in started:
            process.terminate()
            process.wait()


def compile_late_kernels() -> None:
    """A kernel compiles when it is first called, even with nothing to work on."""
    world = World()
    for _ in range(2):
        world.spawn(Mesh.cube(), Collider.box())
    work, rows = world.cache(Workspace), world.table(RigidBody)
    work.columns, work.nodes, work.shape_summary = (
        rows.bundle(RigidBodies),
        nodes_of(world),
        ShapeSummary(0, True, False, False),
    )
    work.busy, work.prepared = True, stamp_of(world)
    solve_bodies(world, world.fixed_dt)
    report_collisions(world, world.fixed_dt)
    draw_list(world)
    world.raycast((0, 0, 0), (1, 0, 0))


def compile_sudden_kernels() -> None:
    """Those that a game first needs in the middle of play: for a crash, a burst, a tween or falling asleep."""
    world = World()
    world.spawn(Collider.plane())
    shapes = Collider.sphere(restitution=0.5), Collider.box(), Collider.capsule()
    things = [world.spawn(Transform((0, 1 + 2 * k, 0)), RigidBody(), shape) for k, shape in enumerate(shapes)]
    world.spawn(Joint.ball(world.spawn(Transform((9, 5, 0)), RigidBody(), Collider.box())))
    world.spawn(Transform((0, 9, 0)), RigidBody(100, (0, -200, 0)), Collider.sphere())
    for floor in (None, 0):
        world.add(world.spawn(), ParticleEmitter(floor=floor)).burst(5)
    tween(world, world.spawn(Transform()), "scale", 2, 0.1)
    world.step(60)
    world.despawn(things[0])
    world.step()
    draw_list(world)


if __name__ == "__main__":
    compile_late_kernels()
    if hasattr(os, "nice"):
        os.nice(19)
    compile_sudden_kernels()
