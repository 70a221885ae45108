"""Kinema: an entity-component-system 3D engine. Use it as `import kinema as km`."""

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

# pytest imports this package for its plugin in every run, so the engine loads only when a name is first used.
if _typing.TYPE_CHECKING:
    from .api import *  # noqa: F403
else:

    def __getattr__(name):
        # `from . import module` asks here first, perhaps while the engine is still loading.
        if name.isidentifier() and not name.startswith("_") and name != "replay" and _util.find_spec(f"kinema.{name}"):
            return _importlib.import_module(f"kinema.{name}")
        if name == "__all__" or not name.startswith("_"):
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


def _load() -> None:
    from . import api

    globals().update({name: getattr(api, name) for name in api.__all__}, __all__=api.__all__)
