import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kinema as km
from kinema.engine.maths.noise.hashing import fractions, hash_cell, scramble

noise = km.noise
SMOOTH = [noise.value, noise.gradient, noise.simplex]
FRACTALS = [noise.fbm, noise.ridged, noise.turbulence, noise.marble]
seeds, any_dimensions = st.integers(0, 2**32 - 1), st.integers(1, 3)
each_dimension = pytest.mark.parametrize("d", [1, 2, 3])


def scatter(count, d, seed=0, reach=50):
    return np.random.default_rng(seed).uniform(-reach, reach, (count, d))


def test_each_bit_of_a_word_flips_half_the_bits_of_its_hash():
    words = np.random.default_rng(0).integers(0, 2**32, 4000)
    flips = np.array([scramble(words.copy()) ^ scramble(words ^ 1 << bit) for bit in range(32)])
    assert np.abs((flips[..., None] >> np.arange(32) & 1).mean(axis=1) - 0.5).max() < 0.04


@each_dimension
@pytest.mark.parametrize("kind", SMOOTH)
def test_smooth_noise_fills_its_range_and_seeds_are_unrelated(kind, d):
    points = scatter(60_000, d, reach=9000)
    first, second = kind(points), kind(points, seed=1)
    assert 0.65 < np.abs(first).max() <= 1
    assert abs(first.mean()) < 0.02
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.03
    assert abs(np.corrcoef(first, kind(points + 3))[0, 1]) < 0.03


@each_dimension
@pytest.mark.parametrize("kind", SMOOTH)
def test_smooth_noise_has_no_steps_or_creases_between_cells(kind, d):
    """A step would make second differences grow as 1/h², and a crease as 1/h."""
    h = 1e-4
    line = np.arange(-3, 3, h)[:, None] * (1, 0.7, -0.4)[:d] + (0, 0.2, 0.1)[:d]
    assert np.abs(np.diff(kind(line), 2)).max() / h**2 < 200


@given(seeds, any_dimensions)
def test_gradient_noise_is_zero_at_whole_coordinates(seed, d):
    assert not noise.gradient(scatter(50, d, seed).round(), seed).any()


@given(seeds, any_dimensions)
def test_value_noise_at_the_centre_of_a_cell_is_the_mean_of_its_corners(seed, d):
    cells = scatter(20, d, seed).round()
    corners = cells[:, None] + list(itertools.product((0, 1), repeat=d))
    assert noise.value(cells + 0.5, seed) == pytest.approx(noise.value(corners, seed).mean(axis=1))


@given(seeds, any_dimensions)
def test_worley_noise_matches_a_search_of_every_point(seed, d):
    cells = np.array(list(itertools.product(range(-6, 6), repeat=d)))
    padded = np.pad(cells, ((0, 0), (0, 3 - d)))
    features = cells + np.transpose(fractions(hash_cell(padded.T, seed)))[:, :d]
    points = scatter(150, d, seed, reach=2)
    distances = np.sort(np.linalg.norm(points[:, None] - features, axis=2), axis=1)
    assert np.allclose(noise.worley(points, seed), distances[:, 0], rtol=0, atol=1e-12)
    assert np.allclose(noise.worley(points, seed, rank=2), distances[:, 1], rtol=0, atol=1e-12)


@given(seeds, st.integers(2, 3))
def test_curl_flow_has_no_divergence(seed, d):
    points, h = scatter(200, d, seed), 1e-6
    ahead, behind = (noise.curl(points[:, None] + np.eye(d) * step, seed) for step in (h, -h))
    stretch = np.diagonal(ahead - behind, axis1=1, axis2=2) / (2 * h)
    assert np.abs(stretch).mean(axis=0).min() > 0.5
    assert np.abs(stretch.sum(axis=1)).max() < 1e-5


def test_curl_flow_on_a_plane_follows_the_contours_of_gradient_noise():
    points, h = scatter(200, 2), 1e-6
    dx, dy = ((noise.gradient(points + step) - noise.gradient(points - step)) / (2 * h) for step in np.eye(2) * h)
    assert np.allclose(noise.curl(points), np.stack([dy, -dx], axis=1), atol=1e-6)


@pytest.mark.parametrize("kind", SMOOTH)
def test_fractals_are_weighted_means_of_octaves(kind):
    points, options = scatter(100, 2), {"kind": kind.__name__, "lacunarity": 3, "gain": 0.25}
    layers, weights = np.array([kind(points, 7), kind(points * 3 + 0.618, 8)]), np.array([0.8, 0.2])
    assert noise.fbm(points, 2, 7, **options) == pytest.approx(weights @ layers)
    assert noise.turbulence(points, 2, 7, **options) == pytest.approx(weights @ abs(layers))
    assert noise.ridged(points, 2, 7, **options) == pytest.approx(weights @ (1 - abs(layers)) ** 2)


def test_marble_without_distortion_is_a_sine():
    stripes = noise.marble([(0, 5), (0.125, 1), (0.375, 2)], stripes=2, distortion=0)
    assert stripes == pytest.approx([0.5, 1, 0])


@pytest.mark.parametrize("kind", [*SMOOTH, noise.worley, *FRACTALS])
def test_the_result_has_the_shape_of_the_points(kind):
    grid = scatter(24, 2).reshape(2, 3, 4, 2)
    assert kind(grid).shape == (2, 3, 4)
    assert kind(np.asfortranarray(grid))[1, 2, 3] == kind(tuple(grid[1, 2, 3]))
    assert isinstance(kind(0.3), float)
    assert kind(0.3) == kind([[0.3]])[0]
    assert kind(np.zeros((0, 3))).shape == (0,)


@pytest.mark.parametrize(
    ("field", "call"),
    [
        ("points", lambda: noise.value(np.zeros(10))),
        ("points", lambda: noise.fbm([0, np.nan])),
        ("points", lambda: noise.simplex([1e12])),
        ("points", lambda: noise.curl([[0.5]])),
        ("seed", lambda: noise.gradient(0, seed=-1)),
        ("rank", lambda: noise.worley(0, rank=3)),
        ("octaves", lambda: noise.fbm(0, octaves=10**9)),
        ("kind", lambda: noise.ridged(0, kind="perlim")),
        ("gain", lambda: noise.turbulence(0, gain=2)),
        ("lacunarity", lambda: noise.fbm(0, lacunarity=0)),
        ("stripes", lambda: noise.marble(0, stripes="many")),
    ],
)
def test_bad_arguments_are_refused_by_name(field, call):
    with pytest.raises(ValueError, match=field):
        call()
