"""LaTeX formulas as pictures, by the MicroTeX that comes with ImGui."""

import functools
import os
import tempfile
from contextlib import suppress
from pathlib import Path

import imgui_bundle
import numpy as np
from imgui_bundle import imgui, imgui_microtex

from ..engine.core.arrays import Array

MATH_FONT = Path(imgui_bundle.__file__).parent / "assets" / "fonts" / "latex" / "latinmodern-math.otf"
MAX_SIDE = 4096

_NEUTRAL_LOCALES = (Path("/usr/lib/locale/C.utf8"), Path("/usr/lib/locale/C.UTF-8"))


def typeset(latex: str, size: float) -> Array | None:
    """White on nothing, with letters `size` pixels high. None if it is not LaTeX."""
    _start()
    return _render(latex, size)


def _render(latex: str, size: float) -> Array | None:
    try:
        formula = imgui_microtex.render(latex, size, imgui.ImVec4(1, 1, 1, 1), imgui_microtex.TexStyle.display)
    except (RuntimeError, ValueError, IndexError, TypeError):
        return None
    fits = min(formula.width, formula.height) > 0 and max(formula.width, formula.height) <= MAX_SIDE
    return np.array(formula.pixels_as_array()) if fits else None


@functools.cache
def _start() -> None:
    """MicroTeX needs the locale en_US.UTF-8, which many a Linux lacks. It looks once, and C.UTF-8 will do."""
    imgui_microtex.init(str(MATH_FONT.with_suffix(".clm1")), str(MATH_FONT))
    neutral = next((folder for folder in _NEUTRAL_LOCALES if folder.is_dir()), None)
    if not neutral or "LOCPATH" in os.environ:
        return
    # The C library remembers a name that it did not find, so the stand-in has to be there at the first try.
    with suppress(OSError), tempfile.TemporaryDirectory() as folder:
        Path(folder, "en_US.UTF-8").symlink_to(neutral)
        os.environ["LOCPATH"] = folder
        try:
            _render("1+2", 12)
        finally:
            del os.environ["LOCPATH"]
