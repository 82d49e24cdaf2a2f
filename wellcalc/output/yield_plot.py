"""A yield's drawdowns against time, beside their limits and targets."""

from collections.abc import Sequence

import numpy as np

from ..decide.yields.answer import Yield
from ..decide.yields.question import REACH
from ..units import LENGTH, RATE
from . import typeset, words
from .figures import Figure, colour, head, legend, literal, new_figure, only_run, scales_of
from .time_axes import log_limits, time_axis


def yield_figure(runs: Sequence[tuple[str, Yield]], axes: str | None = None) -> Figure:
    found = only_run(runs, "yield")
    x_scale, y_scale = scales_of(axes or ("linear" if found.study.schedule.repeats else "semi-log"))
    figure, (panel,) = new_figure()
    history, unit = found.history(), found.study.units[LENGTH]
    time, *levels = history.columns
    time_axis([panel], time, x_scale)
    for place, level in enumerate(levels):
        binds, look = level.name in found.binding, {"color": colour(place)}
        label = literal(words.place_name(found.study, level.name) + (" (sets the rate)" if binds else ""))
        panel.plot(time.values, level.values, linewidth=2.2 if binds else 1.2, label=label, **look)
        for target in (each for each in found.stated() if each.name == level.name):
            if target.kind == REACH:
                panel.plot(time.values[-1], target.drawdown / unit.size, "o", fillstyle="none", **look)
            else:
                panel.axhline(target.drawdown / unit.size, linestyle="--", linewidth=0.9, **look)
    kinds = {each.kind == REACH for each in found.stated()}
    if False in kinds:
        panel.plot([], [], "--", color="0.3", linewidth=0.9, label="limit")
    if True in kinds:
        panel.plot([], [], "o", color="0.3", fillstyle="none", label="to reach")
    if y_scale == "log":
        log_limits(panel, [np.array(line.get_ydata(), float) for line in panel.lines])
    panel.set_ylabel(typeset.with_unit("Drawdown", unit.label))
    legend(panel)
    rate = typeset.quantity(float(found["rate"].sum()), found.study.units[RATE].label, 4)
    rate = f"up to {rate}" if found.solution.scaled.shares.varies else rate
    rate = f"{rate} in all" if found.rows > 1 else rate
    head(figure, history.title, [f"Pumping {rate};  method: {found.method}"])
    return figure
