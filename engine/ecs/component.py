"""Base classes for components that declare their fields."""

from __future__ import annotations

import inspect
import weakref
from collections.abc import KeysView
from typing import TYPE_CHECKING, Any, ClassVar, Self, dataclass_transform

from pyglm import glm

from ..core.errors import unknown
from .fields import Field

if TYPE_CHECKING:
    from .pool import Pool
    from .table import Table
    from .world import World


class _Slotted(type):
    """Gives every subclass empty slots: handles stay small, and a misspelt field raises."""

    def __new__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, Any]) -> _Slotted:
        return super().__new__(cls, name, bases, {"__slots__": (), **namespace})

    def __setattr__(cls, name: str, value: Any) -> None:
        if name == "__dataclass_fields__":
            raise TypeError(f"{cls.__name__} can be a dataclass or a km.Component, but not both")
        super().__setattr__(name, value)


class Declared(metaclass=_Slotted):
    """A component whose attributes are `Field`s. They are its arguments too, in order."""

    __slots__ = ("_values",)

    fields: ClassVar[dict[str, Field[Any, Any]]] = {}
    requires: ClassVar[tuple[type, ...]] = ()
    """Component types that an entity is given, with default values, if it lacks them."""
    _arguments: ClassVar[list[str]] = []

    # Only what differs from the defaults. The dict is replaced, never edited, so copies can share it.
    _values: dict[str, Any]

    def __init_subclass__(cls) -> None:
        own = {name: field for name, field in vars(cls).items() if isinstance(field, Field)}
        for name in own.keys() & {"assign", "check", "entity", "fields", "requires"}:
            raise TypeError(f"{cls.__name__}.{name} needs another name, since every component has that one")
        for name, hint in inspect.get_annotations(cls).items():
            if name not in (*own, "requires") and not name.startswith("_") and "ClassVar" not in str(hint):
                example = f"{name} = km.fields.Number(0)"
                raise TypeError(f"{cls.__name__}.{name} must be a field, as in {example}; or use a plain dataclass")
        cls.fields = cls.fields | own
        cls._arguments = [name for name, field in cls.fields.items() if not field.internal]
        if "check" in vars(cls) and not any(field.checked for field in cls.fields.values()):
            for name in cls._arguments:
                cls.fields[name].checked = True

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        component = super().__new__(cls)
        component._start()
        return component

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kind = type(self).__name__
        if len(args) > len(self._arguments):
            raise TypeError(f"{kind} takes at most {len(self._arguments)} arguments, not {len(args)}")
        for name, value in zip(self._arguments, args, strict=False):
            if name in kwargs:
                raise TypeError(f"{kind} got two values for {name}")
            kwargs[name] = value
        for name in kwargs:
            if name not in self._arguments:
                raise TypeError(f"{kind} has {unknown('field', name, self._arguments)}")
        self._values = {name: self.fields[name].parse(value) for name, value in kwargs.items()}

    def check(self, world: World, others: dict[type, Any]) -> None:
        """Raise ValueError if this component cannot be on an entity that holds `others`.

        It runs at a spawn, and when a field is assigned: one that is marked as `checked`, or any if none is.
        """

    def check_references(self, world: World, others: dict[type, Any]) -> None:
        """The like of `check`, for the entities that this component names. Those may go later, which is no fault."""

    def assign(self, other: Self) -> None:
        """Take every value of another component of the same type."""
        self._store_checked({name: other._load(name) for name in self._arguments})

    def _store_checked(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            self._store(name, value)

    def _start(self) -> None:
        self._values = _NO_VALUES

    def _load(self, name: str) -> Any:
        return self._values.get(name, self.fields[name].default)

    def _store(self, name: str, value: Any) -> None:
        self._values = {**self._values, name: value}

    def _lend(self, field: Field[Any, Any], value: glm.quat) -> glm.quat:
        return value

    def __getstate__(self) -> dict[str, Any]:
        """Copies and pickles hold the values, and belong to no world."""
        return {name: self._load(name) for name in self.fields}

    def __setstate__(self, values: dict[str, Any]) -> None:
        self._values = values

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._arguments)
        return f"{type(self).__name__}({shown})"


_NO_VALUES: dict[str, Any] = {}


