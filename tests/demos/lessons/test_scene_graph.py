import numpy as np

import kinema as km


def places(**settings):
    world = km.build("scene_graph", walk=False, **settings)
    world.advance(0, paused=True)
    return world, {name.text: np.array(at.world_matrix) for _, (name, at) in world.query(km.Name, km.Transform)}


def test_a_joint_moves_its_own_branch_and_nothing_else():
    (_, before), (_, after) = places(), places(lift=60)
    assert {name for name in before if not np.allclose(before[name], after[name])} == {"L arm", "L forearm", "L hand"}


def test_a_picked_hand_inherits_the_arms_scale_through_the_product():
    world, matrices = places(scale=1.5)
    world.input.window_size = (900, 530)
    world.input.move_mouse(*world.pixel_of((matrices["L hand"] @ (0, -0.2, 0, 1))[:3]))
    world.input.press("mouse_left")
    world.advance(0, paused=True)
    parent, local, product = (world.panel[title] for title in ("W of L forearm", "×  M of L hand", "=  W of L hand"))
    assert np.allclose(parent @ local, product, atol=1e-5)
    assert np.allclose(np.linalg.det([local, product]), (1, 1.5**3))
