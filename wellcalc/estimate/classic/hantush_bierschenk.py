"""Hantush's (1964) and Bierschenk's (1963) analysis of a step test (Kruseman and de Ridder 1990, section 14.1.1).

Each step's increment of drawdown is read at one time dt after its start, from the level that the step before would
have reached by then. The increments add up to s_n, the drawdown that the rate Q_n alone would give in dt, and

    s_n / Q_n = B + C Q_n^(p - 1)

for the well loss C Q^p. B holds the aquifer's loss and any skin, and grows with dt.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...frontend import option
from ...log import Log
from ...model.schedule import Schedule, within
from ...model.series import Series
from ...model.study import Study
from ...units import LENGTH, RATE, TIME, Unit
from ..estimates import Estimate
from ..losses import losses_table
from ..regression import Regression, regress
from ..window import Window, series_in
from .assumptions import storage_time
from .result import Chart, StraightLine, Trace, conclude, fact

_LATE = 1 / 3  # of the time into a step: the readings from here on give its course


class _Course(NamedTuple):
    """The drawdown within one step, as a straight line in the superposed log of time."""

    schedule: Schedule  # as if the step went on
    slope: float
    intercept: float
    used: np.ndarray  # marks the series' readings

    def at(self, times: np.ndarray) -> np.ndarray:
        return self.slope * self.schedule.superposed_log(times) + self.intercept


def hantush_bierschenk(study: Study, window: Window, log: Log) -> StraightLine:
    series = next((each for each in series_in(study, window) if each.in_well and each.kind != "recovery"), None)
    if series is None:
        raise study.refusal("hantush-bierschenk needs the drawdown in the pumped well. Give well.data.")
    stages, units, well = study.schedule.stages(), study.units, study.well
    step, elapsed = stages.step_at(series.times), stages.elapsed_at(series.times)
    steps = _usable_steps(study, log, stages, step)
    lengths = [float(elapsed[step == each][-1]) for each in steps]
    delay = min(lengths) if window.at is None else window.at
    if not max(elapsed[step == each][0] for each in steps) <= delay * (1 + 1e-9) <= min(lengths) * (1 + 2e-9):
        raise study.refusal(
            f"not every step has readings at or on both sides of {units.show(delay, TIME)} after its start. Choose "
            f"another time into the steps with {option('at')}."
        )
    own = [_course(series, stages, each, delay) for each in steps]
    last = [_course(series, stages, each, length) for each, length in zip(steps, lengths, strict=True)]
    times = stages.starts[steps] + delay
    levels = np.array([course.at(times[[each]])[0] for each, course in zip(steps, own, strict=True)])
    before = np.array([0.0, *(last[each - 1].at(times[[each]])[0] for each in steps[1:])])
    total = np.cumsum(levels - before)
    rates = np.array([study.schedule.rate_at(series.times[course.used]).mean() for course in own])

    x = np.abs(rates) ** (well.loss_exponent - 1)
    line = regress(x, np.ones(len(x)), total / rates)
    if line is None or (total / rates <= 0).any():
        raise study.refusal(
            "the steps give no line of drawdown per rate. Check test.steps, that well.loss_exponent is not 1, and that "
            "drawdown is positive downward."
        )
    _check(study, log, line, last, delay)
    linear = units.specific_capacity()
    linear = Unit(f"{units[LENGTH].label}/({units[RATE].label})", 1 / linear.size, units.well_loss(1).dimension)
    parameters = {
        "aquifer.linear_loss": _coefficient(line, 1, linear),
        "well.loss_coefficient": _coefficient(line, 0, units.well_loss(well.loss_exponent)),
    }
    fitted = total / rates - line.residuals
    losses = Trace("steps", rates / units[RATE].size, total / rates / linear.size, rates != 0, fitted / linear.size)
    charts = [
        _chart(study, series, step, last),
        Chart(f"rate [{units[RATE].label}]", f"drawdown / rate [{linear.label}]", "", [losses]),
    ]
    used = np.any([each.used for each in (*own, *last)], axis=0)
    facts = {"time_into_step": fact(study, delay, TIME)}
    result = conclude(
        study, log, "hantush-bierschenk", parameters, series.times[used], line.residuals * rates, charts, facts
    )
    in_well = replace(well, loss_coefficient=line.slope).loss(rates)
    title = f"Steps: each rate alone, after {units.show(delay, TIME)}"
    result.tables["steps"] = losses_table(
        units, [each + 1 for each in steps], rates, times, total, total - in_well, title
    )
    return result


def _usable_steps(study: Study, log: Log, stages: Schedule, step: np.ndarray) -> list[int]:
    """Each builds on the one before, so they end at the first rest, or the first step without a reading."""
    read = [bool(rate) and number in step for number, rate in enumerate(stages.rates)]
    count = [*read, False].index(False)
    if len(set(stages.rates[:count])) < 2:
        raise study.refusal(
            "hantush-bierschenk needs readings in two steps or more that follow each other from the start, with no "
            "rest between. Check test.steps and the window, or use eden-hazel."
        )
    if any(read[count:]):
        log.warn(f"Only the first {count} steps are used, since a rest or a gap follows them; eden-hazel takes all.")
    return list(range(count))


def _course(series: Series, stages: Schedule, number: int, until: float) -> _Course:
    """Through a step's later readings up to the time `until` after its start. A lone reading gives a level line."""
    going_on = Schedule.of(tuple(zip(stages.starts.tolist(), stages.rates.tolist(), strict=True))[: number + 1])
    own, elapsed = stages.step_at(series.times) == number, series.times - stages.starts[number]
    used = own & within(elapsed, _LATE * until, until)
    used[np.flatnonzero(own)[np.argsort(np.abs(elapsed[own] - until))[:2]]] = True
    line = regress(going_on.superposed_log(series.times[used]), np.ones(used.sum()), series.values[used])
    if line is None:
        return _Course(going_on, 0.0, float(series.values[used].mean()), used)
    return _Course(going_on, line.slope, float(line.coefficients[1]), used)


