"""Linear least squares for the corrections, with errors that a few readings or a wandering level do not flatter."""

from typing import NamedTuple

import numpy as np

_STRAY = 7.0  # median residuals, about 4.7 standard deviations, beyond which a reading is left out; judgement
_FEWEST_TO_JUDGE = 15  # readings; judgement
_LEAST_NOISE = 1e-6  # m
_STRONGEST_MEMORY = 0.98


class Regression(NamedTuple):
    values: np.ndarray  # by column of the design
    covariance: np.ndarray

    @property
    def errors(self) -> np.ndarray:
        return np.sqrt(np.diag(self.covariance))


def regress(design: np.ndarray, levels: np.ndarray) -> Regression | None:
    """Levels (m) in order of time, less any strays. None if they do not determine every column.

    The textbook's variance grows by (1 + r) / (1 - r), where r is the correlation of neighbouring residuals, and by
    about the square of Student's 95 % quantile over the normal one.
    """
    residuals = levels - design @ np.linalg.lstsq(design, levels)[0]
    usual = max(float(np.median(np.abs(residuals))), _LEAST_NOISE)
    kept = (np.abs(residuals) <= _STRAY * usual) | (len(levels) < _FEWEST_TO_JUDGE)
    design = design[kept]
    values, _, rank, _ = np.linalg.lstsq(design, levels[kept])
    freedom = len(design) - len(values)
    if rank < len(values) or freedom < 1:
        return None
    residuals = levels[kept] - design @ values
    squares = max(residuals @ residuals, freedom * _LEAST_NOISE**2)
    memory = np.clip(residuals[1:] @ residuals[:-1] / squares, 0, _STRONGEST_MEMORY)
    student = 1 + 1.2 / freedom + 2.4 / freedom**2  # within 1 % from 3 degrees of freedom on
    variance = squares / freedom * (1 + memory) / (1 - memory) * student**2
    inverse = np.linalg.pinv(design)
    return Regression(values, variance * inverse @ inverse.T)
