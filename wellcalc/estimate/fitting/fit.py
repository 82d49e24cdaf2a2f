"""One fit, from a study and its readings to estimates."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...checks.timing import recovery_timed_from_stop
from ...errors import InputError
from ...kinds import CONSTANT_RATE, SLUG
from ...log import Log, count
from ...model.plausibility import doubts_about
from ...model.series import Series
from ...model.study import Study
from ...scenario.parameters import Parameter
from .conclusion import conclude
from .examination import examine
from .result import Fit
from .robust import list_discounted, pass_over_outliers
from .search import Minimum, explore, refine, with_one_more
from .uncertainty import assess
from .usual import ALL, free_and_held, usual_labels

USUAL_YIELD = 0.2  # of a sand or gravel
_OPEN_YIELD = 10.0  # the factor that its interval may span; Sy is known that well without any test


def fit_study(study: Study, free: Sequence[str] = (), fix: Sequence[str] = ()) -> Fit:
    """The free keys are `free`, else the study's own, else the usual ones; but those in `fix` keep their values."""
    log = Log()
    if not (labels := free or study.fit.free):
        labels = usual_labels(study)
        if ALL not in fix:
            log.note(f"No free keys are given, so the usual ones for this model are: {', '.join(labels)}.")
    parameters, held = free_and_held(study, labels, fix, log)
    study = with_usable_readings(study, parameters, log)
    if drainage := _slug_specific_yield(study, parameters):
        # It seldom shows, and a search for it is slow, so the fit without it comes first and says whether to try.
        rough, without = _holding(study, parameters, drainage, said := Log() + log), [*held, drainage]
        uncertainty = assess(with_one_more(rough, drainage))
        if uncertainty.quantile * uncertainty.error(np.eye(len(parameters))[-1]) > math.log(_OPEN_YIELD):
            return finish(rough, without, said)
    return finish(explore(study, parameters), held, log)


def finish(rough: Minimum, held: Sequence[Parameter], log: Log) -> Fit:
    """Refine a rough minimum, and check the result against the readings."""
    started = time.perf_counter()
    minimum, discounted = pass_over_outliers(rough) if rough.misfit.study.fit.robust else (refine(rough), [])
    fit = conclude(minimum, held, Log() + log)
    study, parameters = rough.misfit.study, rough.misfit.parameters
    if (drainage := _slug_specific_yield(study, parameters)) and _is_open(fit, drainage):
        return finish(_holding(study, parameters, drainage, log), [*held, drainage], log)
    if discounted:
        list_discounted(fit, discounted)
    examine(fit)
    fit.log.details.append(
        f"{minimum.misfit.evaluations} model runs; the last steps took {time.perf_counter() - started:.2f} s"
    )
    return fit


def _slug_specific_yield(study: Study, parameters: Sequence[Parameter]) -> Parameter | None:
    found = (each for each in parameters if each.name == "specific_yield" and "skin" not in each.path)
    return next(found, None) if study.test_type == SLUG else None


def _is_open(fit: Fit, drainage: Parameter) -> bool:
    low, high = fit.parameters[drainage.label].interval or (0, 1)
    return high > _OPEN_YIELD * low or any(
        each.property == drainage.name for each in doubts_about(fit.solved.site.ground)
    )


def _holding(study: Study, parameters: Sequence[Parameter], drainage: Parameter, log: Log) -> Minimum:
    value = drainage.given(study) or USUAL_YIELD
    log.note(f"A slug test hardly feels the specific yield, and these data leave it open, so it is held at {value:g}.")
    return explore(drainage.put(study, value), [each for each in parameters if each != drainage])


def with_usable_readings(study: Study, parameters: Sequence[Parameter], log: Log, alone: bool = True) -> Study:
    """Unless the test is fitted `alone`, it may have fewer readings than parameters."""
    study = replace(study, series=_usable(study, len(parameters) * alone, study.fit.residuals == "log", log))
    if not any(each.is_timing for each in parameters) and _has_schedule(study):
        for series in study.series:
            if refusal := recovery_timed_from_stop(study, series):
                raise refusal
    return study


def _has_schedule(study: Study) -> bool:
    """A rate may be left for the fit to find."""
    return study.test_type != CONSTANT_RATE or all(pump.has_rates for pump in study.pumps)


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
