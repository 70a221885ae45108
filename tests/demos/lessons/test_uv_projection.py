import math

import numpy as np
from pytest import approx

import kinema as km


def shown(**settings):
    world = km.build("uv_projection", **settings)
    world.input.window_size = (900, 530)
    world.advance(0, paused=True)
    return world


def test_a_plane_covers_a_sphere_twice_and_squashes_it_by_the_cosine():
    panel = shown(mapping="planar").panel
    assert panel["area in the texture"] == approx(2 * math.pi / 4, rel=0.02)
    assert panel["mean squareness"] == approx(0.5, abs=0.01)


def test_the_spot_under_the_pointer_has_the_uv_of_the_formula():
    world = shown(shape="cylinder")
    world.input.move_mouse(*world.pixel_of((0.8 * math.sin(0.7), 0.3, 0.8 * math.cos(0.7))))
    world.advance(0, paused=True)
    assert np.allclose(world.panel["(u, v)"], (0.5 + 0.7 / math.tau, 0.5 + 0.3 / 1.6), atol=0.005)


def test_only_unwrapping_fits_the_torus_into_the_texture():
    for mapping in ("planar", "cylindrical", "spherical", "cube", "unwrapped"):
        world = shown(shape="torus", mapping=mapping)
        ((_, (mesh, _)),) = (found for found in world.query(km.Mesh, km.Material) if len(found[1][0].indices) > 2)
        corners = np.moveaxis(mesh.uvs[mesh.indices], 1, 0)
        weights = km.barycentric(np.average(corners, 0, (5, 3, 2))[::20, None], *corners)
        assert ((weights > 1e-6).all(axis=-1).sum(axis=1).max() == 1) == (mapping == "unwrapped")
