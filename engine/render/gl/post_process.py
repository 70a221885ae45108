"""Bloom, exposure and tone mapping."""

from collections.abc import Callable
from itertools import pairwise

from OpenGL import GL

from ..frame import SMALLEST_RUNG, Grading
from .programs import TEXTURE_UNITS
from .render_targets import Picture
from .screen import Screen
from .sources import Defines


def grade(screen: Screen, grading: Grading, source: Picture, result: Picture, rung: Callable[..., Picture]) -> None:
    """`rung(size)` lends a picture that holds light past 1."""
    defines: Defines = ((f"TONE_{grading.tone_mapping.upper()}", 1),)
    if grading.bloom:
        glow = _glow(screen, grading, source, rung)
        GL.glActiveTexture(GL.GL_TEXTURE0 + TEXTURE_UNITS["glow"])
        glow.bind_texture()
        GL.glActiveTexture(GL.GL_TEXTURE0)
        defines += (("BLOOM", 1),)
    source.bind_texture()
    result.bind()
    screen.run("grade.frag", defines, exposure=grading.exposure, bloom=grading.bloom)


def _glow(screen: Screen, grading: Grading, source: Picture, rung: Callable[..., Picture]) -> Picture:
    """Blur the bright parts down a ladder of ever smaller pictures, and blend each into the one above."""
    ladder = [source]
    while len(ladder) < 3 or min(ladder[-1].size) >= 2 * SMALLEST_RUNG:
        ladder.append(rung(tuple(max(side // 2, 1) for side in ladder[-1].size)))
    for larger, smaller in pairwise(ladder):
        larger.bind_texture()
        smaller.bind()
        first: Defines = (("FIRST_STEP", 1),) if larger is source else ()
        screen.run("bloom.frag", first, spread=1, threshold=grading.bloom_threshold)
    GL.glEnable(GL.GL_BLEND)
    GL.glBlendFunc(GL.GL_CONSTANT_ALPHA, GL.GL_ONE_MINUS_CONSTANT_ALPHA)
    GL.glBlendColor(0, 0, 0, 0.7)
    for smaller, larger in pairwise(ladder[:1:-1]):
        smaller.bind_texture()
        larger.bind()
        screen.run("bloom.frag", spread=0.75)
    GL.glDisable(GL.GL_BLEND)
    return ladder[2]
