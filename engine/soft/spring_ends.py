"""Where springs are attached, when their bodies may sleep, and how they are drawn."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, record
from ..hierarchy import Nodes, chain_affine
from ..jit import inline, kernel
from ..maths import affine, mat
from ..maths.vec import UP, ZERO, add, cross, length, load, perpendicular, same, scale, store, sub, unit

CALM_SPEED, CALM_SPEED_IF_HELD = 1e-4, 2e-3
"""In m/s and rad/s. Both are far below a contact's limit, so that a slow turning point does not pass for rest."""

ENDS = record(body="2i8", point="(2,3)f8", live="?")


class Springs(NamedTuple):
    """The columns of all springs."""

    stiffness: Array
    damping: Array
    rest_length: Array
    offset_a: Array
    offset_b: Array
    enabled: Array
    end_slots: Array
    seen: Array
    calm_for: Array


class Sleepers(NamedTuple):
    """The columns of all rigid bodies that bear on sleep."""

    velocity: Array
    angular_velocity: Array
    kinematic: Array
    can_sleep: Array
    sleeping: Array
    still_for: Array
    last_shift: Array
    last_turn: Array


@kernel
def place_ends(placed: Array, springs: Springs, nodes: Nodes, body_row_of: Array) -> None:
    """Find the body and the point in the world of each end, and measure springs that have no rest length."""
    for row in range(len(placed)):
        ends = placed[row]
        ends.live = springs.enabled[row]
        for end in range(2):
            slot, offset = springs.end_slots[row, end], springs.offset_b[row] if end else springs.offset_a[row]
            ends.live &= slot >= 0
            ends.body[end] = body_row_of[slot] + 1 if slot >= 0 else 0
            store(ends.point[end], affine.apply(chain_affine(nodes, slot), load(offset)))
        if ends.live and springs.rest_length[row] < 0:
            springs.rest_length[row] = length(sub(load(ends.point[1]), load(ends.point[0])))


@inline
def _is_dynamic(sleepers: Sleepers, body: int) -> bool:
    return body > 0 and not sleepers.kinematic[body - 1]


@kernel
def wake_changed(placed: Array, springs: Springs, sleepers: Sleepers) -> None:
    """Wake the bodies of each spring that has been edited, or whose anchor has moved."""
    for row in range(len(placed)):
        ends, changed = placed[row], False
        now = (
            ZERO if _is_dynamic(sleepers, ends.body[0]) else load(ends.point[0]),
            ZERO if _is_dynamic(sleepers, ends.body[1]) else load(ends.point[1]),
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
                    sleepers.sleeping[body - 1], sleepers.still_for[body - 1] = False, 0.0


@kernel
def time_calm(placed: Array, springs: Springs, sleepers: Sleepers, held: Array, dt: float) -> None:
    """A sprung body has been still for as long as both ends of all its springs have."""
    for row in range(len(placed)):
        calm = True
        for body in placed[row].body:
            if placed[row].live and body:
                speed = length(load(sleepers.velocity[body - 1])) + length(load(sleepers.angular_velocity[body - 1]))
                calm &= speed < (CALM_SPEED_IF_HELD if held[body] else CALM_SPEED)
                calm &= sleepers.can_sleep[body - 1] and not sleepers.sleeping[body - 1]
                if not sleepers.sleeping[body - 1]:
                    sleepers.still_for[body - 1] = np.inf
        springs.calm_for[row] = springs.calm_for[row] + dt if calm else 0.0
    for row in range(len(placed)):
        for body in placed[row].body:
            if placed[row].live and body and not sleepers.sleeping[body - 1]:
                sleepers.still_for[body - 1] = min(sleepers.still_for[body - 1], springs.calm_for[row])


@kernel
def span_meshes(springs: Springs, slots: Array, mesh_of: Array, meshes: Array, matrices: Array) -> None:
    """Stretch each spring's mesh along its own Y, from one end to the other. A slack spring shows nothing."""
    for row in range(len(slots)):
        slot, a, b = slots[row], springs.end_slots[row, 0], springs.end_slots[row, 1]
        if mesh_of[slot] < 0:
            continue
        if not springs.enabled[row] or a < 0 or b < 0:
            mesh_of[slot] = -1
            continue
        first = affine.apply(affine.load(matrices[a]), load(springs.offset_a[row]))
        second = affine.apply(affine.load(matrices[b]), load(springs.offset_b[row]))
        mesh, direction = meshes[mesh_of[slot]], unit(sub(second, first), UP)
        # A fixed reference keeps a coil from spinning as it swings.
        x = unit(cross(direction, (0.6, 0.0, 0.8)), perpendicular(direction))
        y = scale(sub(second, first), 0.5 / max(mesh.half[1], 1e-9))
        origin = sub(scale(add(first, second), 0.5), scale(y, mesh.center[1]))
        affine.store(matrices[slot], (mat.transpose((x, y, cross(x, direction))), origin))
