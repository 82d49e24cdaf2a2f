"""The checks that rules commonly ask of a supply well's test, as plain figures. None is held against a limit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...result import Result, columns_of
from ...units import LENGTH, NUMBER, RATE, TIME, Unit
from .long_test import LongTest, between, level_at

_LAST_HOURS = 6 * 3600.0
_PERCENT = Unit("%", 0.01, NUMBER)
_AS_LONG = 0.95  # of the pumping's length: a recovery that was read for this long counts as read for as long


class Figure(NamedTuple):
    name: str  # stable, for programs
    title: str  # for a reader
    value: float | None  # in SI; None if the record does not give it
    unit: Unit
    remark: str | None = None  # such as why there is none


def figures_of(test: LongTest) -> list[Figure]:
    return [*_of_the_rate(test), *_of_the_level(test), *_of_the_recovery(test)]


def figures_table(figures: list[Figure], title: str) -> Result:
    rows = [
        (name, None if value is None else float(value) / unit.size, unit.label, remark)
        for name, _, value, unit, remark in figures
    ]
    return Result(columns_of(("name", "value", "unit", "remark"), rows), title, digits=4)


def _of_the_rate(test: LongTest) -> Iterator[Figure]:
    units, schedule = test.study.units, test.study.schedule
    length = test.end - test.start
    yield Figure("pumped_for", "Length of the pumping", length, units[TIME])
    stopped = sum(stage.length for stage in test.stages if not stage.rate)
    yield Figure("stopped_for", "Stops within it", stopped, units[TIME])
    yield Figure("mean_rate", "Mean rate", test.rate, units[RATE])
    rates = schedule.rates[(schedule.starts >= test.start) & (schedule.starts < test.end) & (schedule.rates != 0)]
    is_recorded = np.ptp(rates) > 0
    departure = float(np.abs(rates / test.rate - 1).max()) if is_recorded else None
    remark = None if is_recorded else "only one rate is given"
    yield Figure("rate_departure", "Largest departure from the mean rate", departure, _PERCENT, remark)


def _of_the_level(test: LongTest) -> Iterator[Figure]:
    units, last, final = test.study.units, test.last_reading, test.final_drawdown
    is_early = last - test.start < _AS_LONG * (test.end - test.start)
    when = f"the readings end {units.duration(test.end - last)} before the pumping" if is_early else None
    yield Figure("final_drawdown", "Drawdown at the end", final, units[LENGTH], when)
    earlier = test.drawdown_at(last - _LAST_HOURS)
    remark: str | None
    if earlier is None:
        fall, remark = None, "the test is too short" if last - test.start <= _LAST_HOURS else "too few readings"
    else:
        fall, remark = final - earlier, when
    yield Figure("fall_in_last_6_h", "Fall of the level in the last 6 hours", fall, units[LENGTH], remark)
    rate = [stage.rate for stage in test.stages if stage.rate and stage.start < last][-1]
    capacity, remark = (rate / final, when) if final > 0 else (None, "the level did not fall")
    yield Figure("specific_capacity", "Specific capacity at the end", capacity, units.specific_capacity(), remark)


def _of_the_recovery(test: LongTest) -> Iterator[Figure]:
    """The share of the final drawdown that has come back."""
    units, final, length = test.study.units, test.final_drawdown, test.end - test.start
    after_as_long = at_last = read_for = None
    remark: str | None = "no recovery was read"
    readings = between(test.series, test.rest.start, test.rest.end) if test.rest else None
    if readings and len(readings.times) and final > 0:

        def recovered(rested: float) -> float | None:
            left = level_at(readings, test.end, test.end + rested)
            return None if left is None else 1 - left / final

        read_for = float(readings.times[-1]) - test.end
        at_last = recovered(read_for)
        after_as_long = recovered(min(length, read_for)) if read_for >= _AS_LONG * length else None
        remark = None if after_as_long is not None else "the recovery was not read then"
    yield Figure("recovered", "Recovered after as long as was pumped", after_as_long, _PERCENT, remark)
    yield Figure("recovery_read_for", "Length of the recovery that was read", read_for, units[TIME])
    yield Figure("recovered_at_last", "Recovered by its end", at_last, _PERCENT)
