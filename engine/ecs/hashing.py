"""A digest of a world that depends on its contents alone, not on addresses or hash seeds."""

from __future__ import annotations

import enum
import hashlib
import types
from collections import deque
from typing import TYPE_CHECKING, Any

import numpy as np
from pyglm import glm

from .component import Component, Declared
from .live_vector import LiveVector
from .records import Asset, is_record, state_of
from .store import Store

if TYPE_CHECKING:
    from .world import World

_NAMED = (type, types.FunctionType, types.BuiltinFunctionType, types.MethodType, types.ModuleType)


def hash_world(world: World) -> str:
    world.sync()
    hasher, slots = _Hasher(), world.slots
    living = np.array(sorted(slots.of.items()), np.int64).reshape(-1, 2)
    parents = slots.parent[living[:, 1]]
    parts = [hasher.digest((living[:, 0], np.where(parents < 0, -1, slots.entity[parents])))]
    for kind, group in world._members.items():
        if group and issubclass(kind, Component):
            saved = world._tables[kind].save()
            parts.append(hasher.digest((kind, saved.entity, saved.columns)))
        elif group:
            parts += [hasher.digest((entity, item)) for entity, item in group.items()]
    parts += [hasher.digest(item) for item in (*world._resources.values(), world.rng)]
    return hashlib.sha256(b"".join(sorted(parts))).hexdigest()[:32]


class _Hasher:
    def __init__(self) -> None:
        self._open: list[int] = []
        self._shared: dict[int, tuple[Declared, bytes]] = {}

    def digest(self, value: Any) -> bytes:
        if id(value) in self._open:
            return b"cycle %d" % self._open.index(id(value))
        if id(value) in self._shared:
            return self._shared[id(value)][1]
        # Only the class's own name counts: a scene's module has another name in a worker process.
        value = glm.vec3(value) if isinstance(value, LiveVector) else value
        self._open.append(id(value))
        content = self._content(value)
        self._open.pop()
        digest = hashlib.sha256(type(value).__name__.encode() + b":" + content).digest()
        if isinstance(value, Declared):
            self._shared[id(value)] = (value, digest)
        return digest

    def _content(self, value: Any) -> bytes:
        if isinstance(value, enum.Enum):
            return value.name.encode()
        if value is None or isinstance(value, int | float | complex | str | bytes | range | np.generic):
            return ascii(value).encode()
        if isinstance(value, np.ndarray):
            array = np.asanyarray(value[...]).view(np.ndarray)
            data = self._content(array.tolist()) if array.dtype.hasobject else array.tobytes()
            return f"{array.dtype}{array.shape}".encode() + data
        if isinstance(value, list | tuple | deque):
            return b"".join(map(self.digest, value))
        if isinstance(value, dict):
            return b"".join(sorted(map(self.digest, value.items())))
        if isinstance(value, set | frozenset):
            return b"".join(sorted(map(self.digest, value)))
        if isinstance(value, Asset):
            return value.digest
        if isinstance(value, Store):
            return b""
        if isinstance(value, _NAMED):
            return value.__name__.encode()
        if isinstance(value, np.random.Generator):
            return self.digest(value.bit_generator.state)
        if isinstance(value, Declared):
            return self.digest({name: np.array(v, value.fields[name].dtype) for name, v in state_of(value).items()})
        if is_record(value):
            return self.digest(state_of(value))
        try:
            recipe = value.__reduce_ex__(4)
        except TypeError as error:
            raise TypeError(f"a {type(value).__name__} cannot be part of a world's state: {error}") from None
        return self.digest([list(part) if hasattr(part, "__next__") else part for part in recipe])
