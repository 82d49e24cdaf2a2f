"""Elapsed times from columns of numbers, which may repeat each other or hold the parts of one time."""

import re
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...units import TIME
from ..columns.cells import Kind
from ..columns.meaning import column_unit
from ..columns.times import TIMES_UNDERSTOOD
from ..settings import Settings
from .assembly import TimeCells
from .timing import Timing

# By how much two columns of the same times may differ. These are judgement.
_ROUNDING_SHARE = 0.01  # of each time; and at most this share of the last, for a column with few decimals
_MOST_DECIMALS = 6


def read_elapsed(cells: TimeCells, columns: list[int], has_clock: bool, settings: Settings) -> Timing | None:
    """From the columns of elapsed time. Beside a clock, those that cannot be used are passed over."""
    log = cells.body.log
    usable: dict[int, Timing] = {}
    complaints = []
    for column in columns:
        try:
            unit = _unit_size(cells, column, len(columns) == 1, settings)
        except InputError as complaint:
            complaints.append(complaint)
            continue
        values = cells.numbers[column].values
        if not np.isnan(values).any():
            usable[column] = Timing(values * unit, elapsed=True, unit=unit)
    if not usable:
        if has_clock or not columns:
            return None
        way_out = settings.way_out("time_column", columns[0] + 1)
        raise complaints[-1] if complaints else log.ambiguity("Its columns of time all have gaps.", way_out)

    # The same times in several units: the smallest unit loses least to rounding.
    finest = min(usable.values(), key=lambda timing: timing.unit)
    if all(other is finest or _agree(finest, other) for other in usable.values()):
        return finest
    listing = cells.layout.listing(list(usable), " and ")
    if not _are_parts(cells, usable):
        way_out = settings.way_out("time_column", min(usable) + 1, "Keep one")
        raise log.ambiguity(f"The times differ between {listing}.", way_out)
    log.add(TIMES_UNDERSTOOD.found(f"Added up {listing} to give the time."))
    return Timing(np.sum([part.seconds for part in usable.values()], axis=0), elapsed=True, unit=finest.unit)


def _unit_size(cells: TimeCells, column: int, is_alone: bool, settings: Settings) -> float:
    """In seconds. Among several columns, `time_unit` is for those whose headings give none."""
    layout = cells.layout
    log = cells.body.log
    numbers = cells.numbers[column]
    given = settings.time_unit if is_alone or layout.labels[column].unit is None else None
    try:
        way_out = settings.way_out("time_unit", "min", "Head it like time [min]")
        unit = column_unit(layout, column, numbers.unit, given, "time_unit", way_out, settings, log)
        if unit.dimension != TIME:
            raise log.fault(f"{layout.describe(column, 'Column')} holds no times.", "Correct it.")
    except InputError as error:
        hint = "If they are times of day, write them as 09:05 or head them hhmm."
        raise error.within(advice=hint if Kind.DATE in layout.kinds else "") from None
    first_cell = cells.body.text(column, 0)
    if unit.size == 3600 and not settings.time_unit and _look_like_clock(numbers.values, first_cell):
        raise log.ambiguity(
            f"{layout.describe(column, 'Column')} seems to hold times of day, such as {first_cell}, and not hours.",
            settings.way_out("time_unit", None, "Write times of day with a colon. Give elapsed hours in minutes"),
        )
    return unit.size


def _look_like_clock(hours: np.ndarray, first_cell: str) -> bool:
    """Whether hours are written as in "0930 hrs"."""
    are_hhmm = (hours % 1 == 0) & (hours % 100 < 60) & (hours <= 2400)
    return bool(re.fullmatch(r"\d{3,4}", first_cell) and are_hhmm.all())


def _agree(finest: Timing, other: Timing) -> bool:
    """Whether two columns differ only as rounding makes them."""
    last_place = 0.0  # to which the other is written, if its unit is the larger
    if other.unit > finest.unit:
        places = (other.unit / 10**decimals for decimals in range(_MOST_DECIMALS + 1))
        last_place = next((place for place in places if _are_whole(other.seconds / place)), 0.0)
    shares = _ROUNDING_SHARE * np.abs(finest.seconds)
    return bool((np.abs(other.seconds - finest.seconds) <= shares + min(last_place, shares.max())).all())


def _are_whole(numbers: np.ndarray) -> bool:
    return np.allclose(numbers, np.rint(numbers), rtol=0, atol=1e-6)


def _are_parts(cells: TimeCells, usable: dict[int, Timing]) -> bool:
    """Whether the columns are as Days, Hours and Minutes: whole, and each less than one of the unit before it."""
    if len({cells.layout.labels[column].name for column in usable}) > 1:
        return False
    return all(
        small.unit < large.unit <= 86400
        and not (cells.numbers[column].values % 1).any()
        and ((small.seconds >= 0) & (small.seconds < large.unit)).all()
        for (column, large), (_, small) in pairwise(usable.items())
    )
