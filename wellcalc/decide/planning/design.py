"""A planned test: its guessed properties, where and when it is read, and the keys that it should determine."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import INVALID_OPTION, MISSING_KEY, TOO_FEW_READINGS, UNSUITED
from ...estimate.estimates import UNDETERMINED, student
from ...estimate.fitting.expected import sensitivities
from ...estimate.fitting.result import Values
from ...estimate.fitting.starts import starts
from ...estimate.fitting.usual import about_usual_keys, free_and_held, usual_labels
from ...estimate.synthetic import readable_places, reading_times, synthetic_series
from ...findings import NOTE, Code
from ...frontend import option
from ...kinds import SLUG
from ...log import Log
from ...model.series import Series
from ...model.study import FitOptions, Study
from ...scenario.parameters import Parameter, with_values
from ...solvers.selection import prepare
from ...words import count

WELL_NOT_PLANNED = Code(
    "plan-without-well",
    NOTE,
    "The plan of a slug test has readings in the observations, and none in the tested well.",
    "Name the well as the only place to plan for that.",
)
TIMES_NOT_PLANNED = Code(
    "plan-without-times", NOTE, "The scenario gives no times of readings.", "Give the test's own under [times]."
)
LINEAR_PLAN = Code("plan-is-linear", NOTE, "A plan is for linear residuals, though the scenario asks for logarithms.")

_FAINTEST = 1e-3  # of the noise: a planned response below this is none at all


class Design(NamedTuple):
    study: Study  # its series are the planned readings, without noise
    values: Values  # the guessed ones, of the keys that the test should determine
    held: list[Parameter]
    noise: float  # the standard deviation of a reading, in SI

    @property
    def parameters(self) -> list[Parameter]:
        return list(self.values)

    @property
    def end(self) -> float:
        return float(self.study.series[0].times[-1])

    def jacobian(self, study: Study) -> np.ndarray:
        """[reading, parameter], for a variant of the study."""
        return sensitivities(study, self.values)

    def margins(self, jacobian: np.ndarray) -> np.ndarray:
        """How far each 95 % interval reaches above its value, as a share of it; inf where the key is not determined.

        The covariance of the logarithms is noise^2 (J^T J)^-1, for the Jacobian J.
        """
        if (freedom := len(jacobian) - len(self.values)) < 1:
            return np.full(len(self.values), np.inf)
        _, singular, directions = np.linalg.svd(jacobian / self.noise, full_matrices=False)
        log_margin = student(freedom) * np.linalg.norm(directions.T / singular.clip(1e-9), axis=1)
        return np.where(2 * log_margin < math.log(UNDETERMINED), np.expm1(log_margin.clip(max=10)), np.inf)


def planned_series(study: Study, only: Sequence[str], log: Log) -> tuple[Series, ...]:
    """At the study's times: in the places that `only` names, else in its observations, else in the tested well."""
    study = prepare(study)
    places = readable_places(study, only)
    times = reading_times(study)
    if not only and study.site.observations:
        places = {place.name: place for place in study.site.observations}
        if study.test_type == SLUG:
            advice = f"{option('only', study.well.name)} plans for that."
            log.add(WELL_NOT_PLANNED.found("The tested well's own level is left out.", advice))
    if "inflow" in places and len(places) > 1:
        text = "One noise cannot serve both a discharge and a level."
        raise study.refusal(text, "Plan each on its own.", kind=INVALID_OPTION)
    if not study.times.stated and not study.series:
        text = "The scenario gives no times, so they span the whole curve."
        log.add(TIMES_NOT_PLANNED.found(text, TIMES_NOT_PLANNED.action, key="times"))
    return synthetic_series(study, list(places.values()), times)


def design_of(study: Study, noise: float, free: Sequence[str], fix: Sequence[str], log: Log) -> Design:
    """`study` has its planned series. The keys are chosen as a fit chooses them."""
    asked = free or study.fit.free
    if study.fit.residuals == "log":
        log.add(LINEAR_PLAN.found("The noise is the same in every reading, so the plan is for linear residuals."))
    study = replace(study, fit=FitOptions(errors="independent"))
    solved = prepare(study)
    parameters, held = free_and_held(study, asked or usual_labels(study), fix, log)
    values = {}
    for parameter in parameters:
        if parameter.corrects_data:
            text = f"{parameter.label} corrects a file of readings, and a plan has none."
            raise study.refusal(text, "Leave it out.", kind=UNSUITED, key=parameter.label)
        if (value := _guessed(study, solved, parameter)) is not None:
            values[parameter] = value
        elif asked:
            text = f"{parameter.label} is free, but has no value to plan with."
            raise study.refusal(text, "Give it a likely one.", kind=MISSING_KEY, key=parameter.label)
    if not values:
        text = "Every key is held, so there is nothing to plan for."
        raise study.refusal(text, f"Leave out {option('fix')}.", kind=INVALID_OPTION)
    if not asked:
        log.add(about_usual_keys([parameter.label for parameter in values]))
    study = with_values(study, values.keys(), values.values())
    _check_readings(study, len(values), noise)
    scaled, _ = starts(study, list(values))
    return Design(study, dict(zip(scaled, values.values(), strict=True)), held, noise)


def _check_readings(study: Study, keys: int, noise: float) -> None:
    if (points := sum(len(series.times) for series in study.series)) <= keys:
        text = f"{count(points, 'reading')} cannot give {count(keys, 'key')} with an uncertainty."
        raise study.refusal(text, "Add times.", kind=TOO_FEW_READINGS)
    if not any(np.abs(series.values).max() > _FAINTEST * noise for series in study.series):
        text = "By the last time nothing would have moved where the readings are taken."
        raise study.refusal(text, "Read for longer, or nearer.", kind=TOO_FEW_READINGS)


def _guessed(study: Study, solved: Study, parameter: Parameter) -> float | None:
    """The value that the study gives or implies; None if that is 0 for a key that must be positive."""
    value = parameter.given(study)
    if value is None:
        implied = solved.site.ground.properties().get(parameter.label)
        value = implied[0] if implied else getattr(parameter.owner(study), parameter.name, None)
    return value if isinstance(value, float | int) and (value > 0 or not parameter.logarithmic) else None
