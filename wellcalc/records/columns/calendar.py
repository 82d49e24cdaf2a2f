"""Columns of numbers that are really a date or a time of day: Year, Month and Day, or 20190523 and 001500."""

import re
from dataclasses import replace
from itertools import pairwise

from ..clocks.stamps import YEARS
from .cells import month_number, tidy
from .labels import ELAPSED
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
_HOUR, _SIXTY = "(?:[01][0-9]|2[0-4])", "[0-5][0-9]"
# Digits that are run together, and whether only a heading can show them to be a date.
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


def find_calendar(layout: Layout, elapsed_unit_given: bool) -> Layout:
    """The layout with such columns marked. The first of a date's or a time's columns stands for them all."""
    kinds = ["time" if _runs_past_midnight(layout, index) else kind for index, kind in enumerate(layout.kinds)]
    date, time = _named_fields(layout)
    used: dict[str, int] = {}
    if "date" not in kinds and "datetime" not in kinds:
        if "year" in date and len(date) > 1:
            used, kinds[date["year"]] = dict(date), "date"
        elif run := _date_run(layout):
            used, kinds[run[1]] = dict([run]), "datetime" if "hh" in run[0] else "date"
    dated = "date" in kinds or "datetime" in kinds
    if "time" not in kinds and ("date" in kinds or not dated):
        if dated and time:
            used, kinds[time["hour"]] = used | time, "time"
        elif not elapsed_unit_given and (run := _time_run(layout, kinds, dated, set(date.values()))):
            used, kinds[run[1]] = used | dict([run]), "time"
    for index in (*date.values(), *time.values()) if dated else ():
        kinds[index] = kinds[index] if kinds[index] in ("date", "time") else "field"
    return replace(layout, kinds=kinds, fields=used)


def _runs_past_midnight(layout: Layout, index: int) -> bool:
    """Whether a column of dates and times is really one of times of day, of which some pass 24:00."""
    dates = [cell for cell in layout.cells(index) if ":" not in cell[:3]]
    mixed = layout.kinds[index] == "datetime" and (len(dates) < len(layout.cells(index)) or "date" in layout.kinds)
    return mixed and all(map(_FIRST_DAYS.fullmatch, dates))


def _named_fields(layout: Layout) -> tuple[dict[str, int], dict[str, int]]:
    """The columns of a date's fields, and those of a time's."""
    found: dict[str, int] = {}
    words = [label.name or label.text.lower() for label in layout.labels]
    for index, word in enumerate(words):
        for name in (name for name, pattern in _FIELDS.items() if name not in found and re.fullmatch(pattern, word)):
            values, cells = layout.numbers(index), layout.cells(index)
            if name == "month":  # MM may be the minute, or millimetres
                fits = all(month_number(tidy(cell).lower()) for cell in cells) or (
                    bool(values) and (word != "mm" or ("hour" not in found and max(values) <= 12))
                )
            else:
                fits = bool(values) and (name not in _MOST or 0 <= min(values) <= max(values) <= _MOST[name])
            if cells and fits:
                found[name] = index
                break
    time = {name: found.pop(name) for name in _MOST if name in found}
    if "month" not in found:
        if "year" not in found or layout.numbers(found["year"])[0] < YEARS.start:
            found = {}  # a Day alone is an elapsed time
        elif "day" in found:
            found.setdefault("day of year", found.pop("day"))
    alone = "hour" not in time or (words[time["hour"]] == "hr" and len(time) == 1 and not found)
    return found, {} if alone else time


def _digits(layout: Layout, index: int) -> list[str]:
    """A column's cells, if it may hold times and they are all whole numbers."""
    label, cells = layout.labels[index], [re.sub(r"\.0+$", "", cell) for cell in layout.cells(index)]
    fits = layout.kinds[index] == "number" and label.role in ("time", "") and not label.unit
    return cells if fits and not re.search(ELAPSED, label.name) and all(map(str.isdecimal, cells)) else []


def _date_run(layout: Layout) -> tuple[str, int] | None:
    for index, label in enumerate(layout.labels):
        cells, headed = _digits(layout, index), bool(re.search("dat[eu]|fecha|yymm|mmyy|ddyy", label.text.lower()))
        for name, (pattern, needs_heading) in _RUNS.items():
            if cells and (headed or not needs_heading) and all(re.fullmatch(pattern, cell) for cell in cells):
                return name, index
    return None


def _time_run(layout: Layout, kinds: list[str], dated: bool, taken: set[int]) -> tuple[str, int] | None:
    """0930 or 093000. Elapsed times such as 1, 10 and 100 would fit too, so the file must show that it is a clock."""
    for index, label in enumerate(layout.labels):
        cells = _digits(layout, index) if kinds[index] == "number" and index not in taken else []
        stated = re.search(r"hhmm(ss)?", label.text.lower())
        after_date = kinds[index - 1 : index] in (["date"], ["field"]) or index - 1 in taken
        if not cells or not (stated or label.role == "time" or (after_date and not label.text)):
            continue
        widths = set(map(len, cells))
        name = stated[0] if stated else "hhmmss" if max(widths) > 4 else "hhmm"
        if not all(re.fullmatch(_HOUR + _SIXTY * (len(name) // 2 - 1), cell.zfill(len(name))) for cell in cells):
            continue
        padded = widths == {len(name)} and any(cell[0] == "0" for cell in cells)
        if stated or (dated and (padded or (label.role and widths == {len(name)}))) or _ticks_evenly(cells, name):
            return name, index
    return None


def _ticks_evenly(cells: list[str], name: str) -> bool:
    """Whether the steps are all alike as times of day but not as numbers, as from 930 to 945 to 1000."""
    numbers = [int(cell) * (100 if name == "hhmm" else 1) for cell in cells]
    seconds = [each // 10_000 * 3600 + each // 100 % 100 * 60 + each % 100 for each in numbers]
    steps = {(later - earlier) % 86400 for earlier, later in pairwise(seconds)}
    # From 10, 20, 30, 40 and 50, elapsed times often go on to 100.
    return len(steps) == 1 < len({later - earlier for earlier, later in pairwise(numbers)}) and max(numbers) > 10_000
