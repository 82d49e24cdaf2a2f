"""Many complex symmetric systems at once. Vectors are [entry, system]."""

from collections.abc import Callable

import numpy as np

from ..errors import ComputationError

LinearMap = Callable[[np.ndarray], np.ndarray]
_MAX_ITERATIONS = 500


def real_times(matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """A real matrix times complex vectors, at half the cost of a complex product."""
    return (matrix @ np.ascontiguousarray(vectors).view(float)).view(complex)


def conjugate_gradients(
    apply: LinearMap, right: np.ndarray, diagonal: np.ndarray, negligible: np.ndarray
) -> np.ndarray:
    """Solve apply(x) = right (van der Vorst and Melissen 1990), given the systems' approximate diagonals.

    It stops when the squared energy of the error in x is below `negligible`, which is by system.
    """
    x, residual, inverse = np.zeros_like(right), right.copy(), 1 / diagonal
    direction = guide = residual * inverse
    product = np.einsum("ks,ks->s", residual, guide)
    for _ in range(_MAX_ITERATIONS):
        moving = np.abs(residual * guide).sum(axis=0) > negligible
        if not moving.any():
            return x
        image = apply(direction)
        step = np.divide(product, np.einsum("ks,ks->s", direction, image), out=np.zeros_like(product), where=moving)
        x += step * direction
        residual -= step * image
        guide, previous = residual * inverse, product
        product = np.einsum("ks,ks->s", residual, guide)
        direction = guide + np.divide(product, previous, out=np.zeros_like(product), where=moving) * direction
    raise ComputationError("the inflow along the screen did not converge")
