"""The level stretches of a derivative, as in radial flow, and where the last one bends away.

The thresholds are judgement.
"""

import math
from typing import NamedTuple

import numpy as np

from ..regression import regress
from .trend import LOG_CYCLE, Trend

LEAST_SWING = 0.28  # the least rise or fall that is named, as a share of its higher end: a factor of about 1.4

_FEWEST_BINS = 4  # three fix a parabola, and a fourth gives its scatter
_LEAST_SPAN = 0.5 * LOG_CYCLE
_BAND = 0.1  # the share by which the derivative may stray from a plateau, beyond two standard errors
_DRIFT_PER_CYCLE = 0.15  # the share by which it may drift
_MOST_RELATIVE_ERROR = 0.08  # of a plateau's height, and so of its T
_MOST_POSSIBLE_DRIFT = 3.5 * _BAND  # the drift that the noise may hide in a short plateau


class Plateau(NamedTuple):
    first: int  # bins
    last: int
    height: float  # of the derivative: 1 / (4 pi T) in radial flow

    @property
    def bins(self) -> slice:
        return slice(self.first, self.last + 1)


class _Evidence(NamedTuple):
    """What it takes for a late bend to be named."""

    change: float  # of the derivative, as a share of the plateau's height
    standard_errors: float  # the knee is the best of several, so the usual two would be met by chance
    span: float  # in ln t, after the knee
    bins: int  # after the knee


_USUAL = _Evidence(change=LEAST_SWING, standard_errors=5, span=0.2 * LOG_CYCLE, bins=3)
_FOR_AN_EXPECTED_FALL = _Evidence(change=0.2, standard_errors=3, span=0.15 * LOG_CYCLE, bins=2)


def plateaus_between(trend: Trend, first: int, last: int) -> list[Plateau]:
    """Those between two bins, in order of time. The longest is found first, and then those to either side of it."""
    lowest_height = (trend.derivative - 2 * trend.error) / (1 + _BAND)
    highest_height = (trend.derivative + 2 * trend.error) / (1 - _BAND)
    candidates = []  # the stretches whose bins all admit one height
    for start in range(first, last):
        floor = np.maximum.accumulate(lowest_height[start : last + 1])
        ceiling = np.minimum.accumulate(highest_height[start : last + 1])
        ends = start + np.flatnonzero(floor <= ceiling)[_FEWEST_BINS - 1 :]
        candidates += [(trend.span(start, end), start, end) for end in ends.tolist()]
    for span, start, end in sorted(candidates, reverse=True):
        if span < _LEAST_SPAN:
            break
        if plateau := _plateau_over(trend, start, end):
            return [*plateaus_between(trend, first, start - 1), plateau, *plateaus_between(trend, end + 1, last)]
    return []


def _plateau_over(trend: Trend, first: int, last: int) -> Plateau | None:
    """A stretch must be shown to be level: the drift in a parabola's slope is small, and known well enough."""
    bins = slice(first, last + 1)
    x, y = trend.x[bins], trend.y[bins]
    if not np.ptp(x):
        return None
    position = (x - x.mean()) / np.ptp(x)  # it spans 1, so a slope in it is the rise of y over the stretch
    design = np.vander(position, 3)
    pseudoinverse = np.linalg.pinv(design)
    scatter = np.linalg.norm(y - design @ (pseudoinverse @ y)) / math.sqrt(len(y) - 3)
    noise = max(np.median(trend.noise[bins]), scatter)

    rise = position @ y / (position @ position)
    rise_error = noise / math.sqrt(position @ position)
    if rise <= 0 or rise_error > _MOST_RELATIVE_ERROR * rise:
        return None

    # From end to end, the slope changes by twice the parabola's leading coefficient.
    drift = 2 * abs(pseudoinverse[0] @ y) / rise
    drift_error = 2 * noise * np.linalg.norm(pseudoinverse[0]) / rise
    allowed_drift = _DRIFT_PER_CYCLE * trend.span(first, last) / LOG_CYCLE
    does_drift = drift > min(allowed_drift, 2 * _BAND) + drift_error
    may_drift_far = drift + drift_error > max(allowed_drift, _MOST_POSSIBLE_DRIFT)
    return None if does_drift or may_drift_far else Plateau(first, last, float(rise / np.ptp(x)))


def late_bend(trend: Trend, plateau: Plateau, fall_expected: bool) -> tuple[Plateau, bool] | None:
    """Where a plateau that ends the record bends away at last: the part before the knee, and whether it then rises.

    The derivatives of single bins are too smoothed to show a bend so late, but a broken-line regression does.
    A fall needs less evidence where it is expected, because another series of the test shows one.
    """
    for_a_fall = _FOR_AN_EXPECTED_FALL if fall_expected else _USUAL
    x, y = trend.x[plateau.first :], trend.y[plateau.first :]
    unbroken_line = np.column_stack((x, np.ones(len(x))))
    broken_lines = {}  # by the bin of the knee. The slope of each is the change of the derivative there.
    for knee in range(plateau.first + _FEWEST_BINS - 1, len(trend.x) - for_a_fall.bins):
        if trend.span(plateau.first, knee) >= _LEAST_SPAN and trend.span(knee, -1) > _FOR_AN_EXPECTED_FALL.span:
            past_knee = np.where(np.arange(len(x)) > knee - plateau.first, x - trend.x[knee], 0)
            if line := regress(past_knee, y, unbroken_line):
                broken_lines[knee] = line
    if not broken_lines:
        return None

    knee = min(broken_lines, key=lambda knee: broken_lines[knee].rmse)
    line = broken_lines[knee]
    height = float(line.intercepts[0])
    needed = for_a_fall if line.slope < 0 else _USUAL
    is_clear = abs(line.slope) > max(needed.change * height, needed.standard_errors * line.slope_error)
    if height > 0 and is_clear and trend.span(knee, -1) > needed.span:
        return Plateau(plateau.first, knee, height), line.slope > 0
    return None
