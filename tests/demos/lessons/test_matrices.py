import numpy as np
from pyglm import glm

import kinema as km

STAGE = (900, 530)


def started(**settings):
    world = km.build("matrices", turning=False, **settings)
    world.input.window_size = STAGE
    world.step()
    return world


def test_the_vertex_arrives_where_glm_projects_it():
    world = started(turn=70, scale=1.2, fov=50, near=2, far=20, vertex=4)
    [(_, (camera, orbit))] = world.query(km.Transform, km.OrbitCamera)
    [(_, (house, _))] = world.query(km.Transform, km.Handle)
    model = glm.translate(house.position) * glm.rotate(glm.radians(70), (0, 1, 0)) * glm.scale(glm.vec3(1.2))
    view = glm.lookAt(camera.position, orbit.target, (0, 1, 0))
    projection = glm.perspective(glm.radians(50), 900 / 530, 2, 20)
    x, y, depth = glm.project(glm.vec3(0.8, 1, 1), view * model, projection, glm.vec4(0, 0, *STAGE))
    assert np.allclose((*world.panel["pixel"], world.panel["depth"]), (x, 530 - y, depth))


def test_near_and_far_change_the_depth_but_not_the_pixel_which_is_gold(gl):
    first, second = started(), started(near=3, far=12)
    assert np.allclose(first.panel["pixel"], second.panel["pixel"])
    assert first.panel["depth"] > second.panel["depth"] + 0.1
    x, y = second.panel["pixel"].astype(int)
    assert km.render(second, STAGE, samples=1)[y + 3, x + 3, :3].tolist() == [0xFF, 0xB8, 0x54]
