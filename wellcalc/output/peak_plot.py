"""Each peak, marked on the curve that it tops."""

from collections.abc import Sequence

from ..forecast.peaks import PeakTable
from . import typeset, words
from .curves import heading
from .figures import Figure, legend, line_look, literal, new_figure, only_run, scales_of
from .time_axes import flattens, log_limits, time_axis, time_scale


def peak_figure(runs: Sequence[tuple[str, PeakTable]], axes: str | None = None) -> Figure:
    table = only_run(runs, "table of peaks")
    study, (time, *curves) = table.study, table.history().columns
    x_scale, y_scale = scales_of(axes) if axes else (time_scale(study, time.values), "linear")
    wells = {well.name for well in study.site.wells}
    sides = ([each.values for each in curves if (each.name in wells) == side] for side in (True, False))
    apart = y_scale == "linear" and flattens(*sides)
    figure, panels = new_figure(1 + apart, sharex=True, height_ratios=(2, 3) if apart else None)
    figure.set_figheight(5.4 if apart else 4.2)
    time_axis(panels, time, x_scale)
    for place, (curve, peak, when) in enumerate(zip(curves, table["peak"], table["time"], strict=True)):
        panel, look = panels[0 if curve.name in wells else -1], line_look(place)
        panel.plot(time.values, curve.values, label=literal(words.place_name(study, curve.name)), **look)
        if peak is not None:
            panel.plot(when, peak, "o", color=look["color"], fillstyle="none", clip_on=False)
    panels[-1].plot([], [], "o", color="0.3", fillstyle="none", label="peak")
    for panel in panels:
        panel.set_ylabel(typeset.with_unit(table.watched.quantity.capitalize(), table.units["peak"]))
    if y_scale == "log":
        log_limits(panels[0], [each.values for each in curves])
    legend(*panels)
    heading(figure, runs)
    return figure
