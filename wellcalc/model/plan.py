"""Horizontal anisotropy, as a stretching of the plan in which the aquifer is the same in every direction."""

from typing import Any, NamedTuple

import numpy as np

from .boundaries import Line, Outline, Stream, toward


class Stretch(NamedTuple):
    """Papadopulos (1965). With a the least conductivity over the greatest, lengths along the greatest shrink by
    a^(1/4) and those across it grow as much. Areas stay as they are, and the conductivity is the geometric mean.
    """

    ratio: float = 1.0  # a
    azimuth: float = 0.0  # of the greatest conductivity, in degrees

    def __call__(self, points: complex | np.ndarray) -> Any:
        """Points are x + iy."""
        if self.ratio == 1:
            return points
        direction, factor = toward(self.azimuth), self.ratio**0.25
        turned = points / direction
        return (turned.real * factor + 1j * turned.imag / factor) * direction

    @property
    def of_radius(self) -> float:
        """A well becomes an ellipse, which acts as a circle whose radius is the mean of its half-axes."""
        return (self.ratio**0.25 + self.ratio**-0.25) / 2

    def along(self, line: Line) -> float:
        """The factor by which lengths along a line grow."""
        return abs(self(1j * line.normal))

    def of_line(self, line: Line) -> Line:
        if self.ratio == 1:
            return line
        growth = self.along(line)
        return line._replace(normal=-1j * self(1j * line.normal) / growth, offset=line.offset / growth)

    def of_outline(self, outline: Outline) -> Outline:
        """A stream gives the same water over a length that has grown."""
        streams = (Stream(self.of_line(line), conductance / self.along(line)) for line, conductance in outline.streams)
        return Outline(outline.circle, tuple(map(self.of_line, outline.lines)), tuple(streams))
