"""The drawdown everywhere within the outline, for any rates.

The outline is cut into triangles, each known at its corners and at the middles of its sides. How far a middle lies off
the mean of its two corners is that side's bend. In a triangle where the drawdown is a quadratic, it lies nowhere more
than a third of the largest bend below the least of those six values. So a triangle is shown to be dry, or is cut up.
"""

import math

import numpy as np

from ...frontend import progress
from ...model.study import Study
from ...numerics.polygons import area_of, halved, longest_sides, sides_of, size_of, triangles_of
from ...response.each_well import response_to_each_well
from ...response.request import Points, Request
from ...response.simulate import Resolution, simulate_linear
from ...response.thinning import guiding_screens, thinned
from .pit import Pit

# A dip lies between wells, so it is about as wide as the distance to the second nearest. No side is longer than this
# share of that distance. Tuned on random pits, which stayed dry with twice the share too.
_GRADING = 0.7
_ROUGH_GRADING = 1.4  # where an error of some tenths of a per cent does not matter
_BENDS = 1.0  # that a triangle may dip below its six values: three times what a quadratic does
_FEWEST_ACROSS = 4  # triangles, over the outline's size
_MOST_ALONG = 400  # pieces into which the outline is first cut, besides at its corners
_SMALLEST = 1e-3  # m: a side that is not halved, and the distance within which a point counts as on a well's axis
_BESIDE_WELLS = 1.0  # m: nearer points do not set the resolution, as the drawdown is not at its least there
_BLOCK = 200_000  # pairs of a well and a point at once, to bound the memory
_HALVINGS = 32  # of a bracket, which leave 2e-10 of it


