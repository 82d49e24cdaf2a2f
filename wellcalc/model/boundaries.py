"""Rivers and barriers: as they are stated, and as the outline of the aquifer in plan. Points are x + iy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .origin import Described


def toward(azimuth: float) -> complex:
    """The unit step at an azimuth in degrees clockwise from +y, exact along the axes."""
    angle = math.radians(azimuth % 360)
    return complex(round(math.sin(angle), 15), round(math.cos(angle), 15))


@dataclass(frozen=True, kw_only=True)
class Boundary(Described):
    type: str | None = None
    radius: float = 0.0
    line: tuple[tuple[float, float], tuple[float, float]] | None = None
    distance: float = 0.0
    azimuth: float = 90.0
    face: str | None = None


class Circle(NamedTuple):
    """Round a lone well."""

    radius: float
    fixed_head: bool


class Line(NamedTuple):
    normal: complex  # the unit step out of the aquifer
    offset: float  # from (0, 0), along the normal
    fixed_head: bool

    def clearance(self, points: complex | np.ndarray) -> Any:
        """How far inside the aquifer a point lies, or each of an array of them."""
        return self.offset - self.normal.real * points.real - self.normal.imag * points.imag


class Outline(NamedTuple):
    """A circle, or up to four lines, or neither."""

    circle: Circle | None = None
    lines: tuple[Line, ...] = ()

    @classmethod
    def of(cls, boundaries: Sequence[Boundary], origin: complex, inside: complex) -> "Outline":
        """Distances count from `origin`. A line through two points has the aquifer on the side of `inside`."""
        circle, lines = None, []
        for boundary in boundaries:
            fixed_head = boundary.type == "constant-head"
            if boundary.radius:
                circle = Circle(boundary.radius, fixed_head)
                continue
            if boundary.line:
                start, end = (complex(*point) for point in boundary.line)
                normal = -1j * (end - start) / abs(end - start)
                if ((inside - start) * normal.conjugate()).real > 0:
                    normal = -normal
                offset = (start * normal.conjugate()).real
            else:
                normal = toward(boundary.azimuth)
                distance = boundary.need("distance", "Place each boundary by its radius, line or distance.")
                offset = distance + (origin * normal.conjugate()).real
            lines.append(Line(normal, offset, fixed_head))
        return cls(circle, tuple(lines))

    @property
    def bounded(self) -> bool:
        return bool(self.circle or self.lines)

    @property
    def recharges(self) -> bool:
        return self.circle.fixed_head if self.circle else any(line.fixed_head for line in self.lines)

    @property
    def surrounds(self) -> bool:
        return self.circle is not None or len(self.lines) == 4

    @property
    def has_parallel_lines(self) -> bool:
        return any((one.normal / other.normal).real < -0.5 for one in self.lines for other in self.lines)
