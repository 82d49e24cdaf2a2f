"""A pit that is to be kept dry."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .origin import Described


@dataclass(frozen=True, kw_only=True)
class Excavation(Described):
    outline: tuple[tuple[float, float], ...] = ()
    drawdown: float = 0.0
    offset: float = 2.0
    layer: str | None = None

    @cached_property
    def corners(self) -> np.ndarray:
        """x + iy, without any that only repeats the one before, as the last of a closed ring repeats the first."""
        points = np.array([complex(*corner) for corner in self.outline], complex)
        return points[points != np.roll(points, -1)]
