"""Writes a recording as it happens."""

import time
from collections.abc import Sequence
from io import FileIO
from pathlib import Path
from typing import Any

from ..app.options import Options
from ..app.scene import Scene
from ..engine.core.errors import located
from ..engine.files.reading import MEGABYTE
from ..engine.files.writing import replacing
from ..world import World
from .commands import Command
from .lines import HEADING, MAX_BYTES, MAX_LINE_BYTES, encode
from .origin import this_origin

HASHING_SHARE = 0.1
"""Of a window's time. A small world is hashed after every frame, and a large one as often as this allows."""
_MOST_SAVED_SECONDS = 0.05


class Recorder:
    """Each line goes to the operating system at once, so it outlives the process.

    The file is not touched until the first frame has run and been drawn: a failed start destroys nothing.
    """

    def __init__(self, path: Path, scene: Scene, notices: list[str], unhurried: bool) -> None:
        self._path, self._scene, self._notices, self._unhurried = path.absolute(), scene, notices, unhurried
        self._file: FileIO | None = None
        self._waiting = bytearray(f"{HEADING}\n".encode())
        self._checksum, self._size, self._frames = 0, len(self._waiting), 0
        self._stopped, self._hashes, self._failure = False, True, ""
        self._allowance, self._clock = _MOST_SAVED_SECONDS, time.perf_counter()
        self.write([("origin", this_origin())])

    def start(self, scene: Scene, options: Options, settings: dict[str, Any], world: World) -> None:
        if scene is not self._scene and not scene.group:
            self.stop(f"a replay could not open {scene.title}")
        facts = {"scene": scene.name, "demo": bool(scene.group), "seed": options.seed, "settings": settings}
        self.write([("start", {**facts, "size": options.size} | ({"part": options.part} if options.part else {}))])
        self._check(world)

    def write(self, commands: Sequence[Command]) -> None:
        if self._stopped:
            return
        line, self._checksum = encode(commands, self._checksum)
        self._size += len(line)
        if self._size > MAX_BYTES:
            self._fail(f"it has reached the limit of {MAX_BYTES // MEGABYTE} MB")
        elif len(line) > MAX_LINE_BYTES:
            self._fail(f"one frame's input is over the limit of {MAX_LINE_BYTES // MEGABYTE} MB")
        else:
            self._waiting += line
            if self._file or (self._frames and commands[-1][0] in ("frame", "paused")):
                self._flush()

    def after_frame(self, world: World, *, paused: bool) -> None:
        self._frames, now = self._frames + 1, time.perf_counter()
        self._allowance = min(self._allowance + HASHING_SHARE * (now - self._clock), _MOST_SAVED_SECONDS)
        self._clock = now
        if not paused and (self._unhurried or self._allowance > 0):
            self._check(world)
            self._allowance -= time.perf_counter() - now

    def stop(self, cause: str) -> None:
        """What is written so far stays a complete recording."""
        if not self._stopped:
            self._notices.append(f"Recording to {self._path.name} has stopped: {cause}")
            self._flush()
            self._stopped = True

    def close(self, world: World | None) -> None:
        """`world` is None after an error. This raises one if the file could not be completed."""
        if world is not None:
            self._check(world)
        if not self._stopped and (world is not None or self._file or not self._path.exists()):
            self._flush()
        if self._file:
            self._file.close()
        self._stopped = True
        if self._failure and world is not None:
            raise OSError(located(self._path, None, f"the recording ends early: {self._failure}"))

    def _check(self, world: World) -> None:
        if self._hashes and not self._stopped:
            try:
                digest = world.state_hash()
            except (TypeError, RecursionError) as error:
                self._hashes = False
                self._notices.append(f"Recording without state hashes: {error}")
            else:
                self.write([("check", digest)])

    def _flush(self) -> None:
        waiting, self._waiting = self._waiting, bytearray()
        try:
            if self._file is None and waiting:
                with replacing(self._path) as draft:
                    draft.write_bytes(waiting)
                self._file, waiting = FileIO(self._path, "a"), bytearray()
            while self._file and waiting:
                del waiting[: self._file.write(waiting)]
        except OSError as error:
            self._fail(error.strerror or str(error))

    def _fail(self, cause: str) -> None:
        self._failure = cause
        self.stop(cause)
