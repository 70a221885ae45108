"""`kinema doctor`: what works on this machine, and how to fix what does not."""

import platform
from collections.abc import Iterator
from typing import NamedTuple

from .. import __version__
from ..engine.core.errors import GraphicsError, printable
from ..engine.native.cache import cache_fault, cache_folder
from ..engine.native.library import open_library
from ..engine.native.targets import this_target
from ..engine.platform.pygames import pygame_fault


class Finding(NamedTuple):
    status: str
    """"ok", "note" for something that Kinema can do without, or "FAULT"."""
    topic: str
    detail: str


def doctor() -> int:
    findings = [Finding("ok", "Kinema", f"{__version__} on Python {platform.python_version()}")]
    if fault := pygame_fault():
        findings.append(Finding("FAULT", "pygame", fault))
    findings += [*_graphics(), _audio(), _kernels(), _cache()]
    for status, topic, detail in findings:
        print(f"{status:6}{topic:9}{printable(detail)}")
    return int(any(finding.status == "FAULT" for finding in findings))


def _graphics() -> Iterator[Finding]:
    from ..engine.platform.window.gl_context import open_context

    try:
        context = open_context()
        from ..engine.render.gl.programs import Program, ProgramKey
        from ..engine.render.gl.render_targets import RenderTarget, TargetFormat

        Program(ProgramKey("fullscreen.vert", "sky.frag")).delete()
        RenderTarget(TargetFormat((16, 16), 4, depth=True)).delete()
    except GraphicsError as error:
        yield Finding("FAULT", "OpenGL", str(error))
        return
    yield Finding("ok", "OpenGL", f"{context.version}, {context.renderer}")
    if context.software:
        yield Finding("note", "GPU", "drawing is in software, and slow; install the GPU's driver if there is one")
    if context.has_display:
        yield Finding("ok", "Display", context.driver)
    else:
        yield Finding("note", "Display", "none, so scenes play off screen; for a window, use a desktop or xvfb-run")


def _audio() -> Finding:
    import pygame

    from ..engine.platform.audio.mixer import open_audio

    if fault := open_audio():
        return Finding("note", "Audio", f"no device ({fault}), so games play silently; connect one to hear them")
    rate = pygame.mixer.get_init()[0]
    pygame.mixer.quit()
    return Finding("ok", "Audio", f"{rate} Hz")


def _kernels() -> Finding:
    if isinstance(reason := open_library(), str):
        return Finding("note", "Kernels", f"compiled on first use for {this_target()}, because {reason}")
    return Finding("ok", "Kernels", f"built at the install, for {this_target()}")


def _cache() -> Finding:
    folder = cache_folder()
    if fault := cache_fault(folder):
        # An installed Kinema needs the cache only for users' own kernels.
        return Finding("FAULT" if isinstance(open_library(), str) else "note", "Cache", fault)
    kernels = [*folder.glob("*/*.o"), *folder.glob("*/*/*.nbc")]
    megabytes = sum(file.stat().st_size for file in kernels) / 1e6
    return Finding("ok", "Cache", f"{len(kernels)} compiled kernels ({megabytes:.1f} MB) in {folder}")
