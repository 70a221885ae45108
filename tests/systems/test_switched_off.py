"""A built-in system that is switched off leaves nothing of an earlier frame for the others to read."""

import numpy as np
import pytest
from pytest import approx

import kinema as km
from kinema.systems.render.pictures import run_render_stage
from tests.support import G, ball, position


@pytest.mark.parametrize("name", ["broad_phase", "narrow_phase"])
def test_without_collision_detection_a_body_falls_through_and_with_it_again_it_lands(world, name):
    world.spawn(km.Collider.plane())
    resting = ball(world, (0, 0.5, 0), can_sleep=False)
    world.step(5)
    world.systems[name].enabled = False
    newcomer = ball(world, (3, 9, 0))
    world.step(60)
    assert position(world, resting)[1] == approx(0.5 - G / 2, abs=0.01)
    world.systems[name].enabled = True
    world.step(120)
    assert position(world, newcomer)[1] == approx(0.5, abs=0.01)


def test_without_prepare_bodies_nothing_moves(world):
    falling = ball(world, (0, 0, 0))
    world.step(5)
    world.systems["prepare_bodies"].enabled, before = False, position(world, falling)
    world.step(5)
    assert position(world, falling).tolist() == before.tolist()


def test_without_the_scene_graph_a_new_entity_is_not_drawn_where_an_old_one_was(world):
    world.spawn(km.Transform((0, 0, 10)), km.Camera())
    old = world.spawn(km.Transform((1, 0, 0)), km.Mesh.cube())
    world.step()
    world.systems["propagate_transforms"].enabled = False
    world.despawn(old)
    world.spawn(km.Transform((0, 2, 0)), km.Mesh.cube())
    (view,) = run_render_stage(world, (64, 36), 1, 0.0, None).render_views
    assert view.draw_list.instances[0, :3, 3].tolist() == [0, 2, 0]


@pytest.mark.parametrize("renderer", ["gl", "raster"])
@pytest.mark.parametrize("name", [system.name for system in km.World().systems.stage("render")][:-1])
def test_a_picture_does_not_depend_on_the_one_before(gl, renderer, name):
    def picture(draws_first):
        world = km.World()
        world.spawn(km.Transform.looking_at((0, 3, 6), (0, 0, 0)), km.Camera())
        world.spawn(km.Transform.looking_at((1, 3, 0), (0, 0, 0)), km.DirectionalLight())
        crowd = world.spawn_batch(30, km.Mesh.sphere(), km.Material("red"))
        if draws_first:
            km.render(world, (32, 18), renderer)
        for entity in crowd:
            world.despawn(entity)
        world.spawn(km.Mesh.cube(), km.Material("blue"))
        world.systems[name].enabled = False
        return km.render(world, (32, 18), renderer)

    assert np.array_equal(picture(True), picture(False))


@pytest.mark.parametrize(("name", "ask"), [("cull_and_sort", km.draw_list), ("finish_picture", km.render)])
def test_asking_for_what_a_system_makes_names_the_system(world, name, ask):
    world.systems[name].enabled = False
    with pytest.raises(ValueError, match=f"{name} is switched off"):
        ask(world)
