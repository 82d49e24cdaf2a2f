"""Times that are close enough for a smooth curve, and a table worked out again at them."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..errors import WellcalcError
from ..model.schedule import distinct_times
from ..model.study import Study, Times
from .tables import Curves
from .times import requested_times, whole_curve

Table = TypeVar("Table", bound=Curves)

_PER_DECADE, _EVENLY = 30, 200
_AFTER_CHANGES, _FEWEST = 4000, 8  # times in all; and after each, so as to show a peak that comes late
_MOST_VALUES = 200_000


def smooth_times(study: Study, first: float, last: float) -> np.ndarray:
    """From `first`, which is after 0, to `last`: close on a log axis, on a linear one, and after each change."""
    count = 2 + int(_PER_DECADE * min(np.log10(last / first), 20))
    times = [np.geomspace(first, last, count), np.linspace(first, last, _EVENLY * (4 if study.column_length else 1))]
    changes, spans = _drawn_steps(study, last)
    if len(changes):
        count = min(max(_AFTER_CHANGES // len(changes), _FEWEST), 60)
        shares = np.append(0, np.geomspace(max(10 ** (-count / 5), 1e-4), 1, count)[:-1])
        times.append((changes[:, None] + spans[:, None] * shares).ravel())
    every = distinct_times(np.concatenate(times))
    return every[(every >= first) & (every <= last)]


def times_up_to(study: Study, end: float) -> np.ndarray:
    """For the whole curve up to `end`, which may be inf."""
    first, last = whole_curve(study)
    end = end if end < math.inf else 10 * last
    return smooth_times(study, max(min(first, end / 1e3), end / 1e8), end) if end else np.zeros(1)


def _drawn_steps(study: Study, last: float) -> tuple[np.ndarray, np.ndarray]:
    """The starts and lengths of those after t = 0. Of more cycles than a plot can part, an even sample."""
    schedule, most = study.schedule, _AFTER_CHANGES // 2
    repeated = min(last, schedule.repeats_until)
    edges = [np.append(schedule.changes_between(repeated, last), last)[: most + 1]]
    if repeated:
        period = min(repeated, *(cycle.period for cycle in schedule.cycles))
        count, affordable = math.ceil(repeated / period), most // (1 + len(schedule.changes_between(0, period)))
        for turn in np.unique(np.linspace(0, count - 1, min(count, max(affordable, 1))).round()):
            ends = turn * period, min((turn + 1) * period, repeated)
            edges.append(distinct_times(np.append(schedule.changes_between(*ends), ends))[: most + 1])
    starts, spans = np.concatenate([each[:-1] for each in edges]), np.concatenate([np.diff(each) for each in edges])
    return starts[starts > 0], spans[starts > 0]


def smoothed(table: Table, work_out: Callable[[Study, bool], Table]) -> Table:
    """The table at many more times, from the model itself; unchanged if that cannot be had, or would not agree."""
    own = requested_times(table.study)
    finite = np.isfinite(own)
    if len(np.unique(own[finite])) < 2:
        return table
    last, first = own[finite].max(), own[own > 0].min()
    dense = np.union1d(own[finite], smooth_times(table.study, first if own.all() else min(first, last / 1e3), last))
    if len(dense) * len(table.columns) > _MOST_VALUES:
        return table
    try:
        smooth = work_out(replace(table.study, times=Times(values=tuple(dense.tolist()))), table.dimensionless)
    except WellcalcError:  # the table itself stands
        return table
    rows = np.searchsorted(dense, own[finite])
    return smooth if all(_agree(table[name][finite], smooth[name][rows]) for name in smooth) else table


def _agree(listed: np.ndarray, drawn: np.ndarray) -> bool:
    """As closely as an eye could tell."""
    listed, drawn = listed.astype(float), drawn.astype(float)
    size = np.abs(listed[np.isfinite(listed)]).max(initial=0)
    return bool(np.allclose(drawn, listed, rtol=0, atol=2e-3 * size, equal_nan=True))
