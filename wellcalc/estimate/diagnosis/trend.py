"""A derivative with error bars, from local regressions on readings that are averaged in bins of ln t.

The thresholds are judgement.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

LOG_CYCLE = math.log(10)  # in ln t
FEWEST_BINS = 5  # a fourth difference takes five points
SIGNIFICANT = 4  # standard errors, by which a derivative or a change in it stands clear of the noise

_BIN_WIDTH = 0.1  # in ln t: a logger's readings are averaged over this, since neighbours share their errors
_BIN_SLACK = 1e-6  # of a bin, so that rounding does not decide where a reading on an edge falls
_BANDWIDTHS = (0.5, 0.7, 0.95, 1.3)  # in ln t, to each side: tried in turn until the derivative is precise
_PRECISE = 0.04  # the relative standard error of a derivative that is precise
_POOLED_DIFFERENCES = 15  # from which the noise at one bin is judged
_LEAST_SHARE_OF_NOISE = 0.7  # no bin's noise is put below this share of the record's median difference
_RESOLUTION = 1e-6  # nor below this share of the largest value, which serves for a record that has no noise


class Trend(NamedTuple):
    """Arrays over bins of ln t."""

    log_elapsed: np.ndarray  # ln of the time since the change of rate
    x: np.ndarray  # superposition time
    y: np.ndarray  # drawdown per rate
    derivative: np.ndarray  # dy/dx
    error: np.ndarray  # the derivative's standard error
    noise: np.ndarray  # the standard deviation of y

    @property
    def is_clear(self) -> np.ndarray:
        """Marks the bins whose derivative is significantly above 0."""
        return self.derivative > SIGNIFICANT * self.error

    def span(self, first: int, last: int) -> float:
        """From one bin to another, in ln t."""
        return self.log_elapsed[last] - self.log_elapsed[first]


def bins_of(log_elapsed: np.ndarray) -> np.ndarray:
    """Each reading's bin, counted from 0. No bin is empty."""
    places = np.floor((log_elapsed - log_elapsed.min()) / _BIN_WIDTH + _BIN_SLACK)
    return np.unique(places, return_inverse=True)[1]


def bin_means(bins: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(bins, values) / np.bincount(bins)


def trend_of(log_elapsed: np.ndarray, x: np.ndarray, y: np.ndarray) -> Trend:
    """From the means of FEWEST_BINS bins or more."""
    noise = _noise(log_elapsed, y)
    derivative = np.zeros(len(y))
    error = np.full(len(y), np.inf)
    for index in range(len(y)):
        adjacent = np.abs(np.arange(len(y)) - index) <= 1
        for bandwidth in _BANDWIDTHS:
            near = adjacent | (np.abs(log_elapsed - log_elapsed[index]) <= bandwidth)
            offsets = x[near] - x[near].mean()
            if offsets.any():
                derivative[index] = offsets @ y[near] / (offsets @ offsets)
                scatter = max(noise[index], _scatter_about_parabola(log_elapsed[near], y[near]))
                error[index] = scatter / math.sqrt(offsets @ offsets)
            if error[index] <= _PRECISE * abs(derivative[index]):
                break
    return Trend(log_elapsed, x, y, derivative, error, noise)


def _noise(log_elapsed: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The scatter of y, from the fourth divided differences, in which a smooth curve leaves next to nothing."""
    knots = sliding_window_view(log_elapsed, FEWEST_BINS)
    weights = 1 / (knots[:, :, None] - knots[:, None, :] + np.eye(FEWEST_BINS)).prod(axis=2)
    differences = np.abs((weights * sliding_window_view(y, FEWEST_BINS)).sum(axis=1)) / np.linalg.norm(weights, axis=1)
    # Scatter often grows as a test goes on, so it is judged from the differences nearby.
    pooled = min(len(differences), _POOLED_DIFFERENCES)
    local_noise = np.sqrt(np.mean(sliding_window_view(differences, pooled) ** 2, axis=1))
    # Few differences understate it as often as not, and that is the costlier mistake.
    local_noise *= 1 + 2 / pooled
    end_bins = len(y) - len(local_noise)
    floor = max(_LEAST_SHARE_OF_NOISE * float(np.median(differences)), _RESOLUTION * np.abs(y).max())
    return np.pad(local_noise, (end_bins // 2, end_bins - end_bins // 2), "edge").clip(floor)


def _scatter_about_parabola(log_elapsed: np.ndarray, y: np.ndarray) -> float:
    """Where the record is rougher than usual, this is what counts."""
    if len(y) < FEWEST_BINS:
        return 0.0
    design = np.vander(log_elapsed - log_elapsed.mean(), 3)
    residuals = y - design @ np.linalg.lstsq(design, y)[0]
    return float(np.linalg.norm(residuals) / math.sqrt(len(y) - 3))
