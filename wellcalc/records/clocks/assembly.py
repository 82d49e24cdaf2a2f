"""A row's date, time of day and zone, from whichever columns hold them."""

import numpy as np

from ..columns.body import Body
from ..columns.cells import GOOD, UNREADABLE, by_shape, is_missing, month_number, text_of
from ..columns.choice import Columns, describe
from ..columns.layout import Layout
from ..columns.numbers import Dialect, read_numbers
from .stamps import ANY_ORDER, DAY, KNOWN_ORDER, NO_DATE, SECOND, YEAR_LAST, YEARS, Stamps, days_in_order, read_stamps
from .zones import zone_of

_LETTERS = {"yyyy": "year", "dd": "day", "hh": "hour", "ss": "second", "aa": "a", "bb": "b", "cc": "c"}


def read_clock(body: Body, layout: Layout, columns: Columns, dialect: Dialect) -> dict[int, Stamps]:
    """The stamps of the column of dates and of the column of times, by their indices."""
    stamps = {}
    for index in (index for index in (columns.date, columns.time) if index is not None):
        names = [name for name, column in layout.fields.items() if column == index]
        stamps[index] = _from_numbers(body, layout, names[0], dialect) if names else read_stamps(body.cells[index])
    if columns.time is not None:
        _count_days(stamps[columns.time])
    if columns.zone is not None and stamps:
        _add_zones(list(stamps.values())[-1], body, columns.zone)
    return stamps


def _from_numbers(body: Body, layout: Layout, lead: str, dialect: Dialect) -> Stamps:
    """`lead` is the first of the fields of a date or a time, or the order of the digits that make one."""
    groups = {"year": ("year", "month", "day", "day of year"), "hour": ("hour", "minute", "second")}
    columns = {name: layout.fields[name] for name in groups.get(lead, [lead]) if name in layout.fields}
    read = {name: _field(body, name, index, dialect) for name, index in columns.items()}
    stamps = Stamps.empty(len(body.numbers))
    stamps.status[:] = np.max([status for _, status in read.values()], axis=0)
    fields = {name: np.where(stamps.status == GOOD, values, 1) for name, (values, _) in read.items()}
    listing = " and ".join(describe(layout, index) for index in columns.values())
    written = f", written as {lead}" if lead not in groups and "aa" not in lead else ""
    body.log.note(f"took {listing} for the {'time of day' if lead[0] == 'h' else 'date'}{written}.")
    if lead not in groups:
        fields = _split(fields[lead], lead)
    sound = np.all([(values >= 0) & (values < YEARS.stop) for values in fields.values()], axis=0)
    fields = {name: np.where(sound, values, 1) for name, values in fields.items()}
    if "hour" in fields:
        hour, minute, second = (fields.get(name, 0) for name in ("hour", "minute", "second"))
        stamps.time[:], stamps.parts[:] = np.rint((3600 * hour + 60 * minute + second) * SECOND), 3
        sound &= (minute < 60) & (second < 60) & (stamps.time <= DAY)
    if "a" in fields:
        stamps.style[:] = YEAR_LAST if "year" in fields else ANY_ORDER
        stamps.a[:], stamps.b[:], stamps.c[:] = fields["a"], fields["b"], fields.get("year", fields.get("c"))
    elif "year" in fields:
        stamps.style[:] = KNOWN_ORDER
        stamps.a[:], stamps.b[:], stamps.c[:] = fields["year"], fields.get("month", 1), fields.get("day", 1)
        if "day" not in fields and "day of year" in fields:
            _set_dates(stamps, days_in_order(stamps, "ymd")[0] + fields["day of year"].astype(int) - 1)
    sound &= np.all([values % 1 == 0 for name, values in fields.items() if name not in groups["hour"]], axis=0)
    stamps.status[~sound] = UNREADABLE
    return stamps


def _field(body: Body, name: str, column: int, dialect: Dialect) -> tuple[np.ndarray, np.ndarray]:
    values, status, _ = read_numbers(body, column, dialect)
    for form, rows in by_shape(body.cells[column]) if name == "month" else ():
        if month_number(form):
            values[rows], status[rows] = month_number(form), GOOD
    return values, status


def _split(numbers: np.ndarray, order: str) -> dict[str, np.ndarray]:
    """The fields of numbers whose digits are in an order such as yyyymmdd."""
    fields = {}
    while order:
        letters = "yyyy" if order.endswith("yyyy") else order[-2:]
        order = order.removesuffix(letters)
        name = _LETTERS.get(letters) or ("minute" if order.endswith("hh") else "month")
        numbers, fields[name] = np.divmod(numbers, 10 ** len(letters)) if order else (numbers, numbers)
    return fields


def _set_dates(stamps: Stamps, days: np.ndarray) -> None:
    dates = days.astype("M8[D]")
    months = dates.astype("M8[M]")
    years, stamps.b[:] = np.divmod(months.astype(int), 12)
    stamps.a[:], stamps.b[:], stamps.c[:] = years + 1970, stamps.b + 1, (dates - months).astype(int) + 1


def _count_days(times: Stamps) -> None:
    """Add the days of a spreadsheet's times past 24:00, which it gives as dates at the start of its calendar."""
    early = (times.style == KNOWN_ORDER) & (times.a <= 1904)
    if early.any():
        # Excel's day 1 is 1 January 1900, LibreOffice's is the day before, and an old Mac's 2 January 1904.
        zero = "1904-01-01" if 1904 in times.a else "1899-12-30" if 1899 in times.a else "1899-12-31"
        days = days_in_order(times, "ymd")[0] - np.datetime64(zero).astype(int)
        times.time[early] += days[early] * DAY
        times.parts[early] = 3
    times.status[(times.style != NO_DATE) & ~early & (times.parts == 0)] = UNREADABLE


def _add_zones(stamps: Stamps, body: Body, column: int) -> None:
    """A name that is not known does no harm so long as it is the only one."""
    cells = body.cells[column]
    names = [name for name in set(cells[stamps.status == GOOD].tolist()) if not is_missing(text_of(name))]
    for name in sorted(names):
        hours, rows = zone_of(text_of(name)), (cells == name) & ~stamps.zoned
        if hours is not None:
            stamps.zone[rows], stamps.zoned[rows] = 60 * hours, True
        elif len(names) > 1 and rows.any():
            raise body.fault(column, int(rows.argmax()), "is not a known time zone. Write its offset, such as +02:00.")
    if len(names) > 1:
        body.log.note("its time zone changes, which is allowed for in the time between readings.")
