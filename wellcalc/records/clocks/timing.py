"""When each reading was taken: from elapsed times, clock times, or both."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from ...log import count
from ..columns.body import Body
from ..columns.cells import GOOD
from ..columns.choice import Columns, describe
from ..columns.labels import ELAPSED, Label, milliseconds
from ..columns.layout import Layout
from ..columns.numbers import Numbers
from ..settings import Settings
from .dates import read_moment, settle_dates
from .elapsed import read_elapsed
from .stamps import DAY, HOUR, NO_DATE, SECOND, Stamps, days_in_order

_SERIAL_1970 = 25569  # a spreadsheet's number for 1970-01-01
_UNIX = (6e8, 4e9)  # seconds since 1970 in the years 1989 to 2096; no test lasts that long


@dataclass(frozen=True)
class Timing:
    seconds: np.ndarray  # the file's elapsed times, or else those since its first reading
    clock: np.ndarray | None = None  # microseconds since 1970, as written; or since the first midnight, if undated
    dated: bool = False
    elapsed: bool = False  # the file has a zero of its own
    order: str = ""  # of day, month and year
    zone: float | None = None  # hours east of Greenwich, at the earliest reading, if the rows say
    unit: float = 1.0  # the size in seconds of the unit in which the times are written

    def rounding(self, row: int) -> float:
        """Half a unit (s) in the last place to which a reading's time is written.

        A file may leave out final zeros, so the readings round it show how many decimals, or how many digits, it keeps.
        """
        nearby = np.abs(self.seconds[max(row - 50, 0) : row + 50]) / self.unit
        written = [Decimal(f"{each:.12g}").normalize() for each in nearby.tolist() if each]
        if not written:
            return 0.0
        digits = max(len(each.as_tuple().digits) for each in written)
        last_decimal = min(0, *(each.adjusted() + 1 - len(each.as_tuple().digits) for each in written))
        last_digit = Decimal(f"{abs(self.seconds[row]) / self.unit:.12g}").adjusted() + 1 - digits
        return 0.5 * self.unit * 10.0 ** max(last_decimal, min(last_digit, 0))

    def only(self, keep: np.ndarray | slice) -> "Timing":
        return replace(self, seconds=self.seconds[keep], clock=None if self.clock is None else self.clock[keep])


def serial_column(
    layout: Layout, columns: Columns, numbers: dict[int, Numbers], stamps: dict[int, Stamps], settings: Settings
) -> int | None:
    """A column of dates saved as numbers: a spreadsheet's days, or Unix seconds."""
    for index in columns.elapsed:
        label, values = layout.labels[index], numbers[index].values
        unit = label.unit or settings.time_unit
        if columns.date is not None:  # it may repeat those dates, and add the time of day
            dates = stamps[columns.date]
            if not unit and len(stamps) == 1 and not dates.parts.any():
                same = np.floor(values) - _SERIAL_1970 == days_in_order(dates, "ymd")[0]
                if same[dates.status == GOOD].all():
                    return index
            continue
        if not unit and re.search("date|datum|stamp|clock", label.name) and not ((values < 2e4) | (values > 8e4)).any():
            return index
        if (not unit or unit.size == 1) and not ((values < _UNIX[0]) | (values > _UNIX[1])).any():
            return index
    return None


