"""How errors and warnings reach the terminal."""

import errno
import os
import sys
import traceback

from ..app.scene import NoScene
from ..app.user_code import is_ours, is_users
from ..engine.core.errors import AssetError, AssetWarning, GraphicsError, printable
from ..replay.replaying import ReplayError
from .arguments import UsageError


def report(error: Exception) -> int:
    """Print one line for a mistake, or the user's own traceback for an error in a scene."""
    details = traceback.TracebackException.from_exception(error)
    theirs = [frame for frame in details.stack if not is_ours(frame.filename)]
    in_scene = any(is_users(frame.filename) for frame in theirs) or isinstance(error, SyntaxError)
    if not in_scene and _is_broken_pipe(error):
        # A reader such as `head` has seen enough. Python would complain again of the output that is left.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    if not in_scene and isinstance(error, UsageError | NoScene | AssetError | GraphicsError | ReplayError | OSError):
        print(f"kinema: {printable(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, UsageError | NoScene) else 1
    if in_scene and not os.environ.get("KINEMA_DEBUG"):
        details.stack = traceback.StackSummary.from_list(theirs)
    print("".join(details.format()), end="", file=sys.stderr)
    return 1


def _is_broken_pipe(error: Exception) -> bool:
    """Windows calls a write to a closed pipe an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and not sys.stdout.isatty()
    return isinstance(error, BrokenPipeError)


def show_warning(message: Warning | str, category: type[Warning], filename: str, lineno: int, *rest: object) -> None:
    place = "" if category is AssetWarning or is_ours(filename) else f"{filename}:{lineno}: "
    print(f"kinema: warning: {printable(f'{place}{message}')}", file=sys.stderr)
