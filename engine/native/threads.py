"""Shares work among the cores. No thread outlives its call, so a process can fork at any other time."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ..core import checks


def thread_count() -> int:
    if chosen := os.environ.get("KINEMA_THREADS"):
        if not chosen.isdecimal() or not 1 <= int(chosen) <= 1024:
            raise checks.refuse("KINEMA_THREADS", "a whole number from 1 to 1024", chosen)
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_bands(job: Callable[[int, int], None], height: int, rows: int) -> None:
    """Call `job(top, bottom)` for each band of so many rows. Bands share no pixel, so their order is of no account."""
    tops = range(0, height, rows)
    with ThreadPoolExecutor(min(thread_count(), len(tops))) as pool:
        list(pool.map(lambda top: job(top, min(top + rows, height)), tops))


def rows_for_rasterizing(width: int, height: int) -> int:
    """Each band transforms every vertex again, so there are only enough to keep all cores busy and memory small."""
    bands = 2 * thread_count() if thread_count() > 1 else 1
    return max(min(-(-height // bands), 250_000 // width), 8)
