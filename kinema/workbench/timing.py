"""Live time per system."""

from collections import deque
from statistics import median

import numpy as np
from imgui_bundle import ImVec2, imgui

from ..engine.ecs.profiler import Timing
from ..engine.render.frame import Frame
from ..engine.render.quality import FULL
from ..systems.ui.hud import HudReach
from ..world import World
from .theme import ACCENT, KEY_BAR_HEIGHT, MUTED, panel, right_aligned, spacing, text

REFRESH_SECONDS = 0.25
FRAMES_SHOWN = 30
IDLE_MS = 0.03
"""Built-in systems that take less than this have nothing to do, and are not listed."""


class TimingPanel:
    def __init__(self) -> None:
        self._intervals: deque[float] = deque([0.0] * 90, maxlen=90)
        self._rows: list[Timing] = []
        self._age = REFRESH_SECONDS

    def draw(self, world: World, dt: float) -> None:
        self._intervals.append(1000 * dt)
        self._age += dt
        if self._age >= REFRESH_SECONDS or not self._rows:
            built_in = {system.name for system in world.systems if system.built_in}
            rows = world.profiler.timings(FRAMES_SHOWN)
            self._rows = [row for row in rows if row.name not in built_in or row.median_ms >= IDLE_MS]
            self._age = 0.0
        interval = median(ms for ms in list(self._intervals)[-FRAMES_SHOWN:] if ms)
        with panel("timing", (1, 0), 240, below=world.cache(HudReach).get("top_right", 0), above=KEY_BAR_HEIGHT):
            text(f"{1000 / interval:.0f} fps", ACCENT)
            right_aligned(f"{interval:.1f} ms")
            history = np.array(self._intervals, np.float32)
            imgui.plot_lines("##frames", history, scale_min=0, scale_max=2 * interval, graph_size=ImVec2(-1, 30))
            with spacing(2):
                for row in self._rows:
                    _bar(row.median_ms / interval)
                    text(row.name, MUTED if row.median_ms < 0.05 * interval else None)
                    right_aligned(f"{row.median_ms:.2f}", MUTED)
            imgui.separator()
            text(f"Entities: {len(world):,}   Draw calls: {world.stats.draw_calls}", MUTED)
            if (quality := world.cache(Frame).quality) != FULL:
                text(f"Reduced quality: {quality.name}", MUTED)


def _bar(share: float) -> None:
    start, width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail().x
    end = ImVec2(start.x + width * min(share, 1), start.y + imgui.get_text_line_height())
    imgui.get_window_draw_list().add_rect_filled(start, end, imgui.get_color_u32(imgui.Col_.plot_histogram, 0.5), 2)
