"""What a fit would make of readings that are yet to be taken. A planned study's series are exact."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...checks.estimates import about_design
from ...log import Log
from ...model.study import Study
from ...scenario.parameters import Parameter
from ..modelled import modelled
from .conclusion import describe, settle
from .descent import box_round
from .minimum import Minimum, refine
from .misfit import Misfit
from .result import Fit, Values
from .search import explore

_ROUGH = 1e-3  # the solver's tolerance where designs are only compared


class Mimicry(NamedTuple):
    """The closest that a model can come to some readings."""

    sum_of_squares: float
    rmse: float
    curves: list[np.ndarray]  # by series


def _coordinates(values: Values) -> np.ndarray:
    return np.array([parameter.coordinate(value) for parameter, value in values.items()])


def sensitivities(study: Study, values: Values) -> np.ndarray:
    """[reading, parameter]: the Jacobian. The study's series need have only their places and times."""
    misfit, x = Misfit(study, list(values)), _coordinates(values)
    return misfit.jacobian(x, misfit.resolve(x, _ROUGH).residuals, central=True)


def expected_fit(study: Study, values: Values, held: Sequence[Parameter], noise: float, log: Log) -> Fit:
    """The fit to readings whose errors have just the size of `noise`, and favour no other values than these."""
    exact, x = Misfit(study, list(values)), _coordinates(values)
    basis = np.linalg.qr(exact.jacobian(x, exact.resolve(x).residuals, central=True))[0]
    errors = (-1.0) ** np.arange(exact.count)  # no smooth change of the model resembles these
    errors -= basis @ (basis.T @ errors)
    errors *= noise * math.sqrt(exact.freedom / (errors @ errors))
    by_series = zip(study.series, np.split(errors, len(study.series)), strict=True)
    noisy = tuple(replace(series, values=series.values + its_errors) for series, its_errors in by_series)
    misfit = Misfit(replace(study, series=noisy), list(values))
    settled = settle(Minimum(misfit, box_round(misfit, [x, x], given=True), misfit.resolve(x), []))
    fit = describe(settled._replace(findings=()), held, log)
    log.add(*about_design(fit.solved, fit.free))
    return fit


def best_mimicry(study: Study, parameters: Sequence[Parameter]) -> Mimicry:
    """By the study's model, of its readings."""
    minimum = refine(explore(study, parameters))
    sum_of_squares = minimum.best.sum_of_squares
    curves = modelled(minimum.misfit.prepared_at(minimum.best.x), study.series)[0]
    return Mimicry(sum_of_squares, math.sqrt(sum_of_squares / minimum.misfit.count), curves)
