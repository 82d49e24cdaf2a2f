"""What all plots share. matplotlib is imported on first use, and needs no display."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..errors import InputError, WellcalcWarning
from ..frontend import option

if TYPE_CHECKING:
    from matplotlib.figure import Figure
else:
    Figure = Any  # so that annotations need not import matplotlib

FORMATS = ("png", "svg", "pdf")
MAX_PANELS = 36

Found = TypeVar("Found")


def _warn(text: str) -> None:
    warnings.warn(text, WellcalcWarning, stacklevel=3)


# A figure is drawn after its result is made, so what goes wrong then cannot be in the result's log.
plot_warning: ContextVar[Callable[[str], None]] = ContextVar("plot warning", default=_warn)


def plot_format(path: Path) -> str:
    kind = path.suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(f"{option('plot', str(path))}: the name must end in .png, .svg or .pdf.")
    return kind


def only_run(runs: Sequence[tuple[str, Found]], what: str) -> Found:
    if len(runs) > 1:
        raise InputError(f"A plot holds one {what}, and no {option('sweep')}. Run each on its own.")
    return runs[0][1]


def new_figure(rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, list[Any]]:
    """A figure and its axes, row by row. `options` go to `Figure.subplots`."""
    from .lettering import LetteredFigure

    figure = LetteredFigure(figsize=(3.4 + 4.2 * columns, 1.9 + 2.9 * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).ravel())
    for each in axes:
        each.grid(alpha=0.3, linewidth=0.6)
        each.set_axisbelow(True)
    return figure, axes


def panel_grid(count: int) -> tuple[Figure, list[Any]]:
    """A figure with that many axes, in up to four columns."""
    columns = 1 if count == 1 else 2 if count < 7 else 4
    figure, panels = new_figure(math.ceil(count / columns), columns)
    for axes in panels[count:]:
        axes.set_visible(False)
    return figure, panels[:count]


def literal(text: str) -> str:
    """A user's text, safe from matplotlib's markup: $ starts a formula, and _ hides a legend's entry."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def legend(axes: Any) -> None:
    """Beside the axes if it is long, and none if it is too long to read."""
    count = len(axes.get_legend_handles_labels()[0])
    if 6 < count <= 48:
        axes.legend(
            loc="upper left", bbox_to_anchor=(1.01, 1), fontsize="x-small", ncols=1 + count // 25, frameon=False
        )
    elif 0 < count <= 6:
        axes.legend(fontsize="small")


def plain_log_labels(axis: Any) -> None:
    """Label a logarithmic axis 0.6, not 6 x 10^-1, and name its minor ticks if it spans little."""
    from matplotlib.ticker import FuncFormatter

    low, high = sorted(axis.get_view_interval())
    named = "123456789" if high < 10 * low else "25" if high < 300 * low else ""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(FuncFormatter(lambda value, _: f"{value:g}" if f"{value:.0e}"[0] in named else ""))


def render(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=130)
    return buffer.getvalue()
