"""One descent to the nearest least squares, within a box."""

import contextlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ...units import LENGTH
from .misfit import Misfit

_REACH = math.log(1e8)  # how far a positive key may run from its guess
_EXACT = 3e-9  # residuals this small beside the readings are the solver's own error
_FIRST_STEP = 2.0  # in search coordinates, roughly


class Descent(NamedTuple):
    x: np.ndarray
    residuals: np.ndarray
    converged: bool

    @property
    def cost(self) -> float:
        return float(self.residuals @ self.residuals)


class Box(NamedTuple):
    low: np.ndarray
    high: np.ndarray
    firm_low: np.ndarray  # bounds that the user or the geometry sets, as against mere limits of the search
    firm_high: np.ndarray

    def inside(self, x: np.ndarray) -> np.ndarray:
        margin = 1e-3 * np.minimum(self.high - self.low, 1)
        return np.clip(x, self.low + margin, self.high - margin)


def with_coordinate(x: np.ndarray, index: int, value: float) -> np.ndarray:
    return np.where(np.arange(len(x)) == index, value, x)


class _Exact(Exception):
    """The model meets the readings to within its own accuracy."""


def descend(misfit: Misfit, box: Box, x: np.ndarray, precision: float, runs: int, held: int | None = None) -> Descent:
    """`precision` is the relative gain in the sum of squares at which to stop, within so many `runs` of the model.

    Coordinate `held` stays as it is.
    """
    moving, scale = np.arange(len(x)) != held, misfit.size or 1.0
    last = best = Descent(x, misfit(x), True)
    if not moving.any() or not math.isfinite(best.cost):
        return best

    def evaluate(shift: np.ndarray) -> Descent:
        nonlocal last, best
        there = x.copy()
        there[moving] += shift
        if not np.array_equal(there, last.x):
            last = Descent(there, misfit(there), True)
            best = min(best, last, key=lambda each: each.cost)
        if last.cost < len(last.residuals) * (_EXACT * scale) ** 2:
            raise _Exact
        return last

    with contextlib.suppress(_Exact), np.errstate(all="ignore"):
        result = least_squares(
            lambda shift: evaluate(shift).residuals / scale,
            np.zeros(moving.sum()),
            lambda shift: misfit.jacobian(*evaluate(shift)[:2], held=held) / scale,
            ((box.low - x)[moving], (box.high - x)[moving]),
            # The method stretches each step by the root of the room that is left, so a wide box would fling its key.
            x_scale=2 * _FIRST_STEP**2 / np.maximum(box.high - box.low, 2 * _FIRST_STEP**2)[moving],
            ftol=precision,
            xtol=precision,
            gtol=None,
            max_nfev=runs,
        )
        return best._replace(converged=result.status > 0)
    return best


def box_round(misfit: Misfit, starts: Sequence[np.ndarray], given: bool) -> Box:
    """Each key's bounds, narrowed to the lengths that the geometry allows. `given`: the first start is the user's."""
    parameters = misfit.parameters
    firm = np.array([[each.coordinate(each.low), each.coordinate(each.high)] for each in parameters]).T
    guesses = [np.clip(each, *firm) for each in starts[given:]]
    reach = np.array([_REACH if each.logarithmic else 1e4 for each in parameters])
    # The study's own value may be absurd, so it widens the box by no more than the reach again.
    own = np.clip(starts[0], guesses[0] - 2 * reach, guesses[0] + 2 * reach)
    wide = np.array([np.minimum(guesses[0] - reach, own - 1), np.maximum(guesses[0] + reach, own + 1)])
    limits = np.clip(np.where([each.logarithmic for each in parameters], wide.clip(-60, 60), wide), *firm)
    lengths = [index for index, each in enumerate(parameters) if each.unit(misfit.study).dimension == LENGTH]
    possible = [each for each in guesses if misfit.possible(each)] if lengths else []
    for index in lengths if possible else ():
        for side in (0, 1):
            if (edge := _edge(misfit, possible, index, limits[side, index])) is not None:
                firm[side, index] = limits[side, index] = edge
    return Box(*limits, *firm)


def _edge(misfit: Misfit, points: Sequence[np.ndarray], index: int, bad: float) -> float | None:
    """The last possible value of one coordinate on the way to `bad`, unless that depends on the other coordinates."""

    def possible(x: np.ndarray, value: float) -> bool:
        return misfit.possible(with_coordinate(x, index, value))

    good = points[0][index]
    if possible(points[0], bad):
        return None
    while abs(good - bad) > 1e-5:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if possible(points[0], middle) else (good, middle)
    return good if all(possible(x, good) and not possible(x, bad) for x in points[1:]) else None
