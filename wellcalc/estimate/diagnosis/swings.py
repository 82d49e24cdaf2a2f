"""The rises and falls of a derivative that noise does not explain. The thresholds are judgement."""

import math
from typing import NamedTuple

import numpy as np

from .plateaus import LEAST_SWING, Plateau
from .trend import LOG_CYCLE, SIGNIFICANT, Trend

DISTINCT = 1.4  # the ratio from which two values of the derivative count as different

_LEAST_SHARE_OF_PEAK = 0.03  # a change by less than this share of the highest derivative so far is no swing
_WIGGLE_RATIO = 1.8  # a swing between two larger ones is the field's unrest if its ends differ by less than this,
_WIGGLE_SPAN = 0.6 * LOG_CYCLE  # or if it is briefer than this
_CLOSING_BINS = 3  # their median is where the derivative ends
_NOT_YET_LEFT = 0.3  # the share of a swing within which a plateau counts as its start

_UP, _DOWN = 1, -1


class Swing(NamedTuple):
    first: int  # bins
    last: int
    rises: bool
    leaves: Plateau | None  # the one that it starts from
    reaches: Plateau | None  # the first one on its way


def swings_of(trend: Trend, plateaus: list[Plateau], first_bin: int) -> list[Swing]:
    """From `first_bin` on; rises and falls alternate. A plateau counts as one precise value."""
    derivative, error = trend.derivative.copy(), trend.error.copy()
    for plateau in plateaus:
        derivative[plateau.bins] = plateau.height
        error[plateau.bins] = error[plateau.bins].min() / 2
    ends = _significant_swings(derivative[first_bin:], error[first_bin:])
    ends = _without_wiggles([(first_bin + first, first_bin + last) for first, last in ends], trend, derivative)
    if ends and not _lasts(derivative[first_bin:], *derivative[list(ends[-1])]):
        ends.pop()
    return [_among_plateaus(first, last, derivative, plateaus) for first, last in ends]


def _significant_swings(derivative: np.ndarray, error: np.ndarray) -> list[tuple[int, int]]:
    """The first and last bin of each. One runs on to its extreme, until the derivative has clearly turned back."""
    peak_so_far = np.maximum.accumulate(np.maximum(derivative - 2 * error, 0))

    def is_significant(before: int, after: int, direction: int) -> bool:
        higher_end = max(derivative[before], derivative[after])
        least_change = max(
            LEAST_SWING * higher_end,
            SIGNIFICANT * math.hypot(error[before], error[after]),
            _LEAST_SHARE_OF_PEAK * peak_so_far[after],
        )
        return higher_end > 0 and direction * (derivative[after] - derivative[before]) > least_change

    ends: list[tuple[int, int]] = []
    heading = 0  # of the present swing; 0 before the first
    extremes = {_UP: 0, _DOWN: 0}  # the highest and the lowest bin since it was found
    for index in range(1, len(derivative)):
        for direction, extreme in extremes.items():
            if direction * derivative[index] - error[index] > direction * derivative[extreme] - error[extreme]:
                extremes[direction] = index
        if heading:
            ends[-1] = (ends[-1][0], extremes[heading])
        for direction in (_UP, _DOWN):
            if direction != heading and is_significant(extremes[-direction], index, direction):
                ends.append((extremes[-direction], index))
                heading = direction
                extremes = {_UP: index, _DOWN: index}
                break
    return ends


def _without_wiggles(ends: list[tuple[int, int]], trend: Trend, derivative: np.ndarray) -> list[tuple[int, int]]:
    """A small or brief swing against the run of the record joins its two neighbours into one."""
    sizes = [abs(derivative[first] - derivative[last]) for first, last in ends]
    for index in range(1, len(ends) - 1):
        first, last = ends[index]
        low, high = sorted(derivative[[first, last]])
        is_slight = high < _WIGGLE_RATIO * low or trend.span(first, last) < _WIGGLE_SPAN
        if is_slight and sizes[index] <= min(sizes[index - 1], sizes[index + 1]):
            joined = (ends[index - 1][0], ends[index + 1][1])
            return _without_wiggles([*ends[: index - 1], joined, *ends[index + 2 :]], trend, derivative)
    return ends


def _lasts(derivative: np.ndarray, before_swing: float, after_swing: float) -> bool:
    """If the record ends nearer to where its last swing began, that swing was a disturbance."""
    closing = np.median(derivative[-_CLOSING_BINS:])
    return bool(abs(closing - before_swing) >= abs(closing - after_swing))


def _among_plateaus(first: int, last: int, derivative: np.ndarray, plateaus: list[Plateau]) -> Swing:
    before, after = derivative[first], derivative[last]

    def is_its_start(plateau: Plateau) -> bool:
        """A swing may be measured from just before a plateau that it has not yet left."""
        is_near = abs(plateau.height - before) < _NOT_YET_LEFT * abs(after - before)
        return is_near and (plateau.first <= first or plateau.height < DISTINCT * before)

    touched = [plateau for plateau in plateaus if plateau.first <= last and plateau.last >= first]
    leaves = next(filter(is_its_start, touched), None)
    reaches = next((plateau for plateau in touched if plateau is not leaves), None)
    return Swing(first, last, bool(after > before), leaves, reaches)
