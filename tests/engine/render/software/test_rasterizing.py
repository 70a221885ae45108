"""Laws of the picture that hold without OpenGL."""

import math

import numpy as np
import pytest

import kinema as km
from tests.support import front_camera, middle, python, unlit

on_cpu = pytest.mark.parametrize("renderer", ["raster", "raytrace"])


def floor_from_above(world, near=0.1):
    """A camera at a height of 1 that looks along the floor. Row r of 100 sees it 50 / (r + 0.5 − 50) away."""
    world.background = "black"
    world.spawn(km.Transform((0, 1, 0)), km.Camera(90, near))
    corners = [(-50, 0, 10), (50, 0, 10), (50, 0, -10), (-50, 0, -10)]
    return km.Mesh(corners, [0, 1, 2, 0, 2, 3], uvs=[(0, -1), (1, -1), (1, 1), (0, 1)])


@on_cpu
def test_uvs_are_perspective_correct_on_a_floor_that_passes_behind_the_eye(world, renderer):
    world.spawn(floor_from_above(world))
    world.debug.mode = "uvs"
    rows = np.arange(56, 100)
    seen = km.render(world, (100, 100), renderer, 1)[rows, 50, 1]
    assert np.abs(seen - 255 * 50 / (rows + 0.5 - 50) / 10).max() <= 0.6


@on_cpu
def test_the_near_plane_cuts_where_it_should(world, renderer):
    world.spawn(floor_from_above(world, near=2), unlit())
    picture = km.render(world, (100, 100), renderer, 1)
    assert np.flatnonzero(picture[:, 50, 0]).tolist() == list(range(55, 75))


@on_cpu
@pytest.mark.parametrize("fill", ["scanline", "edges"])
def test_a_see_through_mesh_blends_each_pixel_once(world, renderer, fill):
    world.rendering.fill, world.background = fill, "black"
    world.spawn(km.Transform((0.1, 0.2, 0.3)), km.Camera(120, 0.01))
    world.spawn(km.Transform(scale=(1, 1, 20)), km.Mesh.icosphere(1, 2), unlit(opacity=0.4, double_sided=True))
    assert (km.render(world, (96, 96), renderer, 1)[..., :3] == 102).all()


@on_cpu
def test_samples_measure_how_much_of_a_pixel_is_covered(world, renderer):
    front_camera(world, height=1)
    world.spawn(km.Transform((-0.75, 0, 0)), km.Mesh.quad(2), unlit())
    assert middle(km.render(world, (1, 1), renderer, 1))[0] == 255
    assert middle(km.render(world, (1, 1), renderer, 4))[0] == round(0.75 * 255)
    assert middle(km.render(world, (1, 1), renderer, 32))[0] == pytest.approx(0.75 * 255, abs=255 / 32)


@on_cpu
def test_a_far_chequerboard_is_the_mean_of_its_light(world, renderer):
    front_camera(world)
    world.spawn(km.Mesh.quad(4), unlit(texture=km.Texture(np.eye(2), scale=333)))
    assert np.abs(km.render(world, (16, 16), renderer, 1)[..., :3] - 187.5).max() <= 0.5


@on_cpu
@pytest.mark.parametrize("angle", [0, 0.5, math.pi / 4, 1.3])
def test_a_line_covers_its_length_times_its_width(world, renderer, angle):
    front_camera(world, height=100)
    end = 40 * np.array([math.cos(angle), math.sin(angle), 0])
    world.debug.line(-end, end, "white", width=7)
    assert (km.render(world, (100, 100), renderer, 1)[..., 0] > 0).sum() == pytest.approx(80 * 7, rel=0.08)


@on_cpu
def test_a_wireframe_shows_edges_and_no_faces(world, renderer):
    front_camera(world, height=20)
    world.spawn(km.Mesh.quad(11), unlit())
    world.debug.mode = "wireframe"
    assert (km.render(world, (20, 20), renderer, 1)[..., 0] > 0).sum() == 4 * 11 + 10


@on_cpu
def test_odd_meshes_and_an_empty_world_are_drawn(world, renderer):
    front_camera(world)
    assert (km.render(world, (7, 3), renderer) == (0, 0, 0, 255)).all()
    world.spawn(km.Mesh(np.zeros((0, 3)), []))
    world.spawn(km.Mesh(np.ones((3, 3)), [0, 1, 2]))
    world.spawn(km.Transform(scale=0), km.Mesh.sphere())
    world.spawn(km.Transform((1e12, 0, 0)), km.Mesh.cube())
    world.spawn(km.Transform(scale=(1, 1, 0)), km.Mesh.cube(2), unlit("red"))
    assert (km.render(world, (8, 8), renderer, 1)[..., 0] == 255).sum() == 16


@on_cpu
def test_astronomical_meshes_do_no_harm(world, renderer):
    world.spawn(km.Transform((0, 0, 5)), km.Camera(near=1e-6, far=1e9))
    world.spawn(km.Transform((0, 0, 4.999)), km.Mesh.quad(1e-4), unlit("red"))
    for size in (1e9, 1e15):
        corners = np.random.default_rng(0).uniform(-size, size, (60, 3))
        for mode in ("triangles", "lines"):
            world.spawn(km.Mesh(corners, None, mode=mode), km.Material(texture=km.Texture(np.eye(2)), reflection=0.5))
    assert middle(km.render(world, (33, 33), renderer, 1)).tolist() == [255, 0, 0]


@on_cpu
def test_any_number_of_threads_gives_the_same_bits(renderer, monkeypatch):
    world, pictures = km.build("glass"), []
    for threads in ("1", "5"):
        monkeypatch.setenv("KINEMA_THREADS", threads)
        pictures.append(km.render(world, (200, 120), renderer, 2))
    assert (pictures[0] == pictures[1]).all()
    monkeypatch.setenv("KINEMA_THREADS", "many")
    with pytest.raises(ValueError, match="KINEMA_THREADS must be a whole number"):
        km.render(world, (8, 8), renderer)


def test_neither_loads_opengl_and_both_work_after_a_fork():
    result = python(
        "-c",
        "import multiprocessing, sys, kinema as km\n"
        "world = km.World(); world.spawn(km.Mesh.cube()); world.debug.label('cube', (0, 0, 0))\n"
        "def draw(_): return [km.render(world, (64, 36), name).tobytes() for name in ('raster', 'raytrace')]\n"
        "here = draw(0)\n"
        "if 'fork' in multiprocessing.get_all_start_methods():\n"
        "  with multiprocessing.get_context('fork').Pool(1) as pool: assert pool.map(draw, [0]) == [here]\n"
        "print([name for name in ('OpenGL', 'pygame', 'imgui_bundle') if name in sys.modules])",
    )
    assert (result.stdout, result.returncode) == ("[]\n", 0), result.stderr
