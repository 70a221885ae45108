"""Turns the values of any component's field into rows of numbers, and back."""

import dataclasses
from typing import Any

import numpy as np
from pyglm import glm

from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.errors import unknown
from ...engine.ecs.component import Declared, store, stored
from ...engine.ecs.fields import Choice, Field, Flag, Integer, Number, Rotation

_QUATERNIONS = (glm.quat, glm.dquat)


def declared_field(kind: type, name: str) -> Field[Any, Any] | None:
    """The Field that keeps the attribute in a column of numbers, if there is one."""
    field = kind.fields.get(name) if issubclass(kind, Declared) else None
    return None if field is None or field.dtype is object else field


def is_discrete(kind: type, name: str) -> bool:
    return isinstance(declared_field(kind, name), Flag | Choice)


def key_values(kind: type, name: str, values: Any) -> tuple[Array, bool]:
    """A (keys, width) array, and whether its rows are rotations."""
    _check_name(kind, name)
    label, field = f"{kind.__name__}.{name}", declared_field(kind, name)
    if isinstance(values, str) or not hasattr(values, "__len__") or getattr(values, "ndim", 1) == 0 or not len(values):
        raise checks.refuse("Track.values", f"one value of {label} for each time", values)
    turns = isinstance(field, Rotation) or (field is None and isinstance(values[0], _QUATERNIONS))
    if field is None:
        numbers = checks.finite_array(label, [checks.rotation(label, value) for value in values] if turns else values)
    elif len(field.shape) == 1 and field.shape[0] > 4 and len({np.shape(value) for value in values}) == 1:
        # A long field such as Morph.weights takes short lists, and padding every key would be a waste.
        field.parse(values[0])
        numbers = checks.finite_array(label, values, field.low, field.high)
    elif isinstance(values, np.ndarray) and values.dtype.kind == "f" and values.shape[1:] == field.shape:
        numbers = field.parse_many(values)
    else:
        numbers = np.array([field.parse(value) for value in values])
    if not numbers.size:
        raise checks.refuse(label, "one or more numbers", values)
    keys = numbers.astype(float).reshape(len(values), -1)
    if turns:
        lengths = np.linalg.norm(keys, axis=1, keepdims=True)
        if not lengths.all():
            raise checks.refuse(label, "a non-zero quaternion (x, y, z, w)", keys[lengths.argmin()].tolist())
        keys /= lengths
    return keys, turns


def _check_name(kind: type, name: str) -> None:
    if not isinstance(kind, type):
        raise checks.refuse("component", "a component's class, such as km.Transform", kind)
    if not isinstance(name, str):
        raise checks.refuse("field", "the name of a field", name)
    if issubclass(kind, Declared):
        known = [name for name, field in kind.fields.items() if not field.internal]
    elif dataclasses.is_dataclass(kind):
        known = [field.name for field in dataclasses.fields(kind)]
        if kind.__dataclass_params__.frozen:  # type: ignore[attr-defined]
            raise ValueError(f"{kind.__name__}.{name} cannot be animated, since the class is frozen")
    else:
        return
    if name not in known and not getattr(getattr(kind, name, None), "fset", None):
        raise ValueError(f"{kind.__name__} has {unknown('field', name, known)}")


def present_value(component: Any, name: str) -> Any:
    _check_name(type(component), name)
    return getattr(component, name, None)


def read_numbers(component: Any, name: str) -> list[float]:
    if declared_field(type(component), name):
        held = stored(component, name)
        return held if type(held) is list and type(held[0]) is float else np.ravel(held).tolist()
    label, value = f"{type(component).__name__}.{name}", getattr(component, name, None)
    numbers = checks.rotation(label, value) if isinstance(value, _QUATERNIONS) else checks.finite_array(label, value)
    return list(np.ravel(numbers).tolist())


def fitted(field: Field[Any, Any], numbers: Array) -> Array:
    """Curves may overshoot, and a field takes only what is within its range."""
    positive = isinstance(field, Number) and field.positive
    numbers = np.rint(numbers) if isinstance(field, Integer | Flag | Choice) else numbers
    return numbers.clip(max(field.low, 1 / checks.LARGEST) if positive else float(field.low), float(field.high))


def write_numbers(component: Any, name: str, numbers: Array) -> None:
    """An attribute of a plain object keeps its type."""
    if field := declared_field(type(component), name):
        held = fitted(field, numbers).astype(field.dtype).reshape(field.shape).tolist()
        held = tuple(held) if field.shape else held
        if held != stored(component, name):
            store(component, **{name: held})
        return
    former, parts = getattr(component, name), numbers.tolist()
    value: Any
    if isinstance(former, bool | np.bool_):
        value = parts[0] >= 0.5
    elif isinstance(former, int | float | np.number):
        # `heat: float = 0` holds an int, so only the annotation says that a field is whole.
        whole = getattr(getattr(component, "__dataclass_fields__", {}).get(name), "type", None) in (int, "int")
        value = round(parts[0]) if whole else parts[0]
    elif isinstance(former, _QUATERNIONS):
        value = type(former)(parts[3], *parts[:3])
    elif isinstance(former, np.ndarray):
        value = numbers.reshape(former.shape).astype(former.dtype if former.dtype.kind == "f" else float)
    elif type(former) in (tuple, list):
        value = type(former)(numbers.reshape(np.shape(former)).tolist())
    else:
        value = (glm.vec3 if isinstance(former, glm.vec3) else type(former))(*parts)
    setattr(component, name, value)
