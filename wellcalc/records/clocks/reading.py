"""The time of each reading: from elapsed times, clock times, or both."""

import re
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from ...findings import NOTE, WARNING, Code
from ...model.data import Clock
from ...words import count
from ..columns.body import Body
from ..columns.cells import MISSING
from ..columns.labels import ELAPSED, milliseconds
from ..columns.times import TIMES_UNDERSTOOD
from ..settings import Settings
from .assembly import TimeCells
from .dates import settle_dates, stamp_of
from .elapsed import read_elapsed
from .serials import serial_clock, serial_column
from .stamps import DAY, HOUR, MINUTE, NO_DATE, SECOND
from .timing import Timing

SUMMER_TIME = Code(
    "summer-time", NOTE, "A file's clock moves by an hour against its elapsed times, which are used in its place."
)
CLOCK_SLIP = Code(
    "clock-slip",
    WARNING,
    "A file's clock and its elapsed times disagree, and the elapsed times are used.",
    "Check which is right. Naming the column of times makes that the only one.",
)

_CLOCK_ROUNDING = 61  # s; a spreadsheet may have cut the seconds off the clock
# Few tests start in the small hours, so cells such as 0:30 and 1:30 are durations unless they begin this late.
_EARLIEST_CLOCK = 1 * HOUR
_EARLIEST_SHORT_CLOCK = 5 * HOUR  # with no seconds and no stated start. Both are judgement


class StartHint(Enum):
    """All that the stated start has to do with reading a file: whether 0:30 may be a time of day."""

    ABSENT = auto()
    NEAR_MIDNIGHT = auto()  # within an hour
    LATER = auto()

    @classmethod
    def of(cls, start: Clock | None) -> "StartHint":
        if start is None:
            return cls.ABSENT
        return cls.NEAR_MIDNIGHT if (stamp_of(start).time[0] + HOUR) % DAY < 2 * HOUR else cls.LATER


def needed_times(cells: TimeCells, settings: Settings) -> dict[int, np.ndarray]:
    """By column, the status of the cells without which a reading has no time."""
    serial = serial_column(cells, settings)
    needed = {} if serial is None else {serial: cells.numbers[serial].status}
    if any(stamps.parts.any() for stamps in cells.stamps.values()) or not cells.columns.elapsed:
        needed |= {column: stamps.status for column, stamps in cells.stamps.items()}
    if needed:
        return needed
    fullest = min(cells.columns.elapsed, key=lambda column: int((cells.numbers[column].status == MISSING).sum()))
    return {fullest: cells.numbers[fullest].status}


