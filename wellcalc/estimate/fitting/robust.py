"""A fit that passes over outliers.

It is least squares on the readings that lie within `_CUT` robust standard deviations of the model, which is a skipped
mean (Hampel 1974). Readings that are plainly astray are left out from the start, so that they cannot lead the search.
"""

from collections.abc import Sequence

import numpy as np

from ...checks.strays import listed_times, robust_deviation, size_of
from ...model.series import Series
from ...model.study import Study
from ...result import Result, columns_of
from ...units import TIME
from .misfit import modelled
from .result import Fit
from .search import Minimum, refine, restart
from .suspects import find_strays, readings_and_model, without

_CUT = 4.0  # Gaussian noise is farther off once in 16,000 readings
_MOST_ROUNDS = 8
_LEAST_SCATTER = 1e-3  # of a series' largest reading: closer misses than this are never outliers


def pass_over_outliers(rough: Minimum) -> tuple[Minimum, list[Series]]:
    """The minimum for the readings that are kept, and each series' others."""
    study, parameters = rough.misfit.study, rough.misfit.parameters
    outliers, minimum = find_strays(rough, *readings_and_model(rough, study))
    for round_number in range(_MOST_ROUNDS):
        minimum = refine(restart(minimum, without(study, outliers)))
        following = _far_off(minimum, study)
        if all(map(np.array_equal, following, outliers)) or round_number == _MOST_ROUNDS - 1:
            break
        if sum((~out).sum() for out in following) < len(parameters) + 3:
            break
        outliers = following
    return minimum, [each.only(out) for each, out in zip(study.series, outliers, strict=True) if out.any()]


def _far_off(minimum: Minimum, study: Study) -> list[np.ndarray]:
    """Marks the outliers among all the study's readings."""
    misfit, found = minimum.misfit, []
    _, series, models = readings_and_model(minimum, study)
    for each, model in zip(series, models, strict=True):
        misses, size = each.values - model, size_of(each)
        misses -= np.median(misses) if each.static_is_open else 0
        if misfit.logarithmic:
            misses, size = misses / np.maximum(np.abs(model), np.abs(each.values) / 100), 1.0
        # The median of few misses is unsure, and the fit has drawn them in, so a short series gets more room.
        scatter = robust_deviation(misses) * (1 + 5 / len(misses))
        found.append(np.abs(misses) > _CUT * max(scatter, _LEAST_SCATTER * size))
    return found


def list_discounted(fit: Fit, discounted: Sequence[Series]) -> None:
    """Put the readings that were passed over into the fit's notes and tables."""
    study, rows = fit.solved, []
    for each, model in zip(discounted, modelled(study, discounted, fit.misfit.resolution)[0], strict=True):
        fit.log.note(f"The robust fit passed over {listed_times(study, each, np.ones(len(model), bool))}.")
        unit = fit.unit_of(each)
        in_units = np.column_stack((each.times / study.units[TIME].size, each.values / unit.size, model / unit.size))
        rows += [(each.name, *row, unit.label) for row in in_units.tolist()]
    columns = columns_of(("name", "time", "measured", "model", "unit"), rows)
    columns[1] = columns[1]._replace(unit=study.units[TIME].label)
    fit.discounted, fit.tables["discounted"] = discounted, Result(columns, "Readings that were passed over")
    if len(rows) > 0.2 * (len(rows) + fit.points):
        fit.log.warn(
            f"The robust fit passed over {len(rows):,} readings, more than a fifth. The model may not suit the test."
        )
