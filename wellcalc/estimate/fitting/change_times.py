"""Searching for the time at which a pump changed its rate.

The misfit has a kink or a jump wherever a change passes a reading, so a descent seldom leaves the gap between readings
that it starts in. The gaps are therefore tried one by one.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...model.schedule import is_after
from .descent import Box, descend
from .minimum import Minimum, rough_descent
from .misfit import Misfit, Trial, closest, with_coordinate

_GAPS_PER_ROUND = 60
_PROMISING_GAP = 0.8  # the share of the sum of squares that another gap may leave, to be worth a descent
_JUST_BEFORE = 0.25  # of the shorter gap beside a reading: from farther back, a descent overshoots that reading


def move_change(start: Minimum) -> Trial:
    """The best point near `start`, whose last parameter is the time of a change of rate."""
    misfit, box, here = start.misfit, start.box, start.best
    index = len(here.x) - 1
    moved = _best_gap(misfit, here.x, index, _gaps(misfit, box, index))
    if moved is None or misfit.misfit_of_shape(misfit(moved)) > _PROMISING_GAP * here.sum_of_squares:
        moved = here.x
    points = [moved]
    # A reading at the very instant of the change may have been taken just after it. No derivative shows that.
    parameter = misfit.parameters[index]
    times = _reading_times(misfit)
    last_before = int((~is_after(times, parameter.value(here.x[index]))).sum()) - 1
    if last_before > 0:
        just_before = times[last_before] - _JUST_BEFORE * np.diff(times[last_before - 1 : last_before + 2]).min()
        points.append(box.inside(with_coordinate(here.x, index, parameter.coordinate(just_before))))
    return closest([rough_descent(misfit, box, x) for x in points])


def in_other_gaps(misfit: Misfit, box: Box, points: Sequence[np.ndarray]) -> list[np.ndarray]:
    """The points, with a free time of change moved to the gap that suits each. The first point is the best so far."""
    starts = []
    for index, parameter in enumerate(misfit.parameters):
        if not parameter.is_change_time:
            continue
        times = _reading_times(misfit)
        gaps = _gaps(misfit, box, index)
        moved = [best for x in points if (best := _best_gap(misfit, x, index, gaps)) is not None]
        # A gap may win only once the other keys have followed, so those on either side are tried too.
        present = int(np.searchsorted(times, parameter.value(points[0][index]))) - 1
        for gap in (present - 1, present + 1):
            if 0 <= gap < len(times) - 1:
                middle = parameter.coordinate(times[gap : gap + 2].mean())
                moved.append(box.inside(with_coordinate(points[0], index, middle)))
        starts += [descend(misfit, box, x, precision=1e-3, most_jacobians=10, held=index).x for x in moved]
    return starts


def _reading_times(misfit: Misfit) -> np.ndarray:
    """Of all the series, in order, and each once."""
    return np.unique(np.concatenate([series.times for series in misfit.series]))


def _gaps(misfit: Misfit, box: Box, index: int) -> np.ndarray:
    """The middles of the gaps between readings, as coordinates of a time of change."""
    times = _reading_times(misfit)
    gaps = np.array([misfit.parameters[index].coordinate(middle) for middle in (times[1:] + times[:-1]) / 2])
    return gaps[(gaps > box.low[index]) & (gaps < box.high[index])]


def _best_gap(misfit: Misfit, x: np.ndarray, index: int, gaps: np.ndarray) -> np.ndarray | None:
    """Coarsely, then finely. The model's size is left free, since it was matched with the change at another time."""

    def misfit_in(gap: float) -> float:
        residuals = misfit(with_coordinate(x, index, gap))
        return misfit.misfit_of_shape(residuals) if np.isfinite(residuals).all() else math.inf

    while len(gaps):
        stride = math.ceil(len(gaps) / _GAPS_PER_ROUND)
        best = stride * int(np.argmin([misfit_in(gap) for gap in gaps[::stride]]))
        if stride == 1:
            return with_coordinate(x, index, gaps[best])
        gaps = gaps[max(best - stride, 0) : best + stride + 1]
    return None
