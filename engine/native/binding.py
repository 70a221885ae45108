"""Makes a Python function of a kernel's machine code.

The machine code links against nothing of Python's, so one build serves every version. Its wrapper finds all that
it needs in a table of addresses, which it gets as its `self`.
"""

import ctypes
import pickle
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from .signatures import Type, dtypes_in, misfits

PYTHON_FUNCTIONS = (
    "PyBool_FromLong",
    "PyBytes_FromStringAndSize",
    "PyErr_Clear",
    "PyErr_Occurred",
    "PyEval_RestoreThread",
    "PyEval_SaveThread",
    "PyFloat_AsDouble",
    "PyFloat_FromDouble",
    "PyLong_AsLongLong",
    "PyLong_FromLongLong",
    "PyObject_IsTrue",
    "PyObject_RichCompareBool",
    "PyObject_Vectorcall",
    "PyTuple_New",
    "PyTuple_SetItem",
    "PyType_IsSubtype",
    "Py_DecRef",
    "Py_IncRef",
)
TABLE = (*PYTHON_FUNCTIONS, "tuple_items", "None", "tuple", "ndarray", "void", "refuse", "reraise")
"""The entries of the table. The kernel's dtypes follow them."""

_FASTCALL = 0x80
_FUNCTION_ADDRESSES = [ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value for name in PYTHON_FUNCTIONS]
_kept: list[object] = []
"""All that the tables point at."""


class _MethodDef(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("code", ctypes.c_void_p), ("flags", ctypes.c_int), ("doc", ctypes.c_char_p))


_new_function = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)(
    ("PyCFunction_NewEx", ctypes.pythonapi)
)


def bind(name: str, address: int, types: dict[str, Type]) -> Callable[..., Any]:
    def refuse(*arguments: Any) -> NoReturn:
        faults = "; ".join(misfits(types, arguments)) or "a number is out of range"
        raise TypeError(f"kernel {name}: {faults}")

    def reraise(pickled: bytes) -> NoReturn:
        """Numba builds each exception that a kernel may raise into its code."""
        kind, arguments, _ = pickle.loads(pickled)
        raise kind(*arguments or ())

    objects = None, tuple, np.ndarray, np.void, refuse, reraise, *dtypes_in(types)
    table = np.array([*_FUNCTION_ADDRESSES, tuple.__basicsize__, *map(id, objects)], np.uintp)
    _kept.append((objects, definition := _MethodDef(name.encode(), address, _FASTCALL, None)))
    return _new_function(ctypes.addressof(definition), table, None)  # type: ignore[no-any-return]
