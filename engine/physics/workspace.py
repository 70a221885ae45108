"""The working memory of the physics, which no snapshot needs to hold."""

from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Array, aligned_zeros
from ..maths.hierarchy import Nodes
from .collision.clipping import empty_faces
from .collision.convex_contacts import empty_cores
from .collision.grid import Grid, empty_grid
from .collision.shapes import ShapeSummary
from .collision.solids import Solids
from .dynamics.bodies import RigidBodies
from .dynamics.joint_solver import JOINT_CONSTRAINT

_NO_CONTACTS, _NO_JOINTS, _NO_KEYS = np.zeros(0, np.int32), np.zeros(0, JOINT_CONSTRAINT), np.zeros(0, np.int64)


class Stamp(NamedTuple):
    """When a stage ran, and on which rows."""

    time: float
    rewrites: int
    turnovers: tuple[int, ...]


class Workspace:
    """What the stages of one step hand to each other. Nothing in it outlives the step."""

    columns: RigidBodies
    nodes: Nodes
    solids: Solids
    shape_summary: ShapeSummary

    def __init__(self) -> None:
        self._arrays: dict[str, Array] = {}
        self._grid = empty_grid(0)
        self.faces, self.cores = empty_faces(), empty_cores()
        self.prepared: Stamp | None = None
        self.springs_placed: Stamp | None = None
        self.clear()

    def clear(self) -> None:
        """Forget the former step, so that a stage that is switched off leaves nothing of it behind."""
        self.busy = False
        """Whether anything is awake or has changed in this step."""
        self.contacts: Array = _NO_CONTACTS
        self.island_edges: list[Array] = []
        """(n, 2) int64 arrays of bodies that joints or springs tie together, and that must sleep together."""
        self.predictions: Array | None = None
        """What springs do to each body in this step, if there are any."""
        self.joint_constraints: Array = _NO_JOINTS
        self.no_collide_keys: Array = _NO_KEYS
        """Sorted keys of the pairs of bodies that a joint keeps from colliding."""

    def array(self, name: str, length: int, dtype: Any, *shape: int) -> Array:
        array = self._arrays.get(name)
        if array is None or len(array) < length:
            array = self._arrays[name] = aligned_zeros((2 * length + 1, *shape), np.dtype(dtype))
        return array[:length]

    def grid(self, count: int) -> Grid:
        if len(self._grid.entries) < count:
            self._grid = empty_grid(2 * count)
        return self._grid
