"""A site's conductivities by well: each test by each method, and the site's geometric mean."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimate.classic.result import title_of
from ..estimate.summary import FIT, SITE, Summary
from . import typeset
from .figures import Figure, head, literal, new_figure, only_run, reading_look, shared_legend

_GROUP = 0.6  # the share of the room between two wells that their points take


def summary_figure(runs: Sequence[tuple[str, Summary]]) -> Figure:
    """An open symbol comes with a warning, and a bar is a 95 % interval."""
    summary = only_run(runs, "summary")
    name, dimension = summary.quantity
    unit = summary.unit_system[dimension]
    rows = [row for row in summary.entries if not row.is_mean and getattr(row, name)]
    if not rows:
        raise InputError(f"No test determines the {name}, so there is nothing to plot.")
    wells, methods = (list(dict.fromkeys(getattr(row, key) for row in rows)) for key in ("well", "method"))
    figure, (axes,) = new_figure()
    figure.set_figwidth(min(max(figure.get_figwidth(), 0.3 * len(wells)), 30))
    for number, well in enumerate(wells):
        own = sorted((row for row in rows if row.well == well), key=lambda row: methods.index(row.method))
        for x, row in zip(number + _GROUP * ((np.arange(len(own)) + 0.5) / len(own) - 0.5), own, strict=True):
            style, value = _style(methods.index(row.method)), getattr(row, name) / unit.size
            if row.interval:
                axes.vlines(
                    x, *(value * end / row.conductivity for end in row.interval), colors=style["color"], linewidth=1
                )
            axes.plot(x, value, markerfacecolor="white" if row.warnings else None, **style)
    for number, method in enumerate(methods):
        axes.plot([], [], label=title_of(method), **_style(number))
    if any(row.warnings for row in rows):
        axes.plot([], [], "o", color="grey", markerfacecolor="white", label="With a warning")
    for row in summary.entries:
        if (row.well, row.method) == (SITE, FIT) and (mean := getattr(row, name)):
            label = f"Mean of fits, {typeset.quantity(mean / unit.size, unit.label)}"
            axes.axhline(mean / unit.size, color="black", linestyle="--", linewidth=0.8, label=label)
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    widening = max(3 * low / high, 1) ** 0.5  # so that a few per cent do not look like a great difference
    axes.set(ylim=(low / widening, high * widening), xlim=(-0.5, len(wells) - 0.5))
    slanted = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if sum(map(len, wells)) > 55 else {}
    axes.set_xticks(range(len(wells)), map(literal, wells), **slanted)
    axes.set_xticks(np.arange(len(wells) - 1) + 0.5, minor=True)
    axes.tick_params(axis="x", which="both", length=0)
    axes.grid(False, axis="x")
    axes.grid(True, axis="x", which="minor", alpha=0.3, linewidth=0.6)
    axes.set_ylabel(typeset.header(f"{name} [{unit.label}]"))
    head(figure, summary.title, ["Each test by each method. The mean is geometric, with each well counted once."])
    shared_legend(figure)
    return figure


def _style(method: int) -> dict[str, Any]:
    return reading_look(method, 1) | {"fillstyle": "full"}
