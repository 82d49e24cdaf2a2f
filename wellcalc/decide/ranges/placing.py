"""Where a boundary may lie that the scenario does not have. Points and directions are x + iy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...model.boundaries import Boundary, toward
from ...model.study import Study
from ...solvers.selection import prepare

_AZIMUTHS = range(90, 450, 30)  # degrees, from that which a boundary has by default
_CLEARANCE = 1.05  # times the distance of the outermost well or observation, which keeps it inside


class Placing(NamedTuple):
    """One straight boundary, or two at right angles, all equally far from the tested well."""

    type: str
    origin: complex
    normals: tuple[complex, ...]  # each the unit step out of the aquifer
    nearest: float  # the distance that leaves every well and observation inside

    def added_to(self, study: Study, distance: float) -> Study:
        boundaries = list(study.site.boundaries)
        for normal in self.normals:
            ends = self.origin + distance * normal * np.array([1, 1 + 1j])
            start, end = ((float(point.real), float(point.imag)) for point in ends)
            boundaries.append(Boundary(type=self.type, line=(start, end), is_supposed=True))
        return study.with_site(boundaries=tuple(boundaries))


def placing_of(
    type: str, is_corner: bool, origin: complex, studies: Sequence[Study], inside: Sequence[complex]
) -> Placing | None:
    """On the side where it can come nearest, of those that all the studies can take; None if there is no such side.

    The aquifer is known to reach each well and observation, and the further points that are `inside` it.
    """
    sites = [study.site for study in studies]
    points = np.array([*(site.position(place) for site in sites for place in site.places), *inside]) - origin
    widest_well = max(well.extent for site in sites for well in site.wells)
    placings = []
    for normal in _directions(studies):
        normals = (normal, -1j * normal) if is_corner else (normal,)
        outermost = max(float((points / direction).real.max()) for direction in normals)
        placings.append(Placing(type, origin, normals, _CLEARANCE * (round(outermost, 6) + widest_well)))
    walls = [line.normal for site in sites for line in site.outline.lines]

    def makes_a_channel(placing: Placing) -> bool:
        return any((normal / wall).real < -0.5 for normal in placing.normals for wall in walls)

    placings.sort(key=lambda placing: (makes_a_channel(placing), placing.nearest))
    for placing in placings:
        if all(is_possible(placing.added_to(study, placing.nearest + 1)) for study in studies):
            return placing
    return None


def _directions(studies: Sequence[Study]) -> list[complex]:
    """Images need boundaries that are parallel or at right angles to each other, and to the axes of an anisotropy."""
    given = [line.normal for study in studies for line in study.site.outline.straight]
    aquifer = studies[0].site.ground.aquifer
    given += [toward(aquifer.azimuth)] if aquifer.horizontal_anisotropy != 1 else []
    return [given[0] * turn for turn in (1j, -1j, -1, 1)] if given else [toward(azimuth) for azimuth in _AZIMUTHS]


def is_possible(study: Study) -> bool:
    try:
        prepare(study)
    except InputError:
        return False
    return True
