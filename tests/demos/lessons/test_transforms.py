import numpy as np
from pyglm import glm
from pytest import approx

import kinema as km


def stepped(**settings):
    world = km.build("transforms", **settings)
    world.step()
    return world


def test_the_order_decides_where_the_pivot_goes():
    pivot, settings = (-1, -1, 0, 1), {"angle": 90, "move_x": 2, "move_y": 0}
    for order, shift in (("scale, shear, rotate, move", (2, 0)), ("scale, shear, move, rotate", (0, 2))):
        matrix = stepped(order=order, **settings).panel["M, for points"]
        assert (matrix @ pivot - pivot)[:2] == approx(shift, abs=1e-6)


def test_only_the_inverse_transpose_gives_the_normals_of_the_ellipsoid():
    for normals, correct in (("inverse transpose", True), ("M", False)):
        world = stepped(normals=normals, scale_x=2, scale_y=0.5, shear=0, angle=0)
        [(_, (mesh,))] = world.query(km.Mesh)
        gradient = (mesh.positions - world.panel["M, for points"][:3, 3]) / np.square([2, 0.5, 1])
        assert np.allclose(mesh.normals, gradient / np.linalg.norm(gradient, axis=1)[:, None], atol=1e-4) == correct


def test_normals_lean_only_under_a_stretch_or_a_shear():
    assert stepped(scale_x=1.5, scale_y=1.5, shear=0).panel["by M"] == approx(0, abs=1e-4)
    # Halfway between the axes, the normal goes to (2, 1) and the tangent to (−2, 1).
    assert stepped(scale_x=2, scale_y=1, shear=0).panel["by M"] == approx(glm.degrees(glm.asin(3 / 5)))
