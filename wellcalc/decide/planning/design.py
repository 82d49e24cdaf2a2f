"""A planned test: its guessed properties, where and when it is read, and the keys that it should determine."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...estimate.estimates import UNDETERMINED, student
from ...estimate.fitting.misfit import Misfit
from ...estimate.fitting.result import properties_of
from ...estimate.fitting.starts import starts
from ...estimate.fitting.usual import free_and_held, usual_labels
from ...estimate.synthetic import readable_places, reading_times, synthetic_series
from ...frontend import option
from ...kinds import SLUG
from ...log import Log, count
from ...model.series import Series
from ...model.study import FitOptions, Study
from ...scenario.parameters import Parameter
from ...solvers.selection import prepare

_ROUGH = 1e-3  # the solver's tolerance where designs are only compared


class Design(NamedTuple):
    study: Study  # its series are the planned readings, without noise
    parameters: list[Parameter]
    held: list[Parameter]
    noise: float  # the standard deviation of a reading, in SI
    x: np.ndarray  # the guessed values, as a search's coordinates

    @property
    def end(self) -> float:
        return float(self.study.series[0].times[-1])

    def slopes(self, study: Study) -> np.ndarray:
        """[reading, parameter], for a variant of the study. Its series need have only their places and times."""
        misfit = Misfit(study, self.parameters)
        return misfit.jacobian(self.x, misfit.resolve(self.x, _ROUGH).residuals, central=True)

    def margins(self, slopes: np.ndarray) -> np.ndarray:
        """How far each 95 % interval reaches above its value, as a share of it; inf where the key is not determined.

        The covariance of the logarithms is noise^2 (J^T J)^-1, for the `slopes` J.
        """
        if (freedom := len(slopes) - len(self.parameters)) < 1:
            return np.full(len(self.parameters), np.inf)
        _, singular, directions = np.linalg.svd(slopes / self.noise, full_matrices=False)
        half = student(freedom) * np.linalg.norm(directions.T / singular.clip(1e-9), axis=1)
        return np.where(2 * half < math.log(UNDETERMINED), np.expm1(half.clip(max=10)), np.inf)


def planned_series(study: Study, only: Sequence[str], log: Log) -> tuple[Series, ...]:
    """At the study's times: in the places that `only` names, else in its observations, else in the tested well."""
    study = prepare(study)
    places, times = readable_places(study, only), reading_times(study)
    if not only and study.site.observations:
        places = {each.name: each for each in study.site.observations}
        if study.test_type == SLUG:
            log.note(f"The tested well's own level is left out; {option('only', study.well.name)} plans for that.")
    if "inflow" in places and len(places) > 1:
        raise study.refusal("one noise cannot serve both a discharge and a level. Plan each on its own.")
    if not study.times.stated and not study.series:
        log.note("The scenario gives no times, so they span the whole curve. Give the test's own under [times].")
    return synthetic_series(study, list(places.values()), times)


def design_of(study: Study, noise: float, free: Sequence[str], fix: Sequence[str], log: Log) -> Design:
    """`study` has its planned series. The keys are chosen as a fit chooses them."""
    asked, solved = free or study.fit.free, prepare(study)
    if study.fit.residuals == "log":
        log.note("The noise is the same in every reading, so the plan is for linear residuals.")
    study = replace(study, fit=FitOptions(errors="independent"))
    parameters, held = free_and_held(study, asked or usual_labels(study), fix, log)
    kept, values = [], []
    for each in parameters:
        if each.corrects_data:
            raise study.refusal(f"{each.label} corrects a file of readings, and a plan has none. Leave it out.")
        if (value := _guessed(study, solved, each)) is not None:
            study = each.put(study, value)
            kept.append(each)
            values.append(value)
        elif asked:
            raise study.refusal(f"{each.label} is free, but has no value to plan with. Give it a likely one.")
    if not kept:
        raise study.refusal(f"every key is held, so there is nothing to plan for. Leave out {option('fix')}.")
    if not asked:
        log.note(f"No free keys are given, so the usual ones for this model are: {', '.join(p.label for p in kept)}.")
    if (points := sum(len(each.times) for each in study.series)) <= len(kept):
        raise study.refusal(
            f"{count(points, 'reading')} cannot give {count(len(kept), 'key')} with an uncertainty. Add times."
        )
    if not any(np.abs(each.values).max() > 1e-3 * noise for each in study.series):
        raise study.refusal(
            "by the last time nothing would have moved where the readings are taken. Read for longer, or nearer."
        )
    scaled = starts(study, kept)[0]
    return Design(study, scaled, held, noise, np.array(list(map(Parameter.coordinate, scaled, values))))


def _guessed(study: Study, solved: Study, parameter: Parameter) -> float | None:
    """The value that the study gives or implies; None if that is 0 for a key that must be positive."""
    value = parameter.given(study)
    if value is None:
        implied = properties_of(solved).get(parameter.label)
        value = implied[0] if implied else getattr(parameter.owner(study), parameter.name, None)
    return value if isinstance(value, float | int) and (value > 0 or not parameter.logarithmic) else None
