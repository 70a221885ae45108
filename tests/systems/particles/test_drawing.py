import numpy as np
import pytest

import kinema as km
from kinema.engine.core.color import to_linear

EYE = np.array([3.0, 4.0, 12.0])


@pytest.fixture
def stage(space):
    space.spawn(km.Transform.looking_at(EYE, (0, 0, 0)), km.Camera())
    return space


def place(world, points, *parts, velocity=None, **options):
    emitter = km.ParticleEmitter(len(points), 0, **{"lifetime": 1, "speed": 0} | options)
    world.spawn(emitter, *parts)
    emitter.burst(len(points), points, velocity)
    return emitter


def axes_of(world):
    return km.draw_list(world).instances[:, :3, :3].transpose(0, 2, 1)


def test_fifteen_thousand_smoke_sprites_are_one_call_from_back_to_front(stage):
    place(stage, np.random.default_rng(0).uniform(-2, 2, (15_000, 3)))
    listed = km.draw_list(stage)
    assert [(call.count, call.transparent) for call in listed.calls] == [(15_000, True)]
    assert np.diff(listed.instances[:, :3, 3] @ EYE).min() > -1e-4


def test_sprites_sort_among_transparent_entities_and_unseen_ones_are_culled(stage):
    stage.spawn(km.Mesh.cube(), km.Material(opacity=0.5))
    place(stage, [(0, 0, 3), (0, 0, -3), (0, 0, 50), (90, 0, 0)])
    assert km.draw_list(stage).instances[:, 2, 3].tolist() == [-3, 0, 3]


def test_colour_opacity_and_size_follow_their_curves(stage):
    curves = {"color": ["white", "red", "blue"], "opacity": (1, 0), "size": (1, 3, 2)}
    place(stage, [(0, 0, 0)], km.Material(opacity=0.5), km.Tint((0.5, 1, 1)), intensity=2, **curves)
    stage.step(45)
    assert km.draw_list(stage).instances[0, 3] == pytest.approx((*2 * to_linear((0.25, 0, 0.5)), 0.125), abs=1e-5)
    assert np.linalg.norm(axes_of(stage)[0], axis=1) == pytest.approx([2.5] * 3)


def test_palettes_sizes_and_burst_colours_differ_between_particles(stage):
    emitter = place(stage, np.zeros((500, 3)), palette=["red", "blue"], size=1, size_variation=0.5)
    red, green, blue, _ = km.draw_list(stage).instances[:, 3].T
    sizes = np.linalg.norm(axes_of(stage)[:, 0], axis=1)
    assert (red.max(), green.max(), blue.max()) == pytest.approx((1, 0, 1), abs=0.05)
    assert (sizes.min(), sizes.max()) == pytest.approx((0.5, 1.5), abs=0.02)
    emitter.clear()
    emitter.burst(1, color="#4080c0")
    assert km.draw_list(stage).instances[0, 3, :3] == pytest.approx(to_linear(np.array([64, 128, 192]) / 255))


def test_a_spherical_billboard_faces_the_camera_and_spins_at_its_rate(stage):
    place(stage, [(0, 0, 0)], size=1, spin=2)
    before = axes_of(stage)[0]
    stage.step(30)
    after = axes_of(stage)[0]
    assert after[2] == pytest.approx(EYE / 13)
    assert np.cross(before[0], after[0]) == pytest.approx(np.sin(1) * EYE / 13, abs=1e-6)


def test_an_axial_billboard_keeps_its_axis_and_turns_to_the_camera(stage):
    place(stage, [(0, 0, 8)], size=9, facing="axis")
    assert np.allclose(axes_of(stage)[0] / 9, [(0.8, 0, -0.6), (0, 1, 0), (0.6, 0, 0.8)], atol=1e-6)


def test_a_streak_is_as_long_as_its_motion_across_the_view(stage):
    across = np.array([0.8, -0.6, 0])
    place(stage, [(0, 0, 0)], velocity=5 * across + EYE, size=0.1, facing="velocity", stretch=0.2)
    assert axes_of(stage)[0, 1] == pytest.approx(1.1 * across, abs=1e-6)


def test_meshes_tumble_rigidly_and_are_opaque_unless_they_fade(stage):
    emitter = place(stage, np.zeros((20, 3)), mesh=km.Mesh.cube((1, 2, 3)), size=0.5, spin=3, opacity=1)
    (call,), axes = km.draw_list(stage).calls, axes_of(stage)
    assert (len(call.geometry.indices), call.transparent, call.material_key.shading) == (12, False, "pbr")
    assert np.allclose(axes @ axes.transpose(0, 2, 1), np.diag([0.25, 1, 2.25]), atol=1e-6)
    assert len(np.unique(axes, axis=0)) == 20
    emitter.opacity = (1, 0)
    assert km.draw_list(stage).calls[0].transparent


def test_a_sheet_loops_at_its_frame_rate(stage):
    material = km.Material(texture=km.Texture(np.zeros((2, 4))))
    place(stage, np.zeros((99, 3)), material, sheet=(4, 2), frame_rate=10, opacity=1)
    before = km.draw_list(stage).instances[:, 3, 3] // 2
    stage.step(20)
    assert set(before) == set(range(8))
    assert np.array_equal(km.draw_list(stage).instances[:, 3, 3] // 2, (before + 3) % 8)


def test_a_sheet_plays_in_reading_order_over_a_life(gl, stage):
    frames = np.array([[(255, 0, 0), (0, 255, 0)], [(0, 0, 255), (255, 255, 0)]])
    material = km.Material(shading="unlit", texture=km.Texture(frames, filter="nearest"))
    place(stage, [(0, 0, 0)], material, sheet=(2, 2), size=5, opacity=1)
    stage.step(5)
    for frame in frames.reshape(4, 3):
        assert km.render(stage, (16, 16), samples=1)[8, 8, :3].tolist() == frame.tolist()
        stage.step(15)


def test_the_default_sprite_is_round_and_soft_and_drawing_changes_nothing(gl, stage):
    stage.background = "black"
    place(stage, [(0, 0, 0)], size=10)
    before, picture = stage.state_hash(), km.render(stage, (65, 65), samples=1)[..., 0].astype(int)
    assert (picture[32, 32], picture[8, 8]) == pytest.approx((255, 0), abs=2)
    assert (np.diff(picture[32, 32:]) <= 0).all()
    assert len(np.unique(picture[32])) > 20
    assert np.abs(picture - picture.T).max() <= 2
    assert stage.state_hash() == before
