"""Drawdowns, peaks and yields from a fit, with their 95 % ranges."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...forecast.extremes import find_peaks
from ...forecast.peaks import PeakTable, Watch, peak_table
from ...forecast.scales import scales_of
from ...forecast.tables import Drawdowns, measured_drawdowns, result_of, simulate_drawdown
from ...forecast.thinning import thinning_thickness, true_heads
from ...forecast.times import requested_times
from ...frontend import command, option
from ...kinds import CONSTANT_RATE
from ...log import Log
from ...model.study import Study
from ...response.simulate import Resolution, simulate
from ...result import Column, column, column_with_gaps, range_columns
from ...solvers.selection import prepare
from ...units import LENGTH, RATE, TIME, Unit
from ..yields.answer import Yield, find_yield
from ..yields.pumping import Scaled, Shares
from ..yields.question import LIMIT, REACH, Question
from ..yields.search import describe, own_rate
from .fitted import Fitted, Spread

_BEYOND = 1.2  # times the largest rate tested, from which an unknown well loss is worth a warning


def ranged_drawdown(fitted: Fitted, thinning: bool = False) -> Drawdowns:
    """Like `drawdown_table`, with the range's two ends after each well and observation."""
    study = prepare(fitted.study, log := Log() + fitted.log)
    site, times, length = study.site, requested_times(study), study.units[LENGTH]
    response, thickness = simulate_drawdown(study, times, 3), thinning_thickness(study, thinning)

    def heads(varied: Study, fixed: Resolution | None = None) -> np.ndarray:
        varied = prepare(varied)
        found = simulate(varied, times, fixed=fixed)
        return true_heads(varied, found, thinning_thickness(varied, thinning))[:, site.gauged]

    centre = true_heads(study, response, thickness)[:, site.gauged]
    spread = fitted.spread(centre, lambda near: heads(near, response.resolution), heads, is_one_signed(study))
    names = [site.places[place].name for place in site.gauged]
    columns = [column("time", times, study.units[TIME]), *with_ranges(names, centre, spread, length, thickness)]
    table = result_of(study, response, columns, log, thinning)
    table.log.warn(*_about_dryness(centre, spread, thickness))
    table.log.warn(*fitted.warnings(spread, times.max()))
    # The readings are shown only beside the test that gave them.
    tested = fitted.fit.solved
    alike = (replace(tested.site, observations=()), tested.test) == (replace(site, observations=()), study.test)
    measured = measured_drawdowns(study.series if alike else (), scales_of(study, False, log))
    return Drawdowns(**vars(table), study=study, measured=measured, thinning=thinning)


def ranged_peaks(fitted: Fitted, watch: Watch) -> PeakTable:
    """Like `peak_table`, with the two ends of each peak's range."""
    return with_peak_ranges(fitted, peak_table(fitted.study, watch), watch)


def with_peak_ranges(fitted: Fitted, table: PeakTable, watch: Watch, most: float = math.inf) -> PeakTable:
    """Each model within the range peaks at a time of its own. No peak can pass `most` in size."""
    table.log = fitted.log + table.log
    watched, centre = table.watched, table.peaks.values[None]

    def peaks(varied: Study, fixed: Resolution | None = None) -> np.ndarray:
        varied = prepare(varied)
        return find_peaks(varied, table.end, watch(varied, Log()).gauge, fixed).values[None]

    spread = fitted.spread(centre, lambda near: peaks(near, table.peaks.resolution), peaks, is_one_signed(table.study))
    spread = spread.within(np.maximum(most, np.abs(centre)))
    low, high = (np.where(ends[0] > watched.ceiling, np.nan, ends[0]) for ends in (spread.low, spread.high))
    table.columns += range_columns("", low, high, spread.unknown()[0] | (centre[0] > watched.ceiling), watched.unit)
    table.log.warn(*_about_dryness(centre, spread, watched.ceiling), *fitted.warnings(spread, table.end))
    return table


def is_one_signed(study: Study) -> bool:
    """Whether its response keeps one sign, whatever the properties are."""
    rates = np.concatenate([cycle.rates for cycle in study.schedule.cycles])
    return bool(rates.min() * rates.max() >= 0 and not study.column_length)


def with_ranges(
    names: Sequence[str], centre: np.ndarray, spread: Spread, unit: Unit, ceiling: float = math.inf
) -> list[Column]:
    """Each column of `centre`, followed by the two ends of its range. A value above the `ceiling` is left out."""
    unknown = spread.unknown() | (centre > ceiling)
    centre, low, high = (np.where(each > ceiling, np.nan, each) for each in (centre, spread.low, spread.high))
    columns = []
    for number, name in enumerate(names):
        columns.append(column_with_gaps(name, centre[:, number], unit))
        columns += range_columns(name, low[:, number], high[:, number], unknown[:, number], unit)
    return columns


def about_beds(fitted: Fitted) -> list[str]:
    """A stream's loss turns on its bed, so a range that takes the bed as known is too narrow."""
    beds = [each.label("conductance") for each in fitted.study.site.streams]
    held = [label for label in beds if not any(each.is_among(fitted.study, [label]) for each in fitted.parameters)]
    if not held or not fitted.parameters:
        return []
    return [
        f"The range takes {', '.join(held)} as exact, since it does not come from the fit, and a stream's loss turns "
        f"on it. Estimate it with {option('free', held[0])}, or try other values."
    ]


