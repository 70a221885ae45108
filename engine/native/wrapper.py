"""Writes the LLVM code through which Python calls a kernel: check and unpack the arguments, call, pack the result.

Numba's own wrapper relies on its dispatcher for the checks, and on its runtime for the rest.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.np.arrayobj import populate_array

from .binding import TABLE
from .signatures import ArrayType, RecordType, TupleType, Type, dtypes_in

_BYTE, _INT, _WORD, _DOUBLE, _VOID = ir.IntType(8), ir.IntType(32), ir.IntType(64), ir.DoubleType(), ir.VoidType()
_POINTER = _BYTE.as_pointer()
_NULL = _POINTER(None)

# Offsets in CPython's and numpy's objects on 64-bit machines. Every compiled extension relies on them.
_TYPE, _SIZE = 8, 16
_DATA, _NDIM, _SHAPE, _DTYPE, _FLAGS = 16, 24, 32, 56, 64
_RECORD_DATA, _RECORD_DTYPE = 24, 32
_C_ORDER_AND_ALIGNED, _EQUAL = 0x101, 2

_SCALARS = {bool: types.boolean, int: types.int64, float: types.float64, np.float32: types.float32}


def numba_type(declared: Type) -> Any:
    if isinstance(declared, ArrayType):
        return types.Array(from_dtype(declared.dtype), declared.ndim, "C")
    if isinstance(declared, RecordType):
        return from_dtype(declared.dtype)
    if isinstance(declared, TupleType):
        return types.BaseTuple.from_types([numba_type(item) for item in declared.items.values()], declared.kind)
    return _SCALARS[declared]


def wrapper_module(compiled: Any, symbol: str, signature: dict[str, Type], nogil: bool) -> Any:
    """`compiled` is Numba's result for the kernel. The wrapper is `symbol(table, arguments, count)`."""
    context, description = compiled.target_context, compiled.fndesc
    module = context.create_module("wrapper")
    kind = context.call_conv.get_function_type(description.restype, description.argtypes)
    body = ir.Function(module, kind, description.llvm_func_name)
    wrapper = ir.Function(module, ir.FunctionType(_POINTER, [_POINTER, _POINTER, _WORD]), symbol)
    writer, (_, arguments, count) = _Unpacker(wrapper, context, dtypes_in(signature)), wrapper.args
    code = writer.code

    writer.require(code.icmp_signed("==", count, _WORD(len(signature))))
    values = [writer.unpack(each, writer.read(arguments, 8 * k)) for k, each in enumerate(signature.values())]
    # Python's functions for numbers report a failure in this way.
    writer.require(code.icmp_unsigned("==", writer.call("PyErr_Occurred", _POINTER), _NULL))
    thread = writer.call("PyEval_SaveThread", _POINTER) if nogil else None
    status, result = context.call_conv.call_function(
        code, body, description.restype, description.argtypes, values, attrs=("noinline",)
    )
    if thread:
        writer.call("PyEval_RestoreThread", _VOID, thread)
    with code.if_then(status.is_error, likely=False):
        info = code.load(status.excinfoptr)
        size = code.sext(code.extract_value(info, 1), _WORD)
        pickled = writer.call("PyBytes_FromStringAndSize", _POINTER, code.extract_value(info, 0), size)
        code.store(pickled, place := code.alloca(_POINTER))
        writer.call_back("reraise", code.bitcast(place, _POINTER), _WORD(1))
        writer.call("Py_DecRef", _VOID, pickled)
        code.ret(_NULL)
    code.ret(writer.pack(description.restype, result))

    code.position_at_end(writer.refusal)
    writer.call("PyErr_Clear", _VOID)
    code.ret(writer.call_back("refuse", arguments, count))
    return module


