"""The types that a kernel's annotations declare, and why some arguments do not fit them. It needs no Numba."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args, get_origin, get_type_hints

import numpy as np

from ..core.arrays import Float32, Record


class ArrayType(NamedTuple):
    dtype: np.dtype[Any]
    ndim: int


class RecordType(NamedTuple):
    dtype: np.dtype[Any]


class TupleType(NamedTuple):
    kind: type
    """`tuple` itself, or a named tuple."""
    items: dict[str, "Type"]


Type: TypeAlias = ArrayType | RecordType | TupleType | type


def signature_of(function: Callable[..., Any]) -> dict[str, Type]:
    """Raises TypeError if a parameter's annotation leaves its type open."""
    hints = get_type_hints(function, include_extras=True)
    names = inspect.signature(function).parameters
    return {name: _declared(hints.get(name), f"{function.__name__}({name})") for name in names}


def _declared(hint: Any, label: str) -> Type:
    if hint == Float32:
        return np.float32
    if hint in (bool, int, float):
        return hint  # type: ignore[no-any-return]
    if get_origin(hint) is Annotated:
        base, dtype, ndim, *_ = *get_args(hint), 1
        return RecordType(np.dtype(dtype)) if base is Record else ArrayType(np.dtype(dtype), ndim)
    if get_origin(hint) is tuple and ... not in get_args(hint):
        return TupleType(tuple, {f"[{k}]": _declared(item, label) for k, item in enumerate(get_args(hint))})
    if hasattr(hint, "_fields"):
        hints = get_type_hints(hint, include_extras=True)
        return TupleType(hint, {f".{name}": _declared(hints[name], f"{hint.__name__}.{name}") for name in hints})
    raise TypeError(f"{label} must declare its exact type, such as int, Vec3, Float64s2D or a named tuple of those")


def dtypes_in(types: dict[str, Type]) -> list[np.dtype[Any]]:
    """Each one once, in order."""
    found: list[np.dtype[Any]] = []
    for each in types.values():
        if isinstance(each, TupleType):
            found += dtypes_in(each.items)
        elif isinstance(each, ArrayType | RecordType):
            found.append(each.dtype)
    return list(dict.fromkeys(found))


def misfits(types: dict[str, Type], values: Sequence[Any], label: str = "") -> Iterator[str]:
    """What is wrong with each of the values, in words."""
    if len(values) != len(types):
        yield f"{label or 'the call'} must have {len(types)} values, not {len(values)}"
    for (name, wanted), value in zip(types.items(), values, strict=False):
        if isinstance(wanted, TupleType) and isinstance(value, tuple):
            yield from misfits(wanted.items, value, label + name)
        elif not _fits(wanted, value):
            yield f"{label}{name} must be {_describe(wanted)}, not {_describe_value(value)}"


def _fits(wanted: Type, value: Any) -> bool:
    if isinstance(wanted, ArrayType):
        is_laid_out = isinstance(value, np.ndarray) and value.flags.c_contiguous and value.flags.aligned
        return is_laid_out and (value.dtype, value.ndim) == wanted
    if isinstance(wanted, RecordType):
        return isinstance(value, np.void) and value.dtype == wanted.dtype
    if isinstance(wanted, TupleType):
        return False
    is_whole = isinstance(value, int | np.integer) and -(2**63) <= int(value) < 2**63
    return is_whole if wanted is int else is_whole or isinstance(value, float | np.floating | np.bool_)


def _describe(wanted: Type) -> str:
    if isinstance(wanted, ArrayType):
        return f"a {wanted.ndim}-D array of {_name_of(wanted.dtype)} in C order"
    if isinstance(wanted, RecordType):
        return f"one of the {_name_of(wanted.dtype)}"
    return f"of type {(wanted.kind if isinstance(wanted, TupleType) else wanted).__name__}"


def _describe_value(value: Any) -> str:
    if not isinstance(value, np.ndarray):
        return f"a {type(value).__name__}"
    layout = " that is strided" * (not value.flags.c_contiguous) or " that is unaligned" * (not value.flags.aligned)
    return f"a {value.ndim}-D array of {_name_of(value.dtype)}{layout}"


def _name_of(dtype: np.dtype[Any]) -> str:
    return f"records ({', '.join(dtype.names[:3])}, ...)" if dtype.names else str(dtype)
