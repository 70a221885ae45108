"""Reads glTF cameras and KHR_lights_punctual lights."""

import math

from ...core.checks import LARGEST
from ..model_data import Lamp, Lens
from .entry import Entry
from .materials import srgb

# A Camera needs both planes. These ratios of far to near stand in for a plane at infinity or at 0.
_DEEPEST = 1e6


def read_camera(camera: Entry) -> Lens:
    kind = camera.choice("type", {name: name for name in ("perspective", "orthographic")})
    shape = camera.child(kind)
    if kind == "perspective":
        near = shape.positive("znear")
        far = shape.positive("zfar") if "zfar" in shape else min(near * _DEEPEST, LARGEST)
        lens = Lens(near, far, fov_degrees=min(max(math.degrees(shape.positive("yfov")), 0.001), 179))
    else:
        far = shape.positive("zfar")
        if not (height := 2 * abs(shape.number("ymag"))):
            raise shape.fault("must not be 0", "ymag")
        lens = Lens(shape.number("znear", low=0) or max(far / _DEEPEST, 1e-30), far, height=height)
    if lens.far <= lens.near:
        raise shape.fault(f"must be greater than znear ({lens.near:g}), not {lens.far:g}", "zfar")
    return lens


def read_light(light: Entry) -> Lamp:
    kind = light.choice("type", {name: name for name in ("directional", "point", "spot")})
    spot = light.child("spot")
    outer = min(max(math.degrees(spot.positive("outerConeAngle", math.pi / 4)), 0.01), 90)
    return Lamp(
        kind,
        srgb(light.numbers("color", (1, 1, 1))),
        # E lux make a white surface as bright as E / π, and one of our lights makes it as bright as its intensity.
        intensity=light.number("intensity", 1, low=0) / math.pi,
        range=light.number("range", 0, low=0),
        inner_degrees=min(math.degrees(spot.number("innerConeAngle", 0, low=0)), outer),
        outer_degrees=outer,
    )
