"""Plots of the straight-line methods: the readings, those in the window, and the line."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimate.classic.result import LEAST, Chart, StraightLine
from ..log import count
from . import typeset, words
from .figures import (
    MAX_PANELS,
    Figure,
    colour,
    entries_in,
    flowed,
    head,
    legend,
    literal,
    panel_grid,
    panel_title,
    reading_look,
    room_in,
    shared_legend,
)

_MOST_BELOW_A_PANEL = 5  # series


def classic_figure(runs: Sequence[tuple[str, StraightLine]]) -> Figure:
    """A panel for each chart of each labelled result."""
    charts = [(label, result, chart) for label, result in runs for chart in result.charts]
    if len(charts) > MAX_PANELS:
        raise InputError(f"The plot would need {len(charts)} panels, and holds {MAX_PANELS}. Draw fewer runs at once.")
    figure, panels = panel_grid(len(charts))
    alike = len({(run.well_name, *(trace.name for trace in run.charts[0].traces)) for _, run in runs}) == 1
    shared = list[Any]()  # the panels whose legend goes below the whole figure
    for axes, (label, result, chart) in zip(panels, charts, strict=True):
        _draw(axes, chart, result.well_name, named=chart is result.charts[0])
        if alike or (len(chart.traces) > _MOST_BELOW_A_PANEL and not shared):
            shared.append(axes)
        else:
            legend(axes)
        if chart is result.charts[0] and len(runs) > 1:
            label = words.swept(label).removeprefix(result.solver).removeprefix(", ")
            panel_title(axes, label, *_findings(result, room_in(axes)))
    shared_legend(figure, entries_in(shared))
    lines = _findings(runs[0][1], figure.get_figwidth() - 0.2) if len(runs) == 1 else []
    head(figure, runs[0][1].title if len({result.title for _, result in runs}) == 1 else "", lines)
    return figure


def window_of(result: StraightLine) -> str:
    """Such as "from 10 to 830 min"."""
    first, last = result.facts["window_from"], result.facts["window_to"]
    start = "at" if first == last else f"from {typeset.number(first.value)} to"
    return f"{start} {typeset.quantity(last.value, last.unit)}"


def _findings(result: StraightLine, inches: float) -> list[str]:
    """Two readings fix a line with no interval, and its values are still the method's answer."""
    remark = "no interval" if result.points < LEAST else ""
    values = [words.equation(key, each, "" if each.interval else remark) for key, each in result.parameters.items()]
    return [
        *flowed([f"{result.method}: {values[0]}", *values[1:]], inches),
        f"{count(result.points, 'reading')} {window_of(result)}",
    ]


def _draw(axes: Any, chart: Chart, well_name: str, named: bool) -> None:
    for number, trace in enumerate(chart.traces):
        look = reading_look(number, len(trace.x))
        name = literal(well_name if trace.name == "well" else trace.name)
        axes.plot(trace.x[trace.used], trace.y[trace.used], label=name if named else "", **look | {"fillstyle": "full"})
        axes.plot(trace.x[~trace.used], trace.y[~trace.used], alpha=0.6, **look)
    if not all(trace.used.all() for trace in chart.traces):
        axes.plot([], [], label="outside the window", **reading_look(0, 1) | {"color": "grey"})
    if chart.log:
        axes.set(**{f"{chart.log}scale": "log"})
    if chart.log != "x":
        axes.locator_params(axis="x", nbins=5)
    axes.set_ylim(axes.get_ylim())  # the readings set the scale, not the line's extension
    for trace in chart.traces:
        order = np.argsort(trace.x)
        x, fitted, used = trace.x[order], trace.fitted[order], trace.used[order]
        axes.plot(x, fitted, ":", color="black", linewidth=0.8)
        axes.plot(x[used], fitted[used], color="black", linewidth=1.2, label="line")
    if chart.band:
        axes.axhspan(*chart.band, color=colour(0), alpha=0.1, linewidth=0)
    axes.set_xlabel(typeset.header(chart.x_label))
    axes.set_ylabel(typeset.header(chart.y_label).replace("H0", "H₀"))
