"""A render view's camera, environment and lights, laid out as the Frame block of shaders/frame.glsl."""

import numpy as np

from ...core.arrays import Array
from ..environment import ROUGHEST_LEVEL
from ..frame import Frame, RenderView
from ..lighting import LAMP_SHADOW_SIZE, MAX_LAMP_MAPS, MAX_LIGHTS, MAX_SUN_MAPS, SHADOW_SIZE, Light
from .render_targets import TargetFormat
from .sources import Defines

LIMITS: Defines = (
    ("MAX_LIGHTS", MAX_LIGHTS),
    ("MAX_SUN_MAPS", MAX_SUN_MAPS),
    ("MAX_LAMP_MAPS", MAX_LAMP_MAPS),
    ("SUN_MAP_SIZE", float(SHADOW_SIZE)),
    ("LAMP_MAP_SIZE", float(LAMP_SHADOW_SIZE)),
    ("ROUGHEST_LEVEL", float(ROUGHEST_LEVEL)),
)
_FRAME = np.dtype(
    [
        ("view_projection", "(4,4)f4"),
        *((name, "4f4") for name in ("eye", "near", "ambient", "fog")),
        ("pixels", "2f4"),
        *((name, "f4") for name in ("fog_start", "middle_depth", "time", "resolution")),
        ("padding", "2f4"),
        ("harmonics", "(9,4)f4"),
        ("lights", "(5,4)f4", MAX_LIGHTS),
        ("sun_matrices", "(4,4)f4", MAX_SUN_MAPS),
        ("lamp_matrices", "(4,4)f4", MAX_LAMP_MAPS),
    ]
)
_CLIP_TO_TEXTURE = np.array([(0.5, 0, 0, 0.5), (0, 0.5, 0, 0.5), (0, 0, 0.5, 0.5), (0, 0, 0, 1)])


def frame_block(frame: Frame, render_view: RenderView, format: TargetFormat) -> Array:
    data, view, environment = np.zeros(1, _FRAME), render_view.view, frame.environment
    block = data[0]
    # The block holds each matrix column by column.
    block["view_projection"], block["pixels"], block["time"] = view.matrix.T, render_view.size, frame.time
    block["view_projection"][:, 1] *= -1 if format.top_first else 1
    block["resolution"] = min(format.size[1] / render_view.size[1], 1)
    block["eye"] = (*-view.forward, 0) if view.orthographic else (*view.position, 1)
    block["near"] = (*view.forward, -view.forward @ view.position)
    block["ambient"] = (*environment.ambient, environment.map_light)
    if environment.fog:
        block["fog"], block["fog_start"] = (*environment.fog.color, environment.fog.density), environment.fog.start
    if environment.map:
        block["harmonics"][:, :3] = environment.map.harmonics
    block["middle_depth"] = render_view.middle_depth

    lights = sorted(render_view.lights, key=lambda light: (light.position is not None, not light.shadow_views))
    for place, light in enumerate(lights):
        block["lights"][place] = _rows(light)
        matrices = block["sun_matrices" if light.position is None else "lamp_matrices"]
        for number, shadow_view in enumerate(light.shadow_views, light.first_map):
            matrices[number] = (_CLIP_TO_TEXTURE @ shadow_view.matrix).T
    return data.view(np.float32)


def light_defines(lights: list[Light], shadows: bool) -> Defines:
    """Which parts of the block are in use."""
    kinds = [(light.position is None, shadows and bool(light.shadow_views)) for light in lights]
    suns = sum(is_sun for is_sun, _ in kinds)
    # Past the first few, lamps are made up to fours with dark ones, so that a changing count needs few variants.
    lamps = len(kinds) - suns
    lamps = lamps if lamps < 4 else min(-(-lamps // 4) * 4, MAX_LIGHTS - suns)
    counts = suns, kinds.count((True, True)), lamps, kinds.count((False, True))
    return tuple(zip(("SUNS", "SHADOWED_SUNS", "LAMPS", "SHADOWED_LAMPS"), counts, strict=True))


def _rows(light: Light) -> list[tuple[float, ...]]:
    views = light.shadow_views
    texel = 2 * views[0].half_size[0] / light.map_size if views else 0
    return [
        (*((0, 0, 0) if light.position is None else light.position), light.range),
        (*light.direction, 0),
        (*light.color, light.first_map),
        (*light.attenuation, texel),
        (*light.cone_ramp, len(views) == 6, 0),
    ]
