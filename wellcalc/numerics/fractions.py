"""Sums of c / (d + z) over many real d or many complex z, in real arithmetic."""

import numpy as np


class Fractions:
    """1 / (d + z) = (d + conj z) / |d + z|^2, for real d [mode] and complex z [case, shift].

    Only the real 1 / |d + z|^2 is kept, which takes a quarter of the time of the complex quotient.
    """

    def __init__(self, d: np.ndarray, z: np.ndarray) -> None:
        self._d, self._conjugate = d, z.conj()
        powers = np.array([np.ones(z.shape), 2 * z.real, z.real**2 + z.imag**2])
        squares = powers.reshape(3, -1).T @ np.array([d * d, d, np.ones_like(d)])
        self._inverse = np.reciprocal(squares, out=squares).reshape(*z.shape, len(d))

    def over_modes(self, c: np.ndarray) -> np.ndarray:
        """[k, case, shift], for c [k, case or 1, mode]."""
        first, second = _times(self._inverse, np.concatenate((c * self._d, c)))
        sums = np.multiply(self._conjugate, second, order="C")
        sums += first
        return sums

    def over_shifts(self, c: np.ndarray) -> np.ndarray:
        """[k, case, mode], for c [k, case, shift]."""
        first, second = _times(self._inverse.transpose(0, 2, 1), np.concatenate((c, c * self._conjugate)))
        sums = np.multiply(self._d, first, order="C")
        sums += second
        return sums


def _times(matrices: np.ndarray, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Real matrices [case, i, j] times vectors [k, case or 1, j], as [k, case, i] and in two halves of k."""
    columns = np.ascontiguousarray(vectors.transpose(1, 2, 0))
    products = (matrices @ columns.view(float)).view(vectors.dtype).transpose(2, 0, 1)
    return products[: len(vectors) // 2], products[len(vectors) // 2 :]
