"""Times that are close enough for a smooth curve, and a table worked out again at them."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..errors import WellcalcError
from ..model.schedule import distinct_times
from ..model.study import Study, Times
from .cautions import levels_judged
from .tables import Curves
from .times import requested_times, steps_between, whole_curve

Table = TypeVar("Table", bound=Curves)

# How many times a curve gets; chosen by eye.
_PER_DECADE = 30
_EVENLY = 200
_AFTER_CHANGES = 4000  # in all
_FEWEST, _MOST = 8, 60  # after each change, so as to show a peak that comes late
_MOST_VALUES = 200_000
_VISIBLE = 2e-3  # of a curve's size: a smaller difference cannot be seen in a plot


def smooth_times(study: Study, first: float, last: float) -> np.ndarray:
    """From `first`, which is after 0, to `last`: close on a log axis, on a linear one, and after each change."""
    on_log_axis = np.geomspace(first, last, 2 + int(_PER_DECADE * min(np.log10(last / first), 20)))
    on_linear_axis = np.linspace(first, last, _EVENLY * (4 if study.column_length else 1))
    times = distinct_times(np.concatenate([on_log_axis, on_linear_axis, _after_changes(study, last)]))
    return times[(times >= first) & (times <= last)]


def _after_changes(study: Study, last: float) -> np.ndarray:
    starts, spans = _drawn_steps(study, last)
    if not len(starts):
        return starts
    count = min(max(_AFTER_CHANGES // len(starts), _FEWEST), _MOST)
    shares = np.append(0, np.geomspace(max(10 ** (-count / 5), 1e-4), 1, count)[:-1])
    return (starts[:, None] + spans[:, None] * shares).ravel()


def times_up_to(study: Study, end: float) -> np.ndarray:
    """For the whole curve up to `end`, which may be inf."""
    first, last = whole_curve(study)
    end = end if end < math.inf else 10 * last
    return smooth_times(study, max(min(first, end / 1e3), end / 1e8), end) if end else np.zeros(1)


def _drawn_steps(study: Study, last: float) -> tuple[np.ndarray, np.ndarray]:
    """The starts and lengths of those after t = 0. Of more cycles than a plot can part, an even sample."""
    schedule = study.schedule
    most = _AFTER_CHANGES // 2
    repeated = min(last, schedule.repeats_until)
    edges = [np.append(schedule.changes_between(repeated, last), last)[: most + 1]]
    if repeated:
        period = min(repeated, *(cycle.period for cycle in schedule.cycles))
        count = math.ceil(repeated / period)
        affordable = most // (1 + len(schedule.changes_between(0, period)))
        for turn in np.unique(np.linspace(0, count - 1, min(count, max(affordable, 1))).round()):
            ends = turn * period, min((turn + 1) * period, repeated)
            edges.append(distinct_times(np.append(schedule.changes_between(*ends), ends))[: most + 1])
    starts, spans = steps_between(edges)
    return starts[starts > 0], spans[starts > 0]


def smoothed(table: Table, work_out: Callable[[Study, bool], Table]) -> Table:
    """The table at many more times, from the model itself; unchanged if that cannot be had, or would not agree."""
    listed = requested_times(table.study)
    finite = np.isfinite(listed)
    if len(np.unique(listed[finite])) < 2:
        return table
    first, last = listed[listed > 0].min(), listed[finite].max()
    if not listed.all():  # the table starts at t = 0
        first = min(first, last / 1e3)
    dense = np.union1d(listed[finite], smooth_times(table.study, first, last))
    if len(dense) * len(table.columns) > _MOST_VALUES:
        return table
    try:
        with levels_judged():
            smooth = work_out(replace(table.study, times=Times(values=tuple(dense.tolist()))), table.dimensionless)
    except WellcalcError:  # the table itself stands
        return table
    rows = np.searchsorted(dense, listed[finite])
    return smooth if all(_agree(table[name][finite], smooth[name][rows]) for name in smooth) else table


def _agree(listed: np.ndarray, drawn: np.ndarray) -> bool:
    """As closely as an eye could tell."""
    listed, drawn = listed.astype(float), drawn.astype(float)
    size = np.abs(listed[np.isfinite(listed)]).max(initial=0)
    return bool(np.allclose(drawn, listed, rtol=0, atol=_VISIBLE * size, equal_nan=True))
