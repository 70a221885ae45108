"""Tells the terminal what is being compiled, in a checkout or where the install could not build the kernels."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..engine.native.jit import on_compile

EXPLANATION = "Compiling kernels. This happens once; later starts are quick."


@contextmanager
def compile_progress() -> Iterator[None]:
    seen: set[str] = set()

    def report(name: str) -> None:
        if name not in seen:
            if not seen:
                print(EXPLANATION, file=sys.stderr)
            seen.add(name)
            line = f"  {len(seen):2} {name.strip('_').replace('_', ' ')}"
            print(
                f"{line:40}" if sys.stderr.isatty() else line,
                end="\r" if sys.stderr.isatty() else "\n",
                file=sys.stderr,
                flush=True,
            )

    try:
        with on_compile(report):
            yield
    finally:
        if seen and sys.stderr.isatty():
            print(" " * 40, end="\r", file=sys.stderr)
