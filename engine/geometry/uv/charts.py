"""The pieces into which seams cut a surface, and the cuts that make them easier to flatten."""

import numpy as np

from ...core.arrays import Array
from ...maths import portable
from ..adjacency import best_of_each, edge_ends, edge_keys, fans, graph, groups, joined
from ..normals import unit_rows

_FOLD_DISCOUNT = 2.0
"""For each radian of bend, so that seams prefer folds, where they show least."""
_MIDWAY = 0.15
"""The share of a chart's length in which it may be divided."""


class Charts:
    """Some triangles, as (n, 3, 3) corners, joined where `twin` is not −1. A seam has its own vertices on each side."""

    def __init__(self, corners: Array, twin: Array) -> None:
        self.corners = corners
        self.left, self.right = joined(twin)
        self.border = np.flatnonzero(twin < 0)
        """The half-edges around the charts."""
        self.of_triangle = groups(len(corners), self.left // 3, self.right // 3)
        self.count = int(self.of_triangle.max()) + 1
        self.triangles = fans(len(twin), self.left, self.right).reshape(-1, 3)
        self.starts, self.ends = edge_ends(self.triangles)
        self.positions = np.empty((self.starts.max() + 1, 3))
        self.of_vertex = np.empty(len(self.positions), np.intp)
        self.positions[self.triangles], self.of_vertex[self.triangles] = corners, self.of_triangle[:, None]

    def total(self, of_triangles: Array) -> Array:
        return np.bincount(self.of_triangle, of_triangles, self.count)

    def have_holes(self) -> Array:
        """Whether each chart has a border and is no disc. A disc has V − E + F = 1, and 2E is 3F plus the border."""
        border = np.bincount(self.of_triangle[self.border // 3], minlength=self.count)
        euler = np.bincount(self.of_vertex) - (np.bincount(self.of_triangle) + border) // 2
        holed: Array = (border > 0) & (euler < 1)
        return holed

    def far_vertices(self) -> tuple[Array, Array]:
        """Two vertices of each chart that lie far apart, on its border if it has one."""
        on_border = np.zeros(len(self.positions), bool)
        on_border[self.starts[self.border]] = True

        def farthest_from(vertices: Array) -> Array:
            distances = np.linalg.norm(self.positions - self.positions[vertices[self.of_vertex]], axis=1)
            scores = distances + 2 * distances.max() * on_border
            scores[vertices] = -1
            return best_of_each(self.of_vertex, scores)

        first = farthest_from(best_of_each(self.of_vertex, on_border.astype(float)))
        return first, farthest_from(first)

    def bends(self) -> Array:
        """The angle between the two triangles of each joined edge."""
        a, b, c = self.corners.transpose(1, 0, 2)
        normals = unit_rows(np.cross(b - a, c - a), np.zeros(3))
        angles: Array = portable.acos((normals[self.left // 3] * normals[self.right // 3]).sum(axis=1).clip(-1, 1))
        return angles

    def halving_cuts(self) -> Array:
        """Half-edges that divide each chart: the shortest cut about midway between two far-apart triangles."""
        from scipy.sparse.csgraph import dijkstra

        first, second, centers = self.left // 3, self.right // 3, self.corners.mean(axis=1)
        links = graph(len(centers), first, second, np.linalg.norm(centers[first] - centers[second], axis=1) + 1e-100)
        seeds, distances = np.unique(self.of_triangle, return_index=True)[1], []
        for _ in range(3):
            distances.append(dijkstra(links, directed=False, indices=seeds, min_only=True))
            seeds = best_of_each(self.of_triangle, distances[-1])
        leaning = (distances[1] - distances[2]) / (distances[1] + distances[2]).clip(min=1e-100)

        costs = self._lengths() / (1 + _FOLD_DISCOUNT * self.bends())
        chart = self.of_triangle[first]
        costs *= np.bincount(chart)[chart] / np.bincount(chart, costs)[chart]
        side = _source_side(first, second, costs, leaning < -_MIDWAY, leaning > _MIDWAY)
        return self.left.compress(side[first] != side[second])

    def opening_cuts(self) -> Array:
        """Half-edges along short paths that open each chart with a border into a disc.

        Grow a forest of shortest paths from the border, then a spanning tree of the triangles that crosses
        none of its edges. Each edge in neither closes a path from border to border, which is cut.
        """
        from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

        a, b, lengths = self.starts[self.left], self.ends[self.left], self._lengths()
        links, roots = graph(len(self.positions), a, b, lengths), np.unique(self.starts[self.border])
        depth, parent, _ = dijkstra(links, directed=False, indices=roots, min_only=True, return_predecessors=True)
        in_forest = (parent[a] == b) | (parent[b] == a)

        # The tree takes the edges of the longest paths first, which leaves the shortest. Weights are ranks from 1.
        spare = np.flatnonzero(~in_forest & np.isfinite(depth[a]))
        spare = spare[np.argsort(-(depth[a] + lengths + depth[b])[spare], kind="stable")]
        first, second = self.left[spare] // 3, self.right[spare] // 3
        single = np.unique(edge_keys(first, second), return_index=True)[1]
        tree = minimum_spanning_tree(graph(len(self.corners), first[single], second[single], single + 1.0))
        closing = np.delete(spare, tree.data.astype(int) - 1)

        on_path, ends = np.zeros(len(parent), bool), np.concatenate([a[closing], b[closing]])
        while len(ends := ends[(parent[ends] >= 0) & ~on_path[ends]]):
            on_path[ends], ends = True, parent[ends]
        cut = ((parent[a] == b) & on_path[a]) | ((parent[b] == a) & on_path[b])
        cut[closing] = True
        return self.left.compress(cut)

    def _lengths(self) -> Array:
        lengths: Array = np.linalg.norm(
            self.positions[self.starts[self.left]] - self.positions[self.ends[self.left]], axis=1
        )
        return lengths


def _source_side(first: Array, second: Array, costs: Array, sources: Array, sinks: Array) -> Array:
    """The cheapest cut between two sets of nodes is where the greatest flow between them fills the links."""
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    source, sink = len(sources), len(sources) + 1
    node = np.where(sources, source, np.where(sinks, sink, np.arange(len(sources))))
    between = node[first] != node[second]
    links = graph(sink + 1, node[first][between], node[second][between], np.ceil(16 * costs[between]).astype(np.int32))
    links += links.T
    with_room = links - maximum_flow(links, source, sink).flow > 0
    return np.isin(node, breadth_first_order(with_room, source, return_predecessors=False))
