import numpy as np
from pytest import approx

import kinema as km

SIZE = (900, 530)


def started(**settings):
    world = km.build("sampling", speed=0, **settings)
    world.input.window_size = SIZE
    ((_, (probe, handle)),) = world.query(km.Transform, km.Handle)
    probe.position.z, handle.size = -10, 0
    world.step()
    return world, probe


def test_the_floor_has_the_tint_of_the_level_that_the_probe_reads(gl):
    density = 128 * 2 ** (5 - started()[0].panel["level λ"])
    for level, tint in ((5, (0x4F, 0xC3, 0xF7)), (6, (0x7C, 0x7C, 0xF7))):
        world, probe = started(density=density * 2 ** (level - 5))
        assert world.panel["level λ"] == approx(level)
        x, y = map(int, world.pixel_of(probe.position, camera=[e for e, _ in world.query(km.Camera)][2]))
        seen = km.render(world, SIZE, samples=1)[y, x, :3]
        assert seen / seen[2] == approx(np.divide(tint, tint[2]), abs=0.08)


def test_only_the_filters_without_mipmaps_are_noisy_near_the_horizon(gl):
    picture = km.render(started(tint=False)[0], SIZE, samples=1)[54:62, :, 0]
    nearest, linear, mipmap = (picture[:, 225 * lane + 10 : 225 * lane + 215].std() for lane in range(3))
    assert mipmap < 3 < 60 < min(nearest, linear)
