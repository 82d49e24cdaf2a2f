"""Functions of a matrix whose eigenvalues q^2 lie in a sector, as sums of its resolvents:

    F(A) = sum of weight_j (A - shift_j)^-1

That needs no eigenvector, and each resolvent may be far cheaper than one.
docs/maintainers/numerics-of-layers.md explains the rules.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import hankel1e, hankel2e, roots_legendre

_RAY = 0.6  # radians: a quarter of the 2.4 at which the Laplace contour's arms mostly run
_RAY_CLEARANCE = 0.95  # in ln q, between the ray and the nearest eigenvalue
_BELOW, _ABOVE = -np.pi / 4, 0.85  # arg q of the contour's sides, midway between the eigenvalues and +-pi/2
_MARGIN = 0.7  # in ln q, between the contour and the ends of the sector
_NARROWEST_STRIP = 0.15  # radians; in a narrower one, a straight contour needs more points than a wedge


class Sector(NamedTuple):
    """Where the q of each of several matrices lie: 0 <= arg q <= angle up to |q| = bend, and beyond that
    ever closer to the real axis. None is smaller than `least`.
    """

    least: np.ndarray
    bend: np.ndarray
    angle: np.ndarray  # below pi/2


def enclosing_contour(sector: Sector, decay: float, last: float, accuracy: float) -> tuple[np.ndarray, np.ndarray]:
    """q and dq^2/(2 pi i), both [matrix, point], for Cauchy's integral of any F(q) that is analytic for Re q > 0.

    F must fall at least as fast as exp(-q decay), or else have become negligible by |q| = `last`, for the contour is
    left open there. It is a polygon in ln q, with a Gauss-Legendre rule on each side.
    """
    e_folds = -math.log(accuracy)
    clearance = (np.pi / 2 - sector.angle) / 2
    top, start = np.pi / 2 - clearance, np.log(sector.least) - _MARGIN

    def end_at(angle: np.ndarray | float) -> np.ndarray:
        return np.maximum(np.log(1 / np.maximum(decay * np.cos(angle) / e_folds, 1 / last)), start)

    bend = np.clip(np.log(sector.bend) + _MARGIN, start, end_at(top))
    goes_on = bend < end_at(top)
    turned = np.where(goes_on, bend + 1.5 + 1j * _ABOVE, bend + 1j * top)
    end = np.where(goes_on, np.maximum(end_at(_ABOVE), turned.real) + 1j * _ABOVE, turned)
    corners = [end_at(_BELOW) + 1j * _BELOW, start + 1j * _BELOW, start + 1j * top, bend + 1j * top, turned, end]
    return _polygon(corners, [np.pi / 4, 0.75 * _MARGIN, clearance, 0.5, 0.7], e_folds)


def wedge_contour(
    least: np.ndarray, lowest: np.ndarray, highest: np.ndarray, across: float, along: float, accuracy: float
) -> tuple[np.ndarray, np.ndarray]:
    """Like `enclosing_contour`, for kappa round all the q with |q| >= least and lowest <= arg q <= highest.

    F must fall as exp(-gamma across), with gamma^2 = q^2 - kappa^2, times exp(-kappa v) for some v up to `along`.
    Re gamma is about 0.35 |kappa| or more on both sides. So where v is small, the upper side may lean past the
    imaginary axis, and needs far fewer points there.
    """
    e_folds = -math.log(accuracy)
    lean = np.minimum(math.atan2(0.2 * across, along), np.pi / 2 + lowest)  # but not as far as the q with other signs
    below, above = (np.pi / 2 + lowest) / 2, (np.pi / 2 + lean - highest) / 2  # the clearances
    start = np.log(least * np.sqrt(np.cos(highest))) - _MARGIN
    end = np.maximum(math.log(e_folds / (0.25 * across)), start)
    bottom, top = 1j * (lowest - below), 1j * (highest + above)
    return _polygon([end + bottom, start + bottom, start + top, end + top], [below, 0.75 * _MARGIN, above], e_folds)


def straight_contour(
    least: np.ndarray, lowest: np.ndarray, highest: np.ndarray, across: float, along: float, accuracy: float
) -> tuple[np.ndarray, np.ndarray] | None:
    """Like `wedge_contour`, but a line through 0, of which this is the half that the other, -kappa, mirrors.

    It is the Fourier integral, turned away from the q. On kappa = i exp(i turn) t0 sinh(u), the trapezoidal rule in u
    needs a few times fewer points than the wedge. None if `along` is so large that the integrand would oscillate.
    """
    e_folds = -math.log(accuracy)
    widest = min(math.atan2(0.8 * across, along), 1.2)  # turned any farther, exp(kappa v) would outgrow the decay
    low, high = np.maximum(highest - np.pi / 2, -widest), np.minimum(lowest + np.pi / 2, widest)
    if (high - low).min() < _NARROWEST_STRIP:
        return None
    turn = (low + high) / 2
    first = least * np.sqrt(np.cos(highest)) * math.exp(-_MARGIN)
    last = 1.5 * e_folds / (across * np.cos(turn) - along * np.abs(np.sin(turn)))
    spans = np.arcsinh(last / first)
    count = math.ceil((spans * e_folds / (np.pi * 0.85 * (high - low))).max())
    steps = (spans / count)[:, None]
    u = steps * (np.arange(count) + 0.5)
    direction = (1j * first * np.exp(1j * turn))[:, None]
    kappa = direction * np.sinh(u)
    return kappa, kappa * direction * np.cosh(u) * steps / (1j * np.pi)


def _polygon(
    corners: Sequence[np.ndarray], clearances: Sequence[np.ndarray | float], e_folds: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each side has a clearance in ln q, within which the integrand is analytic."""
    logs, steps = [], []
    for first, second, clear in zip(corners, corners[1:], clearances, strict=False):
        half = (second - first)[:, None] / 2
        slenderness = (np.abs(half[:, 0]) / clear).max()
        if slenderness:  # Gauss's rule gains 2 asinh(1 / slenderness) e-folds a point
            points, weights = _gauss(math.ceil(e_folds / (2 * math.asinh(1 / slenderness))))
            logs.append(first[:, None] + half * (1 + points))
            steps.append(half * weights)
    q = np.exp(np.hstack(logs))
    return q, q * q * np.hstack(steps) / (1j * np.pi)


