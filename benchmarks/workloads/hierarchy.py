"""A scene graph. Each frame turns every node about Z, and computes every world matrix.

Node i is turned by `frame + i * TWIST` degrees. Each but the root lies at OFFSET from its parent.
"""

from collections.abc import Callable

from .harness import Result, time_frames

OFFSET = (1, 0, 0)
TWIST = 0.001


def parent_of(index: int) -> int:
    return (index - 1) // 4


def run(frame: Callable[[int], object], leaf_y: Callable[[], float]) -> Result:
    """`leaf_y` is of the last node, in world space. Engines that did the same work agree on it."""
    result = time_frames(frame, warmup=2)
    frame(7)
    return result | {"leaf_y": leaf_y()}
