"""Kinema: an entity-component-system 3D engine. Use it as `import kinema as km`."""

import os as _os

__version__ = "0.1.0"

# In a checkout the other layers lie beside this folder; in a wheel they lie inside it.
if not _os.path.isdir(_os.path.join(__path__[0], "engine")):
    __path__.append(_os.path.dirname(__path__[0]))
