"""pygame and pygame-ce. Either will do, but they install into the same folder."""

import importlib
import os
import sys
from typing import Any

DISTRIBUTIONS = ("pygame", "pygame-ce")


def import_pygame() -> None:
    """Without its greeting, and without pkg_resources, which it does not need and which takes 0.1 s."""
    modules: dict[str, Any] = sys.modules
    hidden, greets = modules.setdefault("pkg_resources", None) is None, "PYGAME_HIDE_SUPPORT_PROMPT" not in os.environ
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
    try:
        importlib.import_module("pygame")
    finally:
        if hidden:
            del modules["pkg_resources"]
        if greets:
            del os.environ["PYGAME_HIDE_SUPPORT_PROMPT"]


def pygame_fault() -> str | None:
    """What to do, if one has been installed over the other. It does not import them, as a mix may not load."""
    from importlib.metadata import distributions

    folders = [{str(found.locate_file("")) for found in distributions(name=name)} for name in DISTRIBUTIONS]
    if not set.intersection(*folders):
        return None
    return (
        "pygame and pygame-ce are both installed, and share their files; "
        "run `python -m pip uninstall -y pygame pygame-ce`, and then install the one that you want"
    )
