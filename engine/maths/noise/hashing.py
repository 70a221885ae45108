"""Random numbers without a state. shaders/noise.glsl computes the same bits."""

from typing import TypeAlias

from ...native.jit import inline
from ..vec import Vec3

Cell: TypeAlias = tuple[int, int, int]

WORD = 0xFFFFFFFF


@inline
def scramble(word: int) -> int:
    """Shuffle the low 32 bits: shifts carry high bits down, and odd factors carry low bits up."""
    word &= WORD
    word = (word ^ word >> 16) * 0x21F0AAAD & WORD
    word = (word ^ word >> 15) * 0x735A2D97 & WORD
    return word ^ word >> 15


@inline
def hash_cell(cell: Cell, seed: int) -> int:
    # Zero scrambles to zero, which would make the origin of seed 0 special.
    return scramble(scramble(scramble(scramble(seed + 0x3C6EF372) + cell[0]) + cell[1]) + cell[2])


@inline
def fraction(word: int) -> float:
    """From 0 up to 1, in the 24 bits that a float32 holds exactly."""
    return (word >> 8) / 16777216


@inline
def fractions(word: int) -> Vec3:
    """Three numbers between 0 and 1, of ten bits each. None is ever exactly a half."""
    return ((word & 1023) + 0.5) / 1024, ((word >> 10 & 1023) + 0.5) / 1024, ((word >> 20 & 1023) + 0.5) / 1024
