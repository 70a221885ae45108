"""Events: objects that one system emits and others read, each once and in order."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any


class EventPack:
    """Many events kept as arrays. They become objects only if someone reads them."""

    def unpack(self, kind: type) -> list[Any]:
        raise NotImplementedError


@dataclass
class EventLog:
    """Events are numbered as they come. Each system remembers the number it has read up to."""

    events: list[Any] = field(default_factory=list)
    first: int = 0
    frame_start: int = 0
    cursors: dict[str, int] = field(default_factory=dict)

    @property
    def end(self) -> int:
        return self.first + len(self.events)

    def unread(self, system: str) -> range:
        """What has been emitted since `system` last started. It now counts as read."""
        start, self.cursors[system] = self.cursors.get(system, self.first), self.end
        return range(start, self.end)

    def between(self, numbers: range) -> list[Any]:
        return self.events[max(numbers.start - self.first, 0) : numbers.stop - self.first]

    def begin_frame(self, readers: Iterable[str]) -> None:
        """Drop what all `readers` have seen."""
        if not self.events:
            self.cursors, self.frame_start = {}, self.first
            return
        self.cursors = {name: self.cursors.get(name, self.frame_start) for name in readers}
        self.frame_start = self.end
        seen = min(self.cursors.values(), default=self.end)
        del self.events[: seen - self.first]
        self.first = seen
