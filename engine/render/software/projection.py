"""The kernels' camera: from the pixels of a picture to the world, and back."""

import math

import numpy as np

from ...core.arrays import Record
from ...maths.vec import UP, Vec3, add, along, dot, load, neg, scale, sub, unit
from ...native.jit import inline
from ..view import View
from .layout import CAMERA

_GPU_PATTERNS = {
    2: ((-0.25, 0.25), (0.25, -0.25)),
    4: ((-0.125, 0.375), (0.375, 0.125), (-0.375, -0.125), (0.125, -0.375)),
}


def pack_camera(
    view: View, size: tuple[int, int], pixel_scale: float = 1.0, sample: int = 0, samples: int = 1
) -> Record:
    camera = np.zeros(1, CAMERA)[0]
    camera["matrix"], camera["position"], camera["forward"] = view.matrix, view.position, view.forward
    camera["right"], camera["up"], camera["half_size"] = view.rotation[:, 0], view.rotation[:, 1], view.half_size
    camera["near"], camera["far"], camera["orthographic"] = view.near, view.far, view.orthographic
    (camera["width"], camera["height"]), camera["pixel_scale"] = size, pixel_scale
    camera["sample"], camera["shift"] = sample, sample_shift(sample, samples)
    return camera


def sample_shift(sample: int, samples: int) -> tuple[float, float]:
    """Where in a pixel a sample lies, measured from its middle."""
    if samples in _GPU_PATTERNS:
        return _GPU_PATTERNS[samples][sample]
    x, y = evenly_spread(sample)
    return (x + 0.5) % 1 - 0.5, (y + 0.5) % 1 - 0.5


@inline
def evenly_spread(index: int) -> tuple[float, float]:
    """Points of the unit square that cover it evenly however many are taken: steps of 1/p and 1/p², for p³ = p + 1."""
    x, y = index * 0.7548776662466927, index * 0.5698402909980532
    return x - math.floor(x), y - math.floor(y)


@inline
def offset_of_pixel(camera: Record, pixel: int) -> Vec3:
    """From the view's axis to a pixel's sample: at a depth of 1, or anywhere if orthographic."""
    x = 2 * (pixel % camera.width + 0.5 + camera.shift[0]) / camera.width - 1
    y = 1 - 2 * (pixel // camera.width + 0.5 + camera.shift[1]) / camera.height
    return add(scale(load(camera.right), x * camera.half_size[0]), scale(load(camera.up), y * camera.half_size[1]))


@inline
def towards_eye(camera: Record, point: Vec3) -> Vec3:
    return neg(load(camera.forward)) if camera.orthographic else unit(sub(load(camera.position), point), UP)


@inline
def depth_of(camera: Record, point: Vec3) -> float:
    return dot(sub(point, load(camera.position)), load(camera.forward))


@inline
def pixel_width(camera: Record, depth: float) -> float:
    return float(2 * camera.half_size[1] / camera.height * (1.0 if camera.orthographic else depth))


@inline
def projected(matrix: Record, point: Vec3, w: float) -> tuple[float, float, float, float]:
    """A point, with w = 1, or a direction, with w = 0, in clip space."""
    return (
        dot(load(matrix[0]), point) + matrix[0, 3] * w,
        dot(load(matrix[1]), point) + matrix[1, 3] * w,
        dot(load(matrix[2]), point) + matrix[2, 3] * w,
        dot(load(matrix[3]), point) + matrix[3, 3] * w,
    )


@inline
def lifted(camera: Record, point: Vec3) -> Vec3:
    """Lines and points come a little towards the eye, so that they show on a surface that they lie in."""
    return along(point, towards_eye(camera, point), 0.003 * abs(depth_of(camera, point)))
