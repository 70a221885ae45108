"""What the physics remembers between steps."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.arrays import Array, aligned_zeros
from .body_record import BODY
from .collision.broad_phase import MANIFOLD, PAIR, PairList, drop_lost_pairs
from .collision.events import REPORT, report_dropped
from .collision.shapes import SHAPE


@dataclass
class PhysicsState:
    """A resource, so that snapshots hold it and a restored world steps on exactly as it did."""

    bodies: Array = field(default_factory=lambda: np.zeros(1, BODY))
    shapes: Array = field(default_factory=lambda: np.zeros(0, SHAPE))
    boxes: Array = field(default_factory=lambda: np.zeros((0, 6), np.float32))
    pair_buffer: PairList = field(default_factory=lambda: PairList(np.zeros(1, PAIR), np.zeros(1, MANIFOLD)))
    """The pairs, then free space, and always one spare at the end."""
    pair_count: int = 0
    body_entities: bytes = b""
    shape_entities: bytes = b""
    on_meshes: Array = field(default_factory=lambda: np.zeros(0, REPORT))
    """Which shapes were touching which meshes after the last step."""
    gravity: tuple[float, float, float] = (0.0, 0.0, 0.0)
    substep: float = 1.0
    """The length of the substep that the stored impulses belong to."""
    pairs_outdated: bool = False
    """Whether shapes have changed since the broad phase last ran."""

    @property
    def pairs(self) -> Array:
        return self.pair_buffer.pairs[: self.pair_count]

    def pair_list(self, start: int = 0, stop: int | None = None) -> PairList:
        rows = slice(start, self.pair_count if stop is None else stop)
        return PairList(self.pair_buffer.pairs[rows], self.pair_buffer.manifolds[rows])

    def grow_pair_buffer(self, count: int) -> None:
        self.pair_buffer = _copy_of(
            self.pair_buffer, min(count, len(self.pair_buffer.pairs) - 1), count + count // 2 + 1
        )

    def follow(self, body_entities: Array, shape_entities: Array) -> Array | None:
        """Keep what is known of the bodies and shapes that remain, and add rows for new ones.

        Returns reports of any contacts that ended because a shape is gone.
        """
        if (key := body_entities.tobytes()) != self.body_entities:
            source, destination = _match(np.frombuffer(self.body_entities, np.int64), body_entities)
            self.bodies = _rearranged(self.bodies, np.concatenate([[0], np.where(source < 0, -1, source + 1)]))
            self.bodies["reshaped"][1:] |= source < 0
            if (destination != np.arange(len(destination))).any():
                for side in ("body_a", "body_b"):
                    self.pairs[side] = np.concatenate([[0], destination + 1])[self.pairs[side]]
            self.body_entities = key
        if (key := shape_entities.tobytes()) == self.shape_entities:
            return None
        source, destination = _match(np.frombuffer(self.shape_entities, np.int64), shape_entities)
        self.bodies["reshaped"][1:] |= np.isin(body_entities, self.shapes["owner"][destination < 0])
        ended = None
        if self.pair_count and (destination != np.arange(len(destination))).any():
            ended = self.cut_pairs(drop_lost_pairs(self.pair_buffer, self.pair_count, destination, self.shapes))
        self.shapes, self.boxes = _rearranged(self.shapes, source), _rearranged(self.boxes, source)
        self.shape_entities = key
        return ended

    def cut_pairs(self, count: int, any_touching: bool = True) -> Array | None:
        """Shorten the list. Returns reports of the contacts that end with that, if there are any."""
        dropped, self.pair_count = self.pair_list(count), count
        if not any_touching or not dropped.pairs["touching"].any():
            return None
        reports = np.zeros(len(dropped.pairs), REPORT)
        return reports[: report_dropped(dropped, self.shapes, reports)]

    def forget_pairs(self) -> Array | None:
        """Start again from an empty list, in which every shape counts as new. Returns reports as `cut_pairs` does."""
        ended = self.cut_pairs(0)
        self.shapes["entity"], self.pairs_outdated = 0, False
        return ended

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | {"pair_buffer": _copy_of(self.pair_buffer, self.pair_count, self.pair_count + 1)}
        # Recordings hold hashes of this, and theirs were made without that key.
        return state if self.pairs_outdated else {name: state[name] for name in state if name != "pairs_outdated"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"pairs_outdated": False, **state})


def _copy_of(pair_list: PairList, count: int, capacity: int) -> PairList:
    copies = PairList(*(aligned_zeros((capacity,), array.dtype) for array in pair_list))
    for copy, array in zip(copies, pair_list, strict=True):
        copy[:count].view(np.uint8)[:] = array[:count].view(np.uint8)
    return copies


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
    result = aligned_zeros((len(source), *array.shape[1:]), array.dtype)
    if len(array) and len(source):
        # numpy copies records field by field, but bytes in one go.
        rows = result.view(np.uint8).reshape(len(source), -1)
        np.take(array.view(np.uint8).reshape(len(array), -1), source, axis=0, out=rows, mode="clip")
        rows[source < 0] = 0
    return result
