"""Playing a recording, in a window or without."""

import time
import warnings
from dataclasses import replace
from typing import Any

from ..app.gallery import demo_names, load_demo
from ..app.options import Options
from ..app.playback import Playback
from ..app.scene import Scene, Setup
from ..app.settings import find_setting
from ..engine.core import checks
from ..engine.core.errors import SimulationWarning, located, unknown
from ..engine.files.reading import FilePath, fault
from ..world import World
from .origin import differences
from .reader import RecordedSession, Recording, read_recording

_LONGEST_WAIT = 0.25
_CATCHING_UP_SECONDS = 0.05


class ReplayError(AssertionError):
    """A replay has left the timeline of its recording. `frame` is the first that is known to differ."""

    def __init__(self, message: str, frame: int = 0) -> None:
        super().__init__(message)
        self.frame = frame


def replay(path: FilePath, setup: Setup | str | None = None, *, check: bool = True, frames: int | None = None) -> World:
    """Play a recording to its end, or for so many `frames`, and return the world.

    `setup` is the scene that was recorded, unless that is a bundled demo. With `check`, a ReplayError names the
    first frame that differs from the recording.
    """
    frames = None if frames is None else checks.integer("frames", frames)
    recording = read_recording(path)
    scene = first_demo(recording) if setup is None else load_demo(setup) if isinstance(setup, str) else Scene(setup)
    with Replay(scene, Options(headless=True, replay=recording, check=bool(check))) as playback:
        while playback.frame != frames and playback.next_frame():
            pass
    playback.world.input.journal = None
    return playback.world


def open_playback(scene: Scene, options: Options) -> Playback:
    return Replay(scene, options) if options.replay else Playback(scene, options)


def first_demo(recording: Recording) -> Scene:
    session = recording.sessions[0]
    if not session.demo:
        raise fault(
            recording.path, None, f"it was recorded from {session.scene!r}, which is no demo; give that scene too"
        )
    return _demo(recording, session)


def _demo(recording: Recording, session: RecordedSession) -> Scene:
    if session.scene not in demo_names():
        raise fault(recording.path, session.line, unknown("demo", session.scene, demo_names()))
    return load_demo(session.scene)


