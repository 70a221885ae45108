import numpy as np

import kinema as km


def hold_mouse(world, x, y):
    world.input.move_mouse(x, y)
    world.input.press("mouse_left")


def test_the_campfire_leans_towards_the_pointer():
    from kinema.demos.showcase.campfire import Fire

    world = km.build("campfire")
    hold_mouse(world, 200, 400)
    world.step(70)
    assert world.resource(Fire).flame.positions[:, 0].mean() < -0.25


def test_a_rocket_bursts_where_the_sky_was_clicked_and_is_cleared_away():
    from kinema.demos.showcase.fireworks import Show

    world = km.build("fireworks", shells_a_second=0.5)
    show = world.resource(Show)
    show.wait = 100
    hold_mouse(world, 300, 150)
    ray = world.mouse_ray()
    world.step(85)
    (flash,) = show.flashes.real.positions
    assert np.linalg.norm(np.cross(flash - np.array(ray.origin), ray.direction)) < 0.01
    world.step(45)
    assert world.count(km.ParticleEmitter) == 8


def test_the_ball_caps_the_fountain():
    from kinema.demos.showcase.fountain import Fountain

    world = km.build("fountain", drops=2000, jets=3)
    crown = world.resource(Fountain).crown
    assert np.quantile(crown.positions[:, 1], 0.8) > 4
    hold_mouse(world, 685, 250)
    world.step(120)
    assert np.quantile(crown.positions[:, 1], 0.8) < 3


def test_the_black_hole_draws_stars_to_the_pointer():
    def stars_near_the_pointer():
        stars = next(emitter for _, (emitter,) in world.query(km.ParticleEmitter) if emitter.capacity == 4000)
        return (np.linalg.norm(stars.positions - world.mouse_ray().meets_plane(), axis=1) < 1.5).sum()

    world = km.build("galaxy", stars=2000)
    hold_mouse(world, 950, 400)
    before = stars_near_the_pointer()
    world.step(75)
    assert stars_near_the_pointer() > 3 * before
