"""Deep copies of state, in which references to a world's own components and resources stay references."""

import copy
import enum
import sys
import types
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyglm import glm

from ..core.arrays import Array, aligned_zeros
from ..core.asset import Asset
from .column_view import ColumnView, same_view_of
from .component import Declared
from .live_vector import LiveVector, live_vector
from .records import is_record, is_world, set_state, sharing_worlds, state_of

ATOMS = frozenset([type(None), bool, int, float, complex, str, bytes, range, np.float32, np.float64, np.int64])
"""Types that are immutable and hold nothing else."""
_SHARED = (Asset, enum.Enum, type, types.FunctionType, types.BuiltinFunctionType)
GLM_TYPES = frozenset([glm.vec2, glm.vec3, glm.vec4, glm.quat, glm.mat3, glm.mat4])
_OBJECT_BYTES = 64
_ALIGNED_FROM_BYTES = 256


class Copier:
    """Does what `copy.deepcopy` does, for the usual types several times as fast, and counts the bytes.

    `memo` gives the stand-ins of some objects, by id. deepcopy would need every component of the world in it, which
    takes longer than all the rest, so this asks `is_member` about those that it meets and lists them in `members`.
    """

    def __init__(
        self,
        memo: dict[int, Any],
        is_member: Callable[[Declared], bool] = lambda component: False,
        all_members: Callable[[], Iterable[Declared]] = tuple,
    ) -> None:
        self.memo, self._is_member, self._all_members = memo, is_member, all_members
        # An id stands for an object only while that lives.
        self._originals: list[Any] = []
        self._simple: dict[type, bool] = {}
        self.members: dict[int, Any] = {}
        self.nbytes = 0

    def copy(self, value: Any) -> Any:
        kind: Any = type(value)
        if kind in ATOMS:
            self.nbytes += sys.getsizeof(value) if kind is bytes else 0
            return value
        if id(value) in self.memo:
            return self.memo[id(value)]
        self._originals.append(value)
        self.nbytes += _OBJECT_BYTES
        if kind in GLM_TYPES:
            twin = value.__copy__()
        elif kind is LiveVector:
            # It must write through after a restore as it did before, or the steps that follow would differ.
            twin = live_vector(value, self.copy(value._source[0]), value._source[1])
        elif kind is ColumnView and value._lease:
            # Likewise. It follows its rows through a restore, so only another world needs another one.
            columns = value._lease.columns
            copied = self.copy(columns)
            twin = value if copied._batch._world is columns._batch._world else same_view_of(value, copied)
        elif kind is dict or kind is list or kind is set:
            twin = self._container(value)
        elif kind is tuple or (isinstance(value, tuple) and hasattr(kind, "_make") and not hasattr(value, "__dict__")):
            twin = self.memo.get(id(value), tuple.__new__(kind, map(self.copy, value)))
        elif kind is np.ndarray and not value.dtype.hasobject:
            twin, self.nbytes = _copied_array(value), self.nbytes + value.nbytes
        elif isinstance(value, _SHARED):
            twin = value
        elif isinstance(value, Declared) and self._is_member(value):
            twin = self.members[id(value)] = value
        elif is_record(value):
            twin = self.memo[id(value)] = kind.__new__(kind)
            set_state(twin, self.attributes(value))
        elif is_world(value):
            twin = value
        else:
            twin = self._by_its_own_rules(value)
        self.memo[id(value)] = twin
        return twin

    def attributes(self, record: Any) -> Any:
        """A copy of a record's state. A world may hold thousands of small dataclasses, so those take a short cut."""
        if (kind := type(record)) not in self._simple:
            slotted = any("__slots__" in vars(base) for base in kind.__mro__)
            self._simple[kind] = hasattr(record, "__dict__") and not slotted and not hasattr(record, "__setstate__")
        if not self._simple[kind]:
            return self.copy(state_of(record))
        state = record.__dict__.copy()
        for name, value in state.items():
            if type(value) not in ATOMS:
                state[name] = self.copy(value)
        self.nbytes += _OBJECT_BYTES * (2 + len(state))
        return state

    def _container(self, value: Any) -> Any:
        kind, self.nbytes = type(value), self.nbytes + sys.getsizeof(value)
        if ATOMS.issuperset(map(type, value)) and (kind is not dict or ATOMS.issuperset(map(type, value.values()))):
            twin = self.memo[id(value)] = value.copy()
            return twin
        twin = self.memo[id(value)] = kind()
        if kind is dict:
            twin.update({self.copy(key): self.copy(item) for key, item in value.items()})
        else:
            (twin.extend if kind is list else twin.update)(map(self.copy, value))
        return twin

    def _by_its_own_rules(self, value: Any) -> Any:
        if not _holds_only_numbers(value):
            members, self._all_members = {id(member): member for member in self._all_members()}, tuple
            self.members |= members
            self.memo |= members
        self.nbytes += sys.getsizeof(value)
        return copy.deepcopy(value, sharing_worlds(self.memo))


def _holds_only_numbers(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return not value.dtype.hasobject
    return isinstance(value, glm.vec3 | np.number | np.bool_ | np.random.Generator)


def _copied_array(array: Array) -> Array:
    if array.dtype.names is None or not array.flags.c_contiguous or array.nbytes < _ALIGNED_FROM_BYTES:
        return array.copy(order="K")
    # numpy copies records field by field, but bytes in one go.
    twin = aligned_zeros(array.shape, array.dtype)
    twin.reshape(-1).view(np.uint8)[:] = array.reshape(-1).view(np.uint8)
    return twin
