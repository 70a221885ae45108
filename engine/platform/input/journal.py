"""Notes what is done to a world's input, so that it can be done again."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec

P = ParamSpec("P")

ACTIONS: set[str] = set()
"""The names of the methods that are noted."""


class Journal(list[tuple[Any, ...]]):
    """Each entry is a method's name and its arguments."""

    muted = False
    """Whether the calls are ignored instead, as a person's are during a replay."""


def journaled(method: Callable[P, None]) -> Callable[P, None]:
    """For a method of an object with a `journal`. A call that fails, or that another makes, is not noted."""
    ACTIONS.add(method.__name__)
    signature = inspect.signature(method)

    @functools.wraps(method)
    def noting(*args: P.args, **kwargs: P.kwargs) -> None:
        owner: Any = args[0]
        if (journal := owner.journal) is None:
            method(*args, **kwargs)
        elif not journal.muted:
            owner.journal = None
            try:
                method(*args, **kwargs)
            finally:
                owner.journal = journal
            journal.append((method.__name__, *map(_plain, signature.bind(*args, **kwargs).args[1:])))

    return noting


def _plain(argument: Any) -> Any:
    if isinstance(argument, str) or type(argument) is int:
        return argument
    return [float(part) for part in argument] if hasattr(argument, "__len__") else float(argument)
