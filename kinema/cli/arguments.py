"""The commands and their options."""

import argparse
import os
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NoReturn

from .. import __version__
from ..app.adaptive_quality import QUALITIES
from ..app.output import PICTURE_FORMATS
from ..engine.core.errors import unknown
from ..systems.render.pictures import MAX_SIDE, RENDERERS

MAX_PROFILED_FRAMES = 100_000


class UsageError(Exception):
    """A mistake on the command line."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def parse(words: list[str]) -> argparse.Namespace:
    parser = _Parser(prog="kinema", description="Without a command, open the gallery of demos.")
    parser.add_argument("--version", action="version", version=f"kinema {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary.capitalize() + ".")

    _json_option(command("list", "list the demos"))

    run = command("run", "play a demo or a scene file")
    run.add_argument("scene", metavar="SCENE", nargs="?", help="a demo's name, or a .py file with setup(world)")
    view = command("view", "look at a model")
    view.add_argument("model", metavar="MODEL", type=Path)
    for player in (run, view):
        _scene_options(player)
        player.add_argument("--headless", action="store_true", help="open no window")
        player.add_argument("--frames", type=_whole(0), metavar="N", help="stop after N frames (headless: 120)")
        player.add_argument("--screenshot", type=_output(PICTURE_FORMATS), metavar="F", help="save the last frame")
        player.add_argument("--gif", type=_output([".gif"]), metavar="F", help="save up to a minute as a GIF")
        player.add_argument(
            "--quality", choices=QUALITIES, default="auto", help="auto lowers it if software GL is slow"
        )
        player.add_argument("--ui-scale", type=_ui_scale, default=1, metavar="X", help="enlarge the panels")
        tape = player.add_mutually_exclusive_group()
        tape.add_argument("--record", type=_output(), metavar="F", help="write all that happens to a file")
        tape.add_argument("--replay", type=_path, metavar="F", help="play a recording, and check it as it goes")
        player.add_argument("--no-check", action="store_true", help="replay without comparing state hashes")

    info = command("info", "describe a model")
    info.add_argument("model", metavar="MODEL", type=Path)
    _json_option(info)

    profile = command("profile", "time each system of a scene, off screen")
    profile.add_argument("scene", metavar="SCENE", nargs="?", help="a demo's name, or a .py file with setup(world)")
    _scene_options(profile)
    _json_option(profile)
    profile.add_argument("--frames", type=_whole(1, MAX_PROFILED_FRAMES), metavar="N", help="default: 120")
    profile.add_argument("--replay", type=_path, metavar="F", help="time a recording, by default all of it")
    profile.set_defaults(record=None, no_check=False)
    profile.add_argument("--trace", type=_output(), metavar="F", help="write a trace that Perfetto opens")
    profile.add_argument("--budget", type=_milliseconds, metavar="MS", help="fail if the 95th percentile is over")
    profile.add_argument("--no-render", action="store_true", help="time the simulation alone, without OpenGL")
    profile.add_argument("--headless", action="store_true", help=argparse.SUPPRESS)

    command("new", "make a folder with a scene and its tests").add_argument("name", metavar="NAME")
    command("doctor", "check OpenGL, audio and the kernel cache")
    if words and not words[0].startswith("-") and words[0] not in commands.choices:
        raise UsageError(unknown("command", words[0], commands.choices))
    return parser.parse_args(words)


def _json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def _scene_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--size", type=_size, metavar="WxH", help="default: 1280x720")
    parser.add_argument("--seed", type=_whole(0), metavar="N", help="default: 0")
    parser.add_argument(
        "--set", type=_assignment, action="append", default=[], metavar="NAME=VALUE", help="change a setting"
    )
    parser.add_argument("--scene", dest="part", metavar="NAME", help="begin in this one of a game's scenes")
    parser.add_argument("--renderer", choices=RENDERERS, default="gl", help="OpenGL, or one of two on the CPU")
    parser.add_argument("--samples", type=_whole(1, 64), metavar="N", help="for anti-aliasing; 1 turns it off")


def _whole(low: int, high: int = 2**63 - 1) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,19}", text) or not low <= int(text) <= high:
            limits = f"from {low} to {high}" if high < 2**63 - 1 else f"of at least {low}"
            raise argparse.ArgumentTypeError(f"must be a whole number {limits}, not {text!r}")
        return int(text)

    return convert


def _milliseconds(text: str) -> float:
    try:
        if 0 < float(text) < float("inf"):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number of milliseconds above 0, not {text!r}")


def _ui_scale(text: str) -> float:
    if not re.fullmatch(r"[0-9]?\.?[0-9]+", text) or not 0.5 <= float(text) <= 4:
        raise argparse.ArgumentTypeError(f"must be a number from 0.5 to 4, not {text!r}")
    return float(text)


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,9})[xX×]([0-9]{1,9})", text)
    if not match or not all(1 <= int(side) <= MAX_SIDE for side in match.groups()):
        raise argparse.ArgumentTypeError(f"must be like 1280x720, each side from 1 to {MAX_SIDE}, not {text!r}")
    return int(match[1]), int(match[2])


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"must be NAME=VALUE, not {text!r}")
    return name.strip().replace("-", "_"), value


def _path(text: str) -> Path:
    return Path(os.path.expanduser(text))


def _output(suffixes: Collection[str] = ()) -> Callable[[str], Path]:
    """Refuse a file that could not be written now, and not after the whole run."""

    def convert(text: str) -> Path:
        path = Path(text).expanduser()
        if suffixes and path.suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"{text!r} must end in {', '.join(suffixes)}")
        if os.path.isdir(path):
            raise argparse.ArgumentTypeError(f"{text!r} is a folder")
        if not os.path.isdir(path.parent):
            raise argparse.ArgumentTypeError(f"the folder of {text!r} does not exist")
        if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
            raise argparse.ArgumentTypeError(f"{text!r} may not be written")
        return path

    return convert
