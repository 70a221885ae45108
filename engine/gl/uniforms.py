"""A frame's view and lights, laid out as the Frame block of shaders/frame.glsl."""

import numpy as np

from ..arrays import Array
from ..render.frame import Frame
from ..render.lighting import MAX_LIGHTS, MAX_SHADOW_MAPS, SHADOW_SIZE
from .programs import Defines

_LIGHT = np.dtype([(name, "4f4") for name in ("position", "direction", "color", "attenuation")])
_FRAME = np.dtype(
    [
        ("view_projection", "(4,4)f4"),
        ("eye", "4f4"),
        ("ambient", "4f4"),
        ("lights", _LIGHT, MAX_LIGHTS),
        ("shadow_matrices", "(4,4)f4", MAX_SHADOW_MAPS),
    ]
)
_CLIP_TO_TEXTURE = np.array([(0.5, 0, 0, 0.5), (0, 0.5, 0, 0.5), (0, 0, 0.5, 0.5), (0, 0, 0, 1)])


def frame_uniforms(frame: Frame, shadows: bool) -> tuple[Array, Defines]:
    """The block's contents, and the defines that say which parts of it are in use."""
    data, view = np.zeros(1, _FRAME), frame.view
    block = data[0]
    block["view_projection"] = view.matrix
    block["eye"] = (*-view.forward, 0) if view.orthographic else (*view.position, 1)
    block["ambient"] = (*frame.ambient, len(frame.lights))

    entries, maps = [], 0
    for light in frame.lights:
        views = light.shadow_views if shadows else []
        texel = 2 * views[0].half_size[0] / SHADOW_SIZE if views else 0
        position = (0, 0, 0) if light.position is None else light.position
        row = (*position, light.range), (*light.direction, 0), (*light.color, maps if views else -1)
        entries.append((light.position is not None, not views, (*row, (*light.attenuation, texel))))
        for shadow_view in views:
            block["shadow_matrices"][maps] = _CLIP_TO_TEXTURE @ shadow_view.matrix
            maps += 1
    entries.sort(key=lambda entry: entry[:2])
    block["lights"][: len(entries)] = [entry[2] for entry in entries]

    kinds = [entry[:2] for entry in entries]
    shadowed_suns, lamps = kinds.count((False, False)), sum(is_lamp for is_lamp, _ in kinds)
    defines: Defines = (("SUNS", len(kinds) - lamps), ("SHADOWED_SUNS", shadowed_suns))
    defines += (("LAMPS", 1),) * bool(lamps) + (("LAMP_SHADOWS", 1),) * ((True, False) in kinds)
    return data.view(np.float32), defines


LIMITS: Defines = (
    ("MAX_LIGHTS", MAX_LIGHTS),
    ("MAX_SHADOW_MAPS", MAX_SHADOW_MAPS),
    ("SHADOW_SIZE", float(SHADOW_SIZE)),
)
NO_LIGHTS: Defines = (("SUNS", 0), ("SHADOWED_SUNS", 0))
