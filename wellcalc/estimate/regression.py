"""Linear least squares, and the uncertainty of what follows from its coefficients."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..units import Unit
from .estimates import UNDETERMINED, Estimate, student
from .noise import correlated_noise

LARGEST_EXPONENT = 300  # e to this power, and its square, still fit in a float

# These three lie a few digits above the rounding of a float.
_EXACT_FIT = 1e-12  # residuals below this are rounding, and show no correlation
_RANK_TOLERANCE = 1e-11  # a design is singular if its least singular value is below this share of its greatest
_NO_SLOPE = 1e-10  # a line is level if it rises by less than this share of its values

_DIFFERENCE_STEP = 1e-5  # as a share of the slope; about the cube root of rounding, which suits a central difference
_MOST_PASSES = 100  # in search of a window; a guard only, since the search ends as soon as a window repeats


class Regression(NamedTuple):
    """The first coefficient is the slope; the others are intercepts."""

    coefficients: np.ndarray
    covariance: np.ndarray  # of ordinary least squares; zero if no degree of freedom is left
    degrees_of_freedom: int
    residuals: np.ndarray
    interval_covariance: np.ndarray  # the one that the intervals use, which may allow for more than white noise
    basis: np.ndarray  # orthonormal columns that span the weighted design
    to_coefficients: np.ndarray  # from components along the basis
    root_weights: np.ndarray

    @property
    def slope(self) -> float:
        return float(self.coefficients[0])

    @property
    def intercepts(self) -> np.ndarray:
        return self.coefficients[1:]

    @property
    def slope_error(self) -> float:
        """The standard error."""
        return math.sqrt(self.covariance[0, 0])

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def slope_is_determined(self) -> bool:
        """Whether the slope's 95 % interval is positive, and spans less than the factor `UNDETERMINED`."""
        if not self.degrees_of_freedom:
            return False
        half_width = student(self.degrees_of_freedom) * self.slope_error
        return self.slope + half_width < UNDETERMINED * (self.slope - half_width)

    def allowing_for_correlation(
        self, times: np.ndarray, series_numbers: np.ndarray, wary_of_few: bool = True
    ) -> "Regression":
        """With intervals that hold where neighbouring errors are alike. Each series comes in order of time."""
        if not self.degrees_of_freedom:
            return self
        rows = [np.flatnonzero(series_numbers == number) for number in np.unique(series_numbers)]
        noise = correlated_noise(self.basis, self.residuals * self.root_weights, times, rows, _EXACT_FIT, wary_of_few)
        return self._replace(interval_covariance=self.to_coefficients @ noise.covariance @ self.to_coefficients.T)

    def allowing_for_static_level(self, rows: np.ndarray, readings_at_rest: int) -> "Regression":
        """With the error of a static level that is the mean of so many readings, and moves all of `rows` alike."""
        sensitivity = self.to_coefficients @ (self.root_weights[rows] @ self.basis[rows])
        variance = np.mean(self.residuals[rows] ** 2) / readings_at_rest
        added = variance * np.outer(sensitivity, sensitivity)
        return self._replace(interval_covariance=self.interval_covariance + added)

    def of_coefficient(self, index: int, unit: Unit) -> Estimate:
        """A coefficient itself, with no interval if that would hold 0."""
        value = float(self.coefficients[index]) / unit.size
        half_width = self._half_width(np.eye(len(self.coefficients))[index]) / unit.size
        if abs(value) <= half_width:
            return Estimate(value, unit.label)
        error = math.sqrt(self.covariance[index, index]) / unit.size
        return Estimate(value, unit.label, error, (value - half_width, value + half_width))

    def of_slope(self, function: Callable[[float], float], unit: Unit) -> Estimate:
        """A monotonic function of the slope, whose interval maps over exactly."""
        slope = self.slope
        value = function(slope) / unit.size
        if not self.slope_is_determined:
            return Estimate(value, unit.label)
        half_width = self._half_width(np.eye(len(self.coefficients))[0])
        slope_interval = max(slope - half_width, slope / UNDETERMINED), slope + half_width
        low, high = sorted(function(end) / unit.size for end in slope_interval)
        difference = function(slope * (1 + _DIFFERENCE_STEP)) - function(slope * (1 - _DIFFERENCE_STEP))
        derivative = difference / (2 * _DIFFERENCE_STEP * slope)
        return Estimate(value, unit.label, abs(derivative) * self.slope_error / unit.size, (low, high))

    def of_logarithm(self, logarithm: float, gradient: Sequence[float], unit: Unit) -> Estimate:
        """A positive quantity, by the delta method: from its logarithm in SI, and that logarithm's gradient."""
        value = math.exp(np.clip(logarithm, -2 * LARGEST_EXPONENT, 2 * LARGEST_EXPONENT)) / unit.size
        log_error = _standard_error(np.array(gradient), self.covariance)
        if not self.slope_is_determined or 2 * student(self.degrees_of_freedom) * log_error > math.log(UNDETERMINED):
            return Estimate(value, unit.label)
        factor = math.exp(min(self._half_width(np.array(gradient)), LARGEST_EXPONENT))
        return Estimate(value, unit.label, value * log_error, (value / factor, value * factor))

    def _half_width(self, gradient: np.ndarray) -> float:
        """Of the 95 % interval of a quantity with this gradient in the coefficients."""
        if not self.degrees_of_freedom:
            return math.inf
        return student(self.degrees_of_freedom) * _standard_error(gradient, self.interval_covariance)


