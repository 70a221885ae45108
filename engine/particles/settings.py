"""An emitter as the kernels see it. Each field is a column of ParticleEmitter, which explains it."""

from ..core.arrays import Array, record
from ..native.jit import inline

SHAPES = ("point", "sphere", "cone", "box")
POINT, SPHERE, CONE, BOX = range(4)
FACINGS = ("camera", "axis", "velocity")
CAMERA, AXIS, ALONG_VELOCITY = range(3)

EMITTER = record(
    capacity="i8",
    rate="f8",
    lifetime="2f8",
    shape="i8",
    radius="f8",
    box="3f8",
    direction="3f8",
    spread_degrees="f8",
    speed="2f8",
    inherit_velocity="f8",
    gravity_scale="f8",
    drag="f8",
    wind="3f8",
    floor="f8",  # NaN without one
    floor_normal="3f8",
    restitution="f8",
    friction="f8",
    dies_on_impact="?",
    size_variation="f8",
    intensity="f8",
    spin="2f8",
    facing="i8",
    axis="3f8",
    stretch="f8",
    sheet="2i8",
    frame_rate="f8",  # NaN plays the sheet once over a life
)
SETTINGS = [name for name in EMITTER.names or () if not name.startswith("_")]


@inline
def between(span: Array, share: float) -> float:
    chosen: float = span[0] + (span[1] - span[0]) * share
    return chosen


@inline
def on_curve(stops: Array, channel: int, share: float) -> float:
    """Blend between evenly spaced stops, one to a row."""
    place = share * (len(stops) - 1)
    below = int(place)
    above = min(below + 1, len(stops) - 1)
    blend: float = stops[below, channel] + (stops[above, channel] - stops[below, channel]) * (place - below)
    return blend
