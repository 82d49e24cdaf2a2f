"""The true largest drawdown at each place, which seldom falls on a time that was asked for."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..kinds import SLUG
from ..log import Log
from ..model.study import Study
from ..response.simulate import Resolution, simulate
from ..result import Result, cells, column
from ..solvers.methods import method_of
from ..solvers.selection import prepare
from ..units import GRAVITY, LENGTH, TIME
from .times import requested_times, response_times

_PER_DECADE = 8  # times after each change at which a peak is first looked for
_MOST_TIMES = 30_000
_REFINEMENTS = 3  # each brings the times round a peak 8 times closer


class Peaks(NamedTuple):
    """By well and observation."""

    values: np.ndarray  # with their sign: a rise that is larger than any drawdown is negative
    times: np.ndarray


def may_peak_early(study: Study, end: float) -> bool:
    """False where every drawdown only grows until `end`, as when all pumps work one way and none slackens."""
    if study.test_type == SLUG:
        return True
    jumps = np.concatenate([each.jumps[each.starts < end] for each in study.schedules])
    return bool((jumps > 0).any() and (jumps < 0).any())


def search_times(study: Study, end: float) -> np.ndarray:
    """Each change up to `end`, and times after it that are evenly spread in the log of the time since."""
    if math.isinf(end):
        return np.append(search_times(study, 100 * max(response_times(study)[1], study.schedule.starts[-1])), end)
    starts = np.append(0.0, study.schedule.changes[study.schedule.changes < end])
    spans = np.diff(starts, append=end)
    first = np.minimum(max(response_times(study)[0], end / 1e11), spans / 10)  # nothing peaks before it is felt
    count = min(math.ceil(_PER_DECADE * np.log10(spans / first).max()), _MOST_TIMES // len(starts) + 1)
    lags = first[:, None] * (spans / first)[:, None] ** (np.arange(count) / count)
    swings = np.linspace(0, min(end, 60 * math.sqrt(study.column_length / GRAVITY)), 200)  # ten of an oscillating level
    return np.unique(np.concatenate([starts, (starts[:, None] + lags).ravel(), swings, [end]]))


def closer_times(times: np.ndarray, rows: Iterable[int]) -> np.ndarray:
    """Times that divide the gaps on either side of these rows."""
    gaps = {
        (row + side - 1, row + side) for row in rows for side in (0, 1) if 0 < row + side < np.isfinite(times).sum()
    }
    return np.concatenate([np.empty(0), *(np.linspace(times[before], times[after], 9) for before, after in gaps)])


def find_peaks(study: Study, end: float, rough: bool = False) -> Peaks:
    """From t = 0 to `end`, in a study that is prepared. A `rough` one is good to about 0.1 %."""
    study = replace(study, solver=replace(study.solver, inversion="auto"))
    times = search_times(study, end) if end and may_peak_early(study, end) else np.array([end])
    resolution = Resolution.rough(1e-3) if rough else None
    for _ in range(1 + (1 if rough else _REFINEMENTS)):
        response = simulate(study, times, fixed=resolution)
        rows = np.abs(response.values).argmax(axis=0)
        peaks = Peaks(response.values[rows, np.arange(len(rows))], times[rows])
        if len(times) == 1:
            break
        times = np.union1d(closer_times(times, rows), peaks.times)
    return peaks


def peak_table(study: Study) -> Result:
    """A row per well and observation: its largest drawdown from t = 0 to the last time, and when that is."""
    study = prepare(study, log := Log())
    site, times = study.site, requested_times(study)
    peaks = find_peaks(study, float(times.max()))
    columns = [
        cells("name", [site.places[place].name for place in site.gauged]),
        column("peak", peaks.values[site.gauged], study.units[LENGTH]),
        column("time", peaks.times[site.gauged], study.units[TIME]),
    ]
    return Result(columns, study.title, study.solver.name, log, method=method_of(study))
