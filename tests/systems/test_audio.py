import math
import wave

import numpy as np
import pytest
import soundfile
from pyglm import glm

import kinema as km
from kinema.engine.platform.audio.voices import distance_gain, ear_gains, pan_gains
from kinema.systems.audio import looping_voices, new_voices

BEEP = km.Sound.tone()


def strongest_hertz(samples, rate=44_100):
    return np.abs(np.fft.rfft(samples.ravel())).argmax() * rate / len(samples)


@pytest.mark.parametrize("shape", ["sine", "triangle", "square", "saw"])
def test_a_tone_has_its_pitch_length_and_volume(shape):
    sound = km.Sound.tone("A5", 0.5, shape, volume=0.3, decay=0)
    assert (strongest_hertz(sound.samples), sound.duration) == (880, 0.5)
    assert sound.samples.max() == pytest.approx(0.3, abs=0.001)


def test_a_slide_has_as_many_cycles_as_the_integral_of_its_frequency():
    rises = np.diff((km.Sound.tone((200, 800), 1).samples[:, 0] > 0).astype(int)) == 1
    assert rises.sum() == pytest.approx(600 / math.log(4), abs=1)


def test_a_melody_holds_and_rests():
    first, held, rest, last = np.split(km.Sound.melody("A4 - . C#5", 0.5).samples, 4)
    assert [strongest_hertz(part) for part in (first, held, last)] == pytest.approx([440, 440, 554.4], abs=1)
    assert not rest.any()


def test_a_mix_adds_up_and_does_not_clip():
    mixed = km.Sound.mix(km.Sound([0.8, 0.4, 0.2]), km.Sound([(0.8, 0)]))
    assert mixed.samples == pytest.approx(np.array([(1, 0.5), (0.25, 0.25), (0.125, 0.125)]))


def test_wav_and_ogg_files_are_read(tmp_path):
    ramp = np.arange(-300, 300, dtype="<i2").reshape(-1, 2) * 100
    with wave.open(str(tmp_path / "a.wav"), "wb") as file:
        file.setparams((2, 2, 8000, 0, "NONE", ""))
        file.writeframes(ramp.tobytes())
    assert km.load_sound(tmp_path / "a.wav") == km.Sound(ramp, 8000)
    soundfile.write(tmp_path / "a.ogg", BEEP.samples, BEEP.rate)
    assert km.load_sound(tmp_path / "a.ogg").samples == pytest.approx(BEEP.samples, abs=0.03)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(None, "no such file"), (b"hello", "not a WAV"), (b"RIFF1234WAVE", "decoded"), (b"OggS" + bytes(99), "decoded")],
)
def test_a_bad_file_is_an_asset_error(tmp_path, data, cause):
    if data:
        (tmp_path / "bad.wav").write_bytes(data)
    with pytest.raises(km.AssetError, match=f"bad.wav: .*{cause}"):
        km.load_sound(tmp_path / "bad.wav")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: km.Sound([2.0]), "at most 1"),
        (lambda: km.Sound(np.zeros((2, 9))), "shape"),
        (lambda: km.Sound.tone("H4"), "a note"),
        (lambda: km.Sound.tone(wave="sqare"), "did you mean 'square'"),
        (lambda: km.Sound.melody(""), "notes"),
        (lambda: km.PlaySound("boom.wav"), "a Sound"),
        (lambda: km.PlaySound(BEEP, (0, math.nan, 0)), "position"),
    ],
)
def test_a_bad_value_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_twice_as_far_is_half_as_loud_and_panning_keeps_the_power():
    assert [distance_gain(distance, 5) for distance in (0, 5, 10, 20)] == [1, 1, 0.5, 0.25]
    assert [math.hypot(*pan_gains(pan)) for pan in (-1, -0.3, 0, 1)] == pytest.approx([1] * 4)
    assert ear_gains(glm.vec3(-10, 0, 0), glm.vec3(1, 0, 0), 5) == pytest.approx((0.5, 0))
    assert ear_gains(glm.vec3(), glm.vec3(1, 0, 0), 5) == pytest.approx((math.sqrt(0.5),) * 2)


def test_the_audio_listener_gets_events_once_and_loops_while_they_live(world):
    world.spawn(km.Transform.looking_at((0, 0, 0), (0, 0, 1)), km.Camera())
    engine = world.spawn(km.Transform((20, 0, 0)), km.SoundLoop(BEEP))
    world.emit(km.PlaySound(BEEP, volume=0.5))
    world.emit(km.PlaySound(BEEP, (-40, 0, 0), pitch=2))
    world.step()
    assert [voice[1:] for voice in new_voices(world)] == [(1, 0.5, 0.5), pytest.approx((2, 0, 0.25), abs=1e-6)]
    assert looping_voices(world)[engine][2:] == pytest.approx((0.5, 0), abs=1e-6)
    world.despawn(engine)
    world.step()
    assert (new_voices(world), looping_voices(world)) == ([], {})
