"""A smooth curve through the return of the level after one slug or several, to carry it a little beyond the readings.

It is the type curve of Cooper, Bredehoeft and Papadopulos (1967), used only for its range of shapes, from an
exponential to a steep start with a long tail. With time in units of rc^2 / T, its Laplace transform is

    H / H0 = 1 / (p + 2 q K1(q) / K0(q)),    q = sqrt(alpha p)
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...numerics.laplace import Hyperbola

_ACCURACY = 1e-8
_NODES = 200  # times at which the curve is worked out, to be interpolated between
_SHAPES = (0.01, 1.0)  # of 1 / ln(1 + 1 / alpha), in which the curve changes about evenly; alpha up to 0.6
_FIRST_SHAPE = 0.15
_YOUNGEST = 1e-5  # of the half time, the first of those times
_EDGE = 1e-3  # of its span, by which a start keeps off the ends
_EXACT = 1e9  # readings, which stand for a static level without error
_MOST_FITTED = 2000  # readings of one slug
_SLOWER_OR_FASTER = 7.0  # the log of the factor by which the time scale may differ from the first guess


class Decay(NamedTuple):
    parts: np.ndarray  # [reading, slug]: each slug's share in the level (m)
    starts: np.ndarray  # s, when each was made
    sizes: np.ndarray  # m, of each at its start
    errors: np.ndarray  # their standard errors
    static: float  # m, by which the static level is mended


def fit_decay(
    seconds: np.ndarray,
    level: np.ndarray,
    rows: np.ndarray,
    spans: Sequence[tuple[float, float]],
    noise: float,
    at_rest: float = _EXACT,
) -> Decay:
    """`rows` are fitted, and each slug was made at some time in its span.

    `level` (m) counts from a static one, which is that of as many readings as are `at_rest`.
    """
    from scipy.optimize import least_squares  # scipy is slow to load, and most records need none of it

    from ...numerics.bessel import scaled_ks

    earliest, latest = np.array(spans).T
    last_rows = rows[seconds[rows] >= latest[-1]]
    guess = _half_time(seconds[last_rows], level[last_rows])
    nodes = np.geomspace(_YOUNGEST * guess, seconds[-1] - earliest[0], _NODES)
    inversion = Hyperbola(nodes[0], nodes[-1], _ACCURACY)

    measured = np.append(level[rows], 0)

    def starts(x: np.ndarray) -> np.ndarray:
        return earliest + x[2:] * (latest - earliest)

    def curves(x: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        """x holds the log of the half time over its guess, the shape, and each start as a share of its span."""
        time_scale = guess * math.exp(x[0]) * x[1]  # rc^2 / T, so that x[0] all but fixes the half time
        p = inversion.nodes * time_scale
        q = np.sqrt(p / math.expm1(1 / x[1]))
        k0, k1 = scaled_ks((0, 1), q)
        curve = inversion((time_scale / (p + 2 * q * k1 / k0))[:, None], nodes)[:, 0]
        ages = seconds[:, None] - starts(x)
        return np.where(ages > 0, np.interp(np.log(ages.clip(nodes[0])), np.log(nodes), curve), 0)

    def design_at(x: np.ndarray) -> np.ndarray:
        """A column for each slug and one for the static level; a row for each reading and one for those at rest."""
        return np.block([[curves(x, seconds[rows]), np.ones((len(rows), 1))], [np.zeros(len(spans)), at_rest**0.5]])

    def residuals(x: np.ndarray) -> np.ndarray:
        design = design_at(x)
        misses = design @ np.linalg.lstsq(design, measured)[0] - measured
        return np.append(misses / noise, (x[2:] - 0.5) * math.sqrt(12))  # a start is spread evenly over its span

    lowest = np.array([-_SLOWER_OR_FASTER, _SHAPES[0], *[_EDGE] * len(spans)])
    highest = np.array([_SLOWER_OR_FASTER, _SHAPES[1], *[1 - _EDGE] * len(spans)])
    best = least_squares(residuals, [1.5, _FIRST_SHAPE, *[0.5] * len(spans)], bounds=(lowest, highest), diff_step=1e-4)
    x = best.x
    design = design_at(x)
    amounts = np.linalg.lstsq(design, measured)[0]
    changes = [(design_at(x + step) - design) @ amounts for step in 1e-3 * np.eye(len(x))[:2]]
    per_reading = np.linalg.pinv(np.column_stack((design, *changes)))[: len(spans)]
    errors = np.linalg.norm(per_reading, axis=1) * noise * np.std(best.fun)
    return Decay(curves(x, seconds) * amounts[:-1], starts(x), amounts[:-1], errors, float(amounts[-1]))


def spaced_rows(first: int, end: int) -> np.ndarray:
    """As many of one slug's readings as are worth fitting."""
    return np.arange(first, end, 1 + (end - first) // _MOST_FITTED)


def _half_time(seconds: np.ndarray, level: np.ndarray) -> float:
    """In which half of the first reading's displacement goes, or else the whole duration."""
    is_half_gone = np.abs(level) < abs(level[0]) / 2
    return float(seconds[is_half_gone.argmax() if is_half_gone.any() else -1] - seconds[0]) or 1.0