class _Writer:
    """For a function whose first argument is the table."""

    def __init__(self, function: Any) -> None:
        self.function, self.code = function, ir.IRBuilder(function.append_basic_block())
        self.refusal = function.append_basic_block("refusal")
        self._table = self.read(function.args[0], _DATA)

    def read(self, base: Any, offset: Any, kind: Any = _POINTER) -> Any:
        place = self.code.gep(base, [_WORD(offset) if isinstance(offset, int) else offset])
        return self.code.load(self.code.bitcast(place, kind.as_pointer()))

    def entry(self, name: str | int, kind: Any = _POINTER) -> Any:
        """A number stands for one of the dtypes."""
        return self.read(self._table, 8 * (TABLE.index(name) if isinstance(name, str) else len(TABLE) + name), kind)

    def call(self, name: str, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        return self.code.call(self.entry(name, kind.as_pointer()), arguments)

    def call_back(self, name: str, arguments: Any, count: Any) -> Any:
        return self.call("PyObject_Vectorcall", _POINTER, self.entry(name), arguments, count, _NULL)

    def require(self, condition: Any) -> None:
        onward = self.function.append_basic_block()
        self.code.cbranch(condition, onward, self.refusal)
        self.code.position_at_end(onward)

    def require_instance(self, value: Any, kind: str) -> None:
        is_subtype = self.call("PyType_IsSubtype", _INT, self.read(value, _TYPE), self.entry(kind))
        self.require(self.code.icmp_signed("!=", is_subtype, _INT(0)))

    def require_equal(self, first: Any, second: Any) -> None:
        equal = self.call("PyObject_RichCompareBool", _INT, first, second, _INT(_EQUAL))
        self.require(self.code.icmp_signed("==", equal, _INT(1)))


def _array_check(module: Any) -> Any:
    """One copy serves all arguments, which keeps the wrapper quick to compile."""
    function = ir.Function(module, ir.FunctionType(_INT, [_POINTER, _POINTER, _POINTER, _INT]), "is_fit_array")
    function.attributes.add("noinline")
    writer, (_, array, dtype, ndim) = _Writer(function), function.args
    code = writer.code
    writer.require_instance(array, "ndarray")
    writer.require(code.icmp_signed("==", writer.read(array, _NDIM, _INT), ndim))
    flags = code.and_(writer.read(array, _FLAGS, _INT), _INT(_C_ORDER_AND_ALIGNED))
    writer.require(code.icmp_signed("==", flags, _INT(_C_ORDER_AND_ALIGNED)))
    writer.require_equal(writer.read(array, _DTYPE), dtype)
    code.ret(_INT(1))
    code.position_at_end(writer.refusal)
    code.ret(_INT(0))
    return function


class _Unpacker(_Writer):
    def __init__(self, function: Any, context: Any, dtypes: list[np.dtype[Any]]) -> None:
        super().__init__(function)
        self._context, self._dtypes, self._is_fit_array = context, dtypes, _array_check(function.module)

    def unpack(self, declared: Type, value: Any) -> Any:
        code, kind = self.code, numba_type(declared)
        if isinstance(declared, ArrayType):
            return self._array(declared, value)
        if isinstance(declared, RecordType):
            self.require_instance(value, "void")
            self.require_equal(self.read(value, _RECORD_DTYPE), self.entry(self._dtypes.index(declared.dtype)))
            return self.read(value, _RECORD_DATA, self._context.get_value_type(kind))
        if isinstance(declared, TupleType):
            self.require_instance(value, "tuple")
            self.require(code.icmp_signed("==", self.read(value, _SIZE, _WORD), _WORD(len(declared.items))))
            start = code.gep(value, [self.entry("tuple_items", _WORD)])
            items = [self.unpack(item, self.read(start, 8 * k)) for k, item in enumerate(declared.items.values())]
            return self._context.make_tuple(code, kind, items)
        if declared is bool:
            return code.icmp_signed("!=", self.call("PyObject_IsTrue", _INT, value), _INT(0))
        if declared is int:
            return self.call("PyLong_AsLongLong", _WORD, value)
        return self._context.cast(code, self.call("PyFloat_AsDouble", _DOUBLE, value), types.float64, kind)

    def _array(self, declared: ArrayType, value: Any) -> Any:
        code, dtype = self.code, self.entry(self._dtypes.index(declared.dtype))
        is_fit = code.call(self._is_fit_array, [self.function.args[0], value, dtype, _INT(declared.ndim)])
        self.require(code.icmp_signed("!=", is_fit, _INT(0)))
        lengths = self.read(value, _SHAPE)
        shape = [self.read(lengths, 8 * axis, _WORD) for axis in range(declared.ndim)]
        strides = [_WORD(declared.dtype.itemsize)]
        for length in reversed(shape[1:]):
            strides.insert(0, code.mul(strides[0], length))
        array = self._context.make_array(numba_type(declared))(self._context, code)
        data = self.read(value, _DATA, array.data.type)
        populate_array(array, data, shape, strides, strides[-1], meminfo=None)
        return array._getvalue()

    def pack(self, kind: Any, value: Any) -> Any:
        code, cast = self.code, self._context.cast
        if kind == types.none:
            self.call("Py_IncRef", _VOID, none := self.entry("None"))
            return none
        if isinstance(kind, types.Boolean):
            return self.call("PyBool_FromLong", _POINTER, code.zext(value, _WORD))
        if isinstance(kind, types.Integer):
            return self.call("PyLong_FromLongLong", _POINTER, cast(code, value, kind, types.int64))
        if isinstance(kind, types.Float):
            return self.call("PyFloat_FromDouble", _POINTER, cast(code, value, kind, types.float64))
        if not isinstance(kind, types.BaseAnonymousTuple):
            raise TypeError(f"a kernel returns nothing, numbers or plain tuples of them, and not {kind}")
        packed = self.call("PyTuple_New", _POINTER, _WORD(len(kind)))
        for k, item in enumerate(kind):
            self.call("PyTuple_SetItem", _INT, packed, _WORD(k), self.pack(item, code.extract_value(value, k)))
        return packed
