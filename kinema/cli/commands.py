"""What each command does. Each imports what only it needs, so that a scene starts sooner."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from ..app.gallery import DEFAULT_DEMO, demo_names, load_demo
from ..app.launch import launch
from ..app.options import Options
from ..app.progress import compile_progress
from ..app.scene import Scene
from ..app.settings import find_setting
from ..engine.core.errors import printable
from ..replay.reader import Recording, read_recording
from ..replay.replaying import first_demo
from .arguments import UsageError
from .scene_files import find_scene


def _gallery(arguments: Namespace) -> None:
    launch(load_demo(DEFAULT_DEMO), Options(gallery=True))


def _list(arguments: Namespace) -> None:
    demos = [load_demo(name) for name in demo_names()]
    if arguments.json:
        print(json.dumps([{"name": demo.name, "title": demo.title, "group": demo.group} for demo in demos], indent=2))
        return
    for demo in demos:
        print(f"{demo.name:15}{f'Lesson: {demo.title}' if demo.is_lesson else demo.paragraphs[0]}")


def _run(arguments: Namespace) -> None:
    recording = _recording(arguments, arguments.scene)
    _play(_scene(arguments, recording), arguments, recording)


def _scene(arguments: Namespace, recording: Recording | None) -> Scene:
    if arguments.scene is not None:
        return find_scene(arguments.scene)
    if recording:
        return first_demo(recording)
    raise UsageError(f"the following arguments are required: SCENE (see kinema {arguments.command} --help)")


def _view(arguments: Namespace) -> None:
    from ..app.viewer import model_scene

    recording = _recording(arguments, arguments.model)
    width, height = recording.sessions[0].size if recording else arguments.size or Options.size
    _play(model_scene(arguments.model, width / height), arguments, recording)


def _recording(arguments: Namespace, subject: str | Path | None) -> Recording | None:
    for other in (subject, arguments.screenshot, arguments.gif) if arguments.record else ():
        if other and other not in demo_names() and os.path.realpath(other) == os.path.realpath(arguments.record):
            raise UsageError(f"--record needs a file of its own, not {other}")
    if arguments.replay is None:
        if arguments.no_check:
            raise UsageError("--no-check needs --replay")
        return None
    if arguments.part is not None:
        raise UsageError("--scene is not allowed with --replay, which begins where its recording does")
    recording = read_recording(arguments.replay)
    if arguments.seed not in (None, seed := recording.sessions[0].seed):
        raise UsageError(f"--seed: a replay has the seed of its recording, which is {seed}")
    return recording


def _play(scene: Scene, arguments: Namespace, recording: Recording | None) -> None:
    options = _options(scene, arguments, recording)
    options.headless, options.frames, options.quality = arguments.headless, arguments.frames, arguments.quality
    options.screenshot, options.gif, options.ui_scale = arguments.screenshot, arguments.gif, arguments.ui_scale
    options.record, options.check = arguments.record, not arguments.no_check
    launch(scene, options)


def _options(scene: Scene, arguments: Namespace, recording: Recording | None) -> Options:
    try:
        settings = {name: find_setting(scene.settings, name).parsed(text) for name, text in arguments.set}
    except ValueError as error:
        raise UsageError(f"--set: {error}") from None
    for name, value in settings.items():
        if recording and recording.sessions[0].settings.get(name) != value:
            raise UsageError(f"--set: a replay has the settings of its recording, where {name} was not {value}")
    size = arguments.size or (recording.sessions[0].size if recording else Options.size)
    return Options(
        size, arguments.seed or 0, settings, arguments.part, arguments.samples, arguments.renderer, replay=recording
    )


def _info(arguments: Namespace) -> None:
    from ..systems.files.model import load_model

    model = load_model(arguments.model)
    low, high = model.bounds.tolist()
    if arguments.json:
        facts = {"triangles": model.triangle_count, "bounds": [low, high], "joints": model.joint_count}
        clips = [{"name": clip.name, "duration": clip.duration} for clip in model.clips]
        print(json.dumps(facts | {"clips": clips}))
        return
    print(f"triangles  {model.triangle_count:,}")
    print("bounds     ({:.6g}, {:.6g}, {:.6g}) to ({:.6g}, {:.6g}, {:.6g})".format(*low, *high))
    print(f"joints     {model.joint_count}")
    print(f"clips      {len(model.clips)}")
    for number, clip in enumerate(model.clips):
        print(f"  {number:<9}{printable(clip.name or '(no name)')}, {clip.duration:.4g} s")
    if model.data.ignored_extensions:
        print(f"ignored    {printable(', '.join(model.data.ignored_extensions))}")


def _profile(arguments: Namespace) -> int:
    from . import profiling

    recording = _recording(arguments, arguments.scene)
    scene = _scene(arguments, recording)
    options = _options(scene, arguments, recording)
    with compile_progress():
        world = profiling.profile(scene, options, arguments.frames, drawn=not arguments.no_render)
    if arguments.trace:
        profiling.write_trace(world.profiler, arguments.trace)
    if arguments.json:
        print(json.dumps(profiling.summary(world.profiler), indent=2))
    else:
        profiling.print_table(world, replayed=bool(recording))
    p95 = world.profiler.frame_timing().p95_ms
    if arguments.budget is not None and p95 > arguments.budget:
        print(
            f"kinema: the 95th percentile, {p95:.2f} ms, is over the budget of {arguments.budget:g} ms",
            file=sys.stderr,
        )
        return 1
    return 0


def _new(arguments: Namespace) -> None:
    from .new_project import new_project

    new_project(arguments.name)


def _doctor(arguments: Namespace) -> int:
    from .doctor import doctor

    return doctor()


COMMANDS: dict[str | None, Callable[[Namespace], int | None]] = {
    None: _gallery,
    "list": _list,
    "run": _run,
    "view": _view,
    "info": _info,
    "profile": _profile,
    "new": _new,
    "doctor": _doctor,
}
