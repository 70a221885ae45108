"""Advances each playing clip's time and cross-fade, and detects the events that it passes."""

import numpy as np

from ...core.arrays import Array, Record
from ...native.jit import inline, kernel, subroutine
from .layout import FREE, JUST_FINISHED, ONCE, PASSED_EVENT, REPEAT, Animators, Library


@inline
def clip_time(cursor: float, duration: float, loop: int) -> float:
    """The time within the clip. The very end of the first pass is the end, so that it can be seeked."""
    if loop == ONCE or duration == 0 or 0 <= cursor <= duration:
        return min(max(cursor, 0.0), duration)
    if loop == REPEAT:
        return cursor % duration
    return duration - abs(cursor % (2 * duration) - duration)


@inline
def passes(start: float, end: float, moment: float, period: float) -> tuple[float, float]:
    """The range of k for which moment + k × period lies on the way: at `start` or past it, but short of `end`.

    The end of a lap counts on arrival instead, or it would seem to be passed when the clip starts.
    """
    if end >= start and moment == period:
        return np.floor(start / period), np.floor(end / period)
    if end >= start:
        return np.ceil((start - moment) / period), np.ceil((end - moment) / period)
    return np.floor((end - moment) / period) + 1, np.floor((start - moment) / period) + 1


@inline
def passes_once(start: float, end: float, moment: float, finished: bool) -> bool:
    return min(start, end) <= moment <= max(start, end) and (moment != end or finished)


@subroutine
def _passes_event(play: Record, moment: float) -> bool:
    if play.loop == ONCE or play.duration == 0:
        return passes_once(play.previous, play.cursor, moment, play.news == JUST_FINISHED)
    period = play.duration if play.loop == REPEAT else 2 * play.duration
    first, stop = passes(play.previous, play.cursor, moment, period)
    first_back, stop_back = passes(play.previous, play.cursor, -moment, period)
    return stop > first or (play.loop != REPEAT and stop_back > first_back)


@subroutine
def _shared_duration(plays: Array, layer: int) -> float:
    """Synced clips all take the weighted mean of their durations, so that their steps fall together."""
    weighted, total = 0.0, 0.0
    for k in range(len(plays)):
        play = plays[k]
        if play.clip_slot != FREE and play.synced and play.layer == layer:
            weight = max(play.weight, 1e-9)
            weighted, total = weighted + weight * play.duration, total + weight
    return weighted / total


@kernel
def advance_plays(animators: Animators, library: Library, dt: float) -> int:
    """Returns how many plays have news."""
    with_news = 0
    for row in range(len(animators.slot)):
        plays, running = animators.plays[row], animators.slot[row] >= 0 and animators.active[row] and dt > 0
        for k in range(len(plays)):
            play = plays[k]
            play.previous, play.news = play.cursor, 0
            if running and play.fade_left > 0:
                # Rounding must not leave a sliver of the fade for one more frame.
                ends = play.fade_left <= dt * 1.000001
                play.weight = play.goal if ends else play.weight + (play.goal - play.weight) * dt / play.fade_left
                play.fade_left = 0.0 if ends else play.fade_left - dt
        for k in range(len(plays) if running else 0):
            play = plays[k]
            if play.clip_slot == FREE:
                continue
            step = dt * animators.speed[row] * play.speed
            if play.synced and play.duration > 0:
                step *= play.duration / _shared_duration(plays, play.layer)
            play.cursor += step
            if (play.loop == ONCE or play.duration == 0) and step != 0:
                finished = play.cursor >= play.duration - 1e-9 if step > 0 else play.cursor <= 1e-9
                if finished:
                    play.cursor = play.duration if step > 0 else 0.0
                    play.news = 0 if play.finished else JUST_FINISHED
                play.finished = 1 if finished else 0
            clip_slot = library.clip_slots[library.headers[animators.slot[row]].clip_slot + play.clip_slot]
            for event in range(clip_slot.event, clip_slot.event + clip_slot.events):
                if _passes_event(play, library.numbers[event]):
                    play.news |= PASSED_EVENT
                    break
            if play.goal == 0:
                play.news = 0
            with_news += play.news != 0
    return with_news
