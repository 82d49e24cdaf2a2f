"""Dates and times of day, taken apart into fields; and the order of day, month and year."""

import re
from dataclasses import dataclass, fields

import numpy as np

from ..columns.cells import GOOD, MISSING, UNREADABLE, by_shape, is_missing, letters, match_stamp, month_number
from .zones import ZONES

ORDERS = ("dmy", "mdy", "ymd")
SECOND = 1_000_000  # times are counted in microseconds
HOUR, DAY = 3600 * SECOND, 86400 * SECOND
YEARS = range(1700, 2200)  # the oldest records of levels are from the 18th century; any other year is a slip
NO_DATE, KNOWN_ORDER, YEAR_LAST, ANY_ORDER = range(4)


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
        return cls(*(np.zeros(rows, each) for each in ("i1", "i1", "i2", "i2", "i2", "i8", "i1", "i1", "i2", "?")))

    def only(self, keep: np.ndarray) -> "Stamps":
        return Stamps(*(getattr(self, each.name)[keep] for each in fields(self)))


def read_stamps(cells: np.ndarray) -> Stamps:
    stamps = Stamps.empty(len(cells))
    for form, rows in by_shape(cells):
        match = match_stamp(form)
        if match is None:
            stamps.status[rows] = MISSING if is_missing(form) else UNREADABLE
        else:
            _fill(stamps, rows, match, letters(cells[rows]))
    return stamps


def _fill(stamps: Stamps, rows: np.ndarray, match: re.Match[str], text: np.ndarray) -> None:
    def field(name: str) -> np.ndarray:
        value = np.zeros(len(rows), np.int64)
        if match[name] and match[name].isalpha():
            return value + month_number(match[name])
        for index in range(*match.span(name)):
            value = 10 * value + (text[:, index] - ord("0"))
        return value

    if match["a"]:
        order, style = "abc", YEAR_LAST if match["c"] == "0000" else ANY_ORDER
        if match["a"] == "0000" or match["a"].isalpha() or match["b"].isalpha():
            order, style = "abc" if match["a"] == "0000" else "cab" if match["a"].isalpha() else "cba", KNOWN_ORDER
        stamps.a[rows], stamps.b[rows], stamps.c[rows] = map(field, order)
        stamps.style[rows] = style
    if not match["hour"]:
        return
    hour, minute, second = field("hour"), field("minute"), field("second")
    sound = (minute < 60) & (second < 60)
    if match["meridian"]:
        sound &= (hour <= 12) & ((hour > 0) | (match["meridian"] == "a"))
        hour = hour % 12 + 12 * (match["meridian"] == "p")
    elif match["a"]:
        sound &= (hour < 24) | (hour + minute + second == 24) & (hour == 24)
    fraction = field("fraction") * SECOND // 10 ** len(match["fraction"] or "")
    time = hour * HOUR + (60 * minute + second) * SECOND + fraction * (1 if match["second"] else 60)
    stamps.time[rows] = -time if match["sign"] else time
    stamps.parts[rows], stamps.meridian[rows] = 3 if match["second"] else 2, bool(match["meridian"])
    if match["zone"] or match["side"]:
        offset = (60 * field("zone_hour") + field("zone_minute")) * (-1 if match["side"] == "-" else 1)
        stamps.zone[rows], stamps.zoned[rows] = offset if match["side"] else 60 * ZONES[match["zone"]], True
    stamps.status[rows] = np.where(sound, GOOD, UNREADABLE)


def days_in_order(stamps: Stamps, order: str) -> tuple[np.ndarray, np.ndarray]:
    """Days since 1970 if the dates are written in this order, and which of them exist."""
    written = dict(zip(order, (stamps.a, stamps.b, stamps.c), strict=True))
    known = stamps.style == KNOWN_ORDER
    year, month, day = (
        np.where(known, fixed, written[part]).astype(np.int32)
        for part, fixed in zip("ymd", (stamps.a, stamps.b, stamps.c), strict=True)
    )
    year = np.where(year < 70, year + 2000, np.where(year < 100, year + 1900, year))
    exists = (year >= YEARS.start) & (year < YEARS.stop) & (month >= 1) & (month <= 12) & (day >= 1)
    firsts = np.arange(f"{YEARS.start}-01", f"{YEARS.stop}-02", dtype="M8[M]").astype("M8[D]").astype(np.int32)
    months = np.where(exists, (year - YEARS.start) * 12 + month - 1, 0)
    days = firsts[months] + day - 1
    return days, exists & (days < firsts[months + 1])
