"""The particles of a soft body at rest, and the links between them, laid out for vector instructions.

A link spans one or two cells along an axis, so its ends never have the same coordinates modulo 3.
Particles are stored in groups by those remainders. The links in one direction from one group then
form a run: lanes a, a + 1, ... joined to lanes b, b + 1, ..., with no particle in it twice.
"""

import hashlib
import itertools
from collections.abc import Iterator

import numpy as np

from ...core.arrays import Array, read_only, record
from ...core.asset import Asset

STRUCTURAL, SHEAR, BEND = range(3)
MAX_PARTICLES = 2**16
NO_LINK = -1.0

RUN = record(a="i8", b="i8", first="i8", count="i8", family="i8")


class Lattice(Asset):
    """`points` has the shape (layers, rows, columns, 3). Particles are numbered in that order."""

    def __init__(self, points: Array) -> None:
        self.shape: tuple[int, ...] = points.shape[:3]
        self.points = read_only(np.array(points, np.float64).reshape(-1, 3))
        self.digest = hashlib.sha256(repr(self.shape).encode() + self.points.tobytes()).digest()

        cells = np.indices(self.shape).reshape(3, -1)
        groups = np.minimum(self.shape, 3)
        within = -(-np.array(self.shape) // groups)
        group_size = int(within.prod())
        self.lane_count = int(groups.prod()) * group_size
        group = np.asarray(np.ravel_multi_index(tuple(cells % 3), tuple(groups)))
        self.lane_of: Array = group * group_size + np.ravel_multi_index(tuple(cells // 3), tuple(within))

        runs, rests, links, first = [], [], [], 0
        for family, a, b in self._links(cells):
            lengths = np.linalg.norm(self.points[b] - self.points[a], axis=1)
            links.append(np.stack([a, b, np.full(len(a), family)], 1))
            for chosen in (group[a] == number for number in np.unique(group[a])):
                lanes = self.lane_of[a[chosen]]
                # Lanes whose other end would lie past the edge of the lattice stay in the run, unlinked.
                rests.append(np.full(lanes[-1] - lanes[0] + 1, NO_LINK, np.float32))
                rests[-1][lanes - lanes[0]] = lengths[chosen]
                runs.append((lanes[0], self.lane_of[b[chosen][0]], first, len(rests[-1]), family))
                first += len(rests[-1])
        self.runs, self.rests = np.array(runs, RUN), np.concatenate(rests)
        self.links = read_only(np.concatenate(links).astype(np.int32))
        """(n, 3): two particles and a family."""
        self.link_counts = [np.bincount(self.links_of(f).ravel(), minlength=1).max() for f in range(3)]
        """The most links of each family that meet at one particle."""
        self.spacing = max(float(self.lengths(self.points, STRUCTURAL).mean()), 1e-6)

    def __len__(self) -> int:
        return len(self.points)

    def links_of(self, family: int) -> Array:
        return self.links[self.links[:, 2] == family, :2]

    def lengths(self, positions: Array, family: int) -> Array:
        a, b = self.links_of(family).T
        return np.linalg.norm(positions[b] - positions[a], axis=1)  # type: ignore[no-any-return]

    def _links(self, cells: Array) -> Iterator[tuple[int, Array, Array]]:
        """The family and both ends of the links in each direction. The stiffest come last, to hold best."""
        near = [step for step in itertools.product((-1, 0, 1), repeat=3) if step > (0, 0, 0)]
        axes = [step for step in near if np.count_nonzero(step) == 1]
        steps = [(BEND, 2 * np.array(step)) for step in axes]
        steps += [(SHEAR, np.array(step)) for step in near if step not in axes]
        steps += [(STRUCTURAL, np.array(step)) for step in axes]
        for family, step in steps:
            others = cells + step[:, None]
            inside = np.flatnonzero(((others >= 0) & (np.array(self.shape) > others.T).T).all(axis=0))
            if len(inside):
                yield family, inside, np.ravel_multi_index(tuple(others[:, inside]), self.shape)
