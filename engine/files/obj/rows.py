"""Operations on the rows of long arrays, which the OBJ reader uses in place of loops."""

import numpy as np

from ...core.arrays import Array
from ...maths import portable


def ranks(counts: Array) -> Array:
    """Count from 0 within each run: [2, 3] gives [0, 1, 0, 1, 2]."""
    result: Array = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return result


def dots(a: Array, b: Array) -> Array:
    result: Array = portable.dot(a, b)
    return result


def unit(vectors: Array) -> Array:
    """Scale each row to length 1. Rows too short to square become zero."""
    lengths = np.sqrt(dots(vectors, vectors))
    result: Array = vectors / np.where(lengths > 1e-150, lengths, np.inf)[:, None]
    return result


def distinct(*columns: Array) -> tuple[Array, Array]:
    """Number the distinct rows of some columns of whole numbers from -1.

    Returns one row for each number, and the number of each row.
    """
    # In most files the column with the widest range settles the others, and then nothing needs sorting.
    spans = [int(column.max()) + 1 for column in columns]
    widest = columns[spans.index(max(spans))]
    if max(spans) <= 4 * len(widest) and widest.min() >= 0:
        example_of = np.full(max(spans), -1)
        example_of[widest] = np.arange(len(widest))
        if all(column is widest or np.array_equal(column[example_of][widest], column) for column in columns):
            used = example_of >= 0
            return example_of[used], widest if used.all() else (np.cumsum(used) - 1)[widest]

    keys = np.zeros(len(columns[0]), np.int64)
    for column, span in zip(columns, spans, strict=True):
        if (int(keys.max()) + 1) * (span + 1) >= 2**63:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (span + 1) + column + 1
    kinds, numbers = np.unique(keys, return_inverse=True)
    examples = np.empty(len(kinds), np.int64)
    examples[numbers] = np.arange(len(numbers))
    return examples, numbers
