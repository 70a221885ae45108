"""Changing one field of a component to a plain value: a number, a boolean, text or a list of numbers."""

import copy
import dataclasses
import enum
from typing import Any

import numpy as np
from pyglm import glm

from ..engine.core import checks
from ..engine.core.errors import unknown
from ..engine.ecs.component import Declared
from ..engine.ecs.records import is_record, state_of
from ..world import World
from .settings import SettingsType

RESOURCES = 0
"""No entity has this number, so it stands for the world's resources."""

_VECTORS = (glm.vec2, glm.vec3, glm.vec4, glm.dvec2, glm.dvec3, glm.dvec4, glm.ivec2, glm.ivec3, glm.ivec4)


def plain(name: str, value: Any) -> Any:
    """The value as a recording holds it."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, bool | str):
        return value
    if isinstance(value, (list, tuple, *_VECTORS)):
        return [_number(name, part) for part in value]
    return _number(name, value)


def edit_field(world: World, entity: int, type_name: str, field: str, value: Any) -> None:
    """Raises ValueError, and changes nothing, if the field does not take the value."""
    if entity != RESOURCES and not world.exists(entity):
        raise ValueError(f"entity {entity!r} does not exist")
    held = {type(component).__name__: component for component in parts_of(world, entity)}
    if type_name not in held:
        raise ValueError(f"entity {entity} has {unknown('component', type_name, held)}")
    component, label = held[type_name], f"{type_name}.{field}"
    values = fields_of(component)
    if field not in values:
        raise ValueError(f"{type_name} has {unknown('field', field, values)}")
    try:
        if isinstance(component, Declared):
            setattr(component, field, value)
            return
        hint = getattr(type(component), "__dataclass_fields__", {}).get(field)
        former = 0.0 if hint and hint.type in (float, "float") else values[field]
        changed = _with_value(component, field, _like(label, former, value))
    except (TypeError, AttributeError, OverflowError, AssertionError) as error:
        raise ValueError(f"{label} cannot be {value!r}: {error}") from None
    if changed is not component and entity == RESOURCES:
        world.add_resource(changed)
    elif changed is not component:
        world.add(entity, changed)


def parts_of(world: World, entity: int) -> list[Any]:
    """Of the resources, the engine's book-keeping is left out, and so are settings, which have their own widgets."""
    if entity != RESOURCES:
        return list(world.components(entity))
    own = [
        resource
        for resource in world.resources()
        if (module := type(resource).__module__).startswith("kinema.demos.") or not module.startswith("kinema.")
    ]
    return [resource for resource in own if type(resource) is not world.cache(SettingsType).kind] + [
        world.physics,
        world.sky,
        world.rendering,
    ]


def fields_of(component: Any) -> dict[str, Any]:
    if isinstance(component, Declared):
        return {name: None for name, field in component.fields.items() if not field.internal}
    if dataclasses.is_dataclass(component):
        return {field.name: getattr(component, field.name, None) for field in dataclasses.fields(component)}
    if isinstance(component, tuple):
        return dict(zip(getattr(component, "_fields", ()), component, strict=False))
    state = state_of(component) if is_record(component) else {}
    return {name: value for name, value in state.items() if hasattr(component, name)} if isinstance(state, dict) else {}


def _with_value(component: Any, field: str, value: Any) -> Any:
    """An immutable component may be a constant that others hold too, so it gives way to a new one."""
    if isinstance(component, tuple):
        return component._replace(**{field: value})  # type: ignore[attr-defined]
    if not getattr(getattr(component, "__dataclass_params__", None), "frozen", False):
        setattr(component, field, value)
        return component
    declared = component.__dataclass_fields__
    if len(declared) == len(dataclasses.fields(component)) and declared[field].init:
        return dataclasses.replace(component, **{field: value})
    twin = copy.copy(component)
    object.__setattr__(twin, field, value)
    return twin


def _like(label: str, former: Any, value: Any) -> Any:
    """The value, in the type that the field has now."""
    if isinstance(former, enum.Enum):
        return type(former)[checks.choice(label, value, tuple(type(former).__members__))]
    if isinstance(former, bool | np.bool_ | str):
        if not isinstance(value, str if isinstance(former, str) else bool):
            raise checks.refuse(label, "text" if isinstance(former, str) else "true or false", value)
        return value
    if isinstance(former, int | np.integer):
        return type(former)(checks.integer(label, _whole(value), -(2**63)))
    if isinstance(former, float | np.floating):
        return type(former)(checks.number(label, value))
    if isinstance(former, glm.quat):
        x, y, z, w = checks.rotation(label, value)
        return glm.quat(w, x, y, z)
    for kind in _VECTORS:
        if isinstance(former, kind):
            return kind(*checks.floats(label, value, len(former)))
    if isinstance(former, np.ndarray) and former.dtype.kind in "fiu":
        return np.array(_like(label, former.ravel().tolist(), value), former.dtype).reshape(former.shape)
    if type(former) in (list, tuple) and all(isinstance(part, int | float) for part in former):
        parts = checks.floats(label, value, len(former))
        return type(former)(
            _whole(new) if isinstance(old, int) else new for old, new in zip(former, parts, strict=True)
        )
    if former is None:
        return value
    raise ValueError(f"{label} holds a {type(former).__name__}, which cannot be edited")


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _number(name: str, value: Any) -> int | float:
    checked = checks.number(name, value)
    return int(value) if isinstance(value, int | np.integer) else checked
