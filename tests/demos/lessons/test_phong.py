import numpy as np
from pytest import approx

import kinema as km
from tests.support import linear

SIZE = (900, 530)


def balls_of(world):
    """The light in the middle of each ball of the upper row, whose centres are 185 pixels apart."""
    world.debug.clear()
    picture = linear(km.render(world, SIZE, samples=1)[..., :3])
    return [picture[80:180, x - 50 : x + 50] for x in (245, 430, 615, 800)]


def test_the_three_terms_add_up_to_the_fourth_ball(gl):
    world = km.build("phong", specular=0.3)
    world.step()
    for _, (handle,) in world.query(km.Handle):
        handle.size = 0
    ambient, diffuse, specular, total = balls_of(world)
    assert ambient == approx(np.broadcast_to(0.12 * linear((0x4F, 0xA8, 0xF7)), ambient.shape), abs=0.003)
    assert (diffuse.min(), specular.max()) == approx((0, 0.3), abs=0.01)
    assert ambient + diffuse + specular == approx(np.minimum(total, 1), abs=0.015)


def test_the_highlight_peaks_where_the_normal_is_halfway_between_light_and_viewer():
    world = km.build("phong")
    lamp, probe = (place for _, (place, _) in world.query(km.Transform, km.Handle))
    lamp.position, probe.position = (-3.7 + 0.6 * np.sin(1), 1.35, 0), (3.5 + 0.76 * np.sin(0.5), 1.35, 0)
    world.advance(0, paused=True)
    assert [world.panel[name] for name in ("R·V", "specular", "diffuse")] == approx(
        [1, 0.6, 0.65 * np.cos(0.5)], abs=1e-4
    )
