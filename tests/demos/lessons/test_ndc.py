import numpy as np
from pyglm import glm

import kinema as km
from kinema.demos.lessons.ndc import Settings


def morphed(share):
    world = km.build("ndc", morph=share, animate=False, fov=60, near=1, far=6)
    world.step()
    return world


def test_the_morph_ends_where_glm_projects_the_boxes():
    start, end = (mesh.positions for share in (0, 1) for _, (mesh,) in morphed(share).query(km.Mesh))
    projection = glm.perspective(glm.radians(60), 1, 1, 6)
    window = [glm.project(glm.vec3(*point), glm.mat4(), projection, glm.vec4(-1, -1, 2, 2)) for point in start]
    assert np.allclose(end, [(x, y, 1 - 2 * depth) for x, y, depth in window], atol=1e-5)


def test_the_eye_sees_the_same_all_the_way():
    def seen(share):
        world = morphed(share)
        [(_, (mesh,))], (*_, (eye, _)) = world.query(km.Mesh), world.query(km.Camera)
        return [world.pixel_of(point, eye) for point in mesh.positions[::7]]

    for share in (0.3, 0.99, 0.9999, 1):
        assert np.allclose(seen(share), seen(0), atol=0.5)


def test_a_hand_on_the_slider_stops_the_animation():
    world = km.build("ndc")
    world.step(30)
    settings = world.resource(Settings)
    assert settings.morph > 0
    settings.morph = 0.6
    world.step(3)
    assert (settings.morph, settings.animate) == (0.6, False)
