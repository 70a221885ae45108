"""Turns records into rows of lanes and back, eight by eight, in vector registers.

Copying the floats one at a time takes most of a blocked solver's time, and LLVM does not find
this transposition by itself. It is written in portable LLVM vectors, not for any one processor.
"""

import functools
from typing import Any

from ..core.arrays import Array
from .jit import on_first_compile

WIDTH = 8


def gather(rows: Array, records: Array, offset: int, indices: Array, first: int) -> None:
    """For eight lanes from `first`, copy eight floats of `records[indices[lane]]` into eight rows.

    The floats start `offset` bytes into a record. The rows start at `rows`, and may run on into
    the fields that follow it. Only kernels can call this.
    """
    raise NotImplementedError


def scatter(rows: Array, records: Array, offset: int, indices: Array, first: int) -> None:
    """The reverse of `gather`."""
    raise NotImplementedError


@on_first_compile
def _register() -> None:
    from numba import types
    from numba.extending import lower_builtin, type_callable

    for function in (gather, scatter):
        type_callable(function)(lambda context: lambda rows, records, offset, indices, first: types.none)
        signature = (types.Array, types.Array, types.Integer, types.Array, types.Integer)
        lower_builtin(function, *signature)(functools.partial(_emit, inward=function is gather))


def _emit(context: Any, builder: Any, signature: Any, arguments: Any, inward: bool) -> Any:
    from llvmlite import ir

    vector, word = ir.VectorType(ir.FloatType(), WIDTH), ir.IntType(64)
    rows, records, indices = (context.make_array(signature.args[k])(context, builder, arguments[k]) for k in (0, 1, 3))
    offset, first, lanes = arguments[2], arguments[4], signature.args[0].shape[-1]
    start = builder.gep(builder.bitcast(records.data, ir.IntType(8).as_pointer()), [offset])
    in_rows, in_records = [], []
    for k in range(WIDTH):
        index = builder.zext(builder.load(builder.gep(indices.data, [builder.add(first, word(k))])), word)
        in_records.append(builder.gep(start, [builder.mul(index, word(signature.args[1].dtype.size))]))
        in_rows.append(builder.gep(rows.data, [builder.add(first, word(k * lanes))]))
    sources, destinations = (in_records, in_rows) if inward else (in_rows, in_records)
    values = [builder.load(builder.bitcast(place, vector.as_pointer()), align=4) for place in sources]
    for value, place in zip(_transposed(builder, values), destinations, strict=True):
        builder.store(value, builder.bitcast(place, vector.as_pointer()), align=4)
    return context.get_dummy_value()


def _transposed(builder: Any, values: list[Any]) -> list[Any]:
    """Swap the off-diagonal squares of side 1, then 2, then 4."""
    from llvmlite import ir

    mask = ir.VectorType(ir.IntType(32), WIDTH)
    for side in (1, 2, 4):
        upper = mask([WIDTH + k - side if k & side else k for k in range(WIDTH)])
        lower = mask([WIDTH + k if k & side else k + side for k in range(WIDTH)])
        values = [
            builder.shuffle_vector(values[k & ~side], values[k | side], lower if k & side else upper)
            for k in range(WIDTH)
        ]
    return values
