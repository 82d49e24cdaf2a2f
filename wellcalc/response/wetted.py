"""How far a level falls in ground, or along a screen, that drains as it does so.

Where a level x (m) has fallen past a depth z, that depth is drawn down by z and no further: it has drained, or lies
on a seepage face. So the mean drawdown, weighted by conductivity K (m/s) over a transmissivity T (m2/s), is

    s = x - (1/T) integral of K (x - z) dz over the depths z above x

This is Girinskii's potential, which Charny showed to obey the linear equation of steady flow, seepage face and all. In
one uniform aquifer of thickness b it is Jacob's s = x - x^2/2b.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

Values = np.ndarray | float


class Slab(NamedTuple):
    """Slabs lie one under another from the depth 0 down. The first also reaches up to a level that rises."""

    top: float
    bottom: float
    weight: Values  # K/T (1/m)


def drained(slabs: Sequence[Slab], level: Values) -> Values:
    """By how much (m) the mean drawdown falls short of the level."""
    total: Values = 0.0
    for number, (top, bottom, weight) in enumerate(slabs):
        past_top = np.maximum(level - top, 0) if number else level
        total = total + weight * (past_top**2 - np.maximum(level - bottom, 0) ** 2) / 2
    return total


def level_for(slabs: Sequence[Slab], mean: Values) -> np.ndarray:
    """The level that gives a mean drawdown. In each slab that is the root of a quadratic.

    Where no level does, the ground is dry. The result then goes on rising, so that a search can find its way back.
    """
    level, mean_at_top, wet_share = np.zeros(()), np.zeros(()), np.ones(())
    for number, (top, bottom, weight) in enumerate(slabs):
        further = mean - mean_at_top
        root = np.sqrt(np.maximum(wet_share**2 - 2 * weight * further, 0))
        is_reached = (further >= 0) & (wet_share > 0) if number else True
        level = np.where(is_reached, top + 2 * further / np.where(is_reached, wet_share + root, 1), level)
        mean_at_top = mean_at_top + (bottom - top) * (wet_share - weight * (bottom - top) / 2)
        wet_share = wet_share - weight * (bottom - top)
    return level


def jacob_corrected(level: np.ndarray, thickness: float) -> np.ndarray:
    """The mean drawdown in one uniform aquifer. It undoes `level_for`, also where the aquifer is dry."""
    return level - level * np.minimum(level, thickness) / (2 * thickness)
