"""What a user must be told about a fit."""

import math
from collections.abc import Sequence

import numpy as np

from ...kinds import STORES
from ...model.plausibility import doubts_about
from ...model.study import Study
from ...scenario.features import DOUBLE_POROSITY, WATER_TABLE
from ...scenario.parameters import Parameter
from ..residuals import streakiness
from .descent import Box, Descent
from .misfit import Misfit
from .uncertainty import Uncertainty

_CHECK = "Check the distances, the rate, the units and any skin; if they are right, the model does not suit the test."


def about_parameters(misfit: Misfit, box: Box, best: Descent, uncertainty: Uncertainty) -> list[str]:
    found, parameters, correlations, open_ = [], misfit.parameters, uncertainty.correlations, uncertainty.undetermined
    if not best.converged:
        found.append(
            "The fit did not converge, so these are not the best values. Free fewer keys, or give rough values."
        )
    for index, parameter in enumerate(parameters):
        for name, bound, side in (("lower", box.firm_low[index], -1e-3), ("upper", box.firm_high[index], 1e-3)):
            beyond = best.x + side * np.eye(len(parameters))[index]
            met = abs(best.x[index] - bound) < 1e-3 or (not parameter.key.role and not misfit.possible(beyond))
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
    study, excess = misfit.study_at(rival.x), max(math.sqrt(rival.cost / best.cost) - 1, 0)
    values = ", ".join(
        f"{each.label} = {each.value(index) / each.unit(study).size:.3g} {each.unit(study).label}".rstrip()
        for each, index in zip(misfit.parameters, rival.x, strict=True)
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


def about_physics(study: Study, undetermined: Sequence[Parameter]) -> list[str]:
    """Slow storage that the data do not see may drift to any value, and is warned of as not determined."""
    unseen = {each.name for each in undetermined if each.belongs_to(WATER_TABLE, DOUBLE_POROSITY)}
    return [
        f"{'IMPOSSIBLE' if doubt.impossible else 'IMPLAUSIBLE'} RESULT: {doubt.clause}. {_CHECK}"
        for doubt in doubts_about(study.site.ground)
        if doubt.property not in unseen
    ]


def about_residuals(residuals: Sequence[np.ndarray], size: float) -> list[str]:
    """`residuals` holds each series', and `size` is that of the readings."""
    every = np.concatenate(residuals)
    power = float(every @ every)
    if power < len(every) * (1e-6 * size) ** 2:
        return []
    if power > len(every) * (0.5 * size) ** 2:
        return [f"The model explains little of these readings. Check their sign: drawdown is positive down. {_CHECK}"]
    if (correlation := streakiness(residuals)) is None:
        return []
    factor = math.sqrt((1 + correlation) / (1 - correlation))
    return [
        f"The residuals run in streaks (neighbours correlate by {correlation:.2f}), so the model misses something and "
        f"the intervals are too narrow, by a factor of roughly {factor:.1f}. Plot them, and try other models."
    ]
