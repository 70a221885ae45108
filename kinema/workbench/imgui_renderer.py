"""Draws ImGui's lists of triangles. imgui-bundle's own renderer would import all of `OpenGL.GL`."""

from ctypes import c_void_p

from imgui_bundle import imgui

from ..engine.platform import opengl as GL
from ..engine.render.gl.draw_calls import restore_state
from ..engine.render.gl.programs import Program, ProgramKey
from ..engine.render.gl.render_targets import smooth_and_clamp

_STATUS = imgui.ImTextureStatus
_INDEX_TYPE = GL.GL_UNSIGNED_SHORT if imgui.INDEX_SIZE == 2 else GL.GL_UNSIGNED_INT
_ATTRIBUTES = (
    (2, GL.GL_FLOAT, imgui.VERTEX_BUFFER_POS_OFFSET),
    (2, GL.GL_FLOAT, imgui.VERTEX_BUFFER_UV_OFFSET),
    (4, GL.GL_UNSIGNED_BYTE, imgui.VERTEX_BUFFER_COL_OFFSET),
)


class UiRenderer:
    def __init__(self) -> None:
        imgui.get_io().backend_flags |= imgui.BackendFlags_.renderer_has_textures
        limits, side = imgui.get_platform_io(), GL.glGetIntegerv(GL.GL_MAX_TEXTURE_SIZE)
        limits.renderer_texture_max_width = limits.renderer_texture_max_height = side
        self._program = Program(ProgramKey("panels.vert", "panels.frag"))
        self._array, (self._vertices, self._indices) = GL.glGenVertexArrays(1), GL.glGenBuffers(2)
        GL.glBindVertexArray(self._array)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._vertices)
        GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, self._indices)
        for location, (count, kind, offset) in enumerate(_ATTRIBUTES):
            GL.glEnableVertexAttribArray(location)
            GL.glVertexAttribPointer(location, count, kind, kind != GL.GL_FLOAT, imgui.VERTEX_SIZE, c_void_p(offset))
        GL.glBindVertexArray(0)

    def draw(self, data: imgui.ImDrawData) -> None:
        """Over whatever the bound framebuffer holds."""
        GL.glActiveTexture(GL.GL_TEXTURE0)
        for atlas in imgui.get_platform_io().textures:
            _keep_up(atlas)
        size, density = data.display_size, data.framebuffer_scale.x
        width, height = int(size.x * density), int(size.y * density)
        if not width or not height:
            return
        GL.glViewport(0, 0, width, height)
        self._program.use()
        self._program.set({"u_size": (size.x, size.y)})
        GL.glDisable(GL.GL_CULL_FACE)
        GL.glDisable(GL.GL_DEPTH_TEST)
        GL.glEnable(GL.GL_SCISSOR_TEST)
        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFunc(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA)
        GL.glBindVertexArray(self._array)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._vertices)
        for commands in data.cmd_lists:
            _draw_list(commands, density, height)
        GL.glBindVertexArray(0)
        GL.glDisable(GL.GL_SCISSOR_TEST)
        restore_state()

    def close(self) -> None:
        for atlas in imgui.get_platform_io().textures:
            _delete(atlas)
        GL.glDeleteVertexArrays([self._array])
        GL.glDeleteBuffers([self._vertices, self._indices])
        self._program.delete()


def _draw_list(commands: imgui.ImDrawList, density: float, height: int) -> None:
    for target, buffer, stride in (
        (GL.GL_ARRAY_BUFFER, commands.vtx_buffer, imgui.VERTEX_SIZE),
        (GL.GL_ELEMENT_ARRAY_BUFFER, commands.idx_buffer, imgui.INDEX_SIZE),
    ):
        GL.glBufferData(target, buffer.size() * stride, c_void_p(buffer.data_address()), GL.GL_STREAM_DRAW)
    for command in commands.cmd_buffer:
        clip = command.clip_rect
        left, top, right, bottom = (round(edge * density) for edge in (clip.x, clip.y, clip.z, clip.w))
        if right > left and bottom > top:
            GL.glScissor(left, height - bottom, right - left, bottom - top)
            GL.glBindTexture(GL.GL_TEXTURE_2D, command.get_tex_id())
            first = c_void_p(command.idx_offset * imgui.INDEX_SIZE)
            GL.glDrawElements(GL.GL_TRIANGLES, command.elem_count, _INDEX_TYPE, first)


def _keep_up(atlas: imgui.ImTextureData) -> None:
    """ImGui adds letters to its atlas as they are first shown, and replaces it when it is full."""
    if atlas.status == _STATUS.want_destroy and atlas.unused_frames > 0:
        _delete(atlas)
    if atlas.status not in (_STATUS.want_create, _STATUS.want_updates):
        return
    pixels, layout = atlas.get_pixels_array().reshape(atlas.height, atlas.width, 4), (GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)
    if atlas.status == _STATUS.want_create:
        atlas.set_tex_id(GL.glGenTextures(1))
        GL.glBindTexture(GL.GL_TEXTURE_2D, atlas.tex_id)
        smooth_and_clamp(GL.GL_TEXTURE_2D)
        GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, atlas.width, atlas.height, 0, *layout, pixels)
    else:
        top, rows = atlas.update_rect.y, atlas.update_rect.h
        GL.glBindTexture(GL.GL_TEXTURE_2D, atlas.tex_id)
        GL.glTexSubImage2D(GL.GL_TEXTURE_2D, 0, 0, top, atlas.width, rows, *layout, pixels[top : top + rows])
    atlas.status = _STATUS.ok


def _delete(atlas: imgui.ImTextureData) -> None:
    GL.glDeleteTextures([atlas.tex_id])
    atlas.set_tex_id(0)
    atlas.status = _STATUS.destroyed
