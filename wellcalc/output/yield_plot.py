"""A yield's drawdowns against time, beside their limits and targets."""

from collections.abc import Sequence

from ..decide.yields.answer import Yield
from ..decide.yields.question import REACH
from ..decide.yields.search import total
from ..units import LENGTH
from .figures import Figure, legend, literal, new_figure, only_run


def yield_figure(runs: Sequence[tuple[str, Yield]]) -> Figure:
    found = only_run(runs, "yield")
    figure, (axes,) = new_figure()
    history, unit = found.history(), found.study.units[LENGTH]
    time, *heads = history.columns
    for place, head in enumerate(heads):
        colour = f"C{place % 10}"
        binds = head.name in found.binding
        label = literal(f"{head.name} (binds)" if binds else head.name)
        axes.semilogx(time.values, head.values, color=colour, linewidth=2.2 if binds else 1.2, label=label)
        for target in (each for each in found.stated() if each.name == head.name):
            if target.kind == REACH:
                axes.plot(time.values[-1], target.drawdown / unit.size, "o", color=colour, fillstyle="none")
            else:
                axes.axhline(target.drawdown / unit.size, color=colour, linestyle="--", linewidth=0.9)
    kinds = {each.kind == REACH for each in found.stated()}
    if False in kinds:
        axes.plot([], [], "--", color="0.3", linewidth=0.9, label="limit")
    if True in kinds:
        axes.plot([], [], "o", color="0.3", fillstyle="none", label="to reach")
    axes.set_xlabel(time.header)
    axes.set_ylabel(f"drawdown [{unit.label}]")
    rate = total(found.solution.scaled.shares, found.solution.rate)
    axes.set_title(literal("\n".join(filter(None, [history.title, f"at {rate}"]))))
    legend(axes)
    return figure
