"""How well the data determine a least-squares estimate."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...frontend import progress
from ...units import RATE
from ..estimates import UNDETERMINED, student
from ..noise import Noise, correlated_noise, independent_noise
from .descent import Box, descend
from .misfit import Descent, Misfit
from .search import Minimum

_UNRESOLVED = 1e-6  # of the readings' size: effects below this are lost in the solver's and the differences' errors
_OPEN = 1e3  # the standard error, in search coordinates, along a direction that the data do not see at all
_WIDEST = math.log(UNDETERMINED)


class Uncertainty(NamedTuple):
    """In the search's coordinates."""

    axes: np.ndarray  # [parameter, direction]; the textbook's covariance is axes @ axes.T
    covariance: np.ndarray  # allowing for correlated errors and those of static levels; none along a blind direction
    inflation: float  # how many times the textbook's variance that is, on average
    correlated: bool  # whether the residuals are more likely so than not
    blind: np.ndarray  # by direction: the data do not see it
    quantile: float  # Student's t for a 95 % interval
    undetermined: np.ndarray  # by parameter
    spans: np.ndarray  # by parameter: a change as large as a factor of e is for a positive key

    @property
    def correlations(self) -> np.ndarray:
        unit = self.axes / np.linalg.norm(self.axes, axis=1, keepdims=True)
        return (unit @ unit.T).clip(-1, 1)

    def of(self, places: np.ndarray) -> "Uncertainty":
        """That of some of the parameters, whatever the others may be."""
        covariance, undetermined = self.covariance[np.ix_(places, places)], self.undetermined[places]
        return self._replace(
            axes=self.axes[places], covariance=covariance, undetermined=undetermined, spans=self.spans[places]
        )

    def error(self, gradient: np.ndarray) -> float:
        """The standard error of a quantity with this gradient; inf if it varies along a blind direction."""
        along = gradient @ self.axes
        if (np.abs(along[self.blind]) > 1e-2 * _OPEN * np.abs(gradient * self.spans).max()).any():
            return math.inf
        return float(np.linalg.norm(along[~self.blind]))

    def margin(self, gradients: np.ndarray) -> np.ndarray:
        """How far the 95 % interval reaches to each side, for each quantity whose gradient is a row."""
        return self.quantile * np.sqrt(((gradients @ self.covariance) * gradients).sum(axis=-1).clip(0))

    def allowed_cost(self, misfit: Misfit, best: Descent) -> float:
        """The largest sum of squares that still lies within a 95 % interval."""
        variance = max(self.inflation * best.cost / misfit.freedom, (_UNRESOLVED * misfit.size) ** 2)
        return best.cost + self.quantile**2 * variance


def gradient_of(function: Callable[[np.ndarray], np.ndarray], x: np.ndarray, box: Box) -> np.ndarray:
    """[value, parameter], by differences that stay inside the box."""
    columns = []
    for index in range(len(x)):
        low, high = x.copy(), x.copy()
        low[index], high[index] = max(x[index] - 1e-5, box.low[index]), min(x[index] + 1e-5, box.high[index])
        columns.append((function(high) - function(low)) / (high[index] - low[index]))
    return np.column_stack(columns) if columns else np.empty((len(function(x)), 0))


def assess(minimum: Minimum) -> Uncertainty:
    """From the model's slopes J at the minimum. The textbook's covariance is SSR/(n - p) (J^T J)^-1."""
    misfit, box, best = minimum[:3]
    progress("estimating the uncertainty")
    floor, scatter = _UNRESOLVED * misfit.size, math.sqrt(best.cost / misfit.freedom)
    faintest, least_scatter = max(floor * math.sqrt(misfit.count), scatter / _OPEN), scatter or floor * 1e-9
    skins = [each.name == "skin_factor" and not each.logarithmic for each in misfit.parameters]
    spans = np.where(skins, np.abs(best.x), 1).clip(1)
    slopes = _accurate_slopes(misfit, best) * spans
    for index in np.flatnonzero(np.linalg.norm(slopes, axis=0) < faintest).tolist():
        # Only this column's direction matters to the other keys. The span keeps this key's own error vast.
        slopes[:, index] = _first_effect(misfit, box, best, index, scatter) * 10 * faintest
        spans[index] *= max(100 * faintest / least_scatter, 1)
    basis, singular, directions = np.linalg.svd(slopes, full_matrices=False)
    blind = singular < faintest
    axes = spans[:, None] * directions.T * np.where(blind, _OPEN, least_scatter / singular.clip(1e-300))
    noise, seen = _noise(misfit, best, basis[:, ~blind]), axes[:, ~blind] / least_scatter
    found = Uncertainty(
        axes=axes,
        covariance=seen @ noise.covariance @ seen.T,
        inflation=float(np.trace(noise.covariance)) / max(len(noise.covariance), 1) / least_scatter**2,
        correlated=noise.correlated,
        blind=blind,
        quantile=student(misfit.freedom),
        undetermined=np.zeros(len(best.x), bool),
        spans=spans,
    )
    for index in range(len(best.x)):
        width = 2 * found.quantile * found.error(_as_printed(misfit, index))
        found.undetermined[index] = width > _widest(minimum, index)
    return found


