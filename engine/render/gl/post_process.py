"""Post-processing: bloom, exposure and tone mapping."""

from collections.abc import Callable
from itertools import pairwise

from ...platform import opengl as GL
from ..frame import SMALLEST_BLOOM_LEVEL, PostProcess
from .fullscreen import FullscreenPass
from .programs import TEXTURE_UNITS
from .render_targets import RenderTarget, TargetFormat
from .sources import Defines

Acquire = Callable[[TargetFormat], RenderTarget]
"""Returns a render target that nothing else uses in this frame."""


def apply_post_process(
    fullscreen: FullscreenPass, settings: PostProcess, source: RenderTarget, result: RenderTarget, acquire: Acquire
) -> None:
    defines: Defines = ((f"TONE_{settings.tone_mapping.upper()}", 1),)
    if settings.bloom:
        bloom = _bloom(fullscreen, settings, source, acquire)
        GL.glActiveTexture(GL.GL_TEXTURE0 + TEXTURE_UNITS["bloom_map"])
        bloom.bind_texture()
        GL.glActiveTexture(GL.GL_TEXTURE0)
        defines += (("BLOOM", 1),)
    source.bind_texture()
    result.bind()
    fullscreen.run("post_process.frag", defines, exposure=settings.exposure, bloom=settings.bloom)


def _bloom(fullscreen: FullscreenPass, settings: PostProcess, source: RenderTarget, acquire: Acquire) -> RenderTarget:
    """Blur the bright parts down a mip chain, and blend each level into the one above."""
    mip_chain = [source]
    while len(mip_chain) < 3 or min(mip_chain[-1].size) >= 2 * SMALLEST_BLOOM_LEVEL:
        width, height = mip_chain[-1].size
        mip_chain.append(acquire(TargetFormat((max(width // 2, 1), max(height // 2, 1)), hdr=True)))
    for larger, smaller in pairwise(mip_chain):
        larger.bind_texture()
        smaller.bind()
        first: Defines = (("FIRST_STEP", 1),) if larger is source else ()
        fullscreen.run("bloom.frag", first, spread=1, threshold=settings.bloom_threshold)
    GL.glEnable(GL.GL_BLEND)
    GL.glBlendFunc(GL.GL_CONSTANT_ALPHA, GL.GL_ONE_MINUS_CONSTANT_ALPHA)
    GL.glBlendColor(0, 0, 0, 0.7)
    for smaller, larger in pairwise(mip_chain[:1:-1]):
        smaller.bind_texture()
        larger.bind()
        fullscreen.run("bloom.frag", spread=0.75)
    GL.glDisable(GL.GL_BLEND)
    return mip_chain[2]
