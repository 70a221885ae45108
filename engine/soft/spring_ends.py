"""Where springs are attached."""

from typing import NamedTuple

from ..arrays import Array, record
from ..hierarchy import Nodes, chain_affine
from ..jit import kernel
from ..maths import affine
from ..maths.vec import length, load, store, sub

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
