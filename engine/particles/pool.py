"""The particles of one emitter, packed at the front of one array. The newest takes a dead one's place."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..core.arrays import Array, Float32s2D, Float64s
from ..maths.affine import Affine
from ..maths.vec import Vec3
from ..native.jit import inline, kernel

MAX_CAPACITY = 10_000_000

# Each attribute is a row of float32, so that a loop over one of them runs in vector registers.
POSITION, VELOCITY = 0, 3
FLOW = 6  # the velocity at which fields and paths carry a particle, on top of its own
BORN, EXPIRES = 9, 10  # times, not ages, so that growing older writes nothing
TINT = 11  # 8-bit sRGB; a float32 holds 24 bits exactly
RANDOM_BITS = 12  # 24 random bits, which decide whatever else differs between particles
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
    soonest: Array = field(default_factory=lambda: np.zeros(0))
    """For each block of particles, a time before which none of them dies. Most blocks need no look at all."""
    count: int = 0
    serial: int = 0
    """How many have ever been born."""
    clock: float = 0.0
    steps: int = 0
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

    def reserve(self, wanted: int, capacity: int) -> int:
        """How many more fit. Memory grows only as the particles need it."""
        fitting = max(min(wanted, capacity - self.count), 0)
        if self.count + fitting > self.data.shape[1]:
            larger = np.zeros((ROWS, min(2 * (self.count + fitting), capacity)), np.float32)
            larger[:, : self.count] = self.data[:, : self.count]
            self.data, self.soonest = larger, np.full(larger.shape[1] // _BLOCK + 1, -math.inf)
        self.soonest[self.count // _BLOCK : (self.count + fitting) // _BLOCK + 1] = -math.inf
        return fitting

    def advance_clock(self, dt: float, capacity: int) -> None:
        if self.clock > _EPOCH:
            self.clock -= _EPOCH
            self.data[BORN : EXPIRES + 1, : self.count] -= _EPOCH
            self.soonest[:] = -math.inf
        self.clock, self.steps = self.clock + dt, self.steps + 1
        self.retire()
        self.count = min(self.count, capacity)

    def retire(self, *, unforeseen: bool = False) -> None:
        """Remove the dead. `unforeseen` says that some lives have been cut short."""
        if unforeseen:
            self.soonest[:] = -math.inf
        if self.count:
            self.count = _retire(self.data, self.soonest, self.count, self.clock + MOMENT)

    def copy(self) -> "Pool":
        return replace(self, data=self.data.copy(), soonest=self.soonest.copy())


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
def _retire(data: Float32s2D, soonest: Float64s, count: int, now: float) -> int:
    """From the back, so that the particle which fills a gap is known to be alive."""
    for block in range((count - 1) // _BLOCK, -1, -1):
        if soonest[block] > now:
            continue
        earliest = math.inf
        for index in range(min(count, (block + 1) * _BLOCK) - 1, block * _BLOCK - 1, -1):
            if data[EXPIRES, index] <= now:
                count -= 1
                for row in range(ROWS):
                    data[row, index] = data[row, count]
            earliest = min(earliest, data[EXPIRES, index])
        soonest[block] = earliest
    return count
