"""Says why some triangles do not form an oriented manifold surface."""

import numpy as np

from ..arrays import Array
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
