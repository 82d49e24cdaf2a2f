"""A site's conductivities by well: each test by each method, and the site's geometric mean."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimate.summary import FIT, MEAN, SITE, Row, Summary
from ..units import Unit
from . import typeset
from .figures import Figure, head, literal, new_figure, only_run, reading_look, shared_legend

_GROUP_WIDTH = 0.6  # the share of the room between two wells that their points take
_INCHES_PER_WELL = 0.3
_MOST_INCHES = 30
_MOST_LEVEL_LETTERS = 55  # in all the wells' names; with more, they are slanted
_LEAST_RANGE = 3  # the factor that the axis spans, so that a few per cent do not look like a great difference


def summary_figure(runs: Sequence[tuple[str, Summary]]) -> Figure:
    """An open symbol comes with a warning of its own, and a bar is a 95 % interval."""
    summary = only_run(runs, "summary")
    quantity, dimension = summary.quantity
    unit = summary.unit_system[dimension]
    rows = [row for row in summary.entries if not row.is_mean and getattr(row, quantity)]
    if not rows:
        raise InputError(f"No test determines the {quantity}, so there is nothing to plot.")
    wells = list(dict.fromkeys(row.well for row in rows))
    methods = list(dict.fromkeys(row.method for row in rows))
    looks = {method: reading_look(number, 1) | {"fillstyle": "full"} for number, method in enumerate(methods)}

    figure, (axes,) = new_figure()
    figure.set_figwidth(min(max(figure.get_figwidth(), _INCHES_PER_WELL * len(wells)), _MOST_INCHES))
    for position, well in enumerate(wells):
        group = [row for method in methods for row in rows if row.well == well and row.method == method]
        offsets = _GROUP_WIDTH * ((np.arange(len(group)) + 0.5) / len(group) - 0.5)
        for offset, row in zip(offsets, group, strict=True):
            look = looks[row.method] | {"markerfacecolor": "white" if summary.is_marked(row) else None}
            _draw_row(axes, row, position + offset, getattr(row, quantity) / unit.size, look)
    for method, look in looks.items():
        remark = " (a warning in every test)" if summary.common_doubts[method] else ""
        axes.plot([], [], label=summary.titles[method] + remark, **look)
    if any(map(summary.is_marked, rows)):
        axes.plot([], [], "o", color="grey", markerfacecolor="white", label="With a warning")
    if mean := getattr(summary.by_test()[SITE, MEAN][FIT], quantity):
        label = f"Mean of fits, {typeset.quantity(mean / unit.size, unit.label)}"
        axes.axhline(mean / unit.size, color="black", linestyle="--", linewidth=0.8, label=label)

    _set_axis_of_values(axes, quantity, unit)
    _set_axis_of_wells(axes, wells)
    head(figure, summary.title, ["Each test by each method. The mean is geometric, with each well counted once."])
    shared_legend(figure)
    return figure


def _draw_row(axes: Any, row: Row, x: float, value: float, look: dict[str, Any]) -> None:
    if row.interval and row.conductivity:
        low, high = (value * end / row.conductivity for end in row.interval)
        axes.vlines(x, low, high, colors=look["color"], linewidth=1)
    axes.plot(x, value, **look)


def _set_axis_of_values(axes: Any, quantity: str, unit: Unit) -> None:
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    widening = max(_LEAST_RANGE * low / high, 1) ** 0.5
    axes.set_ylim(low / widening, high * widening)
    axes.set_ylabel(typeset.with_unit(typeset.capital(quantity), unit.label))


def _set_axis_of_wells(axes: Any, wells: list[str]) -> None:
    """A name under each group of points, and a line between the groups."""
    is_crowded = sum(map(len, wells)) > _MOST_LEVEL_LETTERS
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    axes.set_xlim(-0.5, len(wells) - 0.5)
    axes.set_xticks(range(len(wells)), map(literal, wells), **slant)
    axes.set_xticks(np.arange(len(wells) - 1) + 0.5, minor=True)
    axes.tick_params(axis="x", which="both", length=0)
    axes.grid(False, axis="x")
    axes.grid(True, axis="x", which="minor", alpha=0.3, linewidth=0.6)
