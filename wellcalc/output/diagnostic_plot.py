"""The diagnostic plot: drawdown and its derivative on log-log axes, with the regimes marked."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..estimate.diagnosis import names
from ..estimate.diagnosis.diagnose import Diagnosis, rounded
from ..estimate.diagnosis.regimes import Regime
from ..estimate.diagnosis.stage import Stage
from ..units import LENGTH, TIME, TRANSMISSIVITY, UnitSystem
from .figures import MAX_PANELS, Figure, literal, panel_grid

_COLOURS = {names.STORAGE: "C4", names.RADIAL: "C2", names.RECHARGE: "C9", names.BARRIER: "C3", names.DELAYED: "C8"}


def diagnostic_figure(runs: Sequence[tuple[str, Diagnosis]]) -> Figure:
    """A panel for each series and rate of each labelled diagnosis; if they are too many, those with most readings."""
    stages = [(label, run.unit_system, *each) for label, run in runs for each in run.stages if len(each[0].times) > 2]
    kept = sorted(sorted(range(len(stages)), key=lambda index: -len(stages[index][2].times))[:MAX_PANELS])
    figure, panels = panel_grid(len(kept))
    for axes, index in zip(panels, kept, strict=True):
        label, units, stage, regimes = stages[index]
        _draw(axes, units, stage, regimes)
        axes.set_title(literal(", ".join(filter(None, [label, stage.heading]))), fontsize="medium")
    title = runs[0][1].title if len({run.title for _, run in runs}) == 1 else ""
    cut = f" (the {len(kept)} longest of {len(stages)} records)" if len(kept) < len(stages) else ""
    figure.suptitle(literal(title + cut))
    return figure


def _draw(axes: Any, units: UnitSystem, stage: Stage, regimes: list[Regime]) -> None:
    time, length, transmissivity = units[TIME], units[LENGTH], units[TRANSMISSIVITY]
    elapsed, change = stage.elapsed / time.size, stage.change / length.size
    # Scaled to the change of rate, so that the two curves meet on a unit slope, as they do in a first step.
    slope = stage.derivative * abs(stage.jump) / stage.rate / length.size
    look = {"markersize": 4 if len(elapsed) < 300 else 2, "linestyle": "", "rasterized": len(elapsed) > 5000}
    name = "drawdown" if stage.first else "change in level"
    axes.plot(elapsed[change > 0], change[change > 0], marker="o", color="C0", label=name, **look)
    axes.plot(elapsed[slope > 0], slope[slope > 0], marker="^", color="C1", label="derivative", **look)
    if (falling := slope < 0).any():
        axes.plot(elapsed[falling], -slope[falling], marker="x", color="grey", label="derivative below 0", **look)
    shown = np.concatenate((change[change > 0], np.abs(slope[np.abs(slope) > 0])))
    low, high = (max(shown.min(), 1e-4 * shown.max()), shown.max()) if len(shown) else (0.01, 1.0)
    axes.set_xlim(elapsed[0] / 1.3, elapsed[-1] * 1.3)
    axes.set_ylim(min(low / 2, high / 10), high * 2)
    axes.set(xscale="log", yscale="log")
    axes.tick_params(which="minor", labelleft=False, labelbottom=elapsed[-1] < 6 * elapsed[0])
    edges = np.sqrt(np.append(elapsed[0], elapsed) * np.append(elapsed, elapsed[-1]))
    for regime in regimes:
        span, label = edges[[regime.first, regime.last + 1]], regime.name
        if regime.transmissivity:
            level = abs(stage.jump) / (4 * math.pi * regime.transmissivity) / length.size
            axes.plot(span, [level, level], color="black", linewidth=1)
            label += f", T ≈ {rounded(regime.transmissivity / transmissivity.size)} {transmissivity.label}"
        shade = 0.07 if regime.name == names.EARLY else 0.16
        axes.axvspan(*span, color=_COLOURS.get(regime.name, "grey"), alpha=shade, linewidth=0, label=label)
    since = "time" if not stage.start else f"time since {stage.start / time.size:.5g} {time.label}"
    axes.set_xlabel(f"{since} [{time.label}]")
    axes.set_ylabel(f"{name} and derivative [{length.label}]")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize="small", frameon=False)
