import copy

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings, strategies

import kinema as km
from kinema.engine.geometry.laplacian import cotangent_laplacian
from tests.engine.geometry.oracles import as_indexed, is_manifold, random_blob, sheet, solid, tube, uv_areas
from tests.support import seeds

TETRAHEDRON = [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)]
SURFACES = [
    lambda: sheet(2),
    lambda: tube((4, 2)),
    lambda: km.Mesh.cube(),
    lambda: km.Mesh.icosphere(1, 0),
    lambda: random_blob(3, 3),
]


def of_triangles(triangles):
    return km.Mesh(np.random.default_rng(0).normal(size=(np.max(triangles) + 1, 3)), triangles)


@pytest.mark.parametrize(
    ("make", "euler", "loops"),
    [(km.Mesh.cube, 2, []), (km.Mesh.torus, 0, []), (km.Mesh.cone, 2, []), (sheet, 1, [16]), (tube, 0, [12, 12])],
)
def test_topology_of_known_surfaces(make, euler, loops):
    surface = km.HalfEdgeMesh(make())
    assert surface.euler_characteristic == euler
    assert [len(loop) for loop in surface.boundary_loops()] == loops


def test_rings_and_loops_run_anticlockwise():
    # Seen from above:  0 1 2
    #                   3 4 5
    #                   6 7 8
    surface = km.HalfEdgeMesh(sheet(2))
    assert surface.one_ring(4) == [0, 3, 7, 8, 5, 1]
    assert surface.one_ring(7) == [8, 4, 3, 6]
    assert surface.boundary_loops() == [[0, 3, 6, 7, 8, 5, 2, 1]]
    assert [vertex for vertex in surface.vertices if not surface.on_boundary(vertex)] == [4]
    assert surface.half_edge(0, 3)[1:] == ((3, 4), None)
    assert surface.half_edge(3, 4)[1:] == ((4, 0), (4, 3))
    assert surface.half_edge(3, 0) is None
    assert set(surface.triangles[surface.half_edge(0, 3).triangle]) == {0, 3, 4}


@pytest.mark.parametrize(
    ("triangles", "fault"),
    [
        ([(0, 1, 2), (1, 0, 3), (1, 0, 4)], "more than two triangles share an edge: at vertices 0, 1"),
        ([(0, 1, 2), (0, 1, 3)], "face opposite ways: at vertices 0, 1"),
        ([(0, 1, 2), (2, 3, 4)], "touch at a point: at vertex 2"),
        ([*TETRAHEDRON, *np.add(TETRAHEDRON, 3)], "touch at a point: at vertex 3"),
        ([(0, 1, 2), (2, 1, 0)], "same three vertices"),
        ([(0, 1, 1)], "one vertex twice"),
    ],
)
def test_a_fault_is_named_and_located(triangles, fault):
    [found] = km.HalfEdgeMesh.manifold_faults(of_triangles(triangles), weld=False)
    assert fault in found
    with pytest.raises(ValueError, match=fault):
        km.HalfEdgeMesh(of_triangles(triangles), weld=False)


@given(seeds, strategies.integers(1, 5))
def test_the_manifold_check_agrees_with_the_definition(seed, count):
    rng = np.random.default_rng(seed)
    triangles = [rng.permutation(6)[:3] for _ in range(count)]
    assert (not km.HalfEdgeMesh.manifold_faults(of_triangles(triangles))) == is_manifold(triangles)


@settings(max_examples=25)
@given(seeds, strategies.sampled_from(SURFACES))
def test_edits_keep_the_topology_and_are_refused_only_when_they_would_not(seed, make):
    rng, surface = np.random.default_rng(seed), km.HalfEdgeMesh(make())
    euler, loops = surface.euler_characteristic, len(surface.boundary_loops())
    for edit in rng.choice(["split", "flip", "collapse"], 25, p=(0.15, 0.3, 0.55)):
        a, b = rng.permutation(rng.choice(surface.edges))
        before, count = surface.triangles, len(surface.vertices)
        if edit == "split" or getattr(surface, f"can_{edit}")(a, b):
            getattr(surface, edit)(a, b)
            assert len(surface.vertices) - count == {"split": 1, "flip": 0, "collapse": -1}[edit]
        else:
            state = copy.deepcopy(vars(surface._links)), copy.deepcopy(surface._points)
            with pytest.raises(ValueError, match=f"cannot {edit}"):
                getattr(surface, edit)(a, b)
            assert (vars(surface._links), surface._points) == state
            if edit == "collapse":
                forced = np.where(before == b, a, before)[np.isin(before, (a, b)).sum(axis=1) < 2]
                if len(np.unique(forced)) == count - 1 and is_manifold(forced):
                    assert as_indexed(of_triangles(forced)).euler_number != euler
        assert is_manifold(surface.triangles)
        assert (surface.euler_characteristic, len(surface.boundary_loops())) == (euler, loops)
    for vertex in surface.vertices:
        assert {vertex, *surface.one_ring(vertex)} == set(surface.triangles[(surface.triangles == vertex).any(1)].flat)


