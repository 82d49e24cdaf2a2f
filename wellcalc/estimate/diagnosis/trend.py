"""A derivative with error bars, and the level stretches and swings in it that noise does not explain."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..regression import Regression, regress

FEWEST = 5  # distinct times
CYCLE = math.log(10)

_BIN = 0.1  # in ln t: a logger's readings are averaged over this, since neighbours share their errors
_REACHES = (0.5, 0.7, 0.95, 1.3)  # in ln t, to each side: tried in turn until the slope is sharp
_POOL = 15  # differences from which the scatter is judged
_SHARP = 0.04  # an error, as a share of the slope
_LEVEL_SPAN = 0.5 * CYCLE  # the least that counts as a level stretch
_LEVEL_BAND = 0.1  # how far the slope may stray there
_LEVEL_DRIFT = 0.15  # and how far it may drift, per log cycle
_SWING = 0.28  # the least rise or fall, as a share of its higher end
_WIGGLE = 1.8, 0.6 * CYCLE  # the ratio and the span below which a swing between two others is the field's unrest


class Trend(NamedTuple):
    """Arrays over bins of ln t."""

    clock: np.ndarray  # ln of the time since the change of rate
    x: np.ndarray
    y: np.ndarray
    slope: np.ndarray  # dy/dx
    error: np.ndarray  # of the slope
    noise: np.ndarray  # of y


class Level(NamedTuple):
    first: int
    last: int
    slope: float


def bins_of(clock: np.ndarray) -> np.ndarray:
    """Each reading's bin, counted from 0."""
    return np.unique(np.floor((clock - clock.min()) / _BIN + 1e-6), return_inverse=True)[1]


