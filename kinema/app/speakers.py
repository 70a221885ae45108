"""Audio output: lets the window's mixer follow whichever world is playing."""

import weakref

from ..engine.platform.audio.mixer import Mixer
from ..systems.audio import looping_voices, new_voices
from ..world import World


class Speakers:
    def __init__(self) -> None:
        self._mixer = Mixer()
        self._world: weakref.ref[World] | None = None
        self._frame = 0

    def follow(self, world: World, *, paused: bool) -> None:
        """Call this after each frame. A world that stands still is silent."""
        if self._world is None or self._world() is not world:
            self._mixer.stop()
            self._world, self._frame = weakref.ref(world), 0
        elif world.frame < self._frame:
            # After a rewind, what was ringing has not happened yet.
            self._mixer.stop()
        moved, self._frame = world.frame > self._frame, world.frame
        if moved and not paused:
            self._mixer.play(new_voices(world), looping_voices(world))
        else:
            self._mixer.pause()

    def close(self) -> None:
        self._mixer.close()
