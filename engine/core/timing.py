"""Marks stretches of time for whichever profiler is listening: users' code, compilation, garbage collection."""

import gc
import threading
from collections.abc import Callable
from contextlib import ContextDecorator
from time import perf_counter_ns
from typing import Any, Self


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.listeners: list[Callable[[str, str, int, int], None]] = []
        """The last one is told each name, kind, start and end. A world adds its own while it runs systems."""


per_thread = _PerThread()
_collection_began = 0


class span(ContextDecorator):
    """Time a block, as `with km.span("name"):`, or a function, as `@km.span("name")`.

    It shows in the profile of the world whose system is running, and does nothing elsewhere.
    """

    kind = "span"

    def __init__(self, name: str) -> None:
        if not isinstance(name, str):
            raise TypeError(f'a span needs a name, as in km.span("pathfinding"), not {name!r}')
        self.name = name
        self._starts: list[int] = []

    def __enter__(self) -> Self:
        self._starts.append(perf_counter_ns())
        return self

    def __exit__(self, *error: object) -> None:
        start = self._starts.pop()
        # A function that calls itself counts once.
        if (listeners := per_thread.listeners) and not self._starts:
            listeners[-1](self.name, self.kind, start, perf_counter_ns())


class compiling(span):
    kind = "compile"


def _note_collection(phase: str, details: dict[str, Any]) -> None:
    global _collection_began
    if phase == "start":
        _collection_began = perf_counter_ns()
    elif listeners := per_thread.listeners:
        listeners[-1](f"generation {details['generation']}", "gc", _collection_began, perf_counter_ns())


gc.callbacks.append(_note_collection)
