"""Each free key with its interval, and the properties that follow from them."""

import math

import numpy as np

from ...errors import InputError
from ...units import Unit
from ..estimates import UNDETERMINED, Estimate
from .minimum import Minimum
from .uncertainty import Uncertainty, gradient_of

_NO_DEPENDENCE = 1e-6  # a gradient below this is the error of the differences
_WIDEST_LOG_MARGIN = 300  # beyond which the ends of an interval overflow


def estimates_of(minimum: Minimum, uncertainty: Uncertainty) -> tuple[dict[str, Estimate], dict[str, Estimate]]:
    """The free keys, and the derived properties. A positive value's interval is symmetric in its logarithm."""
    misfit, box, best = minimum.misfit, minimum.box, minimum.best
    parameters = misfit.parameters
    study = misfit.prepared_at(best.x)
    labels = [parameter.label for parameter in parameters]
    dimensions = {
        label: dimension for label, (_, dimension) in study.site.properties(study.well).items() if label not in labels
    }
    logarithmic = np.array([parameter.logarithmic for parameter in parameters] + [True] * len(dimensions))

    def quantities(x: np.ndarray) -> np.ndarray:
        """The free ones and then the derived: in the study's units, and as logarithms where they are positive."""
        try:
            varied = misfit.prepared_at(x)
        except InputError:
            varied = study
        values = [value / free.unit(varied).size for free, value in zip(parameters, misfit.values_at(x), strict=True)]
        properties = varied.site.properties(varied.well)
        values += [properties[label][0] / study.units[dimension].size for label, dimension in dimensions.items()]
        return np.log(values, where=logarithmic, out=np.array(values))

    centres = quantities(best.x)
    gradients = gradient_of(quantities, best.x, box)

    def estimate(row: int, unit: Unit, determined: bool, least: float = -math.inf, most: float = math.inf) -> Estimate:
        to_value = np.exp if logarithmic[row] else np.asarray
        value = float(to_value(centres[row]))
        if not determined:
            return Estimate(value, unit.label)
        margin = float(uncertainty.margin(gradients[row]))
        standard_error = uncertainty.error(gradients[row])
        if logarithmic[row]:
            margin = min(margin, _WIDEST_LOG_MARGIN)
            standard_error *= value
        low, high = to_value(centres[row] + np.array([-margin, margin])).clip(least / unit.size, most / unit.size)
        return Estimate(value, unit.label, standard_error, (float(low), float(high)))

    free = {}
    for row, parameter in enumerate(parameters):
        bounds = parameter.value(box.firm_low[row]), parameter.value(box.firm_high[row])
        free[parameter.label] = estimate(row, parameter.unit(study), not uncertainty.undetermined[row], *bounds)
    derived = {}
    for row, (label, dimension) in enumerate(dimensions.items(), len(parameters)):
        dependence = np.abs(gradients[row])
        if dependence.max(initial=0) >= _NO_DEPENDENCE:
            # A product of two keys can be determined though neither is; with one such key it cannot.
            open_keys = uncertainty.undetermined[dependence > _NO_DEPENDENCE * dependence.max()].sum()
            is_narrow = 2 * uncertainty.quantile * uncertainty.error(gradients[row]) < math.log(UNDETERMINED)
            derived[label] = estimate(row, study.units[dimension], open_keys != 1 and is_narrow)
    return free, derived
