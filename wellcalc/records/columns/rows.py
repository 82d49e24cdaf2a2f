"""Which rows are readings, and whether they are in order. A row is skipped with a note, or refused; never lost."""

import re

import numpy as np

from ...errors import InputError
from ...findings import NOTE, WARNING, Code
from ...words import count
from ..clocks.stamps import DAY
from ..clocks.timing import Timing
from .body import Body
from .cells import GOOD, MISSING, UNREADABLE, text_of

TEXT_SKIPPED = Code(
    "text-skipped", NOTE, "Rows of words among or below the readings were skipped.", "Check that none is a reading."
)
EMPTY_READINGS = Code("empty-readings", NOTE, "Rows that have no reading were skipped.")
READINGS_WITHOUT_TIME = Code(
    "readings-without-time", WARNING, "Readings that have no time were skipped.", "Fill in their times."
)
NO_DATA_CODE = Code(
    "no-data-code",
    WARNING,
    "A number such as -9999 was taken for a logger's sign of a failed reading, and skipped.",
    "Check that it is no true reading.",
)
UNREAD_DATES = Code(
    "unread-dates",
    WARNING,
    "A file's dates cannot be read, so its days were counted from the times of day.",
    "If a day is skipped, write the dates as 2024-05-17.",
)
ORDER_REVERSED = Code("order-reversed", NOTE, "A file runs from its newest reading to its oldest, and was reversed.")
SHARED_TIMES = Code("shared-times", NOTE, "Some readings have the same time as the one before, and all were kept.")
CLOCK_LEAP = Code(
    "clock-leap",
    WARNING,
    "A clock that ticks evenly leaps by just an hour, as it would for summer time.",
    "If so, export the record with one UTC offset.",
)

# What loggers write for a failed reading. The second kind could be a reading too: it is a run of one digit, or the end
# of the range of an integer or of Campbell's two-byte number.
_NO_DATA = (-999, -999.9, -999.99, -999.25, -9999, -9999.9, -9999.99, -99999, -999999, -(2**31), 1 - 2**31, 2**31 - 1)
_PERHAPS_NO_DATA = (
    *(-99, -99.9, -99.99, -99.999, -888, -8888, -7777, -999.999, -9999.999, -99999.9, -9999999),
    *(999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 999999),
    *(-(2**15), 1 - 2**15, 2**15 - 1, 2**16 - 1, 2**32 - 1),
    *(-6999, -7999, 6999, 7999),
)
# When such a number is taken for a code. These are judgement.
_LEAP = 3  # it lies this many times as far from its neighbours as any reading does from the next
_LEAP_SHARE = 0.1  # and by this share of itself
_LOWEST_READING = -999  # or, where its neighbours show nothing, below this
_MOST_REMARKS = 10_000
_HOUR = 3600  # s


def sift(body: Body, times: dict[int, np.ndarray], column: int, status: np.ndarray) -> tuple[np.ndarray, Body]:
    """A mask of the rows that have a time and a reading, and the rows of words.

    `times` holds the status of each column that is needed.
    """
    time_status = np.max(list(times.values()), axis=0)
    keep = (time_status == GOOD) & (status == GOOD)
    if keep.all():
        return keep, body.only(~keep)
    unreadable = (time_status == GOOD) & (status == UNREADABLE)
    if unreadable.any():
        raise body.fault(column, int(unreadable.argmax()), "is not a number.", "Correct it, or leave the cell empty.")
    remarks = np.flatnonzero((time_status == UNREADABLE) | ((time_status == MISSING) & (status == UNREADABLE)))
    kept = np.flatnonzero(keep)
    for row in remarks[:_MOST_REMARKS]:
        worded = next((other for other in times if times[other][row] == UNREADABLE), column)
        cell = body.text(worded, row)
        is_among_readings = len(kept) > 0 and kept[0] < row < kept[-1]
        starts_as_number = re.match(r"[-+.,]?\d|[-+]?inf", cell.lower())
        is_a_reading = status[row] == GOOD and (is_among_readings or re.search(r"\d", cell))  # else it is a total
        if starts_as_number or is_a_reading or len(remarks) > _MOST_REMARKS:
            text = "is not a number." if worded == column else "is not a time."
            raise body.fault(worded, row, text, "Correct it, or put a # at the start of the line.")

    if len(remarks):
        example = next(cell for cells in body.cells.values() if (cell := text_of(cells[remarks[0]])))
        _tell_skipped(TEXT_SKIPPED, body, remarks, body.noun, f'of text, such as "{example}"')
    without_time = np.flatnonzero((time_status == MISSING) & (status == GOOD))
    _tell_skipped(READINGS_WITHOUT_TIME, body, without_time, "reading", "without a time")
    is_blank = np.all([cells == b"" for cells in body.cells.values()], axis=0)
    tell_empty(body, np.flatnonzero((time_status != UNREADABLE) & (status == MISSING) & ~is_blank))
    return keep, body.only(remarks)


def tell_empty(body: Body, rows: np.ndarray) -> None:
    _tell_skipped(EMPTY_READINGS, body, rows, body.noun, "without a reading")


def _tell_skipped(code: Code, body: Body, rows: np.ndarray, noun: str, why: str) -> None:
    if len(rows):
        text = f"Skipped {count(len(rows), noun)} {why} ({body.places(rows)})."
        body.log.add(code.found(text, figures=body.figures(rows)))


