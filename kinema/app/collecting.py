"""Keeps Python's garbage collector out of the way of a start."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def rare_collections() -> Iterator[None]:
    """Starting up makes many objects that all live on, and Python would search them again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], 50_000) if thresholds[0] else 0)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
