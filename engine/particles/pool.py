"""The particles of one emitter, packed at the front of one array. The newest takes a dead one's place."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..jit import inline, kernel
from ..maths.affine import Affine
from ..maths.vec import Vec3

MAX_CAPACITY = 10_000_000

# Each attribute is a row of float32, so that a loop over one of them runs in vector registers.
POSITION, VELOCITY = 0, 3
FLOW = 6  # the velocity at which fields and paths carry a particle, on top of its own
BORN, EXPIRES = 9, 10  # times, not ages, so that growing older writes nothing
TINT = 11  # 8-bit sRGB; a float32 holds 24 bits exactly
LUCK = 12  # 24 random bits, which decide whatever else differs between particles
ROWS = 13

# The clock is wound back by this much whenever it can be, which keeps float32 times good to a few microseconds.
_EPOCH = 32.0
MOMENT = 1e-5
"""Times that differ by less are the same time."""
_BLOCK = 128


@dataclass(eq=False)
class Pool:
    seed: int
    data: Array = field(default_factory=lambda: np.zeros((ROWS, 0), np.float32))
    count: int = 0
    serial: int = 0
    """How many have ever been born."""
    clock: float = 0.0
    due: float = 0.0
    """The fraction of a particle that the rate has earned but not yet emitted."""
    pose: Affine | None = None
    """The emitter's, at the latest step."""
    carried: bool = False
    """Whether the flow rows may hold anything."""

    def vectors(self, row: int) -> Array:
        return self.data[row : row + 3, : self.count].T

    def ages(self) -> Array:
        return np.maximum(self.clock - self.data[BORN, : self.count].astype(np.float64), 0)

    def make_room(self, wanted: int, capacity: int) -> int:
        """How many more fit. Memory grows only as the particles need it."""
        fitting = max(min(wanted, capacity - self.count), 0)
        if self.count + fitting > self.data.shape[1]:
            larger = np.zeros((ROWS, min(2 * (self.count + fitting), capacity)), np.float32)
            larger[:, : self.count] = self.data[:, : self.count]
            self.data = larger
        return fitting

    def grow_older(self, dt: float, capacity: int) -> None:
        if self.clock > _EPOCH:
            self.clock -= _EPOCH
            self.data[BORN : EXPIRES + 1, : self.count] -= _EPOCH
        self.clock += dt
        self.retire()
        self.count = min(self.count, capacity)

    def retire(self, first: int = 0) -> None:
        if self.count > first:
            self.count = _retire(self.data, first, self.count, np.float32(self.clock + MOMENT))


@inline
def read(data: Array, row: int, index: int) -> Vec3:
    return data[row, index] * 1.0, data[row + 1, index] * 1.0, data[row + 2, index] * 1.0


@inline
def write(data: Array, row: int, index: int, v: Vec3) -> None:
    data[row, index], data[row + 1, index], data[row + 2, index] = v


@inline
def time_lived(data: Array, index: int, clock: float, dt: float) -> float:
    """How much of the step that ends at `clock` a particle was alive for."""
    age: float = clock - data[BORN, index]
    return dt if age > dt - MOMENT else max(age, 0.0)


@kernel
def _retire(data: Array, first: int, count: int, now: np.float32) -> int:
    """From the back, so that the particle which fills a gap is known to be alive."""
    expires = data[EXPIRES]
    for stop in range(count, first, -_BLOCK):
        start, dead = max(stop - _BLOCK, first), False
        block = expires[start:stop]
        for offset in range(len(block)):
            dead |= block[offset] <= now
        for index in range(stop - 1, start - 1 if dead else stop, -1):
            if expires[index] <= now:
                count -= 1
                for row in range(ROWS):
                    data[row, index] = data[row, count]
    return count