def check_no_gaps(body: Body, times: dict[int, np.ndarray], column: int, status: np.ndarray) -> None:
    """Refuse a step that has only one of its time and its rate, since the step before would run on."""
    time_status = np.max(list(times.values()), axis=0)
    lacking = ((time_status == GOOD) & (status != GOOD)) | ((time_status == MISSING) & (status == GOOD))
    if lacking.any():
        row = int(lacking.argmax())
        if status[row] == UNREADABLE:
            raise body.fault(column, row, "is not a number.", "Correct it: 0 stops the pump.")
        if status[row] == MISSING and re.match(r"-?\d", body.text(column, row)):
            advice = "Write the rate that held then, or delete the row. If the rate is true, change its last digit."
            raise body.fault(column, row, "is a logger's code for a failed reading.", advice)
        raise body.log.fault("A time or its rate is missing.", "Fill it in: 0 stops the pump.", place=body.place(row))


def check_unread_dates(body: Body, column: int, timing: Timing) -> None:
    """Times of day stand in for dates that cannot be read, unless the dates change at other rows than the days do."""
    filled = np.flatnonzero(body.cells[column] != b"")
    if timing.clock is None or timing.elapsed or not len(filled):
        return
    dates = body.cells[column][filled]
    days = timing.clock[filled] // DAY
    clashes = np.flatnonzero((dates[1:] != dates[:-1]) != (days[1:] != days[:-1]))
    if len(clashes):
        raise body.fault(column, filled[clashes[0] + 1], "cannot be read as a date.", "Write the dates as 2024-05-17.")
    if days[-1] > days[0]:
        example = body.text(column, filled[0])
        text = f'Dates such as "{example}" cannot be read, so each is taken for the day after the one before.'
        body.log.add(UNREAD_DATES.found(text, UNREAD_DATES.action))


def mark_no_data(body: Body, values: np.ndarray, status: np.ndarray, are_rates: bool) -> None:
    """Turn the codes that loggers write for a failed reading into gaps. A pump's stops say nothing of its rates."""
    is_code = np.isin(values, _NO_DATA)
    is_doubtful = np.isin(values, _PERHAPS_NO_DATA)
    if is_doubtful.any():
        doubtful = np.flatnonzero(is_doubtful)
        sound = np.flatnonzero((status == GOOD) & ~is_code & ~is_doubtful & ((values != 0) | (not are_rates)))
        is_code[doubtful] = _leap(values, doubtful, sound) if len(sound) else values[doubtful] < _LOWEST_READING
    coded = np.flatnonzero(is_code)
    if len(coded):
        status[coded] = MISSING
        code = float(values[coded[0]])
        text = f"Took {code:g} to mean that there is no reading ({body.places(coded)})."
        body.log.add(NO_DATA_CODE.found(text, figures=body.figures(coded) | {"value": code}))


def _leap(values: np.ndarray, doubtful: np.ndarray, sound: np.ndarray) -> np.ndarray:
    """Whether each doubtful row lies far from the sound rows on both sides of it."""
    following = np.searchsorted(sound, doubtful)
    neighbours = values[sound[np.clip([following - 1, following], 0, len(sound) - 1)]]
    distance = np.abs(values[doubtful] - neighbours).min(axis=0)
    largest_step = np.abs(np.diff(values[sound]) if len(sound) > 1 else values[sound]).max()
    return distance > np.maximum(_LEAP * largest_step, _LEAP_SHARE * np.abs(values[doubtful]))


def in_order(body: Body, timing: Timing, column: int) -> slice:
    """The slice that puts the readings in order of time. Only a wholly reversed table is mended."""
    steps = np.diff(timing.seconds)
    is_reversed = (steps <= 0).all() and (steps < 0).sum() > 1
    if is_reversed:
        body.log.add(ORDER_REVERSED.found("The newest reading comes first, so the order is reversed."))
    elif (steps < 0).any():
        raise _out_of_order(body, timing, column, steps)
    if len(steps) > 2 and not steps.any():
        raise body.fault(column, 0, "is the time of every reading.", "Check that the right column holds the times.")
    shared = np.flatnonzero(steps == 0) + 1
    if len(shared):
        text = f"Kept {count(len(shared), 'reading')} with the same time as the one before ({body.places(shared)})."
        body.log.add(SHARED_TIMES.found(text, figures=body.figures(shared)))
    if timing.clock is not None and not timing.elapsed and len(steps) > 2:
        before, step, after = steps[:-2], steps[1:-1], steps[2:]
        leaps = np.flatnonzero((step == before + _HOUR) & (after == before) & (after < _HOUR)) + 2
        if len(leaps):
            text = f"The clock leaps by just an hour on {body.place(leaps[0])}. If for summer time, later times err."
            body.log.add(CLOCK_LEAP.found(text, CLOCK_LEAP.action, figures=body.figures(leaps)))
    return slice(None, None, -1 if is_reversed else 1)


def _out_of_order(body: Body, timing: Timing, column: int, steps: np.ndarray) -> InputError:
    row = int((steps < 0).argmax())
    lead = "Correct"
    if timing.clock is not None and not timing.dated:
        lead = "If it is later in the day or on another, add AM and PM or a column of dates; else correct"
    elif timing.clock is not None and -steps[row] <= _HOUR:
        lead = "If the clock was put back for winter, export with one UTC offset; else correct"
    advice = f"{lead} the time, or put the rows in order if they are all of one well and count from one start."
    return body.fault(column, row + 1, f'is earlier than "{body.text(column, row)}" on {body.place(row)}.', advice)
