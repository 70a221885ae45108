import json
import signal
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import kinema as km
from kinema.app.gallery import load_demo
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.scene import Scene
from kinema.cli.main import main
from kinema.engine.platform.input.journal import ACTIONS
from kinema.replay import recorder
from kinema.replay.grammar import RULES
from kinema.replay.origin import this_origin
from kinema.replay.reader import read_recording
from kinema.replay.replaying import Replay
from tests.kinema.scenes import Settings, Tally, do_everything, orbit, play, setup
from tests.support import ROOT, python

VERSION_1 = Path(__file__).with_name("version_1.kinema")
START = ["start", {"scene": "scenes", "demo": False, "seed": 0, "settings": {}, "size": [640, 360]}]


def recording(path, scene=setup, **options):
    return Playback(Scene(scene), Options(record=path, **options))


def written(path, *lines):
    """By the rules in docs/replay.md."""
    text, checksum = "Kinema recording, version 1\n", 0
    for line in lines:
        body = line if isinstance(line, str) else json.dumps(line)
        checksum = zlib.crc32(body.encode(errors="surrogatepass"), checksum)
        text += f"{checksum:08x} {body}\n"
    path.write_text(text, "utf-8", "surrogatepass")
    return path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bug.kinema"


@pytest.fixture
def twenty(path):
    with recording(path, headless=True) as playback:
        return play(playback, 20)


def drifting(world, settings: Settings):
    setup(world, settings)
    world.add_system(lambda world, dt: world.frame == 11 and world.rng.random())


def test_all_that_a_person_does_is_replayed(path):
    with recording(path, seed=5, settings={"speed": 2}) as playback:
        do_everything(playback)
    assert km.replay(path, setup).state_hash() == playback.world.state_hash()
    assert read_recording(path).frames == 75
    assert {f'["{name}"' in path.read_text() for name in RULES} == {True}
    assert set(RULES) >= ACTIONS


def test_a_recording_of_version_1_still_opens():
    world = km.replay(VERSION_1, setup, check=False)
    tally = world.get(1, Tally)
    assert (world.frame, tally.jumps, tally.clicks, world.resource(Settings)) == (68, 100, 1, Settings(4, 3))


def test_a_recording_from_other_source_of_the_same_version_plays_on_with_a_warning(path):
    origin = this_origin() | {"kinema": f"{km.__version__}+00000000"}
    written(path, [["origin", origin], START, ["frame", 0.02], ["check", "0" * 32], ["frame", 0.02]])
    with pytest.warns(km.SimulationWarning, match=r"kinema \S+\+00000000, not \S+\+[0-9a-f]{8}\), so the rest plays"):
        assert km.replay(path, setup).frame == 2


def test_the_origin_names_only_what_can_change_a_state_and_needs_no_compiler():
    source = "import sys; from kinema.replay.origin import this_origin\n"
    source += "print(*this_origin(), {'numba', 'llvmlite'} & set(sys.modules))"
    assert python("-c", source).stdout == "kinema numpy architecture set()\n"


def test_another_system_or_python_does_not_excuse_a_difference(path):
    origin = this_origin() | {"python": "2.7", "system": "Plan 9"}
    written(path, [["origin", origin], START, ["frame", 0.02], ["check", "0" * 32]])
    with pytest.raises(km.ReplayError, match="frame 1 differs"):
        km.replay(path, setup)


def test_a_look_into_the_past_leaves_no_trace_and_demos_can_be_switched(path):
    with recording(path) as playback:
        play(playback, 3)
        playback.switch_to(load_demo("bezier"))
        hashes = play(playback, 10)
        playback.rewind_to(4)
        orbit(playback)
    assert km.replay(path, setup).state_hash() == hashes[-1]
    assert km.replay(path, setup, frames=5).state_hash() == hashes[1]


