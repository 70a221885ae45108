"""The real mixer, whose output SDL's disk driver writes to a file."""

import sys
import time

import numpy as np
import pytest

import kinema as km

HUM = km.Sound.tone(441, 1, volume=0.8, attack=0, decay=0)


class Tape:
    def __init__(self, path):
        self.path = path

    def listen(self, seconds=0.2):
        """What comes out from now on, once the buffers that were under way have passed."""
        start = self.path.stat().st_size // 4 + 8192
        end, deadline = start + round(seconds * 44_100), time.monotonic() + 60
        while self.path.stat().st_size // 4 < end:
            assert time.monotonic() < deadline
            time.sleep(0.005)
        return np.fromfile(self.path, "<i2", 2 * end).reshape(-1, 2)[start:] / 32767


@pytest.fixture
def speakers(gl):
    from kinema.app.speakers import Speakers

    yield (speakers := Speakers())
    speakers.close()


@pytest.fixture
def tape(monkeypatch, tmp_path):
    if sys.platform == "win32":
        pytest.skip("Windows lets nobody read the file that SDL is writing the sound to")
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", str(tmp_path / "tape.raw"))
    monkeypatch.setenv("SDL_DISKAUDIODELAY", "4")
    return Tape(tmp_path / "tape.raw")


def play(speakers, world, paused=False):
    world.advance(1 / 60, paused=paused)
    speakers.follow(world, paused=paused)


def test_a_loop_follows_its_entity_and_is_silent_in_a_pause_and_once_gone(tape, speakers, world):
    source = world.spawn(place := km.Transform((-20, 0, 0)), km.SoundLoop(HUM))
    play(speakers, world)
    assert tape.listen(1.2)[-1000:].max(axis=0) == pytest.approx((0.4, 0), abs=0.01)
    place.position = (5, 0, 0)
    play(speakers, world)
    assert tape.listen().max(axis=0) == pytest.approx((0, 0.8), abs=0.01)
    play(speakers, world, paused=True)
    assert not tape.listen().any()
    play(speakers, world)
    assert tape.listen().any()
    world.despawn(source)
    play(speakers, world)
    assert not tape.listen().any()


def test_a_one_shot_plays_once_at_its_pitch(tape, speakers, world):
    world.emit(km.PlaySound(HUM, pitch=2))
    play(speakers, world)
    play(speakers, world)
    tape.listen(0.6)
    left = np.fromfile(tape.path, "<i2")[::2]
    heard = np.trim_zeros(left)
    assert len(heard) == pytest.approx(22_050, abs=2)
    assert np.abs(np.fft.rfft(heard, 44_100)).argmax() == 882


def test_without_a_device_a_game_runs_silently(monkeypatch, capfd, speakers, world):
    import pygame

    monkeypatch.setenv("SDL_AUDIODRIVER", "none at all")
    world.spawn(km.SoundLoop(HUM))
    for paused in (False, True, False):
        play(speakers, world, paused)
    assert (pygame.mixer.get_init(), capfd.readouterr().err) == (None, "")
