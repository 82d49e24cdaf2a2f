"""Telling the wrong readings of a fit from the good ones that they make look wrong.

One wrong reading pulls the model towards itself and away from its neighbours, most of all at the end of a series. So
every suspect is left out, the model is fitted again, and only those that lie off that model's course are stray.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ...checks.strays import FAR, MATTERS, robust_deviation, size_of, strays_among_readings, strays_in
from ...model.series import Series
from ...model.study import Study
from .misfit import modelled
from .search import Minimum, explore, refine, restart

EXPLAINS = 4.0  # a cause explains the misfit if it divides the sum of squares by this, and so halves the rmse
_CHANCE = 1e-4  # that a good reading of a short series is taken for a stray one, on either side
_WRECKED = 0.1  # the rmse, as a share of the readings' size, from which residuals may hide a stray reading
_SWAYS = 0.5  # the share of the sum of squares that one reading must cause to be suspected for that alone
_LEAST_SWAY = 25  # times an average reading's share: five standard deviations
_MOST_ROUNDS = 3

Marks = list[np.ndarray]  # by series, true for each reading that is marked


class Strays(NamedTuple):
    marks: Marks
    without: Minimum  # the fit of the other readings

    def __bool__(self) -> bool:
        return any(each.any() for each in self.marks)


def without(study: Study, marks: Marks) -> Study:
    return replace(study, series=tuple(each.only(~out) for each, out in zip(study.series, marks, strict=True)))


def readings_and_model(minimum: Minimum, study: Study) -> tuple[Study, list[Series], list[np.ndarray]]:
    """The solved study, and all the readings of `study` beside what the minimum's model says of them."""
    solved = minimum.misfit.prepared_at(minimum.best.x)
    series = [each.corrected(solved.data_of(each)) for each in study.series]
    return solved, series, modelled(solved, series, minimum.misfit.resolution)[0]


def find_strays(minimum: Minimum, solved: Study, series: Sequence[Series], model: Sequence[np.ndarray]) -> Strays:
    """`series` and `model` are the minimum's own readings and values."""
    study, parameters = minimum.misfit.study, minimum.misfit.parameters
    swaying = _swaying(minimum)
    found = Strays(_suspects(minimum, solved, series, model, swaying), minimum)
    for round_number in range(_MOST_ROUNDS):
        kept = without(study, found.marks)
        if not found or sum(len(each.times) for each in kept.series) <= len(parameters) + 1:
            break
        # The first fit may have been far off, so the first search begins afresh.
        refitted = refine(restart(found.without, kept) if round_number else explore(kept, parameters))
        solved, series, model = readings_and_model(refitted, study)
        marks = [_off_course(each, values) for each, values in zip(series, model, strict=True)]
        if _is_far_better(refitted, minimum):
            for marked, sways, each, values in zip(marks, swaying, series, model, strict=True):
                marked |= sways & _far_from(each, values)
        if _is_wrecked(refitted):  # the model is no guide, so the readings themselves have a say
            marks = [marked | strays_among_readings(solved, each) for marked, each in zip(marks, series, strict=True)]
        if all(map(np.array_equal, marks, found.marks)) or round_number == _MOST_ROUNDS - 1:
            return Strays(found.marks, refitted)
        found = Strays(marks, refitted)
    return Strays([np.zeros_like(each) for each in found.marks], minimum)


def _is_wrecked(minimum: Minimum) -> bool:
    return minimum.best.cost > minimum.misfit.count * (_WRECKED * minimum.misfit.size) ** 2


def _is_far_better(refitted: Minimum, first: Minimum) -> bool:
    """Whether leaving readings out took most of the misfit away, and more than it ever would by chance."""
    freedom, left = refitted.misfit.freedom, refitted.best.cost
    if freedom < 2 or first.best.cost < EXPLAINS * left:
        return False
    return first.best.cost - left > max(FAR, -stdtrit(freedom, _CHANCE)) ** 2 * left / freedom


def _off_course(series: Series, model: np.ndarray) -> np.ndarray:
    return strays_in(np.arange(len(model), dtype=float), series.values - model, size_of(series))


def _far_from(series: Series, model: np.ndarray) -> np.ndarray:
    misses = np.abs(series.values - model)
    return misses > max(FAR * robust_deviation(misses), MATTERS * size_of(series))


def _suspects(
    minimum: Minimum, solved: Study, series: Sequence[Series], model: Sequence[np.ndarray], swaying: Marks
) -> Marks:
    wrecked, found = _is_wrecked(minimum), []
    for each, values, sways in zip(series, model, swaying, strict=True):
        marked = _off_course(each, values) | sways
        if marked.any() or wrecked:
            marked |= strays_among_readings(solved, each)
        sizes = np.sort(np.abs(each.values))
        if wrecked and len(sizes) > 2 and sizes[-1] > 3 * sizes[-2]:  # the model may have given up all others for it
            marked |= np.abs(each.values) == sizes[-1]
        found.append(marked)
    return found


def _swaying(minimum: Minimum) -> Marks:
    """Marks the reading, if there is one, without which most of the misfit would go.

    In a linear model, leaving out a reading with the residual r and the leverage h takes r^2 / (1 - h) off the sum of
    squares (Cook 1977). The leverage is the share of the model's value there that the reading itself decides.
    """
    misfit, best = minimum.misfit, minimum.best
    slopes = misfit.jacobian(best.x, best.residuals) if best.slopes is None else best.slopes
    leverage = (np.linalg.qr(slopes)[0] ** 2).sum(axis=1)
    gains = (best.residuals**2 / np.maximum(1 - leverage, 1e-3))[: misfit.points]
    others = (best.cost - gains) / max(misfit.freedom - 1, 1)
    marked = (gains == gains.max()) & (gains > _SWAYS * best.cost) & (gains > _LEAST_SWAY * others)
    return np.split(marked, np.cumsum([len(each.times) for each in misfit.series])[:-1])
