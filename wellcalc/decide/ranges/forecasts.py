"""Drawdowns, peaks and yields from a fit, with their 95 % ranges.

Each gives `Fitted.spread` its values in two ways: at the resolution of the best fit, which is smooth in the properties
near it, and at a resolution of their own, which is good for any properties.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...checks.forecasts import check_beds_fitted, check_dry_range
from ...checks.levels import check_corrected_readings
from ...checks.yields import check_limit_within_range, check_scaled_schedule, check_well_losses
from ...findings import NOTE, Code, Finding
from ...forecast.depletion import TOTAL
from ...forecast.extremes import find_peaks
from ...forecast.peaks import PeakTable, Watch, peak_table
from ...forecast.scales import scales_of
from ...forecast.tables import Drawdowns, measured_drawdowns, result_of, simulate_drawdown
from ...forecast.times import requested_times
from ...frontend import command
from ...log import Log
from ...model.study import Study
from ...response.request import Request
from ...response.simulate import Resolution, Response, simulate
from ...response.steady_state import why_never_steady
from ...response.thinning import ceilings
from ...result import Column, Result, column, column_with_gaps, range_columns
from ...solvers.selection import prepare
from ...units import LENGTH, RATE, TIME, Unit
from ..yields.answer import Yield, find_yield
from ..yields.margins import rate_for
from ..yields.question import LIMIT, Question, Target
from ..yields.scaling import ScaledResponse
from ..yields.search import Solution, at_worst_times
from ..yields.shares import Shares
from .fitted import Fitted, Spread
from .shortfalls import shortfalls_of

_SAME_RATE = 1e-5  # relative; the solver's default tolerance

YIELD_WITHOUT_RANGE = Code(
    "yield-without-range",
    NOTE,
    "The wells that keep their own pumping decide a yield, so it gets no 95 % range.",
    "Forecast the drawdown with its range.",
)


def ranged_drawdown(fitted: Fitted) -> Drawdowns:
    """Like `drawdown_table`, with the range's two ends after each well and observation."""
    study = prepare(fitted.study, log := Log() + fitted.log)
    site = study.site
    times = requested_times(study)
    response = simulate_drawdown(study, times, columns_per_place=3)
    when_dry = ceilings(study)[site.gauged]
    log.add(*check_corrected_readings(study))

    best = response.values[:, site.gauged]
    spread = spread_of_drawdowns(fitted, study, times, response)
    names = [site.places[place].name for place in site.gauged]
    columns = [column("time", times, study.units[TIME])]
    columns += _columns_with_ranges(names, best, spread, study.units[LENGTH], when_dry)
    table = result_of(study, response, columns, log)
    table.log.add(*_dry_within_range(best, spread, when_dry))
    tell_of_last_time(fitted, table, spread, times, "Drawdown", [(name, study.units[LENGTH]) for name in names])
    # The readings are shown only beside the test that gave them.
    readings = study.series if _is_pumped_as_tested(study, fitted.fit.solved) else ()
    measured = measured_drawdowns(readings, scales_of(study, dimensionless=False, log=log))
    return Drawdowns(**vars(table), study=study, measured=measured)


def spread_of_drawdowns(fitted: Fitted, study: Study, times: np.ndarray, response: Response) -> Spread:
    """In each well and observation that has a level. `response` is that of the prepared `study`."""

    def drawdowns(varied: Study, resolution: Resolution | None = None) -> np.ndarray:
        return simulate_if_steady(prepare(varied), times, None, resolution).values[:, study.site.gauged]

    best = response.values[:, study.site.gauged]
    near = partial(drawdowns, resolution=response.resolution)
    return fitted.spread(best, near, drawdowns, is_one_signed(study), times[:, None])


def simulate_if_steady(study: Study, times: np.ndarray, request: Request | None, fixed: Resolution | None) -> Response:
    """Like `simulate`, with NaN for a steady state that this study does not have, so that the other times count."""
    is_finite = np.isfinite(times)
    if is_finite.all() or not is_finite.any() or not why_never_steady(study):
        return simulate(study, times, request, fixed)
    response = simulate(study, times[is_finite], request, fixed)
    values = np.full((len(times), response.values.shape[1]), np.nan)
    values[is_finite] = response.values
    return response._replace(times=times, values=values)


