"""Plays each demo and game in a window of 1280x720, and prints a Markdown table of their frame times.

    python benchmarks/demo_frames.py [--lessons] [--seconds S] [NAME ...]

It needs a display; `xvfb-run -s "-screen 0 1400x900x24"` gives one. The panels are shown, as a user sees them.
"""

import argparse
import os
import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from kinema.app.collecting import rare_collections
from kinema.app.gallery import demo_names, load_demo
from kinema.app.options import Options
from kinema.engine.platform.window.gl_context import open_context
from kinema.engine.render.frame import Frame

SIZE = (1280, 720)
WARM_UP_FRAMES, LEAST_FRAMES = 3, 5
LONGEST_FRAME = 0.5
"""Seconds. A longer one was compiling, and uses up no more of a demo's time than this."""


def play(name: str, quality: str, seconds: float) -> tuple[float, str]:
    """The median milliseconds of a frame at the level that it ended on, and the name of that level."""
    from kinema.app.player import Player

    times: list[float] = []
    level, played = "", 0.0

    class TimedPlayer(Player):
        def _frame(self, dt: float) -> None:
            """`dt` is the whole time of the frame before."""
            nonlocal level, played
            if (latest := self._playback.world.cache(Frame).quality.name) != level:
                level, played = latest, min(played, seconds / 2)
                times.clear()
            times.append(dt)
            played += min(dt, LONGEST_FRAME)
            if played >= seconds and len(times) >= WARM_UP_FRAMES + LEAST_FRAMES:
                self._quit()
            else:
                super()._frame(dt)

    with rare_collections():
        TimedPlayer(load_demo(name), Options(SIZE, quality=quality)).play()
    return 1000 * statistics.median(times[WARM_UP_FRAMES:]), level


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default all demos and games")
    parser.add_argument("--lessons", action="store_true", help="play the lessons too")
    parser.add_argument("--seconds", type=float, default=3, help="for each demo at each quality; a lesson gets half")
    options, groups = parser.parse_args(), demo_names()
    for name in options.names:
        if name not in groups:
            parser.error(f"no demo named {name!r}; `kinema list` names them")
    if not 0 < options.seconds < 3600:
        parser.error(f"--seconds must be above 0 and below 3600, not {options.seconds}")
    if not (context := open_context()).has_display:
        parser.error("there is no display to open a window on; run it under xvfb-run")

    print(f"{context.renderer}, {os.cpu_count()} cores, {SIZE[0]}x{SIZE[1]}\n")
    print("| Demo | High, ms | Default, ms | Default, frames a second | Level |\n|---|---|---|---|---|")
    for name in options.names or [name for name, group in groups.items() if options.lessons or group != "lessons"]:
        seconds = options.seconds / (2 if groups[name] == "lessons" else 1)
        (high, _), (default, level) = play(name, "high", seconds), play(name, "auto", seconds)
        print(f"| `{name}` | {high:.0f} | {default:.0f} | {1000 / default:.0f} | {level} |", flush=True)


if __name__ == "__main__":
    main()
