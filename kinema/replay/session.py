"""A session: one world, from its start on. All that is done to it passes into its history and any recording."""

from ..app.scene import Scene
from ..app.viewpoint import Viewpoint, commands_to_reach, has_camera_controls, has_moved, viewpoint
from ..engine.ecs.frame_loop import Clock
from ..engine.platform.input.journal import Journal
from ..systems.ui.handles import HeldHandle
from ..world import World
from .commands import perform
from .history import History
from .recorder import Recorder


class Session:
    def __init__(self, scene: Scene, world: World, *, rewinds: bool) -> None:
        self.scene, self.world = scene, world
        self.history = History(world, scene, wanted=rewinds)
        self.recorder: Recorder | None = None
        self.journal = world.input.journal = Journal()
        """What has been done, and is not yet in the history."""
        self.window_size = world.input.window_size
        self._view = viewpoint(world)
        """As the scene had it, when the pause began or after the latest move in time."""
        self._first_view, self._own_view = self._view, False

    def do(self, *command: object) -> None:
        """Anything but a frame."""
        perform(command, self.world, self.scene)
        self.journal.append(command)
        if command[0] == "size":
            self.window_size = self.world.input.window_size

    def run_frame(self, dt: float, *, paused: bool = False) -> None:
        world = self.world
        if world.input.window_size != self.window_size:
            self.do("size", *world.input.window_size)
        if paused and not self._view:
            self._view = viewpoint(world)
        clicked = any(command[0] == "click" for command in self.journal)
        command = "paused" if paused else "frame", dt
        # A frame that crashes is the one that a recording is for, so it is written before it runs.
        self.journal.append(command)
        self.flush()
        perform(command, world, self.scene)
        if not paused:
            self.history.end_frame(min(dt, world.resource(Clock).max_steps * world.fixed_dt))
            self._view, self._own_view = {}, False
        elif clicked or world.has_resource(HeldHandle):
            self.history.forget_future()
        if self.recorder:
            self.recorder.after_frame(world, paused=paused)

    def flush(self) -> None:
        self.history.note(self.journal)
        if self.recorder and self.journal:
            self.recorder.write(self.journal)
        self.journal.clear()

    def go_to(self, position: int) -> None:
        """Exactly as it was then, with the camera and the keys of that moment."""
        self.journal.clear()
        try:
            self.history.seek(position)
        finally:
            self.window_size = self.world.input.window_size
            if self.recorder:
                self.recorder.write([("rewind", self.history.position)])

    def look_at(self, position: int) -> None:
        """Go there as a person does, who holds no keys of the past, and keeps a view once it is chosen."""
        view = viewpoint(self.world)
        self._own_view |= has_camera_controls(self.world) and has_moved(self._view, view)
        try:
            self.go_to(position)
        finally:
            self.do("release_all")
            self.restore_view(view if self._own_view else {})
            self._view = viewpoint(self.world)

    def chosen_view(self) -> Viewpoint:
        """Nothing, if the camera stands where the scene put it and a person could not have moved it."""
        view = viewpoint(self.world)
        return view if has_camera_controls(self.world) or has_moved(self._first_view, view) else {}

    def restore_view(self, view: Viewpoint) -> None:
        for command in commands_to_reach(view, self.world):
            self.do(*command)
