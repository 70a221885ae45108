"""`kinema new`: a folder with a scene and its tests."""

import importlib.util
import os
import re
import shlex
import sys
from contextlib import suppress
from pathlib import Path

from ..engine.core.errors import printable
from .arguments import UsageError

STARTER = Path(__file__).parent / "starter"


def new_project(name: str) -> None:
    """It fills a new or empty folder, and leaves nothing behind if it fails."""
    folder, files = Path(name).expanduser(), sorted(STARTER.glob("*.txt"))
    existed, written = os.path.lexists(folder), []
    if not name.strip():
        raise UsageError("the project needs a name, as in: kinema new my_game")
    if existed and not (folder.is_dir() and {path.name for path in folder.iterdir()} <= {".git", ".venv"}):
        raise UsageError(f"{name!r} is there already; choose another name, or an empty folder")
    try:
        folder.mkdir(exist_ok=True)
        for file in files:
            written.append(folder / file.stem)
            written[-1].write_bytes(file.read_bytes())
    except OSError as error:
        with suppress(OSError):
            for path in written:
                path.unlink(missing_ok=True)
            if not existed:
                folder.rmdir()
        raise UsageError(f"cannot make {name!r}: {error.strerror}") from None
    print(f"Made {printable(name)}, with a scene and its tests. Next:\n")
    print(f"  cd {printable(quoted(str(folder), sys.platform))}\n  kinema run scene.py")
    if importlib.util.find_spec("pytest") is None:
        print("  python -m pip install pytest")
    print("  python -m pytest")


def quoted(path: str, platform: str) -> str:
    """For the platform's shell. Double quotes are the ones that both cmd and PowerShell read."""
    if platform != "win32":
        return shlex.quote(path)
    return path if re.fullmatch(r"[\w.:\\/-]+", path) else f'"{path}"'
