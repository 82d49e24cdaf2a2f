"""A fit that passes over outliers.

It is least squares on the readings that lie within `_CUT` robust standard deviations of the model, which is a skipped
mean (Hampel 1974). Readings that are plainly astray are left out from the start, so that they cannot lead the search.
"""

from collections.abc import Sequence

import numpy as np

from ...checks.mends import LeftOut
from ...checks.scatter import robust_deviation
from ...checks.strays import Marks, marked_readings, size_of
from ...findings import NOTE, WARNING, Code
from ...model.series import Series
from ...model.study import Study
from ...result import Result, columns_of
from ...units import TIME
from .minimum import Minimum, refine, restart
from .outliers import find_outliers, without
from .result import Fit

PASSED_OVER = Code(
    "passed-over",
    NOTE,
    "A robust fit left out readings that lie far off the model.",
    heading="The robust fit passed over these",
)
MANY_PASSED_OVER = Code(
    "many-passed-over", WARNING, "A robust fit left out more than a fifth of the readings.", "Try other models."
)

_CUT = 4.0  # Gaussian noise is farther off once in 16,000 readings
_MOST_ROUNDS = 8
_LEAST_SCATTER = 1e-3  # of a series' largest reading: closer misses than this are never outliers
_MANY = 0.2  # of the readings


def pass_over_outliers(rough: Minimum) -> tuple[Minimum, list[Series]]:
    """The minimum for the readings that are kept, and each series' others."""
    study = rough.misfit.study
    outliers, minimum = find_outliers(rough, *rough.beside(study))
    for round_number in range(_MOST_ROUNDS):
        minimum = refine(restart(minimum, without(study, outliers)))
        far_off = _far_off(minimum, study)
        has_settled = all(map(np.array_equal, far_off, outliers))
        leaves_too_few = sum((~marked).sum() for marked in far_off) < len(rough.misfit.parameters) + 3
        if has_settled or leaves_too_few or round_number == _MOST_ROUNDS - 1:
            break
        outliers = far_off
    pairs = zip(study.series, outliers, strict=True)
    return minimum, [series.only(marked) for series, marked in pairs if marked.any()]


def _far_off(minimum: Minimum, study: Study) -> Marks:
    """Marks the outliers among all the study's readings."""
    _, series, model = minimum.beside(study)
    marks = []
    for readings, values in zip(series, model, strict=True):
        misses = readings.values - values
        if readings.static_is_open:
            misses -= np.median(misses)
        size = size_of(readings)
        if minimum.misfit.logarithmic:
            misses = misses / np.maximum(np.abs(values), np.abs(readings.values) / 100)
            size = 1.0
        # The median of few misses is unsure, and the fit has drawn them in, so a short series gets more room.
        scatter = robust_deviation(misses) * (1 + 5 / len(misses))
        marks.append(np.abs(misses) > _CUT * max(scatter, _LEAST_SCATTER * size))
    return marks


def list_left_out(fit: Fit) -> None:
    """Tell of what a robust fit passed over, and put that and any stray readings into the fit's tables."""
    for series in fit.discounted:
        case = marked_readings(fit.solved, series.name, series.times)
        text = f"The robust fit passed over {case}."
        fit.log.add(PASSED_OVER.found(text, case=case, figures={"times": series.times.tolist()}, series=series.name))
    passed_over = sum(len(series.times) for series in fit.discounted)
    if passed_over > _MANY * (passed_over + fit.points):
        text = (
            f"The robust fit passed over {passed_over:,} readings, more than a fifth. The model may not suit the test."
        )
        fit.log.add(MANY_PASSED_OVER.found(text))
    fit.discounted = [*fit.discounted, *(mend.readings for mend in fit.mends if isinstance(mend, LeftOut))]
    if fit.discounted:
        fit.tables["discounted"] = _table_of(fit, fit.discounted)


def _table_of(fit: Fit, discounted: Sequence[Series]) -> Result:
    time_unit = fit.study.units[TIME]
    rows = []
    for series, model in zip(discounted, fit.model_values(discounted), strict=True):
        unit = fit.unit_of(series)
        in_units = np.column_stack((series.times / time_unit.size, series.values / unit.size, model / unit.size))
        rows += [(series.name, *row, unit.label) for row in in_units.tolist()]
    columns = columns_of(("name", "time", "measured", "model", "unit"), rows)
    columns[1] = columns[1]._replace(unit=time_unit.label)
    return Result(columns, "Readings that were left out")
