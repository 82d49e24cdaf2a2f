"""Dates and times of day, taken apart into fields; and the order of day, month and year.

The parser is our own: libraries for dates were tried, and did worse.
"""

import re
from dataclasses import dataclass, fields

import numpy as np

from ..columns.cells import GOOD, MISSING, UNREADABLE, batches, by_shape, is_missing, letters, match_stamp, month_number
from .zones import ZONES

ORDERS = ("dmy", "mdy", "ymd")
SECOND = 1_000_000  # times are counted in microseconds
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
YEARS = range(1700, 2200)  # the oldest records of levels are from the 18th century; any other year is a slip
_FIRST_SHORT_YEAR = 70  # from which one of two digits is of the 20th century, as in Unix's clock
NO_DATE, KNOWN_ORDER, OPEN_ORDER = range(3)  # the styles of a date, in arrays


@dataclass
class Stamps:
    """An array for each field. A date of known order is stored as year, month, day; any other as it is written."""

    status: np.ndarray
    style: np.ndarray
    a: np.ndarray
    b: np.ndarray
    c: np.ndarray
    time: np.ndarray  # since midnight, if the first field is hours
    parts: np.ndarray  # 0 with no time, 2 for 9:05, 3 for 9:05:00
    meridian: np.ndarray  # 1 with AM or PM
    zone: np.ndarray  # minutes east of Greenwich
    zoned: np.ndarray  # whether the zone is stated

    @classmethod
    def empty(cls, rows: int) -> "Stamps":
        return cls(*(np.zeros(rows, size) for size in ("i1", "i1", "i2", "i2", "i2", "i8", "i1", "i1", "i2", "?")))

    def only(self, keep: np.ndarray) -> "Stamps":
        return Stamps(*(getattr(self, field.name)[keep] for field in fields(self)))


def read_stamps(cells: np.ndarray) -> Stamps:
    stamps = Stamps.empty(len(cells))
    for form, rows in by_shape(cells):
        match = match_stamp(form)
        if match is None:
            stamps.status[rows] = MISSING if is_missing(form) else UNREADABLE
            continue
        for batch in batches(len(rows)):
            text = letters(cells[rows[batch]])
            if match["a"]:
                _fill_dates(stamps, rows[batch], match, text)
            if match["hour"]:
                _fill_times(stamps, rows[batch], match, text)
    return stamps


def _field(name: str, match: re.Match[str], text: np.ndarray) -> np.ndarray:
    """The number in each row of `text`, at the place where the rows' shape has this field; 0 if it has none."""
    values = np.zeros(len(text), np.int64)
    if match[name] and match[name].isalpha():
        return values + month_number(match[name])
    for index in range(*match.span(name)):
        values = 10 * values + (text[:, index] - ord("0"))
    return values


def _fill_dates(stamps: Stamps, rows: np.ndarray, match: re.Match[str], text: np.ndarray) -> None:
    if match["a"] == "0000":  # 2024-05-17
        order, style = "abc", KNOWN_ORDER
    elif match["a"].isalpha() or not match["b"]:  # May 17, 2024 or 05/2024
        order, style = "cab", KNOWN_ORDER
    elif match["b"].isalpha():  # 17 May 2024
        order, style = "cba", KNOWN_ORDER
    else:
        order, style = "abc", OPEN_ORDER
    stamps.a[rows], stamps.b[rows], stamps.c[rows] = (_field(name, match, text) for name in order)
    stamps.style[rows] = style
    if not (match["b"] and match["c"]):
        stamps.c[rows] = 1  # a month alone stands for its first day


def _fill_times(stamps: Stamps, rows: np.ndarray, match: re.Match[str], text: np.ndarray) -> None:
    hour, minute, second = (_field(name, match, text) for name in ("hour", "minute", "second"))
    is_sound = (minute < 60) & (second < 60)
    if match["meridian"]:
        is_sound &= (hour <= 12) & ((hour > 0) | (match["meridian"] == "a"))
        hour = hour % 12 + 12 * (match["meridian"] == "p")
    elif match["a"]:
        is_sound &= (hour < 24) | ((hour == 24) & (minute + second == 0))
    fraction = _field("fraction", match, text) * SECOND // 10 ** len(match["fraction"] or "")
    time = hour * HOUR + minute * MINUTE + second * SECOND + fraction * (1 if match["second"] else 60)
    stamps.time[rows] = -time if match["sign"] else time
    stamps.parts[rows] = 3 if match["second"] else 2
    stamps.meridian[rows] = bool(match["meridian"])
    stamps.status[rows] = np.where(is_sound, GOOD, UNREADABLE)
    stamps.zoned[rows] = bool(match["zone"] or match["side"])
    if match["side"]:
        offset = 60 * _field("zone_hour", match, text) + _field("zone_minute", match, text)
        stamps.zone[rows] = -offset if match["side"] == "-" else offset
    elif match["zone"]:
        stamps.zone[rows] = 60 * ZONES[match["zone"]]


def days_in_order(stamps: Stamps, order: str) -> tuple[np.ndarray, np.ndarray]:
    """Days since 1970 if the dates are written in this order, and which of them exist."""
    written = dict(zip(order, (stamps.a, stamps.b, stamps.c), strict=True))
    is_known = stamps.style == KNOWN_ORDER
    year = np.where(is_known, stamps.a, written["y"])
    month = np.where(is_known, stamps.b, written["m"])
    day = np.where(is_known, stamps.c, written["d"])
    year = np.where(year < _FIRST_SHORT_YEAR, year + 2000, np.where(year < 100, year + 1900, year))
    exists = (year >= YEARS.start) & (year < YEARS.stop) & (month >= 1) & (month <= 12) & (day >= 1)
    month_starts = np.arange(f"{YEARS.start}-01", f"{YEARS.stop}-02", dtype="M8[M]").astype("M8[D]").astype(np.int32)
    months = np.where(exists, (year - YEARS.start) * 12 + month - 1, 0)
    days = month_starts[months] + day - 1
    return days, exists & (days < month_starts[months + 1])