@dataclass_transform(eq_default=False)
class Component(Declared):
    """A handle on one row of a table. Until it is spawned, and after, it holds its own values.

    class Fuel(km.Component):
        litres = km.fields.Number(50, low=0)
    """

    __slots__ = ("_lent", "_slot", "_table")
    _table: Table | None
    _slot: int
    _lent: tuple[Field[Any, Any], glm.quat, glm.quat] | None

    @property
    def entity(self) -> int:
        """The entity that holds this component."""
        if self._table is None:
            raise ValueError(f"this {type(self).__name__} belongs to no entity; spawn it first")
        return int(self._table.world.slots.entity.item(self._slot))

    def _start(self) -> None:
        self._values, self._table, self._lent = _NO_VALUES, None, None

    def _load(self, name: str) -> Any:
        if self._lent:
            self._collect()
        table = self._table
        if table is None:
            return super()._load(name)
        column, row = table.columns[name], table.row_of.item(self._slot)
        return column.item(row) if column.ndim == 1 else column[row].tolist()

    def _store(self, name: str, value: Any) -> None:
        if self._lent:
            self._collect()
        table = self._table
        if table is None:
            super()._store(name, value)
        else:
            table.columns[name][table.row_of.item(self._slot)] = value

    def _store_checked(self, values: dict[str, Any]) -> None:
        fields = self.fields
        if self._table is not None and any(fields[n].checked and fields[n].needs_check(v) for n, v in values.items()):
            write_checked(self, values)
        else:
            super()._store_checked(values)

    def _lend(self, field: Field[Any, Any], value: glm.quat) -> glm.quat:
        """Watch a quaternion until the next use of this component or its table.

        PyGLM takes a subclass of quat for a vec4, so one cannot write through as LiveVector does.
        """
        self._lent = (field, value, glm.quat(value))
        if self._table is not None:
            self._table.lenders[self] = None
        return value

    def _collect(self) -> None:
        if self._lent:
            (field, value, original), self._lent = self._lent, None
            if value != original:
                self._store(field.name, field.parse(value))


@dataclass_transform(eq_default=False)
class SharedComponent(Declared):
    """A component that many entities, even in different worlds, may hold. A change shows on all."""

    __slots__ = ("_pools",)
    _pools: tuple[weakref.ref[Pool], ...]

    def _start(self) -> None:
        self._values, self._pools = _NO_VALUES, ()

    def _store(self, name: str, value: Any) -> None:
        self.__setstate__({**self._values, name: value})

    def __setstate__(self, values: dict[str, Any]) -> None:
        self._values = values
        for reference in self._pools:
            if (pool := reference()) is not None:
                pool.touch(self)


# What systems and components may know of a component beyond its fields. These are functions, and not
# methods, so that users are free to call their own fields `slot` or `world`.


def stored(component: Declared, name: str) -> Any:
    """A field's value as its column holds it: a Choice as its index, and a Vector as three floats."""
    return component._load(name)


def store(component: Declared, **values: Any) -> None:
    """Write values as their columns hold them, with no checks."""
    for name, value in values.items():
        component._store(name, value)


def given_fields(component: SharedComponent) -> KeysView[str]:
    """The names of the fields that have been given a value. All others have their defaults."""
    return component._values.keys()


def world_of(component: Component) -> World | None:
    """The world that it has been spawned in, if any."""
    return None if component._table is None else component._table.world


def slot_of(component: Component) -> int:
    """The slot of its entity, or -1 if it has none."""
    return -1 if component._table is None else component._slot


def write_checked(component: Component, values: dict[str, Any]) -> None:
    """Write to a spawned component, unless its entity's components then raise an objection that they did not before."""
    assert component._table is not None
    world, entity = component._table.world, component.entity
    held = world.registry.esper.entities.get(entity, {type(component): component})
    former = {name: component._load(name) for name in values}
    store(component, **values)
    try:
        objections = _objections(component, world, held)
    except BaseException:
        store(component, **former)
        raise
    if objections:
        store(component, **former)
        known = set(map(str, _objections(component, world, held)))
        for objection in objections:
            if str(objection) not in known:
                raise objection
        store(component, **values)


def _objections(component: Component, world: World, held: dict[type, Any]) -> list[ValueError]:
    found = []
    for check in (*(part.check for part in held.values() if isinstance(part, Declared)), component.check_references):
        try:
            check(world, held)
        except ValueError as error:
            found.append(error)
    return found
