"""Eigenvalues and eigenvectors of diag(d) + a v v^T for many complex a at once.

The eigenvalues x solve the secular equation 1/a + sum(v_j^2 / (d_j - x)) = 0. No bracket holds them once a is
complex, and Newton's method alone may find one root twice. Aberth's iteration finds all of them together,
because each estimate repels the others. A root is kept as an offset from one d_j, so that the tiny distances
from which the eigenvectors are built keep their precision.
"""

import numpy as np

from ..errors import ComputationError

_MAX_SWEEPS = 200
_BLOCK = 60_000  # complex numbers at once, to stay in the cache


class RankOneUpdate:
    """What does not depend on a, worked out once. `d` is real and ascending; `v` is real and has no zero."""

    def __init__(self, d: np.ndarray, v: np.ndarray) -> None:
        self.d, self.v = d.copy(), v
        for j in np.flatnonzero(np.diff(d) < 1e-14 * d[1:]):  # a symmetric problem has equal pairs
            self.d[j + 1] = self.d[j] * (1 + 1e-14)
        self._gaps = self.d - self.d[:, None]  # [i, j] is d_j - d_i
        inverse = 1 / (self._gaps + np.diag(np.full(len(d), np.inf)))
        self._others, self._slope = inverse @ v**2, inverse**2 @ v**2
        self._crowding = np.abs(inverse).max(axis=1)

    def __call__(self, a: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Eigenvalues [a, n], eigenvectors u [a, n, :] with u^T u = 1 (without conjugation), and v^T u [a, n].

        The last comes from the secular equation, since the sum itself cancels where a is large.
        """
        count = max(1, _BLOCK // len(self.d) ** 2)
        offsets = np.concatenate([self._offsets(1 / a[index : index + count]) for index in range(0, len(a), count)])
        vectors = self._gaps - offsets[:, :, None]
        np.divide(self.v, vectors, out=vectors)
        scales = np.einsum("anj,anj->an", vectors, vectors) ** -0.5
        vectors *= scales[:, :, None]
        return self.d + offsets, vectors, -scales / a[:, None]

    def _offsets(self, inverse_a: np.ndarray) -> np.ndarray:
        weights = self.v**2
        # Start from each root's own pole, with the rest of the sum taken as a straight line.
        level = inverse_a[:, None] + self._others
        root = np.sqrt(1 + 4 * self._slope * weights / level**2)
        offsets = 2 * weights / (level * (1 + root))
        case, mode = np.nonzero(np.abs(offsets) * self._crowding > 1e-6)
        offsets[case, mode] *= 1 + 1e-3j * (np.abs(offsets[case, mode]) * self._crowding[mode] > 0.1)  # no ties
        sums = np.column_stack((weights, np.ones_like(weights))).astype(complex)
        for _ in range(_MAX_SWEEPS):
            if not len(case):
                return offsets
            own, diagonal = offsets[case, mode], (np.arange(len(case)), mode)
            poles = self._gaps[mode] - own[:, None]
            roots = poles + offsets[case]
            poles[diagonal] = roots[diagonal] = np.inf
            np.reciprocal(poles, out=poles)
            np.reciprocal(roots, out=roots)
            rest, pole_pull = (poles @ sums).T
            rest = rest + inverse_a[case]
            poles *= poles
            value = weights[mode] - own * rest
            bend, crowding = (poles @ sums).T
            slope = -rest - own * bend
            step = value / (slope + value * (roots @ sums[:, 1] - pole_pull))
            offsets[case, mode] = own - step
            # The iteration is cubic, so a step that is small beside the nearest pole leaves nothing to correct.
            nearest = np.abs(crowding) ** 0.5 + np.abs(pole_pull) + 1 / np.abs(own)
            moving = ~(np.abs(step) * nearest < 1e-5) & ~(np.abs(step) < 4e-16 * np.abs(own))
            case, mode = case[moving], mode[moving]
        raise ComputationError("the eigenvalues of the depth modes did not converge")
