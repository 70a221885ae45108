"""A tiny synthesiser, for effects and jingles."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from ...maths import portable

RATE = 44_100
LONGEST_TONE = 120
_NOTE = re.compile(r"([A-G])([#b]?)([0-9])")
_SEMITONES_FROM_A = {"C": -9, "D": -7, "E": -5, "F": -4, "G": -2, "A": 0, "B": 2}


def _noise(cycles: Array) -> Array:
    """Two random values in each cycle, so that a low pitch rumbles and a high one hisses."""
    values = np.random.default_rng(0).uniform(-1, 1, int(2 * cycles[-1]) + 2)
    return np.asarray(np.interp(2 * cycles, np.arange(len(values)), values))


WAVES: dict[str, Callable[[Array], Array]] = {
    "sine": lambda cycles: portable.sin(2 * np.pi * (cycles % 1)),
    "triangle": lambda cycles: 4 * np.abs((cycles - 0.25) % 1 - 0.5) - 1,
    "square": lambda cycles: np.where(cycles % 1 < 0.5, 1.0, -1.0),
    "saw": lambda cycles: 2 * ((cycles + 0.5) % 1) - 1,
    "noise": _noise,
}


def hertz(pitch: Any) -> float:
    """Notes are in equal temperament, with A4 at 440 Hz."""
    if not isinstance(pitch, str):
        return checks.number("pitch", pitch, 1, RATE / 2)
    if not (note := _NOTE.fullmatch(pitch)):
        raise checks.refuse("a note", 'like "C4", "F#5" or "Bb3"', pitch)
    semitones = _SEMITONES_FROM_A[note[1]] + {"#": 1, "b": -1, "": 0}[note[2]] + 12 * (int(note[3]) - 4)
    return 440 * float(portable.power(2.0, semitones / 12))


def tone(pitch: Any, duration: float, wave: str, volume: float, attack: float, decay: float) -> Array:
    ends = pitch if isinstance(pitch, tuple | list) and len(pitch) == 2 else (pitch, pitch)
    count = round(checks.number("duration", duration, 0.001, LONGEST_TONE) * RATE)
    shape, time = WAVES[checks.choice("wave", wave, WAVES)], np.arange(count) / RATE
    # The phase is the integral of the frequency. Frequency times time would overshoot a slide.
    first, last = map(hertz, ends)
    frequency = first * portable.exp(np.linspace(0, portable.log(last / first), count))
    cycles = (np.cumsum(frequency) - frequency[0]) / RATE
    swell = np.minimum((time + 1 / RATE) / max(checks.number("attack", attack, 0), 1 / RATE), 1)
    fade = portable.power(1 - time / duration, checks.number("decay", decay, 0, 100))
    return np.asarray(checks.number("volume", volume, 0, 1) * swell * fade * shape(cycles))


def melody(notes: str, beat: float, wave: str, volume: float) -> Array:
    words = notes.split() if isinstance(notes, str) else []
    if not words or words[0] == "-":
        raise checks.refuse("notes", 'a string such as "C5 E5 G5 -"', notes)
    beat = checks.number("beat", beat, 0.01, LONGEST_TONE / len(words))
    samples = np.zeros(round(len(words) * beat * RATE))
    starts = [place for place, word in enumerate(words) if word != "-"]
    for start, end in zip(starts, [*starts[1:], len(words)], strict=True):
        chord = [] if words[start] == "." else words[start].split("+")
        for note in chord:
            part = tone(note, (end - start) * beat, wave, volume, 0.008, 1.2) / len(chord)
            room = samples[round(start * beat * RATE) :][: len(part)]
            room += part[: len(room)]
    return samples.clip(-1, 1)
