"""Axes of numbers that are quick to lay out and to draw, for a figure that nobody will change again.

matplotlib keeps five artists for every tick, and places and measures them all a dozen times for one picture. That is
half of what a report's picture costs. A ruler gives the same picture, by using the axis's first tick as a stamp.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .ticks import has_plain_numbers, letter_ticks

_POINTS = 72  # to the inch
_SLACK = 1e-10  # of an axis's length: a tick so far beyond its end is still drawn, as in matplotlib


def use_rulers(figure: Figure) -> None:
    """In place of each axis of plain numbers that lies to the left or below. Dates and names stay matplotlib's."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis) if axes.axison and axes.get_visible() else ():
            letter_ticks(axis)
            (tick,) = axis.get_major_ticks(1)
            has_far_side = tick.tick2line.get_visible() or tick.label2.get_visible()
            is_usual = axis.get_label_position() in ("left", "bottom") and not has_far_side
            if axis.get_visible() and is_usual and has_plain_numbers(axis):
                axes.add_artist(_Ruler(axis))
                axis.set_visible(False)


class _Ticks(NamedTuple):
    """The major or the minor ones that are in view."""

    stamp: Any  # one of matplotlib's, which has their look
    places: np.ndarray
    labels: list[str]


class _Ruler(Artist):
    def __init__(self, axis: Any) -> None:
        super().__init__()
        self.axis = axis
        self.is_level = axis.axis_name == "x"
        self._found: list[_Ticks] = []
        self._found_for: tuple[float, ...] = ()  # the size of the axes, in inches
        self.set(zorder=axis.get_zorder(), clip_on=False)

    def get_children(self) -> list[Artist]:
        """The texts that need a font. A stamp holds all its labels for that."""
        stamps = []
        for stamp, _, labels in self._ticks():
            stamp.label1.set_text(" ".join(labels))
            stamps.append(stamp.label1)
        return [self.axis.label, *stamps]

    def _ticks(self) -> list[_Ticks]:
        """They depend on the length of the axis, so they are found anew only when that changes."""
        axis = self.axis
        if self._found_for != (size := tuple(axis.axes.bbox.size / axis.axes.figure.dpi)):
            self._found_for, self._found = size, list(self._find_ticks())
        return self._found

    def _find_ticks(self) -> Iterator[_Ticks]:
        axis = self.axis
        scale = axis.get_transform()
        low, high = sorted(scale.transform(axis.get_view_interval()))
        for places, formatter, stamps in (
            (axis.get_majorticklocs(), axis.get_major_formatter(), axis.get_major_ticks),
            (axis.get_minorticklocs(), axis.get_minor_formatter(), axis.get_minor_ticks),
        ):
            if len(places):
                shares = (scale.transform(places) - low) / (high - low)
                in_view = np.flatnonzero(np.abs(shares - 0.5) <= 0.5 + _SLACK)
                labels = formatter.format_ticks(places)
                yield _Ticks(stamps(1)[0], np.asarray(places)[in_view], [labels[number] for number in in_view])

    def _labels(self) -> Iterator[Text]:
        """Each is the stamp's own text, moved on to the next tick."""
        for stamp, places, labels in self._ticks():
            for place, label in zip(places, labels, strict=True):
                if label and stamp.label1.get_visible():
                    stamp.update_position(place)
                    stamp.label1.set_text(label)
                    yield stamp.label1

    def _place_title(self, renderer: Any) -> Bbox:
        """Beyond the marks and the labels, whose box it returns."""
        axis = self.axis
        pixels = axis.axes.figure.dpi / _POINTS
        marks = max((ticks.stamp.get_tick_padding() for ticks in self._ticks()), default=0.0) * pixels
        left, bottom, right, top = axis.axes.bbox.extents
        edge = (left, bottom - marks, right, bottom) if self.is_level else (left - marks, bottom, left, top)
        box = Bbox.union([Bbox.from_extents(*edge), *(label.get_window_extent(renderer) for label in self._labels())])
        if self.is_level:
            axis.label.set_y(box.y0 - axis.labelpad * pixels)
        else:
            axis.label.set_x(box.x0 - axis.labelpad * pixels)
        return box

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        """As in matplotlib, a title that is longer than its axis takes no room from the neighbours."""
        box = self._place_title(renderer)
        if not self.axis.label.get_text():
            return box
        title = self.axis.label.get_window_extent(renderer)
        left, bottom = (box.x0, title.y0) if self.is_level else (title.x0, box.y0)
        return Bbox.from_extents(left, bottom, box.x1, box.y1)

    def draw(self, renderer: Any) -> None:
        for stamp, places, _ in self._ticks():
            across = np.tile([0, 1, np.nan], len(places))  # the axes, with a gap before the next line
            self._draw_like(stamp.gridline, np.repeat(places, 3), across, renderer)
            self._draw_like(stamp.tick1line, places, np.zeros(len(places)), renderer)
        for label in self._labels():
            label.draw(renderer)
        self._place_title(renderer)
        self.axis.label.draw(renderer)

    def _draw_like(self, model: Line2D, along: np.ndarray, across: np.ndarray, renderer: Any) -> None:
        if model.get_visible() and len(along):
            line = Line2D(along, across) if self.is_level else Line2D(across, along)
            line.update_from(model)
            line.set_figure(self.axis.axes.figure)
            line.draw(renderer)
