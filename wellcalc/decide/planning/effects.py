"""Whether leakage, delayed yield, double porosity or a boundary would show in a planned test."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...estimate.fitting.expected import best_mimicry
from ...estimate.modelled import modelled
from ...frontend import step
from ...kinds import Nature
from ...model.series import Series
from ...model.study import Study
from ...scenario import features
from ...scenario.parameters import Parameter
from ...solvers.selection import prepare
from .design import Design

# A comparison of models takes a further key once it gains 5 in chi-square. If the model without it misses exact
# readings by a chi-square of m, that happens when a normal deviate passes sqrt(5) - sqrt(m).
_SURELY, _PERHAPS = 12.4, 2.0  # the m at which it does so nine times in ten, and one time in five
YES, PERHAPS, NO = "yes", "perhaps", "no"
VERDICTS = {YES: "would show", PERHAPS: "might show", NO: "would not show"}
_ABOVE_NOISE = 2.0  # standard deviations
_FARTHEST = 1000.0  # times the test's length, up to which an effect is looked for
_TIMES_PER_CYCLE = 40
_FEATURES = {
    "delayed yield": (features.WATER_TABLE, features.DRAINAGE),
    "double porosity": (features.DOUBLE_POROSITY,),
}


class Effect(NamedTuple):
    name: str
    shows: str  # one of VERDICTS
    largest: float  # the most that it moves a planned reading, in SI
    unexplained: float  # the rmse that the best model without it leaves of exact readings
    above_noise_from: float | None  # if the pump ran on; None if it never is
    without: tuple[Series, ...]  # the planned readings by that best model


def effects_of(design: Design) -> list[Effect]:
    """An effect shows only if other values of the remaining keys cannot mimic it."""
    variants = list(_without_each(design))
    effects = []
    for number, (name, study, parameters) in enumerate(variants):
        with step(f"the test without {name}", number, len(variants)):
            mimicry = best_mimicry(study, parameters)
            chi_square = mimicry.sum_of_squares / design.noise**2
            by_series = zip(study.series, mimicry.curves, strict=True)
            effect = Effect(
                name=name,
                shows=YES if chi_square > _SURELY else PERHAPS if chi_square > _PERHAPS else NO,
                largest=float(_differences(design.study, study, study.series[0].times).max()),
                unexplained=mimicry.rmse,
                above_noise_from=_above_noise_from(design, study),
                without=tuple(replace(series, values=curve) for series, curve in by_series),
            )
        effects.append(effect)
    return effects


def _without_each(design: Design) -> Iterator[tuple[str, Study, list[Parameter]]]:
    """Each effect's name, the study without it, and the keys that are then left."""
    study = prepare(design.study)
    ground = replace(study.site.ground, aquifer=study.site.ground.aquifer.without("type"))
    study = replace(study.with_site(ground=ground), solver=design.study.solver.without("name"))
    site = study.site
    without_boundaries = [parameter for parameter in design.parameters if not parameter.has(Nature.OF_BOUNDARY)]
    if ground.leaky:
        sealed = study.with_site(ground=ground.sealed(), boundaries=site.plan_boundaries)
        left = without_boundaries if ground.fixed_faces else design.parameters
        left = [parameter for parameter in left if not parameter.belongs_to(features.LEAKAGE)]
        yield "leakage", features.without(sealed, [features.LEAKAGE])[0], left
    for name, its_features in _FEATURES.items():
        plain, removed_keys = features.without(study, its_features)
        if removed_keys:
            yield name, plain, [parameter for parameter in design.parameters if not parameter.belongs_to(*its_features)]
    for boundary in site.plan_boundaries:
        others = tuple(other for other in site.boundaries if other is not boundary)
        yield boundary.origin.table.replace(".", " ", 1), study.with_site(boundaries=others), without_boundaries


def _differences(whole: Study, without: Study, times: np.ndarray) -> np.ndarray:
    """By time: the largest among the places that are read."""
    series = [replace(planned, times=times) for planned in whole.series]
    with_effect, without_effect = (np.array(modelled(prepare(study), series)[0]) for study in (whole, without))
    return np.abs(with_effect - without_effect).max(axis=0)


def _above_noise_from(design: Design, without: Study) -> float | None:
    def running_on(study: Study) -> Study:
        wells = tuple(well.without("duration") for well in study.site.wells)
        return replace(study.with_site(wells=wells), test=study.test.without("duration"))

    first, last = design.study.series[0].times[0], _FARTHEST * design.end
    times = np.geomspace(first, last, 2 + int(_TIMES_PER_CYCLE * np.log10(last / first)))
    above = _differences(running_on(design.study), running_on(without), times) > _ABOVE_NOISE * design.noise
    return float(times[above.argmax()]) if above.any() else None
