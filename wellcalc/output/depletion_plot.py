"""Pumping and depletion together: against time, or period by period."""

from collections.abc import Sequence

import numpy as np

from ..forecast.depletion import Depletions, depletion_table, names_of
from ..forecast.smooth import smoothed
from ..result import Result
from . import typeset, words
from .bands import draw_band, explain_band
from .curves import curve_look, draw_curve, draw_range, finished, has_range, label_of
from .figures import Figure, colour, new_figure, only_run, scales_of
from .time_axes import log_limits, time_axis, time_scale

_PUMPING = "0.87"


def depletion_figure(runs: Sequence[tuple[str, Depletions]], axes: str | None = None) -> Figure:
    """With the first run's pumping. A range is a band, or bars among several runs."""
    first = runs[0][1]
    curves = [smoothed(table, lambda study, _: depletion_table(study)) for _, table in runs]
    x_scale, y_scale = scales_of(axes) if axes else (time_scale(first.study, first["time"]), "linear")
    band = first.band() if first.band and len(runs) == 1 else None
    figure, (panel,) = new_figure()
    time_axis([panel], first.columns[0], x_scale)
    times, pumping = curves[0]["time"], curves[0].pumping
    rows = np.argsort(times)[np.isfinite(np.sort(times) + pumping[np.argsort(times)])]
    panel.fill_between(times[rows], pumping[rows], step="pre", color=_PUMPING, linewidth=0, label="pumping")
    for number, ((_, table), curve) in enumerate(zip(runs, curves, strict=True)):
        names = names_of(table.study)
        for place, name in enumerate(names):
            look = curve_look(runs, number, place)
            called = "depletion in all" if len(names) > 1 and not place else name
            label = label_of(called, words.run_name(table.run_labels))
            draw_curve(panel, band.table if band else curve, name, label=label, **look)
            if band:
                draw_band(panel, band, name, place, look["color"])
            elif has_range(table, name):
                draw_range(panel, table, name, look["color"])
    if band:
        explain_band([panel], band, colour(0))
    panel.set_ylabel(typeset.with_unit("Rate", first.columns[1].unit))
    if y_scale == "log":
        log_limits(panel, [pumping[rows], *(curve["depletion"] for curve in curves)])
    return finished(figure, [panel], runs)


def period_figure(runs: Sequence[tuple[str, Result]]) -> Figure:
    table = only_run(runs, "table of periods")
    figure, (panel,) = new_figure()
    edges = np.append(table["from"], table["to"][-1])
    time_axis([panel], table.columns[0]._replace(name="time", values=edges), "linear")
    panel.stairs(table["pumped"], edges, fill=True, color=_PUMPING, label="pumped")
    panel.stairs(table["volume"], edges, color=colour(0), linewidth=1.6, label="depleted")
    panel.set_ylabel(typeset.with_unit("Volume in each period", table.units["volume"]))
    return finished(figure, [panel], runs)
