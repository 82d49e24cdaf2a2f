"""Where a boundary may lie that the scenario does not have. Points and directions are x + iy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...kinds import NO_FLOW
from ...model.boundaries import Boundary, toward
from ...model.study import Study
from ...solvers.selection import prepare

_AZIMUTHS = range(90, 450, 30)  # degrees, from that which a boundary has by default
_FAR_OUT = 0.2  # of a boundary's distance: at a place this far out, its side changes the image's well function by 0.2
_CLEARANCE = 1.05  # times the distance of the outermost well or observation, which keeps it inside


class Placing(NamedTuple):
    """One straight boundary, or two at right angles, all equally far from the tested well."""

    type: str
    origin: complex
    normals: tuple[complex, ...]  # each the unit step out of the aquifer
    nearest: float  # the distance that leaves every well and observation inside
    side: str = ""  # in words, unless it is the side on which it can come nearest

    def added_to(self, study: Study, distance: float) -> Study:
        boundaries = list(study.site.boundaries)
        for normal in self.normals:
            ends = self.origin + distance * normal * np.array([1, 1 + 1j])
            start, end = ((float(point.real), float(point.imag)) for point in ends)
            boundaries.append(Boundary(type=self.type, line=(start, end), is_supposed=True))
        return study.with_site(boundaries=tuple(boundaries))


def placings_of(
    type: str, is_corner: bool, origin: complex, studies: Sequence[Study], inside: Sequence[complex]
) -> list[Placing]:
    """On each side that all the studies can take, first where it can come nearest. No two barriers make a channel.

    The aquifer is known to reach each well and observation, and the further points that are `inside` it.
    """
    sites = [study.site for study in studies]
    points = np.array([*(site.position(place) for site in sites for place in site.places), *inside]) - origin
    widest_well = max(well.extent for site in sites for well in site.wells)
    barriers = [line.normal for site in sites for line in site.outline.lines if not line.fixed_head]
    barriers = [] if any(site.streams for site in sites) else barriers  # a stream feeds the channel that it runs along
    placings = []
    for normal in _directions(studies):
        normals = (normal, -1j * normal) if is_corner else (normal,)
        outermost = max(float((points / direction).real.max()) for direction in normals)
        placing = Placing(type, origin, normals, _CLEARANCE * (round(outermost, 6) + widest_well))
        makes_a_channel = type == NO_FLOW and not is_corner and any(_are_opposed(normal, other) for other in barriers)
        if not makes_a_channel and all(is_possible(placing.added_to(study, placing.nearest + 1)) for study in studies):
            placings.append(placing)
    return sorted(placings, key=lambda placing: placing.nearest)


def other_sides(placings: Sequence[Placing], forecast: Study, distance: float) -> list[Placing]:
    """Where a boundary may do more than it does on the first side, at that `distance`.

    That is across the site from a river, whose loss it then hastens, and behind a well that lies far out.
    """
    site = forecast.site
    first, outermost = placings[0], placings[-1]
    lines = zip((*site.walls, *site.streams), site.outline.straight, strict=False)  # a circle has no line
    sides = {
        placing: f"across from {water.called}"
        for water, line in lines
        for placing in placings
        if water.gives_water and _are_opposed(placing.normals[0], line.normal)
    }
    if outermost.nearest > _FAR_OUT * distance:
        place = max(site.places, key=lambda place: (site.position(place) / outermost.normals[0]).real)
        sides.setdefault(outermost, f"behind {forecast.called(place.name)}")
    return [placing._replace(side=side) for placing, side in sides.items() if placing != first]


def _are_opposed(normal: complex, other: complex) -> bool:
    return (normal / other).real < -0.5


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
