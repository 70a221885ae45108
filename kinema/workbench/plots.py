"""Draws a plot of a scene's panel."""

import numpy as np
from imgui_bundle import ImVec2, ImVec4, imgui, implot

from ..components.ui.readouts import Plot, Series
from ..engine.core.color import parse_color
from .theme import literal

COLORS = ("#ffb854", "#4fc3f7", "#f06292", "#81c784", "#b39ddb", "#fff176", "#e0e0e0")
"""For curves that name none."""
FARTHEST = 1e30
"""ImPlot draws in single precision, so a curve breaks off beyond this."""

_FLAGS = implot.Flags_.no_title | implot.Flags_.no_frame | implot.Flags_.no_menus | implot.Flags_.no_box_select


def draw_plot(plot: Plot, height: float) -> None:
    imgui.push_font(None, 13)
    if implot.begin_plot("##plot", ImVec2(-1, height), _FLAGS):
        for axis, label, ends, logarithmic in zip(
            (implot.ImAxis_.x1, implot.ImAxis_.y1), plot.labels, plot.ranges, plot.logarithmic, strict=True
        ):
            ends = ends or (_decades(plot, axis) if logarithmic else None)
            implot.setup_axis(axis, literal(label) or None, 0 if ends else implot.AxisFlags_.auto_fit)
            implot.setup_axis_scale(axis, implot.Scale_.log10 if logarithmic else implot.Scale_.linear)
            if ends:
                implot.setup_axis_limits(axis, ends[0], ends[1], implot.Cond_.always)
        implot.setup_legend(implot.Location_.east, implot.LegendFlags_.outside)
        for number, series in enumerate(plot.series):
            _draw_series(series, number)
        if plot.mark is not None:
            line = implot.Spec(line_color=ImVec4(1, 1, 1, 0.6), flags=implot.ItemFlags_.no_fit)
            implot.plot_inf_lines("##mark", np.array([plot.mark]), line)
        implot.end_plot()
    imgui.pop_font()


def _decades(plot: Plot, axis: int) -> tuple[float, float]:
    """ImPlot's own fit goes down to 0, which a logarithmic axis never reaches."""
    values = np.concatenate([[], *(s.x if axis == implot.ImAxis_.x1 else s.y for s in plot.series)])
    powers = np.log10(values[(values > 1 / FARTHEST) & (values < FARTHEST)])
    return (10 ** np.floor(powers.min()), 10 ** (np.floor(powers.max()) + 1)) if len(powers) else (1, 10)


def _draw_series(series: Series, number: int) -> None:
    color = ImVec4(*series.color or parse_color("color", COLORS[number % len(COLORS)]), 1)
    # A name that is blank or starts with an underscore stays out of the legend.
    name = f"{'' if series.name.startswith('_') else literal(series.name.strip())}##{number}"
    x, y = (np.where(np.abs(values) < FARTHEST, values, np.nan) for values in (series.x, series.y))
    if len(x) == 1:
        dot = implot.Spec(line_color=color, marker=implot.Marker_.circle, marker_fill_color=color, marker_size=3.5)
        implot.plot_scatter(name, x, y, dot)
    else:
        implot.plot_line(name, x, y, implot.Spec(line_color=color, line_weight=1.8))
