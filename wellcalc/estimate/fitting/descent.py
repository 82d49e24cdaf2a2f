"""One descent to the nearest least squares, within a box."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...units import LENGTH
from .misfit import Descent, Misfit, with_coordinate

_REACH = math.log(1e8)  # how far a positive key may run from its guess
_EXACT = 3e-9  # residuals this small beside the readings are the solver's own error
_FIRST_STEP = 2.0  # in search coordinates, roughly
_NEAR = 0.5  # in the same: a descent so close to a minimum in every key will hardly end elsewhere


class Box(NamedTuple):
    low: np.ndarray
    high: np.ndarray
    firm_low: np.ndarray  # bounds that the user or the geometry sets, as against mere limits of the search
    firm_high: np.ndarray

    def inside(self, x: np.ndarray) -> np.ndarray:
        margin = 1e-3 * np.minimum(self.high - self.low, 1)
        return np.clip(x, self.low + margin, self.high - margin)


def descend(
    misfit: Misfit,
    box: Box,
    start: Descent | np.ndarray,
    precision: float,
    runs: int,
    held: int | None = None,
    known: Descent | None = None,
) -> Descent:
    """Gauss-Newton steps within a region of trust (Moré 1978). Coordinate `held` stays as it is.

    It stops when a step promises to gain less than the share `precision` of the sum of squares, when the slopes have
    been measured `runs` times, or when it is about to arrive at the `known` minimum, which it then returns.
    """
    here = start if isinstance(start, Descent) else Descent(start, misfit(start), True)
    moving, radius = np.arange(len(here.x)) != held, _FIRST_STEP
    slopes, measured = here.slopes, False  # those that come with a start may be of a rougher model
    for _ in range(3 * runs):
        if not moving.any() or not len(here.residuals) * (_EXACT * misfit.size) ** 2 < here.cost < math.inf:
            return here._replace(converged=True)
        # A lower cost than the known one counts only without a mesh, since each start has a rough mesh of its own.
        if known and np.abs(here.x - known.x).max() < _NEAR and (misfit.has_mesh or here.cost >= known.cost):
            return known
        if slopes is None:
            if (runs := runs - 1) < 0:
                break
            slopes, measured = misfit.jacobian(here.x, here.residuals, moving), True
        step = _step(slopes, here, box, moving, radius)
        foreseen, length = here.residuals + slopes @ step, float(np.linalg.norm(step))
        promised = here.cost - float(foreseen @ foreseen)
        if promised <= precision * here.cost or length < 1e-10:
            if measured:
                return here._replace(converged=True, slopes=slopes if moving.all() else None)
            slopes = None
            continue
        trial = Descent(here.x + step, misfit(here.x + step), False)
        kept = (here.cost - trial.cost) / promised  # how much of its promise the step kept
        if kept > 0.75:
            radius = max(radius, 2 * length)
        elif kept < 0.25 and measured:
            radius = length / 4
        if kept > 0.25 and moving.sum() > 2:
            # Measuring slopes takes a model run for each key. While steps succeed, they correct them (Broyden 1965).
            slopes, measured = slopes + np.outer(trial.residuals - foreseen, step / length**2), False
        elif kept > 0 or not measured:
            slopes = None
        here = trial if kept > 0 else here
    return here._replace(converged=False)


def _step(slopes: np.ndarray, here: Descent, box: Box, moving: np.ndarray, radius: float) -> np.ndarray:
    """The step within `radius` and the box that the linear model likes best. A key that meets the box stays on it."""
    step, free, downhill = np.zeros(len(here.x)), moving.copy(), -slopes.T @ here.residuals
    free &= ~((here.x <= box.low) & (downhill < 0)) & ~((here.x >= box.high) & (downhill > 0))
    while free.any():
        step[free] = 0
        wanted = step.copy()
        wanted[free] = _damped(slopes[:, free], here.residuals + slopes @ step, radius)
        room = np.where(wanted > 0, box.high, box.low) - here.x
        overshoot = np.divide(room, wanted, out=np.full(len(step), np.inf), where=free & (wanted != 0))
        if overshoot.min() >= 1:
            return wanted
        first = overshoot.argmin()
        step[first], free[first] = room[first], False
    return step


def _damped(slopes: np.ndarray, residuals: np.ndarray, radius: float) -> np.ndarray:
    """Levenberg and Marquardt's step, with the least damping that keeps it within `radius`."""
    left, singular, right = np.linalg.svd(slopes, full_matrices=False)
    pull, damping = -singular * (left.T @ residuals), 1e-20 * singular[0] ** 2 + 1e-300
    for _ in range(50):
        along = pull / (singular**2 + damping)
        length = math.sqrt(along @ along)
        if length <= 1.1 * radius:
            break
        damping += (length / radius - 1) * length**2 / (along**2 / (singular**2 + damping)).sum()  # Newton, on 1/length
    return along @ right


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
