"""The cache of GPU resources, which are made when first drawn and freed when long unused."""

from collections.abc import Callable, Hashable
from typing import Generic, Protocol, TypeVar

KEPT_FOR_FRAMES = 120


class Deletable(Protocol):
    def delete(self) -> None: ...


Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value", bound=Deletable)


class GpuCache(Generic[Key, Value]):
    def __init__(self, make: Callable[[Key], Value], frames: int = KEPT_FOR_FRAMES) -> None:
        self._make, self._frames, self._frame = make, frames, 0
        self._entries: dict[Key, tuple[Value, int]] = {}

    def __getitem__(self, key: Key) -> Value:
        entry = self._entries.pop(key, None)
        value = entry[0] if entry else self._make(key)
        self._entries[key] = value, self._frame
        return value

    def __len__(self) -> int:
        return len(self._entries)

    def end_frame(self) -> None:
        """Entries are in the order of their latest use, so the stale ones come first."""
        self._frame += 1
        while self._entries:
            key, (value, used) = next(iter(self._entries.items()))
            if self._frame - used <= self._frames:
                break
            value.delete()
            del self._entries[key]
