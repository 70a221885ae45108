import pickle

import numpy as np
import pytest
from pyglm import glm

import kinema as km

NAN = float("nan")


class Fuel(km.Component):
    litres = km.fields.Number(50, low=0)
    grade = km.fields.Choice("petrol", "diesel")


@pytest.fixture(params=["spawned", "loose"])
def transform(request, world):
    transform = km.Transform((1, 2, 3))
    if request.param == "spawned":
        world.spawn(transform)
    return transform


def test_every_way_of_writing_reaches_the_column(transform):
    transform.position.y += 1
    transform.position[2] = 7
    transform.position += (1, 0, 0)
    transform.scale.xz = 2, 4
    transform.world_position.x *= 2
    transform.rotation.y = 1
    assert tuple(transform.position) == (4, 3, 7)
    assert tuple(transform.scale) == (2, 1, 4)
    assert tuple(transform.forward) == pytest.approx((-1, 0, 0), abs=1e-6)


def test_a_vector_that_was_read_keeps_its_value(transform):
    start = transform.position
    transform.position = (9, 9, 9)
    assert start == glm.vec3(1, 2, 3)


def test_quaternions_are_xyzw_in_tuples_and_wxyz_in_glm():
    turn = glm.angleAxis(1.0, glm.vec3(0, 1, 0))
    assert glm.dot(km.Transform(rotation=(0, np.sin(0.5), 0, np.cos(0.5))).rotation, turn) == pytest.approx(1)
    assert glm.dot(km.Transform(rotation=turn).rotation, turn) == pytest.approx(1)


@pytest.mark.parametrize(
    ("make", "field"),
    [
        (lambda: km.Transform(position=(0, NAN, 0)), "position"),
        (lambda: km.Transform(position=(0, 1)), "position"),
        (lambda: km.Transform(rotation=(0, 0, 0, 0)), "rotation"),
        (lambda: km.RigidBody(mass=-1), "mass"),
        (lambda: km.RigidBody(velocity=(float("inf"), 0, 0)), "velocity"),
        (lambda: km.Collider.sphere(-1), "radius"),
        (lambda: km.Collider.box((1, -1, 1)), "size"),
        (lambda: km.Collider.plane(restitution=2), "restitution"),
        (lambda: km.Mesh.sphere(0), "radius"),
        (lambda: km.Mesh.plane(NAN), "size"),
        (lambda: km.Mesh([(0, 0, 0)] * 3, [0, 1, 3]), "indices"),
        (lambda: km.Material("tomatoe"), "color.*did you mean 'tomato'"),
        (lambda: km.Material((255, 0, 0)), "color"),
        (lambda: km.Material(shading="fong"), "shading.*did you mean 'phong'"),
        (lambda: km.Material(opacity=2), "opacity"),
        (lambda: km.Material(texture="wood.png"), "texture.*load_texture"),
        (lambda: km.Camera(near=5, far=1), "far"),
        (lambda: km.Camera(fov_degrees=0), "fov_degrees"),
        (lambda: km.World(gravity=(0, NAN, 0)), "gravity"),
        (lambda: km.World(fixed_dt=0), "fixed_dt"),
        (lambda: Fuel(-1), "litres"),
    ],
)
def test_a_bad_value_is_refused_by_name(make, field):
    with pytest.raises(ValueError, match=field):
        make()


def test_a_bad_write_changes_nothing(transform):
    with pytest.raises(ValueError, match="position"):
        transform.position.x = NAN
    with pytest.raises(AttributeError):
        transform.postion = (0, 0, 0)
    assert tuple(transform.position) == (1, 2, 3)


def test_a_component_pickles_without_its_world(transform):
    assert tuple(pickle.loads(pickle.dumps(transform)).position) == (1, 2, 3)


def test_users_components_get_columns_too(world):
    batch = world.spawn_batch(3, Fuel(grade="diesel"))
    batch[Fuel].litres -= [1, 2, 3]
    assert [(fuel.litres, fuel.grade) for _, (fuel,) in world.query(Fuel)] == [(x, "diesel") for x in (49, 48, 47)]