def read_timing(
    body: Body,
    layout: Layout,
    columns: Columns,
    numbers: dict[int, Numbers],
    stamps: dict[int, Stamps],
    preamble: str,
    settings: Settings,
) -> Timing:
    """Every row of `body` is a reading."""
    log, serial = body.log, serial_column(layout, columns, numbers, stamps, settings)
    timed = columns.time is not None or (columns.date is not None and bool(stamps[columns.date].parts.any()))
    others = [index for index in columns.elapsed if index != serial]
    elapsed, unit = read_elapsed(body, layout, others, numbers, timed or serial is not None, settings)
    times = stamps[columns.time] if columns.time is not None else None
    headings = [layout.labels[index].text.lower() for index in others]
    clock, zone, order, hours = None, np.zeros(1, np.int64), "", None
    if serial is not None and numbers[serial].values[0] >= _UNIX[0]:
        log.note(f"took {describe(layout, serial)} for Unix times, so its clock is UTC.")
        clock, hours = np.rint(numbers[serial].values * SECOND).astype(np.int64), 0.0
    elif serial is not None:
        log.note(f"took {describe(layout, serial)} for a spreadsheet's serial dates.")
        days = numbers[serial].values - _SERIAL_1970
        for index in others:  # the time of day, as a share of it
            if elapsed is None and (np.abs(numbers[index].values - 0.5) <= 0.5).all():
                days = np.floor(days) + numbers[index].values
        clock = _round_serials(days * 86400) if times is None else np.floor(days).astype(np.int64) * DAY + times.time
    elif columns.date is not None and (timed or elapsed is None):
        dates = stamps[columns.date]
        if (dates.style == NO_DATE).any():
            raise body.fault(columns.date, int((dates.style == NO_DATE).argmax()), "has no date. Add it.")
        if times is not None:
            dates = replace(dates, time=times.time, zone=times.zone, zoned=times.zoned)
        heading = layout.labels[columns.date].text
        days, order = settle_dates(dates, body, columns.date, heading, preamble, elapsed, settings)
        if dates.time.max() > DAY and (np.diff(dates.time) >= 0).all():
            days = np.full_like(days, days[0] - dates.time[0] // DAY * (days[-1] > days[0]))  # the times count the days
        clock, zone = days.astype(np.int64) * DAY + dates.time, dates.zone.astype(np.int64) * 60 * SECOND
        hours = dates.zone[(clock - zone).argmin()] / 60 if dates.zoned.all() else None
        if hours is None and zone.any():
            raise body.fault(columns.date, int(dates.zoned.argmin()), "has no time zone, as other rows have. Add it.")
    elif columns.time is not None and times is not None:
        scale = _duration_scale(times, body, layout.labels[columns.time], columns.time, elapsed is not None, settings)
        if scale:
            return Timing(times.time / SECOND * scale if elapsed is None else elapsed, elapsed=True)
        midnights = np.cumsum(np.diff(times.time, prepend=times.time[0]) < -DAY // 2)
        if elapsed is not None and headings == ["day"] and not (elapsed % 86400).any():
            midnights, elapsed = ((elapsed - elapsed[0]) // 86400).astype(np.int64), None
        passed = f", which pass midnight {count(midnights[-1], 'time')}" if midnights[-1] else ""
        log.note(f"took {describe(layout, columns.time)} for times of day{passed}.")
        clock = times.time + midnights * DAY
    if clock is None:
        assert elapsed is not None  # read_elapsed has refused a file with neither
        return Timing(elapsed, elapsed=True, unit=unit)
    if columns.ms is not None:
        ms = numbers[columns.ms].values * milliseconds(layout.labels[columns.ms])
        wrong = ~((ms >= 0) & (ms < 1000))
        if wrong.any():
            raise body.fault(columns.ms, int(wrong.argmax()), "is not a part of a second, 0 to 999 ms. Correct it.")
        clock = np.where(clock % SECOND, clock, clock + np.rint(ms * 1000).astype(np.int64))
    seconds = (clock - zone - (clock - zone)[0]) / SECOND
    timing = Timing(seconds, clock, serial is not None or columns.date is not None, False, order, hours)
    return timing if elapsed is None else _prefer_elapsed(timing, elapsed, unit, body)


def _round_serials(seconds: np.ndarray) -> np.ndarray:
    """Serial dates are rounded when saved: to whole seconds if all lie that near, and else to milliseconds."""
    whole = np.rint(seconds)
    rounded = whole if np.abs(seconds - whole).max() < 0.05 else np.round(seconds, 3)
    return np.rint(rounded * 1000).astype(np.int64) * 1000


def _duration_scale(times: Stamps, body: Body, label: Label, column: int, spare: bool, settings: Settings) -> float:
    """For cells such as 1:30, 1 if they are elapsed h:mm, 1/60 if elapsed m:ss, and 0 if they are times of day."""
    heading, unit = label.text.lower(), None if spare else settings.time_unit or label.unit
    if times.meridian.any() or re.search("clock|of day|uhr", heading):
        return 0
    minutes = re.search(r"(?<![:a-z])m+(?:in)?:s", heading) or (unit is not None and unit.size <= 60)
    hours = re.search(r"h+r?:m", heading) or (unit is not None and unit.size == 3600) or (times.parts == 3).all()
    # A spreadsheet's time of day runs on past midnight too, but then comes with a date.
    beyond_a_day = ((times.time < 0) | ((times.time > DAY) & (times.style == NO_DATE))).any()
    stated = re.search(ELAPSED, label.name) or minutes or beyond_a_day or (settings.time_unit and not spare)
    if not stated:
        start = settings.start
        near_midnight = start is not None and (read_moment(start, "start", "dmy", body.log)[1] + HOUR) % DAY < 2 * HOUR
        # Few tests start in the small hours, and 1:30 is as likely to be a minute and a half.
        earliest = 5 * HOUR if start is None and times.parts[0] == 2 else HOUR
        if spare or near_midnight or times.time[0] >= earliest:
            return 0
    if spare:
        return 1
    if (times.parts == 2).any() and not hours and (not minutes or (times.parts == 3).any()):
        remedy = settings.remedy("time_unit", "min", "Write it as h:mm:ss")
        raise body.fault(column, int(times.parts.argmin()), f"may be hours:minutes or minutes:seconds. {remedy}")
    body.log.note(f"took its times for elapsed {'hours:minutes(:seconds)' if hours else 'minutes:seconds'}.")
    return 1 if hours else 1 / 60


def _prefer_elapsed(timing: Timing, elapsed: np.ndarray, unit: float, body: Body) -> Timing:
    """Elapsed times run evenly through summer time, and keep the seconds that a spreadsheet drops from the clock."""
    steps, clock_steps = np.diff(elapsed), np.diff(timing.seconds)
    if (steps < 0).any() and (clock_steps >= 0).all():
        body.log.note(f"used the clock, since the elapsed times start again on {body.place(int(steps.argmin()) + 1)}.")
        return timing
    slips = np.flatnonzero(np.abs(clock_steps - steps) > 61)
    if len(slips):
        slip = (clock_steps - steps)[slips[0]]
        summer = len(slips) <= 2 and abs(abs(slip) - 3600) < 61
        (body.log.note if summer else body.log.warn)(
            f"the clock slips by {slip:+g} s against the elapsed times on {body.places(slips + 1)}"
            f"{', as it does for summer time' if summer else ''}; the elapsed times are used."
        )
    elif (steps == 0).sum() > (clock_steps == 0).sum():
        return replace(timing, seconds=timing.seconds + elapsed[0], elapsed=True)  # they are rounded, the clock is not
    return replace(timing, seconds=elapsed, elapsed=True, unit=unit)
