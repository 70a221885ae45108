"""A digest of a world that depends on its contents alone, not on addresses or hash seeds."""

from __future__ import annotations

import enum
import functools
import hashlib
import re
import types
from collections import deque
from typing import TYPE_CHECKING, Any

import numpy as np
from pyglm import glm

from ..core.arrays import Array
from ..core.asset import Asset
from .component import Component, Declared, SharedComponent
from .copying import ATOMS, GLM_TYPES
from .live_vector import LiveVector
from .pool import Pool
from .records import is_record, is_world, state_of
from .slots import NONE

if TYPE_CHECKING:
    from .world import World

_NAMED = (type, types.FunctionType, types.BuiltinFunctionType, types.MethodType, types.ModuleType)
_RELEASED_NAMES = {
    "ClipSet": "Repertoire",
    "clip_set": "repertoire",
    "clip_sets": "repertoires",
    "clip_slot": "cue",
    "_world": "_store",
    "pair_buffer": "room",
    "arm_length": "boom",
}
"""Recordings hold hashes, so a renamed class or field is still hashed under the name that it was released with."""
_SHORT = ATOMS - {bytes}


def hash_world(world: World) -> str:
    world.sync()
    hasher, slots = _Hasher(), world.slots
    living = np.flatnonzero(slots.entity != NONE)
    living = living[np.argsort(slots.entity[living], kind="stable")]
    entities, parents = slots.entity[living], slots.parent[living]
    parts = [hasher.digest((entities, np.where(parents == NONE, NONE, slots.entity[parents])))]
    for kind, group in world.registry.members.items():
        if group and issubclass(kind, Component):
            saved = world.registry.tables[kind].save()
            parts.append(hasher.digest((kind, saved.entity, saved.columns)))
        elif group and issubclass(kind, SharedComponent):
            parts.append(hasher.digest(_holders(world.registry.pools[kind], entities, living, hasher)))
        elif group:
            parts += [hashlib.sha256(b"%d" % entity + hasher.digest(item)).digest() for entity, item in group.items()]
    parts += [hasher.digest(item) for item in (*world.resources(), world.rng)]
    return hashlib.sha256(b"".join(sorted(parts))).hexdigest()[:32]


def _holders(pool: Pool, entities: Array, slots: Array, hasher: _Hasher) -> tuple[bytes, Array, Array]:
    """The distinct contents in a pool, who holds any, and which. A pool's own numbers depend on its history."""
    digests = [b"" if item is None else hasher.digest(item) for item in pool.items]
    ranks = {digest: rank for rank, digest in enumerate(sorted(set(digests) - {b""}))}
    indices = pool.index_of[slots]
    held = indices != NONE
    return b"".join(ranks), entities[held], np.array([ranks.get(digest, 0) for digest in digests])[indices[held]]


class _Hasher:
    def __init__(self) -> None:
        self._open: list[int] = []
        self._record_kinds: set[type] = set()
        self._shared: dict[int, tuple[Declared, bytes]] = {}

    def digest(self, value: Any) -> bytes:
        if (kind := type(value)) in ATOMS:
            return hashlib.sha256(value if kind is bytes else f"{kind.__name__}:{value!a}".encode()).digest()
        if kind in GLM_TYPES:
            return hashlib.sha256(kind.__name__.encode() + value.to_bytes()).digest()
        if isinstance(value, LiveVector):
            return self.digest(glm.vec3(value))
        if id(value) in self._open:
            return b"cycle %d" % self._open.index(id(value))
        if id(value) in self._shared:
            return self._shared[id(value)][1]
        # Only the class's own name counts: a scene's module has another name in a worker process.
        self._open.append(id(value))
        content = self._content(value)
        self._open.pop()
        hasher = hashlib.sha256(_RELEASED_NAMES.get(kind.__name__, kind.__name__).encode() + b":")
        hasher.update(content)
        digest = hasher.digest()
        if isinstance(value, Declared):
            self._shared[id(value)] = (value, digest)
        return digest

    def _content(self, value: Any) -> bytes:
        if type(value) in self._record_kinds:
            value = state_of(value)
        if type(value) is dict and {*map(type, value)} == {str}:
            names = map(_RELEASED_NAMES.get, value, value)
            items = [item if type(item) in _SHORT else self.digest(item) for item in value.values()]
            parts = zip(names, items, strict=True)
            return ascii(sorted(parts)).encode()
        if isinstance(value, enum.Enum):
            return value.name.encode()
        if value is None or isinstance(value, int | float | complex | str | bytes | range | np.generic):
            return ascii(value).encode()
        if isinstance(value, np.ndarray):
            array = np.asarray(value[...])
            data = self._content(array.tolist()) if array.dtype.hasobject else np.ascontiguousarray(array).ravel()
            return f"{_describe(array.dtype)}{array.shape}".encode() + _digest_of_bytes(data)
        if isinstance(value, list | tuple | deque):
            return b"".join(map(self.digest, value))
        if isinstance(value, dict):
            return b"".join(sorted(map(self.digest, value.items())))
        if isinstance(value, set | frozenset):
            return b"".join(sorted(map(self.digest, value)))
        if isinstance(value, Asset):
            return value.digest
        if is_world(value):
            return b""
        if isinstance(value, _NAMED):
            return value.__name__.encode()
        if isinstance(value, np.random.Generator):
            return self.digest(value.bit_generator.state)
        if isinstance(value, Declared):
            return b"".join(self._field(value.fields[name].dtype, stored) for name, stored in state_of(value).items())
        if is_record(value):
            self._record_kinds.add(type(value))
            return self._content(value)
        try:
            recipe = value.__reduce_ex__(4)
        except TypeError as error:
            raise TypeError(f"a {type(value).__name__} cannot be part of a world's state: {error}") from None
        return self.digest([list(part) if hasattr(part, "__next__") else part for part in recipe])

    def _field(self, dtype: Any, stored: Any) -> bytes:
        """A value reads the same from a column as from a component that was never spawned."""
        return self.digest(stored) if dtype is object else np.array(stored, dtype).tobytes()


@functools.lru_cache(maxsize=256)
def _describe(dtype: np.dtype[Any]) -> str:
    """numpy is slow to spell out a record type."""
    return re.sub(r"(?<=')\w+(?=')", lambda name: _RELEASED_NAMES.get(name[0], name[0]), str(dtype))


def _digest_of_bytes(data: Array | bytes) -> bytes:
    return hashlib.sha256(data if isinstance(data, bytes) else data.view(np.uint8).data).digest()
