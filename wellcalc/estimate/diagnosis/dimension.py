"""The flow dimension that a derivative shows by its slope on log-log axes.

In n dimensions a line source's derivative goes as t^v exp(-t0 / t), with v = 1 - n/2 (Barker 1988). The delay t0 is
r^2 Ss / 4 K. A threshold with no source is judgement.
"""

import math
from typing import NamedTuple

import numpy as np

from .trend import LOG_CYCLE, Trend

_FEWEST_BINS = 8
_LEAST_CLEAR_SHARE = 0.75  # of the bins from the first clear one on
_STORAGE_MAY_LINGER = (0, 0.5 * LOG_CYCLE, LOG_CYCLE)  # for so long after its end: each is tried in turn

_ALLOWED_DEPARTURE = 0.025  # the root mean square departure in ln(derivative) that is allowed beside the noise
_BLUR = 0.1  # times the square of the log-log slope: a steep curve is blurred by the span that a derivative takes
_SHARED_BINS = 5  # neighbouring derivatives share about so many, and so their errors

_STRAIGHT_AFTER = 3  # delays
_LEAST_SPAN = 1.3 * LOG_CYCLE  # of the straight part; the rise that one barrier makes is straight for that long at most
_LEAST_EXPONENT = 0.07  # a drift of a sixth per log cycle, which real radial flow often shows
_STANDARD_ERRORS = 3  # by which v must differ from 0
_EXPONENTS = (-0.55, 0.8)  # those of _DIMENSIONS, with a margin; a closed aquifer's unit slope lies beyond
_DIMENSIONS = (0.5, 3)

# t0 over the first time. A well's own level has no t0, so a larger one only mimics the bend of a leak. With this limit
# 4 of 48 seeded leaky records passed for a flow dimension, against 9 without it, and no true dimension was lost.
_MOST_DELAY_IN_WELL = 0.1


class PowerLaw(NamedTuple):
    first: int  # the bin from which the derivative is straight, to the end
    dimension: float


def power_law(trend: Trend, storage_bins: int, in_well: bool) -> PowerLaw | None:
    """After the first bins, which are of casing storage. None unless it fits all the rest."""
    usable = trend.is_clear & (np.arange(len(trend.derivative)) >= storage_bins)
    usable[[0, -1]] = False  # their derivatives are taken from one side
    if usable.sum() < _FEWEST_BINS or usable[usable.argmax() :].mean() < _LEAST_CLEAR_SHARE:
        return None
    start = trend.log_elapsed[usable][0]
    for skipped in _STORAGE_MAY_LINGER if storage_bins else (0,):
        if law := _fitted(trend, usable & (trend.log_elapsed >= start + skipped), in_well):
            return law
    return None


def _fitted(trend: Trend, used: np.ndarray, in_well: bool) -> PowerLaw | None:
    """Weighted least squares on ln(derivative) = c + v ln t - t0 / t, with t in units of the first time."""
    if used.sum() < _FEWEST_BINS:
        return None
    log_time = trend.log_elapsed[used] - trend.log_elapsed[used][0]
    log_derivative = np.log(trend.derivative[used])
    tolerance = np.hypot(_ALLOWED_DEPARTURE, trend.error[used] / trend.derivative[used])
    tolerance += _BLUR * np.gradient(log_derivative, log_time) ** 2
    design = np.column_stack((np.ones_like(log_time), log_time, -np.exp(-log_time))) / tolerance[:, None]
    (_, exponent, delay), chi_square = np.linalg.lstsq(design, log_derivative / tolerance, rcond=None)[:2]
    if not chi_square.size or chi_square[0] > len(log_time):
        return None
    if in_well and delay > _MOST_DELAY_IN_WELL:
        return None

    straight = log_time >= math.log(max(_STRAIGHT_AFTER * abs(delay), 1))
    if not straight.any() or np.ptp(log_time[straight]) < _LEAST_SPAN:
        return None
    exponent_error = math.sqrt(_SHARED_BINS * np.linalg.pinv(design.T @ design)[1, 1])
    may_be_radial = abs(exponent) < max(_LEAST_EXPONENT, _STANDARD_ERRORS * exponent_error)
    if may_be_radial or not _EXPONENTS[0] < exponent < _EXPONENTS[1]:
        return None
    dimension = float(np.clip(round(2 - 2 * exponent, 1), *_DIMENSIONS))
    return PowerLaw(int(np.flatnonzero(used)[straight][0]), dimension)
