"""One fit, from a study and its readings to estimates."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...checks.mends import Mend
from ...checks.plausibility import doubts_about
from ...findings import NOTE, Code
from ...kinds import SLUG, Nature
from ...log import Log
from ...model.study import Study
from ...scenario.parameters import Parameter
from .conclusion import conclude
from .mending import mend
from .minimum import Minimum, refine, with_one_more
from .result import Fit
from .robust import list_left_out, pass_over_outliers
from .search import explore
from .uncertainty import assess
from .usable import with_usable_readings
from .usual import ALL, about_usual_keys, free_and_held, usual_labels

YIELD_ASSUMED = Code(
    "specific-yield-assumed",
    NOTE,
    "A slug test hardly feels the specific yield, so it is held at the stated or a usual value.",
    assumes=True,
)

USUAL_YIELD = 0.2  # of a sand or gravel
_OPEN_YIELD = 10.0  # the factor that its interval may span; Sy is known that well without any test


def fit_study(study: Study, free: Sequence[str] = (), fix: Sequence[str] = ()) -> Fit:
    """The free keys are `free`, else the study's own, else the usual ones; but those in `fix` keep their values."""
    log = Log()
    labels = free or study.fit.free
    if not labels:
        labels = usual_labels(study)
        if ALL not in fix:
            log.add(about_usual_keys(labels))
    parameters, held = free_and_held(study, labels, fix, log)
    study = with_usable_readings(study, parameters, log)
    if specific_yield := _slug_specific_yield(study, parameters):
        # It seldom shows, and a search for it is slow, so the fit without it comes first and says whether to try.
        log_if_held = Log() + log
        rough = _holding(study, parameters, specific_yield, log_if_held)
        uncertainty = assess(with_one_more(rough, specific_yield))
        if uncertainty.quantile * uncertainty.error(np.eye(len(parameters))[-1]) > math.log(_OPEN_YIELD):
            return finish(rough, [*held, specific_yield], log_if_held, fix)
    return finish(explore(study, parameters), held, log, fix)


def finish(rough: Minimum, held: Sequence[Parameter], log: Log, fix: Sequence[str], mends: Sequence[Mend] = ()) -> Fit:
    """Refine a rough minimum, check it against the readings, and mend those. Any `mends` are made in it already."""
    started = time.perf_counter()

    def refit(study: Study, parameters: Sequence[Parameter]) -> Fit:
        return _refined(explore(study, parameters), held, log)

    fit, findings = mend(_refined(rough, held, log), rough.misfit.study, refit, fix, mends)
    if (specific_yield := _slug_specific_yield(fit.start, fit.free)) and _is_open(fit, specific_yield):
        holding = _holding(rough.misfit.study, rough.misfit.parameters, specific_yield, log)
        return finish(holding, [*held, specific_yield], log, fix, mends)
    list_left_out(fit)
    fit.log.add(*findings)
    seconds = time.perf_counter() - started
    fit.log.details.append(f"{fit.minimum.misfit.model_runs} model runs; the last steps took {seconds:.2f} s")
    return fit


def _refined(rough: Minimum, held: Sequence[Parameter], log: Log) -> Fit:
    minimum, discounted = pass_over_outliers(rough) if rough.misfit.study.fit.robust else (refine(rough), [])
    return replace(conclude(minimum, held, Log() + log), discounted=discounted)


def _slug_specific_yield(study: Study, parameters: Sequence[Parameter]) -> Parameter | None:
    if study.test_type != SLUG:
        return None
    return next((parameter for parameter in parameters if parameter.has(Nature.SPECIFIC_YIELD)), None)


def _is_open(fit: Fit, specific_yield: Parameter) -> bool:
    low, high = fit.parameters[specific_yield.label].interval or (0, 1)
    is_doubted = any(doubt.property == specific_yield.name for doubt in doubts_about(fit.solved.site.ground))
    return high > _OPEN_YIELD * low or is_doubted


def _holding(study: Study, parameters: Sequence[Parameter], specific_yield: Parameter, log: Log) -> Minimum:
    value = specific_yield.given(study) or USUAL_YIELD
    text = f"A slug test hardly feels the specific yield, and these data leave it open, so it is held at {value:g}."
    log.add(YIELD_ASSUMED.found(text, figures={"value": value}, key=specific_yield.label))
    return explore(specific_yield.put(study, value), [other for other in parameters if other != specific_yield])