def _standard_error(gradient: np.ndarray, covariance: np.ndarray) -> float:
    return math.sqrt(max(gradient @ covariance @ gradient, 0.0))


def indicators(groups: np.ndarray) -> np.ndarray:
    """A column of ones per group, which gives each its own intercept."""
    return (groups[:, None] == np.unique(groups)).astype(float)


def regress(
    x: np.ndarray, y: np.ndarray, intercept_terms: np.ndarray | None = None, weights: np.ndarray | None = None
) -> Regression | None:
    """Fit y = slope x + intercept_terms . intercepts, or without those terms a plain line with one intercept.

    None if the points cannot tell the slope from the intercepts.
    """
    design = np.column_stack((x, np.ones(len(y)) if intercept_terms is None else intercept_terms))
    root_weights = np.ones(len(y)) if weights is None else np.sqrt(weights)
    weighted_design = design * root_weights[:, None]
    column_norms = np.linalg.norm(weighted_design, axis=0)
    degrees_of_freedom = len(y) - len(column_norms)
    if degrees_of_freedom < 0 or not column_norms.all():
        return None
    basis, singular_values, right_vectors = np.linalg.svd(weighted_design / column_norms, full_matrices=False)
    if singular_values[-1] < _RANK_TOLERANCE * singular_values[0]:
        return None
    to_coefficients = right_vectors.T / singular_values / column_norms[:, None]
    coefficients = to_coefficients @ (basis.T @ (y * root_weights))
    if abs(coefficients[0]) * np.ptp(x) < _NO_SLOPE * np.abs(y).max():
        coefficients[0] = 0.0
    residuals = y - design @ coefficients
    variance = np.sum((residuals * root_weights) ** 2) / degrees_of_freedom if degrees_of_freedom else 0.0
    covariance = variance * to_coefficients @ to_coefficients.T
    return Regression(
        coefficients=coefficients,
        covariance=covariance,
        degrees_of_freedom=degrees_of_freedom,
        residuals=residuals,
        interval_covariance=covariance,
        basis=basis,
        to_coefficients=to_coefficients,
        root_weights=root_weights,
    )


def consistent_window(
    count: int,
    fit: Callable[[np.ndarray], Regression | None],
    share_of_limit: Callable[[Regression], np.ndarray],
    fewest: int,
) -> np.ndarray:
    """Marks which of `count` points to use, when the rule that admits them depends on the line through them.

    A line admits the points whose `share_of_limit` is 1 or less, and always the `fewest` best. Starting from all, the
    window follows that rule until it repeats. If it goes round a cycle, the narrowest is kept.
    """
    windows = [np.ones(count, bool)]
    for _ in range(_MOST_PASSES):
        line = fit(windows[-1])
        if line is None or line.slope <= 0:
            return windows[-2] if len(windows) > 1 else windows[0]  # the last that gave a line, if any did
        shares = share_of_limit(line)
        admitted = shares <= max(1.0, np.sort(shares)[:fewest][-1])
        for index, earlier in enumerate(windows):
            if (earlier == admitted).all():
                return min(windows[index:], key=np.count_nonzero)
        windows.append(admitted)
    return windows[-1]
