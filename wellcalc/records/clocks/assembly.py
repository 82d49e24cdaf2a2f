"""A row's date, time of day, zone and elapsed time, from whichever columns hold them."""

from typing import NamedTuple

import numpy as np

from ...findings import NOTE, Code
from ..columns.body import Body
from ..columns.cells import GOOD, UNREADABLE, by_shape, is_missing, month_number, text_of
from ..columns.layout import Layout
from ..columns.numbers import Dialect, Numbers, read_numbers
from ..columns.times import TIMES_UNDERSTOOD, Columns
from .stamps import DAY, KNOWN_ORDER, NO_DATE, OPEN_ORDER, SECOND, YEARS, Stamps, days_in_order, read_stamps
from .zones import zone_of

TIME_ZONES = Code(
    "time-zones",
    NOTE,
    "Clocks in different time zones were matched, or were taken to agree where one file gives no zone.",
    "Check the zones for which the loggers were set.",
)

_TIME_FIELDS = ("hour", "minute", "second")
_FIELDS_AFTER = {"year": ("year", "month", "day", "day of year"), "hour": _TIME_FIELDS}  # by the first of them
_LETTERS = {"yyyy": "year", "dd": "day", "hh": "hour", "ss": "second", "aa": "a", "bb": "b", "cc": "c"}


class TimeCells(NamedTuple):
    """What the columns of time hold, by their indices."""

    body: Body
    layout: Layout
    columns: Columns
    stamps: dict[int, Stamps]  # the column of dates, and that of times of day
    numbers: dict[int, Numbers]  # the others

    def only(self, keep: np.ndarray) -> "TimeCells":
        return self._replace(
            body=self.body.only(keep),
            stamps={column: stamps.only(keep) for column, stamps in self.stamps.items()},
            numbers={column: numbers.only(keep) for column, numbers in self.numbers.items()},
        )


def read_time_cells(body: Body, layout: Layout, columns: Columns, dialect: Dialect) -> TimeCells:
    stamps = {}
    for column in (columns.date, columns.time):
        if column is not None:
            names = [name for name, holder in layout.fields.items() if holder == column]
            stamps[column] = (
                _from_numbers(body, layout, names[0], dialect) if names else read_stamps(body.cells[column])
            )
    if columns.time is not None:
        _count_days(stamps[columns.time])
    if columns.zone is not None and stamps:
        _add_zones(list(stamps.values())[-1], body, columns.zone)
    numbers = {column: read_numbers(body, column, dialect) for column in columns.times if column not in stamps}
    if columns.date is not None and columns.time is not None:
        stamps[columns.date] = _carried_down(stamps[columns.date], stamps[columns.time], body, columns.date)
    return TimeCells(body, layout, columns, stamps, numbers)


def _carried_down(dates: Stamps, times: Stamps, body: Body, column: int) -> Stamps:
    """Field sheets give the date only where it changes."""
    lacks_date = (body.cells[column] == b"") & (times.status == GOOD)
    if not lacks_date.any():
        return dates
    rows = np.arange(len(lacks_date))
    last_dated = np.maximum.accumulate(np.where(dates.status == GOOD, rows, 0))
    body.log.add(TIMES_UNDERSTOOD.found("Carried each date down to the rows that have none."))
    return dates.only(np.where(lacks_date, last_dated, rows))


