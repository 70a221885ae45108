"""The hulls and meshes of a world's colliders, packed into a few flat arrays for the kernels."""

from collections.abc import Iterable
from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Float32s2D, Float64s2D, Int32s2D, Int64s, Record, grown, record
from ...native.jit import inline
from .convex_hull import Hull
from .triangle_mesh import TriangleMesh

SOLID = record(
    key="i8",
    first_vertex="i8",
    vertices="i8",
    first_face="i8",
    faces="i8",
    first_corner="i8",
    first_triangle="i8",
    first_node="i8",
    leaves="i8",
    half="3f8",  # of a box around the origin that holds it
    thickness="f8",
    volume="f8",
    centroid="3f8",
    covariance="(3,3)f8",
)
FACE = record(normal="3f8", first="i8", count="i8")


class Solids(NamedTuple):
    """Indices inside a solid count from its own first vertex, corner and so on."""

    index: Annotated[Array, SOLID]  # type: ignore[assignment]
    """Sorted by key."""
    vertices: Float64s2D
    faces: Annotated[Array, FACE]
    corners: Int64s
    triangles: Int32s2D
    nodes: Float32s2D


def key_of(solid: Hull | TriangleMesh) -> int:
    """A number for a column to know a solid by. It is never 0."""
    return int.from_bytes(solid.digest[:7], "little") + 1


@inline
def solid_of(index: Array, key: int) -> Record:
    """The solid with this key or, if there is none, some other."""
    low, high = 0, len(index) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if index[middle].key < key else (low, middle)
    return index[low]


class SolidLibrary:
    def __init__(self) -> None:
        self._clear()

    def _clear(self) -> None:
        parts = np.zeros((0, 3)), np.zeros(0, FACE), np.zeros(0, np.int64), np.zeros((0, 6), np.int32)
        self.solids = Solids(np.zeros(1, SOLID), *parts, np.zeros((0, 6), np.float32))
        self._used = dict.fromkeys(Solids._fields, 0)

    def has_all(self, keys: Array) -> bool:
        known = self.solids.index["key"]
        return not keys.any() or bool((known[known.searchsorted(keys).clip(max=len(known) - 1)] == keys).all())

    def include(self, wanted: Iterable[Hull | TriangleMesh | None]) -> None:
        """Add what is missing. Once most of the library is no longer wanted, start again."""
        by_key = {key_of(solid): solid for solid in set(wanted) if solid is not None}
        if self._used["vertices"] > 2 * sum(len(solid.vertices) for solid in by_key.values()):
            self._clear()
        entries = [self._add(by_key[key]) for key in sorted(by_key.keys() - set(self.solids.index["key"].tolist()))]
        index = np.concatenate([self.solids.index, *entries])
        self.solids = self.solids._replace(index=index[index["key"].argsort(kind="stable")])

    def _add(self, solid: Hull | TriangleMesh) -> Array:
        entry = np.zeros(1, SOLID)
        facts = {"key": key_of(solid), "vertices": len(solid.vertices), "half": np.abs(solid.vertices).max(axis=0)}
        facts["first_vertex"] = self._append("vertices", solid.vertices)
        if isinstance(solid, Hull):
            faces = np.zeros(len(solid.faces), FACE)
            faces["normal"], faces["count"] = solid.planes[:, :3], [len(face) for face in solid.faces]
            faces["first"] = np.cumsum(faces["count"]) - faces["count"]
            facts |= {"first_face": self._append("faces", faces), "faces": len(faces)}
            facts["first_corner"] = self._append("corners", np.concatenate(solid.faces))
            facts |= {name: getattr(solid, name) for name in ("thickness", "volume", "centroid", "covariance")}
        else:
            facts |= {"first_node": self._append("nodes", solid.nodes), "leaves": len(solid.nodes) // 2}
            facts["first_triangle"] = self._append("triangles", solid.triangles)
        for name, value in facts.items():
            entry[name] = value
        return entry

    def _append(self, name: str, rows: Array) -> int:
        first = self._used[name]
        array = grown(getattr(self.solids, name), first + len(rows))
        array[first : first + len(rows)] = rows
        self.solids, self._used[name] = self.solids._replace(**{name: array}), first + len(rows)
        return first
