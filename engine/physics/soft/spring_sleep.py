"""When the bodies that springs hold may sleep, and when they must wake."""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Bools, Float64s, Float64s2D
from ...maths.vec import ZERO, length, load, same, store
from ...native.jit import inline, kernel
from .springs import ENDS, Springs

CALM_SPEED, CALM_SPEED_IF_HELD = 1e-4, 2e-3
"""In m/s and rad/s. Both are far below a contact's limit, so that a slow turning point does not pass for rest."""


class SleepColumns(NamedTuple):
    """The columns of all rigid bodies that bear on sleep."""

    velocity: Float64s2D
    angular_velocity: Float64s2D
    kinematic: Bools
    can_sleep: Bools
    sleeping: Bools
    still_for: Float64s
    last_shift: Float64s2D
    last_turn: Float64s2D


@inline
def _is_dynamic(columns: SleepColumns, body: int) -> bool:
    return body > 0 and not columns.kinematic[body - 1]


@kernel
def wake_changed(placed: Annotated[Array, ENDS], springs: Springs, columns: SleepColumns) -> None:
    """Wake the bodies of each spring that has been edited, or whose anchor has moved."""
    for row in range(len(placed)):
        ends, changed = placed[row], False
        now = (
            ZERO if _is_dynamic(columns, ends.body[0]) else load(ends.point[0]),
            ZERO if _is_dynamic(columns, ends.body[1]) else load(ends.point[1]),
            load(springs.offset_a[row]),
            load(springs.offset_b[row]),
            (springs.stiffness[row], springs.damping[row], springs.rest_length[row]),
        )
        for part in range(len(now)):
            values = now[part] if ends.live else ZERO
            changed |= not same(values, load(springs.seen[row, part]))
            store(springs.seen[row, part], values)
        if changed:
            springs.calm_for[row] = 0.0
            for body in ends.body:
                if body:
                    columns.sleeping[body - 1], columns.still_for[body - 1] = False, 0.0


@kernel
def update_sleep_timers(
    placed: Annotated[Array, ENDS], springs: Springs, columns: SleepColumns, held: Bools, dt: float
) -> None:
    """A sprung body has been still for as long as both ends of all its springs have."""
    for row in range(len(placed)):
        calm = True
        for body in placed[row].body:
            if placed[row].live and body:
                speed = length(load(columns.velocity[body - 1])) + length(load(columns.angular_velocity[body - 1]))
                calm &= speed < (CALM_SPEED_IF_HELD if held[body] else CALM_SPEED)
                calm &= columns.can_sleep[body - 1] and not columns.sleeping[body - 1]
                if not columns.sleeping[body - 1]:
                    columns.still_for[body - 1] = np.inf
        springs.calm_for[row] = springs.calm_for[row] + dt if calm else 0.0
    for row in range(len(placed)):
        for body in placed[row].body:
            if placed[row].live and body and not columns.sleeping[body - 1]:
                columns.still_for[body - 1] = min(columns.still_for[body - 1], springs.calm_for[row])
