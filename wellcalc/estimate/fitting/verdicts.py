"""What a user must be told about a fit."""

import math
from collections.abc import Sequence

import numpy as np

from ...kinds import STORES
from ...log import count
from ...model.plausibility import UNUSUAL, Doubt, doubts_about
from ...model.series import Series
from ...model.study import Study
from ...scenario.features import DOUBLE_POROSITY, WATER_TABLE
from ...scenario.parameters import Parameter
from ...units import LENGTH, to_digits
from .misfit import Descent, Misfit
from .search import Minimum
from .uncertainty import Uncertainty

CHECK = "Check the distances, the rate, the units and any skin; if they are right, the model does not suit the test."


def about_parameters(minimum: Minimum, uncertainty: Uncertainty) -> list[str]:
    misfit, box, best = minimum[:3]
    found, parameters, correlations, open_ = [], misfit.parameters, uncertainty.correlations, uncertainty.undetermined
    if not best.converged:
        found.append(
            "The fit did not converge, so these are not the best values. Free fewer keys, or give rough values."
        )
    for index, parameter in enumerate(parameters):
        for name, bound, side in (("lower", box.firm_low[index], -1e-3), ("upper", box.firm_high[index], 1e-3)):
            beyond = best.x + side * np.eye(len(parameters))[index]
            met = abs(best.x[index] - bound) < 1e-3 or (
                not parameter.is_always_possible and not misfit.possible(beyond)
            )
            if met and not open_[index]:
                found.append(
                    f"{parameter.label} ended on its {name} bound: the data would have it beyond, so the intervals "
                    "do not hold. Check the bound, the geometry and the model."
                )
        if open_[index]:
            found.append(
                f"{parameter.label} is not determined by the data: very different values fit as well. "
                "Do not use its value; fix it, or leave it out of the model."
            )
        for other in range(index):
            if abs(correlations[index, other]) > (0.95 if open_[index] and open_[other] else 0.9995):
                found.append(
                    f"The data cannot tell {parameters[other].label} from {parameter.label} "
                    f"(correlation {correlations[index, other]:.4f}). Fix one of them from other evidence."
                )
    return found


def about_rival(misfit: Misfit, best: Descent, rival: Descent | None) -> list[str]:
    if rival is None:
        return []
    excess = max(math.sqrt(rival.cost / best.cost) - 1, 0)
    values = ", ".join(
        f"{each.label} = {each.value(index) / unit.size:.3g} {unit.label}".rstrip()
        for each, index, unit in zip(misfit.parameters, rival.x, misfit.units_at(rival.x), strict=True)
    )
    return [
        f"Values far outside the intervals fit about as well, with {100 * excess:.0f} % more misfit: {values}. "
        "Rule them out from other evidence, with fit.bounds, or do not rely on the intervals."
    ]


def about_design(study: Study, parameters: Sequence[Parameter]) -> list[str]:
    """Notes on what this kind of test cannot tell, however well the model fits."""
    storage = [each.label for each in parameters if each.key.role == STORES]
    if not storage or any(each.at_observation for each in study.series) or study.site.is_field:
        return []
    return [
        f"All readings come from the tested well, where a skin or a wrong radius changes {storage[0]} by orders of "
        "magnitude. Its interval does not allow for that; an observation well would settle it."
    ]


def about_static_levels(study: Study, before: Sequence[Series]) -> list[str]:
    """`before` holds the study's series as they were until their static levels were estimated."""
    found: list[str] = []
    for old, new in zip(before, study.series, strict=True):
        if old is not new and old.at_rest:
            higher, unit = float(old.rise * (old.values[0] - new.values[0])), study.units[LENGTH]
            said = (
                f"The static level of {old.name} is estimated with the properties, its "
                f"{count(len(old.at_rest.times), 'reading')} at rest counting as data. It lies "
                f"{to_digits(abs(higher) / unit.size, 2):g} {unit.label} {'above' if higher > 0 else 'below'} the "
                f"one first taken; {old.data.label('static')} would fix it."
            )
            found.append(said)
    return found


def doubts_that_count(study: Study, undetermined: Sequence[Parameter]) -> list[Doubt]:
    """Slow storage that the data do not see may drift to any value, and is warned of as not determined."""
    unseen = {each.name for each in undetermined if each.belongs_to(WATER_TABLE, DOUBLE_POROSITY)}
    return [each for each in doubts_about(study.site.ground) if each.property not in unseen]


def about_physics(study: Study, undetermined: Sequence[Parameter]) -> list[str]:
    found = []
    for doubt in doubts_that_count(study, undetermined):
        lead = "Unusual result" if doubt.verdict == UNUSUAL else f"{doubt.verdict.upper()} RESULT"
        found.append(f"{lead}: {doubt.clause}. {CHECK}")
    return found
