"""Travel along curves."""

import numpy as np

from ...components.animation.paths import FollowPath
from ...components.transform import nodes_of
from ...engine.animation.paths import (
    CONTROLS_STOP,
    LENGTHS_STOP,
    SPAN_WIDTH,
    Followers,
    PackedCurves,
    advance_followers,
)
from ...engine.ecs.schedule import only_with
from ...engine.ecs.world import World
from ...engine.maths.curves import Curve


class _Packed:
    """The followers' curves as arrays, kept until one of them gets another."""

    def __init__(self) -> None:
        self.paths: list[Curve | None] = []
        self.curves: PackedCurves | None = None

    def curves_of(self, paths: list[Curve | None]) -> PackedCurves:
        # Lists compare by identity first, so this runs no Python for a curve that is still the same.
        if self.curves is None or paths != self.paths:
            self.paths, self.curves = paths, _pack(paths)
        return self.curves


@only_with(FollowPath)
def follow_paths(world: World, dt: float) -> None:
    """Advance each FollowPath, and put its Transform on the curve."""
    table = world.table(FollowPath)
    advance_followers(table.bundle(Followers), world.cache(_Packed).curves_of(table.path.tolist()), nodes_of(world), dt)


def _pack(paths: list[Curve | None]) -> PackedCurves:
    identities = np.fromiter(map(id, paths), np.uint64, len(paths))
    _, firsts, which = np.unique(identities, return_index=True, return_inverse=True)
    controls, lengths = [np.zeros((0, 3))], [np.zeros(0)]
    spans, points, steps = np.zeros((len(firsts), SPAN_WIDTH), np.int64), 0, 0
    for span, first in zip(spans, firsts.tolist(), strict=True):
        if (curve := paths[first]) is not None:
            span[:] = curve.degree, points, points + len(curve.controls), steps, steps + len(curve.arc_lengths)
            points, steps = span[CONTROLS_STOP], span[LENGTHS_STOP]
            controls.append(curve.controls)
            lengths.append(curve.arc_lengths)
    return PackedCurves(np.concatenate(controls), np.concatenate(lengths), spans[which])
