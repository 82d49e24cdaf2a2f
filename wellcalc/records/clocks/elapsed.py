"""Elapsed times from columns of numbers, which may repeat each other or hold the parts of one time."""

import re
from itertools import pairwise

import numpy as np

from ...units import TIME, Unit
from ..columns.body import Body
from ..columns.choice import describe
from ..columns.labels import Label
from ..columns.layout import Layout
from ..columns.numbers import Numbers
from ..settings import Settings


def stated_unit(
    label: Label, in_cells: Unit | None, given: Unit | None, key: str, likely: str, settings: Settings
) -> Unit | str:
    """A column's unit, or a sentence on why it has none, which suggests the `likely` one."""
    own = in_cells or label.unit
    if in_cells and label.unit and not np.isclose(in_cells.size, label.unit.size):
        return f"is headed {label.unit.label}, but its cells say {in_cells.label}. Correct one of them."
    if own and given and not np.isclose(own.size, given.size, atol=0):
        return (
            f"is in {own.label}, but {settings.example(key, given.label)} says otherwise. "
            "That is for files that give no unit, and converts nothing: remove it."
        )
    in_file = "time [min]" if key == "time_unit" else "rate [L/s]"
    return own or given or f"has no known unit. {settings.remedy(key, likely, f'Head it like {in_file}')}"


def read_elapsed(
    body: Body, layout: Layout, columns: list[int], numbers: dict[int, Numbers], optional: bool, settings: Settings
) -> tuple[np.ndarray | None, float]:
    """Seconds from the columns of elapsed time, and the size of the unit in which they are written.

    Beside a clock, columns that cannot be used are passed over.
    """
    found, sizes, complaint = {}, {}, ""
    for index in columns:
        given = settings.time_unit if len(columns) == 1 or layout.labels[index].unit is None else None
        unit = stated_unit(layout.labels[index], numbers[index].unit, given, "time_unit", "min", settings)
        if isinstance(unit, str) or unit.dimension != TIME:
            complaint = f"{describe(layout, index)} {unit if isinstance(unit, str) else 'holds no times. Correct it.'}"
        elif unit.size == 3600 and not settings.time_unit and _like_clock(numbers[index].values, body.text(index, 0)):
            remedy = settings.remedy("time_unit", None, "Give them in minutes")
            complaint = (
                f"{describe(layout, index)} seems to hold times of day, such as {body.text(index, 0)}: write them "
                f"with a colon. Or are they elapsed hours? {remedy}"
            )
        elif not np.isnan(numbers[index].values).any():
            found[index], sizes[index] = numbers[index].values * unit.size, unit.size
    if not found and complaint and not optional:
        hint = "date" in layout.kinds and "colon" not in complaint
        complaint += " If they are times of day, write them as 09:05 or head them hhmm." if hint else ""
        raise body.log.fault(complaint)
    if not found:
        if columns and not optional:
            raise body.log.fault(f"its columns of time all have gaps. {settings.remedy('time_column', columns[0] + 1)}")
        return None, 1.0
    # The same times in several units: the smallest unit loses least to rounding.
    finest = min(found, key=lambda index: sizes[index])
    if all(_agree(found[finest], found[index], sizes[index] * (sizes[index] > sizes[finest])) for index in found):
        return found[finest], sizes[finest]
    listing = " and ".join(describe(layout, index) for index in found)
    if len({layout.labels[index].name for index in found}) == 1 and all(
        sizes[small] < sizes[large] <= 86400
        and not (numbers[large].values % 1).any()
        and ((found[small] >= 0) & (found[small] < sizes[large])).all()
        for large, small in pairwise(found)
    ):
        body.log.note(f"added up {listing} to give the time.")
        return np.sum(list(found.values()), axis=0), sizes[finest]
    raise body.log.fault(
        f"{listing} give different times. {settings.remedy('time_column', min(found) + 1, 'Keep one')}"
    )


def _like_clock(hours: np.ndarray, first: str) -> bool:
    """Whether hours are written as in "0930 hrs"."""
    return bool(re.fullmatch(r"\d{3,4}", first) and ((hours % 1 == 0) & (hours % 100 < 60) & (hours <= 2400)).all())


def _agree(seconds: np.ndarray, other: np.ndarray, size: float) -> bool:
    """Whether two columns differ only as rounding makes them. `size` is the other's unit if that is larger, else 0."""
    steps = (size / 10**digits for digits in range(7 if size else 0))
    step = next((each for each in steps if np.allclose(other / each, np.rint(other / each), 0, 1e-6)), 0.0)
    return bool((np.abs(other - seconds) <= 0.01 * np.abs(seconds) + min(step, 0.01 * np.abs(seconds).max())).all())
