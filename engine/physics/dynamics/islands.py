"""Sleep. Bodies that touch form an island, which sleeps only when all of it has been still."""

from typing import Annotated

from ...core.arrays import Array, Bools, Int32s, Int64s, Int64s2D
from ...maths.vec import ZERO, store
from ...native.jit import inline, kernel
from ..body_record import BODY
from ..collision.broad_phase import PAIR
from ..collision.shapes import SHAPE
from .bodies import RigidBodies

SLEEP_AFTER = 0.5
"""Seconds."""


@inline
def _root(island: Array, body: int) -> int:
    while island[body] != body:
        island[body] = island[island[body]]
        body = island[body]
    return body


@inline
def join(island: Array, a: int, b: int) -> None:
    a, b = _root(island, a), _root(island, b)
    island[max(a, b)] = min(a, b)


@kernel
def count_sleep_candidates(shapes: Annotated[Array, SHAPE], columns: RigidBodies, island: Int64s) -> int:
    """Restart the clocks of disturbed bodies. Returns how many bodies could sleep or are asleep."""
    for shape in shapes:
        if shape.disturbed and shape.dynamic:
            columns.still_for[shape.body - 1] = 0.0
        shape.disturbed = False
    for body in range(len(island)):
        island[body] = body
    drowsy = 0
    for row in range(len(columns.slot)):
        drowsy += columns.sleeping[row] or columns.still_for[row] >= SLEEP_AFTER
    return drowsy


@kernel
def join_touching(
    island: Int64s, contacts: Int32s, pairs: Annotated[Array, PAIR], bodies: Annotated[Array, BODY]
) -> None:
    for index in contacts:
        a, b = pairs[index].body_a, pairs[index].body_b
        if bodies[a].dynamic & bodies[b].dynamic:
            join(island, a, b)


@kernel
def join_edges(island: Int64s, edges: Int64s2D, bodies: Annotated[Array, BODY]) -> None:
    for edge in edges:
        if bodies[edge[0]].dynamic & bodies[edge[1]].dynamic:
            join(island, edge[0], edge[1])


@kernel
def update_sleep(island: Int64s, moving: Bools, bodies: Annotated[Array, BODY], columns: RigidBodies) -> None:
    """Put still islands to sleep, and wake every body of the others."""
    for body in range(len(bodies)):
        moving[body] = False
    for row in range(len(columns.slot)):
        moving[_root(island, row + 1)] |= columns.still_for[row] < SLEEP_AFTER
    for row in range(len(columns.slot)):
        body = bodies[row + 1]
        if not body.dynamic:
            continue
        body.awake = moving[_root(island, row + 1)]
        if not body.awake:
            store(columns.velocity[row], ZERO)
            store(columns.angular_velocity[row], ZERO)
        elif columns.sleeping[row]:
            columns.still_for[row] = 0.0
        columns.sleeping[row] = not body.awake
