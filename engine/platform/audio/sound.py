"""A sound: samples and their rate."""

from __future__ import annotations

import hashlib
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array, read_only
from ...core.asset import Asset
from . import synthesis
from .synthesis import RATE

LONGEST = 1200
"""Seconds."""


class Sound(Asset):
    """From an (n,) or (n, 2) array: floats from -1 to 1, or int16."""

    _instead = "emit km.PlaySound(sound), or spawn km.SoundLoop(sound)"

    def __init__(self, samples: Any, rate: int = RATE) -> None:
        self.rate = checks.integer("rate", rate, 1000, 384_000)
        given = checks.finite_array("samples", samples)
        if given.ndim not in (1, 2) or given.shape[1:] not in ((), (1,), (2,)) or not len(given):
            raise ValueError(f"samples must have the shape (n,) or (n, 2), and not be empty, not {given.shape}")
        checks.number("the length of samples, in seconds,", len(given) / self.rate, high=LONGEST)
        scaled = given / 32768 if given.dtype == np.int16 else checks.finite_array("samples", given, -1, 1)
        self.samples: Array = read_only(np.array(scaled, np.float32, order="C").reshape(len(given), -1))
        """(n, channels) float32."""
        self.digest = hashlib.sha256(repr((self.rate, self.samples.shape)).encode() + self.samples.tobytes()).digest()

    @classmethod
    def tone(
        cls,
        pitch: float | str | tuple[float | str, float | str] = 440,
        duration: float = 0.2,
        wave: str = "sine",
        *,
        volume: float = 0.5,
        attack: float = 0.005,
        decay: float = 2,
    ) -> Sound:
        """`pitch` is in hertz or a note such as "C#5". Two of them make a slide.

        It swells for `attack` seconds, and fades as (1 - t / duration) to the power of `decay`.
        """
        return cls(synthesis.tone(pitch, duration, wave, volume, attack, decay))

    @classmethod
    def melody(cls, notes: str, beat: float = 0.15, wave: str = "triangle", *, volume: float = 0.4) -> Sound:
        """One word for each beat: a note such as "C5", a chord such as "C4+E4", "-" to hold, or "." to rest."""
        return cls(synthesis.melody(notes, beat, wave, volume))

    @classmethod
    def mix(cls, *sounds: Sound) -> Sound:
        """All at once, and made quieter if their sum would clip."""
        if not sounds or not all(isinstance(sound, Sound) for sound in sounds):
            raise checks.refuse("sounds", "one or more Sounds", sounds)
        parts = [sound.resampled(RATE) for sound in sounds]
        total = np.zeros((max(map(len, parts)), max(part.shape[1] for part in parts)))
        for part in parts:
            total[: len(part)] += part
        return cls(total / max(np.abs(total).max(), 1))

    @property
    def duration(self) -> float:
        return len(self.samples) / self.rate

    def resampled(self, rate: float) -> Array:
        """The samples at another rate, by straight lines between them."""
        if rate == self.rate:
            return self.samples
        places = np.arange(max(round(self.duration * rate), 1)) * (self.rate / rate)
        return np.stack([np.interp(places, np.arange(len(channel)), channel) for channel in self.samples.T], 1)

    def __repr__(self) -> str:
        return f"<Sound {self.duration:.2f} s>"
