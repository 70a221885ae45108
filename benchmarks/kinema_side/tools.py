"""What the workbench's own tools cost. They have no peer, and no public interface."""

import statistics
from contextlib import ExitStack, nullcontext
from types import SimpleNamespace
from unittest.mock import patch

import kinema as km
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.scene import Scene
from kinema.engine.ecs import frame_loop
from kinema.engine.platform.window.gl_context import open_context
from kinema.systems.render.pictures import draw
from kinema.workbench.outline import search_rows

from ..workloads import harness


def timing(frames: int) -> harness.Result:
    """Frames of a tiny picture, by turns with and without the clocks, the records and the timer queries."""
    open_context()
    from kinema.engine.render.gl.renderer import shared_renderer
    from kinema.engine.render.gl.timers import PassTimers

    world = km.World()
    world.spawn(km.Mesh.plane(9), km.Collider.plane())
    world.spawn(km.Mesh.cube(), km.RigidBody(can_sleep=False), km.Collider.box())
    km.render(world, (32, 18))
    # As on a GPU.
    shared_renderer().timers = PassTimers()
    stubs = {
        (frame_loop, "perf_counter_ns"): int,
        (type(world.profiler), "record"): lambda *_: None,
        (PassTimers, "timing"): lambda *_: nullcontext(),
    }

    def frame(timed: bool) -> float:
        with ExitStack() as patches:
            for (owner, name), stub in {} if timed else stubs.items():
                patches.enter_context(patch.object(owner, name, stub))
            return statistics.median(harness.timed(lambda: (world.step(), draw(world, (32, 18), 1))) for _ in range(5))

    cost = statistics.median(frame(True) - frame(False) for _ in range(frames))
    return {"median_ms": cost, "share_of_60_hz": cost * 60 / 1000}


def inspector(n: int) -> harness.Result:
    """Laying out the panels over a world of n entities, with one of them selected."""
    open_context()
    from kinema.workbench.imgui_layer import UiLayer
    from kinema.workbench.panels import Panels

    playback = Playback(Scene(lambda world: world.spawn_batch(n, km.Mesh.cube(), km.Tint())), Options())
    ui = UiLayer(SimpleNamespace(size=(1280, 720), pixel_ratio=1))
    panels = Panels(playback, ui, gallery=False)
    panels.toggle_tool("inspector")
    panels.inspector.tree.reveal(playback.world, n // 2)
    times = [harness.timed(lambda: (ui.begin([], 1 / 60), panels.draw(1 / 60), ui.end())) for _ in range(200)][20:]
    search_ms = harness.timed(search_rows, playback.world, "mesh tint")
    return {"median_ms": statistics.median(times), "max_ms": max(times), "search_ms": search_ms}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, timing, inspector)
