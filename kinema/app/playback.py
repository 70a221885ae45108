"""The scene that is being played, and what the player has done to it. It needs no window."""

from dataclasses import asdict
from typing import Any

from ..components.camera import Camera, OrbitCamera
from ..components.transform import Transform
from ..engine.render.frame import VIEW_MODES
from ..systems.cameras import active_camera
from .options import Options
from .scene import Scene


class Playback:
    def __init__(self, scene: Scene, options: Options) -> None:
        self.scene, self._options = scene, options
        self.values = dict(options.settings)
        self.paused, self._steps_due = False, 0
        self.restart()

    def restart(self, *, keep_camera: bool = False) -> None:
        former = self.world if keep_camera else None  # type: ignore[has-type]
        size = self._options.size
        self.world = self.scene.build(self._options.seed, self.values, size[0] / size[1])
        if self.scene.settings_type:
            self.values = asdict(self.world.resource(self.scene.settings_type))
        if former is not None and (old := active_camera(former)) and (new := active_camera(self.world)):
            for kind in (Transform, Camera, OrbitCamera):
                if former.has(old[0].entity, kind) and self.world.has(new[0].entity, kind):
                    self.world.get(new[0].entity, kind).assign(former.get(old[0].entity, kind))

    def switch_to(self, scene: Scene) -> None:
        self.scene, self.values, self.paused = scene, {}, False
        self.restart()

    def change(self, name: str, value: Any) -> None:
        """A live setting takes effect at once, and any other at the next restart."""
        setting = self.scene.settings[name]
        self.values[name] = setting.checked(value)
        if setting.live and self.scene.settings_type:
            object.__setattr__(self.world.resource(self.scene.settings_type), name, self.values[name])

    def value(self, name: str) -> Any:
        """A scene may change its own live settings, from a key, say."""
        if self.scene.settings[name].live and self.scene.settings_type:
            self.values[name] = getattr(self.world.resource(self.scene.settings_type), name)
        return self.values[name]

    def toggle_pause(self) -> None:
        self.paused = not self.paused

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

    def single_step(self) -> None:
        self.paused, self._steps_due = True, self._steps_due + 1

    def advance(self, dt: float) -> None:
        if self._steps_due:
            self.world.step(self._steps_due)
            self._steps_due = 0
        else:
            self.world.advance(dt, paused=self.paused)

    @property
    def lag(self) -> float:
        return 0.0 if self.paused else 1 - self.world.step_fraction
