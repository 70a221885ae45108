"""A hashed grid with one level for each size of box, so that tiny and huge boxes can mix.

A box is filed once, under the cell of its lowest corner, in the level whose cells are just large
enough for it. Whatever overlaps a query therefore has its corner within one cell of the query.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Float32s2D, Int32s, Record, record
from ...native.jit import inline, kernel, subroutine

LOW, HIGH = 0, 3
"""A box is six floats: its lowest corner, then its highest."""

LEVELS = 40
_SMALLEST = -12
"""Level k holds the boxes whose longest side is under 2 ** (k + _SMALLEST). The last takes all the rest."""

LEVEL = record(count="i8", first_bucket="i8", mask="i8", cell="3f8")
ENTRY = record(box="6f4", index="i4", row="i4")


class Grid(NamedTuple):
    levels: Annotated[Array, LEVEL]
    starts: Int32s
    """Where each bucket begins in `entries`."""
    entries: Annotated[Array, ENTRY]
    bucket_of: Int32s


def empty_grid(capacity: int) -> Grid:
    buckets = 4 * capacity + 2 * LEVELS
    return Grid(
        np.zeros(LEVELS, LEVEL),
        np.zeros(buckets, np.int32),
        np.zeros(capacity, ENTRY),
        np.zeros(capacity, np.int32),
    )


@inline
def overlap(a: Array, b: Array) -> bool:
    return bool((a[0] <= b[3]) & (b[0] <= a[3]) & (a[1] <= b[4]) & (b[1] <= a[4]) & (a[2] <= b[5]) & (b[2] <= a[5]))


@inline
def _cell(level: Record, axis: int, coordinate: float) -> int:
    return int(math.floor(min(max(coordinate / level.cell[axis], -1e15), 1e15)))  # noqa: RUF046


@inline
def _row(y: int, z: int) -> int:
    """Cells along x are neighbours in memory, so only the row is hashed."""
    return (y * 0x2545F491 + z * 0x1B873593) & 0x7FFFFFFF


@inline
def _row_of(level: Record, box: Array) -> int:
    return _row(_cell(level, 1, box[LOW + 1]), _cell(level, 2, box[LOW + 2]))


@kernel
def fill_grid(grid: Grid, boxes: Float32s2D) -> None:
    """Sort the boxes into buckets by counting. An inside-out box is left out."""
    levels, starts, entries, bucket_of = grid
    for level in levels:
        level.count, level.cell[0], level.cell[1], level.cell[2] = 0, 1e-9, 1e-9, 1e-9
    for index, box in enumerate(boxes):
        bucket_of[index] = -1
        if box[LOW] <= box[HIGH]:
            side = max(max(box[3] - box[0], box[4] - box[1]), max(box[5] - box[2], 1e-9))
            exponent = int(np.float64(side).view(np.int64) >> 52) - 1022  # As math.frexp gives it.
            bucket_of[index] = min(max(exponent - _SMALLEST, 0), LEVELS - 1)
            level = levels[bucket_of[index]]
            level.count += 1
            for axis in range(3):
                level.cell[axis] = max(level.cell[axis], (box[HIGH + axis] - box[LOW + axis]) * 1.001)
    buckets = 0
    for level in levels:
        size = 1
        while size < 2 * level.count:
            size *= 2
        level.first_bucket, level.mask, buckets = buckets, size - 1, buckets + size

    for bucket in range(buckets + 1):
        starts[bucket] = 0
    for index, box in enumerate(boxes):
        if bucket_of[index] >= 0:
            level = levels[bucket_of[index]]
            bucket_of[index] = level.first_bucket + ((_row_of(level, box) + _cell(level, 0, box[LOW])) & level.mask)
            starts[bucket_of[index]] += 1
    for bucket in range(buckets):
        starts[bucket + 1] += starts[bucket]
    for index in range(len(boxes) - 1, -1, -1):
        if bucket_of[index] >= 0:
            starts[bucket_of[index]] -= 1
            entry = entries[starts[bucket_of[index]]]
            entry.index = index
            for k in range(6):
                entry.box[k] = boxes[index, k]
    for level in levels:
        for place in range(starts[level.first_bucket], starts[level.first_bucket] + level.count):
            entries[place].row = _row_of(level, entries[place].box)


@subroutine
def search_grid(grid: Grid, box: Array, found: Array) -> int:
    """List the boxes that overlap `box`, each once. Returns how many there are."""
    count = 0
    for level in grid.levels:
        if level.count == 0:
            continue
        x0, x1 = _cell(level, 0, box[LOW]) - 1, _cell(level, 0, box[HIGH])
        y0, y1 = _cell(level, 1, box[LOW + 1]) - 1, _cell(level, 1, box[HIGH + 1])
        z0, z1 = _cell(level, 2, box[LOW + 2]) - 1, _cell(level, 2, box[HIGH + 2])
        first = grid.starts[level.first_bucket]
        if (x1 - x0 + 1.0) * (y1 - y0 + 1.0) * (z1 - z0 + 1.0) >= level.count:
            for place in range(first, first + level.count):
                found[count] = grid.entries[place].index
                count += overlap(box, grid.entries[place].box)
            continue
        for z in range(z0, z1 + 1):
            for y in range(y0, y1 + 1):
                row = _row(y, z)
                start = grid.starts[level.first_bucket + ((row + x0) & level.mask)]
                stop = grid.starts[level.first_bucket + ((row + x1) & level.mask) + 1]
                wraps = (row + x1) & level.mask < (row + x0) & level.mask
                for step in range(start, stop + level.count * wraps):
                    entry = grid.entries[step if step < first + level.count else step - level.count]
                    found[count] = entry.index
                    count += overlap(box, entry.box) & (entry.row == row)
    return count
