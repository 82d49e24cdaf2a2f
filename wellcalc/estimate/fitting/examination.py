"""Holding a finished fit against its readings: stray readings, a wrong time of change, and misfit that matters."""

import contextlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...checks.strays import about_strays
from ...checks.timing import about_changes
from ...errors import WellcalcError
from ...frontend import option, progress
from ...log import Log
from ...model.series import Series
from ...scenario.parameters import change_times
from ...units import TIME
from .misfit import Descent
from .result import Fit
from .search import explore, move_change, promised_cost, with_one_more
from .suspects import EXPLAINS, Strays, find_strays, without
from .verdicts import CHECK

# The mean miss over a sixth of a series that matters, as a share of the test's largest reading. On published records
# the accepted models stay below 0.05, and those that lack a known boundary, leak or water table exceed 0.06.
_MATTERS = 0.055
_MATTERS_ALONE = 0.25  # the same, as a share of the series' own largest reading, for a faint one beside strong ones
# An rmse, as a share of the readings' size, that casts no doubt on the stated times. Todd's textbook recovery has
# 0.016, and a stop half a minute earlier would halve that, as other slight departures from the model would.
_CLOSE = 0.02
# The share of the sum of squares that the slope alone may leave. It is high because the misfit has a kink at every
# reading: in synthetic tests the slope promised to leave up to 0.85 where the right time left less than 0.1.
_PROMISING = 0.9
_BEYOND_CHANCE = 5.0  # standard deviations
_UNCORRELATED = 0.2  # a correlation of neighbouring residuals that is one standard error from 0, for 30 readings
_TIE = 2.0  # sums of squares within this factor do not tell two causes apart
_PARTS = ("early on", "midway", "late")
_MOST_CHANGES = 6  # whose times are each set free in turn
_MOST_NAMED = 3


class _BetterTime(NamedTuple):
    cost: float  # the sum of squares that is left
    warning: str


def examine(fit: Fit) -> None:
    """Add the warnings to the fit's log. Each cause is looked for before the misfit that it would explain."""
    study = fit.solved
    strays = find_strays(fit.minimum, study, study.series, fit.modelled)
    misses = _misses(fit, strays.marks)
    timing: list[str] = []
    better = None
    if not any(each.is_timing for each in fit.misfit.parameters):
        timing = about_changes(study, study.series)
        better = _better_time_of_change(fit, strays.without.best, in_doubt=bool(timing or strays or misses))
    # A wrong time of change makes a few readings look stray, and a stray reading beside a change looks like a wrong
    # time. The cause that leaves the smaller misfit is named, and in a tie both are.
    cost_without_strays = strays.without.best.cost
    if better and better.cost < _TIE * cost_without_strays:
        timing = [better.warning]
        name_strays = cost_without_strays < _TIE * better.cost
    else:
        if timing and strays and cost_without_strays < fit.minimum.best.cost / EXPLAINS:
            timing = about_changes(study, without(study, strays.marks).series)
        name_strays = not timing
    causes = timing[:_MOST_NAMED]
    if strays and name_strays:
        causes += about_strays(study, fit.misfit.series, strays.marks, _effect_of(fit, strays))
    if causes:  # these explain any other warning, so they come first
        said = Log()
        said.warn(*causes)
        fit.log.entries[:0] = said.entries
    else:
        fit.log.warn(*misses)


def _effect_of(fit: Fit, strays: Strays) -> str:
    """A sentence on the estimates without the stray readings."""
    if not fit.misfit.parameters:
        return ""
    study, changes = strays.without.misfit.study_at(strays.without.best.x), []
    for each in fit.misfit.parameters:
        before, after = fit.parameters[each.label], (each.given(study) or 0.0) / each.unit(study).size
        if abs(after - before.value) > 0.01 * abs(after) and (before.interval or each.key.role):
            changes.append(f"{each.label} is {after:.4g} {before.unit}".rstrip() + f", not {before.value:.4g}")
    if not changes:
        return "Leaving that out moves no estimate by 1 %. "
    how = "" if study.fit.robust else f"as {option('robust', True)} would do, "
    return f"With that left out, {how}{'; '.join(changes[:_MOST_NAMED])}. "


