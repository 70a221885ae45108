"""The scene that is being played, and what the player has done to it. It needs no window."""

import dataclasses
from typing import Any, Self

from ..engine.core import checks
from ..engine.render.frame import VIEW_MODES
from ..replay.history import History
from ..replay.recorder import Recorder
from ..replay.session import Session
from ..world import World
from .edits import plain
from .options import Options
from .scene import Scene


class Playback:
    """Use it in a `with` block, which completes any recording."""

    def __init__(self, scene: Scene, options: Options) -> None:
        self._options, self.values = options, dict(options.settings)
        self.paused, self._steps_due = False, 0
        self.notices: list[str] = []
        """For the window to show, and take away."""
        self._recorder = Recorder(options.record, scene, self.notices, options.headless) if options.record else None
        self._start(scene, self.values)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *details: object) -> None:
        if self._recorder:
            self._session.flush()
            self._recorder.close(None if error else self.world)

    @property
    def scene(self) -> Scene:
        return self._session.scene

    @property
    def world(self) -> World:
        return self._session.world

    @property
    def history(self) -> History:
        return self._session.history

    @property
    def status(self) -> str:
        """For the window to show all the while."""
        return ""

    @property
    def lag(self) -> float:
        return 0.0 if self.paused else 1 - self.world.step_fraction

    # Starting again

    def restart(self, *, keep_camera: bool = False) -> None:
        view = self._session.chosen_view() if keep_camera else {}
        self._start(self.scene, self.values)
        self._session.restore_view(view)

    def switch_to(self, scene: Scene) -> None:
        self._options = dataclasses.replace(self._options, part=None)
        self._start(scene, {})
        self.paused = False

    def replace(self, scene: Scene, values: dict[str, Any], world: World | None = None) -> None:
        """Play another version of the scene, from the start or in a `world` of its own, with the same view."""
        view, world = self._session.chosen_view(), world or self._build(scene, values)
        if self._recorder:
            self._session.flush()
            self._recorder.stop("the scene was reloaded")
        self._adopt(scene, values, world)
        self._session.do("release_all")
        self._session.restore_view(view)

    def _start(self, scene: Scene, values: dict[str, Any]) -> None:
        """If the scene cannot be built, all stays as it was."""
        world = self._build(scene, values)
        self._adopt(scene, values, world)
        if self._recorder:
            given = {name: scene.settings[name].checked(value) for name, value in values.items()}
            self._recorder.start(scene, self._options, given, world)
            self._session.recorder = self._recorder

    def _build(self, scene: Scene, values: dict[str, Any]) -> World:
        width, height = self._options.size
        return scene.build(self._options.seed, values, width / height, self._options.part)

    def _adopt(self, scene: Scene, values: dict[str, Any], world: World) -> None:
        self._session, self._steps_due, self._fault = Session(scene, world, rewinds=not self._options.headless), 0, ""
        self.values = dataclasses.asdict(world.resource(scene.settings_type)) if scene.settings_type else {}

    # Changing things

    def change(self, name: str, value: Any) -> None:
        """A live setting takes effect at once, and any other at the next restart."""
        setting = self.scene.settings[name]
        self.values[name] = setting.checked(value)
        if setting.live:
            self._intervene("set", name, self.values[name])

    def value(self, name: str) -> Any:
        """A scene may change its own live settings, from a key, say."""
        if self.scene.settings[name].live and self.scene.settings_type:
            self.values[name] = getattr(self.world.resource(self.scene.settings_type), name)
        return self.values[name]

    def edit(self, entity: int, type_name: str, field: str, value: Any) -> None:
        """Set a component's field to a number, a boolean, text or a list of numbers. A rotation is (x, y, z, w).

        If that is refused, it raises ValueError and changes nothing. A frozen dataclass gives way to a new one.
        """
        value = plain(f"{type_name}.{field}", value)
        self._intervene("edit", checks.integer("entity", entity), type_name, field, value)

    def enable_system(self, name: str, on: bool) -> None:
        self._intervene("enable", self.world.systems[name].name, bool(on))

    def _intervene(self, *command: object) -> None:
        self._session.do(*command)
        self.history.forget_future()

    def next_view_mode(self) -> str:
        """Returns a notice that names it."""
        debug = self.world.debug
        mode = VIEW_MODES[(VIEW_MODES.index(debug.mode or "shaded") + 1) % len(VIEW_MODES)]
        debug.mode = None if mode == "shaded" else mode
        return f"View: {mode}"

    def next_physics_view(self) -> str:
        """Show the colliders, then also the contacts, then also the broad phase, and then nothing."""
        debug = self.world.debug
        count = (debug.colliders + debug.contacts + debug.broad_phase + 1) % 4
        debug.colliders, debug.contacts, debug.broad_phase = (count > k for k in range(3))
        return "Physics: " + (", ".join(("colliders", "contacts", "broad phase")[:count]) or "hidden")

    # Time

    @property
    def is_game(self) -> bool:
        """A world that switches scenes is taken for one."""
        return self.scene.group == "games" or bool(self.world.scenes.current)

    def toggle_pause(self) -> None:
        self.paused = not self.paused

    def single_step(self) -> None:
        """In the past, this goes through what happened then."""
        if self.history.position < self.history.last:
            self.rewind_to(self.history.position + 1)
        else:
            self.paused, self._steps_due = True, self._steps_due + 1

    def step_back(self) -> None:
        self.rewind_to(self.history.position - 1)

    def rewind_to(self, position: int) -> None:
        """Pause at a position of the history. What came after is kept until something changes, or play goes on."""
        history, self.paused, self._steps_due = self.history, True, 0
        if not history.usable:
            self.notices.append(history.fault)
        elif min(max(position, history.first), history.last) != history.position:
            try:
                self._session.look_at(position)
            except Exception as error:
                cause = f"{type(error).__name__}: {error}"
                self.notices.append(f"The past did not run again ({cause}). Keep state in components and resources.")

    def next_frame(self) -> bool:
        """Run one frame of one fixed step. Returns whether there was one, since a replay has an end."""
        self._session.run_frame(self.world.fixed_dt)
        return True

    def advance(self, dt: float) -> None:
        steps, self._steps_due = self._steps_due, 0
        for _ in range(steps):
            self._session.run_frame(self.world.fixed_dt)
        if not steps:
            self._session.run_frame(dt, paused=self.paused)
        if self._fault != self.history.fault:
            self._fault = self.history.fault
            self.notices.append(self._fault)
