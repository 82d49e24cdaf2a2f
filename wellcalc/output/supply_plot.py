"""The pumped well's drawdown against the log of time, drawn on to the design time."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..decide.supply.answer import YieldsByMethod
from ..decide.supply.late_line import LateLine
from ..decide.supply.methods import MOELL_TIME, Evidence
from ..kinds import MODIFIED_MOELL
from ..result import column
from ..units import LENGTH, RATE, TIME
from . import typeset
from .figures import Figure, colour, head, legend, only_run, reading_look
from .time_axes import time_figure

_CURVE_POINTS = 60
_LINE, _MODEL = colour(1), colour(2)


def methods_figure(runs: Sequence[tuple[str, YieldsByMethod]]) -> Figure:
    """All is at the test's rate. The drawdown runs downward, as the level does."""
    result = only_run(runs, "yield")
    evidence = result.evidence
    units = result.study.units
    figure, (axes,) = time_figure(1, column("time", [evidence.time], units[TIME]), "log")
    first_time = _draw_readings(axes, evidence)
    if evidence.line:
        _draw_line(axes, evidence, evidence.line)
    if evidence.model and math.isfinite(evidence.time):
        times = np.geomspace(first_time, evidence.time, _CURVE_POINTS)
        _plot(
            axes,
            evidence,
            times,
            evidence.model.drawdowns(evidence.test.rate, times),
            color=_MODEL,
            label="fitted model",
        )
    for method, working, _ in result.methods:
        if working and method.name == MODIFIED_MOELL:
            early = working.terms["s100"]
            ends = np.array([early, early + working.terms["growth"]])
            look = {"marker": "D", "linestyle": "", "color": "black", "markersize": 5, "zorder": 4}
            _plot(axes, evidence, np.array([MOELL_TIME, evidence.time]), ends, label="s100, and with Δs", **look)
    _draw_limits(axes, evidence)
    axes.set_ylabel(typeset.with_unit("Drawdown", units[LENGTH].label))
    axes.invert_yaxis()
    legend(axes)
    rates = [
        f"{method.title} {_amount(evidence, working.rate, RATE)}" for method, working, _ in result.methods if working
    ]
    pumped = f"At the test's rate of {_amount(evidence, evidence.test.rate, RATE)}"
    head(figure, result.title, [f"{pumped}, drawn on to {units.duration(evidence.time)}", ";  ".join(rates)])
    return figure


def _amount(evidence: Evidence, value: float, dimension: Any) -> str:
    unit = evidence.study.units[dimension]
    return typeset.quantity(value / unit.size, unit.label)


def _plot(axes: Any, evidence: Evidence, times: np.ndarray, drawdowns: np.ndarray, **look: Any) -> None:
    units = evidence.study.units
    axes.plot(times / units[TIME].size, drawdowns / units[LENGTH].size, **look)


def _draw_readings(axes: Any, evidence: Evidence) -> float:
    """Returns the first time that is drawn."""
    test, line = evidence.test, evidence.line
    if line is None:
        times = test.pumping.times - test.start
        _plot(axes, evidence, times, test.pumping.values, label="readings", **reading_look(0, len(times)))
        return float(times.min())
    look = reading_look(0, len(line.times))
    is_as_read = len(test.study.schedule.changes_between(0, test.end * (1 - 1e-9))) == 1
    label = "readings" if is_as_read else "readings, corrected to that rate"
    _plot(axes, evidence, line.times[~line.used], line.drawdowns[~line.used], label=label, **look)
    on_line = look | {"fillstyle": "full", "label": "those on the line"}
    _plot(axes, evidence, line.times[line.used], line.drawdowns[line.used], **on_line)
    return float(line.times.min())


def _draw_line(axes: Any, evidence: Evidence, line: LateLine) -> None:
    units = evidence.study.units
    last = evidence.time if line.first_time < evidence.time < math.inf else float(line.times[line.used].max())
    ends = np.array([line.first_time, last])
    label = f"late line: {_amount(evidence, float(line.at(last)), LENGTH)} after {units.duration(last)}"
    _plot(
        axes,
        evidence,
        ends,
        line.at(ends),
        color=_LINE,
        linestyle="--",
        marker="o",
        markevery=[1],
        label=label,
        zorder=3,
    )


def _draw_limits(axes: Any, evidence: Evidence) -> None:
    unit = evidence.study.units[LENGTH]
    limits = [("available, Ha", evidence.available, "-")]
    if evidence.share < 1:
        limits.append(("less the margin, f Ha", evidence.share * evidence.available, ":"))
    for name, drawdown, dashes in limits:
        label = f"{name} = {_amount(evidence, drawdown, LENGTH)}"
        axes.axhline(drawdown / unit.size, color="0.3", linestyle=dashes, linewidth=0.9, label=label)
