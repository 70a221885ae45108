"""Plays every Animator's clips."""

import numpy as np

from ...components.animation.animated_fields import declared_field, fitted, write_numbers
from ...components.animation.animator import Animator
from ...components.animation.clip import ClipReports
from ...components.transform import nodes_of
from ...engine.animation.clips.layout import FREE, POSE, UNTOUCHED, Animators, Library
from ...engine.animation.clips.mixing import mix_poses
from ...engine.animation.clips.playheads import advance_plays
from ...engine.animation.clips.plays import NO_PLAYS
from ...engine.animation.clips.root_motion import apply_root_motion
from ...engine.animation.clips.single_clip import play_single_clips
from ...engine.core.arrays import Array
from ...engine.ecs.component import Component, store
from ...engine.ecs.schedule import only_with
from ...engine.ecs.table import Table
from ...engine.ecs.world import World
from .clip_library import ClipLibrary
from .tweens import end_tweens


@only_with(Animator)
def play_clips(world: World, dt: float) -> None:
    """Move time on, and write the mixed pose. While paused, `world.dt` is 0, and the same pose is written again."""
    table = world.table(Animator, packed=False)
    animators = table.bundle(Animators)
    if not (animators.plays["clip_slot"] != FREE).any(axis=1)[animators.slot >= 0].any():
        return
    _bind_new_animators(world, table)
    library = world.cache(ClipLibrary)
    library.update(animators.slot, table.binding_key, table.binding)

    has_news = advance_plays(animators, library.arrays, world.dt)
    reports = _reports(table) if has_news else None
    nodes = nodes_of(world)
    if play_single_clips(animators, library.arrays, nodes, world.slots.entity):
        mix_poses(animators, library.arrays, nodes, world.slots.entity)
    if animators.root_motion.any():
        apply_root_motion(animators, library.arrays, nodes, world.slots.entity)
    for (kind, name), numbers in library.other_fields.items():
        _write_field(world, kind, name, library.arrays, numbers.array[: numbers.used])
    if reports:
        world.emit(reports)
        end_tweens(world, reports)


def _bind_new_animators(world: World, table: Table) -> None:
    """An Animator that was given its clips before it was spawned, or is a copy, looks for its targets now."""
    for entity in table.entity[(table.bound_to != table.entity) & (table.slot >= 0)].tolist():
        animator = world.get(entity, Animator)
        try:
            animator.take_up(animator.clip_set)
        except ValueError:
            # Say so once, and let the world run on.
            store(animator, plays=NO_PLAYS)
            animator.take_up(animator.clip_set.without_slots())
            raise


def _reports(table: Table) -> ClipReports:
    rows, places = np.nonzero(table.plays["news"])
    return ClipReports(table.entity[rows], table.clip_set[rows], table.plays[rows, places])


def _write_field(world: World, kind: type, name: str, library: Library, numbers: Array) -> None:
    """A column is written for all its entities at once. Shared components and plain objects go one by one."""
    driven = numbers[library.outputs["base"][numbers] != UNTOUCHED]
    library.outputs["base"][driven] = UNTOUCHED
    outputs = library.outputs[driven]
    outputs = outputs[world.slots.entity[outputs["slot"]] == outputs["entity"]]
    starts, field = outputs["at"] + POSE * outputs["width"], declared_field(kind, name)
    if field and issubclass(kind, Component) and len(outputs):
        table = world.table(kind, packed=False)
        rows = table.row_of[outputs["slot"]]
        values = library.work[starts[rows >= 0, None] + np.arange(outputs["width"][0])]
        getattr(table, name)[rows[rows >= 0]] = fitted(field, values).reshape(-1, *field.shape)
        return
    for entity, start, width in zip(*(a.tolist() for a in (outputs["entity"], starts, outputs["width"])), strict=True):
        if world.has(entity, kind):
            write_numbers(world.get(entity, kind), name, library.work[start : start + width])
