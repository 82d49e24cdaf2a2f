"""Columns of numbers that are really a date or a time of day: Year, Month and Day, or 20190523 and 001500."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..clocks.stamps import YEARS
from .cells import WITH_DATE, Kind, month_number, tidy
from .labels import ELAPSED, Role
from .layout import Layout

# What each field is called. A plural such as "Hours" is an elapsed time.
_FIELDS = {
    "year": r"year|yr|yy(yy)?|jahr|jaar|annee|ano|anno|ar",
    "month": r"month|mon?|mth|mm|monat|maand|mois|mes|mese|manad",
    "day of year": r"doy|jday|(julian|year) day|day of (the )?year",
    "day": r"day|dd|dy|tag|dag|jour|dia|giorno",
    "hour": r"hour|hr|hh|stunde|uur|heure|hora|ora|timme",
    "minute": r"minutes?|min|mi|mn|mm|minuut|minuto|minut",
    "second": r"seconds?|sec|ss|sekunde?|seconde|segundo|secondo",
}
_MOST = {"hour": 24, "minute": 59.999, "second": 59.999}  # a column that passes this holds elapsed times
_DAY_OF_MONTH = "(?:0[1-9]|[12][0-9]|3[01])"
_DATE = f"(?:1[89]|20)[0-9][0-9](?:0[1-9]|1[0-2]){_DAY_OF_MONTH}"
_HOUR = "(?:[01][0-9]|2[0-4])"
_SIXTY = "[0-5][0-9]"
# Digits that are run together, by their order, and whether only a heading can show them to be a date.
# The letters a, b and c stand for fields whose order is still open.
_RUNS = {
    "yyyymmdd": (_DATE, False),
    "yyyymmddhh": (_DATE + _HOUR, False),
    "yyyymmddhhmm": (_DATE + _HOUR + _SIXTY, False),
    "yyyymmddhhmmss": (_DATE + _HOUR + _SIXTY * 2, False),
    "aabbyyyy": (f"(?:{_DAY_OF_MONTH}|[1-9]){_DAY_OF_MONTH}(?:19|20)[0-9][0-9]", True),
    "aabbcc": ("[0-9]{6}", True),
}
# A spreadsheet's time of day past 24:00 is a date in the first days of its calendar, which begins in 1900 or 1904.
_FIRST_DAYS = re.compile(r"(?:1899-12-3|1900-0[12]-\d|1904-0[12]-\d)\d\b.*")


class _Run(NamedTuple):
    """A column of digits that are run together."""

    order: str  # such as yyyymmdd
    column: int


def find_calendar(layout: Layout, elapsed_unit_given: bool) -> Layout:
    """The layout with such columns marked. The first of a date's or a time's columns stands for them all."""
    kinds = [Kind.TIME if _runs_past_midnight(layout, column) else kind for column, kind in enumerate(layout.kinds)]
    date_fields, time_fields = _named_fields(layout)
    fields: dict[str, int] = {}
    if not any(kind in WITH_DATE for kind in kinds):
        if "year" in date_fields and len(date_fields) > 1:
            fields |= date_fields
            kinds[date_fields["year"]] = Kind.DATE
        elif run := _date_run(layout):
            fields[run.order] = run.column
            kinds[run.column] = Kind.DATETIME if "hh" in run.order else Kind.DATE
    is_dated = any(kind in WITH_DATE for kind in kinds)
    if Kind.TIME not in kinds and (Kind.DATE in kinds or not is_dated):
        if is_dated and time_fields:
            fields |= time_fields
            kinds[time_fields["hour"]] = Kind.TIME
        elif not elapsed_unit_given and (run := _time_run(layout, kinds, is_dated, set(date_fields.values()))):
            fields[run.order] = run.column
            kinds[run.column] = Kind.TIME
    for column in (*date_fields.values(), *time_fields.values()):
        if is_dated and kinds[column] not in (Kind.DATE, Kind.TIME):
            kinds[column] = Kind.FIELD
    return replace(layout, kinds=kinds, fields=fields)


def _runs_past_midnight(layout: Layout, column: int) -> bool:
    """Whether a column of dates and times is really one of times of day, of which some pass 24:00."""
    if layout.kinds[column] is not Kind.DATETIME:
        return False
    cells = layout.cells(column)
    dates = [cell for cell in cells if ":" not in cell[:3]]
    return (len(dates) < len(cells) or Kind.DATE in layout.kinds) and all(map(_FIRST_DAYS.fullmatch, dates))


def _named_fields(layout: Layout) -> tuple[dict[str, int], dict[str, int]]:
    """The columns of a date's fields, and those of a time's."""
    words = [label.name or label.text.lower() for label in layout.labels]
    fields: dict[str, int] = {}
    for column, word in enumerate(words):
        for name, pattern in _FIELDS.items():
            if name not in fields and re.fullmatch(pattern, word) and _can_hold(layout, column, word, name, fields):
                fields[name] = column
                break
    time = {name: fields[name] for name in _MOST if name in fields}
    date = {name: column for name, column in fields.items() if name not in time}
    if "month" not in date:
        if "year" not in date or layout.numbers(date["year"])[0] < YEARS.start:
            date = {}  # a Day alone is an elapsed time
        elif "day" in date:
            date.setdefault("day of year", date.pop("day"))
    is_elapsed = "hour" not in time or (words[time["hour"]] == "hr" and len(time) == 1 and not date)
    return date, {} if is_elapsed else time


def _can_hold(layout: Layout, column: int, word: str, name: str, earlier_fields: dict[str, int]) -> bool:
    """Whether the cells suit the field of this name. `word` is the column's heading."""
    values = layout.numbers(column)
    cells = layout.cells(column)
    if name == "month" and cells and all(month_number(tidy(cell).lower()) for cell in cells):
        return True
    if not values:
        return False
    if name == "month" and word == "mm":  # which may be the minute, or millimetres
        return "hour" not in earlier_fields and max(values) <= 12
    return name not in _MOST or 0 <= min(values) <= max(values) <= _MOST[name]


