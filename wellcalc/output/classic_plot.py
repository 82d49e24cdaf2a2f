"""Plots of the straight-line methods: the readings, those in the window, and the line."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimate.classic.result import Chart, StraightLine
from .figures import MAX_PANELS, Figure, legend, literal, panel_grid, plain_log_labels

_SYMBOLS = {"transmissivity": "T", "storativity": "S", "conductivity": "K", "loss_coefficient": "C"}


def classic_figure(runs: Sequence[tuple[str, StraightLine]]) -> Figure:
    """A panel for each chart of each labelled result."""
    charts = [(label, result, chart) for label, result in runs for chart in result.charts]
    if len(charts) > MAX_PANELS:
        raise InputError(f"The plot would need {len(charts)} panels, and holds {MAX_PANELS}. Draw fewer runs at once.")
    figure, panels = panel_grid(len(charts))
    for axes, (label, result, chart) in zip(panels, charts, strict=True):
        _draw(axes, chart)
        if chart is result.charts[0]:
            axes.set_title(literal(_heading(label, result)), fontsize="medium")
    return figure


def _heading(label: str, result: StraightLine) -> str:
    values = ", ".join(
        f"{_SYMBOLS[key.partition('.')[2]]} = {each.value:.4g} {each.unit}".rstrip()
        + ("" if each.interval else " (no interval)")
        for key, each in result.parameters.items()
    )
    first, last = result.facts["window_from"], result.facts["window_to"]
    span = f"at {last.value:.4g}" if first == last else f"from {first.value:.4g} to {last.value:.4g}"
    window = f"{result.solver}, {result.points} readings {span} {last.unit}"
    return "\n".join(filter(None, [label or result.title, window, values]))


def _draw(axes: Any, chart: Chart) -> None:
    for number, trace in enumerate(chart.traces):
        look = {"color": f"C{number % 10}", "marker": "os^"[number // 10 % 3], "markersize": 4, "linestyle": ""}
        axes.plot(trace.x[trace.used], trace.y[trace.used], label=literal(trace.name), **look)
        axes.plot(trace.x[~trace.used], trace.y[~trace.used], fillstyle="none", alpha=0.6, **look)
    if not all(trace.used.all() for trace in chart.traces):
        axes.plot([], [], "o", color="grey", markersize=4, fillstyle="none", label="outside the window")
    if chart.log:
        axes.set(**{f"{chart.log}scale": "log"})
    axes.set_ylim(axes.get_ylim())  # the readings set the scale, not the line's extension
    if chart.log == "y":
        plain_log_labels(axes.yaxis)
    for trace in chart.traces:
        order = np.argsort(trace.x)
        x, fitted, used = trace.x[order], trace.fitted[order], trace.used[order]
        axes.plot(x, fitted, ":", color="black", linewidth=0.8)
        axes.plot(x[used], fitted[used], color="black", linewidth=1.2)
    if chart.band:
        axes.axhspan(*chart.band, color="C0", alpha=0.1, linewidth=0)
    axes.set_xlabel(chart.x_label)
    axes.set_ylabel(chart.y_label)
    legend(axes)
