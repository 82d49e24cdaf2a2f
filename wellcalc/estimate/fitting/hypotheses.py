"""Trying each explanation of a fit's misfit: stray readings, and a wrong time of change. `checks` ranks them."""

import contextlib
import math
from typing import NamedTuple

from ...checks.misfit import about_misfit
from ...checks.ranking import Hypothesis, chi_square, likeliest
from ...checks.strays import about_strays
from ...checks.timing import WRONG_CHANGE_TIME, about_changes
from ...errors import WellcalcError
from ...findings import Finding
from ...frontend import progress
from ...scenario.parameters import Parameter, change_times
from ...units import TIME, to_digits
from .change_times import move_change
from .minimum import left_by_linear_model, with_one_more
from .misfit import Trial
from .outliers import EXPLAINS, Outliers, find_outliers, without
from .result import Fit
from .search import explore

# An rmse, as a share of the readings' size, that casts no doubt on the stated times. Todd's textbook recovery has
# 0.016, and a stop half a minute earlier would halve that, as other slight departures from the model would.
_CLOSE = 0.02
# The share of the sum of squares that the derivative alone may leave. It is high because the misfit has a kink at
# every reading: in synthetic tests it promised to leave up to 0.85 where the right time left less than 0.1.
_PROMISING = 0.9
_BEYOND_CHANCE = 5.0  # standard deviations
_UNCORRELATED = 0.2  # a correlation of neighbouring residuals that is one standard error from 0, for 30 readings
_MOST_CHANGES = 6  # whose times are each set free in turn
_LATEST_CHANGE = 1.5  # times the last reading's: a change that is said to come later cannot lie among the readings
_MOST_NAMED = 3  # estimates that stray readings move


class _BetterTime(NamedTuple):
    sum_of_squares: float
    time: float
    change: Parameter


def explain_misfit(fit: Fit) -> list[Finding]:
    """The likeliest cause of what the fit leaves unexplained. With none, it is the model that misses the readings."""
    outliers = find_outliers(fit.minimum, fit.solved, fit.series, fit.modelled)
    kept_model = [values[~marked] for values, marked in zip(fit.modelled, outliers.marks, strict=True)]
    misses = about_misfit(fit.solved, without(fit.solved, outliers.marks).series, kept_model, fit.rmse_share)
    hypotheses = [*_wrong_time(fit, outliers, model_misses=bool(misses)), *_stray_readings(fit, outliers)]
    return [finding for hypothesis in likeliest(hypotheses) for finding in hypothesis.findings] or misses


def _stray_readings(fit: Fit, outliers: Outliers) -> list[Hypothesis]:
    if not outliers.number:
        return []
    findings = about_strays(fit.solved, fit.start.series, outliers.marks, _effect_of(fit, outliers))
    return [Hypothesis(chi_square(outliers.refitted.best.sum_of_squares, fit.freedom), outliers.number, findings)]


def _effect_of(fit: Fit, outliers: Outliers) -> str:
    """A sentence on the estimates without the stray readings."""
    if not fit.free:
        return ""
    refitted = outliers.refitted.misfit.study_at(outliers.refitted.best.x)
    changes = []
    for parameter in fit.free:
        before = fit.parameters[parameter.label]
        after = (parameter.given(refitted) or 0.0) / parameter.unit(refitted).size
        if abs(after - before.value) > 0.01 * abs(after) and (before.interval or parameter.key.role):
            changes.append(
                f"the {parameter.in_words} is {after:.4g} {before.unit}".rstrip() + f", not {before.value:.4g}"
            )
    if not changes:
        return "Leaving that out moves no estimate by 1 %."
    return f"With that left out, {'; '.join(changes[:_MOST_NAMED])}."


def _wrong_time(fit: Fit, outliers: Outliers, model_misses: bool) -> list[Hypothesis]:
    """With the time that a search finds; or else as a sudden move of the level shows it."""
    if any(parameter.is_timing for parameter in fit.free):
        return []
    moves = about_changes(fit.solved, fit.series)
    in_doubt = bool(moves or outliers.number or model_misses)
    if better := _better_time(fit, outliers.refitted.best, in_doubt):
        return [Hypothesis(chi_square(better.sum_of_squares, fit.freedom), 1, [_about_time(fit, better)])]
    left_by_strays = outliers.refitted.best.sum_of_squares
    if moves and left_by_strays < fit.minimum.best.sum_of_squares / EXPLAINS:
        moves = about_changes(fit.solved, without(fit.solved, outliers.marks).series)
    # What such a time would leave is unknown, so it is credited with all that the stray readings explain.
    return [Hypothesis(chi_square(left_by_strays, fit.freedom), 1, moves)] if moves else []


def _better_time(fit: Fit, start: Trial, in_doubt: bool) -> _BetterTime | None:
    """If moving one change of rate explains the misfit. The search begins with the values of `start`.

    The search is slow. So where nothing else casts doubt on the fit, the derivative at the stated time must promise a
    gain.
    """
    if not in_doubt and fit.rmse_share < _CLOSE:
        return None
    latest = _LATEST_CHANGE * max(series.times[-1] for series in fit.series)
    changes = [change for change in change_times(fit.study) if 0 < (change.given(fit.study) or 0) < latest]
    if len(changes) > _MOST_CHANGES or fit.freedom <= 3:
        return None
    better_times = []
    for change in changes:
        progress(f"testing {change.label} against the readings")
        with contextlib.suppress(WellcalcError):  # the fit itself stands, whatever becomes of this trial
            freed = with_one_more(fit.minimum._replace(best=start), change)
            here = freed.best
            if not in_doubt:
                promised = left_by_linear_model(here.residuals, freed.misfit.jacobian(here.x, here.residuals))
                if promised >= _PROMISING * here.sum_of_squares:
                    continue
            moved = move_change(freed)
            if _explains(fit, moved):
                better_times.append(_BetterTime(moved.sum_of_squares, freed.misfit.values_at(moved.x)[-1], change))
    if not better_times:
        return None
    best = min(better_times)
    with contextlib.suppress(WellcalcError):  # the other keys may have been far off, so the search begins afresh
        again = explore(best.change.put(fit.start, best.time), [*fit.free, best.change])
        best = min(best, _BetterTime(again.best.sum_of_squares, again.misfit.values_at(again.best.x)[-1], best.change))
    return best


def _explains(fit: Fit, better: Trial) -> bool:
    """Whether it halves the rmse, or else gains more than chance would and leaves nothing but scatter."""
    before, after = fit.minimum.best.sum_of_squares, better.sum_of_squares
    if after < before / EXPLAINS:
        return True
    is_scatter = better.residuals[1:] @ better.residuals[:-1] < _UNCORRELATED * after
    return bool(is_scatter and before - after > _BEYOND_CHANCE**2 * after / (fit.freedom - 1))


def _about_time(fit: Fit, better: _BetterTime) -> Finding:
    units, key = fit.study.units, better.change.label
    stated = better.change.given(fit.study) or 0.0
    gain = 1 - math.sqrt(better.sum_of_squares / fit.minimum.best.sum_of_squares)
    return WRONG_CHANGE_TIME.found(
        f"The level shows that the pump changed at about {units.show(better.time, TIME)}, and not at "
        f"{units.show(stated, TIME)} as stated: that takes {gain:.0%} off the misfit.",
        f"Correct {key}, or set it free.",
        remedy={key: to_digits(better.time / units[TIME].size, 7)},
        figures={"stated": stated, "time": better.time},
        key=key,
        span=(min(stated, better.time), max(stated, better.time)),
    )