_gauss = cache(roots_legendre)


def cylinder_rule(least: float, greatest: float, accuracy: float) -> tuple[np.ndarray, np.ndarray]:
    """Shifts and weights in x^2 for K0(x) / (x K1(x)), from |x| = least to greatest and for 0 <= arg x < pi/2.

    The function is (4 / pi^2) times the integral of du / (u (u^2 + x^2) (J1(u)^2 + Y1(u)^2)) from 0 to infinity. Along
    a ray that is turned away from the poles, the trapezoidal rule in ln u converges fast. Each tail becomes one term.
    """
    step = 2 * np.pi * _RAY_CLEARANCE / -math.log(accuracy)
    first, last = math.log(least) + math.log(accuracy) / 6, math.log(greatest)
    logs = step * np.arange(math.floor((first - 10) / step), math.ceil((last + 25) / step))
    u = np.exp(logs + 1j * _RAY)
    weights, near = 2 / np.pi * step * u, (logs > -18) & (logs < 12)  # beyond these the limits are exact to 1e-10
    weights[near] = 4 / np.pi**2 * step / (hankel1e(1, u[near]) * hankel2e(1, u[near]))
    weights[logs <= -18] = step * u[logs <= -18] ** 2
    low, high, poles = logs < first, logs > last, u * u
    low_weight = weights[low].sum()
    low_pole = weights[low] @ poles[low] / low_weight
    high_value = weights[high] @ (1 / poles[high])
    high_pole = high_value / (weights[high] @ poles[high] ** -2)
    kept = ~low & ~high
    return -np.r_[low_pole, poles[kept], high_pole], np.r_[low_weight, weights[kept], high_value * high_pole]
