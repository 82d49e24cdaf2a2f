"""Least squares with hundreds of keys, most of which belong to one well and touch only its own tests.

The Jacobian J is then nearly empty, so the work is done on the normal equations, J^T J, which keep that emptiness.
That costs half the digits, which is why a fit of few keys decomposes J itself.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_ROUNDING = 1e-14  # of the largest entry of J^T J


def damped_step(jacobian: "csc_array", residuals: np.ndarray, radius: float) -> np.ndarray:
    """Levenberg and Marquardt's step, with the least damping that keeps it within `radius`."""
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import splu

    normal = (jacobian.T @ jacobian).tocsc()
    downhill = -(jacobian.T @ residuals)
    damping = _ROUNDING * normal.diagonal().max() + 1e-300
    for _ in range(50):
        solve = splu(normal + damping * eye_array(len(downhill), format="csc"), diag_pivot_thresh=0).solve
        step = solve(downhill)
        length = math.sqrt(step @ step)
        if length <= 1.1 * radius:
            break
        damping += (length / radius - 1) * length**2 / (step @ solve(step))  # Newton, on 1/length
    return step


def singular_directions(jacobian: "csc_array") -> tuple[np.ndarray, np.ndarray]:
    """The singular values, and the right singular vectors as rows."""
    squares, vectors = np.linalg.eigh((jacobian.T @ jacobian).toarray())
    return np.sqrt(squares.clip(0)), vectors.T
