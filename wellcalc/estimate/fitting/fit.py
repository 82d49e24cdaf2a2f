"""One fit, from a study and its readings to estimates."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ...errors import InputError
from ...forecast import cautions
from ...kinds import SLUG
from ...log import Log, count
from ...model.schedule import within
from ...model.series import Series
from ...model.study import Study
from ...scenario.parameters import Parameter, parameters_of, path_of
from ...solvers.selection import prepare
from ...units import LENGTH, RATE, TIME
from . import verdicts
from .descent import Descent, box_round
from .misfit import Misfit, modelled
from .result import Fit, estimates_of
from .search import search
from .starts import starts
from .step_test import step_table
from .uncertainty import assess, rival_of
from .usual import usual_labels


def fit_study(study: Study, free: Sequence[str] = ()) -> Fit:
    """Fit the study's series. The free keys are `free`, else the study's own, else the usual ones."""
    started, log = time.perf_counter(), Log()
    if not (labels := free or study.fit.free):
        labels = usual_labels(study)
        log.note(f"No free keys are given, so the usual ones for this model are: {', '.join(labels)}.")
    parameters, logarithmic = parameters_of(study, labels, log), study.fit.residuals == "log"
    study = replace(study, series=_usable(study, len(parameters), logarithmic, log))
    parameters, points = starts(study, parameters)
    misfit = Misfit(study, parameters)
    _check_recovery(misfit.study_at(points[0]))
    box = box_round(misfit, points, given=any(each.given(study) is not None for each in parameters))
    best, others = search(misfit, box, points, logarithmic)
    best = best._replace(x=np.clip(_canonical(parameters, best.x), box.low, box.high))
    uncertainty = assess(misfit, box, best)
    by_series = np.split(best.residuals, np.cumsum([len(each.times) for each in study.series])[:-1])
    misses = verdicts.about_residuals(by_series, misfit.size)
    rival = rival_of(misfit, box, best, uncertainty, [_canonical(parameters, x) for x in others], bool(misses))

    fitted = misfit.study_at(best.x)
    solved = replace(prepare(fitted, log), series=tuple(misfit.series_of(fitted)))
    values, response = modelled(solved, solved.series)
    log.note(*verdicts.about_design(solved, parameters))
    log.warn(
        *verdicts.about_physics(solved, list(compress(parameters, uncertainty.undetermined))),
        *verdicts.about_parameters(misfit, box, best, uncertainty),
        *verdicts.about_rival(misfit, best, rival),
        *misses,
        *cautions.about_levels(solved, response.values[:, response.columns.heads].max(axis=0)),
        *response.log.warnings,
    )
    readings = np.concatenate([each.values for each in solved.series])
    differences = (np.concatenate(values) - readings) * misfit.to_common_unit
    unit = study.units[RATE if all(each.is_discharge for each in study.series) else LENGTH]
    estimates, derived = estimates_of(misfit, box, best, uncertainty)
    fit = Fit(
        title=study.title,
        solver=solved.solver.name,
        log=log,
        points=misfit.count,
        rmse=math.sqrt(np.mean(differences**2)) / unit.size,
        rmse_unit=unit.label,
        parameters=estimates,
        derived=derived,
        correlations=uncertainty.correlations,
        aicc=_aicc(misfit, best),
        study=_freeing(fitted, parameters),
        solved=solved,
        modelled=values,
        misfit=misfit,
        box=box,
        x=best.x,
        uncertainty=uncertainty,
    )
    fit.tables["series"] = fit.series_table()
    if steps := step_table(solved, max(each.times[-1] for each in solved.series)):
        fit.tables["steps"] = steps
    log.details += [
        *response.log.details[:-1],
        f"{misfit.evaluations} model runs in {time.perf_counter() - started:.2f} s",
    ]
    return fit


def _aicc(misfit: Misfit, best: Descent) -> float:
    """Akaike's corrected criterion, n ln(SSR/n) + 2 k n / (n - k - 1). The variance counts among the k parameters."""
    n, k = misfit.count, len(best.x) + 1
    floor = (1e-8 * misfit.size) ** 2  # the solver's own error must not rank exact fits
    return n * math.log(best.cost / n + floor) + 2 * k * n / max(n - k - 1, 1e-3)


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


def _usable(study: Study, free: int, logarithmic: bool, log: Log) -> tuple[Series, ...]:
    """The readings that can inform a fit. At t = 0 only a slug's displacement can."""
    kept, total = [], sum(len(each.times) for each in study.series)
    for each in study.series:
        good = (each.times > 0) | (study.test_type == SLUG and each.in_well)
        if logarithmic:
            good &= each.values * np.sign(np.median(each.values)) > 0
        if good.any():
            kept.append(each.only(good))
    usable, left_out = sum(len(each.times) for each in kept), ""
    if usable < total:
        why = "at t = 0, or of zero or the wrong sign for log residuals" if logarithmic else "at t = 0"
        left_out = f"{total - usable} of {total} readings {'is' if total - usable == 1 else 'are'} left out ({why}). "
        log.note(left_out.strip())
    files = ", ".join(dict.fromkeys(str(each.file) for each in study.series))
    if usable <= free:
        raise InputError(
            f"{files}: {count(usable, 'usable reading')}, but {free + 1} are needed to estimate {count(free, 'key')} "
            f"with an uncertainty. {left_out}Add readings, widen the window or free fewer keys."
        )
    if not any(each.values.any() and each.times[-1] > 0 for each in kept):
        raise InputError(
            f"{files}: the readings show no response, so there is nothing to fit. Check the column and window."
        )
    return tuple(kept)


def _check_recovery(study: Study) -> None:
    """Field sheets often count a recovery's time from the stop, and a scenario counts it from the start."""
    for each in study.series:
        stop = study.schedule.stop
        if each.kind == "recovery" and math.isfinite(stop) and not within(each.times, stop, math.inf).all():
            first, last = study.units.show(each.times[0], TIME), study.units.show(stop, TIME)
            raise InputError(
                f"{each.file}: the recovery starts at {first}, before the pump stops at {last}. If its times count "
                f'from the stop, set {each.data.label("time_offset")} = "{last}"; else give it a window.'
            )


def _freeing(study: Study, parameters: Sequence[Parameter]) -> Study:
    """With these as its free keys, so that it gives the same fit again."""
    if [each.path for each in parameters] == [path_of(study, label) for label in study.fit.free]:
        return study
    return replace(study, fit=replace(study.fit, free=tuple(each.label for each in parameters)))
