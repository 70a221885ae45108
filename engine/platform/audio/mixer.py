"""Plays voices on the audio device, or does nothing if there is none."""

import functools
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np
import pygame

from .sound import Sound
from .synthesis import RATE
from .voices import Voice

BUFFER = 1024
"""Samples, which is 23 ms."""


def open_audio() -> str | None:
    """Returns what is wrong, if anything. SDL converts to whatever format the device wants."""
    try:
        with _quiet_alsa():
            pygame.mixer.init(RATE, -16, 2, BUFFER, allowedchanges=0)
    except (pygame.error, NotImplementedError) as error:
        return str(error)
    return None


@contextmanager
def _quiet_alsa() -> Iterator[None]:
    """Without a sound card, ALSA writes eight lines straight to the terminal."""
    if sys.platform != "linux" or sys.__stderr__ is None:
        yield
        return
    with open(os.devnull, "wb") as nowhere, open(os.dup(2), "wb") as terminal:
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(terminal.fileno(), 2)


ONE_SHOT_CHANNELS, LOOP_CHANNELS = 24, 8
_PITCH_STEPS = 64
"""Rounding the pitch lets sounds with random ones share their samples."""


class Mixer:
    """It opens the device at the first sound, so that a silent scene starts no later."""

    def __init__(self) -> None:
        self._open: bool | None = None
        self._paused, self._next_one_shot = False, 0
        self._loops: dict[tuple[int, Sound], int] = {}
        """The channel of each loop that is playing."""
        self._chunk = functools.lru_cache(maxsize=128)(_chunk)

    def play(self, one_shots: Sequence[Voice], loops: Mapping[int, Voice]) -> None:
        """Begin the `one_shots`, and let exactly these `loops` go on. Where there are too many, the loudest win."""
        if self._open is None and (one_shots or loops):
            self._open = open_audio() is None
            if self._open:
                pygame.mixer.set_num_channels(ONE_SHOT_CHANNELS + LOOP_CHANNELS)
        if not self._open:
            return
        if self._paused:
            self._paused = False
            pygame.mixer.unpause()
        for voice in sorted(one_shots, key=_loudness)[-ONE_SHOT_CHANNELS:]:
            self._begin(self._one_shot_channel(), voice, 0)
        loudest = sorted(loops.items(), key=lambda item: _loudness(item[1]))[-LOOP_CHANNELS:]
        self._keep_looping({(key, voice.sound): voice for key, voice in loudest})

    def pause(self) -> None:
        """Until the next `play`."""
        if self._open and not self._paused:
            self._paused = True
            pygame.mixer.pause()

    def stop(self) -> None:
        if self._open:
            pygame.mixer.stop()
        self._loops.clear()

    def close(self) -> None:
        self.stop()
        self._chunk.cache_clear()
        if self._open:
            pygame.mixer.quit()
        self._open, self._paused = None, False

    def _keep_looping(self, wanted: dict[tuple[int, Sound], Voice]) -> None:
        for key in self._loops.keys() - wanted.keys():
            pygame.mixer.Channel(self._loops.pop(key)).stop()
        for key, voice in wanted.items():
            if key in self._loops:
                _set_gains(pygame.mixer.Channel(self._loops[key]), voice)
            else:
                self._loops[key] = min(set(range(LOOP_CHANNELS)).difference(self._loops.values()))
                self._begin(self._loops[key], voice, -1)

    def _one_shot_channel(self) -> int:
        """A free one, or else the next in turn."""
        turns = [LOOP_CHANNELS + (self._next_one_shot + step) % ONE_SHOT_CHANNELS for step in range(ONE_SHOT_CHANNELS)]
        number = next((number for number in turns if not pygame.mixer.Channel(number).get_busy()), turns[0])
        self._next_one_shot = number - LOOP_CHANNELS + 1
        return number

    def _begin(self, number: int, voice: Voice, repeats: int) -> None:
        channel = pygame.mixer.Channel(number)
        channel.play(self._chunk(voice.sound, round(voice.pitch * _PITCH_STEPS) / _PITCH_STEPS), repeats)
        # Playing resets the gains, so they cannot be set first.
        _set_gains(channel, voice)


def _loudness(voice: Voice) -> float:
    return voice.left + voice.right


def _set_gains(channel: pygame.mixer.Channel, voice: Voice) -> None:
    channel.set_volume(voice.left, voice.right)


def _chunk(sound: Sound, pitch: float) -> pygame.mixer.Sound:
    samples = np.rint(sound.resampled(RATE / pitch) * 32767).astype(np.int16)
    return pygame.mixer.Sound(buffer=np.broadcast_to(samples, (len(samples), 2)).tobytes())
