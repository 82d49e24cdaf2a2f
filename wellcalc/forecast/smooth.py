"""Times that are close enough for a smooth curve, and a table worked out again at them."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..errors import WellcalcError
from ..model.schedule import distinct_times
from ..model.study import Study, Times
from .tables import Curves
from .times import requested_times

Table = TypeVar("Table", bound=Curves)

_PER_DECADE, _EVENLY = 30, 200
_AFTER_CHANGES = 4000  # times in all
_MOST_VALUES = 200_000


def smooth_times(study: Study, first: float, last: float) -> np.ndarray:
    """From `first`, which is after 0, to `last`: close on a log axis, on a linear one, and after each change."""
    count = 2 + int(_PER_DECADE * min(np.log10(last / first), 20))
    times = [np.geomspace(first, last, count), np.linspace(first, last, _EVENLY * (4 if study.column_length else 1))]
    changes = study.schedule.changes
    changes = changes[changes < last][: _AFTER_CHANGES // 2]
    if len(changes):
        shares = np.append(0, np.geomspace(1e-4, 1, min(_AFTER_CHANGES // len(changes), 60))[:-1])
        times.append((changes[:, None] + np.diff(changes, append=last)[:, None] * shares).ravel())
    every = distinct_times(np.concatenate(times))
    return every[(every >= first) & (every <= last)]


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
