"""Regression of a level at rest on groups of terms, each of which is kept only if it shows.

What the terms leave is taken for white noise on a random walk. The regression is on the changes between readings
(Rasmussen and Crawford 1997), whose errors then have a tridiagonal covariance. The coefficients of one group share a
normal prior, so that those which a short rest cannot tell apart keep an honest error. Its width, and the walk's pace,
are those of the greatest marginal likelihood.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# These are judgement.
_PACES = np.append(0, np.geomspace(1e-5, 1e3, 17))  # the walk's variance in a usual step, over the white noise's
_WIDTHS = np.geomspace(1, 1e6, 19)  # of a group's prior, in standard errors of its best-determined coefficient
_SHOWS = 3.0  # the gain in log likelihood for which a group is kept; for one term, about three standard errors
_OPEN_SHOWS = 1.0  # the same for the open group, which a walk can mimic; about two
_ROUNDS = 4
_LEAST_NOISE = 1e-5  # m


class RestFit(NamedTuple):
    coefficients: np.ndarray  # by column; 0 in a group that does not show
    factors: np.ndarray  # [column, independent cause] of their errors
    walk: float  # m2/s, the growth in variance of what the terms leave


class _Products(NamedTuple):
    """Of the changes in the columns and, last, in the level, weighted by the inverse of their covariance."""

    matrix: np.ndarray
    log_determinant: float  # of that covariance


def fit_rest(times: np.ndarray, level: np.ndarray, design: np.ndarray, groups: np.ndarray, open_group: int) -> RestFit:
    """`groups` numbers each column's group, from 0. The error of the `open_group` counts even if it does not show."""
    changes = np.diff(np.column_stack((design, level)), axis=0)
    usual_step = float(np.median(np.diff(times)))
    by_pace = [_products(changes, pace * np.diff(times) / usual_step) for pace in _PACES]
    members = [groups == group for group in range(groups.max() + 1)]

    def widths_of(products: _Products, relative: Sequence[float]) -> np.ndarray:
        best_determined = np.array([np.diag(products.matrix)[:-1][member].max() for member in members])
        return (np.array(relative) / np.sqrt(best_determined.clip(np.finfo(float).tiny)))[groups]

    def likelihood(products: _Products, relative: Sequence[float]) -> float:
        return _solved(products, widths_of(products, relative), len(changes))[0]

    # The pace and each width in turn, from a start at which every group is free.
    relative = [float(_WIDTHS[len(_WIDTHS) // 2])] * len(members)
    for _ in range(_ROUNDS):
        best = int(np.argmax([likelihood(products, relative) for products in by_pace]))
        products = by_pace[best]
        for group in range(len(members)):
            trials = [[*relative[:group], width, *relative[group + 1 :]] for width in (0.0, *_WIDTHS)]
            price = _OPEN_SHOWS if group == open_group else _SHOWS
            scores = [likelihood(products, trial) - price * bool(trial[group]) for trial in trials]
            relative = trials[int(np.argmax(scores))]
    _, coefficients, _, _ = _solved(products, widths_of(products, relative), len(changes))
    relative[open_group] = _WIDTHS[-1]
    _, _, factors, variance = _solved(products, widths_of(products, relative), len(changes))
    return RestFit(coefficients, factors, variance * _PACES[best] / usual_step)


def _products(changes: np.ndarray, walks: np.ndarray) -> _Products:
    """A change has twice the white noise's variance and that of its walk, and shares one reading with the next."""
    from scipy.linalg import cho_solve_banded, cholesky_banded  # slow to load, and most records need none of it

    banded = cholesky_banded(np.array([np.full(len(walks), -1.0), 2 + walks]))
    return _Products(changes.T @ cho_solve_banded((banded, False), changes), 2 * float(np.log(banded[1]).sum()))


def _solved(products: _Products, widths: np.ndarray, count: int) -> tuple[float, np.ndarray, np.ndarray, float]:
    """The log of the marginal likelihood, the coefficients, the factors of their errors, and the noise's variance.

    `widths` are those of each coefficient's prior, in units of the white noise.
    """
    matrix = products.matrix
    triangle = np.linalg.cholesky(np.eye(len(widths)) + widths[:, None] * matrix[:-1, :-1] * widths)
    factors = widths[:, None] * np.linalg.inv(triangle).T
    explained = factors.T @ matrix[:-1, -1]
    variance = max((matrix[-1, -1] - explained @ explained) / count, _LEAST_NOISE**2)
    likelihood = -(count * np.log(variance) + products.log_determinant) / 2 - np.log(np.diag(triangle)).sum()
    return float(likelihood), factors @ explained, factors * np.sqrt(variance), float(variance)
