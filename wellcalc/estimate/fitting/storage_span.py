"""The same fit with a held storage at each end of its plausible span. The skin and the other keys follow it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...errors import WellcalcError
from ...frontend import progress
from ...model.study import Study
from ...scenario.parameters import Parameter
from .descent import descend
from .held_storage import HeldStorage
from .joint_misfit import JointMisfit
from .minimum import EXPLAINS, ROUGH, Minimum
from .misfit import Misfit, Trial, closest

_NUDGE = 1e-3  # in the logarithm of the storage, for a finite difference
_SHARES_OF_THE_WAY = (1.0, 0.5, 0.25)  # to an end, in the logarithm; the first that the readings allow counts
_NEGLIGIBLE = 0.01  # of the readings' size: a misfit below this says nothing against a value
_TOLERANCE = ROUGH / 10  # the solver's; ample for the end of a range


class StorageSpan:
    """The fits are made when they are first asked for, and once for all the tests of a joint fit."""

    def __init__(self, minimum: Minimum, storages: Sequence[HeldStorage]) -> None:
        self._minimum = minimum
        self.storages = storages

    @cached_property
    def ends(self) -> list[tuple[Parameter, float, np.ndarray]]:
        """Each storage with the factor on its held value, and the coordinates of the other keys there."""
        ends = []
        for storage in self.storages:
            progress(f"fitting again with other values of {storage.label}")
            following = self._following(storage.parameter)
            for end in (storage.low, storage.high):
                for share in _SHARES_OF_THE_WAY if end != storage.value else ():
                    factor = (end / storage.value) ** share
                    if refitted := self._refitted(storage.parameter, factor, following):
                        ends.append((storage.parameter, factor, refitted.x))
                        break
        return ends

    def _following(self, storage: Parameter) -> np.ndarray:
        """How each coordinate makes up for a rise of 1 in the storage's logarithm."""
        misfit, x = self._minimum.misfit, self._minimum.best.x
        same = _scaled(misfit, storage, 1.0)
        residuals = same.resolve(x, _TOLERANCE).residuals
        effect = (_scaled(same, storage, np.exp(_NUDGE))(x) - residuals) / _NUDGE
        return -np.linalg.lstsq(same.jacobian(x, residuals), effect, rcond=1e-5)[0]

    def _refitted(self, storage: Parameter, factor: float, following: np.ndarray) -> Trial | None:
        """None if the readings rule that value out: by twice the misfit, or since no such well can be solved."""
        minimum = self._minimum
        best, box = minimum.best, minimum.box
        misfit = _scaled(minimum.misfit, storage, factor)
        start = closest([misfit.trial(x) for x in (box.inside(best.x + following * np.log(factor)), best.x)])
        try:
            end = descend(misfit, box, misfit.resolve(start.x, _TOLERANCE), precision=1e-3, most_jacobians=10)
        except WellcalcError:
            return None
        allowed = max(EXPLAINS * best.sum_of_squares, misfit.sum_of_squares_for(_NEGLIGIBLE))
        return end if end.sum_of_squares <= allowed else None


def _scaled(misfit: Misfit, storage: Parameter, factor: float) -> Misfit:
    """The same readings and free keys, at the same resolution."""
    if isinstance(misfit, JointMisfit):
        tests = [_scaled(test, storage, factor) for test in misfit.tests]
        return JointMisfit(tests, misfit.parameters, misfit.columns)
    scaled = misfit.with_other(_with_factor(misfit.study, storage, factor), misfit.parameters)
    scaled.resolution = misfit.resolution
    return scaled


def _with_factor(study: Study, storage: Parameter, factor: float) -> Study:
    """A test of a site may state its storage in the other form."""
    stated = storage.as_stated(study)
    return stated.put(study, factor * (stated.given(study) or 0.0)) if stated else study
