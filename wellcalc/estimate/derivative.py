"""The logarithmic derivative of a record, and the time scale that makes it flat under a changing rate."""

import numpy as np

from ..model.schedule import Schedule

SMOOTHING = 0.3  # in natural-log units: an eighth of a log cycle to each side


def log_derivative(x: np.ndarray, y: np.ndarray, smoothing: float = SMOOTHING) -> np.ndarray:
    """dy/dx at each point, where x is ln t or a superposition time, in any order.

    Bourdet, Ayoub and Pirard (1989): the slopes m1 and m2 to the nearest points that lie at least `smoothing`
    away on either side, each weighted by the other's distance:

        dy/dx = (m1 dx2 + m2 dx1) / (dx1 + dx2)

    Near an end the last point stands in, and at the end itself the slope is one-sided. Readings that share an x
    are averaged. The result is NaN where x or y is not finite, and everywhere if there is only one distinct x.
    """
    x, y = np.asarray(x, float), np.asarray(y, float)
    result, usable = np.full(x.shape, np.nan), np.isfinite(x) & np.isfinite(y)
    u, back, counts = np.unique(x[usable], return_inverse=True, return_counts=True)
    if len(u) < 2:
        return result
    v, index = np.bincount(back, y[usable]) / counts, np.arange(len(u))
    left = np.minimum(np.searchsorted(u, u - smoothing, "right") - 1, index - 1).clip(0)
    right = np.maximum(np.searchsorted(u, u + smoothing), index + 1).clip(max=len(u) - 1)
    dx1, dx2 = u - u[left], u[right] - u
    # A stub of an interval would get the most weight and carry the most noise: take the plain chord there.
    slopes = (v[right] - v[left]) / (dx1 + dx2)
    whole = np.minimum(dx1, dx2) > smoothing / 2
    m1, m2 = (v - v[left])[whole] / dx1[whole], (v[right] - v)[whole] / dx2[whole]
    slopes[whole] = (m1 * dx2[whole] + m2 * dx1[whole]) / (dx1 + dx2)[whole]
    result[usable] = slopes[back]
    return result


def reference_rate(schedule: Schedule, times: np.ndarray) -> np.ndarray:
    """The rate at each time, or while the pump rests the rate before it stopped. NaN before it first starts."""
    running = np.where(schedule.rates != 0, schedule.rates, np.roll(schedule.rates, 1))
    return np.append(running, np.nan)[schedule.step_at(times)]


def superposition_time(schedule: Schedule, times: np.ndarray) -> np.ndarray:
    """X = sum of (dQ_i / Q) ln(t - t_i), with Q the `reference_rate`. NaN until pumping starts.

    X is ln t at a constant rate and ln(t/t') in recovery. In radial flow, ds/dX = Q / (4 pi T) throughout.
    X jumps at each change of rate, so differentiate one step at a time, as `derivative_by_step` does.
    """
    return schedule.superposed_log(times) / reference_rate(schedule, times)


def derivative_by_step(
    schedule: Schedule, times: np.ndarray, values: np.ndarray, smoothing: float = SMOOTHING
) -> np.ndarray:
    """The derivative of drawdown with respect to `superposition_time`, taken within each stage of the schedule.

    It is smoothed in the log of the time since the change, since X itself all but stands still late in a recovery.
    """
    stages, rate, x = schedule.stages(), reference_rate(schedule, times), superposition_time(schedule, times)
    held, result = stages.step_at(times), np.full(len(times), np.nan)
    for stage in np.unique(held[held >= 0]):
        own = held == stage
        clock = np.log(times[own] - stages.starts[stage])
        rise, run = log_derivative(clock, values[own] / rate[own], smoothing), log_derivative(clock, x[own], smoothing)
        result[own] = rate[own] * rise / np.where(run != 0, run, np.nan)
    return result
