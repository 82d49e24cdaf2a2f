"""What a table of peaks, a map or a 95 % range may leave out."""

import math
from collections.abc import Collection, Mapping

import numpy as np

from ..findings import WARNING, Code, Finding
from ..frontend import option
from ..model.study import Study
from ..units import TIME
from ..words import name_of

PEAK_NOT_REACHED = Code(
    "peak-not-reached",
    WARNING,
    "A drawdown or a stream's loss is still growing at the last time, although the pumping has stopped.",
    "Ask for a later time to find its peak.",
    heading="Although the pumping has stopped, these are still growing at the last time",
)
MAP_INACCURATE = Code(
    "map-inaccurate",
    WARNING,
    "A map's points differ by more than the tolerance from the same points solved one by one.",
    "Put an observation where the exact value matters.",
)
DRY_WITHIN_RANGE = Code(
    "dry-within-range",
    WARNING,
    "The aquifer may run dry within the 95 % range of a drawdown, which then has no upper end.",
    "Pump less, or narrow the range with a better test.",
)
BED_TAKEN_AS_EXACT = Code(
    "bed-taken-as-exact",
    WARNING,
    "The 95 % range of a stream's loss is too narrow, since the stream's conductance is not fitted.",
    "Estimate the conductance, or try other values.",
    heading="A stream's loss turns on its bed. The range takes these as exact, since they do not come from the fit",
)


def check_peaks_reached(study: Study, quantity: str, peak_times: Mapping[str, float], end: float) -> list[Finding]:
    """`peak_times` holds, by name, when the `quantity` is largest up to the time `end`."""
    stop = study.schedule.end
    if not stop < end < math.inf:
        return []
    return [
        PEAK_NOT_REACHED.found(
            f"The {quantity} at {study.called(name)} is still growing at the last time, although the pumping stopped "
            f"at {study.units.show(stop, TIME)}.",
            PEAK_NOT_REACHED.action,
            case=f"the {quantity} at {study.called(name)}",
            series=name,
            span=(stop, end),
        )
        for name, time in peak_times.items()
        if time == end
    ]


def check_map_error(study: Study, error: float, known_error: float) -> list[Finding]:
    """`error` is that of interpolating between points, and `known_error` that which the solver has told of."""
    if error <= max(study.solver.tolerance, known_error):
        return []
    text = f"The map's error may be as large as {error:.1e} of (a value + 1 % of the largest), above the tolerance."
    return [MAP_INACCURATE.found(text, figures={"error": error})]


def check_dry_range(drawdowns: np.ndarray, upper_ends: np.ndarray, ceilings: np.ndarray) -> list[Finding]:
    """Of drawdowns that leave water in a thinning aquifer, while the upper ends of their ranges do not."""
    if not ((drawdowns <= ceilings) & (upper_ends > ceilings)).any():
        return []
    text = "Within the range the aquifer may run dry. Where it may, the range has no upper end."
    return [DRY_WITHIN_RANGE.found(text)]


def check_beds_fitted(study: Study, fitted_keys: Collection[str]) -> list[Finding]:
    """A stream's loss turns on its bed, so a range that takes the bed as known is too narrow."""
    keys = [stream.label("conductance") for stream in study.site.streams]
    return [
        BED_TAKEN_AS_EXACT.found(
            f"The range takes the {name_of(key)} as exact, since it does not come from the fit, and a stream's loss "
            "turns on it.",
            f"Estimate it with {option('free', key)}, or try other values.",
            case=f"the {name_of(key)}",
            key=key,
        )
        for key in keys
        if key not in fitted_keys
    ]
