"""The events that the physics emits. Read them with `world.events(km.CollisionBegan)`."""

from dataclasses import dataclass
from typing import Any

from pyglm import glm

from ...engine.core.arrays import Array
from ...engine.ecs.events import EventPack


@dataclass(frozen=True)
class Collision:
    """`a` and `b` are the entities of the two colliders, and `normal` points from `a` to `b`."""

    a: int
    b: int
    point: glm.vec3
    normal: glm.vec3
    impulse: float
    """Along the normal, in newton seconds. It is 0 when a collision ends."""

    def other(self, entity: int) -> int | None:
        """What `entity` collided with, or None if it was not part of this."""
        return self.b if entity == self.a else self.a if entity == self.b else None


class CollisionBegan(Collision):
    pass


class CollisionEnded(Collision):
    """Either entity may have been despawned."""


@dataclass(frozen=True)
class TriggerEvent:
    trigger: int
    other: int


class TriggerEntered(TriggerEvent):
    pass


class TriggerExited(TriggerEvent):
    """Either entity may have been despawned."""


@dataclass
class ContactReports(EventPack):
    reports: Array

    def unpack(self, kind: type) -> list[Any]:
        wanted = [
            made for made in (CollisionEnded, CollisionBegan, TriggerExited, TriggerEntered) if issubclass(made, kind)
        ]
        fields = ("a", "b", "began", "trigger_a", "trigger_b", "point", "normal", "impulse")
        rows = zip(*(self.reports[name].tolist() for name in fields), strict=True) if wanted else ()
        events: list[Any] = []
        for a, b, began, trigger_a, trigger_b, point, normal, impulse in rows:
            if trigger_a or trigger_b:
                events.append((TriggerEntered if began else TriggerExited)(*((a, b) if trigger_a else (b, a))))
            else:
                events.append(
                    (CollisionBegan if began else CollisionEnded)(a, b, glm.vec3(point), glm.vec3(normal), impulse)
                )
        return [event for event in events if type(event) in wanted]
