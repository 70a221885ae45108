"""Import paths from earlier manuals, and the modules that they lead to now."""

import importlib
import importlib.abc
import importlib.machinery
import sys
from types import ModuleType

MOVED = {
    "kinema.engine.arrays": "kinema.engine.core.arrays",
    "kinema.engine.hierarchy": "kinema.engine.maths.hierarchy",
    "kinema.engine.jit": "kinema.engine.native.jit",
}


class Forwarder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> importlib.machinery.ModuleSpec | None:
        return importlib.machinery.ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever it then finds in sys.modules, so both paths give the one module.
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


sys.meta_path.append(Forwarder())
