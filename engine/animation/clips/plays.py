"""Starts, stops and seeks the plays of one animator, given as an array of PLAY records."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Record, read_only
from .layout import FREE, MAX_PLAYS, ONCE, PLAY

NO_PLAYS = np.zeros(MAX_PLAYS, PLAY)
NO_PLAYS["clip_slot"] = FREE
read_only(NO_PLAYS)


class PlayRequest(NamedTuple):
    clip_slot: int
    duration: float
    weight: float
    synced: bool


def leading(plays: Array, layer: int | None = None) -> Record | None:
    """The play with the greatest goal in a layer, by default the lowest that has any."""
    active = [play for play in plays[plays["goal"] > 0] if layer is None or play["layer"] == layer]
    return min(active, key=lambda play: (play["layer"], -play["goal"]), default=None)


def fade_out(plays: Array, layer: int, fade: float) -> None:
    for place in _in_layer(plays, layer):
        _fade_to(plays[place], 0.0, fade)


def start(
    plays: Array, requests: list[PlayRequest], layer: int, loop: int, speed: float, fade: float, time: float | None
) -> None:
    """Fade the requested clips in and the rest of the layer out. Each fade starts from the weight reached so far."""
    if len(requests) + np.count_nonzero((plays["goal"] > 0) & (plays["layer"] != layer)) > MAX_PLAYS:
        raise ValueError(f"an Animator plays at most {MAX_PLAYS} clips at once, in all its layers")
    present = _in_layer(plays, layer)
    running = {
        int(plays[place]["clip_slot"]): place
        for place in sorted(present, key=lambda place: plays[place]["goal"])
        if time is None and (plays[place]["loop"] == loop or plays[place]["goal"] > 0)
        # A clip that has ended, or was cut off, starts afresh.
        if not _has_ended(plays[place], speed) and (plays[place]["goal"] > 0 or plays[place]["weight"] > 0)
    }
    kept = {running[each.clip_slot]: each for each in requests if each.clip_slot in running}
    goals = {place: kept[place].weight if place in kept else 0.0 for place in present}
    # The same request in every frame must not keep the fade from ending.
    if len(kept) < len(requests) or fade == 0 or any(plays[place]["goal"] != goal for place, goal in goals.items()):
        for place, goal in goals.items():
            _fade_to(plays[place], goal, fade)
    in_step = [place for place in present if plays[place]["synced"] or (place in kept and kept[place].synced)]
    sync_leader = max((plays[place].copy() for place in in_step), key=lambda play: play["weight"], default=None)
    for each in requests:
        if each.clip_slot in running:
            play = plays[running[each.clip_slot]]
            if loop == ONCE and play["loop"] != ONCE and each.duration:
                play["cursor"] %= each.duration
        else:
            place = _free_place(plays)
            plays[place] = NO_PLAYS[0]
            play = plays[place]
            play["clip_slot"], play["layer"], play["duration"] = each.clip_slot, layer, each.duration
            play["cursor"] = time if time is not None else each.duration if speed < 0 and loop == ONCE else 0.0
            _fade_to(play, each.weight, fade)
        if each.synced and not play["synced"] and sync_leader is not None and sync_leader["duration"]:
            play["cursor"] = sync_leader["cursor"] / sync_leader["duration"] * each.duration
        play["loop"], play["speed"], play["synced"] = loop, speed, each.synced
        _move_to(play, play["cursor"])


def seek(plays: Array, time: float, layer: int | None) -> None:
    """Clips that keep in step with the leading one go to the same share of their durations."""
    if (leader := leading(plays, layer)) is not None:
        for place in _in_layer(plays, leader["layer"]):
            play = plays[place]
            if play["synced"] and leader["synced"] and leader["duration"]:
                _move_to(play, time * (play["duration"] / leader["duration"]))
            elif play["goal"] > 0:
                _move_to(play, time)


def _in_layer(plays: Array, layer: int) -> list[int]:
    return np.flatnonzero((plays["clip_slot"] != FREE) & (plays["layer"] == layer)).tolist()


def _has_ended(play: Record, speed: float) -> bool:
    """One that is turned round at its end has the whole way back before it."""
    return bool(play["finished"] and play["loop"] == ONCE and play["speed"] * speed >= 0)


def _fade_to(play: Record, goal: float, fade: float) -> None:
    play["goal"], play["fade_left"] = goal, fade
    if fade == 0:
        play["weight"] = goal


def _move_to(play: Record, time: float) -> None:
    play["cursor"] = min(max(time, 0.0), play["duration"]) if play["loop"] == ONCE or not play["duration"] else time
    play["finished"] = 0


def _free_place(plays: Array) -> int:
    """A free place, or else that of the faintest play which is fading out."""
    return int(np.where(plays["clip_slot"] == FREE, -1, np.where(plays["goal"] > 0, np.inf, plays["weight"])).argmin())