def _digits(layout: Layout, column: int) -> list[str]:
    """A column's cells, if it may hold times and they are all whole numbers."""
    label = layout.labels[column]
    may_be_clock = label.role in (Role.TIME, Role.UNKNOWN) and not label.unit and not re.search(ELAPSED, label.name)
    if layout.kinds[column] is not Kind.NUMBER or not may_be_clock:
        return []
    cells = [re.sub(r"\.0+$", "", cell) for cell in layout.cells(column)]
    return cells if all(map(str.isdecimal, cells)) else []


def _date_run(layout: Layout) -> _Run | None:
    for column, label in enumerate(layout.labels):
        cells = _digits(layout, column)
        is_headed = re.search("dat[eu]|fecha|yymm|mmyy|ddyy", label.text.lower())
        for order, (pattern, needs_heading) in _RUNS.items():
            if cells and (is_headed or not needs_heading) and all(re.fullmatch(pattern, cell) for cell in cells):
                return _Run(order, column)
    return None


def _time_run(layout: Layout, kinds: list[Kind], is_dated: bool, date_fields: set[int]) -> _Run | None:
    """0930 or 093000. Elapsed times such as 1, 10 and 100 would fit too, so the file must show that it is a clock."""
    for column, label in enumerate(layout.labels):
        cells = _digits(layout, column) if kinds[column] is Kind.NUMBER and column not in date_fields else []
        stated = re.search(r"hhmm(ss)?", label.text.lower())
        follows_date = column > 0 and (kinds[column - 1] is Kind.DATE or column - 1 in date_fields)
        if not cells or not (stated or label.role is Role.TIME or (follows_date and not label.text)):
            continue
        widths = set(map(len, cells))
        order = stated[0] if stated else "hhmmss" if max(widths) > 4 else "hhmm"
        if not all(re.fullmatch(_HOUR + _SIXTY * (len(order) // 2 - 1), cell.zfill(len(order))) for cell in cells):
            continue
        is_written_as_clock = widths == {len(order)} and (label.role or any(cell[0] == "0" for cell in cells))
        if stated or (is_dated and is_written_as_clock) or _ticks_evenly(cells, order):
            return _Run(order, column)
    return None


def _ticks_evenly(cells: list[str], order: str) -> bool:
    """Whether the steps are all alike as times of day but not as numbers, as from 930 to 945 to 1000."""
    hhmmss = [int(cell) * (100 if order == "hhmm" else 1) for cell in cells]
    seconds = [number // 10_000 * 3600 + number // 100 % 100 * 60 + number % 100 for number in hhmmss]
    clock_steps = {(later - earlier) % 86400 for earlier, later in pairwise(seconds)}
    plain_steps = {later - earlier for earlier, later in pairwise(hhmmss)}
    # From 10, 20, 30, 40 and 50, elapsed times often go on to 100, which would be one o'clock.
    return len(clock_steps) == 1 and len(plain_steps) > 1 and max(hhmmss) > 10_000
