"""From particles to the instances that draw them: a matrix and a colour for each that is in view."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ..core.arrays import Float32s2D, Float32s3D, Float64s2D, Record
from ..core.color import to_linear
from ..maths import elementary, mat, vec
from ..maths.mat import Mat3
from ..maths.rotations import quat
from ..maths.vec import Vec3, add, along, cross, dot, length, load, scale, sub
from ..native.jit import inline, kernel
from .emission import random_unit
from .pool import BORN, EXPIRES, FLOW, POSITION, RANDOM_BITS, TINT, VELOCITY, read
from .settings import ALONG_VELOCITY, CAMERA, EMITTER, between, on_curve

LINEAR = to_linear(np.arange(1021) / 1020)[:, None]
"""The sRGB curve at every quarter of an 8-bit step, so that 8-bit colours come out exactly."""


class Appearance(NamedTuple):
    color: Float64s2D
    opacity: Float64s2D
    size: Float64s2D
    """Stops over a life."""
    material: tuple[float, float, float, float]
    """Its sRGB colour and its opacity."""
    axis: Vec3
    """In the world."""
    proportions: Vec3
    reach: float
    """Of the geometry at a size of 1, from its origin."""
    solid: bool


class CameraView(NamedTuple):
    position: Vec3
    rotation: Float64s2D
    planes: Float64s2D
    orthographic: bool


@inline
def _about(up: Vec3, toward: Vec3, angle: float) -> Mat3:
    """Axes whose y is `up`, and whose z is as near to `toward` as it can be, turned by `angle` about y."""
    right = vec.unit(cross(up, toward), vec.perpendicular(up))
    if angle:
        sin, cos = elementary.sincos(angle)
        right = along(scale(right, cos), cross(up, right), sin)
    return right, up, cross(right, up)


@inline
def _rolled(axes: Mat3, angle: float) -> Mat3:
    sin, cos = elementary.sincos(angle)
    return along(scale(axes[0], cos), axes[1], sin), along(scale(axes[1], cos), axes[0], -sin), axes[2]


@inline
def _frame(emitter: Record, bits: int, age: float, progress: float) -> int:
    frames: int = emitter.sheet[0] * emitter.sheet[1]
    if math.isnan(emitter.frame_rate):
        return min(int(progress * frames), frames - 1)
    return (int(random_unit(bits, 4) * frames) + int(age * emitter.frame_rate)) % frames


@kernel
def place_instances(
    data: Float32s2D,
    count: int,
    clock: float,
    emitter: Annotated[Record, EMITTER],
    appearance: Appearance,
    camera: CameraView,
    linear: Float64s2D,
    instances: Float32s3D,
) -> int:
    """Returns how many can be seen."""
    screen, shown = mat.transpose(mat.load(camera.rotation)), 0
    spins = emitter.spin[0] != 0 or emitter.spin[1] != 0
    for index in range(count):
        age, bits = max(clock - data[BORN, index], 0.0), int(data[RANDOM_BITS, index])
        progress = min(age / max(data[EXPIRES, index] - data[BORN, index], 1e-9), 1.0)
        size = on_curve(appearance.size, 0, progress) * (1 + emitter.size_variation * (2 * random_unit(bits, 1) - 1))
        opacity = on_curve(appearance.opacity, 0, progress) * appearance.material[3]
        position, up, height = read(data, POSITION, index), appearance.axis, size
        toward = screen[2] if camera.orthographic else vec.unit(sub(camera.position, position), screen[2])
        if emitter.facing == ALONG_VELOCITY:
            velocity = add(read(data, VELOCITY, index), read(data, FLOW, index))
            # A sprite takes only the motion across the view, so one that comes head on is a dot and not an edge.
            velocity = velocity if appearance.solid else along(velocity, toward, -dot(velocity, toward))
            up, height = (
                vec.unit(velocity, up if appearance.solid else screen[1]),
                size + emitter.stretch * length(velocity),
            )
        visible = size > 0 and opacity > 0
        for plane in camera.planes:
            visible &= dot(load(plane), position) + plane[3] >= -height * appearance.reach
        if not visible:
            continue

        angle = 2 * math.pi * random_unit(bits, 2) + between(emitter.spin, random_unit(bits, 3)) * age if spins else 0.0
        if emitter.facing != CAMERA:
            axes = _about(up, (0.0, 0.0, 1.0) if appearance.solid else toward, angle if appearance.solid else 0.0)
        elif appearance.solid:
            tumble = vec.unit((random_unit(bits, 5) - 0.5, random_unit(bits, 6) - 0.5, random_unit(bits, 7) - 0.5), up)
            axes = quat.to_matrix(quat.from_turn(scale(tumble, -angle)))
        else:
            axes = _rolled(screen, angle) if spins else screen
        sizes, instance, tint = (
            vec.times((size, height, size), appearance.proportions),
            instances[shown],
            int(data[TINT, index]),
        )
        for row in range(3):
            for column in range(3):
                instance[row, column] = axes[column][row] * sizes[column]
            srgb = (
                on_curve(appearance.color, row, progress)
                * appearance.material[row]
                * (tint >> 16 - 8 * row & 255)
                / 255
            )
            instance[row, 3], instance[3, row] = position[row], on_curve(linear, 0, srgb) * emitter.intensity
        instance[3, 3] = opacity + 2 * _frame(emitter, bits, age, progress)
        shown += 1
    return shown
