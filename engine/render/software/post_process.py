"""Bloom, exposure and tone mapping, step for step as engine/render/gl/post_process.py has them."""

import numpy as np

from ...core.arrays import Array
from ...core.color import to_linear, to_srgb
from ..frame import SMALLEST_RUNG, Grading


def graded(colors: Array, grading: Grading) -> Array:
    """From (h, w, 3) sRGB values that may pass 1 to those that a screen can show."""
    light = to_linear(colors).astype(np.float32)
    if grading.bloom:
        light += grading.bloom * _resampled(_glow(colors, grading.bloom_threshold), colors.shape)
    light = np.minimum(light * grading.exposure, 1e6)
    if grading.tone_mapping == "reinhard":
        light /= 1 + light
    elif grading.tone_mapping == "filmic":
        # Narkowicz's fit of the ACES curve.
        light *= 0.6
        light = light * (2.51 * light + 0.03) / (light * (2.43 * light + 0.59) + 0.14)
    return to_srgb(light)


def _glow(colors: Array, threshold: float) -> Array:
    """Blur the bright parts down a ladder of ever smaller pictures, and blend each into the one above."""
    light = to_linear(_resampled(colors, _halved(colors))).astype(np.float32)
    brightest = light.max(axis=2, keepdims=True).clip(1e-6)
    ladder = [light * (brightest - threshold).clip(0, 12) / brightest]
    while len(ladder) < 2 or min(ladder[-1].shape[:2]) >= 2 * SMALLEST_RUNG:
        ladder.append(_resampled(ladder[-1], _halved(ladder[-1]), (-1, 1)))
    glow: Array = ladder.pop()
    for larger in ladder[:0:-1]:
        glow = 0.3 * larger + 0.7 * _resampled(glow, larger.shape, (-0.75, 0.75))
    return glow


def _halved(image: Array) -> tuple[int, ...]:
    return tuple(max(side // 2, 1) for side in image.shape[:2])


def _resampled(image: Array, shape: tuple[int, ...], taps: tuple[float, ...] = (0,)) -> Array:
    """The mean of bilinear taps, so many of the image's pixels from the middle of each new one, along each axis."""
    for axis in (1, 0):
        old, new, total = image.shape[axis], shape[axis], np.zeros((), np.float32)
        for tap in taps:
            places = ((np.arange(new) + 0.5) * old / new - 0.5 + tap).clip(0, old - 1)
            below = places.astype(int)
            share = np.expand_dims((places - below).astype(np.float32), (1 - axis, 2))
            total = total + image.take(below, axis) * (1 - share) + image.take(below + 1, axis, mode="clip") * share
        image = total / len(taps)
    return image
