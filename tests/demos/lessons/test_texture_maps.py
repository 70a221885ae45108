import numpy as np
from pytest import approx

import kinema as km

PIXELS_PER_METRE = 100


def row_across(show, **settings):
    """A row of pixels through a crate that is seen level, and lit by an even sky alone."""
    world = km.build("texture_maps", show=show, sway=False, bumps=0, **settings)
    for _, (camera, _) in world.query(km.Transform, km.Camera):
        camera.position = (0, 0, 10)
    for _, (sun,) in world.query(km.DirectionalLight):
        sun.intensity = 0
    world.sky.environment, world.sky.ambient = None, 1
    world.step(2)
    return world, km.render(world, (530, 530), samples=1)[335, :, :3].astype(float)


def test_steep_parallax_moves_the_planks_as_far_as_the_formula_says(gl):
    _, flat = row_across("normal map", turn=-30)
    world, deep = row_across("steep parallax", turn=-30, depth=0.1)
    assert world.panel["shift at h = 1"] == approx(0.1 * np.tan(np.radians(30)))
    planks = np.arange(190, 260)
    moved = min(range(-20, 21), key=lambda shift: np.abs(deep[planks + shift] - flat[planks]).mean())
    # The planks lie 0.71 down in a crate 3.3 m wide. What lies deeper slides towards the crate's middle.
    assert moved == approx(0.71 * 0.1 * 3.3 * np.sin(np.radians(30)) * PIXELS_PER_METRE, abs=1)


def test_the_specular_map_takes_the_shine_off_the_wood_only(gl):
    rows = []
    for show in ("diffuse map", "specular map"):
        world = km.build("texture_maps", show=show, sway=False, turn=0, light=0)
        world.step()
        rows.append(km.render(world, (106, 106), samples=1)[67, :, 2].astype(int))
    steel, wood = slice(22, 26), slice(55, 75)
    assert (rows[0][steel] == rows[1][steel]).all()
    assert (rows[0][wood] - rows[1][wood]).min() > 50
