import numpy as np
import pytest
from pyglm import glm

import kinema as km
from kinema.app.gallery import demo_names, load_demo
from tests.demos.references import assert_like_its_picture


@pytest.mark.parametrize("name", [*demo_names("showcase"), *demo_names("games")])
def test_a_demo_moves_draws_and_rewinds(gl, name):
    scene = load_demo(name)
    assert scene.paragraphs
    assert scene.controls
    world = scene.build()
    world.step(5)
    snapshot, first = world.snapshot(), km.render(world, (320, 180))
    assert_like_its_picture(name, first)
    hashes = []
    for _ in range(2):
        world.restore(snapshot)
        world.input.press("space")
        world.step(40)
        hashes.append(world.state_hash())
    second = km.render(world, (320, 180))
    assert hashes[0] == hashes[1]
    assert len(np.unique(second.reshape(-1, 4), axis=0)) > 300
    assert (first != second).any(axis=2).mean() > 0.003


@pytest.mark.parametrize("name", demo_names())
def test_a_demo_survives_a_restless_mouse_at_its_lowest_settings(name):
    scene, random = load_demo(name), np.random.default_rng(0)
    world = scene.build(values={key: s.kind(s.low) for key, s in scene.settings.items() if s.low is not None})
    for _ in range(60):
        world.input.move_mouse(*random.uniform((300, 100), (1000, 700)))
        for key in ("mouse_left", "shift", "space"):
            if random.random() < 0.2:
                (world.input.release if world.input.held(key) else world.input.press)(key)
        world.step()
    assert np.isfinite(world.table(km.Transform).position).all()
    assert not world.input.asked & set("pbnr"), "these pause, rewind, step and reset, unless a scene takes them"


def test_the_harbour_takes_a_handful_of_draw_calls(gl):
    world = km.build("fireworks")
    km.render(world, (160, 90))
    assert world.stats.draw_calls < 10


def test_the_crowd_casts_its_shadows_with_a_quarter_of_its_triangles():
    world = km.build("crowd", count=3)
    triangles = {True: 0, False: 0}
    for _, (mesh, material, _) in world.query(km.Mesh, km.Material, km.Skin):
        triangles[material.casts_shadow] += len(mesh.indices)
    assert 0 < triangles[True] < triangles[False] / 4


def test_a_ridge_of_the_terrain_shades_only_the_side_away_from_the_sun():
    from kinema.demos.showcase.terrain import SIZE, SUN, TEXELS, sunlit

    heights = np.zeros((TEXELS, TEXELS))
    heights[:, 300:400] = 20
    light = sunlit(heights, trees=np.empty((0, 3)))[0]
    length = 20 * -SUN[0] / SUN[1] * TEXELS / SIZE
    assert (light[:400] == 1).all()
    assert (light[400:] < 1).sum() == pytest.approx(length, rel=0.1)


def test_the_sandbox_is_dragged_stirred_and_shot_at():
    from kinema.demos.showcase.sandbox import Pit

    world = km.build("sandbox", balls=1200)
    world.step(200)
    pit = world.resource(Pit)
    world.input.move_mouse(640, 380)
    world.input.press("mouse_left")
    world.step()
    world.input.move_mouse(640, 60)
    world.step(40)
    assert np.median(pit.balls[km.Transform].position[pit.grabbed, 1]) > 2

    world.input.release("mouse_left")
    world.step(120)
    world.input.move_mouse(640, 340)
    world.input.press("shift")
    world.input.press("mouse_left")
    world.step(40)
    whirl = np.cross(pit.balls[km.Transform].position, pit.balls[km.RigidBody].velocity)[:, 1]
    assert whirl.mean() > 0.3

    world.input.press("space")
    world.step()
    assert len(pit.shots) == 1


@pytest.mark.parametrize("lifted", [1, 2, 3])
def test_the_cradle_sends_out_as_many_balls_as_came_in(lifted):
    world = km.build("cradle", lifted=lifted)
    joints = [joint for _, (joint,) in world.query(km.Joint)]
    starts = np.array([-0.7] * lifted + [0] * (5 - lifted))
    angles = np.array([world.step() or [joint.position for joint in joints] for _ in range(660)]) + starts
    assert angles[:130].max(axis=0) == pytest.approx(-starts[::-1], abs=0.04)
    assert angles[-180:].max(axis=0) == pytest.approx(-starts[::-1], abs=0.15)


def test_every_domino_falls():
    world = km.build("dominoes")
    world.step(2400)
    assert max(transform.up.y for _, (transform, _) in world.query(km.Transform, km.RigidBody)) < 0.7


def test_a_body_follows_the_mouse_and_is_let_go():
    world = km.World()
    world.spawn(km.Transform((0, 0, 10)), km.Camera.orthographic(7.2))
    crate = world.spawn(km.RigidBody(mass=50), km.Collider.box())
    world.add_system(km.drag_bodies, "fixed")
    world.input.press("mouse_left")
    world.step()
    world.input.move_mouse(840, 160)
    world.step(240)
    assert np.allclose(world.get(crate, km.Transform).world_matrix * glm.vec3(0, 0, 0.5), (2, 2, 0.5), atol=0.02)
    world.input.release("mouse_left")
    world.step(60)
    assert world.get(crate, km.Transform).position.y < -2


@pytest.mark.parametrize("name", demo_names("showcase"))
def test_a_demo_bears_stopped_time(name):
    world = km.build(name)
    world.step(2)
    world.time_scale, stopped_at = 0, world.time
    world.step(2)
    assert np.isfinite(world.table(km.Transform).position).all()
    assert world.time == stopped_at