def _about_dryness(centre: np.ndarray, spread: Spread, thickness: float) -> list[str]:
    if ((spread.high > thickness) & (centre <= thickness) & ~spread.unknown()).any():
        return ["Within the range the aquifer may run dry. Where it may, the range has no upper end."]
    return []


def ranged_yield(fitted: Fitted, question: Question) -> Yield:
    """Each target's own rate gets a range, since within it another target may come to bind."""
    found = find_yield(fitted.study, question)
    found.log = fitted.log + found.log
    found.log.warn(*_about_the_schedule(fitted, question))
    scaled, unit = found.solution.scaled, found.study.units[RATE]
    rates = {each: rate for each in found.targets if 0 < (rate := own_rate(scaled, each)) < math.inf}
    reaching, shares = bool(question.reach), scaled.shares
    deciding = np.array([(each.kind == REACH) == reaching for each in rates], bool)
    centre = np.array(list(rates.values()))

    def answer(own: np.ndarray) -> float:
        return float(own[deciding].max() if reaching else own[deciding].min())

    if not deciding.any() or not math.isclose(answer(centre), found.solution.rate, rel_tol=1e-5):
        found.log.note(f"The held wells decide this rate, so it gets no range. {command('drawdown')} can give one.")
        found.columns += range_columns("", shares.weights, shares.weights, np.ones(found.rows, bool), unit)
        return found

    def own_rates(study: Study, like: Scaled | None = None) -> np.ndarray:
        varied = Scaled(Shares.of(study, question, Log()), scaled.times, like=like)
        return np.array([own_rate(varied, each) for each in rates])

    def far(study: Study) -> np.ndarray:
        """The answer itself comes last, so that a key drives it only by way of a target that binds."""
        own = own_rates(study)
        return np.append(own, answer(own))[None]

    def near(study: Study) -> np.ndarray:
        return np.append(own_rates(study, scaled).clip(0, 2 * centre), 0)[None]

    spread = fitted.spread(np.append(centre, answer(centre))[None], near, far, True)
    spread = spread._replace(drivers={key: driven for key, driven in spread.drivers.items() if driven[0, -1]})
    low, high = spread.low[0, :-1], spread.high[0, :-1]
    unknown = np.array(
        [bool(spread.drivers) or not spread.estimated or index in shares.held for index in range(found.rows)]
    )
    least, most = np.sort(np.outer([0, 0] if spread.drivers else [answer(low), answer(high)], shares.weights), axis=0)
    found.columns += range_columns("", least, most, unknown, unit)
    found.log.warn(*_about_the_well(fitted, found), *fitted.warnings(spread, scaled.times[-1]))
    found.log.warn(*(about_beds(fitted) if shares.depletes else ()))
    tight = [each for each, rate in zip(rates, low, strict=True) if each.kind != REACH and rate < answer(high)]
    if reaching and tight:
        found.log.warn(f"Within the range, {describe(shares, tight[0])} may bind before every target is reached.")
    return found


def _about_the_schedule(fitted: Fitted, question: Question) -> list[str]:
    """Where the pumping to be scaled is still the test's own, since no other was given."""
    stop, duration = fitted.study.schedule.stop, fitted.study.units.duration
    if not question.schedule or stop != fitted.fit.solved.schedule.stop or question.time <= 10 * stop:
        return []
    return [
        f"The pumping that is scaled is the test's own, which stops after {duration(stop)}. The rate holds for that "
        f"long only. Give the seasons with {option('forecast')}, or leave out {option('schedule')} for a constant rate."
    ]


def _about_the_well(fitted: Fitted, found: Yield) -> list[str]:
    """Where a limit is set in a pumped well whose own losses the test did not measure."""
    site, tested, warnings = fitted.study.site, fitted.fit.solved, []
    read = {each.place.name for each in tested.series}
    limited = {each.name for each in found.targets if each.kind == LIMIT}
    for number, well in enumerate(site.wells):
        if well.name not in limited or well.gives("loss_coefficient"):
            continue
        name, loss = site.called(well), well.label("loss_coefficient")
        if well.name not in read and not well.gives("skin_factor") and not well.skin:
            warnings.append(
                f"No reading comes from {name}, so it is taken to have no skin and no well loss. A real well draws "
                f"down more, and the range does not allow for that. Add its data, or give "
                f"{well.label('skin_factor')} and {loss}."
            )
        elif tested.test_type == CONSTANT_RATE and number < len(tested.schedules):
            most = abs(tested.schedules[number].peak)
            rate = abs(found.solution.rate * found.solution.scaled.shares.weights[number])
            if rate > _BEYOND * most > 0:
                warnings.append(
                    f"The yield is {rate / most:.2g} times the largest rate at which {name} was tested. Well loss "
                    f"grows faster than the rate, and the range does not allow for that. Give {loss} from a step test."
                )
    return warnings
