"""How much a glTF file may ask for. Its parts can be used many times over, so its size alone bounds nothing."""

from collections import Counter

from ..reading import MEGABYTE
from .entry import Entry

MAX_BYTES = 1024 * MEGABYTE
MAX_JSON_VALUES = 5_000_000
MAX_PIXELS = 2**30

TOTALS = {
    "nodes": 100_000,
    "joints in skins": 1_000_000,
    "morph targets": 100_000,
    "triangles, lines and points": 10_000_000,
    "numbers in vertices and keys": 250_000_000,
    "placed primitives": 200_000,
    "placed triangles, lines and points": 50_000_000,
    "placed morph weights": 10_000_000,
    "bytes in buffers": MAX_BYTES,
}


class Budget:
    """Adds up what is about to be allocated."""

    def __init__(self) -> None:
        self._spent: Counter[str] = Counter()

    def spend(self, entry: Entry, amount: int, noun: str) -> None:
        self._spent[noun] += amount
        if self._spent[noun] > TOTALS[noun]:
            verb = "takes the model" if entry.place else "the model is"
            raise entry.fault(f"{verb} past the limit of {TOTALS[noun]:,} {noun}")