class Replay(Playback):
    """A person may pause it, look around and rewind. Any change, or its end, hands the world over to them."""

    def __init__(self, scene: Scene, options: Options) -> None:
        assert options.replay
        self._recording, self._given, self._checking = options.replay, scene, options.check
        self._number = self._cursor = self._frames_before = self._matched = self._checks = 0
        self._playing, self._strayed, self._owed = False, False, 0.0
        self._error: ReplayError | None = None
        first = self._recording.sessions[0]
        if scene.group and first.demo and scene.name != first.scene:
            raise fault(self._recording.path, None, f"it was recorded from {first.scene!r}, not {scene.name!r}")
        settings = self._settings(scene)
        super().__init__(scene, replace(options, seed=first.seed, size=first.size, part=first.part, settings=settings))
        self._playing = self._session.journal.muted = True
        if options.headless:
            self._run_checks()

    def __exit__(self, error: object, *details: object) -> None:
        if self._error and not error:
            raise self._error

    @property
    def frame(self) -> int:
        """Counted through the whole recording."""
        return self._frames_before + self.history.position

    @property
    def summary(self) -> str:
        checked = f"{self._checks:,} state hashes match" if self._checking and self._checks else "not checked"
        return f"Replayed {self.frame:,} frames: {checked}"

    @property
    def status(self) -> str:
        if not self._playing:
            return ""
        in_a_pause = self._cursor and self._recorded.commands[self._cursor - 1][0] == "paused"
        return f"Replay: frame {self.frame:,} of {self._recording.frames:,}" + ", in a recorded pause" * in_a_pause

    def next_frame(self) -> bool:
        """Play up to the end of the next frame that is not paused. Returns whether there was one."""
        before = self.frame
        while self.frame == before:
            if self._next_command() is None:
                return False
        self._run_checks()
        return True

    def advance(self, dt: float) -> None:
        if not self._playing or (self.paused and not self._steps_due):
            self._look_around(dt)
            return
        if self._strayed:
            self._session.go_to(self.history.position)
            self._cursor, self._strayed = self._recorded.ends[self.history.position], False
        self._session.journal.muted = True
        try:
            if not self._keep_pace(dt):
                self._hand_over(self.summary)
                self.paused = True
        except ReplayError as error:
            self._hand_over(str(error))
            self._error, self.paused = error, True

    def rewind_to(self, position: int) -> None:
        self._strayed = self.history.usable
        super().rewind_to(position)

    def _look_around(self, dt: float) -> None:
        # Without a way back, a paused frame would lead the world away from the recording.
        if not self._playing or self.history.usable:
            self._strayed, self._session.journal.muted = True, False
            super().advance(dt)

    def _keep_pace(self, dt: float) -> bool:
        """Returns whether there is more."""
        if self._steps_due:
            steps, self._steps_due = self._steps_due, 0
            return all(self.next_frame() for _ in range(steps))
        self._owed, deadline = min(self._owed, 0) + dt, time.perf_counter() + _CATCHING_UP_SECONDS
        while self._owed > 0 and time.perf_counter() < deadline:
            if (seconds := self._next_command()) is None:
                return False
            self._owed -= min(seconds, _LONGEST_WAIT)
        return True

    @property
    def _recorded(self) -> RecordedSession:
        return self._recording.sessions[self._number]

    def _next_command(self) -> float | None:
        """Returns how long it took when it was recorded, or None at the end."""
        if self._cursor == len(self._recorded.commands):
            return self._next_session()
        command, self._cursor = self._recorded.commands[self._cursor], self._cursor + 1
        self.world.input.window_size = self._session.window_size
        if command[0] in ("frame", "paused"):
            self._session.run_frame(command[1], paused=command[0] == "paused")
            # A pause in which nothing was done is hurried through.
            idle = command[0] == "paused" and self._recorded.commands[max(self._cursor - 2, 0)][0] == "paused"
            return 0.0 if idle else float(command[1])
        if command[0] == "check":
            self._check(command[1])
            return 0.0
        try:
            self._session.do(*command)
        except (ValueError, KeyError) as error:
            if self._checking or command[0] not in ("edit", "enable"):
                raise self._mismatch(self.frame + 1, f"frame {self.frame + 1} cannot be replayed: {error}") from None
            # The scene has changed since, and numbers its entities or names its systems otherwise.
            cause = located(self._recording.path, None, f"a change made in the inspector is left out: {error}")
            warnings.warn(cause, SimulationWarning, stacklevel=2)
        return 0.0

    def _run_checks(self) -> None:
        while self._cursor < len(self._recorded.commands) and self._recorded.commands[self._cursor][0] == "check":
            self._next_command()

    def _next_session(self) -> float | None:
        if self._number + 1 == len(self._recording.sessions):
            return None
        self._frames_before, self._number, self._cursor = self.frame, self._number + 1, 0
        session, first = self._recorded, self._recording.sessions[0]
        scene = (
            self._given
            if (session.scene, session.demo) == (first.scene, first.demo)
            else _demo(self._recording, session)
        )
        self._options = replace(self._options, seed=session.seed, size=session.size, part=session.part)
        values = self._settings(scene)
        super()._adopt(scene, values, self._build(scene, values))
        self._session.journal.muted = True
        return 0.0

    def _settings(self, scene: Scene) -> dict[str, Any]:
        try:
            return {name: find_setting(scene.settings, name).checked(v) for name, v in self._recorded.settings.items()}
        except ValueError as error:
            raise fault(self._recording.path, self._recorded.line, f"the scene does not take this: {error}") from None

    def _check(self, digest: str) -> None:
        if not self._checking:
            return
        if self.world.state_hash() == digest:
            self._matched, self._checks = self.frame, self._checks + 1
            return
        found = f"frame {self.frame} differs from the recording"
        if self.frame > self._matched + 1:
            found += f" (the first to be checked since frame {self._matched}, which matched)"
        elif not self.history.position:
            found += ", just after setup"
        if not (elsewhere := differences(self._recording.origin)):
            raise self._mismatch(self.frame, found)
        self._checking = False
        reason = f"{found}, which was made elsewhere ({'; '.join(elsewhere)}), so the rest plays unchecked"
        warnings.warn(located(self._recording.path, None, reason), SimulationWarning, stacklevel=2)

    def _mismatch(self, frame: int, cause: str) -> ReplayError:
        return ReplayError(located(self._recording.path, None, cause), frame)

    def _intervene(self, *command: object) -> None:
        super()._intervene(*command)
        self._hand_over("The replay has ended, since the world was changed")

    def _adopt(self, scene: Scene, values: dict[str, Any], world: World) -> None:
        super()._adopt(scene, values, world)
        self._hand_over("The replay has ended, since the scene started again")

    def _hand_over(self, notice: str) -> None:
        if self._playing:
            self._playing = self._session.journal.muted = False
            self.world.input.release_all()
            self.notices.append(notice)
