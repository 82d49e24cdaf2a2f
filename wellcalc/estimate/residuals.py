"""What the differences between readings and a model say, whether the model is a straight line or a fit."""

import math
from collections.abc import Sequence

import numpy as np


def streakiness(residuals: Sequence[np.ndarray]) -> float | None:
    """The correlation between neighbours in each series, if it is more than chance would give; else None.

    Among n independent pairs it has the standard deviation 1/sqrt(n), so 2.3 of these are passed once in 100 times.
    Below 0.3 it widens an interval by less than 40 %.
    """
    power, pairs = sum(float(each @ each) for each in residuals), sum(len(each) - 1 for each in residuals)
    if pairs < 7 or not power:
        return None
    correlation = sum(float(each[1:] @ each[:-1]) for each in residuals) / power
    return correlation if correlation >= max(0.3, 2.3 / math.sqrt(pairs)) else None
