"""What drivers other than Mesa insist on, and contexts that cannot be drawn with."""

import re
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import kinema as km
from kinema.engine.render.shader import SHADERS
from tests.support import python

CUBE = "import pygame, kinema as km; world = km.World(); world.spawn(km.Mesh.cube())\n"


def test_no_shader_continues_a_line_as_only_glsl_4_2_may():
    texts = {file.name: file.read_text(encoding="utf-8") for file in SHADERS.iterdir()}
    assert "surface.frag" in texts
    assert [name for name, text in texts.items() if "\\\n" in text] == []


def test_no_matrix_is_row_major_since_intel_macs_read_zeros_from_arrays_of_them():
    layouts = [found for file in SHADERS.iterdir() for found in re.findall(r"layout\(.*?\)", file.read_text("utf-8"))]
    assert "layout(std140)" in layouts
    assert [layout for layout in layouts if "row_major" in layout] == []


def test_another_thread_is_refused_and_not_given_a_wrong_picture(gl, world):
    world.spawn(km.Camera(target=(screen := km.Texture.blank(4))))
    km.render(world)
    with ThreadPoolExecutor(1) as pool:
        for work in (lambda: km.render(world), lambda: screen.pixels):
            with pytest.raises(km.GraphicsError, match="thread"):
                pool.submit(work).result()
    assert screen.pixels.shape == (4, 4, 4)


@pytest.mark.parametrize("loss", ["pygame.quit()", "pygame.display.set_mode((9, 9))"])
def test_a_context_that_pygame_has_closed_is_named(gl, loss):
    assert (
        "GraphicsError: pygame has closed" in python("-c", f"{CUBE}km.render(world); {loss}; km.render(world)").stderr
    )


def test_a_window_of_the_users_own_is_not_taken_over(gl):
    result = python("-c", f"{CUBE}pygame.display.set_mode((9, 9)); km.render(world)", SDL_VIDEODRIVER="dummy")
    assert "GraphicsError: pygame has a window already" in result.stderr


@pytest.fixture
def panels(gl):
    """Draws empty panels in a window of some size."""
    from kinema.workbench.imgui_layer import UiLayer

    layer = UiLayer(window := SimpleNamespace(size=(0, 0), pixel_ratio=1), zoom=1.125)

    def draw(size, pixel_ratio=1):
        window.size, window.pixel_ratio = size, pixel_ratio
        layer.begin([], 0.01)
        layer.end()
        layer.draw()

    yield draw
    layer.close()


def test_the_panels_raise_no_error_flag_and_all_that_a_scene_raises_are_cleared(panels, world, monkeypatch):
    """Mesa keeps one flag, but a driver may keep one for each kind of error."""
    from kinema.engine.platform import opengl as GL

    flags = []
    monkeypatch.setattr(GL, "glGetError", lambda real=GL.glGetError: flags.pop() if flags else real())
    panels((64, 64))
    km.render(world, (8, 8))
    flags += [GL.GL_OUT_OF_MEMORY, GL.GL_INVALID_OPERATION]
    with pytest.raises(km.GraphicsError, match="ran out of memory"):
        km.render(world, (8, 8))
    km.render(world, (8, 8))


@pytest.mark.parametrize("pixel_ratio", [1, 1.25, 2])
def test_zoomed_panels_cover_every_pixel_so_that_their_text_is_not_resampled(panels, pixel_ratio, monkeypatch):
    from kinema.engine.platform import opengl as GL

    viewports = []
    monkeypatch.setattr(GL, "glViewport", lambda *box: viewports.append(box))
    for side in range(700, 720):
        viewports.clear()
        panels((side, side + 1), pixel_ratio)
        assert viewports[0] == (0, 0, round(side * pixel_ratio), round((side + 1) * pixel_ratio))
