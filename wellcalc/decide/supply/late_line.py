"""The straight line of the pumped well's late drawdown against the log of time (Cooper and Jacob 1946).

After changes of rate dQ_i at the times t_i, and with q the present rate,

    s = a sum(dQ_i ln(t - t_i)) + b q,    T = 1 / (4 pi a)

so earlier steps and a rate that drifts do not tilt it. At a constant rate Q it is s = Q (a ln t + b). All is in SI.
"""

import math
from typing import NamedTuple

import numpy as np

from ...checks.supply import about_late_line, check_steepening
from ...estimate.classic.method import FEWEST_READINGS
from ...estimate.classic.validity import check_casing_storage
from ...estimate.estimates import student
from ...estimate.regression import Regression, regress
from ...log import Log
from ...model.schedule import is_after
from .long_test import LongTest

# The line is through the last log cycle, unless a later part of that has another slope. A flatter part must be half a
# cycle long to count, since it raises the yield; a steeper one a quarter. The limits on a bend are judgement.
_CYCLES = (1.0, 0.5, 0.25)
_FEWEST_FLATTER_CYCLES = 0.5
_BEND = 0.1  # of the slope
_BEND_STANDARD_ERRORS = 3.0


class LateLine(NamedTuple):
    """At the test's mean rate, held from t = 0 on."""

    rate: float
    slope: float  # m for each factor of e in time; 0 if the level does not fall
    after_a_second: float  # m: where the line, drawn back, stands at t = 1 s
    is_sloping: bool  # whether the slope stands clear of the scatter, and so gives a transmissivity
    times: np.ndarray  # of all the readings while the pump ran: when that rate would have given them
    drawdowns: np.ndarray  # the same readings, scaled to that rate
    used: np.ndarray  # marks those that the line goes through, which are of the steadiest stage

    def at(self, times: float | np.ndarray) -> np.ndarray:
        return self.after_a_second + self.slope * np.log(times)

    @property
    def per_log_cycle(self) -> float:
        return self.slope * math.log(10)

    @property
    def transmissivity(self) -> float:
        return self.rate / (4 * math.pi * self.slope)

    @property
    def first_time(self) -> float:
        return float(self.times[self.used].min())


def late_line(test: LongTest, log: Log) -> LateLine | None:
    """None if the readings are too few for one."""
    study, stage = test.study, test.steadiest
    readings = test.pumping.only(study.schedule.rate_at(test.pumping.times) > 0)
    x, q = study.schedule.superposed_log(readings.times), study.schedule.rate_at(readings.times)
    in_stage = is_after(readings.times, stage.start) & ~is_after(readings.times, stage.end)
    elapsed = np.where(in_stage, readings.times - stage.start, 0.0)

    def last(cycles: float) -> np.ndarray:
        return elapsed >= min(elapsed.max() / 10**cycles, elapsed[in_stage][-FEWEST_READINGS:][0])

    def line_through(used: np.ndarray) -> Regression | None:
        return regress(x[used], readings.values[used], q[used]) if used.sum() >= FEWEST_READINGS else None

    used = last(_CYCLES[0])
    line = line_through(used)
    if line is None:
        return None
    for cycles in _CYCLES[1:]:
        later = line_through(last(cycles))
        bend = _bend(line, later)
        if later and (bend > 0 or (bend < 0 and cycles >= _FEWEST_FLATTER_CYCLES)):
            line, used = later, last(cycles)
    later_half = line_through(last(math.log10(elapsed.max() / elapsed[used][0]) / 2))

    log_times = x / q
    scaled = readings.values * test.rate / q
    slope = test.rate * max(line.slope, 0.0)
    # A level that rises late on is not taken to go on rising, nor to stay as high as it ended.
    after_a_second = test.rate * line.intercepts[0] if slope else scaled[used].mean()
    found = LateLine(test.rate, slope, float(after_a_second), line.slope_is_determined, np.exp(log_times), scaled, used)
    span = float(readings.times[used][0]), float(readings.times[used][-1])
    log.add(about_late_line(study, span, int(used.sum()), test.rate, found.per_log_cycle))
    if later_half and slope:
        log.add(*check_steepening(study, _bend(line, later_half) / line.slope))
    if found.is_sloping:
        check_casing_storage(study, log, line.slope, float(elapsed[used][0]), "That makes the line too steep.")
    return found


def _bend(line: Regression, later: Regression | None) -> float:
    """By how much the later line's slope passes the other's; 0 unless that is clear."""
    if later is None or not later.degrees_of_freedom:
        return 0.0
    excess = later.slope - line.slope
    errors = max(_BEND_STANDARD_ERRORS, student(later.degrees_of_freedom))  # few readings measure their scatter poorly
    return excess if abs(excess) > max(_BEND * abs(line.slope), errors * later.slope_error) else 0.0
