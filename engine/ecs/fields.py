"""Fields: each declares one attribute of a component, its column and what values it accepts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

import numpy as np
from pyglm import glm

from ..core import checks
from ..core.arrays import Array
from ..core.color import ColorLike, parse_color
from .live_vector import live_vector

if TYPE_CHECKING:
    from .component import Declared

Read = TypeVar("Read")
Given = TypeVar("Given")
_Field = TypeVar("_Field", bound="Field[Any, Any]")


class Field(Generic[Read, Given]):
    """An attribute that is checked when it is written, and stored in a column of `dtype`."""

    dtype: Any = np.float64
    shape: tuple[int, ...] = ()
    low, high = -checks.LARGEST, checks.LARGEST
    internal = fixed = False
    checked = False
    """Whether assigning to it runs the `check` of its entity's components."""

    def __init__(self, default: Any) -> None:
        self.default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.label = name, f"{owner.__name__}.{name}"
        self.default = self.parse(self.default)

    @overload
    def __get__(self, component: None, owner: type) -> Self: ...
    @overload
    def __get__(self, component: Declared, owner: type) -> Read: ...
    def __get__(self, component: Declared | None, owner: type) -> Self | Read:
        return self if component is None else self.present(component._load(self.name), component)

    def __set__(self, component: Declared, value: Given) -> None:
        try:
            store = component._store
        except AttributeError:
            raise TypeError(f"{self.label} is one of km.fields, so its class must derive from km.Component") from None
        if self.checked:
            component._store_checked({self.name: self.parse(value)})
        else:
            store(self.name, self.parse(value))

    def load(self, component: Declared) -> Any:
        """The value as its column stores it."""
        return component._load(self.name)

    def needs_check(self, stored: Any) -> Any:
        """Whether a stored value of a checked field could break a rule, or which rows of a column could."""
        return True

    def parse(self, value: Any) -> Any:
        """One value as its column stores it, or a ValueError."""
        raise NotImplementedError

    def parse_many(self, values: Any) -> Array:
        """Values for any part of the column, or a ValueError."""
        if self.dtype is object:
            objects = np.asarray(values, object)
            for value in objects.flat:
                self.parse(value)
            return objects
        array = checks.finite_array(self.label, values, self.low, self.high)
        if array.dtype.kind == "f" and np.dtype(self.dtype).kind in "bi" and (array % 1).any():
            raise checks.refuse(self.label, "whole numbers", values)
        return array

    def check_rows(self, rows: Array) -> None:
        """Raise ValueError if whole values break a rule that `parse_many` cannot see in parts of them."""

    def present(self, stored: Any, component: Declared) -> Read:
        """What users get when they read the field."""
        return stored  # type: ignore[no-any-return]


def checked(field: _Field) -> _Field:
    """Mark a field that a component's `check` reads. Assigning to any other then costs no check."""
    field.checked = True
    return field


class Number(Field[float, float]):
    """A finite float, optionally within [low, high] or strictly positive."""

    def __init__(
        self,
        default: float = 0.0,
        low: float = -checks.LARGEST,
        high: float = checks.LARGEST,
        *,
        positive: bool = False,
    ) -> None:
        super().__init__(default)
        self.low, self.high, self.positive = low, high, positive

    def parse(self, value: Any) -> float:
        return checks.number(self.label, value, self.low, self.high, positive=self.positive)

    def parse_many(self, values: Any) -> Array:
        array = super().parse_many(values)
        if self.positive and array.size:
            self.parse(array.min().item())
        return array


class Integer(Field[int, int]):
    """A whole number, such as a count or an entity."""

    dtype = np.int64

    def __init__(self, default: int = 0, low: int = -(2**63), high: int = 2**63 - 1) -> None:
        super().__init__(default)
        self.low, self.high = low, high

    def parse(self, value: Any) -> int:
        return checks.integer(self.label, value, int(self.low), int(self.high))


class Flag(Field[bool, bool]):
    """True or False."""

    dtype = np.bool_
    low, high = 0, 1

    def __init__(self, default: bool = False) -> None:
        super().__init__(default)

    def parse(self, value: Any) -> bool:
        if not isinstance(value, int | np.bool_ | np.integer) or value not in (0, 1):
            raise checks.refuse(self.label, "True or False", value)
        return bool(value)


class Choice(Field[str, str]):
    """One of a few names, by default the first. The column holds its index."""

    dtype = np.int8

    def __init__(self, *options: str) -> None:
        super().__init__(options[0])
        self.options = options
        self.low, self.high = 0, len(options) - 1

    def parse(self, value: Any) -> int:
        return self.options.index(checks.choice(self.label, value, self.options))

    def parse_many(self, values: Any) -> Array:
        if isinstance(values, str):
            values = self.parse(values)
        elif _are_names(values):
            values = [self.parse(value) for value in values]
        return super().parse_many(values)

    def present(self, stored: Any, component: Declared) -> str:
        return self.options[int(stored)]


