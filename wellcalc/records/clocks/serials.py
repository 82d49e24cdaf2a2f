"""Dates that were saved as numbers: a spreadsheet's days, or Unix seconds."""

import re

import numpy as np

from ..columns.cells import GOOD
from ..columns.times import TIMES_UNDERSTOOD
from ..settings import Settings
from .assembly import TimeCells
from .stamps import DAY, SECOND, days_in_order

_SERIAL_1970 = 25569  # a spreadsheet's number for 1970-01-01
_SERIALS = (2e4, 8e4)  # its numbers for the years 1954 to 2119
_UNIX = (6e8, 4e9)  # seconds since 1970 in the years 1989 to 2096; no test lasts that long
_SAVING_ERROR = 0.05  # s; a serial date with six decimals is within this of the true time


def serial_column(cells: TimeCells, settings: Settings) -> int | None:
    for column in cells.columns.elapsed:
        label = cells.layout.labels[column]
        values = cells.numbers[column].values
        unit = label.unit or settings.time_unit
        if cells.columns.date is None:
            are_days = not unit and re.search("date|datum|stamp|clock", label.name) and _lie_within(values, *_SERIALS)
            if are_days or ((not unit or unit.size == 1) and _lie_within(values, *_UNIX)):
                return column
            continue
        dates = cells.stamps[cells.columns.date]
        if not unit and len(cells.stamps) == 1 and not dates.parts.any():  # it may repeat them, and add the time of day
            is_same_day = np.floor(values) - _SERIAL_1970 == days_in_order(dates, "ymd")[0]
            if is_same_day[dates.status == GOOD].all():
                return column
    return None


def _lie_within(values: np.ndarray, low: float, high: float) -> bool:
    """But for gaps."""
    return not ((values < low) | (values > high)).any()


def serial_clock(cells: TimeCells, column: int, unused: list[int]) -> tuple[np.ndarray, float | None]:
    """Microseconds since 1970, and the zone if it is known. An `unused` column may be the time, as a share of a day."""
    values = cells.numbers[column].values
    log = cells.body.log
    if values[0] >= _UNIX[0]:
        log.add(TIMES_UNDERSTOOD.found(f"Took {cells.layout.describe(column)} for Unix times, so the clock is UTC."))
        return np.rint(values * SECOND).astype(np.int64), 0.0
    log.add(TIMES_UNDERSTOOD.found(f"Took {cells.layout.describe(column)} for a spreadsheet's serial dates."))
    days = values - _SERIAL_1970
    for shares in (cells.numbers[other].values for other in unused):
        if ((shares >= 0) & (shares <= 1)).all():
            days = np.floor(days) + shares
    if cells.columns.time is not None:
        return np.floor(days).astype(np.int64) * DAY + cells.stamps[cells.columns.time].time, None
    # They were rounded when saved. They go back to whole seconds if all lie that near, and else to milliseconds.
    seconds = days * 86400
    are_whole = np.abs(seconds - np.rint(seconds)).max() < _SAVING_ERROR
    milliseconds = 1000 * np.round(seconds, 0 if are_whole else 3)
    return np.rint(milliseconds).astype(np.int64) * 1000, None
