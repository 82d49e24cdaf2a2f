"""Flow in n dimensions: Barker (1988, Water Resour. Res. 24, 1796-1804).

At a distance r (m) water crosses the area a r^(n-1), with a = b^(3-n) 2 pi^(n/2) / Gamma(n/2) and b the thickness.
With v = 1 - n/2 and q = sqrt(p Ss / K), the drawdown per unit inflow (s/m2) is

    s(r) = r^v K_v(q r) / (K a q r_w^(1-v) K_(1-v)(q r_w))

For n = 2 that is the well of Papadopulos and Cooper. A skin loses its factor times r_w times the gradient at the face.
"""

import math

import numpy as np
from scipy.special import kve

from .depth import DepthBasis, Modes
from .field import Field
from .problem import STEADY, Problem
from .screen import Screen

_FAR = 1e8  # scipy's K gives NaN past 1e9; here its first term is exact to 1e-8


def _scaled_k(order: float, z: np.ndarray) -> np.ndarray:
    return np.where(np.abs(z) > _FAR, np.sqrt(np.pi / (2 * z)), kve(order, z))


class FractionalZone:
    """Like `AquiferZone`: the one mode is r^v K_v(q r) exp(q radius)."""

    def __init__(self, q: np.ndarray, order: float, radius: float, steady: np.ndarray) -> None:
        self.q, self.order, self.radius, self._steady = q, order, radius, steady

    def values(self, distances: np.ndarray) -> np.ndarray:
        q, v = self.q[:, :, None], self.order
        values = distances**v * _scaled_k(v, q * distances) * np.exp(q * (self.radius - distances))
        if self._steady.any():  # the limit itself, which n just above 2 would near too slowly
            values[self._steady] = math.gamma(-v) / 2 * (q[self._steady] / 2) ** v * distances ** (2 * v)
        return values


def fractional_well(problem: Problem, basis: DepthBasis, screen: Screen, p: np.ndarray) -> Field:
    ground, bore, material = problem.ground, problem.bore, problem.ground.material
    n, radius = ground.flow_dimension, bore.radius
    v, q = 1 - n / 2, np.sqrt(problem.release(material, p) / material.conductivity)[:, None]
    conductance = material.conductivity * ground.thickness ** (3 - n) * 2 * np.pi ** (n / 2) / math.gamma(n / 2)
    aquifer, well = FractionalZone(q, v, radius, (np.abs(p) < STEADY) & (n > 2)), np.zeros_like(p)
    if radius:
        per_inflow = 1 / (conductance * q * radius ** (1 - v) * _scaled_k(1 - v, q * radius))
        skin_loss = bore.skin_factor * radius ** (2 - n) / conductance
        well = (per_inflow * aquifer.values(np.array([radius]))[:, :, 0])[:, 0] + skin_loss
    else:  # the limit for r_w = 0
        per_inflow = 1 / (conductance * math.gamma(1 - v) * (q / 2) ** v)
    amplitudes = per_inflow * math.sqrt(ground.thickness)  # the constant depth mode has the value 1 / sqrt(b)
    return Field(well, Modes(q), aquifer, amplitudes, inflow=screen.shapes, well_radius=radius)
