"""The audio listener: the sounds of a world as they reach the main camera, as plain data for a mixer."""

from pyglm import glm

from ..components.audio import PlaySound, SoundLoop
from ..components.transform import Transform
from ..engine.core.checks import VectorLike
from ..engine.ecs.events import EventLog
from ..engine.ecs.world import World
from ..engine.platform.audio.voices import Voice, ear_gains
from .render.cameras import active_camera


def new_voices(world: World) -> list[Voice]:
    """The sounds that the latest frame began. Those of the setup count as the first frame's."""
    log = world.resource(EventLog)
    events = log.between(range(0 if world.frame <= 1 else log.frame_start, log.end))
    return [
        Voice(event.sound, event.pitch, *_gains(world, event.position, event.radius, event.volume))
        for event in events
        if isinstance(event, PlaySound)
    ]


def looping_voices(world: World) -> dict[int, Voice]:
    """By entity."""
    voices = {}
    for entity, (loop,) in world.query(SoundLoop) if world.count(SoundLoop) else ():
        position = world.get(entity, Transform).world_position if world.has(entity, Transform) else None
        if loop.sound:
            voices[entity] = Voice(loop.sound, 1.0, *_gains(world, position, loop.radius, loop.volume))
    return voices


def _gains(world: World, position: VectorLike | None, radius: float, volume: float) -> tuple[float, float]:
    if position is None:
        return volume, volume
    listener = camera[0] if (camera := active_camera(world)) else Transform()
    left, right = ear_gains(glm.vec3(*position) - listener.world_position, listener.right, radius)
    return volume * left, volume * right
