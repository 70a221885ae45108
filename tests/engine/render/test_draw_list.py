import numpy as np
import pytest
from hypothesis import given
from pyglm import glm

import kinema as km
from kinema.engine.render.catalog import Catalog
from kinema.systems.render.pictures import run_render_stage
from tests.support import front_camera, linear, seeds


def test_equal_meshes_and_materials_share_a_call_whatever_their_colour(world):
    triangle = [(0, 0, 0), (1, 0, 0), (0, 1, 0)], [0, 1, 2]
    for k in range(1, 20):
        world.spawn(km.Mesh.sphere(k / 10), km.Material((k / 20, 0, 0)))
        world.spawn(km.Mesh(*triangle), km.Material(texture=km.Texture(np.ones((2, 2)))))
    world.spawn(km.Mesh.sphere(), km.Tint("red"))
    assert sorted(call.count for call in km.draw_list(world).calls) == [19, 20]


def test_each_instance_can_move_change_or_go_alone(world):
    front_camera(world)
    first, second, third = world.spawn_batch(3, km.Mesh.cube(), km.Material("white"), km.Tint())
    km.draw_list(world)
    world.despawn(first)
    world.get(second, km.Transform).position.z = 1
    world.get(third, km.Tint).color = (0.5, 0.25, 0.75)
    instances = km.draw_list(world).instances
    assert instances[:, 2, 3].tolist() == [1, 0]
    assert instances[1, 3, :3] == pytest.approx(linear(np.array([0.5, 0.25, 0.75]) * 255), abs=1e-5)
    world.add(third, km.Material(shading="toon"))
    assert len(km.draw_list(world).calls) == 2


def test_animating_a_material_does_not_pile_up_material_keys(world):
    world.spawn(km.Mesh.cube(), material := km.Material())
    for step in range(50):
        material.roughness = step / 50
        assert km.draw_list(world).calls[0].material_key.roughness == step / 50
    assert len(world.cache(Catalog).material_keys.values) == 2


@given(seeds)
def test_transparent_things_come_last_and_back_to_front(seed):
    random, world = np.random.default_rng(seed), km.World()
    front_camera(world)
    for _ in range(40):
        mesh = (km.Mesh.cube(), km.Mesh.quad())[random.integers(2)]
        material = km.Material(shading=("pbr", "unlit")[random.integers(2)], opacity=random.choice([0.5, 1]))
        world.spawn(km.Transform(random.uniform(-2, 2, 3)), mesh, material, km.Tint(opacity=random.choice([0.5, 1])))
    drawn = km.draw_list(world)
    flags = np.repeat([call.transparent for call in drawn.calls], [call.count for call in drawn.calls])
    assert flags.tolist() == sorted(flags) == (drawn.instances[:, 3, 3] < 1).tolist()
    assert (np.diff(drawn.instances[flags, 2, 3]) >= 0).all()


@given(seeds)
def test_culling_keeps_all_that_is_in_view_and_drops_most_of_the_rest(seed):
    random, world = np.random.default_rng(seed), km.World()
    eye = random.normal(size=3)
    world.spawn(km.Transform.looking_at(eye, (0, 0, 0)), km.Camera(50, 0.5, 15))
    parent = world.spawn(km.Transform(scale=(1, 2, -0.7)))
    cubes = world.spawn_batch(300, km.Mesh.cube(), parent=parent)
    cubes[km.Transform].position, cubes[km.Transform].rotation = (
        random.normal(0, 8, (300, 3)),
        random.normal(size=(300, 4)),
    )
    camera = glm.perspective(glm.radians(50), 16 / 9, 0.5, 15) * glm.lookAt(tuple(eye), (0, 0, 0), (0, 1, 0))
    clip = (
        np.array(camera)
        @ cubes[km.Transform].world_matrix
        @ np.vstack([np.indices((2, 2, 2)).reshape(3, -1) - 0.5, np.ones(8)])
    )
    seen = np.array(cubes.entities)[(np.abs(clip[:, :3]) < clip[:, 3:]).all(axis=1).any(axis=1)]
    kept = world.slots.entity[km.draw_list(world).slots]
    assert set(seen) <= set(kept)
    assert world.stats.culled == 300 - len(kept) > 150


def test_a_frame_between_steps_shows_a_body_part_of_the_way(space):
    front_camera(space)
    space.spawn(km.Mesh.cube(), km.RigidBody(velocity=(60, 0, 0)))
    space.step()
    (render_view,) = run_render_stage(space, (64, 64), 1, 0.25, None).render_views
    assert render_view.draw_list.instances[0, 0, 3] == pytest.approx(0.75)
    assert km.draw_list(space).instances[0, 0, 3] == pytest.approx(1)


def test_the_switches_hold_beside_things_that_are_no_entities(world):
    front_camera(world)
    world.spawn(km.Mesh.cube())
    for z in (2, 1, 3):
        world.spawn(km.Transform((0, 0, z)), km.Mesh.quad(), km.Material(opacity=0.5))
    world.debug.label("on top", (0, 0, 0))
    world.rendering.instancing = world.rendering.sort_transparent = False
    drawn = km.draw_list(world)
    assert [(call.first, call.count) for call in drawn.calls] == [(place, 1) for place in range(5)]
    assert drawn.instances[:4, 2, 3].tolist() == [0, 2, 1, 3]


def test_a_draw_call_keeps_the_released_name_of_its_material_key(world):
    world.spawn(km.Mesh.sphere(), km.Material(roughness=0.25))
    (call,) = km.draw_list(world).calls
    assert call.style is call.material_key
    assert call.style.roughness == 0.25