class Levels:
    """The pit's level at some places and one time, for any rates of a prepared field whose wells each pump 1 m3/s."""

    def __init__(self, field: Study, pit: Pit, time: float, among: np.ndarray, fixed: Resolution | None) -> None:
        """It has no places yet. They will lie `among` these, which set the resolution unless that is `fixed`."""
        self._field, self._times = field, np.array([time])
        self._guides = guiding_screens(field.site.ground) if field.thins else []
        self._screens = list(dict.fromkeys([pit.screens, *self._guides]))
        self._over_basin = time / field.site.basin_storage if math.isfinite(time) else 0.0  # per m3/s
        self.places = np.empty(0, complex)
        self._linear = np.empty((len(self._screens), 0, len(field.site.wells)))  # [screen, point, well]
        gaps = _to_wells(field, among).min(axis=1)
        nearest_and_farthest = among[[np.where(gaps < _BESIDE_WELLS, np.inf, gaps).argmin(), gaps.argmax()]]
        self.resolution = simulate_linear(field, self._times, self._request(nearest_and_farthest), fixed).resolution

    def add(self, places: np.ndarray) -> None:
        site, screens = self._field.site, len(self._screens)
        block = max(_BLOCK // (len(site.wells) * screens), 1)
        parts = [self._linear]
        for first in range(0, len(places), block):
            progress("solving within the excavation")
            request = self._request(places[first : first + block])
            (values,) = response_to_each_well(self._field, self._times, request, self.resolution)
            parts.append(values[request.columns(site).points].reshape(screens, -1, len(site.wells)))
        self._linear = np.concatenate(parts, axis=1)
        self.places = np.append(self.places, places)

    @property
    def unit_drawdowns(self) -> np.ndarray:
        """[point, well], per m3/s in the linear model."""
        return self._linear[0]

    def drawdowns(self, rates: np.ndarray) -> np.ndarray:
        """By point."""
        return self._thinned(self._linear @ rates, self._over_basin * rates.sum())

    def needed(self, rates: np.ndarray, points: np.ndarray, drawdown: float) -> np.ndarray:
        """By point: the linear drawdown that thinning turns into this one, if the wells keep these proportions."""
        needed = np.full(len(points), drawdown)
        if not self._guides:
            return needed
        linear = self._linear[:, points] @ rates
        own = np.where(linear[0] > 0, linear[0], np.inf)  # a point that feels nothing is not helped by thinning
        shape, over_basin = linear / own, self._over_basin * rates.sum() / own
        shape[0] = 1
        for step in drawdown / 2 ** np.arange(1, _HALVINGS + 1):
            less = needed - step
            needed = np.where(self._thinned(shape * less, over_basin * less) >= drawdown, less, needed)
        return needed

    def factors_needed(self, rates: np.ndarray, drawdown: float) -> np.ndarray:
        """By point: how many times these rates give that drawdown; inf where they are not felt."""
        linear = self.unit_drawdowns @ rates
        needed = self.needed(rates, np.arange(len(linear)), drawdown)
        return np.divide(needed, linear, out=np.full(len(linear), np.inf), where=linear > 0)

    def _thinned(self, linear: np.ndarray, over_basin: np.ndarray | float) -> np.ndarray:
        if not self._guides:
            return linear[0]
        fall, mean = (linear[self._screens.index(self._guides[end])] for end in (0, -1))
        return thinned(self._field.site.ground, linear[0], fall, mean, over_basin)

    def _request(self, places: np.ndarray) -> Request:
        which = np.repeat(np.arange(len(self._screens)), len(places))
        places = np.tile(off_the_axes(self._field, places), len(self._screens))
        return Request(Points(places, self._screens, which, np.zeros(len(which))))


class Floor(Levels):
    """The same everywhere within the outline. It gains points as it is refined."""

    def __init__(self, field: Study, pit: Pit, time: float, fixed: Resolution | None = None) -> None:
        """With a `fixed` resolution the triangles are rough too, and it serves only to compare layouts."""
        triangles = _first_triangles(field, pit.corners, _ROUGH_GRADING if fixed else _GRADING)
        super().__init__(field, pit, time, triangles.ravel(), fixed)
        self._numbers: dict[complex, int] = {}  # of each point that is known
        self._triangles = np.empty((0, 6), int)  # three corners, then the middle of the side that starts at each
        self._add_triangles(triangles)

    def refine(self, rates: np.ndarray, drawdown: float) -> bool:
        """Quarter each triangle in which the drawdown may be less than this. Returns whether there was any."""
        values = self.drawdowns(rates)[self._triangles]
        corners, middles = values[:, :3], values[:, 3:]
        bends = np.abs((corners + np.roll(corners, -1, axis=1)) / 2 - middles).max(axis=1)
        shapes = self.places[self._triangles[:, :3]]
        may_be_wet = (values.min(axis=1) - _BENDS * bends < drawdown) & (longest_sides(shapes) > _SMALLEST)
        if not may_be_wet.any():
            return False
        self._triangles = self._triangles[~may_be_wet]
        self._add_triangles(halved(halved(shapes[may_be_wet])))
        return True

    def _add_triangles(self, triangles: np.ndarray) -> None:
        """[triangle, corner]."""
        nodes = _with_middles(triangles)
        numbers = [self._numbers.setdefault(place, len(self._numbers)) for place in nodes.ravel().tolist()]
        self._triangles = np.vstack([self._triangles, np.reshape(numbers, (-1, 6))])
        self.add(np.array(list(self._numbers)[len(self.places) :], complex))


def rough_places(field: Study, pit: Pit) -> np.ndarray:
    """Those of a rough floor."""
    return np.unique(_with_middles(_first_triangles(field, pit.corners, _ROUGH_GRADING)))


def _with_middles(triangles: np.ndarray) -> np.ndarray:
    return np.hstack([triangles, (triangles + np.roll(triangles, -1, axis=1)) / 2])


def off_the_axes(field: Study, places: np.ndarray) -> np.ndarray:
    """A well's own axis has no drawdown, so a point there is moved aside."""
    return np.where(_to_wells(field, places).min(axis=1) < _SMALLEST, places + 2 * _SMALLEST, places)


def _to_wells(field: Study, places: np.ndarray) -> np.ndarray:
    """[place, well], in the plan in which the ground is alike in all directions."""
    return np.column_stack([well.distance_to(places, field.site.ground.stretch) for well in field.site.wells])


def _first_triangles(field: Study, corners: np.ndarray, grading: float) -> np.ndarray:
    stretch = field.site.ground.stretch
    perimeter = np.abs(sides_of(corners)).sum()
    width = 2 * area_of(corners) / perimeter  # that of a trench, or half that of a square
    widest = size_of(stretch(corners)) / _FEWEST_ACROSS
    triangles, fine = triangles_of(corners, max(width, perimeter / _MOST_ALONG)), []
    while len(triangles):
        to_second = np.sort(_to_wells(field, triangles.mean(axis=1)), axis=1)[:, 1:].min(axis=1, initial=np.inf)
        is_fine = longest_sides(stretch(triangles)) <= np.clip(grading * to_second, _SMALLEST, widest)
        fine.append(triangles[is_fine])
        triangles = halved(triangles[~is_fine])
    return np.vstack(fine)
