"""Which rows are readings, and whether they are in order. A row is skipped with a note, or refused; never lost."""

import re

import numpy as np

from ...log import count
from ..clocks.stamps import DAY
from ..clocks.timing import Timing
from .body import Body
from .cells import GOOD, MISSING, UNREADABLE, text_of
from .labels import find_unit, read_label
from .layout import Layout

# What loggers write for a failed reading. The second kind could be a reading too: it is a run of one digit, or the end
# of the range of an integer or of Campbell's two-byte number.
_NO_DATA = (-999, -999.9, -999.99, -999.25, -9999, -9999.9, -9999.99, -99999, -999999, -(2**31), 1 - 2**31, 2**31 - 1)
_PERHAPS_NO_DATA = [
    -99,
    -99.9,
    -99.99,
    -99.999,
    -888,
    -8888,
    -7777,
    -(2**15),
    1 - 2**15,
    2**15 - 1,
    2**16 - 1,
    2**32 - 1,
]
_PERHAPS_NO_DATA += [-999.999, -9999.999, -99999.9, -9999999, -6999, -7999, 6999, 7999, 999.9, 999.99, 999.999, 9999]
_PERHAPS_NO_DATA += [9999.9, 9999.99, 99999, 999999]
_LEAP = 3  # such a code lies this many times as far from its neighbours as any reading from the next, and 10 % off
_MOST_REMARKS = 10_000


def sift(body: Body, layout: Layout, times: dict[int, np.ndarray], column: int, status: np.ndarray) -> np.ndarray:
    """A mask of the rows that have a time and a reading. `times` holds the status of each column that is needed."""
    log, when = body.log, np.max(list(times.values()), axis=0)
    keep = (when == GOOD) & (status == GOOD)
    if keep.all():
        return keep
    unreadable = (when == GOOD) & (status == UNREADABLE)
    if unreadable.any():
        raise body.fault(column, int(unreadable.argmax()), "is not a number. Correct it, or leave the cell empty.")
    blank = np.all([cells == b"" for cells in body.cells.values()], axis=0)
    worded = np.flatnonzero((when == UNREADABLE) | ((when == MISSING) & (status == UNREADABLE)))
    kept = np.flatnonzero(keep)
    for row in worded[:_MOST_REMARKS]:
        index = next((index for index, each in times.items() if each[row] == UNREADABLE), column)
        text, among = body.text(index, row), len(kept) > 0 and kept[0] < row < kept[-1]
        numeric = re.match(r"[-+.,]?\d|[-+]?inf", text.lower()) is not None
        if numeric or (status[row] == GOOD and (among or re.search(r"\d", text))) or len(worded) > _MOST_REMARKS:
            what = "a number" if index == column else "a time"
            raise body.fault(index, row, f"is not {what}. Correct it, or put a # at the start of the line.")
        if among and _is_new_header(body, layout, row, index, column):
            raise body.fault(index, row, "heads a second table. Keep one table in a file or sheet.")
    if len(worded):
        said = next(text for cells in body.cells.values() if (text := text_of(cells[worded[0]])))
        log.note(f'skipped {count(len(worded), body.noun)} of text, such as "{said}" ({body.places(worded)}).')
    timeless = np.flatnonzero((when == MISSING) & (status == GOOD))
    if len(timeless):
        log.warn(f"skipped {count(len(timeless), 'reading')} without a time ({body.places(timeless)}).")
    empty = np.flatnonzero((when != UNREADABLE) & (status == MISSING) & ~blank)
    if len(empty):
        log.note(f"skipped {count(len(empty), body.noun)} without a reading ({body.places(empty)}).")
    return keep


def check_no_gaps(body: Body, times: dict[int, np.ndarray], column: int, status: np.ndarray) -> None:
    """Refuse a step that has only one of its time and its rate, since the step before would run on."""
    timed = np.max(list(times.values()), axis=0)
    lacking = np.flatnonzero(((timed == GOOD) & (status != GOOD)) | ((timed == MISSING) & (status == GOOD)))
    if len(lacking) and status[lacking[0]] == UNREADABLE:
        raise body.fault(column, lacking[0], "is not a number. Correct it: 0 stops the pump.")
    if len(lacking):
        raise body.log.fault("a time or its rate is missing. Fill it in: 0 stops the pump.", body.place(lacking[0]))


