"""Plots of the straight-line methods: the readings, those in the window, and the line."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import TOO_LARGE, InputError
from ..estimate.classic.chart import Chart
from ..estimate.classic.result import StraightLine
from ..result import METHOD
from ..words import count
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
    numbered,
    panel_grid,
    panel_title,
    reading_look,
    room_in,
    shared_legend,
)

_MOST_BELOW_A_PANEL = 5  # series in a panel's own legend
_MARGIN = 0.2  # inches, beside the lines at the head of the figure


def classic_figure(runs: Sequence[tuple[str, StraightLine]], series: Sequence[str] = ()) -> Figure:
    """A panel for each chart of each labelled result. The named `series` keep the colours of their match."""
    charts = [(result, chart) for _, result in runs for chart in result.charts]
    if len(charts) > MAX_PANELS:
        text = f"The plot would need {len(charts)} panels, and holds {MAX_PANELS}."
        raise InputError(text, "Draw fewer runs at once.", kind=TOO_LARGE)
    figure, panels = panel_grid(len(charts))
    have_same_series = len({tuple(trace.name for trace in result.charts[0].traces) for _, result in runs}) == 1
    numbers = numbered([*series, *(trace.name for _, chart in charts for trace in chart.traces)])
    sharing_legend = list[Any]()  # the panels whose legend goes below the whole figure
    for axes, (result, chart) in zip(panels, charts, strict=True):
        is_first_chart = chart is result.charts[0]
        _draw(axes, chart, numbers, with_names=is_first_chart)
        if have_same_series or (len(chart.traces) > _MOST_BELOW_A_PANEL and not sharing_legend):
            sharing_legend.append(axes)
        else:
            legend(axes)
        if is_first_chart and len(runs) > 1:
            # The captions name the method.
            run_name = words.run_name(label for label in result.run_labels if label.name != METHOD)
            panel_title(axes, run_name, *_captions(result, room_in(axes)))
    shared_legend(figure, entries_in(sharing_legend))

    _, first = runs[0]
    title = first.title if all(result.title == first.title for _, result in runs) else ""
    head(figure, title, _captions(first, figure.get_figwidth() - _MARGIN) if len(runs) == 1 else [])
    return figure


def window_of(result: StraightLine) -> str:
    """Such as "from 10 to 830 min"."""
    first, last = result.facts["window_from"], result.facts["window_to"]
    start = "at" if first == last else f"from {typeset.number(first.value)} to"
    return f"{start} {typeset.quantity(last.value, last.unit)}"


def _captions(result: StraightLine, inches: float) -> list[str]:
    """The method, its values and its window, in lines of that width."""
    remark = "no interval" if result.is_unchecked else ""
    first, *others = [
        words.equation(key, estimate, "" if estimate.interval else remark)
        for key, estimate in result.parameters.items()
    ]
    return [
        *flowed([f"{result.method}: {first}", *others], inches),
        f"{count(result.points, 'reading')} {window_of(result)}",
    ]


def _draw(axes: Any, chart: Chart, numbers: Mapping[str, int], with_names: bool) -> None:
    for trace in chart.traces:
        look = reading_look(numbers[trace.name], len(trace.x))
        name = literal(trace.name) if with_names else ""
        axes.plot(trace.x[trace.used], trace.y[trace.used], label=name, **look | {"fillstyle": "full"})
        axes.plot(trace.x[~trace.used], trace.y[~trace.used], alpha=0.6, **look)
    if not all(trace.used.all() for trace in chart.traces):
        axes.plot([], [], label="outside the window", **reading_look(0, 1) | {"color": "grey"})
    if chart.y_axis.is_logarithmic:
        axes.set_yscale("log")
    if chart.x_axis.is_logarithmic:
        axes.set_xscale("log")
    else:
        axes.locator_params(axis="x", nbins=5)
    axes.set_ylim(axes.get_ylim())  # the readings set the scale, not the line's extension
    for trace in chart.traces:
        order = np.argsort(trace.x)
        x, fitted, used = trace.x[order], trace.fitted[order], trace.used[order]
        axes.plot(x, fitted, ":", color="black", linewidth=0.8)
        axes.plot(x[used], fitted[used], color="black", linewidth=1.2, label="line")
    if chart.band:
        axes.axhspan(*chart.band, color=colour(0), alpha=0.1, linewidth=0)
    axes.set_xlabel(typeset.column_title(chart.x_axis.quantity, chart.x_axis.unit))
    axes.set_ylabel(typeset.column_title(chart.y_axis.quantity, chart.y_axis.unit))