def tell_of_last_time(
    fitted: Fitted, table: Result, spread: Spread, times: np.ndarray, quantity: str, units: Sequence[tuple[str, Unit]]
) -> None:
    """For a table with a row per time. `units` names the columns of the spread."""
    row = int(times.argmax())
    when = f"after {fitted.study.units.duration(times[row])}" if math.isfinite(times[row]) else "in the steady state"
    fitted.tell(table, spread, f"{quantity} {when}", lambda values: _by_case(units, values[:, row]))


def _by_case(units: Sequence[tuple[str, Unit]], values: np.ndarray) -> list[Column]:
    """From values [case, column]."""
    return [column_with_gaps(name, of_place, unit) for (name, unit), of_place in zip(units, values.T, strict=True)]


def _is_pumped_as_tested(study: Study, tested: Study) -> bool:
    """Whether they differ only in where and when the drawdown is given."""
    same_site = replace(study.site, observations=()) == replace(tested.site, observations=())
    return same_site and study.test == tested.test


def _columns_with_ranges(
    names: Sequence[str], best: np.ndarray, spread: Spread, unit: Unit, ceiling: np.ndarray | float
) -> list[Column]:
    """Each column of `best`, followed by the two ends of its range. A value above the `ceiling` is left out."""
    unknown = spread.unknown() | (best > ceiling)
    best, low, high = (_up_to(ceiling, values) for values in (best, spread.low, spread.high))
    columns = []
    for number, name in enumerate(names):
        columns.append(column_with_gaps(name, best[:, number], unit))
        columns += range_columns(name, low[:, number], high[:, number], unknown[:, number], unit)
    return columns


def _up_to(ceiling: np.ndarray | float, values: np.ndarray) -> np.ndarray:
    return np.where(values > ceiling, np.nan, values)


def _dry_within_range(best: np.ndarray, spread: Spread, ceiling: np.ndarray | float) -> list[Finding]:
    has_range = ~spread.unknown()
    return check_dry_range(best[has_range], spread.high[has_range], np.broadcast_to(ceiling, best.shape)[has_range])


def ranged_peaks(fitted: Fitted, watch: Watch) -> PeakTable:
    """Like `peak_table`, with the two ends of each peak's range."""
    return with_peak_ranges(fitted, peak_table(fitted.study, watch), watch)


def with_peak_ranges(fitted: Fitted, table: PeakTable, watch: Watch, most: float = math.inf) -> PeakTable:
    """Each model within the range peaks at a time of its own. No peak can pass `most` in size."""
    ceiling = table.watched.ceiling

    def peaks(varied: Study, resolution: Resolution | None = None) -> np.ndarray:
        varied = prepare(varied)
        if table.watched.quantity == TOTAL and not varied.site.waters:  # another model has no river to deplete
            return np.zeros_like(best)
        return find_peaks(varied, table.end, watch(varied, Log()).gauge, resolution).values[None]

    best = table.peaks.values[None]  # a table of one row
    near = partial(peaks, resolution=table.peaks.resolution)
    spread = fitted.spread(best, near, peaks, is_one_signed(table.study), table.peaks.times[None])
    spread = spread.within(np.maximum(most, np.abs(best)))
    unknown = spread.unknown() | (best > ceiling)
    low, high = _up_to(ceiling, spread.low), _up_to(ceiling, spread.high)
    table.columns += range_columns("", low[0], high[0], unknown[0], table.watched.unit)
    table.log = fitted.log + table.log
    table.log.add(*_dry_within_range(best, spread, ceiling))
    units = [(name, table.watched.unit) for name in table.watched.names]
    fitted.tell(table, spread, f"Largest {table.watched.quantity}", lambda values: _by_case(units, values[:, 0]))
    return table


def is_one_signed(study: Study) -> bool:
    """Whether its response keeps one sign, whatever the properties are."""
    rates = np.concatenate([cycle.rates for cycle in study.schedule.cycles])
    return bool(rates.min() * rates.max() >= 0 and not study.column_length)


def about_beds(fitted: Fitted) -> list[Finding]:
    """For a range of what streams lose. With nothing fitted there is none."""
    if not fitted.parameters:
        return []
    keys = [stream.label("conductance") for stream in fitted.study.site.streams]
    fitted_keys = [key for key in keys if any(free.is_among(fitted.study, [key]) for free in fitted.parameters)]
    return check_beds_fitted(fitted.study, fitted_keys)


