"""What the window shows while kernels compile."""

from imgui_bundle import ImVec2, imgui

from ..app.progress import EXPLANATION
from .theme import MUTED, panel, text


def compile_notice(kernel: str, count: int) -> None:
    with panel("compiling", (0.5, 0.5), 440):
        text(EXPLANATION)
        # A negative fraction makes the bar sweep: how many kernels a scene needs is not known ahead.
        imgui.progress_bar(-imgui.get_time() / 4, ImVec2(-1, 6), "")
        text(f"{count}: {kernel.strip('_').replace('_', ' ')}", MUTED)
