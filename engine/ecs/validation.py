"""Which objects may be components, and which may be held together."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from types import FunctionType, MethodType
from typing import TYPE_CHECKING, Any

from .component import Declared

if TYPE_CHECKING:
    from .world import World

_BUILT_IN = "kinema.components."


def checked_type(kind: Any) -> type:
    if not isinstance(kind, type):
        raise TypeError(f"give a component's class, such as {type(kind).__name__}, not an instance")
    return kind


def checked_parts(world: World, components: Iterable[Any], held: dict[type, Any]) -> dict[type, Any]:
    """Check components that are about to join `held`, and add those that they require."""
    parts: dict[type, Any] = {}
    for component in components:
        _refuse_what_is_no_component(component)
        if type(component) in parts:
            raise ValueError(f"an entity holds one {type(component).__name__}, but two were given")
        parts[type(component)] = component
    parts = with_defaults(parts, held)
    together = held | parts
    for part in parts.values():
        if isinstance(part, Declared):
            part.check(world, together)
            part.check_references(world, together)
    return parts


def raw_fault(world: World, kind: type, held: dict[type, Any]) -> Exception | None:
    """What is wrong with a component that raw esper calls have put among `held`, if anything.

    References are not checked, since an entity that it names may have gone since the call.
    """
    part = held[kind]
    try:
        if issubclass(kind, Declared) and not isinstance(part, kind):
            raise TypeError(f"a {type(part).__name__} cannot stand in for a {kind.__name__}")
        refuse_subclass(kind)
        if isinstance(part, Declared) and _is_built_in(kind):
            part.check(world, held)
    except (TypeError, ValueError) as error:
        return error
    return None


def with_defaults(parts: dict[type, Any], held: dict[type, Any]) -> dict[type, Any]:
    """`parts`, and a default for whatever they require that is in neither them nor `held`."""
    parts, waiting = dict(parts), list(parts.values())
    for part in waiting:
        for kind in part.requires if isinstance(part, Declared) else ():
            if kind not in parts and kind not in held:
                parts[kind] = kind()
                waiting.append(parts[kind])
    return parts


@functools.lru_cache(maxsize=256)
def refuse_subclass(kind: Any) -> None:
    """Systems find components by their exact type, so they would pass over a subclass of their own."""
    base = next(filter(_is_built_in, kind.__mro__), kind)
    if base is not kind:
        raise TypeError(
            f"{kind.__name__} derives from {base.__name__}, which the built-in systems find by its exact type; "
            f"use a {base.__name__}, and keep your own data in a component beside it"
        )


def advice_for(kind: type) -> str:
    """What to do with an object that users may take for a component. Its class says so in `_instead`."""
    return getattr(kind, "_instead", "")


def _is_built_in(kind: type) -> bool:
    return kind.__module__.startswith(_BUILT_IN)


def _refuse_what_is_no_component(part: Any) -> None:
    """Any object may be a component, but these never are on purpose."""
    kind: type = type(part)
    if isinstance(part, type):
        raise TypeError(f"give a component, not its class: {part.__name__}(...)")
    if kind in (FunctionType, MethodType):
        raise TypeError(f"give a component, not a function: {part.__qualname__}(...)")
    if part is None or kind in (list, tuple):
        raise TypeError(f"give components one by one, not a {kind.__name__}")
    if kind is int:
        raise TypeError(f"a number is no component; for a parent, write parent={part}")
    if instead := advice_for(kind):
        raise TypeError(f"a {kind.__name__} is no component; {instead}")
    refuse_subclass(kind)
