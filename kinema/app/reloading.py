"""Hot reload: plays a scene anew when a file is saved, and goes back to the last good version if that fails."""

import importlib.util
import linecache
import os
import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any, NamedTuple

from ..engine.core.errors import printable
from ..engine.files.reading import Stamp, recent_reads, stamp_of
from ..world import World
from .playback import Playback
from .scene import Scene
from .user_code import Failure, describe, file_of, places_of, user_modules

LOOKS_FOR_A_MISSING_FILE = 5
"""An editor may move a file away, or empty it, before it writes the new one."""


class FileWatch:
    def __init__(self) -> None:
        self.stamps: dict[str, Stamp] = {}
        self._changes: dict[str, Stamp] = {}
        self._still_for = 0

    def add(self, path: str, read_at: int | None = None) -> None:
        """One that has changed since it was read, at so many nanoseconds, counts as saved."""
        if path not in self.stamps:
            stamp = stamp_of(path)
            self.stamps[path] = None if stamp and read_at and read_at < stamp[0] <= time.time_ns() else stamp

    def saved(self) -> list[str]:
        """Look once. A change counts when it is the same as at the look before, so no file is read half written."""
        changes = {path: stamp for path, known in self.stamps.items() if (stamp := stamp_of(path)) != known}
        self._still_for = self._still_for + 1 if changes == self._changes else 0
        self._changes = changes
        unfinished = any(stamp is None or not stamp[1] for stamp in changes.values())
        if self._still_for < (LOOKS_FOR_A_MISSING_FILE if unfinished else 1):
            return []
        self.stamps |= changes
        return list(changes)


LOOK_SECONDS = 0.1
VERSIONS_KEPT = 3
_FAILED_FRAMES_IN_A_ROW = VERSIONS_KEPT + 3


class _Version(NamedTuple):
    scene: Scene
    values: dict[str, Any]
    world: World | None
    """Only the latest keeps its world. An older one starts again."""
    modules: dict[str, ModuleType]


class Reloader:
    def __init__(self, playback: Playback) -> None:
        self._playback, self._looked_at = playback, 0.0
        self._begin()

    def _begin(self) -> None:
        self._scene, self._files = self._playback.scene, FileWatch()
        self._earlier: deque[_Version] = deque(maxlen=VERSIONS_KEPT)
        self._has_reloaded, self._failed_frames, self._module_count = False, 0, 0
        self.failure: Failure | None = None
        """It stays until a later save works."""
        # A first start may compile for long enough to edit the file meanwhile.
        self._find_files(self._scene.made_at)

    @contextmanager
    def frame(self) -> Iterator[None]:
        """Wraps a frame of the window. Until something has been saved, an error ends the program as usual."""
        if self._playback.scene is not self._scene:
            self._begin()
        if time.monotonic() - self._looked_at >= LOOK_SECONDS:
            self.look()
        try:
            yield
        except Exception as error:
            self._failed_frames += 1
            switched = self._playback.scene is not self._scene
            if switched or not self._has_reloaded or self._failed_frames > _FAILED_FRAMES_IN_A_ROW:
                raise
            self._report(error)
            self._fall_back()
        else:
            self._failed_frames = 0

    def look(self) -> None:
        self._find_files()
        if saved := self._files.saved():
            self._reload(saved)
        self._looked_at = time.monotonic()

    def _find_files(self, read_at: int | None = None) -> None:
        while recent_reads:
            path, stamp = recent_reads.popleft()
            self._files.stamps[path] = stamp
        if self._module_count != len(sys.modules):
            self._module_count = len(sys.modules)
            code = [self._scene.file, *map(file_of, self._modules().values())] if self._scene.reopen else []
            for file in filter(None, code):
                self._files.add(os.path.abspath(file), read_at)

    def _modules(self) -> dict[str, ModuleType]:
        if not self._scene.reopen or not (self._scene.file or self._scene.group):
            return {}
        found = user_modules(getattr(self._scene.setup, "__module__", ""))
        return {name: module for name, module in found.items() if name.startswith("kinema.") == bool(self._scene.group)}

    def _reload(self, saved: list[str]) -> None:
        playback, modules = self._playback, self._modules()
        current = _Version(self._scene, self._chosen_values(), playback.world, modules | _main_module())
        self._has_reloaded, self._module_count = True, 0
        _forget(modules, saved)
        try:
            scene = self._scene.reopen() if self._scene.reopen else self._scene
            playback.replace(scene, _accepted(current.values, scene))
        except (Exception, SystemExit) as error:
            self._find_files()
            self._use(current.modules)
            self._report(error)
            return
        if self._earlier:
            self._earlier[-1] = self._earlier[-1]._replace(world=None)
        self._earlier.append(current)
        self._scene, self.failure = scene, None
        playback.notices.append(f"Reloaded {os.path.basename(saved[0])}")

    def _fall_back(self) -> None:
        """With no version left, the world stands still where it failed."""
        while self._earlier:
            version = self._earlier.pop()
            self._use(version.modules)
            with suppress(Exception):
                self._playback.replace(version.scene, version.values, version.world)
                self._scene = version.scene
                return
        self._playback.paused = True

    def _chosen_values(self) -> dict[str, Any]:
        """A setting that is still at its default follows the default in the file."""
        kind, values = self._scene.settings_type, self._playback.values
        fields = kind.__dataclass_fields__ if kind else {}  # type: ignore[attr-defined]
        settings = self._scene.settings
        return {name: value for name, value in values.items() if value != settings[name].checked(fields[name].default)}

    def _use(self, modules: dict[str, ModuleType]) -> None:
        for name in self._modules():
            del sys.modules[name]
        sys.modules.update(modules)

    def _report(self, error: BaseException) -> None:
        """The file that would mend it may be one that has not been imported yet."""
        for file, _ in places_of(error):
            self._files.add(os.path.abspath(file))
        if isinstance(error, ModuleNotFoundError) and error.name and self._scene.file:
            self._files.add(f"{self._scene.file.parent.joinpath(*error.name.split('.'))}.py")
        if (failure := describe(error)) != self.failure:
            lines = f"kinema: {': '.join(filter(None, failure[:2]))}", *failure.callers
            print(*map(printable, lines), sep="\n  ", file=sys.stderr, flush=True)
        self.failure = failure


def _main_module() -> dict[str, ModuleType]:
    return {name: sys.modules[name] for name in ("__main__", "kinema_scene") if name in sys.modules}


def _forget(modules: dict[str, ModuleType], saved: list[str]) -> None:
    for name in modules:
        del sys.modules[name]
        # `from package import module` would find the old one on a package that stays.
        package, _, child = name.rpartition(".")
        if package in sys.modules and package not in modules:
            vars(sys.modules[package]).pop(child, None)
    # Python trusts its bytecode while a file keeps its size and the second of its last change.
    for path in saved:
        if path.endswith(".py"):
            with suppress(OSError, NotImplementedError):
                os.remove(importlib.util.cache_from_source(path))
    importlib.invalidate_caches()
    linecache.checkcache()


def _accepted(values: dict[str, Any], scene: Scene) -> dict[str, Any]:
    kept = {}
    for name, value in values.items():
        with suppress(KeyError, ValueError):
            kept[name] = scene.settings[name].checked(value)
    return kept
