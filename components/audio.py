"""What a world says about sound. It plays nothing itself."""

from dataclasses import dataclass

from ..engine.core import checks
from ..engine.core.checks import VectorLike
from ..engine.ecs.component import Component
from ..engine.ecs.fields import Number, Reference
from ..engine.platform.audio.sound import Sound

PITCHES = (0.25, 4.0)
RADIUS = 10.0


@dataclass(frozen=True)
class PlaySound:
    """An event: emit it to play a sound once. Without a `position` it is heard as it is, in both ears."""

    _instead = "pass it to world.emit"

    sound: Sound
    position: VectorLike | None = None
    volume: float = 1.0
    pitch: float = 1.0
    """A factor on its speed."""
    radius: float = RADIUS
    """The distance up to which it has its full volume."""

    def __post_init__(self) -> None:
        if not isinstance(self.sound, Sound):
            raise checks.refuse("PlaySound.sound", "a Sound", self.sound)
        vars(self).update(
            position=None if self.position is None else checks.vector("PlaySound.position", self.position),
            volume=checks.number("PlaySound.volume", self.volume, 0, 1),
            pitch=checks.number("PlaySound.pitch", self.pitch, *PITCHES),
            radius=checks.number("PlaySound.radius", self.radius, positive=True),
        )


class SoundLoop(Component):
    """Plays round and round while its entity lives: from its Transform if it has one, and else in both ears."""

    sound: Reference[Sound | None] = Reference(Sound)
    volume: Number = Number(1, 0, 1)
    radius: Number = Number(RADIUS, positive=True)
