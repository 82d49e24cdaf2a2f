"""The diagnostic plot: drawdown and its derivative on log-log axes, with the regimes marked."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..estimate.diagnosis import names
from ..estimate.diagnosis.diagnose import Diagnosis
from ..estimate.diagnosis.regimes import Regime
from ..estimate.diagnosis.stage import Stage
from ..units import LENGTH, TIME, TRANSMISSIVITY
from . import typeset, words
from .figures import (
    MAX_PANELS,
    Figure,
    colour,
    head,
    line_look,
    panel_grid,
    panel_title,
    reading_look,
    scales_of,
    shared_legend,
)
from .time_axes import log_limits

_COLOURS = {names.STORAGE: "C4", names.RADIAL: "C2", names.RECHARGE: "C9", names.BARRIER: "C3", names.DELAYED: "C8"}
_COLOURS |= {names.EARLY: "C1"}
_COLOURS |= {names.EXPONENTIAL: "C2", names.FAST_START: "C4", names.SLOW_START: "C8", names.TAIL: "C9"}


def diagnostic_figure(runs: Sequence[tuple[str, Diagnosis]], axes: str | None = None) -> Figure:
    """A panel for each series and rate of each labelled diagnosis; if they are too many, those with most readings."""
    stages = [(label, run, *each) for label, run in runs for each in run.stages if len(each[0].times) > 2]
    kept = sorted(sorted(range(len(stages)), key=lambda index: -len(stages[index][2].times))[:MAX_PANELS])
    figure, panels = panel_grid(len(kept))
    for panel, index in zip(panels, kept, strict=True):
        label, run, stage, regimes = stages[index]
        _draw(panel, run, stage, regimes, scales_of(axes) if axes else _usual_scales(stage, regimes))
        named = stage._replace(name=run.well_name) if stage.name == "well" else stage
        unit = run.unit_system[TRANSMISSIVITY]
        levels = [each.transmissivity / unit.size for each in regimes if each.transmissivity]
        found = [f"T ≈ {typeset.quantity(each, unit.label)}" for each in levels]
        panel_title(panel, ", ".join(filter(None, [words.swept(label), named.heading, *found])))
    shared_legend(figure)
    title = runs[0][1].title if len({run.title for _, run in runs}) == 1 else ""
    head(figure, title, [f"The {len(kept)} longest of {len(stages)} records."] if len(kept) < len(stages) else [])
    return figure


def _usual_scales(stage: Stage, regimes: list[Regime]) -> tuple[str, str]:
    """A slug's exponential decay is straight in linear time."""
    if stage.kind != "displacement":
        return "log", "log"
    return "linear", "linear" if regimes[0].name == names.OSCILLATION else "log"


def _draw(axes: Any, run: Diagnosis, stage: Stage, regimes: list[Regime], scales: tuple[str, str]) -> None:
    time, length = run.unit_system[TIME], run.unit_system[LENGTH]
    elapsed, change = stage.elapsed / time.size, stage.change / length.size
    # Scaled to the change of rate, so that the two curves meet on a unit slope, as they do in a first step.
    slope = stage.derivative * abs(stage.jump) / stage.rate / length.size
    look, name = reading_look(0, len(elapsed)), stage.kind if stage.first else "change in level"
    crosses = look | {"marker": "+", "color": colour(1)}
    if run.is_forecast:
        look, crosses = line_look(0), line_look(1) | {"linestyle": "--"}
    axes.plot(elapsed, change, label="model" if run.is_forecast else "readings", **look)
    axes.plot(elapsed, slope, label="derivative", **crosses)
    if scales[1] == "log":
        if (falling := slope < 0).any():
            below = crosses | {"marker": "x", "color": "grey", "linestyle": "", "markersize": 3}
            axes.plot(elapsed[falling], -slope[falling], label="derivative below 0", **below)
        log_limits(axes, [change, np.abs(slope), np.nanmax(change, keepdims=True) / 10])
    axes.set_xscale(scales[0])
    edges = np.sqrt(np.append(elapsed[0], elapsed) * np.append(elapsed, elapsed[-1]))
    for regime in regimes:
        span = edges[[regime.first, regime.last + 1]]
        if regime.transmissivity:
            level = abs(stage.jump) / (4 * math.pi * regime.transmissivity) / length.size
            axes.plot(span, [level, level], color="black", linewidth=1, label="level that gives T")
        axes.axvspan(*span, color=_COLOURS.get(regime.name, "grey"), alpha=0.16, linewidth=0, label=regime.name)
    since = f" since {typeset.quantity(stage.start / time.size, time.label, 5)}" if stage.start else ""
    axes.set_xlabel(typeset.with_unit(f"Time{since}", time.label))
    axes.set_ylabel(typeset.with_unit(typeset.capital(name), length.label))
