"""The full profiler: frame time by system, the passes on the GPU, and the worst frame."""

import numpy as np
from imgui_bundle import ImVec2, ImVec4, imgui, implot

from ..engine.core.color import parse_color
from ..engine.ecs.profiler import PAUSES, FrameRecord, Profiler, Timing
from .imgui_layer import UiLayer
from .plots import COLORS
from .theme import ACCENT, MUTED, heading, literal, panel, right_aligned, spacing, text

WIDTH, PLOT_HEIGHT, TABLE_HEIGHT, FLAME_ROW = 560, 135, 210, 20
REFRESH_SECONDS = 0.5
OTHERS = ImVec4(0.45, 0.48, 0.55, 1)
MARK_COLORS = {"span": ImVec4(0.3, 0.75, 0.7, 1), "gc": ImVec4(1, 0.33, 0.3, 1), "compile": ImVec4(1, 1, 1, 1)}


class ProfilerPanel:
    def __init__(self, ui: UiLayer) -> None:
        self._ui, self._age = ui, 0.0
        self._profiler: Profiler | None = None

    def draw(self, profiler: Profiler, dt: float) -> None:
        self._age += dt
        if profiler is not self._profiler or self._age >= REFRESH_SECONDS:
            self._refresh(profiler)
        with panel("profiler", (1, 0), WIDTH, opaque=True), spacing(3):
            heading("Profiler", self._ui.bold, 17)
            figures = zip(("median", "95%", "99%", "max"), self._frame[2:], strict=True)
            right_aligned("    ".join(f"{name} {ms:.1f}" for name, ms in figures) + " ms", ACCENT)
            self._plot()
            self._table()
            text(profiler.frames[-1].counted, MUTED, wrap=True)
            imgui.separator()
            self._worst(profiler)

    def _refresh(self, profiler: Profiler) -> None:
        self._profiler, self._age = profiler, 0.0
        self._frame, self._gpu = profiler.frame_timing(), {row.name: row.median_ms for row in profiler.gpu_timings()}
        systems = sorted(profiler.timings(), key=lambda row: -row.p95_ms)
        self._rows = [row for row in systems if row.p95_ms >= 0.01] + profiler.mark_timings()
        shades = [ImVec4(*parse_color("color", color), 1) for color in COLORS[:-1]]
        self._colors = {row.name: shade for row, shade in zip(systems, shades, strict=False)}
        frames = [frame for frame in profiler.frames if frame] or [FrameRecord()]
        spent = [{name: ms for (name, _), ms in frame.system_ms().items()} for frame in frames]
        layers = np.cumsum([[0.0] * len(frames), *([one.get(name, 0) for one in spent] for name in self._colors)], 0)
        self._layers = np.vstack([layers, [frame.ms for frame in frames]])
        self._paused = {
            kind: np.flatnonzero([any(marked == kind for _, marked in frame.marked_ms.copy()) for frame in frames])
            for kind in PAUSES
        }

    def _plot(self) -> None:
        ago = np.arange(1.0 - self._layers.shape[1], 1)
        top = 1.25 * max(self._frame.p99_ms if len(ago) > 120 else self._frame.p95_ms, 1)
        imgui.push_font(None, 13)
        if implot.begin_plot("##frames", ImVec2(-1, PLOT_HEIGHT), implot.Flags_.no_frame | implot.Flags_.no_inputs):
            implot.setup_axes("", "ms", implot.AxisFlags_.no_tick_labels)
            implot.setup_axes_limits(min(ago[0], -60), 0, 0, top, implot.Cond_.always)
            for number, color in enumerate([*self._colors.values(), OTHERS]):
                fill = implot.Spec(fill_color=color, fill_alpha=0.9)
                implot.plot_shaded(f"##{number}", ago, self._layers[number], self._layers[number + 1], fill)
            for row, (kind, places) in enumerate(self._paused.items()):
                color, shape = MARK_COLORS[kind], implot.Marker_.down
                dots = implot.Spec(
                    line_color=color, fill_color=color, marker=shape, marker_fill_color=color, marker_size=3
                )
                implot.plot_scatter(f"##{kind}", ago[places], np.full(len(places), top * (0.96 - 0.07 * row)), dots)
            implot.end_plot()
        # ImPlot's own legend would give the marks other colours.
        imgui.dummy(ImVec2(40, 0))
        for kind, name in PAUSES.items():
            imgui.same_line(0, 14)
            text(f"▼ {name}", MARK_COLORS[kind])
        imgui.pop_font()

    def _table(self) -> None:
        if not imgui.begin_table("systems", 6, imgui.TableFlags_.scroll_y, ImVec2(0, TABLE_HEIGHT)):
            return
        imgui.table_setup_column("system", imgui.TableColumnFlags_.width_stretch)
        for title in ("stage", "median", "95%", "max", "GPU"):
            imgui.table_setup_column(title, imgui.TableColumnFlags_.width_fixed, 52)
        imgui.table_setup_scroll_freeze(0, 1)
        self._cells(("system", "stage", "median", "95%", "max", "GPU"), MUTED)
        for row in self._rows:
            self._row(row)
        imgui.end_table()

    def _row(self, row: Timing) -> None:
        gpu = f"{self._gpu[row.name]:.2f}" if row.stage == "render" and row.name in self._gpu else ""
        times = (f"{ms:.2f}" for ms in (row.median_ms, row.p95_ms, row.max_ms))
        self._cells((row.name, row.stage, *times, gpu), MARK_COLORS.get(row.stage) or self._colors.get(row.name))

    def _cells(self, cells: tuple[str, ...], color: ImVec4 | None) -> None:
        for column, cell in enumerate(cells):
            imgui.table_next_column()
            if column < 2:
                text(cell, MUTED if column else color)
            else:
                imgui.dummy(ImVec2(0, 0))
                right_aligned(cell, MUTED if color is MUTED else None, gap=0)

    def _worst(self, profiler: Profiler) -> None:
        """Its systems along a line of time, with the marks below them."""
        frame = profiler.worst
        imgui.align_text_to_frame_padding()
        text(f"Worst: frame {frame.number}, {frame.ms:.1f} ms")
        imgui.same_line(WIDTH - 84)
        if imgui.button("Release", ImVec2(70, 0)):
            profiler.release_worst()
        corner, width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail().x
        imgui.dummy(ImVec2(width, 2 * FLAME_ROW))
        if not frame:
            return
        origin, canvas = frame[0].start_ns, imgui.get_window_draw_list()
        zoom = width / max(frame[-1].end_ns - origin, 1)
        # Long marks go first, so that those inside them stay in view.
        for span in (*frame, *sorted(frame.marks, key=lambda mark: -mark.ms)):
            left, top = corner.x + (span.start_ns - origin) * zoom, corner.y + FLAME_ROW * (span.stage in MARK_COLORS)
            low, high = ImVec2(left, top), ImVec2(left + max(span.ms * 1e6 * zoom - 1, 1), top + FLAME_ROW - 1)
            color = MARK_COLORS.get(span.stage) or self._colors.get(span.name, OTHERS)
            canvas.add_rect_filled(low, high, imgui.get_color_u32(color))
            if imgui.calc_text_size(name := literal(span.name)).x < high.x - low.x - 6:
                canvas.add_text(ImVec2(low.x + 3, low.y + 2), imgui.get_color_u32(ImVec4(0, 0, 0, 1)), name)
            if imgui.is_mouse_hovering_rect(low, high) and imgui.begin_tooltip():
                text(f"{span.name} ({PAUSES.get(span.stage, span.stage)}): {span.ms:.2f} ms")
                imgui.end_tooltip()