def _better_time_of_change(fit: Fit, start: Descent, in_doubt: bool) -> _BetterTime | None:
    """If moving one change of rate explains the misfit. The search begins with the values of `start`.

    The search is slow. So where nothing else casts doubt on the fit, the slope at the stated time must promise a gain.
    """
    if not in_doubt and fit.rmse_share < _CLOSE:
        return None
    misfit, last = fit.misfit, max(each.times[-1] for each in fit.series)
    study, found = misfit.study_at(fit.x), []
    candidates = [each for each in change_times(study) if 0 < (each.given(study) or 0) < 1.5 * last]
    if len(candidates) > _MOST_CHANGES or misfit.freedom <= 3:
        return None
    for moved in candidates:
        progress(f"testing {moved.label} against the readings")
        with contextlib.suppress(WellcalcError):  # the fit itself stands, whatever becomes of this trial
            trial = with_one_more(fit.minimum._replace(best=start), moved)
            if in_doubt or promised_cost(trial) < _PROMISING * trial.best.cost:
                best = move_change(trial)
                if _explains(fit, best):
                    found.append((best.cost, moved, trial.misfit.parameters[-1].value(best.x[-1])))
    if not found:
        return None
    cost, moved, better = min(found, key=lambda each: each[0])
    with contextlib.suppress(WellcalcError):  # the other keys may have been far off, so the search begins afresh
        again = explore(moved.put(misfit.study, better), [*misfit.parameters, moved])
        cost, better = min((cost, better), (again.best.cost, again.misfit.parameters[-1].value(again.best.x[-1])))
    said, shown = (study.units.show(time, TIME) for time in (moved.given(study) or 0.0, better))
    return _BetterTime(
        cost,
        f"The level shows that the pump changed at about {shown}, and not at {said} as {moved.label} says: that takes "
        f"{1 - math.sqrt(cost / fit.minimum.best.cost):.0%} off the misfit. Correct that time, or set it free.",
    )


def _explains(fit: Fit, better: Descent) -> bool:
    """Whether it halves the rmse, or else gains more than chance would and leaves nothing but scatter."""
    before, left = fit.minimum.best.cost, better.residuals
    if better.cost < before / EXPLAINS:
        return True
    is_scatter = left[1:] @ left[:-1] < _UNCORRELATED * better.cost
    return bool(is_scatter and before - better.cost > _BEYOND_CHANCE**2 * better.cost / (fit.misfit.freedom - 1))


def _misses(fit: Fit, strays: Sequence[np.ndarray]) -> list[str]:
    """Where the model lies to one side of the readings, by more than their scatter and by enough to matter."""
    if fit.rmse_share > 0.5:
        return [f"The model explains little of these readings. Check their sign: drawdown is positive down. {CHECK}"]
    found = [
        miss
        for series, model, astray in zip(fit.series, fit.modelled, strays, strict=True)
        if (miss := _worst_miss(fit, series.only(~astray), model[~astray]))
    ]
    if not found:
        return []
    places = "; ".join(text for _, text in sorted(found, reverse=True)[:_MOST_NAMED])
    return [f"The model misses the readings: {places}. Look at the plot, and try other models."]


def _worst_miss(fit: Fit, series: Series, model: np.ndarray) -> tuple[float, str] | None:
    """Its share of the series' largest reading, and where it lies."""
    misses, peak = series.values - model, float(series.values[np.abs(series.values).argmax()])
    largest = max(float(np.abs(each.values).max()) for each in fit.series if each.is_discharge == series.is_discharge)
    width = min(max(len(misses) // 6, 3), len(misses))
    sums = np.append(0, np.cumsum(misses))
    means = (sums[width:] - sums[:-width]) / width
    first = int(np.abs(means).argmax())
    scatter = 1.05 * float(np.median(np.abs(np.diff(misses)))) if len(misses) > 1 else 0.0
    matters = min(_MATTERS * largest, _MATTERS_ALONE * max(abs(peak), 0.1 * largest))
    if abs(means[first]) <= max(matters, 4 * scatter / math.sqrt(width)):
        return None
    share = abs(means[first]) / (abs(peak) or largest)
    when = _PARTS[int(len(_PARTS) * (first + width / 2) / len(misses))] if width < len(misses) else "throughout"
    span = " to ".join(fit.solved.units.show(time, TIME) for time in series.times[[first, first + width - 1]])
    side = "too small" if means[first] * peak > 0 else "too large"
    return share, f"in {series.name} {when}, from {span}, it is {side} by {share:.0%} of the largest reading"
