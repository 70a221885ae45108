"""The connectivity of a manifold triangle mesh, and the edits that keep it manifold."""

from typing import NamedTuple, TypeAlias

import numpy as np

from ..core.arrays import Array
from .adjacency import edge_ends, edge_keys, fans, has_three_vertices, joined, twins
from .corners import distinct_rows


def manifold_faults(positions: Array, triangles: Array) -> list[str]:
    """One sentence for each kind of fault, with how often it occurs and where it first does."""
    faults = []

    def report(what: str, examples: Array) -> None:
        if len(examples):
            vertices = np.atleast_1d(examples[0])
            names = f"{'vertex' if len(vertices) == 1 else 'vertices'} {', '.join(map(str, vertices))}"
            place = ", ".join(f"{x:.4g}" for x in positions[vertices].mean(axis=0))
            more = f", and {len(examples) - 1:,} more" if len(examples) > 1 else ""
            faults.append(f"{what}: at {names}, near ({place}){more}")

    proper = has_three_vertices(triangles)
    report("a triangle uses one vertex twice", triangles[~proper])
    triangles = triangles[proper]
    firsts, numbers = distinct_rows(np.sort(triangles, axis=1))
    report("two triangles have the same three vertices", triangles[firsts[np.bincount(numbers) > 1]])
    triangles = triangles[np.sort(firsts)]

    starts, ends = edge_ends(triangles)
    _, firsts, edge, uses = np.unique(edge_keys(starts, ends), True, True, True)
    edges = np.stack([starts[firsts], ends[firsts]], 1)
    crowded, opposed = uses > 2, (uses == 2) & (np.bincount(edge, starts < ends) != 1)
    report("more than two triangles share an edge", edges[crowded])
    report("neighbouring triangles face opposite ways", edges[opposed])

    one_of_each_fan = np.unique(fans(len(starts), *joined(twins(triangles))), return_index=True)[1]
    pinched = np.bincount(starts[one_of_each_fan], minlength=len(positions)) > 1
    # A bad edge splits the fans at its ends, and has been reported already.
    pinched[edges[crowded | opposed]] = False
    report("separate fans of triangles touch at a point", np.flatnonzero(pinched))
    return faults


Values: TypeAlias = tuple[float, ...]
Corner: TypeAlias = tuple[int, Values]
"""A vertex, and what it carries within one triangle, such as a uv."""

_OUTSIDE = -1
"""An imaginary vertex that is joined to the whole boundary, so that the boundary needs no rules of its own."""


class HalfEdge(NamedTuple):
    """One triangle's side of an edge. The triangle lies to its left, as seen from the front."""

    triangle: int
    next: tuple[int, int]
    twin: tuple[int, int] | None
    """None on the boundary."""


