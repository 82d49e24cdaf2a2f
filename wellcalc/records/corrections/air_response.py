"""Whether the readings follow air pressure as their reference says they must.

Air pressure p lowers the level in a well by BE p (Jacob, 1940), with the barometric efficiency BE from 0 to 1. So a
reading that is free of air pressure moves by -BE per unit of p, and a sealed sensor's by 1 - BE.
The sign tells them apart.
"""

from typing import NamedTuple

import numpy as np

# These are judgement.
_GRID = 960  # times at which a record is sampled
_PERIODS = (12, 24, 48, 96)  # into which it is cut in turn, since the weather's pace is not known
_SURE = 4  # standard errors. Neighbouring differences share readings, so this stands for about 3
_MARGIN = 0.15  # wells with a BE above 0.85 are rare, and a barometer's scale or clock may be a little off
_LEAST_WEATHER = 0.02  # m of water; a smaller change is within a barometer's own drift with temperature
_AT_REST_SHARE = 0.1  # of the air's range, within which a level is at rest
_OUTLIER = 5  # median misfits, beyond which a bend is the pump's
_SIGNAL_IN_NOISE = 3  # by which the air's bends must stand out of the barometer's noise
_LEAST_BEND = 1e-4  # m of water
_LEAST_BENDS = 7
_MOST_AVERAGED = 4  # readings over which a barometer's noise is taken to shrink; its rounding does not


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
    rival_slope = -efficiency if holds_air else 1 - efficiency
    if np.ptp(level - rival_slope * air) < _AT_REST_SHARE * np.ptp(air):
        return rival_slope  # under the other reference the level is at rest, so all its drawdown would be the weather
    response = _response(seconds, level, air, air_step)
    if response is None:
        return None
    slope, error = response
    if abs(slope) > 1 + _MARGIN + error:  # not the air's doing, but a tide's or a pump's
        return None
    midway = 0.5 - efficiency  # between the slopes of the two references
    if holds_air:
        is_wrong = slope + _SURE * error < min(_MARGIN, midway)
    else:
        is_wrong = slope - _SURE * error > max(_MARGIN, midway if efficiency else 0)
    return slope if is_wrong else None


def _response(seconds: np.ndarray, level: np.ndarray, air: np.ndarray, air_step: float) -> Response | None:
    """By regression on the bends (second differences) of each period's mean, which a smooth drawdown all but lacks."""
    span = np.ptp(seconds)
    gaps = np.diff(seconds)
    step = max(air_step, float(gaps @ gaps) / span) if span else np.inf  # the gap in which a moment lies, on average
    grid = np.linspace(seconds[0], seconds[-1], _GRID)
    sampled = np.array([np.interp(grid, seconds, head) for head in (level, air)])
    # A barometer's noise would pull the slope toward 0. White noise has fourth differences of sqrt(70) times its size.
    air_by_step = np.interp(np.linspace(seconds[0], seconds[-1], int(min(span / step + 1.5, _GRID))), seconds, air)
    noise = np.sqrt(np.mean(np.diff(air_by_step, 4) ** 2) / 70) if len(air_by_step) > 4 else np.inf
    responses = []
    for periods in _PERIODS:
        if periods * step > span * 1.001:
            break
        y, x = _without_outliers(*np.diff(sampled.reshape(2, periods, -1).mean(axis=2), 2))  # of the level; of the air
        # Second differences of means of n readings have sqrt(6 / n) times the noise.
        bend_noise = noise * np.sqrt(6 / min(span / step / periods, _MOST_AVERAGED))
        if len(x) >= _LEAST_BENDS and x.std() > max(_SIGNAL_IN_NOISE * bend_noise, _LEAST_BEND):
            slope = x @ y / (x @ x)
            error = np.sqrt(np.sum((y - slope * x) ** 2) / (len(x) - 1) / (x @ x))
            responses.append(Response(float(slope), float(error)))
    return min(responses, key=lambda response: response.error, default=None)


def _without_outliers(y: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Leave out the bends where the rate of pumping changes, by three rounds of a line through the origin."""
    keep = np.ones(len(x), bool)
    for _ in range(3):
        slope = x[keep] @ y[keep] / (x[keep] @ x[keep] or 1)
        misfit = np.abs(y - slope * x)
        keep = misfit <= _OUTLIER * np.median(misfit[keep])
    return y[keep], x[keep]
