"""A fit's picture: readings and model, their log-derivatives, and the residuals."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..estimate.derivative import log_derivative
from ..estimate.fitting.misfit import modelled
from ..estimate.fitting.result import Fit
from ..kinds import SLUG
from ..model.series import Series
from ..units import TIME
from .figures import Figure, legend, literal, new_figure


def fit_figure(fits: Sequence[tuple[str, Fit]]) -> Figure:
    """Columns of three panels: for levels and for discharges, in log time, linear time or both."""
    first = fits[0][1]
    kinds = sorted({each.is_discharge for _, fit in fits for each in fit.series})
    columns = [(kind, scale) for kind in kinds for scale in _time_scales(first)]
    figure, panels = new_figure(3, len(columns), sharex="col", height_ratios=(5, 3, 2))
    figure.set_figheight(8.5)
    colour = 0
    for label, fit in fits:
        dense = [replace(each, times=_dense_times(fit, each)) for each in fit.series]
        curves = modelled(fit.solved, dense, fit.misfit.resolution)[0]
        for each, model, smooth, curve in zip(fit.series, fit.modelled, dense, curves, strict=True):
            name = literal(", ".join(filter(None, [each.name, label])))
            line = replace(smooth, values=curve)
            for index in (index for index, (kind, _) in enumerate(columns) if kind == (each.is_discharge)):
                _draw(panels[index :: len(columns)], fit, each, model, line, name, f"C{colour % 10}")
                for lost in (lost for lost in fit.discounted if lost.name == each.name):
                    spots = lost.times / fit.study.units[TIME].size, lost.values / fit.unit_of(lost).size
                    panels[index].plot(*spots, "x", color=f"C{colour % 10}", label=f"{name}, passed over")
            colour += 1
    for axes, (_, scale) in zip(panels, columns, strict=False):
        axes.set_xscale(scale)
        if scale == columns[-1][1]:
            legend(axes)
    for axes in panels[-len(columns) :]:
        axes.axhline(0, color="black", linewidth=0.6)
        axes.set_xlabel(f"time [{first.study.units[TIME].label}]")
    method = f"{first.model.capitalize()}: {first.method}" if first.model else first.method
    rmse = f"{method}, RMSE {first.rmse:.3g} {first.rmse_unit}" if len(fits) == 1 else ""
    figure.suptitle(literal("\n".join(filter(None, [first.title, rmse]))), fontsize="medium")
    return figure


def _time_scales(fit: Fit) -> list[str]:
    if fit.solved.column_length:
        return ["linear"]
    changes, earliest = _changes(fit), min(each.times[each.times > 0].min(initial=np.inf) for each in fit.series)
    if not changes:
        return ["log"]
    return ["log", "linear"] if earliest < changes[0] / 30 else ["linear"]


def _changes(fit: Fit) -> list[float]:
    """The changes of rate before the last reading."""
    last = max(each.times[-1] for each in fit.series)
    return [time for time in fit.solved.schedule.changes.tolist() if time < last]


def _dense_times(fit: Fit, series: Series) -> np.ndarray:
    first, last = series.times[series.times > 0].min(initial=series.times[-1] or 1), series.times[-1] or 1
    times = [np.geomspace(first, last, 150), np.linspace(first, last, 400)]
    times += [change + np.append(0, np.geomspace(1e-4, 0.1, 12)) * last for change in _changes(fit)[:100]]
    every = np.unique(np.concatenate(times))
    return every[(every >= first) & (every <= last)]


def _draw(
    panels: Sequence[Any], fit: Fit, series: Series, model: np.ndarray, curve: Series, name: str, colour: str
) -> None:
    unit, clock = fit.unit_of(series), fit.study.units[TIME].size
    dots = {"marker": "o", "linestyle": "", "markersize": 3.5, "fillstyle": "none", "color": colour}
    shown = series.times > 0
    times, values = series.times[shown], series.values[shown] / unit.size
    panels[0].plot(times / clock, values, label=name, **dots)
    panels[0].plot(curve.times / clock, curve.values / unit.size, color=colour, linewidth=1.2)
    panels[2].plot(times / clock, values - model[shown] / unit.size, **dots)
    # Model and readings are differenced alike, step by step and in the time since each change.
    schedule = fit.solved.schedule
    step = schedule.step_at(times)
    for number in np.flatnonzero(np.bincount(step[step >= 0]) > 2):
        rows = step == number
        since = np.log(times[rows] - schedule.starts[number])
        panels[1].plot(times[rows] / clock, log_derivative(since, values[rows]), **dots)
        panels[1].plot(
            times[rows] / clock, log_derivative(since, model[shown][rows] / unit.size), color=colour, linewidth=1.2
        )
    quantity = "displacement" if fit.solved.test_type == SLUG else series.kind
    for axes, label in zip(panels, (quantity, "change per ln t", "reading − model"), strict=True):
        axes.set_ylabel(f"{label} [{unit.label}]")
