"""How errors in the readings hang together, and what that does to a least-squares estimate.

Real residuals seldom are independent: tides, air pressure, a wandering pump and the model's own faults move neighbours
alike. Each series' errors are taken as white noise plus a first-order autoregression (an Ornstein-Uhlenbeck process),

    C_ij = sigma^2 (w delta_ij + (1 - w) exp(-|u_i - u_j| / L))

where u counts either readings or time. A few dozen choices of u, L and w are each weighted by their restricted
likelihood (Patterson and Thompson 1971), beside that of independent errors. For a design X, the covariance
of the ordinary least-squares estimate is then the weighted mean of (X'X)^-1 X'CX (X'X)^-1. Where the residuals make
independent errors very likely, those alone count, and a lone series has the textbook's interval.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

# The choices run from a slight to a strong correlation. scripts/fit_coverage.py measures how well they serve.
_NEIGHBOURS = (0.35, 0.55, 0.7, 0.82, 0.91)  # the correlation from one reading to the next
_MEMORIES = (0.003, 0.01, 0.03, 0.1, 0.3)  # L, as a share of a series' span of time
_WHITE_SHARES = (0.01, 0.25, 0.65)  # w
_INDEPENDENT = 0.85  # the prior weight of independent errors; with less, their intervals are needlessly wide
# A fit takes up most of a slow error in few readings, so their residuals look independent whether they are or not.
# From _ENOUGH degrees of freedom down to _FEW, the prior weight falls, and a correlated error's variance gets a margin
# for being known from so few. The four are set so that 12 readings with a correlation of 0.85 reach a coverage of 85 %.
_FEW, _ENOUGH = 10, 24
_INDEPENDENT_IF_FEW = 0.25
_MARGIN_IF_FEW = 1.6
_MOST_ROWS = 500  # of a series; more are averaged in blocks, which leaves the estimate's error as it is
_POOLED = 4  # degrees of freedom with which all the series together inform each one's own variance


class Noise(NamedTuple):
    covariance: np.ndarray  # of the residuals' components along the columns of the basis
    correlated: bool  # whether correlated errors are likelier than independent ones


def independent_noise(basis: np.ndarray, residuals: np.ndarray) -> Noise:
    """The textbook's."""
    rows, columns = basis.shape
    return Noise(np.eye(columns) * float(residuals @ residuals) / (rows - columns), False)


def correlated_noise(
    basis: np.ndarray,
    residuals: np.ndarray,
    times: np.ndarray,
    series: Sequence[np.ndarray],
    floor: float,
    wary_of_few: bool = True,
) -> Noise:
    """`basis` has orthonormal columns that span the design, and `series` holds each series' rows in order of time.

    `floor` is the error of the model's own values, below which residuals mean nothing. Unless it is `wary_of_few`
    readings, their residuals are taken at face value, as those of many are.
    """
    count, columns = basis.shape
    if residuals @ residuals < count * floor**2 or count - columns < 3:
        return independent_noise(basis, residuals)
    parts = [_in_blocks(np.column_stack((basis[rows], residuals[rows])), times[rows]) for rows in series]
    table = np.vstack([part for part, _ in parts])
    counts = [len(part) for part, _ in parts]
    scales = np.repeat(_relative_scatter([part[:, -1] for part, _ in parts]), counts)[:, None]
    freedom = len(table) - columns
    caution = float(np.interp(freedom, (_FEW, _ENOUGH), (1, 0))) if wary_of_few else 0.0
    independent = _INDEPENDENT + caution * (_INDEPENDENT_IF_FEW - _INDEPENDENT)
    links, white, priors = _choices([moments for _, moments in parts], independent)
    errors = _Autoregressions(links, white)

    # With X the basis and r the residuals: [X r]' C^-1 [X r], and from it the least sum of squares under each C.
    products = errors.weighted_products(table / scales)
    design, cross = products[:, :-1, :-1], products[:, :-1, -1:]
    explained = (cross * np.linalg.solve(design, cross)).sum(axis=(1, 2))
    squares = np.maximum(products[:, -1, -1] - explained, 1e-300)
    restricted = errors.log_determinants + np.linalg.slogdet(design)[1] + freedom * np.log(squares)
    weights = priors * np.exp((restricted.min() - restricted) / 2)
    if weights[0] > _INDEPENDENT * weights.sum():  # the residuals speak against any correlation
        weights[1:] = 0
    variances = weights / weights.sum() * squares / freedom
    variances[1:] *= 1 + caution * (_MARGIN_IF_FEW - 1)
    covariance = np.tensordot(variances, errors.products(table[:, :-1] * scales), 1)
    usual_odds = _INDEPENDENT / (1 - _INDEPENDENT) * (1 - independent) / independent  # undoes the caution for few
    return Noise(covariance, bool(usual_odds * weights[0] < weights[1:].sum()))


