"""The rays that the ray tracer follows for one pixel."""

from typing import NamedTuple

from pyglm import glm

from ...engine.core import checks
from ...engine.ecs.world import World
from ..transform import propagate_transforms
from .pictures import checked_size, cpu_renderer, run_render_stage

_KINDS = ("primary", "reflected", "refracted", "shadow")


class TracedRay(NamedTuple):
    kind: str
    """"primary", "reflected", "refracted" or "shadow"."""
    origin: glm.vec3
    direction: glm.vec3
    distance: float
    """To what it hit, or else to the far plane, to its lamp, or infinite."""
    entity: int | None
    """What it hit. For a shadow ray that is one of the things in its way."""
    bounces: int
    """How many reflections and refractions led to it."""
    weight: float
    """The share of the pixel's light that comes along it, in the strongest channel. A shadow ray has 1."""


def trace_pixel(world: World, pixel: tuple[float, float], size: tuple[int, int] = (640, 360)) -> list[TracedRay]:
    """Every ray behind one pixel of `render(world, size, "raytrace", samples=1)`, counted from the top left.

    A ray comes after the one that led to it. One that passes a see-through surface is listed again from there.
    """
    from ...engine.render.software.projection import pack_camera
    from ...engine.render.software.tracer import Tracer

    size, (x, y) = checked_size(size), checks.floats("pixel", pixel, 2)
    if not (0 <= x < size[0] and 0 <= y < size[1]):
        raise checks.refuse("pixel", "inside a picture of {}x{}".format(*size), pixel)
    propagate_transforms(world, 0)
    frame, renderer = run_render_stage(world, size, 1, 0.0, None, traced=True), cpu_renderer(world, "raytrace")
    renderer.begin(frame)
    for render_view in reversed(frame.screen_views):
        column, row = int(x) - render_view.corner[0], int(y) - render_view.corner[1]
        if 0 <= column < render_view.size[0] and 0 <= row < render_view.size[1]:
            break
    else:
        return []
    tracer = renderer.backend_for(frame, render_view)
    if not isinstance(tracer, Tracer):
        return []
    tracer.log = []
    tracer.trace_pixels(pack_camera(render_view.view, render_view.size), row * render_view.size[0] + column, 1)

    found = []
    for rays, hits, bounces in tracer.log:
        hit_of = {int(hit["owner"]): hit for hit in hits}
        for index, ray in enumerate(rays):
            if ray["transmittance"] == 0 or ray["start"] > ray["end"]:
                continue
            hit, start = hit_of.get(index), ray["start"] if ray["passed"] >= 0 else 0.0
            slot = -1 if hit is None else tracer.slots[hit["instance"]]
            origin, direction = glm.vec3(*ray["origin"] + start * ray["direction"]), glm.vec3(*ray["direction"])
            distance = float((ray["end"] if hit is None else hit["depth"]) - start)
            entity = int(world.slots.entity[slot]) if slot >= 0 else None
            weight = ray["importance"] * ray["transmittance"]
            found.append(TracedRay(_KINDS[ray["kind"]], origin, direction, distance, entity, bounces, float(weight)))
    return found
