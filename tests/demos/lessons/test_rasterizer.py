import numpy as np

import kinema as km
from kinema.demos.lessons.rasterizer import Screen


def finished(**settings):
    world = km.build("rasterizer", progress=1, **settings)
    world.advance(1 / 60, paused=True)
    return world


def test_both_fills_draw_about_the_triangles_area():
    world = finished(algorithm="scanline")
    a, b, c = (np.array(place.position) for _, (place, _) in world.query(km.Transform, km.Handle))
    assert abs(world.panel["pixels drawn"] - np.linalg.norm(np.cross(b - a, c - a)) / 2) < 4
    assert finished(algorithm="edge functions").panel["pixels drawn"] == world.panel["pixels drawn"]


def test_the_nearer_triangle_wins_or_without_the_test_the_later():
    def is_blue(**settings):
        red, _, blue, _ = finished(algorithm="z-buffer", **settings).resource(Screen).pixels.pixels[7, 14]
        return blue > red

    assert is_blue(blue_depth=0.05)
    assert not is_blue(blue_depth=0.95)
    assert is_blue(blue_depth=0.95, depth_test=False)


def test_bresenham_is_stepped_through_and_never_strays_over_half_a_pixel():
    world, gaps = finished(algorithm="Bresenham"), []
    for step in range(1, 41):
        world.panel.click("Next pixel")
        world.step()
        assert world.panel["pixels drawn"] <= step
        assert world.panel["step"].startswith(f"{step} of")
        gaps.append(abs(world.panel["gap"]))
    assert 0.4 < max(gaps) <= 0.5
