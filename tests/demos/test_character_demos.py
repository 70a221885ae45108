import numpy as np
import pytest
from pyglm import glm

import kinema as km


def place(world, name, under=None):
    return glm.vec3(world.get(km.find(world, name, under), km.Transform).world_position)


@pytest.mark.parametrize("planted", [True, False])
def test_the_lower_foot_of_the_walker_is_on_the_ground_only_with_ik(planted):
    from kinema.demos.showcase.character import Hero

    world, gaps = km.build("character", plant_feet=planted), []
    ground = world.get(world.resource(Hero).ground, km.Mesh)
    world.input.press("a")
    for _ in range(20):
        world.step(7)
        ankles = [place(world, f"{side}_foot") for side in ("left", "right")]
        gaps.append(min(ground.raycast(ankle + glm.vec3(0, 1, 0), (0, -1, 0)).distance - 1 for ankle in ankles))
    # On level ground the lower ankle is 0.1 to 0.12 m up.
    assert (0.09 < min(gaps) <= max(gaps) < 0.13) == planted


def test_a_ragdoll_keeps_its_speed_and_its_bones_down_the_stairs():
    world = km.build("ragdoll")
    root = next(world.query(km.Skeleton))[0]
    skeleton = world.get(root, km.Skeleton)
    joints = [world.get(joint, km.Transform) for joint in skeleton.joints]
    while world.get(root, km.Animator).active:
        world.step()
    assert world.get(world.parent(skeleton.joint("hips")), km.RigidBody).velocity.x == pytest.approx(3.6, abs=0.2)
    world.step(120)
    now, rest = np.array([joint.world_position for joint in joints]), skeleton.bind_positions
    lengths = [np.linalg.norm(at[1:] - at[skeleton.parents[1:]], axis=1) for at in (now, rest)]
    assert lengths[0] == pytest.approx(lengths[1], abs=0.03)
    assert 0 < now[0, 1] < 1
