"""Eases one field to a new value."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...components.animation.animated_fields import present_value
from ...components.animation.animator import Animator
from ...components.animation.clip import Clip, ClipReports
from ...components.animation.track import Track
from ...components.transform import Transform
from ...engine.animation.clips.layout import JUST_FINISHED, LOOPS, ONCE
from ...engine.core import checks
from ...engine.ecs.world import World


@dataclass(frozen=True)
class Tween:
    """Marks an entity that animates this field of its parent, and goes when it is done."""

    component: type
    field: str


def tween(
    world: World,
    entity: int,
    field: str,
    to: Any,
    duration: float = 1,
    *,
    component: type = Transform,
    ease: str = "in_out_quad",
    delay: float = 0,
    loop: str = "once",
) -> int:
    """Take a field from its present value to another, in place of any tween that it has already.

    Returns a child of `entity` whose Animator does that. It despawns itself at the end, with a
    ClipFinished event. Despawn it sooner to stop the tween where it is.
    """
    if not isinstance(component, type) or not world.has(entity, component):
        raise checks.refuse("entity", f"a living entity with a {getattr(component, '__name__', component)}", entity)
    delay, loop = checks.number("delay", delay, 0), checks.choice("loop", loop, LOOPS)
    times = delay, delay + checks.number("duration", duration, 0)
    values = present_value(world.get(entity, component), field), to
    clip = Clip(field, Track(field, times, values, target="", component=component, ease=ease))
    marker, animator = Tween(component, field), Animator(clip, targets={"": entity})
    animator.play(clip, loop=loop)
    for child in world.children(entity):
        if world.has(child, Tween) and world.get(child, Tween) == marker:
            world.despawn(child)
    return world.spawn(marker, animator, parent=entity)


def end_tweens(world: World, reports: ClipReports) -> None:
    ended = np.logical_and(reports.plays["news"] & JUST_FINISHED, reports.plays["loop"] == ONCE)
    for entity in reports.entities[ended].tolist():
        if world.has(entity, Tween):
            world.despawn(entity)
