"""The flow dimension that a derivative shows by its slope on log-log axes."""

import math
from typing import NamedTuple

import numpy as np

from .trend import CYCLE, Trend

_SPAN = 1.3 * CYCLE  # of the straight part; the rise that one barrier makes is about straight for that long at most
_STRAIGHT = 0.025  # the root mean square departure in ln(derivative) that is allowed beside the noise
_LEAST_SLOPE = 0.07  # a drift of a sixth per log cycle, which real radial flow often shows
_EARLIEST = 0.1  # t0 over the first time. A well's own level has no t0, so a larger one only mimics the bend of a leak
_SLOPES = (-0.55, 0.8)  # dimensions from 3 to 0.5, with a margin; a closed aquifer's unit slope lies beyond


class PowerLaw(NamedTuple):
    first: int  # the bin from which the derivative is straight, to the end
    dimension: float


def power_law(trend: Trend, begin: int, in_well: bool) -> PowerLaw | None:
    """From bin `begin` on, or up to a log cycle later where casing storage may linger. None unless all of it fits.

    In n dimensions a line source's derivative goes as t^v exp(-t0 / t), with v = 1 - n/2 (Barker 1988).
    """
    clear = (trend.slope > 4 * trend.error) & (np.arange(len(trend.slope)) >= begin)
    clear[[0, -1]] = False  # their slopes are taken from one side
    if clear.sum() < 8 or clear[clear.argmax() :].mean() < 0.75:
        return None
    start = trend.clock[clear][0]
    for skipped in (0, 0.5 * CYCLE, CYCLE) if begin else (0,):
        if found := _fitted(trend, clear & (trend.clock >= start + skipped), in_well):
            return found
    return None


def _fitted(trend: Trend, used: np.ndarray, in_well: bool) -> PowerLaw | None:
    if used.sum() < 8:
        return None
    clock, logs = trend.clock[used] - trend.clock[used][0], np.log(trend.slope[used])
    # A steep curve is also blurred by the span over which its slope is taken.
    allowed = np.hypot(_STRAIGHT, trend.error[used] / trend.slope[used]) + 0.1 * np.gradient(logs, clock) ** 2
    terms = np.column_stack((np.ones_like(clock), clock, -np.exp(-clock))) / allowed[:, None]
    (_, slope, arrival), misfit = np.linalg.lstsq(terms, logs / allowed, rcond=None)[:2]
    # Neighbouring slopes share about five bins, and so their errors.
    error = math.sqrt(5 * np.linalg.pinv(terms.T @ terms)[1, 1])
    straight = clock >= math.log(max(3 * abs(arrival), 1))
    if in_well and arrival > _EARLIEST:
        return None
    if not misfit.size or misfit[0] > len(clock) or not straight.any() or np.ptp(clock[straight]) < _SPAN:
        return None
    if abs(slope) < max(_LEAST_SLOPE, 3 * error) or not _SLOPES[0] < slope < _SLOPES[1]:
        return None
    return PowerLaw(int(np.flatnonzero(used)[straight][0]), float(np.clip(round(2 - 2 * slope, 1), 0.5, 3)))
