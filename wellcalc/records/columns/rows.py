"""Which rows are readings, and whether they are in order. A row is skipped with a note, or refused; never lost."""

import re

import numpy as np

from ...log import count
from ..clocks.timing import Timing
from .body import Body
from .cells import GOOD, MISSING, UNREADABLE, text_of
from .labels import find_unit, read_label
from .layout import Layout

_NO_DATA = (-999, -999.9, -999.99, -999.25, -9999, -9999.9, -9999.99, -99999, -999999)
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


def check_one_well(body: Body, column: int) -> None:
    """Refuse a table whose rows belong to several wells."""
    names = body.cells[column]
    named = np.flatnonzero(names != b"")
    others = named[names[named] != names[named[:1]]]
    if len(others):
        first = body.text(column, named[0])
        raise body.fault(column, others[0], f'is another well than "{first}". Give each well its own file or column.')


def mark_no_data(body: Body, values: np.ndarray, status: np.ndarray) -> None:
    """Turn the codes that loggers write for a failed reading into gaps."""
    coded = np.flatnonzero(np.isin(values, _NO_DATA))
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
