"""Whether leakage, delayed yield, double porosity or a boundary would show in a planned test."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...estimate.fitting.misfit import modelled
from ...estimate.fitting.search import explore, refine
from ...frontend import working_on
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
    found, variants = [], list(_without_each(design))
    for number, (name, study, parameters) in enumerate(variants):
        with working_on(f"the test without {name}", number / len(variants)):
            best = refine(explore(study, parameters))
            missed = best.best.cost / design.noise**2
            curves = modelled(best.misfit.prepared_at(best.best.x), study.series)[0]
            effect = Effect(
                name=name,
                shows=YES if missed > _SURELY else PERHAPS if missed > _PERHAPS else NO,
                largest=float(_differences(design.study, study, study.series[0].times).max()),
                unexplained=(best.best.cost / best.misfit.count) ** 0.5,
                above_noise_from=_above_noise_from(design, study),
                without=tuple(replace(each, values=own) for each, own in zip(study.series, curves, strict=True)),
            )
        found.append(effect)
    return found


def _without_each(design: Design) -> Iterator[tuple[str, Study, list[Parameter]]]:
    """Each effect's name, the study without it, and the keys that are then left."""
    study = prepare(design.study)
    ground = replace(study.site.ground, aquifer=study.site.ground.aquifer.without("type"))
    study = replace(study.with_site(ground=ground), solver=design.study.solver.without("name"))
    site, ground_keys = study.site, [each for each in design.parameters if not each.places_a_boundary]
    if ground.leaky:
        sealed = study.with_site(ground=ground.sealed(), boundaries=site.plan_boundaries)
        keys = ground_keys if ground.fixed_faces else design.parameters
        keys = [each for each in keys if not each.belongs_to(features.LEAKAGE)]
        yield "leakage", features.without(sealed, [features.LEAKAGE])[0], keys
    for name, own in _FEATURES.items():
        plain, gone = features.without(study, own)
        if gone:
            yield name, plain, [each for each in design.parameters if not each.belongs_to(*own)]
    for boundary in site.plan_boundaries:
        others = tuple(each for each in site.boundaries if each is not boundary)
        yield boundary.origin.table.replace(".", " ", 1), study.with_site(boundaries=others), ground_keys


def _differences(whole: Study, without: Study, times: np.ndarray) -> np.ndarray:
    """By time: the largest among the places that are read."""
    series = [replace(each, times=times) for each in whole.series]
    one, other = (np.array(modelled(prepare(each), series)[0]) for each in (whole, without))
    return np.abs(one - other).max(axis=0)


def _above_noise_from(design: Design, without: Study) -> float | None:
    def running_on(study: Study) -> Study:
        wells = tuple(each.without("duration") for each in study.site.wells)
        return replace(study.with_site(wells=wells), test=study.test.without("duration"))

    first = design.study.series[0].times[0]
    times = np.geomspace(first, _FARTHEST * design.end, 2 + int(40 * np.log10(_FARTHEST * design.end / first)))
    above = _differences(running_on(design.study), running_on(without), times) > _ABOVE_NOISE * design.noise
    return float(times[above.argmax()]) if above.any() else None
