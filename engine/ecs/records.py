"""Reads and replaces the attributes of ordinary objects, such as users' dataclasses."""

import copyreg
import enum
from typing import Any

from .batch import Batch
from .component import Declared


def is_record(value: object) -> bool:
    """Whether an object is all attributes, with no built-in base and no copying rules of its own."""
    kind: Any = type(value)
    return (
        (kind.__new__ is object.__new__ or isinstance(value, Declared))
        and kind.__reduce_ex__ is object.__reduce_ex__
        and kind.__reduce__ is object.__reduce__
        and (kind is Batch or not hasattr(kind, "__deepcopy__"))
        and not isinstance(value, enum.Enum)
    )


def state_of(record: Any) -> Any:
    """What `set_state` needs. The values are the record's own, not copies."""
    if hasattr(record, "__setstate__"):
        return record.__getstate__()
    return attributes_of(record)


def attributes_of(record: Any) -> dict[str, Any]:
    slots = {name: getattr(record, name) for name in _slot_names(record) if hasattr(record, name)}
    return {**getattr(record, "__dict__", {}), **slots}


def set_state(record: Any, state: Any) -> None:
    if hasattr(record, "__setstate__"):
        record.__setstate__(state)
        return
    for name in state_of(record):
        object.__delattr__(record, name)
    for name, value in state.items():
        object.__setattr__(record, name, value)


def _slot_names(record: object) -> list[str]:
    return copyreg._slotnames(type(record))  # type: ignore[attr-defined,no-any-return]


def sharing_worlds(memo: dict[Any, Any]) -> dict[Any, Any]:
    """Mark a deepcopy's memo, so that it keeps any world that it meets. A component does not own its world."""
    memo[sharing_worlds] = True
    return memo


def is_world(value: object) -> bool:
    from .world import World  # A world copies and hashes itself with the functions that ask this.

    return isinstance(value, World)
