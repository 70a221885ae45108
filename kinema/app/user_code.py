"""Which code is the user's, and where in it an error lies."""

import functools
import linecache
import os
import sys
import sysconfig
import traceback
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import kinema

_PACKAGE = Path(kinema.__file__).resolve().parent
_LAYERS = [
    _PACKAGE,
    *(
        Path(root, layer).resolve()
        for root in kinema.__path__
        for layer in ("engine", "components", "systems", "assets")
    ),
]
_CALLERS_SHOWN = 3
_PYTHON = [Path(os.__file__).parent, Path(sysconfig.get_path("scripts"))]


class Failure(NamedTuple):
    place: str
    """The file and line, unless the cause names them."""
    cause: str
    source: str
    callers: tuple[str, ...] = ()
    """The user's lines that led there, the innermost first."""


@functools.lru_cache(maxsize=4096)
def is_ours(filename: str) -> bool:
    return any(Path(filename).resolve().is_relative_to(layer) for layer in _LAYERS)


@functools.lru_cache(maxsize=4096)
def is_users(filename: str) -> bool:
    """Whether a file is no part of Kinema, of Python or of an installed library."""
    if filename.startswith("<") or "site-packages" in filename or "dist-packages" in filename:
        return False
    path = Path(filename)
    return not (path.is_relative_to(_PYTHON[0]) or (path.parent == _PYTHON[1] and not path.suffix) or is_ours(filename))


def file_of(module: object) -> str:
    """Asking a lazy module for an attribute could import it."""
    file = object.__getattribute__(module, "__dict__").get("__file__") if issubclass(type(module), ModuleType) else None
    return file if isinstance(file, str) else ""


def user_modules(scene_module: str) -> dict[str, ModuleType]:
    """Those written in Python, and the scene's own even if it is a bundled demo."""
    found = {}
    for name, module in list(sys.modules.items()):
        reserved = name.partition(".")[0] in ("kinema", "__main__", "__mp_main__", "sitecustomize", "usercustomize")
        if file_of(module).endswith(".py") and (
            name.startswith("kinema.demos.") and name == scene_module if reserved else is_users(file_of(module))
        ):
            found[name] = module
    return found


def places_of(error: BaseException) -> list[tuple[str, int]]:
    """The user's files and lines that led to an error, the innermost last."""
    places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno or 1))
    return [(file, line) for file, line in places if is_users(file) or f"{os.sep}demos{os.sep}" in file]


def describe(error: BaseException) -> Failure:
    words = error.msg if isinstance(error, SyntaxError) else str(error)
    cause = f"{type(error).__name__}: {words}" if words else type(error).__name__
    if not (places := places_of(error)):
        return Failure("", words or cause, "")
    (place, source), *callers = map(_quoted, list(dict.fromkeys(reversed(places)))[: 1 + _CALLERS_SHOWN])
    return Failure(place, cause, source, tuple(f"from {place}: {source}" for place, source in callers))


def _quoted(place: tuple[str, int]) -> tuple[str, str]:
    file, line = place
    linecache.checkcache(file)
    return f"{os.path.basename(file)}:{line}", linecache.getline(file, line).strip()
