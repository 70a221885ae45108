"""How errors and warnings reach the terminal."""

import os
import sys
import traceback
from pathlib import Path

import kinema

from ..engine.errors import AssetError, AssetWarning, GraphicsError, printable
from .arguments import UsageError

_PACKAGE = Path(kinema.__file__).resolve().parent
_LAYERS = [
    _PACKAGE,
    *(Path(root) / layer for root in kinema.__path__ for layer in ("engine", "components", "systems")),
]


def report(error: Exception) -> int:
    """Print one line for a mistake, or the user's own traceback for an error in a scene."""
    details = traceback.TracebackException.from_exception(error)
    theirs = [frame for frame in details.stack if not _is_ours(frame.filename)]
    in_scene = any(_is_scene(frame.filename) for frame in theirs) or isinstance(error, SyntaxError)
    if not in_scene and isinstance(error, UsageError | AssetError | GraphicsError | OSError):
        print(f"kinema: {printable(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    if in_scene and not os.environ.get("KINEMA_DEBUG"):
        details.stack = traceback.StackSummary.from_list(theirs)
    print("".join(details.format()), end="", file=sys.stderr)
    return 1


def _is_ours(filename: str) -> bool:
    return any(Path(filename).resolve().is_relative_to(layer.resolve()) for layer in _LAYERS)


def _is_scene(filename: str) -> bool:
    """Whether a file is a user's, and no part of Python or of an installed library."""
    path = Path(filename)
    library = "site-packages" in path.parts or path.is_relative_to(Path(os.__file__).parent)
    return not library and not filename.startswith("<")


def show_warning(message: Warning | str, category: type[Warning], filename: str, lineno: int, *rest: object) -> None:
    place = "" if category is AssetWarning or _is_ours(filename) else f"{filename}:{lineno}: "
    print(f"kinema: warning: {printable(f'{place}{message}')}", file=sys.stderr)
