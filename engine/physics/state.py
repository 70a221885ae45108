"""What the physics remembers between steps, and the working memory that it forgets."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Array, grown
from .bodies import BODY
from .grid import Grid, empty_grid
from .pairs import PAIR, renumber_pairs
from .shapes import SHAPE


@dataclass
class PhysicsState:
    """A resource, so that snapshots hold it and a restored world steps on exactly as it did."""

    bodies: Array = field(default_factory=lambda: np.zeros(1, BODY))
    shapes: Array = field(default_factory=lambda: np.zeros(0, SHAPE))
    boxes: Array = field(default_factory=lambda: np.zeros((0, 6), np.float32))
    pair_space: Array = field(default_factory=lambda: np.zeros(0, PAIR))
    pair_count: int = 0
    body_entities: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    shape_entities: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    gravity: tuple[float, float, float] = (0.0, 0.0, 0.0)

    @property
    def pairs(self) -> Array:
        return self.pair_space[: self.pair_count]

    def follow(self, body_entities: Array, shape_entities: Array) -> None:
        """Keep what is known of the bodies and shapes that remain, and make room for new ones."""
        if not _equal(body_entities, self.body_entities):
            source, _ = _match(self.body_entities, body_entities)
            self.bodies = _rearranged(self.bodies, np.concatenate([[0], np.where(source < 0, -1, source + 1)]))
            self.bodies["reshaped"][1:] |= source < 0
            self.body_entities = body_entities.copy()
        if not _equal(shape_entities, self.shape_entities):
            source, destination = _match(self.shape_entities, shape_entities)
            bereft = self.shapes["owner"][destination < 0]
            self.bodies["reshaped"][1:] |= np.isin(self.body_entities, bereft)
            self.shapes, self.boxes = _rearranged(self.shapes, source), _rearranged(self.boxes, source)
            if self.pair_count:
                self.pair_count = renumber_pairs(self.pairs, destination, self.shapes)
            self.shape_entities = shape_entities.copy()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"pair_space": self.pairs}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)


class Workspace:
    """Arrays that are reused from step to step. Nothing in them outlives a step."""

    def __init__(self) -> None:
        self._arrays: dict[str, Array] = {}
        self._grid = empty_grid(0)
        self.busy = False
        """Whether anything is awake or has changed in this step."""
        self.contacts: Array = np.zeros(0, np.int32)
        self.links: list[Array] = []
        """(n, 2) int64 arrays of bodies that joints or springs tie together, and that must sleep together."""

    def array(self, name: str, length: int, dtype: Any, *shape: int) -> Array:
        array = self._arrays.get(name)
        if array is None or len(array) < length:
            array = self._arrays[name] = _aligned((2 * length + 1, *shape), np.dtype(dtype))
        return array[:length]

    def grid(self, count: int) -> Grid:
        if len(self._grid.entries) < count:
            self._grid = empty_grid(2 * count)
        return self._grid


def room_for_pairs(state: PhysicsState, count: int) -> None:
    state.pair_space = grown(state.pair_space, count + count // 4)


def _aligned(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = int(np.prod(shape)) * dtype.itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def _equal(a: Array, b: Array) -> bool:
    return a.tobytes() == b.tobytes()


def _match(old: Array, new: Array) -> tuple[Array, Array]:
    """For two sorted lists: where each new entry was, and where each old one is now, or -1."""
    source, destination = np.full(len(new), -1), np.full(len(old), -1)
    if len(old):
        places = np.searchsorted(old, new).clip(max=len(old) - 1)
        kept = np.flatnonzero(old[places] == new)
        source[kept], destination[places[kept]] = places[kept], kept
    return source, destination


def _rearranged(array: Array, source: Array) -> Array:
    """Rows of `array`, with zeros where `source` is -1."""
    result = _aligned((len(source), *array.shape[1:]), array.dtype)
    if len(array) and len(source):
        # numpy copies records field by field, but bytes in one go.
        rows = result.view(np.uint8).reshape(len(source), -1)
        np.take(array.view(np.uint8).reshape(len(array), -1), source, axis=0, out=rows, mode="clip")
        rows[source < 0] = 0
    return result