def _is_new_header(body: Body, layout: Layout, row: int, time_column: int, column: int) -> bool:
    """Whether a row among the readings gives their columns other names or units."""
    found = {index: read_label(body.text(index, row)) for index in (time_column, column)}
    whole = all(label.role or label.unit for label in found.values())
    for index, label in found.items():
        own, unit = layout.labels[index], find_unit(label.text) or (label.unit if whole else None)
        if unit and not (own.unit and np.isclose(unit.size, own.unit.size, atol=0)):
            return True
        if whole and label.role and (label.role != own.role or (index == time_column and label.name not in own.name)):
            return True
    return False


def check_one_series(body: Body, column: int, name: str) -> None:
    """Refuse a table whose rows belong to several wells, or measure several things. `name` is the column's."""
    names = body.cells[column]
    named = np.flatnonzero(names != b"")
    others = named[names[named] != names[named[:1]]]
    if len(others):
        first = body.text(column, named[0])
        what = next((word for word in ("parameter", "variable", "datum", "unit") if word in name), "well")
        raise body.fault(column, others[0], f'is another {what} than "{first}". Give each its own file or column.')


def check_unread_dates(body: Body, column: int, timing: Timing) -> None:
    """Times of day stand in for dates that cannot be read, unless the dates change at other rows than the days do."""
    written = np.flatnonzero(body.cells[column] != b"")
    if timing.clock is None or timing.elapsed or not len(written):
        return
    dates, days = body.cells[column][written], timing.clock[written] // DAY
    clash = np.flatnonzero((dates[1:] != dates[:-1]) != (days[1:] != days[:-1]))
    if len(clash):
        raise body.fault(column, written[clash[0] + 1], "cannot be read as a date. Write the dates as 2024-05-17.")
    if days[-1] > days[0]:
        body.log.warn(
            f'dates such as "{body.text(column, written[0])}" cannot be read, so each is taken for the day after the '
            "one before. If a day is skipped, write the dates as 2024-05-17."
        )


def mark_no_data(body: Body, values: np.ndarray, status: np.ndarray, steady: bool) -> None:
    """Turn the codes that loggers write for a failed reading into gaps. Only a `steady` series never leaps."""
    is_code, doubtful = np.isin(values, _NO_DATA), np.isin(values, _PERHAPS_NO_DATA)
    doubtful &= steady | (values < -999)
    if doubtful.any():
        rows, sound = np.flatnonzero(doubtful), np.flatnonzero((status == GOOD) & ~is_code & ~doubtful)
        if len(sound) > 1:
            neighbours = values[sound[np.clip(np.searchsorted(sound, rows) + [[-1], [0]], 0, len(sound) - 1)]]
            leap = np.abs(values[rows] - neighbours).min(axis=0)
            least = np.maximum(_LEAP * np.abs(np.diff(values[sound])).max(), 0.1 * np.abs(values[rows]))
            is_code[rows] = leap > least
        else:
            is_code[rows] = values[rows] < -999
    coded = np.flatnonzero(is_code)
    if len(coded):
        status[coded] = MISSING
        body.log.warn(f"took {values[coded[0]]:g} to mean that there is no reading ({body.places(coded)}).")


def in_order(body: Body, timing: Timing, column: int) -> slice:
    """The slice that puts the readings in order of time. Only a wholly reversed table is mended."""
    steps, log = np.diff(timing.seconds), body.log
    backward = len(steps) > 1 and (steps <= 0).all() and (steps < 0).sum() > 1
    if backward:
        log.note("its newest reading comes first, so the order is reversed.")
    elif (steps < 0).any():
        row = int((steps < 0).argmax())
        cause = "Sort"
        if timing.clock is not None and not timing.dated:
            cause = "If it is later in the day or on another, add AM and PM or a column of dates; else sort"
        elif timing.clock is not None and -steps[row] <= 3600:
            cause = "If the clock was put back for winter, export with one UTC offset; else sort"
        raise body.fault(
            column,
            row + 1,
            f'is earlier than "{body.text(column, row)}" on {body.place(row)}. {cause} the rows, correct the time, '
            "or keep each test in a file of its own.",
        )
    if len(steps) > 2 and not steps.any():
        raise body.fault(column, 0, "is the time of every reading. Check that the right column holds the times.")
    shared = np.flatnonzero(steps == 0) + 1
    if len(shared):
        log.note(f"kept {count(len(shared), 'reading')} with the same time as the one before ({body.places(shared)}).")
    if timing.clock is not None and not timing.elapsed and len(steps) > 2:
        leaps = np.flatnonzero((steps[1:-1] == steps[:-2] + 3600) & (steps[2:] == steps[:-2]) & (steps[2:] < 3600)) + 2
        if len(leaps):
            log.warn(f"the clock leaps by just an hour on {body.place(leaps[0])}. If for summer time, later times err.")
    return slice(None, None, -1 if backward else 1)
