"""What systems put on show, such as debug lines. It is no part of the world's state."""

from typing import Generic, TypeVar

from .schedule import System

T = TypeVar("T")


class Outputs(Generic[T]):
    """A system's items stay until it runs again. Those from outside any system stay until `clear()`."""

    def __init__(self) -> None:
        self._made: dict[System | None, tuple[int, list[T]]] = {}

    def of(self, system: System | None) -> list[T]:
        """The items of its latest run, to add to."""
        run = system.runs if system else 0
        if self._made.get(system, (-1,))[0] != run:
            self._made[system] = run, []
        return self._made[system][1]

    def current(self) -> list[T]:
        self._made = {s: made for s, made in self._made.items() if not s or (s.enabled and s.runs == made[0])}
        return [item for _, items in self._made.values() for item in items]

    def clear(self) -> None:
        self._made.clear()
