"""Things to draw that are not entities, such as particles, and how they join a draw list."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..geometry.geometry import Geometry
from .draw_list import DrawCall, DrawList
from .material_key import MaterialKey
from .view import NEAR_PLANE


class InstanceGroup(NamedTuple):
    geometry: Geometry
    material_key: MaterialKey
    instances: Array
    """(n, 4, 4) float32, as in a DrawList."""
    transparent: bool


def with_groups(draw_list: DrawList, groups: list[InstanceGroup], sort: bool = True) -> DrawList:
    """Transparent instances are sorted among the list's own, or else follow them, and those `on_top` come last."""
    groups = [group for group in groups if len(group.instances)]
    if not groups:
        return draw_list
    opaque = [call for call in draw_list.calls if not call.transparent]
    solid = sum(call.count for call in opaque)
    runs = [_Run(c, draw_list.instances[c.first : c.first + c.count]) for c in draw_list.calls[len(opaque) :]]
    own_depths, own_slots = draw_list.depths[solid:], draw_list.slots[solid:]
    added = [_Run(DrawCall(g.geometry, g.material_key, 0, 0, False, g.transparent), g.instances) for g in groups]
    blended = [run for run in added if run.call.transparent and not run.call.material_key.on_top]

    parts = [_Part(opaque, draw_list.instances[:solid], draw_list.slots[:solid], draw_list.depths[:solid])]
    parts += [_whole(draw_list, run) for run in added if not run.call.transparent and not run.call.material_key.on_top]
    if not sort:
        own_calls = [run.call._replace(first=run.call.first - solid) for run in runs]
        parts.append(_Part(own_calls, draw_list.instances[solid:], own_slots, own_depths))
        parts += [_whole(draw_list, run) for run in blended]
    elif runs or blended:
        depths = np.concatenate([own_depths, *(_depths(draw_list, run) for run in blended)])
        slots = np.concatenate([own_slots, np.full(len(depths) - len(own_slots), -1, np.int32)])
        parts.append(_back_to_front(runs + blended, slots, depths))
    on_top = [run._replace(call=run.call._replace(transparent=True)) for run in added if run.call.material_key.on_top]
    parts += [_whole(draw_list, run) for run in on_top]

    calls, first = [], 0
    for part in parts:
        calls += [call._replace(first=call.first + first) for call in part.calls]
        first += len(part.instances)
    instances, slots, depths = map(np.concatenate, list(zip(*parts, strict=True))[1:])
    return DrawList(draw_list.view, calls, instances, slots, depths, draw_list.poses)


class _Run(NamedTuple):
    call: DrawCall
    instances: Array


class _Part(NamedTuple):
    calls: list[DrawCall]
    instances: Array
    slots: Array
    depths: Array


def _whole(draw_list: DrawList, run: _Run) -> _Part:
    count = len(run.instances)
    return _Part([run.call._replace(count=count)], run.instances, np.full(count, -1, np.int32), _depths(draw_list, run))


def _depths(draw_list: DrawList, run: _Run) -> Array:
    """Only blending by alpha depends on the order, so any other run stays together, at its mean depth."""
    near, places = draw_list.view.planes[NEAR_PLANE].astype(np.float32), run.instances[:, :3, 3]
    if run.call.transparent and run.call.material_key.blend != "additive":
        return np.asarray(places @ near[:3] + near[3])
    return np.full(len(places), places[:: len(places) // 256 + 1].mean(axis=0) @ near[:3] + near[3], np.float32)


def _back_to_front(runs: list[_Run], slots: Array, depths: Array) -> _Part:
    if len(runs) == 1 and runs[0].call.material_key.blend == "additive":
        return _Part([runs[0].call._replace(first=0, count=len(slots))], runs[0].instances, slots, depths)
    kinds: dict[DrawCall, int] = {}
    numbers = [kinds.setdefault(run.call._replace(first=0, count=0), len(kinds)) for run in runs]
    order = (-depths).argsort(kind="stable")
    kind_of, calls = np.repeat(numbers, [len(run.instances) for run in runs])[order], list(kinds)
    firsts = np.flatnonzero(np.diff(kind_of, prepend=-1))
    spans = zip(kind_of[firsts].tolist(), firsts.tolist(), np.diff(firsts, append=len(order)).tolist(), strict=True)
    instances = np.concatenate([run.instances for run in runs]).take(order, axis=0)
    return _Part([calls[k]._replace(first=i, count=n) for k, i, n in spans], instances, slots[order], depths[order])
