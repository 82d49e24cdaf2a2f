"""The readings of a pumping test, pooled over its series, and the line through them."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...log import Log
from ...model.series import Series
from ...model.study import Study
from ...units import TRANSMISSIVITY
from ..estimates import Estimate
from ..regression import Regression
from .result import LEAST


class Readings(NamedTuple):
    """Arrays of equal length, in SI."""

    group: np.ndarray  # the number of the series
    times: np.ndarray
    values: np.ndarray
    weights: np.ndarray
    rates: np.ndarray
    elapsed: np.ndarray  # since the last change of rate


def pooled(study: Study, series: Sequence[Series], wanted: Callable[[Series], np.ndarray], what: str) -> Readings:
    """`wanted` marks a series' readings that the method can use, and `what` says which those are."""
    usable = [each.only(wanted(each)) for each in series]
    counts = [len(each.times) for each in usable]
    group, weights = np.repeat(range(len(series)), counts), np.repeat([each.data.weight for each in series], counts)
    times, values = np.concatenate([each.times for each in usable]), np.concatenate([each.values for each in usable])
    if len(times) < LEAST:
        raise study.refusal(
            f"{len(times)} of the readings in {', '.join(each.file.name for each in series)} can be used, and "
            f"{LEAST} are needed. The method takes {what}: check the window, and that times count from t = 0."
        )
    return Readings(
        group, times, values, weights, study.schedule.rate_at(times), study.schedule.stages().elapsed_at(times)
    )


def observations_first(log: Log, series: Sequence[Series]) -> list[Series]:
    """The observations, or the pumped well if there is nothing else."""
    outside = [each for each in series if not each.in_well]
    if outside and len(outside) < len(series):
        log.note("The pumped well's readings are left out, since its own losses shift them off the line.")
    return outside or list(series)


def rising(study: Study, line: Regression | None, expected: str) -> Regression:
    """Refuse a line that gives no transmissivity. `expected` says what the readings should do."""
    if line is None:
        raise study.refusal("the readings in the window are too few or too close to give a slope. Widen the window.")
    if line.slope <= 0:
        raise study.refusal(
            f"{expected}, but in this window it does not, so the line gives no transmissivity. Check the window, "
            "the rate's sign, and that drawdown is positive downward."
        )
    return line


def transmissivity_of(slope: float) -> float:
    """From the slope of s against the sum of dQ ln t."""
    return 1 / (4 * math.pi * slope)


def transmissivity(study: Study, line: Regression) -> Estimate:
    return line.of_slope(transmissivity_of, study.units[TRANSMISSIVITY])


def with_real_errors(
    study: Study, line: Regression, series: Sequence[Series], data: Readings, used: np.ndarray
) -> Regression:
    """The line through the `used` readings, with intervals that allow for correlation and for each static level."""
    if study.fit.errors == "independent":
        return line
    groups = data.group[used]
    line = line.allowing_for_correlation(data.times[used], groups)
    for number in np.unique(groups):
        if rest := series[number].at_rest:
            line = line.allowing_for_offset(groups == number, len(rest.times))
    return line