def _coefficient(line: Regression, index: int, unit: Unit) -> Estimate:
    """With no interval if that would hold 0."""
    value, margin = line.coefficients[index] / unit.size, line.margin(np.eye(2)[index]) / unit.size
    if abs(value) <= margin:
        return Estimate(float(value), unit.label)
    error = float(np.sqrt(line.covariance[index, index])) / unit.size
    return Estimate(float(value), unit.label, error, (float(value - margin), float(value + margin)))


def _check(study: Study, log: Log, line: Regression, courses: list[_Course], delay: float) -> None:
    if not line.freedom:
        log.warn("Two steps fix B and C exactly, so nothing checks their line. Three are the least to trust.")
    if line.coefficients.min() < 0:
        log.warn(
            f"{'C' if line.slope < 0 else 'B'} comes out negative, which is impossible. The well may have developed "
            "during the test, or its loss may follow another power of the rate."
        )
    if any(each.used.sum() < 2 for each in courses[:-1]):
        log.warn(
            "A step with one reading is taken to have come to a steady level. If it had not, C comes out too high."
        )
    lasts = storage_time(study, max(float(np.median([each.slope for each in courses])), 0.0))
    if delay < lasts:
        log.warn(
            f"Casing storage lasts about {study.units.show(lasts, TIME)} after a change of rate, and the steps are "
            f"read {study.units.show(delay, TIME)} after one. That bends their course, and biases B and C."
        )


def _chart(study: Study, series: Series, step: np.ndarray, courses: list[_Course]) -> Chart:
    """Each step's readings, and its line."""
    time, length, traces = study.units[TIME], study.units[LENGTH], []
    for number, course in enumerate(courses):
        own = series.only(step == number)
        x, y, fitted = own.times / time.size, own.values / length.size, course.at(own.times) / length.size
        traces.append(Trace(f"step {number + 1}", x, y, course.used[step == number], fitted))
    return Chart(f"time [{time.label}]", f"drawdown [{length.label}]", "", traces)
