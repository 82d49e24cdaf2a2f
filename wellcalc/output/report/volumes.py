"""The table of yearly volumes that a water right turns on."""

import math
from itertools import groupby

import numpy as np

from ...kinds import YEAR
from ...model.study import Study
from ...units import VOLUME
from .. import typeset
from .document import Strong, Table
from .pumping import span
from .tables import aligned, grid

_MOST_ROWS = 100


def year_ends(end: float) -> np.ndarray:
    """From 0 to `end`, in seconds: a year apart, or ten or a hundred years in a very long forecast."""
    stride = 10 ** max(math.ceil(math.log10(end / YEAR / _MOST_ROWS)), 0)
    return np.append(np.arange(0, end / YEAR * (1 - 1e-9), stride) * YEAR, end)


def yearly_table(study: Study, end: float) -> Table | None:
    """None for less than a year. Years that follow each other and are alike share a row."""
    if end < 0.99 * YEAR:
        return None
    ends, unit = year_ends(end), study.units[VOLUME]
    totals = {"Pumped": study.schedule.volume_at(ends)}
    columns = [aligned([*(np.diff(each) / unit.size).tolist(), each[-1] / unit.size], 5) for each in totals.values()]
    *periods, whole = zip(*columns, strict=True)
    spans, rows = (np.diff(ends) / YEAR).tolist(), []
    for (length, texts), alike in groupby(range(len(periods)), lambda at: (round(spans[at], 6), periods[at])):
        numbers = list(alike)
        first, last = round(ends[numbers[0]] / YEAR) + 1, math.ceil(ends[numbers[-1] + 1] / YEAR - 1e-9)
        name = f"{first} to {last}" if last > first else str(first)
        if length % 1:
            name += f" (the first {span(study, length * YEAR)})"
        elif len(numbers) > 1:
            name += ", in each" + (f" {length:.0f} years" if length > 1 else "")
        rows.append([name, *texts])
    rows.append([Strong("In all"), *map(Strong, whole)])
    headers = ["Year", *(typeset.with_unit(name, unit.label) for name in totals)]
    caption = "Volumes by year. A year has 365.25 days, and the first starts at t = 0."
    return grid(caption, headers, rows, numeric=range(1, len(headers)))
