"""Starting a scene."""

import itertools
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..engine.core import checks
from ..engine.core.errors import GraphicsError
from ..systems.render.pictures import checked_size
from ..world import World
from .collecting import rare_collections
from .gallery import load_demo
from .headless import play_headless, play_without_display
from .options import Options
from .scene import Scene, Setup
from .scene_source import SceneFound, load_file, loading
from .user_code import file_of, is_users

_runs = itertools.count()


def run(
    setup: Setup,
    size: tuple[int, int] = (1280, 720),
    *,
    title: str | None = None,
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
    frames: int | None = None,
) -> None:
    """Open the window and play `setup(world)` until it is closed, or for so many `frames`."""
    if loading.get():
        raise SceneFound(setup)
    scene = Scene(setup)
    scene.title = title or scene.title
    # Running the script again leads to its first `run`, so a later one reloads only its shaders and textures.
    if not next(_runs) and (script := _script()):
        _reopen_from(script, scene, title)
    frames = None if frames is None else checks.integer("frames", frames)
    launch(scene, Options(checked_size(size), checks.integer("seed", seed), dict(settings or {}), frames=frames))


def _script() -> Path | None:
    """The file that Python was started with, if it is the user's."""
    file = file_of(sys.modules.get("__main__"))
    return Path(file).absolute() if file.endswith((".py", ".pyw")) and is_users(file) else None


def _reopen_from(script: Path, scene: Scene, title: str | None) -> Scene:
    scene.file, scene.title = script, title or scene.title
    scene.reopen = lambda: _reopen_from(script, load_file(script, as_main=True, shown=Path(script.name)), title)
    return scene


def build(setup: Setup | str, seed: int = 0, **settings: Any) -> World:
    """The world that `run` would play, for a test to step. `setup` may be the name of a bundled demo."""
    return (load_demo(setup) if isinstance(setup, str) else Scene(setup)).build(seed, settings)


def launch(scene: Scene, options: Options) -> None:
    from .progress import compile_progress

    with rare_collections(), compile_progress():
        has_display = _has_display(options)
        if options.headless:
            play_headless(scene, options)
        elif not has_display:
            play_without_display(scene, options)
        else:
            from .player import Player

            Player(scene, options).play()


def _has_display(options: Options) -> bool:
    """A renderer on the CPU needs OpenGL only for a window."""
    if options.renderer != "gl" and options.headless:
        return False
    from ..engine.platform.window.gl_context import open_context

    try:
        return open_context().has_display
    except GraphicsError:
        if options.renderer == "gl":
            raise
        return False
