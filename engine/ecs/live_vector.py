"""The vector that makes `transform.position.y += 1` reach the column."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from pyglm import glm

if TYPE_CHECKING:
    from .component import Declared
    from .fields import Field

_AXES = {letter: axis for names in ("xyz", "rgb", "stp") for axis, letter in enumerate(names)}


class LiveVector(glm.vec3):
    """A `glm.vec3` that holds a field's value as read, and writes changes through to the field."""

    __slots__ = ("_source",)
    _source: tuple[Declared, Field[Any, Any]]

    def __setattr__(self, name: str, value: Any) -> None:
        changed = glm.dvec3(self)
        setattr(changed, name, value)
        self._commit(changed, [_AXES[letter] for letter in name])

    def __setitem__(self, index: int, value: Any) -> None:
        changed = glm.dvec3(self)
        changed[index] = value
        self._commit(changed, [index])

    def _commit(self, changed: Any, axes: Sequence[int]) -> None:
        # The other axes may have moved on since the read, and are more precise in the column.
        component, field = self._source
        value = list(field.load(component))
        for axis in axes:
            value[axis] = changed[axis]
        field.__set__(component, value)
        for axis in axes:
            glm.vec3.__setitem__(self, axis, changed[axis])

    def __repr__(self) -> str:
        return repr(glm.vec3(self))

    def __str__(self) -> str:
        return str(glm.vec3(self))

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return glm.vec3, (self.x, self.y, self.z)

    def __copy__(self) -> glm.vec3:
        return glm.vec3(self)

    def __deepcopy__(self, memo: object) -> glm.vec3:
        return glm.vec3(self)


def _in_place(operation: str) -> Callable[[LiveVector, Any], LiveVector]:
    def apply(self: LiveVector, other: Any) -> LiveVector:
        result = getattr(glm.vec3(self), operation)(other)
        if result is NotImplemented:
            return NotImplemented  # type: ignore[no-any-return]
        self._commit(result, range(3))
        return self

    return apply


for _name in ("add", "sub", "mul", "matmul", "truediv", "floordiv", "mod", "pow"):
    setattr(LiveVector, f"__i{_name}__", _in_place(f"__{_name}__"))

_set_source = LiveVector.__dict__["_source"].__set__


def live_vector(stored: Sequence[float], component: Declared, field: Field[Any, Any]) -> glm.vec3:
    vector = LiveVector(*stored)
    _set_source(vector, (component, field))
    return vector
