"""The logarithmic derivative of a record, and the time scale that makes it flat under a changing rate."""

import numpy as np

from ..model.schedule import Schedule

SMOOTHING = 0.3  # in natural-log units, which is an eighth of a log cycle to each side; by judgement


def log_derivative(x: np.ndarray, y: np.ndarray, smoothing: float = SMOOTHING) -> np.ndarray:
    """dy/dx at each point, where x is ln t or a superposition time, in any order.

    Bourdet, Ayoub and Pirard (1989): the slopes m1 and m2 to the nearest points that lie at least `smoothing`
    away on either side, each weighted by the other's distance:

        dy/dx = (m1 dx2 + m2 dx1) / (dx1 + dx2)

    Near an end the last point stands in, and at the end itself the slope is one-sided. Readings that share an x
    are averaged. The result is NaN where x or y is not finite, and everywhere if there is only one distinct x.
    """
    x, y = np.asarray(x, float), np.asarray(y, float)
    derivative = np.full(x.shape, np.nan)
    usable = np.isfinite(x) & np.isfinite(y)
    x, point_of_reading, counts = np.unique(x[usable], return_inverse=True, return_counts=True)
    if len(x) < 2:
        return derivative
    y = np.bincount(point_of_reading, y[usable]) / counts

    points = np.arange(len(x))
    left = np.minimum(np.searchsorted(x, x - smoothing, "right") - 1, points - 1).clip(0)
    right = np.maximum(np.searchsorted(x, x + smoothing), points + 1).clip(max=len(x) - 1)
    dx1, dx2 = x - x[left], x[right] - x
    # A stub of an interval would get the most weight and carry the most noise: take the plain chord there.
    slopes = (y[right] - y[left]) / (dx1 + dx2)
    two_sided = np.minimum(dx1, dx2) > smoothing / 2
    dx1, dx2 = dx1[two_sided], dx2[two_sided]
    m1, m2 = (y - y[left])[two_sided] / dx1, (y[right] - y)[two_sided] / dx2
    slopes[two_sided] = (m1 * dx2 + m2 * dx1) / (dx1 + dx2)
    derivative[usable] = slopes[point_of_reading]
    return derivative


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
    stages = schedule.stages()
    stage_numbers = stages.step_at(times)
    rates = reference_rate(schedule, times)
    x = superposition_time(schedule, times)
    derivative = np.full(len(times), np.nan)
    for number in np.unique(stage_numbers[stage_numbers >= 0]):
        in_stage = stage_numbers == number
        log_elapsed = np.log(times[in_stage] - stages.starts[number])
        rise = log_derivative(log_elapsed, values[in_stage] / rates[in_stage], smoothing)
        run = log_derivative(log_elapsed, x[in_stage], smoothing)
        derivative[in_stage] = rates[in_stage] * rise / np.where(run != 0, run, np.nan)
    return derivative
