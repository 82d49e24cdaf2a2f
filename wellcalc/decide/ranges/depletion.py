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
from ...result import HIGH, LOW, Column, Result, range_columns
from ...solvers.selection import prepare
from ...units import ONE, RATE, VOLUME, Unit
from .bands import Curve, most_depletion
from .fitted import Fitted, is_one_signed
from .forecasts import about_beds, add_band, simulate_if_steady, tell_of_last_time, with_peak_ranges

Table = TypeVar("Table", bound=Result)


def ranged_depletion(fitted: Fitted) -> Depletions:
    """Like `depletion_table`, with the range's two ends after each rate and after the volume."""
    table = depletion_table(fitted.study)
    study = table.study
    times = requested_times(study)
    names = names_of(study)
    most = np.column_stack([np.full((len(times), len(names)), most_depletion(study)), _most_volume(study, times)])

    def read(varied: Study, response: Response) -> np.ndarray:
        return np.column_stack((rates_of(response), volumes_of(varied, response)[:, 0]))

    units = [*((name, study.units[RATE]) for name in names), ("volume", study.units[VOLUME])]
    add_band(fitted, table, [Curve(name, column) for column, name in enumerate(names, len(study.site.places))], times)
    return _with_ranges(fitted, table, units, times, read, most)


def ranged_periods(fitted: Fitted, period: float) -> Result:
    """Like `period_table`, with the range's two ends after each volume that is lost, and after the share."""
    table = period_table(fitted.study, period)
    study = with_depletion_times(prepare(fitted.study))
    edges = period_edges(study, period)
    most = np.minimum(most_depletion(study) * period, _most_volume(study, edges[1:]))[:, None]

    def read(varied: Study, response: Response) -> np.ndarray:
        return np.diff(volumes_of(varied, response), axis=0)

    units = [(name, study.units[VOLUME]) for name in ("volume", *names_of(study)[1:])]
    table = _with_ranges(fitted, table, units, edges, read, most)
    if study.test_type == CONSTANT_RATE:  # else what is pumped is uncertain too
        pumped = np.where(table["pumped"], table["pumped"], np.nan)
        low, high = np.sort([table[f"volume {end}"].astype(float) / pumped for end in (LOW, HIGH)], axis=0)
        _insert_after(table, "share", range_columns("share", low, high, np.isnan(low), ONE))
    return table


def ranged_depletion_peaks(fitted: Fitted) -> PeakTable:
    table = depletion_peaks(fitted.study)
    table = with_peak_ranges(fitted, table, depletions, most_depletion(table.study))
    table.log.add(*about_beds(fitted))
    return table


def _most_volume(study: Study, times: np.ndarray) -> np.ndarray:
    """Nor more than has been pumped, if nothing is put back."""
    only_takes = study.test_type == CONSTANT_RATE and is_one_signed(study)
    return np.abs(study.schedule.volume_at(times)) if only_takes else np.full(len(times), np.inf)


def _with_ranges(
    fitted: Fitted,
    table: Table,
    units: Sequence[tuple[str, Unit]],
    times: np.ndarray,
    read: Callable[[Study, Response], np.ndarray],
    most: np.ndarray,
) -> Table:
    """`units` names the columns that get a range, and `read` gives them from a response at `times`.

    No range passes `most` in size. A volume that is infinite gets none.
    """
    study = prepare(fitted.study)
    best = np.column_stack([table[name] * unit.size for name, unit in units])
    finite = np.isfinite(best)
    best = np.where(finite, best, 0)

    def losses(varied: Study, resolution: Resolution | None = None) -> np.ndarray:
        varied = prepare(varied)
        if not varied.site.waters:  # another model has no river to deplete
            return np.zeros_like(best)
        return np.where(finite, read(varied, simulate_if_steady(varied, times, request_for(varied), resolution)), 0)

    best_resolution = simulate(study, times, request_for(study)).resolution
    ends = times[-len(best) :]  # of the rows; periods have one edge more
    spread = fitted.spread(
        best, lambda near: losses(near, best_resolution), losses, is_one_signed(study), ends[:, None]
    )
    spread = spread.within(np.maximum(most, np.abs(best)))
    unknown = spread.unknown() | ~finite
    for number, (name, unit) in enumerate(units):
        low, high = spread.low[:, number], spread.high[:, number]
        _insert_after(table, name, range_columns(name, low, high, unknown[:, number], unit))
    table.log = fitted.log + table.log
    table.log.add(*about_beds(fitted))
    quantity = "Depletion" if len(ends) == len(times) else "Depletion in the period that ends"
    tell_of_last_time(fitted, table, spread.without(~finite), ends, quantity, units)
    return table


def _insert_after(table: Result, name: str, columns: Sequence[Column]) -> None:
    position = table.keys().index(name) + 1
    table.columns[position:position] = columns
