"""The exceptions and warnings that Kinema raises besides Python's own."""

import difflib
import os
from collections.abc import Iterable


class AssetError(Exception):
    """A file cannot be read. The message names the file, the place in it and the cause."""


class AssetWarning(UserWarning):
    """Part of a model is missing or unreadable, and the rest was loaded."""


class SimulationWarning(UserWarning):
    """Part of a simulation became unstable and was stopped. The message names the entity and the cause."""


class GraphicsError(RuntimeError):
    """OpenGL is not available, or refused a request. The message names the fix."""


def located(path: str | os.PathLike[str], line: int | None, cause: str) -> str:
    """Format `file:line: cause`, with control characters escaped so that it stays one line."""
    place = f"{path}:{line}" if line else f"{path}"
    return printable(f"{place}: {cause}")


def printable(text: str) -> str:
    """Escape whatever a terminal would act on instead of showing."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that a name is unknown, with the nearest known one or else all of them."""
    names = list(known)
    message = f"no {kind} named {name!r}"
    if close := difflib.get_close_matches(str(name).lower(), names, n=1):
        return f"{message}; did you mean {close[0]!r}?"
    return f"{message}; choose from {', '.join(names)}" if 0 < len(names) <= 24 else message
