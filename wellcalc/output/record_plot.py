"""A record as it was read, and what was made of it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..records.corrections.reduction import Reduced
from ..records.listing import EventListing, Listing
from ..records.record import Record
from . import typeset
from .figures import COLOURS, Figure, head, legend, literal, new_figure

_BLUE, _RED = COLOURS[:2]
_DOWNWARD = ("drawdown", "displacement", "depth-to-water")
_TIME_UNITS = (("d", 86400.0), ("h", 3600.0), ("min", 60.0), ("s", 1.0))


def record_figure(runs: Sequence[tuple[str, Listing]]) -> Figure:
    """Above, the whole file with its start and static level; below, if they differ from it, the readings that count."""
    listing = runs[0][1]
    reduced, static, title = listing.reduced, listing.static, listing.files[0].name
    record, rows = reduced.record, reduced.rows
    changed = reduced.values is not record.values or len(rows) < len(record.values) or reduced.zero != 0
    figure, axes = new_figure(2 if changed else 1)
    _draw_raw(axes[0], record)
    if changed:
        _mark(axes[0], reduced, static)
        name, size = _time_unit(reduced.times[rows])
        _draw(axes[1], reduced.times[rows] / size, reduced.values[rows], _BLUE, reduced.kind, reduced.unit.label)
        axes[1].set_xlabel(f"Time since the start ({name})")
    head(figure, title)
    return figure


def trace_figure(reduced: Reduced, static: np.ndarray | None) -> Figure:
    """The whole file alone, with its start and static level."""
    figure, (axes,) = new_figure()
    figure.set_figheight(2.8)
    _draw_raw(axes, reduced.record)
    _mark(axes, reduced, static)
    return figure


def _mark(axes: Any, reduced: Reduced, static: np.ndarray | None) -> None:
    record = reduced.record
    used = _places(record, record.timing.seconds[reduced.rows])
    axes.axvspan(used[0], used[-1], color=_BLUE, alpha=0.12, label="used")
    axes.axvline(_places(record, np.array([reduced.zero]))[0], color=_RED, linestyle="--", label="start, t = 0")
    if static is not None:
        stride = len(used) // 1000 + 1
        axes.plot(used[::stride], static[::stride], "--", color=_BLUE, linewidth=1, label="static level")
    legend(axes)


def events_figure(runs: Sequence[tuple[str, EventListing]]) -> Figure:
    """The whole file, with each event's number, start and static level."""
    (_, listing), (figure, (axes,)) = runs[0], new_figure()
    record = listing.record
    _draw_raw(axes, record)
    head(figure, listing.files[0].name)
    for number, event in enumerate(listing.events[:200], 1):
        start, end = _places(record, record.timing.seconds[[event.peak, event.end - 1]])
        static, peak = np.median(record.values[event.rest]), record.values[event.peak]
        axes.plot([start, end], [static, static], "--", color=_BLUE, label="static level" if number == 1 else None)
        axes.plot(start, peak, "o", color=_RED, label="start, t = 0" if number == 1 else None)
        axes.annotate(str(number), (start, peak), xytext=(6, 0), textcoords="offset points", color=_RED, va="center")
    legend(axes)
    return figure


def _draw_raw(axes: Any, record: Record) -> None:
    from matplotlib.dates import ConciseDateFormatter

    timing = record.timing
    _draw(axes, _places(record, timing.seconds), record.values, "0.35", record.kind, record.unit.label)
    if timing.dated:
        axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator()))
    axes.set_xlabel("Clock time" if timing.dated else f"Time in the file ({_time_unit(timing.seconds)[0]})")


def _draw(axes: Any, x: np.ndarray, y: np.ndarray, colour: str, kind: str, unit: str) -> None:
    """Drawn so that up is a rise in level."""
    axes.plot(x, y, color=colour, linewidth=0.8, marker="." if len(x) <= 5000 else "", markersize=3)
    axes.set_ylabel(literal(typeset.with_unit(typeset.capital(kind.replace("-", " ") or "reading"), unit)))
    axes.yaxis.set_inverted(kind in _DOWNWARD)


def _places(record: Record, seconds: np.ndarray) -> np.ndarray:
    """Where moments of the record lie on its axis."""
    timing = record.timing
    if timing.clock is None or not timing.dated:
        return seconds / _time_unit(timing.seconds)[1]
    lag = np.interp(seconds, timing.seconds, timing.clock - 1e6 * timing.seconds)
    return np.rint(1e6 * seconds + lag).astype(np.int64).astype("M8[us]")


def _time_unit(seconds: np.ndarray) -> tuple[str, float]:
    return next((unit for unit in _TIME_UNITS if np.abs(seconds).max() > 5 * unit[1]), _TIME_UNITS[-1])