class Vector(Field[glm.vec3, checks.VectorLike | float]):
    """Three floats. With `uniform`, one number stands for all three."""

    shape = (3,)

    def __init__(
        self, default: checks.VectorLike = (0, 0, 0), low: float = -checks.LARGEST, *, uniform: bool = False
    ) -> None:
        super().__init__(default)
        self.low, self.uniform = low, uniform

    def parse(self, value: Any) -> tuple[float, float, float]:
        if self.uniform and isinstance(value, float | int | np.number):
            value = (value,) * 3
        parts = checks.vector(self.label, value)
        if min(parts) < self.low:
            raise checks.refuse(self.label, f"at least {self.low:g} on every axis", value)
        return parts

    def present(self, stored: Any, component: Declared) -> glm.vec3:
        return live_vector(stored, component, self)


class Color(Field[glm.vec3, ColorLike]):
    """An sRGB colour."""

    shape = (3,)
    low, high = 0, 1

    def __init__(self, default: ColorLike = (1, 1, 1)) -> None:
        super().__init__(default)

    def parse(self, value: Any) -> tuple[float, float, float]:
        return parse_color(self.label, value)

    def parse_many(self, values: Any) -> Array:
        if isinstance(values, str):
            values = self.parse(values)
        elif _are_names(values):
            values = [self.parse(value) for value in values]
        return super().parse_many(values)

    def present(self, stored: Any, component: Declared) -> glm.vec3:
        return live_vector(stored, component, self)


class Rotation(Field[glm.quat, checks.RotationLike]):
    """A quaternion, stored as (x, y, z, w). Kernels normalise what they read from the column."""

    shape = (4,)

    def __init__(self, default: checks.RotationLike = (0, 0, 0, 1)) -> None:
        super().__init__(default)

    def parse(self, value: Any) -> tuple[float, float, float, float]:
        return checks.rotation(self.label, value)

    def parse_many(self, values: Any) -> Array:
        # numpy would read a glm.quat as (w, x, y, z).
        if isinstance(values, glm.quat | glm.dquat):
            values = self.parse(values)
        elif isinstance(values, Sequence | glm.array) and len(values) and isinstance(values[0], glm.quat):
            values = [self.parse(value) for value in values]
        return super().parse_many(values)

    def check_rows(self, rows: Array) -> None:
        rows = np.atleast_1d(rows)
        if not rows[..., -1].all() and not rows.any(axis=-1).all():
            self.parse((0, 0, 0, 0))

    def present(self, stored: Any, component: Declared) -> glm.quat:
        x, y, z, w = stored
        return component._lend(self, glm.quat(w, x, y, z))


class Reference(Field[Read, Read]):
    """An immutable object of one type, or None: a texture, say. Rows may share it."""

    dtype = object

    def __init__(self, kind: type, hint: str = "") -> None:
        super().__init__(None)
        self.kind, self.hint = kind, hint

    def parse(self, value: Any) -> Any:
        if value is not None and not isinstance(value, self.kind):
            raise checks.refuse(self.label, f"a {self.kind.__name__}{self.hint}", value)
        return value

    def parse_many(self, values: Any) -> Array:
        if isinstance(values, self.kind) and not isinstance(values, np.ndarray):  # A tuple, say, is one value for all.
            (one := np.empty((), object)).fill(values)
            return one
        return super().parse_many(values)


class Text(Field[str, str]):
    """A string, empty by default."""

    dtype = object

    def __init__(self, default: str = "", longest: int = 2**20) -> None:
        super().__init__(default)
        self.longest = longest

    def parse(self, value: Any) -> str:
        if not isinstance(value, str):
            raise checks.refuse(self.label, "a string", value)
        checks.integer(f"the length of {self.label}", len(value), 0, self.longest)
        return str(value)


class Internal(Field[Any, Any]):
    """A column that systems keep for themselves. It is in snapshots, but no argument sets it."""

    internal = True

    def __init__(self, default: Any, dtype: Any = np.float64) -> None:
        super().__init__(default)
        self.dtype, self.shape = dtype, np.shape(default)

    def __set__(self, component: Declared, value: Any) -> None:
        if self.dtype is not object:
            value = np.broadcast_to(self.parse_many(value), self.shape).astype(self.dtype).tolist()
        component._store(self.name, value)

    def parse(self, value: Any) -> Any:
        return value


class Fixed(Internal):
    """A column that only its component and its systems write, with `store`. Kernels trust what it holds."""

    fixed = True

    def __set__(self, component: Declared, value: Any) -> None:
        raise AttributeError(f"{self.label} cannot change; make a new {type(component).__name__}")

    def parse_many(self, values: Any) -> Array:
        raise AttributeError(f"{self.label} cannot change")


def _are_names(values: Any) -> bool:
    listed = isinstance(values, Sequence) or (isinstance(values, np.ndarray) and values.ndim > 0)
    return listed and len(values) > 0 and isinstance(values[0], str)
