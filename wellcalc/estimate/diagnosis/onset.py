"""The start of a stage, which is set apart on physical grounds.

It holds casing storage, and the time before the cone of depression has passed an observation. In this module the
`response` is each bin's change in drawdown per change in rate (s/m2). A threshold with no source is judgement.
"""

import math

import numpy as np

from ...kinds import CONSTANT_RATE
from ...model.study import Study
from .names import Kind
from .stage import Stage
from .trend import Trend

# The ratio of Theis's drawdown to its derivative, W(u) exp(u), at u = 0.09. The derivative is then within a tenth of
# its level.
_CONE_HAS_PASSED = 2.1
_STORAGE_MATTERS = 0.08  # the share by which the casing disturbs the derivative

# A unit slope shows casing storage where the scenario gives no casing.
_OPENING_BINS = 3  # over which it is measured
_ABOVE_NOISE = 5  # times the noise, for a bin to count among those
_NEARLY_UNIT_SLOPE = 0.8  # on log-log axes
_UNIT_SLOPE_IS_OVER = 2.5  # the ratio of drawdown to derivative, which is 1 on a unit slope
_SHARE_FROM_CASING = 0.9  # of the pumped water, at the bin where that share is greatest


def onset_of(study: Study, stage: Stage, trend: Trend, response: np.ndarray) -> list[Kind]:
    """The kind of each of the first bins."""
    storage_bins = _bins_of_casing_storage(study, stage, trend, response)
    storage = [Kind.CASING_STORAGE] * storage_bins
    if stage.series.in_well and storage:
        return storage
    return storage + [Kind.EARLY_RESPONSE] * (_bins_before_cone_passes(trend, response) - storage_bins)


def _bins_of_casing_storage(study: Study, stage: Stage, trend: Trend, response: np.ndarray) -> int:
    """A casing of area A disturbs the derivative by a share of about 2 A s / (Q t).

    s is the mean of the drawdowns here and in the well. In radial flow those differ by 2 ln(r / r_w) derivatives.
    """
    radius = study.well.radius
    log_distance = math.log(max(study.site.distance(stage.series.place) / radius, 1)) if radius else 0.0
    mean_response = response + log_distance * np.maximum(trend.derivative, 0)
    area = _casing_area(study, stage, trend, response)
    disturbed = np.flatnonzero(2 * area * mean_response > _STORAGE_MATTERS * np.exp(trend.log_elapsed))
    return int(disturbed[-1]) + 1 if len(disturbed) else 0


def _casing_area(study: Study, stage: Stage, trend: Trend, response: np.ndarray) -> float:
    """As it is stated, or else from a unit slope in the pumped well, on which s / Q = t / A. 0 if neither tells."""
    is_lone_well = len(study.site.wells) == 1
    if is_lone_well and study.test_type == CONSTANT_RATE and study.well.casing_area:
        return study.well.casing_area
    # In a well field, a later change may be another pump's, and a level that only goes on falling has that slope too.
    its_pump_changed = stage.from_rest or is_lone_well
    if stage.series.in_well and its_pump_changed and _starts_at_unit_slope(trend, response):
        drawn_down = response > 0
        return _SHARE_FROM_CASING * np.min(np.exp(trend.log_elapsed)[drawn_down] / response[drawn_down])
    return 0.0


def _starts_at_unit_slope(trend: Trend, response: np.ndarray) -> bool:
    """And leaves it, which a closed aquifer would not."""
    opening = np.flatnonzero((response > _ABOVE_NOISE * trend.noise) & trend.is_clear)[:_OPENING_BINS]
    if len(opening) < 2 or response[-1] < _UNIT_SLOPE_IS_OVER * trend.derivative[-1]:
        return False
    slope, _ = np.polyfit(trend.log_elapsed[opening], np.log(response[opening]), 1)
    return bool(slope > _NEARLY_UNIT_SLOPE)


def _bins_before_cone_passes(trend: Trend, response: np.ndarray) -> int:
    """0 if it had passed by the first reading."""
    response_on_passing = _CONE_HAS_PASSED * np.maximum(trend.derivative, 0)
    is_felt = np.logical_or.accumulate(trend.is_clear)
    has_passed = is_felt & (response > response_on_passing)
    bins_before = int(has_passed.argmax()) if has_passed.any() else len(response)
    return bins_before if (response < response_on_passing)[:bins_before].any() else 0