def _from_numbers(body: Body, layout: Layout, lead: str, dialect: Dialect) -> Stamps:
    """`lead` is the first of the fields of a date or a time, or the order of the digits that make one."""
    is_run_together = lead not in _FIELDS_AFTER
    columns = {name: layout.fields[name] for name in _FIELDS_AFTER.get(lead, [lead]) if name in layout.fields}
    numbers = {name: _field(body, name, column, dialect) for name, column in columns.items()}
    stamps = Stamps.empty(len(body.numbers))
    stamps.status[:] = np.max([field.status for field in numbers.values()], axis=0)
    fields = {name: np.where(stamps.status == GOOD, field.values, 1) for name, field in numbers.items()}
    meaning = "time of day" if lead in ("hour", "hhmm", "hhmmss") else "date"
    if is_run_together:
        fields = _split(fields[lead], lead)
        meaning += "" if "a" in fields else f", written as {lead}"
    body.log.add(TIMES_UNDERSTOOD.found(f"Took {layout.listing(list(columns.values()), ' and ')} for the {meaning}."))

    is_sound = np.all([(values >= 0) & (values < YEARS.stop) for values in fields.values()], axis=0)
    fields = {name: np.where(is_sound, values, 1) for name, values in fields.items()}
    if "hour" in fields:
        hour, minute, second = (fields.get(name, 0) for name in _TIME_FIELDS)
        stamps.time[:] = np.rint((3600 * hour + 60 * minute + second) * SECOND)
        stamps.parts[:] = 3
        is_sound &= (minute < 60) & (second < 60) & (stamps.time <= DAY)
    if "a" in fields:
        stamps.style[:] = OPEN_ORDER
        stamps.a[:], stamps.b[:], stamps.c[:] = fields["a"], fields["b"], fields.get("year", fields.get("c"))
    elif "year" in fields:
        stamps.style[:] = KNOWN_ORDER
        stamps.a[:], stamps.b[:], stamps.c[:] = fields["year"], fields.get("month", 1), fields.get("day", 1)
        if "day" not in fields and "day of year" in fields:
            new_years_days, _ = days_in_order(stamps, "ymd")
            _set_dates(stamps, new_years_days + fields["day of year"].astype(int) - 1)
    is_sound &= np.all([values % 1 == 0 for name, values in fields.items() if name not in _TIME_FIELDS], axis=0)
    stamps.status[~is_sound] = UNREADABLE
    return stamps


def _field(body: Body, name: str, column: int, dialect: Dialect) -> Numbers:
    """A month may be given by its name."""
    numbers = read_numbers(body, column, dialect)
    if name == "month":
        for form, rows in by_shape(body.cells[column]):
            if month := month_number(form):
                numbers.values[rows] = month
                numbers.status[rows] = GOOD
    return numbers


def _split(numbers: np.ndarray, order: str) -> dict[str, np.ndarray]:
    """The fields of numbers whose digits are in an order such as yyyymmdd. They are taken from the right."""
    fields = {}
    while order:
        letters = "yyyy" if order.endswith("yyyy") else order[-2:]
        order = order.removesuffix(letters)
        name = _LETTERS.get(letters) or ("minute" if order.endswith("hh") else "month")
        fields[name] = numbers % 10 ** len(letters) if order else numbers
        numbers = numbers // 10 ** len(letters)
    return fields


def _set_dates(stamps: Stamps, days_since_1970: np.ndarray) -> None:
    dates = days_since_1970.astype("M8[D]")
    months = dates.astype("M8[M]")
    stamps.a[:] = months.astype(int) // 12 + 1970
    stamps.b[:] = months.astype(int) % 12 + 1
    stamps.c[:] = (dates - months).astype(int) + 1


def _count_days(times: Stamps) -> None:
    """Add the days of a spreadsheet's times past 24:00, which it gives as dates at the start of its calendar."""
    is_early = (times.style == KNOWN_ORDER) & (times.a <= 1904)
    if is_early.any():
        # Excel's day 1 is 1 January 1900, LibreOffice's is the day before, and an old Mac's 2 January 1904.
        day_zero = "1904-01-01" if 1904 in times.a else "1899-12-30" if 1899 in times.a else "1899-12-31"
        days = days_in_order(times, "ymd")[0] - np.datetime64(day_zero).astype(int)
        times.time[is_early] += days[is_early] * DAY
        times.parts[is_early] = 3
    times.status[(times.style != NO_DATE) & ~is_early & (times.parts == 0)] = UNREADABLE


def _add_zones(stamps: Stamps, body: Body, column: int) -> None:
    """A name that is not known does no harm so long as it is the only one."""
    cells = body.cells[column]
    names = [name for name in set(cells[stamps.status == GOOD].tolist()) if not is_missing(text_of(name))]
    for name in sorted(names):
        hours = zone_of(text_of(name))
        rows = (cells == name) & ~stamps.zoned
        if hours is not None:
            stamps.zone[rows] = 60 * hours
            stamps.zoned[rows] = True
        elif len(names) > 1 and rows.any():
            advice = "Write its offset, such as +02:00."
            raise body.fault(column, int(rows.argmax()), "is not a known time zone.", advice)
    if len(names) > 1:
        body.log.add(
            TIME_ZONES.found("The file's time zone changes, which is allowed for in the time between readings.")
        )
