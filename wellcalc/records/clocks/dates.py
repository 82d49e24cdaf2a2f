"""Settling the order of day, month and year, and reading the clock times that users type."""

import datetime
import re
from typing import Any

import numpy as np

from ..columns.body import Body
from ..columns.cells import GOOD, pack
from ..settings import FileLog, Settings
from .stamps import ANY_ORDER, DAY, KNOWN_ORDER, NO_DATE, ORDERS, SECOND, Stamps, days_in_order, read_stamps

_WORDS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}


def settle_dates(
    stamps: Stamps, body: Body, column: int, heading: str, preamble: str, elapsed: np.ndarray | None, settings: Settings
) -> tuple[np.ndarray, str]:
    """Each row's days since 1970, and the order in which they are written ("" if that was never in doubt)."""
    open_rows = np.flatnonzero(stamps.style != KNOWN_ORDER)
    hint = re.search(r"(?i)\b(d|m|y)\1*[-/._]?(?!\1)(d|m|y)\2*[-/._]?(?!\1|\2)(d|m|y)\3*\b", heading)
    stated = settings.date_order or (hint and "".join(hint.groups()).lower())
    orders = ["ymd"] if not len(open_rows) else [stated] if stated in ORDERS else list(ORDERS)
    readings = {order: days_in_order(stamps, order) for order in orders}
    days = {order: found for order, (found, exists) in readings.items() if exists.all()}
    if not days:
        order = max(readings, key=lambda each: readings[each][1].argmin())
        remedy = f"Correct it, or check {settings.name('date_order')}." if settings.date_order else "Correct it."
        raise body.fault(column, int(readings[order][1].argmin()), f"is no date in the order {_WORDS[order]}. {remedy}")
    if not len(open_rows):
        return days["ymd"], ""
    reason = "as stated" if len(orders) == 1 else "as only that order gives real dates"
    if _differ(days) and elapsed is not None:
        lag = {order: np.ptp(each * 86400.0 + stamps.time / SECOND - elapsed) for order, each in days.items()}
        days = {order: each for order, each in days.items() if lag[order] < 43200} or days
        reason = "which agrees with the elapsed times"
    # Weaker proof counts only for an order that does not stretch the record over months.
    shortest = [order for order, each in days.items() if np.ptp(each) == min(map(np.ptp, days.values()))]
    if _differ(days) and "mdy" not in days and (stamps.a[open_rows] > 12).any():
        days, reason = {shortest[0]: days[shortest[0]]}, f"which {settings.name('date_order')} can change"
    if _differ(days) and (proof := _order_above(preamble, body.text(column, open_rows[0]))) and proof[0] in shortest:
        days, reason = {proof[0]: days[proof[0]]}, f"like {proof[1]} above the table"
    if _differ(days):
        row = open_rows[0]
        choices = " or ".join(f"{np.datetime64(int(each[row]), 'D')} ({order})" for order, each in days.items())
        remedy = settings.remedy("date_order", shortest[0], "Write the dates as 2024-05-17")
        if settings.in_scenario:
            remedy += " Under [data], date_order holds for every file."
        raise body.fault(column, row, f"may be {choices}, and no day above 12 shows which. {remedy}")
    order = next(iter(days))
    if len(days) > 1:
        return days[order], ""
    body.log.note(f"read its dates as {_WORDS[order]}, {reason}.")
    return days[order], order


def _differ(days: dict[str, np.ndarray]) -> bool:
    first, *others = days.values()
    return any((other != first).any() for other in others)


def _order_above(preamble: str, example: str) -> tuple[str, str] | None:
    """The one order that the dates above the table prove, if they are written as the table's are; and such a date."""
    written = re.search(r"\d+([-/.])\d+\1(\d+)", example)
    if written is None:
        return None
    mark, proofs = re.escape(written[1]), {}
    for date in re.finditer(rf"(?<![\d./-])(\d\d?){mark}(\d\d?){mark}\d{{{len(written[2])}}}(?![\d./-])", preamble):
        first, second = int(date[1]), int(date[2])
        if 0 < min(first, second) <= 12 < max(first, second) <= 31:
            proofs["dmy" if first > 12 else "mdy"] = date[0]
    return next(iter(proofs.items())) if len(proofs) == 1 else None


def read_moment(value: Any, key: str, order: str, log: FileLog) -> tuple[int | None, int]:
    """The days since 1970, if it has a date, and the microseconds since midnight of a clock time that `key` gives."""
    text = value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)
    stamps = read_stamps(pack([text]))
    wrong = log.fault(f'{key}, "{text}", is not a clock time. Write it like 2024-05-17 09:30:00.')
    if stamps.status[0] != GOOD or not 0 <= stamps.time[0] <= DAY:
        raise wrong
    if stamps.zoned[0]:
        log.warn(f"{key} has a time zone, which is ignored: it is matched with the clock as the file writes it.")
    if stamps.style[0] == NO_DATE:
        return None, int(stamps.time[0])
    readings = [days_in_order(stamps, each) for each in ([order] if order else ORDERS)]
    days = {int(day[0]) for day, exists in readings if exists[0]}
    if len(days) > 1:
        doubt = "year, month and day" if stamps.style[0] == ANY_ORDER else "day and month"
        raise log.fault(f'{key}, "{text}", leaves the order of {doubt} open. Write it like 2024-05-17 09:30:00.')
    if not days:
        raise wrong
    return days.pop(), int(stamps.time[0])
