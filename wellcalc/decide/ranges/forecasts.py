"""Drawdowns, peaks and yields from a fit, with their 95 % ranges.

Each gives `Fitted.spread` its values in two ways: at the resolution of the best fit, which is smooth in the properties
near it, and at a resolution of their own, which is good for any properties.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...checks.forecasts import check_beds_fitted, check_dry_range
from ...checks.levels import check_corrected_readings
from ...checks.yields import check_limit_within_range, check_scaled_schedule, check_well_losses
from ...findings import NOTE, Code, Finding
from ...forecast.extremes import find_peaks
from ...forecast.peaks import PeakTable, Watch, peak_table
from ...forecast.scales import scales_of
from ...forecast.tables import Drawdowns, measured_drawdowns, result_of, simulate_drawdown
from ...forecast.times import requested_times
from ...frontend import command
from ...log import Log
from ...model.study import Study
from ...response.simulate import Resolution, simulate
from ...response.thinning import ceilings
from ...result import Column, column, column_with_gaps, range_columns
from ...solvers.selection import prepare
from ...units import LENGTH, RATE, TIME, Unit
from ..yields.answer import Yield, find_yield
from ..yields.margins import rate_for
from ..yields.question import LIMIT, Question, Target
from ..yields.scaling import ScaledResponse
from ..yields.search import at_worst_times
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

    def drawdowns(varied: Study, resolution: Resolution | None = None) -> np.ndarray:
        return simulate(prepare(varied), times, fixed=resolution).values[:, site.gauged]

    best = response.values[:, site.gauged]
    spread = fitted.spread(best, lambda near: drawdowns(near, response.resolution), drawdowns, is_one_signed(study))
    names = [site.places[place].name for place in site.gauged]
    columns = [column("time", times, study.units[TIME])]
    columns += _columns_with_ranges(names, best, spread, study.units[LENGTH], when_dry)
    table = result_of(study, response, columns, log)
    table.log.add(*_dry_within_range(best, spread, when_dry))
    table.log.add(*fitted.warnings(spread, times.max()))
    # The readings are shown only beside the test that gave them.
    readings = study.series if _is_pumped_as_tested(study, fitted.fit.solved) else ()
    measured = measured_drawdowns(readings, scales_of(study, dimensionless=False, log=log))
    return Drawdowns(**vars(table), study=study, measured=measured)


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
        return find_peaks(varied, table.end, watch(varied, Log()).gauge, resolution).values[None]

    best = table.peaks.values[None]  # a table of one row
    spread = fitted.spread(best, lambda near: peaks(near, table.peaks.resolution), peaks, is_one_signed(table.study))
    spread = spread.within(np.maximum(most, np.abs(best)))
    unknown = spread.unknown() | (best > ceiling)
    low, high = _up_to(ceiling, spread.low), _up_to(ceiling, spread.high)
    table.columns += range_columns("", low[0], high[0], unknown[0], table.watched.unit)
    table.log = fitted.log + table.log
    table.log.add(*_dry_within_range(best, spread, ceiling))
    table.log.add(*fitted.warnings(spread, table.end))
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

    spread = _spread_of_rates(fitted, question, solution.scaled, targets, best)
    lows, highs = spread.low[0, :-1], spread.high[0, :-1]
    least, most = _deciding_rate(question, targets, lows), _deciding_rate(question, targets, highs)
    has_range = spread.estimated and not spread.drivers
    ends_by_well = np.sort(np.outer([least, most] if has_range else [0, 0], shares.weights), axis=0)
    unknown = np.array([not has_range or number in shares.held for number in range(result.rows)])
    result.columns += range_columns("", ends_by_well[0], ends_by_well[1], unknown, unit)

    result.log.add(*check_well_losses(fitted.study, fitted.fit.solved, _rates_of_limited_wells(result)))
    result.log.add(*fitted.warnings(spread, solution.decisive_time))
    if shares.depletes:
        result.log.add(*about_beds(fitted))
    for target, low in zip(targets, lows.tolist(), strict=True):
        if question.reach and target.caps_the_rate:
            result.log.add(*check_limit_within_range(target.name, target.in_words(shares.study), low, most))
    return result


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
    fitted: Fitted, question: Question, scaled: ScaledResponse, targets: Sequence[Target], best: np.ndarray
) -> Spread:
    """Of one row: each target's own rate, and last the deciding one. An open key counts only if it drives that."""

    def rates_in(varied: Study, like: ScaledResponse | None = None) -> np.ndarray:
        shares = Shares.of(varied, question, Log())
        response = ScaledResponse(shares, scaled.times, like) if like else at_worst_times(shares, targets)
        return np.array([rate_for(response, target) for target in targets])

    def with_deciding(rates: np.ndarray) -> np.ndarray:
        return np.append(rates, _deciding_rate(question, targets, rates))[None]

    def near(varied: Study) -> np.ndarray:
        """A limit that ceases to bind must not give an infinite slope, and the deciding rate needs no slope."""
        return np.append(rates_in(varied, like=scaled).clip(0, 2 * best), 0)[None]

    spread = fitted.spread(with_deciding(best), near, lambda far: with_deciding(rates_in(far)), one_signed=True)
    return spread._replace(drivers={key: driven for key, driven in spread.drivers.items() if driven[0, -1]})


def _rates_of_limited_wells(result: Yield) -> dict[str, float]:
    """By name."""
    limited = {target.name for target in result.targets if target.kind == LIMIT}
    rates = (result.solution.rate * result.solution.shares.weights).tolist()
    return {well.name: rate for well, rate in zip(result.study.site.wells, rates, strict=True) if well.name in limited}