def test_the_first_frame_that_differs_is_named(path, twenty):
    with pytest.raises(km.ReplayError, match=r"bug\.kinema: frame 12 differs from the recording$") as caught:
        km.replay(path, drifting)
    assert caught.value.frame == 12
    assert km.replay(path, drifting, check=False).frame == 20


def test_a_recording_from_elsewhere_plays_on_with_a_warning(path, monkeypatch):
    origin = recorder.this_origin() | {"kinema": "0.0.1"}
    monkeypatch.setattr(recorder, "this_origin", lambda: origin)
    with recording(path, headless=True) as playback:
        play(playback, 20)
    with pytest.warns(km.SimulationWarning, match=r"frame 12 differs.*kinema 0\.0\.1, not"):
        assert km.replay(path, drifting).frame == 20


def test_a_replay_ignores_a_person_who_may_still_pause_and_rewind_it(path):
    with recording(path) as recorded:
        do_everything(recorded)
    with Replay(Scene(setup), Options(replay=read_recording(path))) as playback:
        for tick in range(10_000):
            playback.world.input.press("space")
            playback.world.input.window_size = (99, 99)
            playback.advance(0.02)
            if tick == 40:
                playback.rewind_to(3)
                orbit(playback)
                playback.toggle_pause()
            if playback.paused:
                break
    assert playback.notices[0].startswith("Replayed 75 frames")
    assert playback.world.get(1, Tally) == recorded.world.get(1, Tally)


def test_a_killed_process_leaves_all_its_frames(path):
    script = (
        "import os, pathlib, sys\nfrom tests.kinema.replay.test_replay import *\n"
        "playback = recording(pathlib.Path(sys.argv[1])); print(play(playback, 30)[-1], flush=True)\n"
        f"os.kill(os.getpid(), {int(getattr(signal, 'SIGKILL', 9))})"
    )
    assert python("-c", script, path, cwd=ROOT).stdout.split() == [km.replay(path, setup).state_hash()]


def test_the_frame_that_crashed_crashes_again(path):
    def fragile(world):
        world.add_system(lambda world, dt: 1 / (7 - world.frame))

    with pytest.raises(ZeroDivisionError), recording(path, fragile) as playback:
        play(playback, 20)
    with pytest.raises(ZeroDivisionError):
        km.replay(path, fragile)
    assert km.replay(path, fragile, frames=7).frame == 7


@pytest.mark.parametrize("scene", [lambda world: 1 / 0, lambda world: world.add_system(lambda world, dt: 1 / 0)])
def test_a_failed_start_keeps_the_file_that_was_there(path, scene):
    path.write_text("precious")
    with pytest.raises(ZeroDivisionError), recording(path, scene) as playback:
        play(playback, 2)
    assert [(file.name, file.read_text()) for file in path.parent.iterdir()] == [(path.name, "precious")]


def test_a_recording_stops_at_its_limit_and_stays_whole(path, monkeypatch):
    monkeypatch.setattr(recorder, "MAX_BYTES", 2000)
    with pytest.raises(OSError, match="ends early"), recording(path, headless=True) as playback:
        hashes = play(playback, 40)
    assert "limit" in playback.notices[0]
    world = km.replay(path, setup)
    assert 10 < world.frame < 40
    assert world.state_hash() == hashes[world.frame - 1]


