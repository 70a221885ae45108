"""What the viewer's clip list and scrub bar do, without a window."""

import numpy as np
import pytest

import kinema as km
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.viewer import labels_of, model_scene
from tests.engine.files.bvh_files import ARM


@pytest.fixture
def playback(tmp_path):
    (tmp_path / "arm.bvh").write_text(ARM, "utf-8")
    return Playback(model_scene(tmp_path / "arm.bvh", 16 / 9), Options())


def hips(playback):
    return playback.world.get(km.find(playback.world, "hips"), km.Transform).position.x


def test_a_clip_plays_at_once_and_can_be_held_and_scrubbed(playback):
    playback.world.step(15)
    assert (playback.value("time"), hips(playback)) == pytest.approx((0.25, 0.5))
    playback.world.input.press("space")
    playback.world.step(15)
    assert (playback.value("playing"), hips(playback)) == (False, pytest.approx(0.5))
    playback.toggle_pause()
    playback.change("time", 1)
    playback.advance(0.1)
    assert hips(playback) == 2
    playback.change("clip", "(rest pose)")
    playback.advance(0.1)
    assert (playback.value("time"), hips(playback)) == (0, 0)


def test_motion_capture_shows_as_bones(gl, playback):
    picture = km.render(playback.world, (320, 180)).astype(int)
    assert np.count_nonzero(picture[..., 0] > picture[..., 2] + 5) > 100


def test_every_clip_has_a_label_of_its_own():
    names = ["walk", "walk", None, "a###b\n%s", "(rest pose)"]
    labels = ["walk", "walk 1", "clip 2", "a###b\\n%s", "(rest pose) 4", "(rest pose)"]
    assert labels_of([km.Clip(name) for name in names]) == labels
