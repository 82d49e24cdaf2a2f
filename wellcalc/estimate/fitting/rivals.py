"""What a richer model, a slip or a change of rate would leave of a misfit, by a linear model near the minimum."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...checks.jumps import Jump, changes_of_rate
from ...checks.ranking import chi_square
from ...checks.signatures import signatures
from ...model.series import Series
from ...model.stated_layer import UnsaturatedZone
from ...model.study import Study
from ..modelled import modelled
from .minimum import Minimum

_DELAYS = (3e-3, 0.03, 0.3)  # of drainage, as shares of the length of the test
_MOISTURE_EXPONENTS = (1.0, 3.0, 10.0)  # 1/m, from a silty sand to a coarse one
_AK_OVER_AC = 4.0  # by judgement: the conductivity falls off a few times faster than the moisture
_DEPENDENT = 1e-4  # singular values below this share of the greatest are the differences' own error


class Lack(NamedTuple):
    """Something that the model lacks."""

    cause: str
    residuals: np.ndarray  # that would be left with it


class Rivals:
    """Each changes the model's values by a multiple of a known shape, while the free keys follow."""

    def __init__(self, minimum: Minimum, solved: Study, series: Sequence[Series]) -> None:
        self._minimum = minimum
        self._solved = solved
        self._series = series

    @cached_property
    def lacks(self) -> list[Lack]:
        return [
            Lack(signature.cause, self._least_left(signature.changes, 0, signature.most))
            for signature in signatures(self._solved, self._series)
        ]

    def with_slow_drainage(self) -> np.ndarray:
        """The residuals that would be left if the water table drained with the best of some delays."""
        misfit, solved = self._minimum.misfit, self._solved
        last = max(series.times[-1] for series in self._series)
        ground = solved.site.ground
        grounds = [ground.with_first_layer(drainage_constant=(1 / (share * last),)) for share in _DELAYS]
        for ac in _MOISTURE_EXPONENTS:
            zone = UnsaturatedZone(thickness=10 / ac, moisture_exponent=ac, conductivity_exponent=_AK_OVER_AC * ac)
            grounds.append(ground.with_first_layer(unsaturated=zone))
        delayed = [solved.with_site(ground=slower) for slower in grounds]
        instant = np.concatenate(modelled(solved, self._series, misfit.resolution)[0])
        changes = [np.concatenate(modelled(study, self._series, misfit.resolution)[0]) - instant for study in delayed]
        return self._least_left(np.array(changes), least=0)

    def with_lead(self, series: Series, jump: Jump) -> Jump:
        """A change of rate also turns the later slope, and shows in the other series. That adds to the evidence."""
        if not changes_of_rate(self._solved, series, jump):
            return jump
        by_series = [changes_of_rate(self._solved, other, jump, is_in_it=other is series) for other in self._series]
        tries = max(map(len, by_series))
        by_series = [shapes or [0 * other.times] * tries for shapes, other in zip(by_series, self._series, strict=True)]
        slip = self.chi_square(self.without_slips([(series, jump)]))
        rate = self.chi_square(self._least_left(np.hstack(by_series)))
        return jump._replace(lead=jump.lead + rate - slip)

    def without_slips(self, jumps: Sequence[tuple[Series, Jump]]) -> np.ndarray:
        """The residuals that would be left."""
        shifts = [
            sum((jump.amount * (other.times > jump.time) for series, jump in jumps if series is other), 0 * other.times)
            for other in self._series
        ]
        return self._least_left(np.concatenate(shifts)[None])

    def chi_square(self, residuals: np.ndarray) -> float:
        return chi_square(float(residuals @ residuals), self._minimum.misfit.freedom)

    def _least_left(self, changes: np.ndarray, least: float = -np.inf, most: float = np.inf) -> np.ndarray:
        """The residuals with the best of several changes, as a multiple between `least` and `most`."""
        residuals = self._beyond_keys(self._minimum.best.residuals)
        effects = self._beyond_keys(self._minimum.misfit.as_residuals(changes))
        multiples = (-(effects @ residuals) / (effects**2).sum(axis=1).clip(1e-300)).clip(least, most)
        left = residuals + multiples[:, None] * effects
        return left[(left**2).sum(axis=1).argmin()]

    def _beyond_keys(self, effects: np.ndarray) -> np.ndarray:
        """The part that no change of the free keys can give."""
        return effects - effects @ self._basis @ self._basis.T

    @cached_property
    def _basis(self) -> np.ndarray:
        misfit, best = self._minimum.misfit, self._minimum.best
        jacobian = misfit.jacobian(best.x, best.residuals) if best.jacobian is None else best.jacobian
        basis, singular, _ = np.linalg.svd(jacobian, full_matrices=False)
        return basis[:, singular > _DEPENDENT * singular.max(initial=0)]
