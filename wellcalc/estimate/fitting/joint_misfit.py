"""The misfit of several tests at once, as a function of the keys that they share and of each one's own."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.study import Study
from ...scenario.parameters import Parameter
from ...units import Unit
from .misfit import Descent, Misfit, exchange_of


class JointMisfit(Misfit):
    """The rows of each test's own misfit, one test after another. A reading counts as it would in a single test.

    `parameters` bear the site's labels. Test n has those with the numbers `places[n]`, in the order of its own.
    """

    def __init__(self, parts: Sequence[Misfit], parameters: Sequence[Parameter], places: Sequence[np.ndarray]) -> None:
        self.parts, self.parameters, self.places = parts, list(parameters), places
        self.study, self.logarithmic = parts[0].study, parts[0].logarithmic
        self.series = tuple(each for part in parts for each in part.series)
        for part in parts:
            part.count_discharges_by(exchange_of(self.series))
        ends, firsts = np.cumsum([part.count for part in parts]), np.cumsum([0, *(len(part.series) for part in parts)])
        self.spans = [slice(end - part.count, end) for part, end in zip(parts, ends, strict=True)]
        self.rows = [span.start + rows for part, span in zip(parts, self.spans, strict=True) for rows in part.rows]
        self.levelled = [first + number for part, first in zip(parts, firsts, strict=False) for number in part.levelled]
        self.times = np.concatenate([part.times for part in parts])
        self.weights = np.concatenate([part.weights for part in parts])
        self.points = sum(part.points for part in parts)

    @property
    def size(self) -> float:
        return math.sqrt(sum(part.size**2 * part.points for part in self.parts) / self.points)

    @property
    def has_mesh(self) -> bool:
        return any(part.has_mesh for part in self.parts)

    def _each(self, x: np.ndarray) -> list[tuple[Misfit, np.ndarray]]:
        return [(part, x[places]) for part, places in zip(self.parts, self.places, strict=True)]

    def study_at(self, x: np.ndarray) -> Study:
        raise NotImplementedError("Each of the parts has a study of its own.")

    def units_at(self, x: np.ndarray) -> list[Unit]:
        found: dict[int, Unit] = {}
        for (part, own), places in zip(self._each(x), self.places, strict=True):
            found |= dict(zip(places.tolist(), part.units_at(own), strict=True))
        return [found[index] for index in range(len(x))]

    def possible(self, x: np.ndarray) -> bool:
        return all(part.possible(own) for part, own in self._each(x))

    def resolve(self, x: np.ndarray, tolerance: float | None = None) -> Descent:
        return Descent(x, np.concatenate([part.resolve(own, tolerance).residuals for part, own in self._each(x)]), True)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return np.concatenate([part(own) for part, own in self._each(x)])

    def jacobian(
        self, x: np.ndarray, here: np.ndarray, moving: np.ndarray | None = None, central: bool = False
    ) -> np.ndarray:
        """Each test is run only for its own keys."""
        slopes = np.zeros((len(here), len(x)))
        for part, places, span in zip(self.parts, self.places, self.spans, strict=True):
            own = None if moving is None else moving[places]
            slopes[span, places] = part.jacobian(x[places], here[span], own, central)
        return slopes
