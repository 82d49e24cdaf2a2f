"""How well the data determine a least-squares estimate."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...frontend import progress
from ...units import RATE
from ..estimates import UNDETERMINED, student
from .descent import Box, Descent, descend
from .misfit import Misfit

_UNRESOLVED = 1e-6  # of the readings' size: effects below this are lost in the solver's and the differences' errors
_OPEN = 1e3  # the standard error, in search coordinates, along a direction that the data do not see at all
_WIDEST = math.log(UNDETERMINED)


class Uncertainty(NamedTuple):
    """In the search's coordinates."""

    axes: np.ndarray  # [parameter, direction]; the covariance is axes @ axes.T
    blind: np.ndarray  # by direction: the data do not see it
    quantile: float  # Student's t for a 95 % interval
    undetermined: np.ndarray  # by parameter
    spans: np.ndarray  # by parameter: a change as large as a factor of e is for a positive key

    @property
    def correlations(self) -> np.ndarray:
        unit = self.axes / np.linalg.norm(self.axes, axis=1, keepdims=True)
        return (unit @ unit.T).clip(-1, 1)

    def error(self, gradient: np.ndarray) -> float:
        """The standard error of a quantity with this gradient; inf if it varies along a blind direction."""
        along = gradient @ self.axes
        if (np.abs(along[self.blind]) > 1e-2 * _OPEN * np.abs(gradient * self.spans).max()).any():
            return math.inf
        return float(np.linalg.norm(along[~self.blind]))


def gradient_of(function: Callable[[np.ndarray], np.ndarray], x: np.ndarray, box: Box) -> np.ndarray:
    """[value, parameter], by differences that stay inside the box."""
    columns = []
    for index in range(len(x)):
        low, high = x.copy(), x.copy()
        low[index], high[index] = max(x[index] - 1e-5, box.low[index]), min(x[index] + 1e-5, box.high[index])
        columns.append((function(high) - function(low)) / (high[index] - low[index]))
    return np.column_stack(columns)


def assess(misfit: Misfit, box: Box, best: Descent) -> Uncertainty:
    """The covariance is SSR/(n - p) (J^T J)^-1."""
    count, free = len(best.residuals), len(best.x)
    variance, quantile = best.cost / (count - free), student(count - free)
    progress("estimating the uncertainty")
    floor, noise = _UNRESOLVED * misfit.size, math.sqrt(variance)
    faintest = max(floor * math.sqrt(count), noise / _OPEN)
    skins = [each.name == "skin_factor" and not each.logarithmic for each in misfit.parameters]
    spans = np.where(skins, np.abs(best.x), 1).clip(1)
    slopes = misfit.jacobian(best.x, best.residuals, central=True) * spans
    for index in np.flatnonzero(np.linalg.norm(slopes, axis=0) < faintest).tolist():
        # Only this column's direction matters to the other keys. The span keeps this key's own error vast.
        slopes[:, index] = _first_effect(misfit, box, best, index, noise) * 10 * faintest
        spans[index] *= max(100 * faintest / (noise or floor * 1e-9), 1)
    _, singular, directions = np.linalg.svd(slopes, full_matrices=False)
    blind = singular < faintest
    axes = spans[:, None] * directions.T * np.where(blind, _OPEN, (noise or floor * 1e-9) / singular.clip(1e-300))
    found = Uncertainty(axes, blind, quantile, np.zeros(free, bool), spans)
    allowed = best.cost + quantile**2 * max(variance, floor**2)
    for index, parameter in enumerate(misfit.parameters):
        gradient = _as_printed(misfit, index)
        half = quantile * found.error(gradient)
        widest = _WIDEST if parameter.logarithmic else parameter.half_turn() or 10 * max(1, abs(best.x[index]))
        found.undetermined[index] = 2 * half > widest
        if parameter.logarithmic and not found.undetermined[index] and half > 0.7 and np.count_nonzero(gradient) == 1:
            progress(f"testing whether the data bound {parameter.label}")
            found.undetermined[index] = bool(_fit_far_away(misfit, box, best, found, index, widest - half / 2, allowed))
    return found


def _first_effect(misfit: Misfit, box: Box, best: Descent, index: int, noise: float) -> np.ndarray:
    """The unit vector along which a key that has no effect here first moves the residuals; zeros if it never does.

    A leak too small to see can still bias T, so T's interval must allow for it, though the slope here is nil.
    """
    x = best.x.copy()
    step = 0.5 if box.high[index] - x[index] > x[index] - box.low[index] else -0.5
    while misfit.parameters[index].logarithmic and box.low[index] < x[index] + step < box.high[index]:
        x[index] += step
        change = misfit(x) - best.residuals
        if not np.isfinite(size := np.linalg.norm(change)):
            break
        if size > max(noise, _UNRESOLVED * misfit.size * math.sqrt(misfit.count)):
            return change / math.copysign(size, step)
    return np.zeros(misfit.count)


def _as_printed(misfit: Misfit, index: int) -> np.ndarray:
    """The gradient of a coordinate in the user's units. A well loss's unit changes with its exponent."""
    gradient, own = np.eye(len(misfit.parameters))[index], misfit.parameters[index]
    for other, each in enumerate(misfit.parameters):
        if other != index and each.label == own.label.replace("loss_coefficient", "loss_exponent"):
            gradient[other] = each.scale * math.log(misfit.study.units[RATE].size)
    return gradient


def rival_of(
    misfit: Misfit, box: Box, best: Descent, found: Uncertainty, others: Sequence[np.ndarray], streaks: bool
) -> Descent | None:
    """A point that fits as well as the 95 % intervals ask, and yet lies far outside one of them.

    It is sought among the other minima and, where an open key makes the linear model doubtful, by moving T or S.
    With `streaks` the misfit is the model's fault rather than noise, and a tenth more of it decides nothing.
    """
    free = len(best.x)
    halves = found.quantile * np.array([found.error(each) for each in np.eye(free)])
    allowed = best.cost * (1 + found.quantile**2 / (misfit.count - free))
    for x in others:
        apart = ~found.undetermined & (np.abs(x - best.x) > np.maximum(2 * halves, 0.05))
        if apart.any() and (rival := Descent(x, misfit(x), True)).cost < max(allowed, 1.1**2 * best.cost * streaks):
            return rival
    for index, parameter in enumerate(misfit.parameters if found.undetermined.any() else ()):
        shift = max(2 * halves[index], 0.05)
        doubted = parameter.key.role and not found.undetermined[index]
        if doubted and (far := _fit_far_away(misfit, box, best, found, index, shift, allowed)):
            return far
    return None


def _fit_far_away(
    misfit: Misfit, box: Box, best: Descent, found: Uncertainty, index: int, shift: float, allowed: float
) -> Descent | None:
    """A fit that is still acceptable with one key moved far off and the others fitted anew, if there is one.

    A resistance, say, matters less and less as it grows, so its true interval can be open where the linear one is not.
    """
    seen = found.axes[:, ~found.blind]
    trend = seen @ seen[index] / (seen[index] @ seen[index])
    for side in (shift, -shift):
        if not box.firm_low[index] < best.x[index] + side < box.firm_high[index]:
            continue
        tries = [box.inside(best.x + trend * each) for each in (side, math.copysign(1, side), 0)]
        for x in tries:
            x[index] = best.x[index] + side
        start = min(tries, key=lambda x: float(np.sum(misfit(x) ** 2)))
        if (far := descend(misfit, box, start, 1e-2, 6, held=index)).cost < allowed:
            return far
    return None
