"""Reads a recording into sessions, each with the commands that are to be played."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..engine.core import checks
from ..engine.files.reading import FilePath, fault
from .commands import Command
from .grammar import checked_command
from .lines import read_lines

_CHANGES = ("set", "edit", "enable", "click")


@dataclass
class RecordedSession:
    """One world, from its start to the next one's. What was rewound and then played over is left out."""

    line: int
    scene: str
    demo: bool
    seed: int
    settings: dict[str, Any]
    size: tuple[int, int]
    part: str | None
    commands: list[Command] = field(default_factory=list)
    ends: list[int] = field(default_factory=lambda: [0])
    """For each number of frames, how many commands lead there."""

    @property
    def frames(self) -> int:
        return len(self.ends) - 1


@dataclass
class Recording:
    path: Path
    origin: dict[str, str]
    sessions: list[RecordedSession]

    @property
    def frames(self) -> int:
        return sum(session.frames for session in self.sessions)


def read_recording(path: FilePath) -> Recording:
    """Raises AssetError. Nothing in the file is run, and nothing that it names is opened."""
    origin: dict[str, str] = {}
    builders: list[_TimelineBuilder] = []
    for number, commands in read_lines(path):
        try:
            if not isinstance(commands, list):
                raise checks.refuse("a line", "a list of commands", commands)
            for command in map(checked_command, commands):
                if command[0] == "origin":
                    origin = command[1]
                elif command[0] == "start":
                    facts = {key: command[1].get(key) for key in ("scene", "demo", "seed", "settings", "part")}
                    builders.append(_TimelineBuilder(RecordedSession(number, size=tuple(command[1]["size"]), **facts)))
                elif builders:
                    builders[-1].add(command)
                else:
                    raise ValueError(f"{command[0]} comes before any start")
        except ValueError as error:
            raise fault(path, number, str(error)) from None
    if not builders:
        raise fault(path, None, "the recording ends before its scene starts")
    return Recording(Path(path), origin, [builder.finish() for builder in builders])


class _TimelineBuilder:
    """A look into the past leaves no trace. Playing on from there, or a change, cuts off what had followed."""

    def __init__(self, session: RecordedSession) -> None:
        self._session = session
        self._position: int | None = None
        self._in_the_past: list[Command] = []

    def add(self, command: Command) -> None:
        session = self._session
        if command[0] == "rewind":
            self._position, self._in_the_past = (
                checks.integer("the frame to rewind to", command[1], 0, session.frames),
                [],
            )
        elif self._position is None:
            session.commands.append(command)
        else:
            self._in_the_past.append(command)
        if command[0] == "frame":
            self._cut()
            session.ends.append(len(session.commands))

    def finish(self) -> RecordedSession:
        if any(command[0] in _CHANGES for command in self._in_the_past):
            self._cut()
        return self._session

    def _cut(self) -> None:
        if self._position is not None:
            del self._session.ends[self._position + 1 :]
            self._session.commands[self._session.ends[-1] :] = self._in_the_past
            self._position, self._in_the_past = None, []
