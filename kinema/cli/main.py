"""The `kinema` command: runs one of the commands, and turns its failure into a message and a status."""

import io
import sys
import warnings

from ..app.collecting import rare_collections


def main(words: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[no-untyped-call, unused-ignore]
    with rare_collections():
        from .arguments import parse
        from .commands import COMMANDS
        from .failures import report, show_warning

    with warnings.catch_warnings():
        warnings.showwarning = show_warning  # type: ignore[assignment]
        try:
            arguments = parse(sys.argv[1:] if words is None else words)
            status = COMMANDS[arguments.command](arguments) or 0
            if sys.stdout:
                sys.stdout.flush()
            return status
        except KeyboardInterrupt:
            return 130
        except Exception as error:
            return report(error)
