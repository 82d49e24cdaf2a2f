"""The map of a dewatered excavation: its outline, the contour of the target, and the places that set the rates."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..decide.dewatering.answer import Dewatering
from ..units import LENGTH, RATE
from . import typeset
from .figures import Figure, only_run
from .map_plot import map_figure

_TARGET = "#00664a"


def pit_figure(runs: Sequence[tuple[str, Dewatering]], tallest: float = 6.6) -> Figure:
    result = only_run(runs, "map")
    units = result.study.units
    total = typeset.quantity(result.shown_total / units[RATE].size, units[RATE].label, 4)
    shows = f"of {result.scheme.pit.level} {units.when(result.scheme.time)}, at {total} in all"
    grid = replace(result.map, title=result.title, shows=shows)
    return map_figure([("", grid)], tallest, partial(_mark_scheme, result))


def _mark_scheme(result: Dewatering, axes: Any) -> None:
    scheme, grid = result.scheme, result.map
    unit = grid.study.units[LENGTH]
    for line in axes.lines:  # a boundary that lies off the map needs no entry in the legend
        if not any(axes.viewLim.contains(*point) for point in line.get_xydata()):
            line.set_label("_")
    target = scheme.pit.drawdown / unit.size
    values = np.ma.masked_invalid(grid.sampled.drawdown / unit.size)
    if values.min() < target < values.max():
        axes.contour(grid.across / unit.size, grid.down / unit.size, values, [target], colors=_TARGET, linewidths=1.8)
        axes.plot([], [], color=_TARGET, linewidth=1.8, label=f"target, {typeset.quantity(target, unit.label, 4)}")
    wettest = scheme.pumping.deciding / unit.size
    axes.plot(wettest.real, wettest.imag, "x", color=_TARGET, markersize=6, mew=1.6, zorder=4, label="wettest")
    if len(idle := grid.study.site.well_positions[scheme.pumping.rates == 0] / unit.size):
        axes.plot(idle.real, idle.imag, "o", color="white", mec="black", markersize=5, zorder=4.5, label="idle well")
