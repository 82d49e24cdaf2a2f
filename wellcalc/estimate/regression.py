"""Linear least squares, and the uncertainty of what follows from its coefficients."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..units import Unit
from .estimates import UNDETERMINED, Estimate, student
from .noise import correlated_noise


class Regression(NamedTuple):
    """The first coefficient is the slope; the others are intercepts."""

    coefficients: np.ndarray
    covariance: np.ndarray  # the textbook's; zero if no degree of freedom is left
    freedom: int
    residuals: np.ndarray
    spread: np.ndarray  # the covariance that the intervals use
    basis: np.ndarray  # orthonormal columns that span the weighted design
    inverse: np.ndarray  # from components along the basis to coefficients
    root_weights: np.ndarray

    def allowing_for_correlation(self, times: np.ndarray, groups: np.ndarray) -> "Regression":
        """With intervals that hold where neighbouring errors are alike. Each group is a series, in order of time."""
        if not self.freedom:
            return self
        rows = [np.flatnonzero(groups == each) for each in np.unique(groups)]
        noise = correlated_noise(self.basis, self.residuals * self.root_weights, times, rows, 1e-12)
        return self._replace(spread=self.inverse @ noise.covariance @ self.inverse.T)

    def allowing_for_offset(self, rows: np.ndarray, readings: int) -> "Regression":
        """With the error of a static level that is the mean of so many `readings`, and moves all of `rows` alike."""
        effect = self.inverse @ (self.root_weights[rows] @ self.basis[rows])
        variance = np.mean(self.residuals[rows] ** 2) / readings
        return self._replace(spread=self.spread + variance * np.outer(effect, effect))

    def margin(self, gradient: np.ndarray) -> float:
        """How far the 95 % interval of a quantity with this gradient in the coefficients reaches to each side."""
        return (
            student(self.freedom) * math.sqrt(max(gradient @ self.spread @ gradient, 0)) if self.freedom else math.inf
        )

    @property
    def slope(self) -> float:
        return float(self.coefficients[0])

    @property
    def slope_error(self) -> float:
        return math.sqrt(self.covariance[0, 0])

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def slope_is_known(self) -> bool:
        """Whether the slope's 95 % interval spans less than the factor that counts as determined."""
        margin = student(self.freedom) * self.slope_error if self.freedom else math.inf
        return self.slope + margin < UNDETERMINED * (self.slope - margin)

    def of_slope(self, function: Callable[[float], float], unit: Unit) -> Estimate:
        """A monotonic function of the slope, whose interval maps over exactly."""
        value = function(self.slope) / unit.size
        if not self.slope_is_known:
            return Estimate(value, unit.label)
        margin = self.margin(np.eye(len(self.coefficients))[0])
        ends = max(self.slope - margin, self.slope / UNDETERMINED), self.slope + margin
        low, high = sorted(function(end) / unit.size for end in ends)
        gradient = (function(self.slope * (1 + 1e-5)) - function(self.slope * (1 - 1e-5))) / (2e-5 * self.slope)
        return Estimate(value, unit.label, abs(gradient) * self.slope_error / unit.size, (low, high))

    def of_logarithm(self, logarithm: float, gradient: Sequence[float], unit: Unit) -> Estimate:
        """A positive quantity, from its logarithm in SI and that logarithm's gradient in the coefficients."""
        value = math.exp(np.clip(logarithm, -600, 600)) / unit.size
        spread = math.sqrt(max(0.0, np.array(gradient) @ self.covariance @ np.array(gradient)))
        if not self.slope_is_known or 2 * student(self.freedom) * spread > math.log(UNDETERMINED):
            return Estimate(value, unit.label)
        factor = math.exp(min(self.margin(np.array(gradient)), 300))
        return Estimate(value, unit.label, value * spread, (value / factor, value * factor))


def indicators(groups: np.ndarray) -> np.ndarray:
    """A column of ones per group, which gives each its own intercept."""
    return (groups[:, None] == np.unique(groups)).astype(float)


def regress(x: np.ndarray, others: np.ndarray, y: np.ndarray, weights: np.ndarray | None = None) -> Regression | None:
    """Fit y = slope x + others . intercepts. None if the points cannot tell the slope from the intercepts."""
    design = np.column_stack((x, others))
    root = np.ones(len(y)) if weights is None else np.sqrt(weights)
    sizes = np.linalg.norm(design * root[:, None], axis=0)
    if len(y) < len(sizes) or not sizes.all():
        return None
    u, singular, v = np.linalg.svd(design * root[:, None] / sizes, full_matrices=False)
    if singular[-1] < 1e-11 * singular[0]:
        return None
    inverse = v.T / singular / sizes[:, None]
    coefficients = inverse @ (u.T @ (y * root))
    if abs(coefficients[0]) * np.ptp(x) < 1e-10 * np.abs(y).max():
        coefficients[0] = 0.0  # rounding must not pass for a slope
    residuals, freedom = y - design @ coefficients, len(y) - len(sizes)
    variance = np.sum((residuals * root) ** 2) / freedom if freedom else 0.0
    covariance = variance * inverse @ inverse.T
    return Regression(
        coefficients=coefficients,
        covariance=covariance,
        freedom=freedom,
        residuals=residuals,
        spread=covariance,
        basis=u,
        inverse=inverse,
        root_weights=root,
    )


def settled(
    count: int, fit: Callable[[np.ndarray], Regression | None], margin: Callable[[Regression], np.ndarray], least: int
) -> np.ndarray:
    """Which points to use, when the rule that admits them depends on the line through them.

    `margin` is 1 or less for the points that a line admits. Starting from all, the window follows the rule until it
    repeats; if it alternates, the narrower one is kept. It never holds fewer than the `least` best points.
    """
    seen = [np.ones(count, bool)]
    for _ in range(100):
        line = fit(seen[-1])
        if line is None or line.slope <= 0:
            return seen[max(-2, -len(seen))]
        margins = margin(line)
        used = margins <= max(1.0, np.sort(margins)[:least][-1])
        for index, earlier in enumerate(seen):
            if (earlier == used).all():
                return min(seen[index:], key=np.count_nonzero)
        seen.append(used)
    return seen[-1]
