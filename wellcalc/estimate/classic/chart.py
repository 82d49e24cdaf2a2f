"""What a straight-line method would draw on graph paper, as data."""

from typing import NamedTuple

import numpy as np

from ...model.series import Series
from ...model.wells import Well


class Axis(NamedTuple):
    quantity: str
    unit: str = ""
    is_logarithmic: bool = False


class Trace(NamedTuple):
    """One set of points on a chart, in the units of its axes."""

    name: str
    x: np.ndarray
    y: np.ndarray
    used: np.ndarray  # marks those in the window
    fitted: np.ndarray  # the line's value at each x
    times: np.ndarray | None = None  # s, of the readings, on a chart along which the window can be chosen


class Chart(NamedTuple):
    x_axis: Axis
    y_axis: Axis
    traces: list[Trace]
    band: tuple[float, float] | None = None  # a range of y to shade


def name_in_figure(series: Series) -> str:
    """A lone well's series is always `well`, but a reader knows it by the name that it was given."""
    if series.in_well and isinstance(series.place, Well):
        return series.place.stated_name or series.name
    return series.name
