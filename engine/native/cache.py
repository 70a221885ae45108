"""The folder that keeps compiled kernels between runs. A file that is damaged is made again."""

import functools
import hashlib
import os
import platform
import re
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .targets import bounds_are_checked

_IMPORT = re.compile(r"^([ \t]*)(?:from (\.*)([\w.]*) import (\([^)]*\)|.*)|import (.*))", re.MULTILINE)
_CHECKSUM_BYTES = 32
_LOADERS = ("kinema", "kinema.engine.native.jit")
"""Kernels import these, and hold none of their code."""
_COMPILER = [
    Path(__file__).with_name(f"{name}.py") for name in ("binding", "compiler", "machine_code", "signatures", "wrapper")
]


def cache_folder() -> Path:
    if chosen := os.environ.get("KINEMA_CACHE_DIR"):
        return Path(chosen).expanduser()
    import platformdirs

    return platformdirs.user_cache_path("kinema", appauthor=False)


def cache_fault(folder: Path) -> str | None:
    """Why kernels cannot be kept in `folder`, if they cannot."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(bytes(2**16))
    except OSError as error:
        return _fault(folder, error)
    return None


def warn_of_unwritable(error: OSError) -> None:
    warnings.warn(f"kernels are compiled on every start: {_fault(cache_folder(), error)}", stacklevel=1)


def _fault(folder: Path, error: OSError) -> str:
    return f"cannot write to {folder} ({error.strerror}); set KINEMA_CACHE_DIR to a writable folder"


def cached(path: Path, make: Callable[[], bytes]) -> bytes:
    """The bytes that are kept in a file, or else new ones. The file starts with a checksum, and appears whole."""
    with suppress(OSError):
        whole = path.read_bytes()
        if whole[:_CHECKSUM_BYTES] == hashlib.sha256(content := whole[_CHECKSUM_BYTES:]).digest():
            return content
    content, partial = make(), path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(hashlib.sha256(content).digest() + content)
        partial.replace(path)
    except OSError as error:
        warn_of_unwritable(error)
        with suppress(OSError):
            partial.unlink()
    return content


def folder_for(function: Callable[..., Any]) -> Path:
    """It is named for all that a kernel's machine code depends on, so an edit takes effect at the next run."""
    if not function.__module__.startswith("kinema.engine."):  # A user's files may have been saved and loaded again.
        for remembered in (_source_hash, _source_of, _imports_of):
            remembered.cache_clear()
    return cache_folder() / _source_hash(function.__module__, bounds_are_checked())


@functools.cache
def _source_hash(module: str, *options: object) -> str:
    """Of a module and all that it imports, except for libraries. Numba itself watches only the one file."""
    seen, waiting = {module}, [module]
    while waiting:
        fresh = _imports_of(waiting.pop()) - seen
        seen |= fresh
        waiting += fresh
    sources = sorted(_source_of(name) for name in seen) + [file.read_bytes() for file in _COMPILER]
    facts = sources, options, _numba_version(), sys.platform, platform.machine()
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


@functools.cache
def _source_of(module: str) -> bytes:
    try:
        return Path(str(getattr(sys.modules.get(module), "__file__", None))).read_bytes()
    except OSError:
        return b""


@functools.cache
def _imports_of(module: str) -> frozenset[str]:
    """Its imports have run by now, so each module that a kernel can use is in sys.modules."""
    found = (sys.modules.get(name) for name in _named_in(module))
    return frozenset(each.__name__ for each in found if each and _may_be_edited(each, module.partition(".")[0]))


def _named_in(module: str) -> Iterator[str]:
    package = (getattr(sys.modules.get(module), "__package__", None) or "").split(".")
    for indent, dots, source, names, plain in _IMPORT.findall(_source_of(module).decode("utf-8", "replace")):
        if indent and package[0] == "kinema":  # It runs on demand, and would make the hash vary.
            continue
        base = ".".join(filter(None, [*package[: len(package) + 1 - len(dots)], source])) if dots else source
        yield base
        yield from (f"{base}.{name}" for name in re.findall(r"\w+", names))
        yield from re.findall(r"[\w.]+", plain)


def _may_be_edited(module: Any, own_package: str) -> bool:
    package, file = module.__name__.partition(".")[0], getattr(module, "__file__", None) or ""
    if package in ("kinema", own_package):
        return bool(module.__name__ not in _LOADERS)
    return file.endswith(".py") and package not in sys.stdlib_module_names and "site-packages" not in file


@functools.cache
def _numba_version() -> bytes:
    """Without importing it, which takes longer than loading every kernel."""
    spec = find_spec("numba")
    return b"" if spec is None else Path(str(spec.origin)).with_name("_version.py").read_bytes()