class HalfEdges:
    """Half-edge 3t + k leaves the k-th corner of triangle t, so its triangle and its next are implied.

    Each vertex files the half-edges that leave it under their far ends. The twin of a → b is filed
    at b, under a. Every edit takes some triangles out and puts others in.
    """

    def __init__(self, vertex_count: int, corners: list[Corner]) -> None:
        self.corners: list[Corner] = []
        self.leaving: list[dict[int, int]] = [{} for _ in range(vertex_count)]
        for first in range(0, len(corners), 3):
            self._add(*corners[first : first + 3])

    def half_edge(self, a: int, b: int) -> HalfEdge | None:
        if b not in self.leaving[a]:
            return None
        return HalfEdge(self.leaving[a][b] // 3, (b, self._apex(a, b)), (b, a) if a in self.leaving[b] else None)

    def along_boundary(self, vertex: int) -> int | None:
        """The far end of the half-edge without a twin that leaves a vertex, if one does."""
        return next((end for end in self.leaving[vertex] if vertex not in self.leaving[end]), None)

    def one_ring(self, vertex: int) -> list[int]:
        start = self.along_boundary(vertex)
        ring = [min(self.leaving[vertex]) if start is None else start]
        while ring[-1] in self.leaving[vertex] and (neighbour := self._apex(vertex, ring[-1])) != ring[0]:
            ring.append(neighbour)
        return ring

    def boundary_loops(self) -> list[list[int]]:
        onward = {a: b for a in range(len(self.leaving)) if (b := self.along_boundary(a)) is not None}
        loops = []
        for start in list(onward):
            if start in onward:
                loops.append([start])
                while (vertex := onward.pop(loops[-1][-1])) != start:
                    loops[-1].append(vertex)
        return loops

    def split(self, a: int, b: int, share: float) -> int:
        """Each triangle on the edge becomes two, which meet at a new vertex."""
        middle = len(self.leaving)
        self.leaving.append({})
        for start, end in self._sides(a, b):
            first, second, apex = self._take(start, end)
            between = middle, _mix(first[1], second[1], share if start == a else 1 - share)
            self._add(first, between, apex)
            self._add(between, second, apex)
        return middle

    def flip_obstacle(self, a: int, b: int) -> str | None:
        if len(self._sides(a, b)) == 1:
            return "it lies on the boundary"
        c, d = self._apex(a, b), self._apex(b, a)
        return f"vertices {c} and {d} are already joined" if self._sides(c, d) else None

    def flip(self, a: int, b: int) -> tuple[int, int]:
        (left_a, _, c), (right_b, _, d) = self._take(a, b), self._take(b, a)
        self._add(left_a, d, c)
        self._add(right_b, c, d)
        return c[0], d[0]

    def collapse_obstacle(self, a: int, b: int) -> str | None:
        """The link condition: the rings of the two ends share only the far corners of the edge's triangles."""
        sides, (ring_a, rim_a), (ring_b, rim_b) = self._sides(a, b), self._link(a), self._link(b)
        shared = (ring_a & ring_b) - {self._apex(*side) for side in sides}
        if _OUTSIDE in shared and len(sides) == 2:
            return "it crosses the surface between two boundary vertices, which would pinch it"
        if others := shared - {_OUTSIDE}:
            return f"vertex {min(others)} is joined to both ends without forming a triangle with them"
        if rim_a & rim_b:
            return f"a {'tetrahedron' if len(sides) == 2 else 'lone triangle'} cannot get any simpler"
        return None

    def collapse(self, a: int, b: int, share: float) -> None:
        """The triangles on the edge go, and a takes the place of b in the others."""
        moved: dict[Corner, Corner] = {}
        for start, end in self._sides(a, b):
            first, second, _ = self._take(start, end)
            moved[first] = moved[second] = a, _mix(first[1], second[1], share if start == a else 1 - share)
        for here, *rest in [self._take(vertex, end) for vertex in (a, b) for end in list(self.leaving[vertex])]:
            self._add(moved.get(here, (a, here[1])), *rest)

    def has_edge(self, a: int, b: int) -> bool:
        return bool(self._sides(a, b))

    def _sides(self, a: int, b: int) -> list[tuple[int, int]]:
        return [(start, end) for start, end in ((a, b), (b, a)) if end in self.leaving[start]]

    def _apex(self, a: int, b: int) -> int:
        """The third vertex of the triangle to the left of a → b."""
        triangle, k = divmod(self.leaving[a][b], 3)
        return self.corners[3 * triangle + (k + 2) % 3][0]

    def _link(self, vertex: int) -> tuple[set[int], set[frozenset[int]]]:
        """The vertices and the edges of the closed loop around a vertex."""
        ring = self.one_ring(vertex) + ([] if self.along_boundary(vertex) is None else [_OUTSIDE])
        return set(ring), {frozenset((ring[k - 1], ring[k])) for k in range(len(ring))}

    def _add(self, *corners: Corner) -> None:
        self.corners += corners
        self._file(len(self.corners) - 3)

    def _file(self, first: int) -> None:
        (a, _), (b, _), (c, _) = self.corners[first : first + 3]
        self.leaving[a][b], self.leaving[b][c], self.leaving[c][a] = first, first + 1, first + 2

    def _take(self, a: int, b: int) -> list[Corner]:
        """Remove the triangle to the left of a → b, and return its corners from a on. The last one fills the gap."""
        triangle, k = divmod(self.leaving[a][b], 3)
        first, c = 3 * triangle, self._apex(a, b)
        taken = self.corners[first : first + 3]
        self.corners[first : first + 3] = self.corners[-3:]
        del self.leaving[a][b], self.leaving[b][c], self.leaving[c][a], self.corners[-3:]
        if first < len(self.corners):
            self._file(first)
        return taken[k:] + taken[:k]


def _mix(first: Values, second: Values, share: float) -> Values:
    return tuple(x + (y - x) * share for x, y in zip(first, second, strict=True))
