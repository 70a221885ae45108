"""Lines and triangles, against Pillow, exact fractions and Delaunay triangulations."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageDraw
from scipy.spatial import Delaunay

import kinema as km
from tests.support import seeds

FILLS = ("scanline", "edges")
points = st.tuples(st.integers(-40, 40), st.integers(-40, 40))


@given(points, points)
def test_a_line_takes_the_nearest_pixel_at_each_step_of_its_longer_axis(start, end):
    pixels, change = km.rasterize_line(start, end), np.subtract(end, start)
    steps = int(np.abs(change).max())
    assert len(pixels) == steps + 1
    for step, pixel in enumerate(pixels.tolist()):
        exact = [a + Fraction(int(d) * step, steps or 1) for a, d in zip(start, change, strict=True)]
        assert max(abs(at - place) for at, place in zip(pixel, exact, strict=True)) <= Fraction(1, 2)


@pytest.mark.parametrize("end", [(39, 27), (25, 39), (1, 24), (14, 3), (20, 33), (37, 37), (3, 9)])
def test_a_line_without_ties_is_pillows(end):
    image = Image.new("1", (40, 40))
    ImageDraw.Draw(image).line([(20, 20), end], 1)
    assert sorted(km.rasterize_line((20, 20), end).tolist()) == np.argwhere(np.asarray(image).T).tolist()


@given(seeds, st.sampled_from([1, 2, 256]))
def test_both_fills_cover_a_tiling_once_even_with_corners_on_pixel_centres(seed, grid):
    inner = np.random.default_rng(seed).integers(0, 24 * grid, (30, 2)) / grid
    corners = np.vstack([inner, [(-3, -3), (30, -3), (30, 30), (-3, 30)]])
    counts = np.zeros((24, 20), int)
    for number, triangle in enumerate(corners[Delaunay(corners).simplices]):
        wound = triangle[:: 1 if number % 2 else -1]
        by_rows, by_edges = (km.rasterize_triangle(wound, (24, 20), fill) for fill in FILLS)
        assert by_rows.pixels.tolist() == by_edges.pixels.tolist()
        assert np.allclose(by_rows.weights @ wound, by_rows.pixels + 0.5)
        assert (by_rows.weights >= 0).all()
        counts[tuple(by_rows.pixels.T)] += 1
    assert (counts == 1).all()


@pytest.mark.parametrize("fill", FILLS)
def test_a_centre_on_a_top_or_left_edge_is_in_and_on_any_other_out(fill):
    covered = km.rasterize_triangle([(0.5, 0.5), (2.5, 0.5), (0.5, 2.5)], (4, 4), fill)
    assert covered.pixels.tolist() == [[0, 0], [1, 0], [0, 1]]
    assert not len(km.rasterize_triangle([(0.5, 0.5), (1.5, 1.5), (3.5, 3.5)], (4, 4), fill).pixels)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: km.rasterize_line((0, 0), (np.nan, 1)), "end"),
        (lambda: km.rasterize_line((0, 0, 0), (1, 1)), "start must have the shape"),
        (lambda: km.rasterize_line((0, 0), (1e9, 1)), "end"),
        (lambda: km.rasterize_triangle([(0, 0), (1, 1)], (4, 4)), "corners"),
        (lambda: km.rasterize_triangle(np.eye(3, 2), (4, 0)), "size"),
        (lambda: km.rasterize_triangle(np.eye(3, 2), 4), "size"),
        (lambda: km.rasterize_triangle(np.eye(3, 2), (4, 4), "flood"), "fill"),
        (lambda: km.trace_pixel(km.World(), (640, 0)), "pixel must be inside"),
        (lambda: km.trace_pixel(km.World(), "middle"), "pixel"),
        (lambda: km.Rendering(bounces=-1), "bounces"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
