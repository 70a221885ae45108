"""Opening the audio device."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import pygame

from ..audio.synthesis import RATE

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
