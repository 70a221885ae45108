"""Reduced quality, and the work that the renderer spares itself."""

import numpy as np
import pytest

import kinema as km
from kinema.app.adaptive_quality import DEMO_LEVELS
from kinema.app.gallery import load_demo
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.engine.render.frame import Frame
from kinema.systems.render.pictures import draw
from tests.support import front_camera

pytestmark = pytest.mark.usefixtures("gl")

SIZE, LOWEST = (320, 200), DEMO_LEVELS[-1].quality


def yard():
    world = km.World()
    world.spawn(km.Transform.looking_at((3, 4, 6), (0, 0, 0)), km.Camera())
    world.spawn(km.Transform.looking_at((-3, 4, 1), (0, 0, 0)), km.DirectionalLight())
    world.spawn(km.Transform((2, 3, 0)), km.PointLight("orange", 4, shadows=True))
    world.spawn(km.Mesh.plane(9))
    return world, world.spawn(km.Transform((0, 1, 0)), km.Mesh.cube(), km.Material("tomato"))


def at(quality, world):
    return draw(world, SIZE, 1, quality=quality).read()


@pytest.mark.parametrize("inset", [False, True])
@pytest.mark.parametrize("bloom", [0, 0.5])
def test_every_level_shows_nearly_the_same_picture_and_leaves_no_trace(bloom, inset):
    world, _ = yard()
    world.sky.bloom = bloom
    if inset:
        world.spawn(km.Transform.looking_at((0, 5, 1), (0, 0, 0)), km.Camera(viewport=(0.6, 0.1, 0.3, 0.3)))
    full, state = km.render(world, SIZE, samples=1), world.state_hash()
    for quality, _ in DEMO_LEVELS[1:]:
        assert 0 < np.abs(at(quality, world).astype(int) - full).mean() < 2
    assert world.state_hash() == state
    assert (km.render(world, SIZE, samples=1) == full).all()


def test_labels_and_the_hud_keep_every_pixel_at_half_the_resolution(world):
    front_camera(world, height=2)
    world.background = "black"
    world.debug.label("Legible", (0.3, 0.5, 0))
    world.spawn(km.HudText("Score 10"))
    full = km.render(world, SIZE, samples=1)
    assert full[..., :3].max() > 200
    assert (at(LOWEST, world) == full).all()


@pytest.mark.parametrize("height", [0, 0.005, 0.01, 0.015])
def test_a_thin_line_never_falls_between_the_pixels(world, height):
    front_camera(world, height=2)
    world.background = "black"
    world.debug.line((-2, height + 0.001, 0), (2, height + 0.001, 0), width=1)
    km.render(world, SIZE)
    assert at(LOWEST, world)[..., 0].max(axis=0).min() > 150


def test_the_window_has_full_quality_while_paused_and_for_a_screenshot():
    from kinema.app.drawing import Drawing

    options = Options(quality="low")
    playback = Playback(load_demo("lights"), options)
    playback.advance(0)
    drawing = Drawing(playback, options)
    full = Drawing(playback, Options(quality="high")).draw(SIZE).read()
    assert (drawing.draw(SIZE).read() != full).any()
    assert (drawing.draw(SIZE, best=True).read() == full).all()
    playback.paused = True
    assert (drawing.draw(SIZE).read() == Drawing(playback, Options(quality="high")).draw(SIZE).read()).all()


def move(world, box):
    world.get(box, km.Transform).position.x += 1


def reshape(world, box):
    world.add(box, km.Mesh.sphere(0.5))


def move_lights(world, box):
    for kind in (km.DirectionalLight, km.PointLight):
        for _, (transform, _) in world.query(km.Transform, kind):
            transform.position.z += 1
            transform.look_at((0, 0, 0))


@pytest.mark.parametrize("change", [move, reshape, move_lights])
def test_a_kept_shadow_follows_a_change(change):
    world, box = yard()
    km.render(world, SIZE)
    change(world, box)
    following = km.render(world, SIZE)
    # Maps of another size leave nothing to keep.
    at(LOWEST, world)
    assert (following == km.render(world, SIZE)).all()


def test_tiny_meshes_give_the_same_pixels_merged_as_instanced(world, monkeypatch):
    from kinema.engine.render.gl.merged import COPIES
    from kinema.engine.render.gl.renderer import shared_renderer

    count = COPIES + 100
    cards = world.spawn_batch(count, km.Mesh.quad(0.3), km.Material(double_sided=True), km.Tint())
    cards[km.Transform].position = world.rng.uniform(-4, 4, (count, 3))
    cards[km.Tint].color = world.rng.random((count, 3))
    pictures = []
    for merges in (False, True):
        monkeypatch.setattr(shared_renderer().submitter, "merges", merges)
        pictures.append(km.render(world, SIZE))
    assert pictures[0][..., :3].std() > 10
    assert (pictures[0] == pictures[1]).all()


@pytest.mark.parametrize(("distance", "lowest_lod"), [(12, True), (1, False)])
def test_a_crowd_of_balls_has_twenty_triangles_each_only_while_they_look_small(world, distance, lowest_lod):
    world.spawn(km.Transform((0, 0, distance)), km.Camera())
    world.spawn_batch(300, km.Mesh.sphere(0.1))[km.Transform].position = world.rng.uniform(-0.2, 0.2, (300, 3))
    km.render(world, SIZE)
    at(LOWEST, world)
    (call,) = world.cache(Frame).render_views[0].draw_list.calls
    assert (len(call.geometry.indices) == 20) == lowest_lod


def test_the_shadow_of_a_lone_ball_has_the_area_of_a_circle():
    world, from_above = km.World(), ((0, 9, 0), (0, 0, 0), (0, 0, -1))
    world.spawn(km.Transform.looking_at(*from_above), km.Camera.orthographic(20))
    world.spawn(km.Transform.looking_at((9, 9, 0), (0, 0, 0)), km.DirectionalLight())
    world.spawn(km.Mesh.plane(20), km.Material("gray", "blinn", specular="black"))
    world.spawn(km.Transform((4, 4, 0)), km.Mesh.sphere(0.4))
    for corner in (-9, 9):  # These spread the shadow map over the whole floor.
        world.spawn(km.Transform((corner, 0.5, corner)), km.Mesh.cube())
    middle = km.render(world, (1600, 1600))[720:880, 720:880, 0].astype(float)
    shaded = middle**2.2 < (middle[0, 0] ** 2.2 + middle[80, 80] ** 2.2) / 2
    # The sun is at 45°, which stretches it by √2.
    assert shaded.sum() / 80**2 == pytest.approx(np.pi * 0.4**2 * 2**0.5, rel=0.025)
