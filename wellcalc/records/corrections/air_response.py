"""Whether the readings follow air pressure as their reference says they must.

Air pressure p lowers the level in a well by BE p (Jacob, 1940), with the barometric efficiency BE from 0 to 1. So a
reading that is free of air pressure moves by -BE per unit of p, and a sealed sensor's by 1 - BE.
The sign tells them apart.
"""

from typing import NamedTuple

import numpy as np

_GRID = 960  # times at which a record is sampled
_PERIODS = (12, 24, 48, 96)  # into which it is cut in turn, since the weather's pace is not known
_SURE = 4  # standard errors. Neighbouring differences share readings, so this stands for about 3
_MARGIN = 0.15  # wells with a BE above 0.85 are rare, and a barometer's scale or clock may be a little off
_LEAST_WEATHER = 0.02  # m of water; a smaller change is within a barometer's own drift with temperature


class Response(NamedTuple):
    slope: float  # the readings' rise per rise in air pressure
    error: float


def contradiction(
    seconds: np.ndarray, level: np.ndarray, air: np.ndarray, air_step: float, holds_air: bool, efficiency: float
) -> float | None:
    """The readings' rise per rise in air pressure, if it shows `holds_air` to be wrong.

    `level` and `air` are heads (m) at `seconds`, and `air_step` is the time between the barometer's readings.
    """
    if len(seconds) < 4 or np.ptp(air) < _LEAST_WEATHER:
        return None
    other = -efficiency if holds_air else 1 - efficiency
    if np.ptp(level - other * air) < 0.1 * np.ptp(air):
        return other  # under the other reference the level is at rest, so all its drawdown would be the weather
    found = _response(seconds, level, air, air_step)
    if found is None or abs(found.slope) > 1 + _MARGIN + found.error:  # not the air's doing, but a tide's or a pump's
        return None
    if holds_air:
        wrong = found.slope + _SURE * found.error < min(_MARGIN, 0.5 - efficiency)
    else:
        wrong = found.slope - _SURE * found.error > max(_MARGIN, 0.5 - efficiency if efficiency else 0)
    return found.slope if wrong else None


def _response(seconds: np.ndarray, level: np.ndarray, air: np.ndarray, air_step: float) -> Response | None:
    """By regression on the second differences of each period's mean, in which a smooth drawdown all but vanishes."""
    span, gaps = np.ptp(seconds), np.diff(seconds)
    step = max(air_step, float(gaps @ gaps) / span) if span else np.inf
    grid = np.linspace(seconds[0], seconds[-1], _GRID)
    sampled = np.array([np.interp(grid, seconds, each) for each in (level, air)])
    # A barometer's noise would pull the slope toward 0. White noise has fourth differences of sqrt(70) times its size.
    own = np.interp(np.linspace(seconds[0], seconds[-1], int(min(span / step + 1.5, _GRID))), seconds, air)
    noise = np.sqrt(np.mean(np.diff(own, 4) ** 2) / 70) if len(own) > 4 else np.inf
    found = []
    for periods in (each for each in _PERIODS if each * step <= span * 1.001):
        y, x = np.diff(sampled.reshape(2, periods, -1).mean(axis=2), 2)
        keep = np.ones(len(x), bool)
        for _ in range(3):  # leave out the bends where the rate of pumping changes
            slope = x[keep] @ y[keep] / (x[keep] @ x[keep] or 1)
            misfit = np.abs(y - slope * x)
            keep = misfit <= 5 * np.median(misfit[keep])
        x, y = x[keep], y[keep]
        # Second differences of means of n readings have sqrt(6 / n) times the noise; rounding does not average out.
        if len(x) > 6 and x.std() > max(3 * noise * np.sqrt(6 / min(span / step / periods, 4)), 1e-4):
            slope = x @ y / (x @ x)
            found.append(Response(float(slope), float(np.sqrt(np.sum((y - slope * x) ** 2) / (len(x) - 1) / (x @ x)))))
    return min(found, key=lambda each: each.error, default=None)
