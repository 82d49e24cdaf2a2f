"""The share of a well's inflow that a fixed head gives, in the Laplace domain.

A term K0(q r) of the drawdown carries the flow 2 pi T times its weight in the mean over all the layers. By reciprocity,
the share of that which crosses a fixed head is the solution of Laplacian(h) = q^2 h at the well, with h = 1 on that
boundary and 0 on any other fixed head. For one line at a distance d it is exp(-q d) (Glover and Balmer 1954).
"""

import math
from collections.abc import Sequence

import numpy as np

from ..model.boundaries import Circle, Line
from ..numerics.bessel import scaled_i
from .images import walls_across
from .streams import Source
from .waves import Waves

_FIRST = np.zeros((1, 1), int)  # of the depth averages, for one place


def across_circle(flows: Source, circle: Circle) -> np.ndarray:
    """[node]. `flows` has the flow of each term as its strength. The share is 1 / I0(q R)."""
    shares = np.exp(flows.q * (flows.radius - circle.radius)) / scaled_i(0, flows.q * circle.radius)
    return (flows.strengths[:, :, 0] * shares).sum(axis=1)


def across_line(
    flows: Source, p: np.ndarray, place: complex, line: Line, lines: Sequence[Line], accuracy: float
) -> np.ndarray:
    """[node], for a source at `place`. `line` is one of all the `lines`."""
    across, along = walls_across(lines, line.normal), walls_across(lines, 1j * line.normal)
    turned, gap = place / line.normal, np.array([line.clearance(place)])
    kappa, weights = np.zeros((len(p), 1)), np.ones((len(p), 1))
    if -1 in (along.low_sign, along.high_sign):
        # Another fixed head cuts the line short, and h on it is then a sum of waves.
        kappa, weights, _ = Waves.round_terms(flows.q, p, float(gap[0]), math.inf, accuracy)
        lost = along.high_share(kappa, turned.imag) + along.mirrored().high_share(kappa, -turned.imag)
        weights = weights * (1 - lost) / kappa**2
    shares = flows.summed(kappa, lambda gamma, _: across.high_share(gamma, turned.real), 0.0, gap, _FIRST)
    return (shares[:, :, 0, 0] * weights).sum(axis=1)
