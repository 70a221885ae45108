"""Contact events: which pairs began or ceased to touch in a step."""

from typing import Annotated

import numpy as np

from ...core.arrays import Array, Record, record
from ...maths.vec import Vec3, add, along, dot, load, store, sub, wide
from ...native.jit import inline, kernel
from ..body_record import BODY
from .broad_phase import GAP, IMPULSE, NO_GAP, PairList
from .shapes import SHAPE, STATIC

REPORT = record(
    a="i8", b="i8", began="?", trigger_a="?", trigger_b="?", on_mesh="?", impulse="f4", point="3f8", normal="3f4"
)


@inline
def _write(report: Record, pair: Record, manifold: Record, shapes: Array, began: bool) -> None:
    a, b = shapes[pair.a], shapes[pair.b]
    report.a, report.b, report.trigger_a, report.trigger_b = a.entity, b.entity, a.trigger, b.trigger
    report.began, report.on_mesh, report.impulse = began, pair.part >= 0, pair.blow if began else 0.0
    held = b if a.body == STATIC else a
    store(report.point, add(sub(load(held.position), wide(held.lever)), wide(manifold.middle)))
    store(report.normal, load(manifold.normal))


@inline
def _point_of_contact(pair: Record, manifold: Record, bodies: Array) -> Vec3:
    """The bodies may have bounced apart by now. The point stays on one that cannot move, or else between."""
    a, b, gap = bodies[pair.body_a], bodies[pair.body_b], NO_GAP
    for point in manifold.points[: pair.count]:
        gap = min(gap, point[GAP])
    held, across = (a, gap * (0.5 if b.dynamic else 1.0)) if a.dynamic else (b, -gap)
    arm = wide(manifold.middle) if a.dynamic else add(wide(manifold.middle), wide(manifold.offset))
    return along(add(add(load(held.center), load(held.shift)), arm), wide(manifold.normal), across)


@kernel
def report_changes(
    pair_list: PairList,
    shapes: Annotated[Array, SHAPE],
    bodies: Annotated[Array, BODY],
    reports: Annotated[Array, REPORT],
    every_triangle: bool,
) -> int:
    """A collision begins with its first push or overlap, and ends once the two are clear of their margin.

    Triangles come and go under a rolling ball, so with `every_triangle` all that touch are listed as begun.
    """
    count = 0
    for index in range(len(pair_list.pairs)):
        pair = pair_list.pairs[index]
        if pair.touching == (pair.count > 0) and not (pair.sensor | every_triangle):
            continue
        manifold, touching = pair_list.manifolds[index], pair.count > 0
        if touching and (pair.sensor or not pair.touching):
            gap, last_push = NO_GAP, 0.0
            for point in manifold.points[: pair.count]:
                gap, last_push = min(gap, point[GAP]), last_push + point[IMPULSE]
            if pair.sensor:
                moved = sub(load(bodies[pair.body_b].shift), load(bodies[pair.body_a].shift))
                touching = gap + min(dot(moved, wide(manifold.normal)), 0.0) < 0
            else:
                # A collision that starts in the last substep is finished, and reported whole, in the next step.
                unfinished = pair.blow == 0 and 0 < manifold.pushed <= last_push
                pair.blow += manifold.pushed
                touching = not unfinished and (pair.blow > 0 or gap < 0)
        if touching if pair.part >= 0 else touching != pair.touching:
            _write(reports[count], pair, manifold, shapes, touching)
            if touching and not pair.sensor:
                store(reports[count].point, _point_of_contact(pair, manifold, bodies))
            count += 1
        pair.touching = touching
    return count


@kernel
def report_dropped(pair_list: PairList, shapes: Annotated[Array, SHAPE], reports: Annotated[Array, REPORT]) -> int:
    count = 0
    for index in range(len(pair_list.pairs)):
        if pair_list.pairs[index].touching and pair_list.pairs[index].part < 0:
            _write(reports[count], pair_list.pairs[index], pair_list.manifolds[index], shapes, False)
            count += 1
    return count


def merge_triangles(reports: Array, before: Array) -> tuple[Array, Array]:
    """One report for each shape that came to or left a mesh, and the list of those on one now."""
    on_mesh = reports[reports["on_mesh"]]
    keys, firsts, groups = np.unique(_keys(on_mesh), return_index=True, return_inverse=True)
    now = on_mesh[firsts]
    now["impulse"] = np.bincount(groups, on_mesh["impulse"], len(keys))
    ended = before[~np.isin(_keys(before), keys)]
    ended["began"], ended["impulse"] = False, 0
    return np.concatenate([reports[~reports["on_mesh"]], ended, now[~np.isin(keys, _keys(before))]]), now


def _keys(reports: Array) -> Array:
    return np.asarray(reports["a"] << 32 ^ reports["b"])
