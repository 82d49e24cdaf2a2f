"""Whether another time for one change of rate would explain a fit's misfit."""

import contextlib
from typing import NamedTuple

import numpy as np

from ...checks.mends import BetterTime
from ...errors import WellcalcError
from ...frontend import progress
from ...scenario.parameters import Parameter, change_times
from .change_times import move_change
from .minimum import Minimum, explains, left_by_linear_model, with_one_more
from .misfit import Trial
from .result import Fit
from .search import explore

# An rmse, as a share of the readings' size, that casts no doubt on the stated times. Todd's textbook recovery has
# 0.016, and a stop half a minute earlier would halve that, as other slight departures from the model would.
_CLOSE = 0.02
# The share of the sum of squares that the derivative alone may leave. It is high because the misfit has a kink at
# every reading: in synthetic tests it promised to leave up to 0.85 where the right time left less than 0.1.
_PROMISING = 0.9
_MOST_CHANGES = 6  # whose times are each set free in turn
_LATEST_CHANGE = 1.5  # times the last reading's: a change that is said to come later cannot lie among the readings
_SAME_TIME = 1e-4  # a share of the stated time


class Retimed(NamedTuple):
    mend: BetterTime
    residuals: np.ndarray  # that it leaves


def better_time(fit: Fit, start: Trial, in_doubt: bool) -> Retimed | None:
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
            if explains(fit.minimum, moved.residuals):
                better_times.append(_retimed(fit, change, freed._replace(best=moved)))
    if not better_times:
        return None
    best = min(better_times, key=_sum_of_squares)
    with contextlib.suppress(WellcalcError):  # the other keys may have been far off, so the search begins afresh
        change = best.mend.change
        again = explore(best.mend.applied(fit.start), [*fit.free, change])
        best = min(best, _retimed(fit, change, again), key=_sum_of_squares)
    return best if abs(best.mend.time - best.mend.stated) > _SAME_TIME * best.mend.stated else None


def _retimed(fit: Fit, change: Parameter, minimum: Minimum) -> Retimed:
    time = minimum.misfit.values_at(minimum.best.x)[-1]
    return Retimed(BetterTime(change, change.given(fit.study) or 0.0, time), minimum.best.residuals)


def _sum_of_squares(retimed: Retimed) -> float:
    return float(retimed.residuals @ retimed.residuals)
