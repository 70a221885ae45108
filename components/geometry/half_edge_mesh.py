"""A mesh whose connectivity can be walked and edited."""

from typing import Any

import numpy as np

from ...engine.core import checks
from ...engine.core.arrays import Array, read_only
from ...engine.core.checks import VectorLike
from ...engine.geometry.adjacency import edge_ends, edge_keys, has_three_vertices
from ...engine.geometry.corners import distinct_rows, require_triangles
from ...engine.geometry.geometry import Geometry
from ...engine.geometry.half_edges import HalfEdge, HalfEdges, manifold_faults
from ...engine.geometry.laplacian import smoothed
from ...engine.geometry.normals import vertex_normals
from ...engine.geometry.welding import places
from .mesh import Mesh

MAX_TRIANGLES = 1_000_000
_CARRIED = ("uvs", "uvs2", "colors")


class HalfEdgeMesh:
    """A manifold surface. A vertex is a number that no edit changes, and an edge is two vertices.

    An edit that would leave the surface non-manifold raises a ValueError and changes nothing.
    """

    def __init__(self, mesh: Mesh, weld: bool = True) -> None:
        """With `weld`, vertices in one place become one, so that the surface is joined across its seams."""
        positions, triangles, kept = _surface(mesh, weld, MAX_TRIANGLES)
        if faults := manifold_faults(positions, triangles):
            raise ValueError(f"mesh is not manifold: {'; '.join(faults)}")
        carried = {name: values for name in _CARRIED if (values := getattr(mesh.geometry, name)) is not None}
        values = [tuple(row) for row in np.hstack([mesh.geometry.positions, *carried.values()])[:, 3:].tolist()]
        sources = mesh.indices[kept].ravel().tolist()
        corners = [(vertex, values[source]) for vertex, source in zip(triangles.ravel().tolist(), sources, strict=True)]
        self._widths = {name: array.shape[1] for name, array in carried.items()}
        self._two_sided = mesh.geometry.two_sided
        self._points: list[list[float]] = positions.tolist()
        self._links = HalfEdges(len(positions), corners)
        self._arrays: dict[str, Array] = {}
        """Those that have been read since the last edit."""

    @staticmethod
    def manifold_faults(mesh: Mesh, weld: bool = True) -> list[str]:
        """What keeps a mesh from being manifold, and where. It is empty for a mesh that is."""
        return manifold_faults(*_surface(mesh, weld)[:2])

    def to_mesh(self) -> Mesh:
        """With smooth normals. Its triangles are `triangles`, row for row, so a picked one can be looked up."""
        vertices, values = self.triangles.ravel(), np.array([values for _, values in self._links.corners], np.float32)
        kept, indices = distinct_rows(np.column_stack([vertices, values]))
        columns = np.split(values[kept], np.cumsum([*self._widths.values()], dtype=int), axis=1)
        carried: dict[str, Any] = dict(zip(self._widths, columns, strict=False))
        normals = vertex_normals(self.positions, self.triangles)
        geometry = Geometry(self.positions[vertices[kept]], indices, normals[vertices[kept]], **carried)
        geometry.two_sided = self._two_sided
        return Mesh.of(geometry)

    @property
    def positions(self) -> Array:
        """A row for each vertex number, including those that have been collapsed away."""
        if "positions" not in self._arrays:
            self._arrays["positions"] = read_only(np.array(self._points))
        return self._arrays["positions"]

    @property
    def triangles(self) -> Array:
        """(n, 3). Edits reorder them."""
        if "triangles" not in self._arrays:
            self._arrays["triangles"] = read_only(np.reshape([vertex for vertex, _ in self._links.corners], (-1, 3)))
        return self._arrays["triangles"]

    @property
    def vertices(self) -> Array:
        """The numbers that are in use."""
        return np.unique(self.triangles)

    @property
    def edges(self) -> Array:
        """(n, 2), each once, with the lower vertex first."""
        return np.stack(np.divmod(np.unique(edge_keys(*edge_ends(self.triangles))), 1 << 32), 1)

    @property
    def euler_characteristic(self) -> int:
        """V − E + F: 2 for a sphere, 1 for a disc and 0 for a torus."""
        return len(self.vertices) - len(self.edges) + len(self.triangles)

    def half_edge(self, a: int, b: int) -> HalfEdge | None:
        """The `triangle`, `next` and `twin` of a → b, or None if no triangle runs that way."""
        return self._links.half_edge(self._vertex("a", a), self._vertex("b", b))

    def one_ring(self, vertex: int) -> list[int]:
        """Its neighbours, anticlockwise from the front. On the boundary they run from one side to the other."""
        return self._links.one_ring(self._vertex("vertex", vertex))

    def on_boundary(self, vertex: int) -> bool:
        return self._links.along_boundary(self._vertex("vertex", vertex)) is not None

    def boundary_loops(self) -> list[list[int]]:
        """The vertices along each border, in the direction that has the surface on its left."""
        return self._links.boundary_loops()

    def split(self, a: int, b: int, share: float = 0.5) -> int:
        """Put a vertex on an edge, `share` of the way from a to b, and return it."""
        (a, b), share = self._edge(a, b), checks.number("share", share, 0, 1)
        if share in (0, 1):
            raise checks.refuse("share", "between 0 and 1", share)
        self._arrays = {}
        self._points.append(self._between(a, b, share))
        return self._links.split(a, b, share)

    def can_flip(self, a: int, b: int) -> bool:
        return not self._links.flip_obstacle(*self._edge(a, b))

    def flip(self, a: int, b: int) -> tuple[int, int]:
        """Replace an edge with the other diagonal of its two triangles, and return that."""
        a, b = self._edge(a, b)
        if obstacle := self._links.flip_obstacle(a, b):
            raise ValueError(f"cannot flip the edge ({a}, {b}): {obstacle}")
        self._arrays = {}
        return self._links.flip(a, b)

    def can_collapse(self, a: int, b: int) -> bool:
        return not self._links.collapse_obstacle(*self._edge(a, b))

    def collapse(self, a: int, b: int, position: VectorLike | None = None) -> int:
        """Merge b into a, and return a. It goes to `position`, or else to the middle, or to an end on the boundary."""
        a, b = self._edge(a, b)
        if obstacle := self._links.collapse_obstacle(a, b):
            raise ValueError(f"cannot collapse the edge ({a}, {b}): {obstacle}")
        share = (1 + self.on_boundary(b) - self.on_boundary(a)) / 2
        self._points[a] = self._between(a, b, share) if position is None else list(checks.vector("position", position))
        self._arrays = {}
        self._links.collapse(a, b, share)
        return a

    def move(self, vertex: int, position: VectorLike) -> None:
        self._points[self._vertex("vertex", vertex)] = list(checks.vector("position", position))
        self._arrays.pop("positions", None)

    def smooth(self, iterations: int = 1, strength: float = 1) -> None:
        """Cotangent smoothing, which flattens bumps without sliding vertices along. The boundary stays."""
        iterations = checks.integer("iterations", iterations, 0, 1000)
        strength = checks.number("strength", strength, 0, 1e6)
        positions, fixed = self.positions, np.zeros(len(self._points), bool)
        fixed[[vertex for loop in self.boundary_loops() for vertex in loop]] = True
        for _ in range(iterations):
            positions = smoothed(positions, self.triangles, fixed, strength)
        self._points, self._arrays["positions"] = positions.tolist(), read_only(positions)

    def _between(self, a: int, b: int, share: float) -> list[float]:
        return [x * (1 - share) + y * share for x, y in zip(self._points[a], self._points[b], strict=True)]

    def _vertex(self, name: str, vertex: int) -> int:
        vertex = checks.integer(name, vertex, 0, len(self._points) - 1)
        if not self._links.leaving[vertex]:
            raise checks.refuse(name, "a vertex that some triangle uses", vertex)
        return vertex

    def _edge(self, a: int, b: int) -> tuple[int, int]:
        a, b = self._vertex("a", a), self._vertex("b", b)
        if not self._links.has_edge(a, b):
            raise ValueError(f"a and b must be the ends of an edge, but none joins {a} and {b}")
        return a, b

    def __repr__(self) -> str:
        return f"<HalfEdgeMesh of {len(self._links.corners) // 3} triangles>"


def _surface(mesh: Mesh, weld: bool, most: int = 2**31) -> tuple[Array, Array, Array]:
    """Positions, triangles, and which of the mesh's triangles those are. Welding drops any that lose a corner."""
    if not isinstance(mesh, Mesh):
        raise checks.refuse("mesh", "a km.Mesh", mesh)
    require_triangles(mesh.geometry)
    checks.integer("the mesh's number of triangles", len(mesh.indices), 1, most)
    if not weld:
        return mesh.positions, mesh.indices.astype(np.intp), np.ones(len(mesh.indices), bool)
    firsts, place = places(mesh.positions)
    kept = has_three_vertices(place[mesh.indices])
    if not kept.any():
        raise ValueError("mesh must have a triangle with three different corners")
    return mesh.positions[firsts], place[mesh.indices[kept]], kept
