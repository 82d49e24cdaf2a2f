"""A straight piece of a well's axis, seen from above. Points are x + iy."""

from typing import Any, NamedTuple

import numpy as np

from .boundaries import Line
from .plan import Stretch


class Segment(NamedTuple):
    """That of a vertical borehole has no length."""

    start: complex
    end: complex

    def distance_to(self, points: complex | np.ndarray, stretch: Stretch | None = None) -> Any:
        """To a point, or to each of an array of them. With a `stretch`, as measured in the stretched plan."""
        offsets, along = points - self.start, self.end - self.start
        if stretch:
            offsets, along = stretch(offsets), stretch(along)
        if not along:
            return abs(offsets)
        nearest = along * np.clip((offsets / along).real, 0, 1)
        return abs(offsets - nearest)

    def distance_to_line(self, line: Line) -> float:
        """On whichever side it lies; 0 if it crosses the line."""
        first, second = line.clearance(self.start), line.clearance(self.end)
        return 0.0 if first * second < 0 else min(abs(first), abs(second))

    def distance_to_segment(self, other: "Segment") -> float:
        if self._parts_the_ends_of(other) and other._parts_the_ends_of(self):
            return 0.0
        return min(*map(self.distance_to, other), *map(other.distance_to, self))

    def _parts_the_ends_of(self, other: "Segment") -> bool:
        """Whether they lie on either side of the line through this one."""
        first, second = (((end - self.start) * (self.end - self.start).conjugate()).imag for end in other)
        return first * second < 0
