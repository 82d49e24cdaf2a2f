"""Telling the stray readings of a fit from the good ones that they make look wrong.

One wrong reading pulls the model towards itself and away from its neighbours, most of all at the end of a series. So
every suspect is left out, the model is fitted again, and only those that lie off that model's course are stray.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ...checks.scatter import robust_deviation
from ...checks.strays import FAR, MATTERS, Marks, size_of, strays_among_readings, strays_in
from ...model.series import Series
from ...model.study import Study
from .minimum import EXPLAINS, Minimum, refine, restart
from .search import explore

_CHANCE = 1e-4  # that a good reading of a short series is taken for a stray one, on either side
_POOR_GUIDE = 0.1  # the rmse, as a share of the readings' size, from which residuals may hide a stray reading
_INFLUENTIAL = 0.5  # the share of the sum of squares that one reading must cause to be suspected for that alone
_LEAST_INFLUENCE = 25  # times an average reading's share: five standard deviations
_TOWERS = 3  # times the next largest reading: a model may have given up all the others for such a one
_MOST_REFITS = 3


class Outliers(NamedTuple):
    marks: Marks
    refitted: Minimum  # the fit of the other readings

    @property
    def number(self) -> int:
        return sum(int(marked.sum()) for marked in self.marks)


def without(study: Study, marks: Marks) -> Study:
    kept = (series.only(~marked) for series, marked in zip(study.series, marks, strict=True))
    return replace(study, series=tuple(kept))


def find_outliers(minimum: Minimum, solved: Study, series: Sequence[Series], model: Sequence[np.ndarray]) -> Outliers:
    """`series` and `model` are the minimum's own readings and values."""
    study, parameters = minimum.misfit.study, minimum.misfit.parameters
    influential = _most_influential(minimum)
    suspects = Outliers(_suspects(minimum, solved, series, model, influential), minimum)
    for refit in range(_MOST_REFITS):
        if not suspects.number or minimum.misfit.points - suspects.number <= len(parameters) + 1:
            break
        kept = without(study, suspects.marks)
        # The first fit may have been far off, so the first search begins afresh.
        refitted = refine(restart(suspects.refitted, kept) if refit else explore(kept, parameters))
        marks = _still_astray(refitted, minimum, influential)
        if all(map(np.array_equal, marks, suspects.marks)) or refit == _MOST_REFITS - 1:
            return Outliers(suspects.marks, refitted)
        suspects = Outliers(marks, refitted)
    return Outliers([np.zeros_like(marked) for marked in suspects.marks], minimum)


def _suspects(
    minimum: Minimum, solved: Study, series: Sequence[Series], model: Sequence[np.ndarray], influential: Marks
) -> Marks:
    is_poor_guide = minimum.rmse_share > _POOR_GUIDE
    marks = []
    for readings, values, is_influential in zip(series, model, influential, strict=True):
        marked = _off_course(readings, values) | is_influential
        if marked.any() or is_poor_guide:
            marked |= strays_among_readings(solved, readings)
        sizes = np.sort(np.abs(readings.values))
        if is_poor_guide and len(sizes) > 2 and sizes[-1] > _TOWERS * sizes[-2]:
            marked |= np.abs(readings.values) == sizes[-1]
        marks.append(marked)
    return marks


def _still_astray(refitted: Minimum, first: Minimum, influential: Marks) -> Marks:
    """Among all the readings of the `first` fit, beside the model that was fitted without the suspects."""
    solved, series, model = refitted.beside(first.misfit.study)
    is_far_better = _is_far_better(refitted, first)
    marks = []
    for readings, values, is_influential in zip(series, model, influential, strict=True):
        marked = _off_course(readings, values)
        if is_far_better:
            marked |= is_influential & _far_from(readings, values)
        if refitted.rmse_share > _POOR_GUIDE:  # then the readings themselves have a say
            marked |= strays_among_readings(solved, readings)
        marks.append(marked)
    return marks


def _is_far_better(refitted: Minimum, first: Minimum) -> bool:
    """Whether leaving readings out took most of the misfit away, and more than it ever would by chance (a t test)."""
    before, after = first.best.sum_of_squares, refitted.best.sum_of_squares
    freedom = refitted.misfit.freedom
    if freedom < 2 or before < EXPLAINS * after:
        return False
    return before - after > max(FAR, -stdtrit(freedom, _CHANCE)) ** 2 * after / freedom


def _off_course(series: Series, model: np.ndarray) -> np.ndarray:
    return strays_in(np.arange(len(model), dtype=float), series.values - model, size_of(series))


def _far_from(series: Series, model: np.ndarray) -> np.ndarray:
    misses = np.abs(series.values - model)
    return misses > max(FAR * robust_deviation(misses), MATTERS * size_of(series))


def _most_influential(minimum: Minimum) -> Marks:
    """Marks the reading, if there is one, without which most of the misfit would go.

    In a linear model, leaving out a reading with the residual r and the leverage h takes r^2 / (1 - h) off the sum of
    squares (Cook 1977). The leverage is the share of the model's value there that the reading itself decides.
    """
    misfit, best = minimum.misfit, minimum.best
    jacobian = misfit.jacobian(best.x, best.residuals) if best.jacobian is None else best.jacobian
    leverage = (np.linalg.qr(jacobian)[0] ** 2).sum(axis=1)
    influence = (best.residuals**2 / np.maximum(1 - leverage, 1e-3))[: misfit.points]
    variance_without = (best.sum_of_squares - influence) / max(misfit.freedom - 1, 1)
    least = np.maximum(_INFLUENTIAL * best.sum_of_squares, _LEAST_INFLUENCE * variance_without)
    marked = (influence == influence.max()) & (influence > least)
    return np.split(marked, np.cumsum([len(series.times) for series in misfit.series])[:-1])
