import numpy as np
import pytest
from pyglm import glm

import kinema as km

STAGE = (900, 530)


def poster_shares(**settings):
    """How much of a line across each poster is gold, and the world."""
    world = km.build("depth", **settings)
    world.input.window_size = STAGE
    world.advance(0, paused=True)
    picture, shares = km.render(world, STAGE, samples=1), []
    corners = [mesh.positions for _, (mesh,) in world.query(km.Mesh)][1][:20].reshape(5, 4, 3)
    for poster in corners:
        (left, _), (right, _), (_, y) = map(world.pixel_of, (poster[0], poster[1], poster.mean(axis=0)))
        shares.append((picture[int(y), int(left) + 1 : int(right) - 1, 0] > 200).mean())
    return np.array(shares), world


@pytest.mark.parametrize(
    ("settings", "fighting"),
    [({}, 2), ({"near": 0.1}, 4), ({"far": 500}, 2), ({"bits": 24}, 0), ({"bits": 24, "near": 0.01, "gap": 0.005}, 1)],
)
def test_posters_fight_where_the_step_is_wider_than_the_gap(gl, settings, fighting):
    shares, world = poster_shares(**settings)
    steps = np.array([world.panel[f"poster {k}"] for k in range(1, 6)]) / 1000
    expected = [False] * (5 - fighting) + [True] * fighting
    assert (shares < 1).tolist() == (steps > settings.get("gap", 0.08)).tolist() == expected


def test_the_step_is_the_distance_between_two_stored_values():
    world = km.build("depth", bits=16)
    world.advance(0, paused=True)
    lens = glm.dmat4(), glm.dmat4(glm.perspective(1, 1, 1, 100)), glm.dvec4(0, 0, 1, 1)
    following = glm.unProject(glm.project(glm.dvec3(0, 0, -12), *lens) + glm.dvec3(0, 0, 2**-16), *lens)
    assert world.panel["poster 3"] / 1000 == pytest.approx(-following.z - 12, rel=1e-3)