def test_a_file_cut_off_anywhere_keeps_its_whole_lines(path, twenty):
    data = path.read_bytes()
    for length in range(len(data) - 200, len(data)):
        path.write_bytes(data[:length] + b"\0" * (length % 2))
        whole = data[: data.rfind(b"\n", 0, length + 1 - length % 2)]
        assert read_recording(path).frames == whole.count(b'"frame"')


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("ascii", " \n\n")])
def test_a_file_that_an_editor_saved_again_reads_the_same(path, twenty, encoding, newline):
    path.write_bytes(path.read_text().replace("\n", newline).rstrip().encode(encoding))
    assert km.replay(path, setup).state_hash() == twenty[-1]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], ": the recording ends before its scene starts"),
        ([[["frame", 0.1]]], ":2: frame comes before any start"),
        ([[START], [["frame", -1]]], ":3: argument 1 of frame must be at least 0"),
        ([[START], '[["frame", NaN]]'], ":3: the line is not valid JSON"),
        ([[START], "[" * 100_000], ":3: the line is not valid JSON"),
        ([[START], [["__init__"]]], ":3: no command named '__init__'"),
        ([[START], [["rewind", 1]]], ":3: the frame to rewind to must be at most 0"),
        ([[START], [["click", "x" * 2**20]]], ":3: the line is longer than the limit of 1 MB"),
        ([[["start", START[1] | {"settings": {"sped": 1}}]]], ":2: .*no setting named 'sped'"),
        ([[START], [["start", START[1] | {"scene": "this", "demo": True}]]], ":3: no demo named 'this'"),
    ],
)
def test_a_fault_is_named_with_its_line(path, lines, message):
    with pytest.raises(km.AssetError, match=rf"bug\.kinema{message}"):
        km.replay(written(path, *lines), setup)
    assert "this" not in sys.modules


def test_a_newer_version_and_a_lost_line_are_refused(path, twenty):
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:9] + lines[10:]))
    with pytest.raises(km.AssetError, match=":10: the line is damaged"):
        km.replay(path, setup)
    path.write_text("Kinema recording, version 2\nanything")
    with pytest.raises(km.AssetError, match="is of version 2, and this Kinema reads up to version 1"):
        km.replay(path, setup)


