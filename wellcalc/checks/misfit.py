"""Whether a model lies to one side of the readings, by more than their scatter and by enough to matter."""

import math
from collections.abc import Sequence

import numpy as np

from ..findings import WARNING, Code, Finding
from ..model.series import Series
from ..model.study import Study
from ..units import TIME
from .estimates import CHECK_THE_INPUTS

MODEL_MISSES = Code(
    "model-misses",
    WARNING,
    "The model lies to one side of the readings, by more than their scatter and by enough to matter.",
    "Look at the plot, and try other models.",
    heading="The model misses the readings",
)
POOR_FIT = Code(
    "poor-fit", WARNING, "The model explains little of the readings.", "Check their sign, and then the scenario."
)

# The mean miss over a sixth of a series that matters, as a share of the test's largest reading. On published records
# the accepted models stay below 0.05, and those that lack a known boundary, leak or water table exceed 0.06.
_MATTERS = 0.055
_MATTERS_ALONE = 0.25  # the same, as a share of the series' own largest reading, for a faint one beside strong ones
_FAINTEST = 0.1  # of the test's largest reading: a fainter series is judged as if it were this large
_BEYOND_CHANCE = 4.0  # standard errors of that mean
_POOR = 0.5  # the rmse, as a share of the readings' size, from which the model explains little
_PARTS = ("early on", "midway", "late")


def about_misfit(
    study: Study, series: Sequence[Series], model: Sequence[np.ndarray], rmse_share: float
) -> list[Finding]:
    """The worst miss of each series that has one, the largest first."""
    if rmse_share > _POOR:
        advice = f"Check their sign: drawdown is positive down. {CHECK_THE_INPUTS}"
        return [POOR_FIT.found("The model explains little of these readings.", advice)]
    findings = []
    for readings, values in zip(series, model, strict=True):
        alike = [other for other in series if other.is_discharge == readings.is_discharge]
        largest = max(float(np.abs(other.values).max()) for other in alike)
        findings += _worst_miss(study, readings, values, largest)
    return sorted(findings, key=lambda finding: -abs(finding.figures["share"]))


def _worst_miss(study: Study, series: Series, model: np.ndarray, largest: float) -> list[Finding]:
    misses = series.values - model
    peak = float(series.values[np.abs(series.values).argmax()])
    width = min(max(len(misses) // 6, 3), len(misses))
    running_sums = np.append(0, np.cumsum(misses))
    means = (running_sums[width:] - running_sums[:-width]) / width
    first = int(np.abs(means).argmax())
    # For Gaussian noise the median step between neighbours is 0.95 standard deviations.
    scatter = 1.05 * float(np.median(np.abs(np.diff(misses)))) if len(misses) > 1 else 0.0
    matters = min(_MATTERS * largest, _MATTERS_ALONE * max(abs(peak), _FAINTEST * largest))
    if abs(means[first]) <= max(matters, _BEYOND_CHANCE * scatter / math.sqrt(width)):
        return []
    share = float(means[first] / (peak or largest))  # positive where the model falls short
    when = _PARTS[int(len(_PARTS) * (first + width / 2) / len(misses))] if width < len(misses) else "throughout"
    span = float(series.times[first]), float(series.times[first + width - 1])
    start, end = (study.units.show(time, TIME) for time in span)
    case = (
        f"in {study.called(series.name)} {when}, from {start} to {end}, it is too {'small' if share > 0 else 'large'} "
        f"by {abs(share):.0%} of the largest reading"
    )
    text = f"{MODEL_MISSES.heading}: {case}."
    figures = {"share": share}
    return [MODEL_MISSES.found(text, MODEL_MISSES.action, case=case, figures=figures, series=series.name, span=span)]
