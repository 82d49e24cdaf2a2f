"""What streams lose, from a fit, with its 95 % range."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ...forecast.depletion import (
    Depletions,
    depletion_peaks,
    depletion_table,
    depletions,
    names_of,
    period_edges,
    period_table,
    rates_of,
    request_for,
    volumes_of,
    with_depletion_times,
)
from ...forecast.peaks import PeakTable
from ...forecast.times import requested_times
from ...kinds import CONSTANT_RATE
from ...model.study import Study
from ...response.simulate import Resolution, Response, simulate
from ...result import HIGH, LOW, Result, range_columns
from ...solvers.selection import prepare
from ...units import ONE, RATE, VOLUME, Unit
from .fitted import Fitted
from .forecasts import about_beds, is_one_signed, with_peak_ranges

Table = TypeVar("Table", bound=Result)


def ranged_depletion(fitted: Fitted) -> Depletions:
    """Like `depletion_table`, with the range's two ends after each rate and after the volume."""
    table = depletion_table(fitted.study)
    study, units = table.study, table.study.units
    times, names = requested_times(study), names_of(study)
    most = np.column_stack([np.full((len(times), len(names)), _most_rate(study)), _most_volume(study, times)])

    def read(varied: Study, response: Response) -> np.ndarray:
        return np.column_stack((rates_of(response), volumes_of(varied, response)[:, 0]))

    ranged = [*((name, units[RATE]) for name in names), ("volume", units[VOLUME])]
    return _with_ranges(fitted, table, ranged, times, read, most)


def ranged_periods(fitted: Fitted, period: float) -> Result:
    """Like `period_table`, with the range's two ends after each volume that is lost, and after the share."""
    table, study = period_table(fitted.study, period), with_depletion_times(prepare(fitted.study))
    edges, unit = period_edges(study, period), study.units[VOLUME]
    most = np.minimum(_most_rate(study) * period, _most_volume(study, edges[1:]))[:, None]

    def read(varied: Study, response: Response) -> np.ndarray:
        return np.diff(volumes_of(varied, response), axis=0)

    table = _with_ranges(fitted, table, [(name, unit) for name in ("volume", *names_of(study)[1:])], edges, read, most)
    if study.test_type == CONSTANT_RATE:  # else what is pumped is uncertain too
        pumped = np.where(table["pumped"], table["pumped"], np.nan)
        low, high = np.sort([table[f"volume {end}"].astype(float) / pumped for end in (LOW, HIGH)], axis=0)
        place = table.keys().index("share") + 1
        table.columns[place:place] = range_columns("share", low, high, np.isnan(low), ONE)
    return table


def ranged_depletion_peaks(fitted: Fitted) -> PeakTable:
    table = depletion_peaks(fitted.study)
    table = with_peak_ranges(fitted, table, depletions, _most_rate(table.study))
    table.log.warn(*about_beds(fitted))
    return table


def _most_rate(study: Study) -> float:
    """No stream loses more than all the pumps take at their strongest."""
    return sum(abs(each.peak) for each in study.schedules) if study.test_type == CONSTANT_RATE else np.inf


def _most_volume(study: Study, times: np.ndarray) -> np.ndarray:
    """Nor more than has been pumped, if nothing is put back."""
    known = study.test_type == CONSTANT_RATE and is_one_signed(study)
    return np.abs(study.schedule.volume_at(times)) if known else np.full(len(times), np.inf)


def _with_ranges(
    fitted: Fitted,
    table: Table,
    ranged: Sequence[tuple[str, Unit]],
    times: np.ndarray,
    read: Callable[[Study, Response], np.ndarray],
    most: np.ndarray,
) -> Table:
    """`read` gives the `ranged` columns from a response at `times`, and no range passes `most` in size."""
    study = prepare(fitted.study)
    centre = np.column_stack([table[name] * unit.size for name, unit in ranged])
    finite = np.isfinite(centre)

    def values(varied: Study, fixed: Resolution | None = None) -> np.ndarray:
        varied = prepare(varied)
        return np.where(finite, read(varied, simulate(varied, times, request_for(varied), fixed)), 0)

    resolution = simulate(study, times, request_for(study)).resolution
    centre = np.where(finite, centre, 0)
    spread = fitted.spread(centre, lambda near: values(near, resolution), values, is_one_signed(study))
    spread = spread.within(np.maximum(most, np.abs(centre)))
    unknown = spread.unknown() | ~finite
    for number, (name, unit) in enumerate(ranged):
        place = table.keys().index(name) + 1
        ends = spread.low[:, number], spread.high[:, number]
        table.columns[place:place] = range_columns(name, *ends, unknown[:, number], unit)
    table.log = fitted.log + table.log
    table.log.warn(*about_beds(fitted), *fitted.warnings(spread, times.max()))
    return table
