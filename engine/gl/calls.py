"""The state in which each kind of draw call is issued."""

from OpenGL import GL

from ..render.draw_list import DrawCall
from ..render.purposes import has_outline, purpose_of
from .surfaces import Surfaces


def draw_call(surfaces: Surfaces, call: DrawCall, mode: str) -> None:
    mode = purpose_of(call, mode)
    culled = None if call.style.double_sided else GL.GL_BACK
    if mode == "wireframe":
        GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_LINE)
        surfaces.draw(call, mode, culled)
        GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)
        return
    surfaces.draw(call, mode, culled)
    if mode == "shaded" and has_outline(call):
        # The inside of a slightly larger copy shows only around the edge.
        surfaces.draw(call, "outline", GL.GL_FRONT)


def draw_blended(surfaces: Surfaces, calls: list[DrawCall], mode: str) -> None:
    former = None
    for call in calls:
        # The modes that show geometry show every surface as solid.
        blends = mode == "shaded" or call.style.on_top
        if (state := (blends, call.style.blend, call.style.on_top, call.style.writes_depth)) != former:
            former = state
            (GL.glEnable if blends else GL.glDisable)(GL.GL_BLEND)
            (GL.glDisable if call.style.on_top else GL.glEnable)(GL.GL_DEPTH_TEST)
            GL.glDepthMask(not blends or call.style.writes_depth)
            behind = GL.GL_ONE if call.style.blend == "additive" else GL.GL_ONE_MINUS_SRC_ALPHA
            GL.glBlendFunc(GL.GL_SRC_ALPHA, behind)
        draw_call(surfaces, call, mode)
    restore_state()


def draw_on_top(surfaces: Surfaces, calls: list[DrawCall], upside_down: bool) -> None:
    """Blend over a finished picture. Upside down, every triangle is wound the other way."""
    GL.glColorMask(True, True, True, False)
    GL.glDisable(GL.GL_DEPTH_TEST)
    GL.glEnable(GL.GL_BLEND)
    GL.glBlendFunc(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA)
    for call in calls:
        draw_call(surfaces, call._replace(mirrored=call.mirrored != upside_down), "shaded")
    restore_state()


def restore_state() -> None:
    GL.glEnable(GL.GL_DEPTH_TEST)
    GL.glDepthMask(True)
    GL.glColorMask(True, True, True, True)
    GL.glDisable(GL.GL_BLEND)
    GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)