def read_timing(cells: TimeCells, preamble: str, settings: Settings) -> Timing:
    """Every row of the cells is a reading. The dates in `preamble` may show the order of the table's."""
    columns = cells.columns
    serial = serial_column(cells, settings)
    has_time_of_day = columns.time is not None or (columns.date is not None and cells.stamps[columns.date].parts.any())
    elapsed_columns = [column for column in columns.elapsed if column != serial]
    elapsed = read_elapsed(cells, elapsed_columns, bool(has_time_of_day) or serial is not None, settings)
    if serial is not None:
        clock, zone = serial_clock(cells, serial, [] if elapsed else elapsed_columns)
        by_clock = replace(_by_clock(cells, clock), dated=True, zone=zone)
    elif columns.date is not None and (has_time_of_day or elapsed is None):
        by_clock = _by_dates(cells, columns.date, preamble, elapsed, settings)
    elif columns.time is None:
        assert elapsed  # a file with neither was refused
        return elapsed
    elif not _are_times_of_day(cells, columns.time, elapsed is not None, settings):
        return Timing(elapsed.seconds if elapsed else _durations(cells, columns.time, settings), elapsed=True)
    elif elapsed and _counts_days(cells, elapsed_columns, elapsed):
        return _by_time_of_day(cells, columns.time, ((elapsed.seconds - elapsed.seconds[0]) // 86400).astype(np.int64))
    else:
        times = cells.stamps[columns.time].time
        by_clock = _by_time_of_day(cells, columns.time, np.cumsum(np.diff(times, prepend=times[0]) < -DAY // 2))
    return _prefer_elapsed(by_clock, elapsed, cells.body) if elapsed else by_clock


def _by_clock(cells: TimeCells, clock: np.ndarray, zone_offsets: np.ndarray | int = 0) -> Timing:
    """With any column of milliseconds added. Both arguments are in microseconds."""
    column = cells.columns.ms
    if column is not None:
        ms = cells.numbers[column].values * milliseconds(cells.layout.labels[column])
        is_sound = (ms >= 0) & (ms < 1000)
        if not is_sound.all():
            text = "is not a part of a second, 0 to 999 ms."
            raise cells.body.fault(column, int(is_sound.argmin()), text, "Correct it.")
        rows = np.flatnonzero((ms > 0) & (clock % SECOND == 0))  # else the clock has its fraction already
        clock[rows] += np.rint(ms[rows] * 1000).astype(np.int64)
    since_first = clock - zone_offsets
    since_first -= since_first[0]
    return Timing(since_first / SECOND, clock)


def _by_dates(cells: TimeCells, column: int, preamble: str, elapsed: Timing | None, settings: Settings) -> Timing:
    body = cells.body
    dates = cells.stamps[column]
    if (dates.style == NO_DATE).any():
        raise body.fault(column, int((dates.style == NO_DATE).argmax()), "has no date.", "Add it.")
    if cells.columns.time is not None:
        times = cells.stamps[cells.columns.time]
        dates = replace(dates, time=times.time, zone=times.zone, zoned=times.zoned)
    heading = cells.layout.labels[column].text
    days, order = settle_dates(dates, body, column, heading, preamble, elapsed.seconds if elapsed else None, settings)
    if dates.time.max() > DAY and (np.diff(dates.time) >= 0).all():  # the times run past 24:00, and count the days
        counted_twice = dates.time[0] // DAY if days[-1] > days[0] else 0
        days = np.full_like(days, days[0] - counted_twice)
    clock = days.astype(np.int64) * DAY + dates.time
    if not dates.zoned.all():
        if dates.zone.any():
            raise body.fault(column, int(dates.zoned.argmin()), "has no time zone, as other rows have.", "Add it.")
        return replace(_by_clock(cells, clock), dated=True, order=order)
    zone_offsets = dates.zone.astype(np.int64) * MINUTE
    first_zone = dates.zone[(clock - zone_offsets).argmin()] / 60
    return replace(_by_clock(cells, clock, zone_offsets), dated=True, order=order, zone=first_zone)


def _counts_days(cells: TimeCells, elapsed_columns: list[int], elapsed: Timing) -> bool:
    """Whether the elapsed times are only a column Day beside the times of day."""
    headings = [cells.layout.labels[column].text.lower() for column in elapsed_columns]
    return headings == ["day"] and not (elapsed.seconds % 86400).any()


def _by_time_of_day(cells: TimeCells, column: int, midnights: np.ndarray) -> Timing:
    """`midnights` is how many have passed at each row."""
    passing = f", which pass midnight {count(midnights[-1], 'time')}" if midnights[-1] else ""
    cells.body.log.add(TIMES_UNDERSTOOD.found(f"Took {cells.layout.describe(column)} for times of day{passing}."))
    return _by_clock(cells, cells.stamps[column].time + midnights * DAY)


def _are_times_of_day(cells: TimeCells, column: int, has_elapsed: bool, settings: Settings) -> bool:
    """Cells such as 1:30 may be durations instead. Any unit is that of the elapsed times, if the file has those."""
    times = cells.stamps[column]
    label = cells.layout.labels[column]
    if times.meridian.any() or re.search("clock|of day|uhr", label.text.lower()):
        return True
    # A spreadsheet's time of day runs on past midnight too, but then comes with a date.
    pass_a_day = ((times.time < 0) | ((times.time > DAY) & (times.style == NO_DATE))).any()
    has_unit = not has_elapsed and (settings.time_unit or (label.unit and label.unit.size <= 60))
    if pass_a_day or has_unit or re.search(ELAPSED, label.name) or _is_headed_minutes(label.text):
        return False
    start = StartHint.of(settings.start)
    earliest = _EARLIEST_SHORT_CLOCK if start is StartHint.ABSENT and times.parts[0] == 2 else _EARLIEST_CLOCK
    return has_elapsed or start is StartHint.NEAR_MIDNIGHT or times.time[0] >= earliest


def _is_headed_minutes(heading: str) -> bool:
    return re.search(r"(?<![:a-z])m+(?:in)?:s", heading.lower()) is not None


def _durations(cells: TimeCells, column: int, settings: Settings) -> np.ndarray:
    """Seconds from cells such as 1:30, which is h:mm or m:ss."""
    times = cells.stamps[column]
    label = cells.layout.labels[column]
    unit = settings.time_unit or label.unit
    have_seconds = times.parts == 3
    in_hours = re.search(r"h+r?:m", label.text.lower()) or (unit and unit.size == 3600) or have_seconds.all()
    in_minutes = (_is_headed_minutes(label.text) or (unit and unit.size <= 60)) and not have_seconds.any()
    if not in_hours and not in_minutes:
        way_out = settings.way_out("time_unit", "min", "Write it as h:mm:ss")
        raise cells.body.ambiguity(
            column, int(times.parts.argmin()), "may be hours:minutes or minutes:seconds.", way_out
        )
    text = f"Took the times for elapsed {'hours:minutes(:seconds)' if in_hours else 'minutes:seconds'}."
    cells.body.log.add(TIMES_UNDERSTOOD.found(text, key=settings.key("time_unit")))
    return times.time / SECOND * (1 if in_hours else 1 / 60)


def _prefer_elapsed(by_clock: Timing, elapsed: Timing, body: Body) -> Timing:
    """Elapsed times run evenly through summer time, and keep the seconds that a spreadsheet drops from the clock."""
    steps = np.diff(elapsed.seconds)
    clock_steps = np.diff(by_clock.seconds)
    if (steps < 0).any() and (clock_steps >= 0).all():
        restart = body.place(int(steps.argmin()) + 1)
        body.log.add(TIMES_UNDERSTOOD.found(f"Used the clock, since the elapsed times start again on {restart}."))
        return by_clock
    slips = np.flatnonzero(np.abs(clock_steps - steps) > _CLOCK_ROUNDING)
    if len(slips):
        slip = float(clock_steps[slips[0]] - steps[slips[0]])
        is_summer_time = len(slips) <= 2 and abs(abs(slip) - 3600) < _CLOCK_ROUNDING
        text = (
            f"The clock slips by {slip:+g} s against the elapsed times on {body.places(slips + 1)}"
            f"{', as it does for summer time' if is_summer_time else ''}; the elapsed times are used."
        )
        code = SUMMER_TIME if is_summer_time else CLOCK_SLIP
        body.log.add(code.found(text, figures=body.figures(slips + 1) | {"slip": slip}))
    elif (steps == 0).sum() > (clock_steps == 0).sum():  # they are rounded, and the clock is not
        return replace(by_clock, seconds=by_clock.seconds + elapsed.seconds[0], elapsed=True)
    return replace(by_clock, seconds=elapsed.seconds, elapsed=True, unit=elapsed.unit)
