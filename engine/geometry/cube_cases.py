"""Works out the triangles of marching cubes for each of the 256 ways in which a cell's corners can be inside.

Corner c lies at the bits of c: x is bit 0, y is bit 1 and z is bit 2. The surface crosses each face of
the cell along segments that depend on that face's corners alone, so neighbouring cells agree and leave
no cracks. The segments join into loops, and each loop is filled with a fan.
"""

import functools

import numpy as np

from ..arrays import Array, read_only

CORNERS = np.array([(corner & 1, corner >> 1 & 1, corner >> 2) for corner in range(8)])
EDGES = [(corner, axis) for axis in range(3) for corner in range(8) if not corner >> axis & 1]
"""Each is its lower corner and its axis."""
_MOST_TRIANGLES = 5


@functools.cache
def case_triangles() -> Array:
    """(256, 5, 3): numbers in `EDGES`, padded with −1. Bit c of a case is set if corner c is inside."""
    table = np.full((256, _MOST_TRIANGLES, 3), -1, np.int8)
    for case in range(1, 255):
        triangles = [triangle for loop in _loops(case) for triangle in _fan(loop)]
        table[case, : len(triangles)] = triangles
    return read_only(table)


@functools.cache
def _faces() -> list[tuple[list[int], list[int]]]:
    """The corners of each face, anticlockwise from outside, and the edge that leaves each corner."""
    faces = []
    for axis in range(3):
        normal, right, up = (1 << (axis + turn) % 3 for turn in range(3))
        for corners in ([0, up, up + right, right], [normal + step for step in (0, right, right + up, up)]):
            pairs = zip(corners, corners[1:] + corners[:1], strict=True)
            faces.append((corners, [EDGES.index((min(a, b), (a ^ b).bit_length() - 1)) for a, b in pairs]))
    return faces


def _loops(case: int) -> list[list[int]]:
    """Going round a face, a segment cuts off each run of inside corners."""
    following = {}
    for corners, edges in _faces():
        inside = [case >> corner & 1 for corner in corners] * 2
        for k in range(4):
            if inside[k + 1] and not inside[k]:
                following[edges[k]] = edges[(inside.index(0, k + 1) - 1) % 4]
    loops = []
    while following:
        loop = [min(following)]
        while (edge := following.pop(loop[-1])) != loop[0]:
            loop.append(edge)
        loops.append(loop)
    return loops


def _fan(loop: list[int]) -> list[tuple[int, int, int]]:
    """No diagonal may lie in a face, where the next cell could use it too and give an edge four triangles."""
    turns = (loop[k:] + loop[:k] for k in range(len(loop)))
    hub, *rim = next(turn for turn in turns if not any(_share_a_face(turn[0], far) for far in turn[2:-1]))
    return [(hub, rim[k], rim[k + 1]) for k in range(len(rim) - 1)]


def _share_a_face(first: int, second: int) -> bool:
    return any(first in edges and second in edges for _, edges in _faces())
