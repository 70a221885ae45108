"""Kinema: an entity-component-system 3D engine. Use it as `import kinema as km`."""

import functools as _functools
import importlib as _importlib
import importlib.util as _util
import os as _os
import sys as _sys
import types as _types
import typing as _typing

__version__ = "0.1.0"

# In a checkout the other layers lie beside this folder; in a wheel they lie inside it.
if not _os.path.isdir(_os.path.join(__path__[0], "engine")):
    __path__.append(_os.path.dirname(__path__[0]))

# pytest imports this package for its plugin in every run, so each name loads what it needs when it is first used.
if _typing.TYPE_CHECKING:
    from .api import *  # noqa: F403
else:

    def __getattr__(name):
        # `from . import module` asks here first, perhaps while the engine is still loading.
        if name.isidentifier() and not name.startswith("_") and name != "replay" and _util.find_spec(f"kinema.{name}"):
            return _importlib.import_module(f"kinema.{name}")
        if not name.startswith("_") and name in _homes():
            _load_one(name)
        elif name == "__all__" or not name.startswith("_"):
            _load()
        if name not in globals():
            raise AttributeError(f"module 'kinema' has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        _load()
        return list(globals())


class _Package(_types.ModuleType):
    def __setattr__(self, name: str, value: object) -> None:
        # Importing the package kinema/replay would otherwise hide the function km.replay.
        if name != "replay" or not isinstance(value, _types.ModuleType):
            super().__setattr__(name, value)


_sys.modules[__name__].__class__ = _Package


@_functools.cache
def _homes() -> dict[str, str]:
    """The module of each public name, read from the imports of api.py without running them."""
    import re

    try:
        with open(_os.path.join(_os.path.dirname(__file__), "api.py"), encoding="utf-8") as file:
            imports = re.findall(r"^from (\.[\w.]*) import ([\w, ]+)$", file.read(), re.MULTILINE)
    except OSError:  # A frozen program has no source, and loads all names at once.
        return {}
    return {name: module for module, names in imports for name in names.split(", ")}


def _load_one(name: str) -> None:
    from .app.collecting import rare_collections

    with rare_collections():
        module = __import__(_util.resolve_name(_homes()[name], __name__), fromlist=[name])
    globals()[name] = getattr(module, name)


def _load() -> None:
    from . import api

    globals().update({name: getattr(api, name) for name in api.__all__}, __all__=api.__all__)
