"""A record's readings as levels, and the corrections that are made to them in turn."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Correction(NamedTuple):
    name: str  # of what it takes out or does, for a figure
    change: np.ndarray  # m, added to each level
    errors: Sequence[np.ndarray] = ()  # by independent cause, how far one standard error moves each level
    marks: tuple[np.ndarray, np.ndarray] | None = None  # the times of any dips, and the change that each asks for
    learnt_from: tuple[float, float] | None = None  # the time at rest


class Levels(NamedTuple):
    """In metres, positive up."""

    times: np.ndarray  # since t = 0
    raw: np.ndarray
    corrected: np.ndarray
    scale: float  # metres of level per unit of reading
    is_sound: np.ndarray  # false for the readings that the analyst excluded
    corrections: tuple[Correction, ...] = ()  # which lead from `raw` to `corrected`

    def after(self, correction: Correction) -> "Levels":
        return self._replace(corrected=self.corrected + correction.change, corrections=(*self.corrections, correction))

    @property
    def steps(self) -> list[Correction]:
        """The corrections that change anything."""
        return [correction for correction in self.corrections if correction.change.any()]

    @property
    def at_start(self) -> tuple[float, float]:
        """The raw and the corrected level of the last reading up to t = 0, or else of the first."""
        row = max(int(np.searchsorted(self.times, 0, "right")) - 1, 0)
        return self.raw[row], self.corrected[row]
