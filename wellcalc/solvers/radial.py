"""How a depth mode varies with distance. Every function is scaled so that none overflows or underflows."""

from typing import NamedTuple

import numpy as np

from ..model.boundaries import Circle
from ..numerics.bessel import scaled_i, scaled_k, scaled_ks

MAX_DECAY = 46.0  # a mode that has decayed by exp(-MAX_DECAY) is left out


class AquiferZone:
    """The aquifer beyond `radius`, where a mode is (K0(q r) + c I0(q r)) exp(q radius).

    c is 0 without a boundary, and otherwise makes the drawdown or its slope 0 on the circle
    (Wang and Yeh 2008).
    """

    def __init__(self, q: np.ndarray, radius: float, circle: Circle | None) -> None:
        self.q, self.radius, self.circle = q, radius, circle
        if circle:
            order, z = 0 if circle.fixed_head else 1, q * circle.radius
            self._echo, arrives = np.zeros_like(q), q.real * (circle.radius - radius) < MAX_DECAY
            self._echo[arrives] = (2 * order - 1) * scaled_k(order, z[arrives]) / scaled_i(order, z[arrives])

    def at_face(self) -> tuple[np.ndarray, np.ndarray]:
        """The mode's value at `radius`, and -r d/dr of it there."""
        z = self.q * self.radius
        value, slope = scaled_ks((0, 1), z)
        if self.circle:
            returns, echo = self._returning(self.q, self._echo, self.circle.radius - self.radius)
            value[returns] += echo * scaled_i(0, z[returns])
            slope[returns] -= echo * scaled_i(1, z[returns])
        return value, z * slope

    def values(self, distances: np.ndarray) -> np.ndarray:
        """[node, mode, distance]."""
        if self.circle:
            distances = np.minimum(distances, self.circle.radius)
        node, mode, point = np.nonzero(self.q.real[:, :, None] * (distances - self.radius) < MAX_DECAY)
        q, r = self.q[node, mode], distances[point]
        live = scaled_k(0, q * r)
        if self.circle:
            returns, echo = self._returning(q, self._echo[node, mode], self.circle.radius - r)
            live[returns] += echo * scaled_i(0, (q * r)[returns])
        values = np.zeros((*self.q.shape, len(distances)), complex)
        values[node, mode, point] = live * np.exp(q * (self.radius - r))
        return values

    @staticmethod
    def _returning(q: np.ndarray, echo: np.ndarray, gap: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which modes come back from a circle that is `gap` away, and their factors on the scaled I."""
        path = 2 * q * gap
        returns = path.real < MAX_DECAY
        return returns, echo[returns] * np.exp(-path[returns])


class SkinShapes(NamedTuple):
    driven: np.ndarray  # per unit -r ds/dr at the inner face, with s = 0 at the outer
    carried: np.ndarray  # per unit s at the outer face, with no flow through the inner


class SkinZone:
    """A skin between two radii (Perina and Lee 2006, section 2)."""

    def __init__(self, q: np.ndarray, inner: float, outer: float) -> None:
        self.q, self.inner, self.outer = q, inner, outer
        self._k1, self._i1 = scaled_k(1, q * inner), scaled_i(1, q * inner)
        self._k0, self._i0 = scaled_k(0, q * outer), scaled_i(0, q * outer)
        self._across = np.exp(2 * q * (inner - outer))
        self._norm = self._i0 * self._k1 + self._k0 * self._i1 * self._across

    def shapes(self, r: float) -> SkinShapes:
        q = self.q
        k0, i0 = scaled_k(0, q * r), scaled_i(0, q * r)
        inward, outward = np.exp(q * (self.inner - r)), np.exp(q * (r - self.outer))
        driven = (k0 * self._i0 - i0 * self._k0 * outward**2) * inward / (q * self.inner * self._norm)
        return SkinShapes(driven, (i0 * self._k1 + k0 * self._i1 * inward**2) * outward / self._norm)

    def uptake(self) -> np.ndarray:
        """r d/dr of the carried shape at the outer face."""
        z = self.q * self.outer
        return z * (scaled_i(1, z) * self._k1 - scaled_k(1, z) * self._i1 * self._across) / self._norm