def test_the_file_that_a_recording_names_is_never_run(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    monkeypatch.syspath_prepend(path.parent)
    Path("trap.py").write_text("open('sprung', 'w').close()")
    for facts in ({"scene": "trap.py"}, {"scene": "trap", "demo": True}):
        with pytest.raises(km.AssetError, match="trap"):
            km.replay(written(path, [["start", START[1] | facts]]))
    assert not Path("sprung").exists()


def test_damaged_bytes_give_an_error_or_a_beginning_of_the_same_run(path, twenty):
    data, random = path.read_bytes(), np.random.default_rng(1)
    commands, refused = read_recording(path).sessions[0].commands, 0
    for _ in range(500):
        start, removed, added = random.integers(len(data)), random.integers(4), random.integers(4)
        path.write_bytes(data[:start] + random.bytes(added) + data[start + removed :])
        try:
            found = read_recording(path).sessions[0].commands
        except km.AssetError:
            refused += 1
        else:
            assert found in (commands, commands[:-1], commands[:-2])
    assert refused > 400


@pytest.mark.filterwarnings("ignore:.*a change made in the inspector is left out")
def test_nonsense_with_right_checksums_gives_clear_errors(path):
    lines, random = [json.loads(line[9:]) for line in VERSION_1.read_text().splitlines()[1:]], np.random.default_rng(2)
    junk, refused = [None, True, -1, 0, 1e308, 10**30, 2.5, "", "\ud800", "Tally", [], [[1]], {}, {"a": 1}], 0
    for _ in range(150):
        holder = mutant = json.loads(json.dumps(lines))
        key = int(random.integers(len(mutant)))
        while isinstance(holder[key], list | dict) and holder[key] and random.random() < 0.9:
            holder = holder[key]
            key = list(holder if isinstance(holder, dict) else range(len(holder)))[random.integers(len(holder))]
        holder[key] = junk[random.integers(len(junk))]
        try:
            km.replay(written(path, *mutant), setup, check=False)
        except (km.AssetError, km.ReplayError):
            refused += 1
    assert refused > 75


def test_the_command_line_records_and_replays(gl, path, capsys, monkeypatch):
    monkeypatch.chdir(path.parent)
    Path("model.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")

    def kinema(words):
        return main([*words.split(), "--headless"]), *capsys.readouterr()

    assert kinema("view model.obj --record a --frames 9 --size 40x60 --set spin=1 --screenshot a.png")[0] == 0
    status, out, _ = kinema("view model.obj --replay a --screenshot b.png")
    assert (status, out) == (0, "Replayed 9 frames: 11 state hashes match\n")
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes()
    Path("model.obj").write_text("v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n")
    assert kinema("view model.obj --replay a") == (
        1,
        "",
        "kinema: a: frame 0 differs from the recording, just after setup\n",
    )
    assert kinema("view model.obj --replay a --no-check")[0] == 0
    assert kinema("run bezier --record b --frames 2 --size 8x8")[0] == kinema("run --replay b")[0] == 0
    for words, cause in [
        ("run --replay a", "'model', which is no demo"),
        ("run cradle --replay b", "from 'bezier', not 'cradle'"),
        ("run bezier --replay b --seed 3", "the seed of its recording"),
        ("view model.obj --record model.obj", "a file of its own"),
        ("run bezier --replay model.obj", "not a Kinema recording"),
    ]:
        status, _, error = kinema(words)
        assert status
        assert cause in error


def game(world):
    def level(world):
        world.spawn(km.FollowCamera(world.spawn(km.Transform((50, 0, 0)))))

    world.spawn(km.Transform((2, 2, 4)), km.Camera())
    world.scenes.add("title", lambda world: None)
    world.scenes.add("level", level)
    world.scenes.switch("title")


def test_a_game_begun_in_a_level_returns_to_it_after_a_reset_and_in_a_replay(path):
    with recording(path, game, part="level") as playback:
        play(playback, 2)
        playback.restart()
        play(playback, 2)
        assert playback.world.scenes.current == "level"
    assert km.replay(path, game).scenes.current == "level"


def test_a_reload_does_not_give_the_title_the_view_of_a_level():
    playback = Playback(Scene(game), Options())
    playback.world.scenes.switch("level")
    play(playback, 2)
    playback.replace(Scene(game), {})
    assert tuple(playback.world.get(1, km.Transform).position) == (2, 2, 4)


def test_an_unchecked_replay_leaves_out_an_edit_that_no_longer_fits(path):
    written(path, [START, ["frame", 0.02], ["edit", 2, "Tally", "jumps", 5], ["frame", 0.02]])
    with pytest.raises(km.ReplayError, match="frame 2 cannot be replayed"):
        km.replay(path, setup)
    with pytest.warns(km.SimulationWarning, match="left out: entity 2 has no component named 'Tally'"):
        assert km.replay(path, setup, check=False).frame == 2


def test_a_window_hurries_through_an_idle_pause_and_says_where_it_is(path):
    written(path, [START, ["frame", 0.1], *[["paused", 0.1]] * 20, *[["frame", 0.1]] * 20])
    replay, said = Replay(Scene(setup), Options(replay=read_recording(path))), []
    while replay.frame < 2:
        replay.advance(0.1)
        said.append(replay.status)
    assert said[:2] == ["Replay: frame 1 of 21", "Replay: frame 1 of 21, in a recorded pause"]
    assert len(said) < 20


@dataclass(frozen=True)
class Rules:
    lives: int = 3


def test_edits_of_resources_replay_but_the_clock_and_the_settings_are_not_open_to_them(path):
    def with_rules(world, settings: Settings):
        world.add_resource(Rules())

    with recording(path, with_rules) as playback:
        playback.edit(0, "Rules", "lives", 9)
        playback.edit(0, "Physics", "gravity", (0, -1, 0))
        for kind, field in (("Clock", "frame"), ("Settings", "speed")):
            with pytest.raises(ValueError, match=f"no component named '{kind}'"):
                playback.edit(0, kind, field, 99)
        play(playback, 2)
    world = km.replay(path, with_rules)
    assert (world.resource(Rules), tuple(world.gravity)) == (Rules(9), (0, -1, 0))
