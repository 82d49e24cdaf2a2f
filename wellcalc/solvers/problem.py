"""The question that a solver is asked, and how the ground stores and releases water."""

from typing import NamedTuple

import numpy as np

from ..model.boundaries import Circle
from ..model.ground import Ground, Material
from ..model.wells import Bore


class Problem(NamedTuple):
    ground: Ground
    bore: Bore
    circle: Circle | None
    segments: int
    spread_leakage: bool  # over the depth, rather than through the top face

    @property
    def materials(self) -> list[Material]:
        """From the well outward."""
        return [*([self.bore.skin.material] if self.bore.skin else []), self.ground.material]

    @property
    def open_top(self) -> bool:
        """Whether water crosses the aquifer's top face."""
        return self.ground.unconfined or (self.ground.leaky and not self.spread_leakage)

    @property
    def horizontal(self) -> bool:
        return not self.open_top and self.bore.length == self.ground.thickness

    def release(self, material: Material, p: np.ndarray) -> np.ndarray:
        """Water released per unit volume and unit drawdown (1/(m s)): Ss p, and what slabs and spread leakage add."""
        storage: float | np.ndarray = material.specific_storage
        if matrix := self.ground.aquifer.matrix:
            # Moench (1984): transient flow from slabs, through a fracture skin.
            m = np.sqrt(p * matrix.drainage_time)
            tanh = np.tanh(m)
            storage = storage + matrix.specific_storage * tanh / (m * (1 + matrix.skin_factor * m * tanh))
        if self.spread_leakage and self.ground.aquitard:
            return storage * p + self._leakance(p) / self.ground.thickness
        return storage * p

    def top_coefficient(self, material: Material, p: np.ndarray) -> np.ndarray:
        """a (1/m) in the condition ds/dz = a s at an open top, with z downward."""
        if not self.ground.unconfined:
            supply = self._leakance(p)
        elif constants := self.ground.aquifer.drainage_constant:
            # Moench et al. (2001): drainage as a mean of exponential decays.
            supply = material.specific_yield * p * sum(alpha / (p + alpha) for alpha in constants) / len(constants)
        else:
            supply = material.specific_yield * p
        return supply / (material.conductivity * material.anisotropy)

    def _leakance(self, p: np.ndarray) -> np.ndarray:
        """Hantush (1960), case 1: an aquitard with storage, under a fixed head."""
        assert self.ground.aquitard
        leakance, storativity = self.ground.leakance, self.ground.aquitard.storativity
        if not storativity:
            return np.full_like(p, leakance)
        m = np.sqrt(p * (storativity / leakance))
        return leakance * m / np.tanh(m)
