"""One fit to several tests of a site. Each is first fitted alone, which gives the starts and a check on the whole."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...frontend import option, progress, working_on
from ...kinds import SLUG
from ...log import Log
from ...model.series import Series
from ...model.study import Study
from ...scenario.parameters import Parameter
from ...units import LENGTH, RATE, TIME, TRANSMISSIVITY, VELOCITY
from . import verdicts
from .conclusion import aicc, describe, settle
from .descent import Box
from .examination import examine
from .fit import USUAL_YIELD, with_usable_readings
from .joint_misfit import JointMisfit
from .joint_result import JointFit, joined
from .misfit import Descent, Misfit
from .result import Fit
from .robust import list_discounted, pass_over_outliers
from .search import ROUGH, Minimum, explore, refine, rough_descent
from .sharing import Shares, shares_of
from .uncertainty import Uncertainty

_MOST_STARTS = 3  # of the tests' own answers, beside the start that takes each key from the test that knows it best
_KNOWN = 1.0  # the rough error of a coordinate, below which a test's own value of it is worth starting from
_WORSE = 2.0  # the factor by which a test's misfit may pass that of its own fit before the tests count as disagreeing
_NEGLIGIBLE = 0.01  # of the readings' size: a misfit below this says nothing against the model


def fit_jointly(studies: Sequence[Study], free: Sequence[str] = (), fix: Sequence[str] = ()) -> JointFit:
    """`studies` are tests of one site. `free` and `fix` are as for a single test."""
    log, logs = Log(), [Log() for _ in studies]
    _check_alike(studies)
    studies, assumed = _without_drainage(studies, free, log)
    shares = shares_of(studies, free, fix, log)
    alone, discounted = list[Minimum](), list[list[Series]]()
    for number, (study, own, said) in enumerate(zip(studies, shares, logs, strict=True)):
        with working_on(f"{study.test_name} alone", number / (len(studies) + 1)):
            parameters = list(own.free.values())
            rough = explore(with_usable_readings(study, parameters, said, alone=False), parameters)
            own_minimum, outliers = pass_over_outliers(rough) if study.fit.robust else (rough, [])
            alone.append(own_minimum)
            discounted.append(outliers)
    misfit = _together(alone, shares)
    if misfit.freedom < 1:
        raise studies[0].refusal(
            f"the tests have {misfit.points} usable readings in all, too few to estimate {len(misfit.parameters)} "
            "keys with an uncertainty. Add readings, or free fewer keys."
        )
    minimum, uncertainty, warnings = settle(refine(_explore(misfit, alone)))

    fits, scatters, disagreeing = [], [_scatter_alone(each) for each in alone], []
    for number, (own, said, outliers) in enumerate(zip(shares, logs, discounted, strict=True)):
        fits.append(fit := _part(misfit, number, minimum, uncertainty, list(own.held.values()), said))
        if outliers:
            list_discounted(fit, outliers)
        if fit.rmse_share > _WORSE * scatters[number] and fit.rmse_share > _NEGLIGIBLE:
            disagreeing.append(fit.study.test_name)
        else:  # the estimates are not this test's own, so it is examined with all of them held
            examine(replace(fit, minimum=explore(replace(fit.study, series=tuple(fit.series)), [])))
    log.note(*verdicts.about_design(replace(fits[0].solved, series=misfit.series), misfit.parameters))
    log.warn(*_about_agreement(disagreeing), *warnings)
    return joined(fits, shares, scatters, misfit.parameters, uncertainty, aicc(minimum), log, assumed)


def _check_alike(studies: Sequence[Study]) -> None:
    first = studies[0]
    for study in studies:
        if any(study.units[each] != first.units[each] for each in (LENGTH, TIME, RATE, VELOCITY, TRANSMISSIVITY)):
            raise study.refusal("it sets units of its own, and a joint fit prints one set. Give its values with units.")
        for name in ("residuals", "errors"):
            if getattr(study.fit, name) != getattr(first.fit, name):
                raise study.fit.fault(name, f"differs from that of {first.test_name}. Give one for the whole site.")


def _without_drainage(
    studies: Sequence[Study], free: Sequence[str], log: Log
) -> tuple[Sequence[Study], dict[str, float]]:
    """Slug tests alone hardly feel the specific yield, so one that is not asked for is assumed, and returned."""
    if free or any(study.test_type != SLUG or study.fit.free for study in studies):
        return studies, {}
    usual = shares_of(studies[:1], (), (), Log())[0].free
    drainage = {label: each for label, each in usual.items() if each.name == "specific_yield"}
    for label, each in drainage.items():
        studies = [study if each.given(study) else each.put(study, USUAL_YIELD) for study in studies]
        log.note(f"Slug tests hardly feel the specific yield, so {label} is held at {USUAL_YIELD:g}.")
    return studies, dict.fromkeys(drainage, USUAL_YIELD)


def _together(alone: Sequence[Minimum], shares: Sequence[Shares]) -> JointMisfit:
    """A key keeps the scale that the first of its tests gave it."""
    parameters: dict[str, Parameter] = {}
    parts, places = [], []
    for minimum, own in zip(alone, shares, strict=True):
        pairs = list(zip(own.free, minimum.misfit.parameters, strict=True))
        for label, each in pairs:
            parameters.setdefault(label, each._replace(label=label))
        scaled = [each._replace(scale=parameters[label].scale) for label, each in pairs]
        parts.append(part := Misfit(minimum.misfit.study, scaled, static_is_fitted=bool(scaled)))
        part.logarithmic = minimum.misfit.logarithmic
        places.append(np.array([list(parameters).index(label) for label in own.free], int))
    return JointMisfit(parts, list(parameters.values()), places)


def _explore(misfit: JointMisfit, alone: Sequence[Minimum]) -> Minimum:
    """The best of several rough descents, within the bounds that every test allows."""
    shape = len(alone), len(misfit.parameters)
    answers, errors, ends = np.full(shape, np.nan), np.full(shape, np.inf), np.full((4, *shape), np.nan)
    for number, (minimum, part, places) in enumerate(zip(alone, misfit.parts, misfit.places, strict=True)):
        pairs = zip(minimum.misfit.parameters, part.parameters, strict=True)
        stretch = np.array([1.0 if old.logarithmic else old.scale / new.scale for old, new in pairs])
        answers[number, places], ends[:, number, places] = minimum.best.x * stretch, np.array(minimum.box) * stretch
        errors[number, places] = _rough_errors(minimum) * stretch
    firm = np.nanmax(ends[2], axis=0), np.nanmin(ends[3], axis=0)
    for index in np.flatnonzero(firm[0] >= firm[1]):
        label = misfit.parameters[index].label
        raise misfit.study.refusal(f"no value of {label} suits all the tests. Check its bounds and their geometry.")
    box = Box(np.nanmin(ends[0], axis=0).clip(*firm), np.nanmax(ends[1], axis=0).clip(*firm), *firm)

    informed = box.inside(answers[errors.argmin(axis=0), np.arange(shape[1])])
    misfit.resolve(informed, ROUGH)
    others = [box.inside(np.where(own < _KNOWN, x, informed)) for x, own in zip(answers, errors, strict=True)]
    others.sort(key=lambda x: float(np.sum(misfit(x) ** 2)))
    found: list[Descent] = []
    for x in [informed, *others[:_MOST_STARTS]]:
        progress(f"fitting the tests together, from start {len(found) + 1}")
        found.append(rough_descent(misfit, box, x, known=found[0] if found and found[0].converged else None))
        found.sort(key=lambda each: each.cost)
    return Minimum(misfit, box, found[0], [each.x for each in found if each.converged])


def _rough_errors(minimum: Minimum) -> np.ndarray:
    """Of each coordinate, if the readings were good to a thousandth of their size; 1,000 where they tell nothing."""
    misfit, best = minimum.misfit, minimum.best
    slopes = misfit.jacobian(best.x, misfit.resolve(best.x, ROUGH).residuals) / (1e-3 * misfit.size)
    _, singular, directions = np.linalg.svd(np.vstack((slopes, 1e-3 * np.eye(len(best.x)))), full_matrices=False)
    return np.linalg.norm(directions.T / singular, axis=1)


def _part(
    misfit: JointMisfit, number: int, whole: Minimum, uncertainty: Uncertainty, held: Sequence[Parameter], log: Log
) -> Fit:
    """One test at the joint estimates, which have the uncertainty that all the tests leave."""
    places, best = misfit.places[number], whole.best
    here = Descent(best.x[places], best.residuals[misfit.spans[number]], best.converged)
    minimum = Minimum(misfit.parts[number], Box(*(side[places] for side in whole.box)), here, [])
    return describe(minimum, uncertainty.of(places), held, log)


def _scatter_alone(minimum: Minimum) -> float:
    """The size of a test's residuals in its own fit over that of its readings; NaN if it has too few to tell."""
    misfit = minimum.misfit
    if misfit.freedom < max(3, misfit.count / 2):
        return math.nan
    return refine(minimum, ROUGH / 10).rmse_share


def _about_agreement(disagreeing: Sequence[str]) -> list[str]:
    if not disagreeing:
        return []
    return [
        f"The tests disagree: the joint fit has over {_WORSE:g} times the misfit of the test's own in "
        f"{', '.join(disagreeing)}. So the estimates are a compromise, and their intervals do not hold. The ground may "
        f"differ from well to well, or a well may have a skin. Compare the tests without {option('joint', True)}."
    ]