def _in_blocks(table: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sums over runs of rows, scaled so that independent errors keep their variance; and each run's mean time."""
    if len(times) <= _MOST_ROWS:
        return table, times
    starts = np.arange(0, len(times), math.ceil(len(times) / _MOST_ROWS))
    sizes = np.diff(starts, append=len(times))
    return np.add.reduceat(table, starts) / np.sqrt(sizes)[:, None], np.add.reduceat(times, starts) / sizes


def _relative_scatter(residuals: Sequence[np.ndarray]) -> np.ndarray:
    """Each series' standard deviation over that of all, drawn toward 1 where a series is short."""
    squares = np.array([of_series @ of_series for of_series in residuals])
    counts = np.array(list(map(len, residuals)))
    return np.sqrt((squares / (squares.sum() / counts.sum()) + _POOLED) / (counts + _POOLED))


def _choices(times: Sequence[np.ndarray], independent: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By choice: each row's correlation with the one before it (0 at a series' start), w, and the prior weight."""
    gaps = np.concatenate([np.append(np.inf, np.diff(moments) / (np.ptp(moments) or 1)) for moments in times])
    by_reading = np.outer(_NEIGHBOURS, np.isfinite(gaps))
    by_time = np.exp(-gaps / np.array(_MEMORIES)[:, None]).clip(0, 1 - 1e-6)  # two readings may share a time
    links = np.repeat(np.vstack((by_reading, by_time)), len(_WHITE_SHARES), axis=0)
    white = np.tile(_WHITE_SHARES, len(links) // len(_WHITE_SHARES))
    priors = np.append(independent, np.full(len(links), (1 - independent) / len(links)))
    return np.vstack((np.zeros(len(gaps)), links)), np.append(1.0, white), priors


class _Autoregressions:
    """Many matrices C = w I + (1 - w) Q^-1, where Q, the inverse correlation of an autoregression, is tridiagonal.

    Then C^-1 = (w Q + (1 - w) I)^-1 Q. All are laid end to end, so that one banded solution serves them all.
    """

    def __init__(self, links: np.ndarray, white: np.ndarray) -> None:
        self._shape = links.shape
        self._white = white[:, None, None]
        rho = links.ravel()
        w = np.repeat(white, links.shape[1])
        fresh = 1 / (1 - rho**2)  # the inverse of the variance that each row adds
        self._diagonal = fresh + np.append((rho**2 * fresh)[1:], 0)
        self._beside = -(rho * fresh)[1:]
        self._mixed = dpttrf(w * self._diagonal + 1 - w, w[1:] * self._beside)[:2]
        self.log_determinants = np.log(self._mixed[0] / fresh).reshape(self._shape).sum(axis=1)

    def weighted_products(self, table: np.ndarray) -> np.ndarray:
        """[choice, column, column]: table' C^-1 table."""
        repeated = np.tile(table, (self._shape[0], 1))
        times_q = self._diagonal[:, None] * repeated
        times_q[1:] += self._beside[:, None] * repeated[:-1]
        times_q[:-1] += self._beside[:, None] * repeated[1:]
        return table.T @ dpttrs(*self._mixed, times_q)[0].reshape(*self._shape, -1)

    def products(self, table: np.ndarray) -> np.ndarray:
        """[choice, column, column]: table' C table."""
        if not table.shape[1]:
            return np.zeros((self._shape[0], 0, 0))
        solved = dpttrs(*dpttrf(self._diagonal, self._beside)[:2], np.tile(table, (self._shape[0], 1)))[0]
        return self._white * (table.T @ table) + (1 - self._white) * (table.T @ solved.reshape(*self._shape, -1))