def test_edits_of_a_sheet_leave_its_texture_in_place():
    surface = km.HalfEdgeMesh(sheet(4))
    made = [surface.split(6, 7, 0.25), surface.collapse(16, 17), surface.collapse(8, 9)]
    assert np.allclose(surface.positions[made], [(-0.1875, 0, -0.25), (-0.125, 0, 0.25), (0.5, 0, -0.25)])
    assert (surface.can_flip(12, 18), surface.can_flip(0, 1)) == (True, False)
    assert set(surface.flip(12, 18)) == {13, 16}
    mesh = surface.to_mesh()
    assert np.allclose(mesh.uvs, 0.5 + mesh.positions[:, ::2] * (1, -1))
    assert (solid(mesh).area, uv_areas(mesh).sum()) == pytest.approx((1, 1))
    assert np.allclose(mesh.positions[mesh.indices], surface.positions[surface.triangles])


def test_seams_survive_the_round_trip():
    cube = km.Mesh.cube((1, 2, 3))
    again = km.HalfEdgeMesh(cube).to_mesh()
    assert np.array_equal(again.uvs[again.indices], cube.uvs[cube.indices])
    assert np.array_equal(again.positions[again.indices], cube.positions[cube.indices])
    assert len(km.HalfEdgeMesh(cube, weld=False).boundary_loops()) == 6


def test_a_sphere_collapses_down_to_a_tetrahedron():
    surface = km.HalfEdgeMesh(km.Mesh.icosphere(1, 1))
    while edge := next((edge for edge in surface.edges.tolist() if surface.can_collapse(*edge)), None):
        surface.collapse(*edge)
    assert len(surface.triangles) == 4
    with pytest.raises(ValueError, match="tetrahedron"):
        surface.collapse(*surface.edges[0])


def test_the_laplacian_of_position_is_the_gradient_of_area():
    shape = solid(random_blob(1, 3))
    push = np.random.default_rng(0).normal(size=shape.vertices.shape)
    ahead, behind = (trimesh.Trimesh(shape.vertices + h * push, shape.faces).area for h in (1e-6, -1e-6))
    gradient = cotangent_laplacian(np.array(shape.vertices), shape.faces) @ shape.vertices
    assert (gradient * push).sum() == pytest.approx((ahead - behind) / 2e-6, rel=1e-6)


def test_smoothing_moves_nothing_on_a_flat_irregular_sheet():
    grid = sheet(6)
    points = grid.positions + np.random.default_rng(0).uniform(-0.04, 0.04, (49, 3)) * (1, 0, 1)
    surface = km.HalfEdgeMesh(km.Mesh(points, grid.indices))
    surface.smooth(3, strength=5)
    assert np.allclose(surface.positions, points, atol=1e-7)


def test_smoothing_pulls_a_tube_into_a_catenoid_between_its_rims():
    wall = km.Mesh.parametric(lambda u, v: (np.sin(u), v, np.cos(u)), (0, 2 * np.pi), (-0.5, 0.5), (32, 10))
    surface = km.HalfEdgeMesh(wall)
    surface.smooth(12, strength=1000)
    x, y, z = surface.positions.T
    waist = 0.84834  # solves a cosh(0.5 / a) = 1
    assert np.allclose(np.hypot(x, z), waist * np.cosh(y / waist), atol=3e-3)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda s: s.split(0, 8), "none joins 0 and 8"),
        (lambda s: s.split(0, 1, 1), "share"),
        (lambda s: s.flip(0, 1), "boundary"),
        (lambda s: s.collapse(1, 5), "pinch"),
        (lambda s: s.collapse(0, 1, (0, np.nan, 0)), "position"),
        (lambda s: s.one_ring(9), "vertex"),
        (lambda s: s.move(-1, (0, 0, 0)), "vertex"),
        (lambda s: s.smooth(strength=-1), "strength"),
        (lambda s: km.HalfEdgeMesh(s), "mesh must be a km.Mesh"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(act, message):
    surface = km.HalfEdgeMesh(sheet(2))
    with pytest.raises(ValueError, match=message):
        act(surface)
    assert surface.to_mesh().geometry == km.HalfEdgeMesh(sheet(2)).to_mesh().geometry