def means(bins: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(bins, values) / np.bincount(bins)


def trend_of(clock: np.ndarray, x: np.ndarray, y: np.ndarray) -> Trend:
    """From FEWEST binned points or more."""
    noise, slope, error = _noise(clock, y), np.zeros(len(y)), np.full(len(y), np.inf)
    for index in range(len(y)):
        for reach in _REACHES:
            near = (np.abs(clock - clock[index]) <= reach) | (np.abs(np.arange(len(y)) - index) <= 1)
            offsets = x[near] - x[near].mean()
            if offsets.any():
                slope[index] = offsets @ y[near] / (offsets @ offsets)
                error[index] = max(noise[index], _scatter(clock[near], y[near])) / math.sqrt(offsets @ offsets)
            if error[index] <= _SHARP * abs(slope[index]):
                break
    return Trend(clock, x, y, slope, error, noise)


def _noise(clock: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The scatter of y, from the fourth divided differences, in which a smooth curve leaves next to nothing."""
    knots = sliding_window_view(clock, FEWEST)
    weights = 1 / (knots[:, :, None] - knots[:, None, :] + np.eye(FEWEST)).prod(axis=2)
    rough = np.abs((weights * sliding_window_view(y, FEWEST)).sum(axis=1)) / np.linalg.norm(weights, axis=1)
    # Scatter often grows as a test goes on, so it is judged from the differences nearby.
    nearby = sliding_window_view(rough, min(len(rough), _POOL))
    # Few differences understate it as often as not, and that is the costlier mistake.
    local = np.sqrt(np.mean(nearby**2, axis=1)) * (1 + 2 / nearby.shape[1])
    spare = len(y) - len(local)
    floor = max(0.7 * float(np.median(rough)), 1e-6 * np.abs(y).max())
    return np.pad(local, (spare // 2, spare - spare // 2), "edge").clip(floor)


def _scatter(clock: np.ndarray, y: np.ndarray) -> float:
    """About a parabola: where the record is rougher than usual, this is what counts."""
    if len(y) < FEWEST:
        return 0.0
    design = np.vander(clock - clock.mean(), 3)
    return float(np.linalg.norm(y - design @ np.linalg.lstsq(design, y)[0]) / math.sqrt(len(y) - 3))


def line_over(trend: Trend, part: slice) -> Regression | None:
    return regress(trend.x[part], np.ones(len(trend.x[part])), trend.y[part])


def levels(trend: Trend, first: int, last: int) -> list[Level]:
    """The level stretches between two bins, in order: the longest, and then those to either side of it."""
    slope, error = trend.slope, trend.error
    low, high = (slope - 2 * error) / (1 + _LEVEL_BAND), (slope + 2 * error) / (1 - _LEVEL_BAND)
    candidates = []
    for start in range(first, last):
        floor, ceiling = np.maximum.accumulate(low[start : last + 1]), np.minimum.accumulate(high[start : last + 1])
        for end in start + np.flatnonzero(floor <= ceiling)[3:]:
            candidates.append((trend.clock[end] - trend.clock[start], start, int(end)))
    for span, start, end in sorted(candidates, reverse=True):
        if span < _LEVEL_SPAN:
            break
        if found := _level(trend, start, end, span):
            return [*levels(trend, first, start - 1), found, *levels(trend, end + 1, last)]
    return []


def _level(trend: Trend, first: int, last: int, span: float) -> Level | None:
    """Level means shown to be so: a parabola's drift in slope is small, and known well enough to say that."""
    x, y = trend.x[first : last + 1], trend.y[first : last + 1]
    if not np.ptp(x):
        return None
    along = (x - x.mean()) / np.ptp(x)
    design = np.vander(along, 3)
    inverse = np.linalg.pinv(design)
    bend, rise = inverse[0] @ y, along @ y / (along @ along)
    noise = max(
        np.median(trend.noise[first : last + 1]), np.linalg.norm(y - design @ (inverse @ y)) / math.sqrt(len(y) - 3)
    )
    if rise <= 0 or noise / math.sqrt(along @ along) > 0.08 * rise:
        return None
    drift, doubt = 2 * abs(bend) / rise, 2 * noise * np.linalg.norm(inverse[0]) / rise
    allowed = min(_LEVEL_DRIFT * span / CYCLE, 2 * _LEVEL_BAND)
    if drift > allowed + doubt or drift + doubt > max(3.5 * _LEVEL_BAND, _LEVEL_DRIFT * span / CYCLE):
        return None
    return Level(first, last, float(rise / np.ptp(x)))


def swings(clock: np.ndarray, slope: np.ndarray, error: np.ndarray) -> list[tuple[int, int]]:
    """The first and last bin of each rise and fall that stands clear of the errors. They alternate."""
    scale = np.maximum.accumulate(np.maximum(slope - 2 * error, 0))

    def clear(before: int, after: int, direction: int) -> bool:
        ends = max(slope[before], slope[after])
        least = max(_SWING * ends, 4 * math.hypot(error[before], error[after]), 0.03 * scale[after])
        return ends > 0 and direction * (slope[after] - slope[before]) > least

    found: list[tuple[int, int]] = []
    heading, extremes = 0, {1: 0, -1: 0}  # the highest and the lowest bin since the last turn
    for index in range(1, len(slope)):
        for way, best in extremes.items():
            if way * slope[index] - error[index] > way * slope[best] - error[best]:
                extremes[way] = index
        if heading:
            found[-1] = (found[-1][0], extremes[heading])
        for way in (-heading,) if heading else (1, -1):
            if clear(extremes[-way], index, way):
                found.append((extremes[-way], index))
                heading, extremes = way, {1: index, -1: index}
                break
    found = _without_wiggles(found, clock, slope)
    # A last swing must last: if the record ends nearer to where it began, it was a disturbance.
    if found and abs(np.median(slope[-3:]) - slope[found[-1][0]]) < abs(np.median(slope[-3:]) - slope[found[-1][1]]):
        found.pop()
    return found


def _without_wiggles(found: list[tuple[int, int]], clock: np.ndarray, slope: np.ndarray) -> list[tuple[int, int]]:
    """A small or brief swing against the run of the record joins its two neighbours into one."""
    sizes = [abs(slope[first] - slope[last]) for first, last in found]
    for index in range(1, len(found) - 1):
        (first, last), (ratio, span) = found[index], _WIGGLE
        low, high = sorted(slope[[first, last]])
        if sizes[index] <= min(sizes[index - 1], sizes[index + 1]) and (
            high < ratio * low or clock[last] - clock[first] < span
        ):
            joined = (found[index - 1][0], found[index + 1][1])
            return _without_wiggles([*found[: index - 1], joined, *found[index + 2 :]], clock, slope)
    return found


def late_turn(trend: Trend, level: Level, fall_expected: bool) -> tuple[Level, bool] | None:
    """Where a level stretch that ends the record bends away at last: the part before that, and whether it rises.

    The slopes of single bins are too smoothed to show a turn so late, but two straight lines that meet do.
    A fall needs less evidence where it is expected, because another series of the test shows one.
    """
    part = slice(level.first, None)
    x, y, found = trend.x[part], trend.y[part], []
    for knee in range(3, len(x) - (2 if fall_expected else 3)):
        at = trend.clock[level.first + knee]
        if at - trend.clock[level.first] >= _LEVEL_SPAN and trend.clock[-1] - at > 0.15 * CYCLE:
            after = np.where(np.arange(len(x)) > knee, x - x[knee], 0)
            if line := regress(after, np.column_stack((x, np.ones(len(x)))), y):
                found.append((line.rmse, knee, line))
    if not found:
        return None
    _, knee, line = min(found, key=lambda each: each[0])
    before, lasts = float(line.coefficients[1]), trend.clock[-1] - trend.clock[level.first + knee]
    # The knee is the best of several, so the usual two standard errors would be met by chance.
    share, errors, span = (0.2, 3, 0.15) if fall_expected and line.slope < 0 else (_SWING, 5, 0.2)
    if before > 0 and abs(line.slope) > max(share * before, errors * line.slope_error) and lasts > span * CYCLE:
        return Level(level.first, level.first + knee, before), line.slope > 0
    return None
