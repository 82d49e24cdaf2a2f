"""The pair of complex poles of an oscillating slug test. A contour could pass inside them, so they are taken out."""

import cmath
import math
from collections.abc import Callable

import numpy as np

from ..errors import ComputationError
from ..model.wells import Well
from ..numerics.exponentials import ExponentialSum
from ..units import GRAVITY
from .transfer import Transfer

Transforms = Callable[[np.ndarray], np.ndarray]  # from nodes to [node, drive, column]
_OVERDAMPED = math.radians(177)  # a pole this close to the negative axis is no harm to the contour
_UNIT_CIRCLE = np.exp(2j * np.pi * (np.arange(10) + 0.5) / 10)


def oscillating_part(transfer: Transfer, well: Well) -> ExponentialSum | None:
    """The part of the response that the poles contribute, or None if the test is overdamped."""
    pole = _pole(transfer, well.casing_area, well.column_length / GRAVITY)
    if pole is None:
        return None
    offsets = 0.05 * pole.imag * _UNIT_CIRCLE  # ten points leave an error of about 0.05^10 = 1e-13
    residues = offsets @ transfer(pole + offsets)[:, 0] / len(offsets)
    return ExponentialSum(np.array([pole]), 2 * residues[None])


def without(oscillating: ExponentialSum, transfer: Transforms) -> Transforms:
    """The transforms less the poles' terms."""
    pole, residues = oscillating.poles[0], oscillating.amplitudes / 2

    def smooth(p: np.ndarray) -> np.ndarray:
        nodes = p[:, None, None]
        return transfer(p) - residues / (nodes - pole) - residues.conj() / (nodes - pole.conjugate())

    return smooth


def _pole(transfer: Transfer, area: float, inertia: float) -> complex | None:
    """The zero of 1 + p d(p) + inertia p^2 in the upper half-plane, where the damping d = A Z varies slowly.

    Each step takes d as linear in p, through the last two points, and solves the quadratic that results.
    """
    p = cmath.rect(inertia**-0.5, 2.0)
    slope, previous, near_axis = 0j, None, 0
    for _ in range(60):
        damping = area * complex(transfer.unit_drawdown(np.array([p]))[0])
        if previous:
            slope = (damping - previous[1]) / (p - previous[0])
        a, b = inertia + slope, damping - slope * p
        root = cmath.sqrt(b * b - 4 * a)
        large = -(b + root if abs(b + root) > abs(b - root) else b - root) / 2
        upper = [each for each in (large / a, 1 / large) if each.imag > 0] or [(1 / large).conjugate()]
        following = min(upper, key=lambda each: abs(cmath.log(each / p)))
        if abs(cmath.phase(following)) > _OVERDAMPED:
            near_axis += 1
            if near_axis == 3:
                return None
            following = cmath.rect(abs(following) * (1 + 1e-3 * near_axis), _OVERDAMPED)
        elif abs(following - p) < 1e-9 * following.imag:
            return following
        previous, p = (p, damping), following
    raise ComputationError("The frequency of the oscillating slug test was not found.")
