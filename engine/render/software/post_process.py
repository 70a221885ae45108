"""Bloom, exposure and tone mapping, step for step as engine/render/gl/post_process.py has them."""

import numpy as np

from ...core.arrays import Array
from ...core.color import to_linear, to_srgb
from ..frame import SMALLEST_BLOOM_LEVEL, PostProcess


def apply_post_process(colors: Array, post_process: PostProcess) -> Array:
    """From (h, w, 3) sRGB values that may pass 1 to those that a screen can show."""
    light = to_linear(colors).astype(np.float32)
    if post_process.bloom:
        light += post_process.bloom * _resampled(_bloom(colors, post_process.bloom_threshold), colors.shape)
    light = np.minimum(light * post_process.exposure, 1e6)
    if post_process.tone_mapping == "reinhard":
        light /= 1 + light
    elif post_process.tone_mapping == "filmic":
        # Narkowicz's fit of the ACES curve.
        light *= 0.6
        light = light * (2.51 * light + 0.03) / (light * (2.43 * light + 0.59) + 0.14)
    return to_srgb(light)


def _bloom(colors: Array, threshold: float) -> Array:
    """Blur the bright parts down a mip chain, and blend each level into the one above."""
    light = to_linear(_resampled(colors, _halved(colors))).astype(np.float32)
    brightest = light.max(axis=2, keepdims=True).clip(1e-6)
    mip_chain = [light * (brightest - threshold).clip(0, 12) / brightest]
    while len(mip_chain) < 2 or min(mip_chain[-1].shape[:2]) >= 2 * SMALLEST_BLOOM_LEVEL:
        mip_chain.append(_resampled(mip_chain[-1], _halved(mip_chain[-1]), (-1, 1)))
    bloom: Array = mip_chain.pop()
    for larger in mip_chain[:0:-1]:
        bloom = 0.3 * larger + 0.7 * _resampled(bloom, larger.shape, (-0.75, 0.75))
    return bloom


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
