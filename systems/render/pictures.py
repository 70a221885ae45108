"""Pictures of a world, and the draw list behind them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...components.render.environment import Rendering
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.ecs.world import World
from ...engine.render.draw_list import DrawList
from ...engine.render.frame import Frame, Renderer, RenderStats, ViewEnvironment
from ...engine.render.quality import FULL, Quality
from ..transform import propagate_transforms

if TYPE_CHECKING:
    from ...engine.render.gl.render_targets import RenderTarget
    from ...engine.render.software.film import Pixels
    from ...engine.render.software.renderer import CpuRenderer

RENDERERS = ("gl", "raster", "raytrace")
MAX_SIDE = 8192


def render(world: World, size: tuple[int, int] = (640, 360), renderer: str = "gl", samples: int = 4) -> Array:
    """The world as it stands, as an (h, w, 4) uint8 array. `samples=1` turns anti-aliasing off."""
    checks.choice("renderer", renderer, RENDERERS)
    size, samples = checked_size(size), checks.integer("samples", samples, 1, 64)
    if "finish_picture" not in world.systems or not world.systems["finish_picture"].enabled:
        raise ValueError("there is no picture while the system finish_picture is switched off")
    propagate_transforms(world, 0)
    return draw_with(renderer, world, size, samples).read()


def draw_list(world: World, size: tuple[int, int] = (640, 360)) -> DrawList:
    """What the main camera would draw, after culling, sorting and batching. It needs no OpenGL."""
    propagate_transforms(world, 0)
    views = run_render_stage(world, checked_size(size), 1, 0.0, None).screen_views
    if not views:
        raise ValueError("there is no draw list while the system cull_and_sort is switched off")
    return views[0].draw_list


def draw_with(renderer: str, world: World, size: tuple[int, int], samples: int) -> RenderTarget | Pixels:
    """Draw with the world matrices of the latest frame."""
    if renderer == "gl":
        return draw(world, size, samples)
    on_cpu = cpu_renderer(world, renderer)
    run_render_stage(world, size, samples, 0.0, on_cpu, on_cpu.traced)
    return on_cpu.picture


def cpu_renderer(world: World, renderer: str) -> CpuRenderer:
    from ...engine.render.software.renderer import CpuRenderer
    from ...engine.render.software.resource_cache import ResourceCache

    options = world.resource(Rendering)
    return CpuRenderer(world.cache(ResourceCache), renderer == "raytrace", options.fill, options.bounces)


def draw(world: World, size: tuple[int, int], samples: int, lag: float = 0.0, quality: Quality = FULL) -> RenderTarget:
    """Draw with OpenGL, and leave the picture on the GPU."""
    from ...engine.platform.window.gl_context import open_context

    open_context()
    from ...engine.render.gl.renderer import shared_renderer

    renderer = shared_renderer()
    run_render_stage(world, size, samples, lag, renderer, quality=quality)
    return renderer.picture


def checked_size(size: Any) -> tuple[int, int]:
    try:
        width, height = size
    except (TypeError, ValueError):
        raise checks.refuse("size", "a width and a height", size) from None
    return checks.integer("size", width, 1, MAX_SIDE), checks.integer("size", height, 1, MAX_SIDE)


def run_render_stage(
    world: World,
    size: tuple[int, int],
    samples: int,
    lag: float,
    renderer: Renderer | None,
    traced: bool = False,
    quality: Quality = FULL,
) -> Frame:
    frame = world.cache(Frame)
    frame.size, frame.samples, frame.lag, frame.renderer = size, samples, lag, renderer
    frame.traced, frame.quality, frame.overlay = traced, quality, None
    # A system that is switched off must leave nothing of the former frame to be drawn.
    frame.render_views, frame.sun_maps, frame.lamp_maps, frame.environment = [], [], [], ViewEnvironment()
    if any(span.stage == "render" for span in world.profiler.frames[-1]):
        world.profiler.begin_frame(world.frame)
    record = world.profiler.frames[-1]
    frame.gpu_ms = record.gpu_ms
    if renderer:
        renderer.begin(frame)
    frame.time = world.time
    try:
        world.run_stage("render", 0.0)
    finally:
        frame.sources.clear()
    record.counts = {"entities": len(world), **vars(world.cache(RenderStats))}
    return frame
