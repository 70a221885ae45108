"""The picture that a particle has unless its material gives another."""

import functools

import numpy as np

from ..core.texture import Texture

_SIDE = 64


@functools.cache
def soft_sprite() -> Texture:
    """White, with an opacity of (1 − r²)³: nearly a Gaussian, but exactly clear at the rim."""
    across = (np.arange(_SIDE) + 0.5) * 2 / _SIDE - 1
    pixels = np.ones((_SIDE, _SIDE, 4))
    fade = np.maximum(1 - across**2 - across[:, None] ** 2, 0)
    pixels[..., 3] = fade * fade * fade
    return Texture(pixels, wrap="clamp", filter="linear")