def ranged_yield(fitted: Fitted, question: Question) -> Yield:
    """Each target's own rate gets a range, since within it another target may come to bind."""
    question = question._replace(shortfalls=shortfalls_of(fitted.fit, question.time))
    result = find_yield(fitted.study, question)
    solution = result.solution
    shares = solution.shares
    unit = result.study.units[RATE]
    result.log = fitted.log + result.log
    if question.schedule:
        result.log.add(*check_scaled_schedule(fitted.study, fitted.fit.solved, question.time))

    rates = {target: rate for target in result.targets if 0 < (rate := rate_for(solution.scaled, target)) < math.inf}
    targets = list(rates)
    best = np.array(list(rates.values()))
    if not math.isclose(_deciding_rate(question, targets, best), solution.rate, rel_tol=_SAME_RATE):
        text = "The held wells decide this rate, so it gets no range."
        result.log.add(YIELD_WITHOUT_RANGE.found(text, f"{command('drawdown')} can give one."))
        result.columns += range_columns("", shares.weights, shares.weights, np.ones(result.rows, bool), unit)
        return result

    spread = _spread_of_rates(fitted, question, solution, targets, best)
    lows, highs = spread.low[0, :-1], spread.high[0, :-1]
    least, most = _deciding_rate(question, targets, lows), _deciding_rate(question, targets, highs)
    ends_by_well = np.sort([_by_well(rate, shares) for rate in (least, most)], axis=0)
    unknown = np.array([not spread.estimated or number in shares.held for number in range(result.rows)])
    result.columns += range_columns("", ends_by_well[0], ends_by_well[1], unknown, unit)

    result.log.add(*check_well_losses(fitted.study, fitted.fit.solved, _rates_of_limited_wells(result)))
    title = "Rate" if np.count_nonzero(shares.weights) == 1 else "Rate in all"
    fitted.tell(result, spread, title, lambda values: _by_case([("rate", unit)], shares.in_all * values[:, 0, -1:]))
    if shares.depletes:
        result.log.add(*about_beds(fitted))
    for target, low in zip(targets, lows.tolist(), strict=True):
        if question.reach and target.caps_the_rate:
            result.log.add(*check_limit_within_range(target.name, target.in_words(shares.study), low, most))
    return result


def _by_well(rate: float, shares: Shares) -> np.ndarray:
    """A well without a share has none even of an endless rate."""
    return np.where(shares.weights, rate, 0) * shares.weights


def _deciding_rate(question: Question, targets: Sequence[Target], rates: np.ndarray) -> float:
    """From each target's own rate: the most that a drawdown to reach needs, or else the least that a limit allows.

    It is NaN if none of the targets is of that kind.
    """
    caps = np.array([target.caps_the_rate for target in targets], bool)
    deciding = rates[~caps if question.reach else caps]
    if not len(deciding):
        return math.nan
    return float(deciding.max() if question.reach else deciding.min())


def _spread_of_rates(
    fitted: Fitted, question: Question, solution: Solution, targets: Sequence[Target], best: np.ndarray
) -> Spread:
    """Of one row: each target's own rate, and last the deciding one. An open key counts only if it drives that."""
    scaled = solution.scaled

    def rates_in(varied: Study, like: ScaledResponse | None = None) -> np.ndarray:
        """A limit on a river that another model does not have allows any rate."""
        shares = Shares.of(varied, question, Log())
        present = [target for target in targets if target.dimension != RATE or varied.site.waters]
        if not present:
            return np.full(len(targets), np.inf)
        response = ScaledResponse(shares, scaled.times, like) if like else at_worst_times(shares, present)
        return np.array([rate_for(response, target) if target in present else np.inf for target in targets])

    def with_deciding(rates: np.ndarray) -> np.ndarray:
        return np.append(rates, _deciding_rate(question, targets, rates))[None]

    def near(varied: Study) -> np.ndarray:
        """A limit that ceases to bind must not give an infinite slope, and the deciding rate needs no slope."""
        return np.append(rates_in(varied, like=scaled).clip(0, 2 * best), 0)[None]

    def far(varied: Study) -> np.ndarray:
        return with_deciding(rates_in(varied))

    spread = fitted.spread(with_deciding(best), near, far, one_signed=True, times=solution.decisive_time)
    return spread._replace(drivers={key: driven for key, driven in spread.drivers.items() if driven[0, -1]})


def _rates_of_limited_wells(result: Yield) -> dict[str, float]:
    """By name."""
    limited = {target.name for target in result.targets if target.kind == LIMIT}
    rates = (result.solution.rate * result.solution.shares.weights).tolist()
    return {well.name: rate for well, rate in zip(result.study.site.wells, rates, strict=True) if well.name in limited}
