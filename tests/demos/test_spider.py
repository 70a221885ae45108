import numpy as np
from pytest import approx

import kinema as km
from kinema.demos.showcase.spider import Spider


def test_the_spider_obeys_the_keys_and_its_standing_feet_stay_on_the_ground():
    world = km.build("spider")
    spider, land = (
        world.resource(Spider),
        max((mesh for _, (mesh,) in world.query(km.Mesh)), key=lambda m: m.bounds[1, 0]),
    )
    body, feet, standing = world.get(spider.body, km.Transform), [], []
    world.input.press("d")
    for _ in range(240):
        world.step()
        feet.append([world.get(chain.entity, km.Transform).world_affine()[1] for chain in spider.chains])
        standing.append(spider.swing == 1)
    feet, standing = np.array(feet), np.array(standing)
    assert body.position.x > 5
    assert body.forward.x > 0.9
    assert standing.sum(axis=1).min() >= 4
    assert np.diff(feet, axis=0)[standing[1:] & standing[:-1]] == approx(0, abs=1e-3)
    above = np.add(feet[standing][::20], (0, 1, 0))
    assert [land.raycast(point, (0, -1, 0)).distance for point in above] == approx([1] * len(above), abs=1e-3)