def _accurate_slopes(misfit: Misfit, best: Descent) -> np.ndarray:
    """The descent's one-sided differences are good to 1e-5, which serves unless keys nearly trade off."""
    if best.slopes is not None and best.slopes.size:
        singular = np.linalg.svd(best.slopes, compute_uv=False)
        if singular[-1] > 3e-3 * singular[0]:
            return best.slopes
    return misfit.jacobian(best.x, best.residuals, central=True)


def _noise(misfit: Misfit, best: Descent, basis: np.ndarray) -> Noise:
    """With the covariance of the residuals along the columns of `basis`."""
    levels, seen = np.zeros((misfit.count, len(misfit.levelled))), basis.shape[1]
    for column, number in enumerate(misfit.levelled):
        levels[misfit.rows[number], column] = len(misfit.rows[number]) ** -0.5
    design, floor = np.hstack((basis, levels)), 1e-8 * misfit.size
    if misfit.study.fit.errors == "independent":
        noise = independent_noise(design, best.residuals)
        return noise._replace(covariance=noise.covariance[:seen, :seen])
    noise = correlated_noise(design, best.residuals, misfit.times, misfit.rows, floor)
    covariance = noise.covariance[:seen, :seen]
    for number, (series, rows) in enumerate(zip(misfit.series, misfit.rows, strict=True)):
        if series.at_rest and number not in misfit.levelled:
            # The static level is then a mean of some readings, whose error moves all the others.
            per_metre = misfit.weights[rows] / (series.values if misfit.logarithmic else 1)
            variance = np.mean((best.residuals[rows] / per_metre) ** 2) / len(series.at_rest.times)
            covariance = covariance + variance * np.outer(per_metre @ basis[rows], per_metre @ basis[rows])
    return noise._replace(covariance=covariance)


def _widest(minimum: Minimum, index: int) -> float:
    """The span of an interval, as a coordinate, beyond which its key counts as not determined."""
    parameter = minimum.misfit.parameters[index]
    return _WIDEST if parameter.logarithmic else parameter.half_turn() or 10 * max(1, abs(minimum.best.x[index]))


def find_open_ends(minimum: Minimum, found: Uncertainty) -> None:
    """Mark as undetermined the keys whose wide interval is in truth open at one end."""
    misfit, box, best = minimum[:3]
    allowed = found._replace(inflation=1.0).allowed_cost(misfit, best)
    for index, parameter in enumerate(misfit.parameters):
        gradient = _as_printed(misfit, index)
        half = found.quantile * found.error(gradient)
        if parameter.logarithmic and not found.undetermined[index] and half > 0.7 and np.count_nonzero(gradient) == 1:
            progress(f"testing whether the data bound {parameter.label}")
            found.undetermined[index] = bool(
                _fit_far_away(misfit, box, best, found, index, _WIDEST - half / 2, allowed)
            )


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


def rival_of(minimum: Minimum, found: Uncertainty) -> Descent | None:
    """A point that fits as well as the 95 % intervals ask, and yet lies far outside one of them.

    It is sought among the other minima and, where an open key makes the linear model doubtful, by moving T or S.
    """
    misfit, box, best, others = minimum
    halves, allowed = found.margin(np.eye(len(best.x))), found.allowed_cost(misfit, best)
    for x in others:
        apart = ~found.undetermined & (np.abs(x - best.x) > np.maximum(2 * halves, 0.05))
        if apart.any() and (rival := Descent(x, misfit(x), True)).cost < allowed:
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
