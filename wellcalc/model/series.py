"""Measurements, ready to compare with a model."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np

from .data import DataFile
from .wells import Observation, Place, Well


@dataclass(frozen=True, kw_only=True, eq=False)
class Series:
    """One data table's readings in SI, with every correction applied."""

    place: Place  # for a discharge, the flowing well
    kind: str  # drawdown, displacement, discharge or recovery
    times: np.ndarray  # since t = 0, in order; two readings may share a time
    values: np.ndarray
    file: Path
    data: DataFile = field(default_factory=DataFile)

    @property
    def name(self) -> str:
        return "inflow" if self.is_discharge else self.place.name

    @property
    def is_discharge(self) -> bool:
        return self.kind == "discharge"

    @property
    def in_well(self) -> bool:
        """Whether it is a pumped or tested well's own level."""
        return isinstance(self.place, Well) and not self.is_discharge

    @property
    def at_observation(self) -> bool:
        return isinstance(self.place, Observation)

    def only(self, kept: np.ndarray) -> Self:
        return replace(self, times=self.times[kept], values=self.values[kept])

    def swing_time(self) -> float | None:
        """Half the period of a level that swings past the static one and back: the time of its deepest overshoot."""
        values = self.values * np.sign(self.values[np.abs(self.values).argmax()])
        noise = np.median(np.abs(np.diff(values, 2))) if len(values) > 2 else 0
        overshoots = values.min() < -max(0.03 * values.max(), 3 * noise) and values[-1] > values.min() / 2
        return float(self.times[values.argmin()]) if overshoots else None
