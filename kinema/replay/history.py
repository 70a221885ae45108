"""A world's recent past: a snapshot now and then, and the commands that lead from each to the next."""

import bisect
from collections.abc import Iterable
from typing import NamedTuple

from ..app.scene import Scene
from ..engine.ecs.registry import Hooks
from ..engine.ecs.schedule import ScheduleState
from ..engine.ecs.snapshot import Snapshot
from ..world import World
from .commands import Command, perform

SECONDS_KEPT = 30.0
BUDGET_BYTES = 256 * 2**20
SHORTEST_GAP_SECONDS = 0.5
MAX_COMMANDS_PER_FRAME = 300
"""After a longer pause, a snapshot is cheaper than going through it all again."""
_STEPS_IN_HAND = 10
"""A long way to a frame leaves a snapshot this far before it, so that the next steps back are short."""


class _Frame(NamedTuple):
    commands: tuple[Command, ...] | None
    """All that was done since the frame before, or None if only a snapshot leads here."""
    seconds: float
    """Of play, up to its end."""


class _Key(NamedTuple):
    position: int
    snapshot: Snapshot
    systems: ScheduleState
    hooks: Hooks


class History:
    """A position is the moment after so many frames. What is done in a pause belongs to the frame that follows."""

    def __init__(self, world: World, scene: Scene, *, wanted: bool = True, budget: int = BUDGET_BYTES) -> None:
        self._world, self._scene, self._budget = world, scene, budget
        self._frames, self._keys = [_Frame(None, 0.0)], list[_Key]()
        self._pending: list[Command] | None = []
        self.first = self.position = 0
        self.latest_seconds = 0.0
        """How long the latest frame was."""
        self.fault = ""
        """Why there is no way back, if there is none."""
        if wanted:
            self._add_key()

    @property
    def usable(self) -> bool:
        return bool(self._keys)

    @property
    def last(self) -> int:
        return self.first + len(self._frames) - 1

    @property
    def nbytes(self) -> int:
        memberships = {key.snapshot.membership for key in self._keys}
        return sum(key.snapshot.nbytes for key in self._keys) + sum(membership.nbytes for membership in memberships)

    def seconds_at(self, position: int) -> float:
        return self._frames[position - self.first].seconds

    def note(self, commands: Iterable[Command]) -> None:
        """These have been done to the world."""
        if self._pending is not None:
            self._pending += commands
            if len(self._pending) > MAX_COMMANDS_PER_FRAME:
                self._pending = None

    def end_frame(self, seconds: float) -> None:
        """The latest command ran a frame that was so long."""
        self.forget_future()
        commands, self._pending = None if self._pending is None else tuple(self._pending), []
        self._frames.append(_Frame(commands, self._frames[-1].seconds + seconds))
        self.position, self.latest_seconds = self.position + 1, seconds
        if not self._keys:
            self._forget_before(self.position)
        elif commands is None or self.seconds_at(self.position) - self.seconds_at(self._keys[-1].position) >= self._gap:
            self._add_key()

    def forget_future(self) -> None:
        del self._frames[self.position - self.first + 1 :]
        while self._keys and self._keys[-1].position > self.position:
            self._keys.pop()

    def seek(self, position: int) -> None:
        """Make the world as it was then. What was done since the latest frame is undone."""
        position = min(max(position, self.first), self.last)
        if position - self._key_for(position).position >= 2 * _STEPS_IN_HAND:
            self._run_to(position - _STEPS_IN_HAND)
            self._add_key()
        if self.usable:
            self._run_to(position)

    def _key_for(self, position: int) -> _Key:
        # Readouts and debug lines are no part of a snapshot, so at least one frame runs again wherever it can.
        latest = position - (position > self.first and self._frames[position - self.first].commands is not None)
        return self._keys[bisect.bisect_right(self._keys, latest, key=lambda key: key.position) - 1]

    def _run_to(self, position: int) -> None:
        self._restore(key := self._key_for(position))
        try:
            for frame in self._frames[key.position - self.first + 1 : position - self.first + 1]:
                for command in frame.commands or ():
                    perform(command, self._world, self._scene)
        except Exception:
            self._restore(key)
            raise
        self.position = position

    @property
    def _gap(self) -> float:
        """Snapshots come no more often than the budget can keep them."""
        share = self.nbytes / len(self._keys) / self._budget
        return max(SHORTEST_GAP_SECONDS, 1.2 * SECONDS_KEPT * share)

    def _restore(self, key: _Key) -> None:
        self._world.restore(key.snapshot)
        self._world.systems.load(key.systems)
        self._world.registry.hooks = key.hooks.copy()
        self.position, self._pending = key.position, []

    def _add_key(self) -> None:
        world = self._world
        try:
            key = _Key(self.position, world.snapshot(), world.systems.save(), world.registry.hooks.copy())
        except Exception as error:  # Users' objects copy themselves, and may raise anything.
            self._give_up(str(error) or type(error).__name__)
            return
        bisect.insort(self._keys, key, key=lambda key: key.position)
        horizon = self.seconds_at(self.position) - SECONDS_KEPT
        while self.position == self.last and len(self._keys) > 1 and self.seconds_at(self._keys[1].position) <= horizon:
            self._drop_oldest()
        while self._keys and self.nbytes > self._budget:
            self._thin_out()

    def _thin_out(self) -> None:
        """Drop the snapshot that leaves the shortest gap, sparing the one just taken. The past shrinks only last."""
        places = [key.position for key in self._keys]
        spare = [
            (place == self.position, after - before, index)
            for index, (before, place, after) in enumerate(zip(places, places[1:], places[2:], strict=False), 1)
            if self._frames[place - self.first].commands is not None
        ]
        if spare:
            del self._keys[min(spare)[-1]]
        elif len(places) > 1:
            self._drop_oldest()
        else:
            self._give_up(f"one snapshot of this world is over the budget of {self._budget / 2**20:.0f} MB")

    def _drop_oldest(self) -> None:
        del self._keys[0]
        self._forget_before(self._keys[0].position)

    def _give_up(self, cause: str) -> None:
        self.fault = f"No rewind: {cause}"
        self._keys.clear()
        self.forget_future()
        self._forget_before(self.position)

    def _forget_before(self, position: int) -> None:
        del self._frames[: position - self.first]
        self.first = position
