"""From the least squares to estimates, and to what must be said about them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ...findings import WARNING
from ...forecast import cautions
from ...log import Log
from ...model.study import Study
from ...scenario.parameters import Parameter, path_of
from ...solvers.methods import method_of
from ...solvers.selection import prepare
from ...units import LENGTH, RATE
from ..estimates import Estimate
from . import verdicts
from .misfit import modelled
from .result import Fit, estimates_of
from .search import Minimum
from .step_test import step_table
from .uncertainty import Uncertainty, assess, find_open_ends, rival_of


def conclude(minimum: Minimum, held: Sequence[Parameter], log: Log, thorough: bool = True) -> Fit:
    """`held` are the keys that would be free, but keep the study's values.

    Unless it is `thorough`, it keeps the minimum's resolution, and looks for no open interval or second solution.
    """
    minimum, uncertainty, warnings = settle(minimum, thorough)
    fit = describe(minimum, uncertainty, held, log, thorough, warnings)
    log.note(*verdicts.about_design(fit.solved, minimum.misfit.parameters))
    return fit


def settle(minimum: Minimum, thorough: bool = True) -> tuple[Minimum, Uncertainty, list[str]]:
    """The minimum in its usual form, how well it is determined, and the warnings about that."""
    misfit, box = minimum.misfit, minimum.box
    parameters = misfit.parameters
    x = np.clip(_canonical(parameters, minimum.best.x), box.low, box.high)
    best = minimum.best if np.array_equal(x, minimum.best.x) else minimum.best._replace(x=x, slopes=None)
    minimum = Minimum(misfit, box, best, [_canonical(parameters, each) for each in minimum.others])
    uncertainty, rival = assess(minimum), None
    if thorough:
        find_open_ends(minimum, uncertainty)
        rival = rival_of(minimum, uncertainty)
    warnings = [*verdicts.about_parameters(minimum, uncertainty), *verdicts.about_rival(misfit, best, rival)]
    return minimum, uncertainty, warnings


def describe(
    minimum: Minimum,
    uncertainty: Uncertainty,
    held: Sequence[Parameter],
    log: Log,
    thorough: bool = True,
    warnings: Sequence[str] = (),
) -> Fit:
    """One test at a settled minimum."""
    misfit, x = minimum.misfit, minimum.best.x
    parameters, fitted = misfit.parameters, misfit.study_at(x)
    solved, series = prepare(fitted, log), misfit.series_of(fitted)
    values, response = modelled(solved, series, None if thorough else misfit.resolution)
    solved = replace(solved, series=tuple(misfit.levelled_series(values, series)))
    log.note(*verdicts.about_static_levels(solved, series))
    log.warn(*verdicts.about_physics(solved, list(compress(parameters, uncertainty.undetermined))))
    log.warn(*warnings)
    if thorough:
        cautions.judge_response(solved, response, log)
    log.extend(Log(response.log.only(WARNING).entries, response.log.details[:-1]))

    readings = np.concatenate([each.values for each in solved.series])
    differences, unit = np.concatenate(values) - readings, solved.units[RATE]
    if not all(each.is_discharge for each in series):
        differences, unit = differences * misfit.to_common_unit[: misfit.points], solved.units[LENGTH]
    estimates, derived = estimates_of(minimum, uncertainty)
    for each in held:
        estimates[each.label] = Estimate((each.given(fitted) or 0.0) / each.unit(fitted).size, each.unit(fitted).label)
    correlations = np.eye(len(estimates))
    correlations[: len(x), : len(x)] = uncertainty.correlations
    fit = Fit(
        title=fitted.title,
        solver=solved.solver.name,
        method=method_of(solved),
        log=log,
        points=misfit.points,
        rmse=math.sqrt(np.mean(differences**2)) / unit.size,
        rmse_unit=unit.label,
        parameters=estimates,
        derived=derived,
        fixed=[each.label for each in held],
        correlations=correlations,
        aicc=aicc(minimum),
        study=_freeing(fitted, parameters) if parameters else fitted,
        solved=solved,
        modelled=values,
        minimum=minimum,
        uncertainty=uncertainty,
    )
    fit.tables["series"] = fit.series_table()
    if thorough and (steps := step_table(solved, max(each.times[-1] for each in series))):
        fit.tables["steps"] = steps
    return fit


def aicc(minimum: Minimum, inflation: float = 1.0) -> float:
    """Akaike's corrected criterion, n ln(SSR/n) + 2 k n / (n - k - 1). The variance and the static levels count in k.

    Correlated readings hold less evidence than their number says, so the first term is divided by the `inflation`
    of variances that they cause (the QAICc of Burnham and Anderson 2002).
    """
    misfit = minimum.misfit
    n, k = misfit.count, misfit.count - misfit.freedom + 1
    floor = (1e-8 * misfit.size) ** 2  # the solver's own error must not rank exact fits
    return n * math.log(minimum.best.cost / n + floor) / inflation + 2 * k * n / max(n - k - 1, 1e-3)


def _canonical(parameters: Sequence[Parameter], x: np.ndarray) -> np.ndarray:
    """The same model, with azimuths from 0 to 360 and interchangeable drainage constants in rising order."""
    x = x.copy()
    for number, each in enumerate(parameters):
        if half := each.half_turn():
            x[number] %= 2 * half
    constants = [number for number, each in enumerate(parameters) if each.name == "drainage_constant"]
    if len({(parameters[number].low, parameters[number].high) for number in constants}) == 1:
        x[constants] = np.sort(x[constants])
    return x


def _freeing(study: Study, parameters: Sequence[Parameter]) -> Study:
    """With these as its free keys, so that it gives the same fit again."""
    if [each.path for each in parameters] == [path_of(study, label) for label in study.fit.free]:
        return study
    return replace(study, fit=replace(study.fit, free=tuple(each.label for each in parameters)))
