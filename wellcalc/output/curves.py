"""Plots of drawdown, flux and inflow profiles."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..forecast.tables import Drawdowns
from ..result import HIGH, LOW, Column, Result
from .figures import Figure, legend, literal, new_figure

Labelled = Sequence[tuple[str, Result]]  # the runs of a sweep
_STYLES = ("-", "--", ":", "-.")


def _name(*parts: str) -> str:
    return literal(", ".join(filter(None, parts)))


def _time_axis(axes: Any, time: Column) -> np.ndarray:
    """Set the axis up, and return the rows that it can show, in order."""
    finite = np.flatnonzero(np.isfinite(time.values))
    rows = finite[np.argsort(time.values[finite])]
    positive = time.values[rows][time.values[rows] > 0]
    evenly = len(positive) > 3 and np.median(positive) > 0.03 * positive[-1]
    if (
        len(positive) > 1
        and positive[-1] > 30 * positive[0]
        and not (evenly and len(set(np.diff(positive).round(9))) < len(positive) / 2)
    ):
        axes.set_xscale("log")
        rows = rows[time.values[rows] > 0]
    axes.set_xlabel(time.header)
    return rows


def _curve(axes: Any, time: np.ndarray, values: np.ndarray, **style: Any) -> None:
    axes.plot(time, np.where(np.isfinite(values), values, np.nan), marker="." if len(time) < 16 else "", **style)


def drawdown_figure(runs: Sequence[tuple[str, Drawdowns]]) -> Figure:
    """With the first run's readings. A column that comes with a range gets a band."""
    figure, (axes,) = new_figure()
    for number, (label, table) in enumerate(runs):
        rows = _time_axis(axes, table.columns[0])
        names = set(table)
        edges = {f"{name} {end}" for name in names for end in (LOW, HIGH)} & names
        for place, column in enumerate(each for each in table.columns[1:] if each.name not in edges):
            colour, style = (number, place) if len(runs) > 1 else (place, place // 10)
            look = {"color": f"C{colour % 10}", "linestyle": _STYLES[style % 4]}
            _curve(axes, table["time"][rows], column.values[rows], label=_name(column.name, label), **look)
            if {f"{column.name} {LOW}", f"{column.name} {HIGH}"} <= edges:
                low, high = (table[f"{column.name} {end}"][rows].astype(float) for end in (LOW, HIGH))
                band = "95 % range" if not place and not number else None
                axes.fill_between(table["time"][rows], low, high, color=look["color"], alpha=0.2, lw=0, label=band)
            if column.name in table.measured and not number:
                axes.plot(*table.measured[column.name], "o", color=look["color"], markersize=3.5, fillstyle="none")
    axes.set_ylabel(f"drawdown [{runs[0][1].columns[1].unit}]")
    axes.set_title(literal(runs[0][1].title))
    legend(axes)
    return figure


def flux_figure(runs: Labelled) -> Figure:
    figure, panels = new_figure(2, sharex=True)
    for axes, place in zip(panels, (1, 2), strict=True):
        for label, table in runs:
            rows = _time_axis(axes, table.columns[0])
            values = table.columns[place].values[rows]
            _curve(axes, table["time"][rows], values, label=_name(label))
        if len(values) and values.min() > 0 and values.max() > 100 * values.min():
            axes.set_yscale("log")
        axes.set_ylabel(table.columns[place].header)
        axes.label_outer()
    panels[0].set_title(literal(runs[0][1].title))
    legend(panels[0])
    return figure


def profile_figure(runs: Labelled) -> Figure:
    """Inflow against depth, at up to eight of the times."""
    figure, (axes,) = new_figure()
    for number, (label, table) in enumerate(runs):
        times = np.unique(table["time"][np.isfinite(table["inflow"])])
        pieces = len(np.unique(table["top"]))
        for place, time in enumerate(
            times[np.unique(np.linspace(0, len(times) - 1, min(8, len(times))).round().astype(int))]
        ):
            rows = np.flatnonzero(table["time"] == time)[:pieces]
            depths = np.column_stack((table["top"][rows], table["bottom"][rows])).ravel()
            name = _name(f"{time:.3g} {table.units['time']}", label)
            axes.plot(np.repeat(table["inflow"][rows], 2), depths, _STYLES[number % 4], color=f"C{place}", label=name)
    axes.invert_yaxis()
    axes.set_xlabel(f"inflow per piece of screen [{table.units['inflow']}]")
    axes.set_ylabel(f"depth [{table.units['top']}]")
    axes.set_title(literal(table.title))
    legend(axes)
    return figure
