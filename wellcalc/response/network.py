"""What every well and observation feels of each well's inflow, in the Laplace domain."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.site import Site
from ..model.study import Study
from ..model.wells import Observation
from ..solvers.depth import DepthGrid, depth_of
from ..solvers.field import Field
from ..solvers.screen import cached_screen, screen_of
from ..solvers.selection import problems_of, solver_of
from .images import ImageWells


class Points(NamedTuple):
    """Where drawdown is wanted outside the pumped wells."""

    places: np.ndarray  # x + iy
    tops: np.ndarray  # of each distinct depth interval
    bottoms: np.ndarray
    which: np.ndarray  # each point's interval
    lags: np.ndarray

    @classmethod
    def of(cls, site: Site, observations: Sequence[Observation]) -> "Points":
        intervals = [site.interval(each) for each in observations]
        distinct = list(dict.fromkeys(intervals))
        tops, bottoms = np.array(distinct).reshape(-1, 2).T
        return cls(
            places=np.array([site.position(each) for each in observations], complex),
            tops=tops,
            bottoms=bottoms,
            which=np.array([distinct.index(each) for each in intervals], int),
            lags=np.array([site.lag(each) for each in observations]),
        )


NO_POINTS = Points(np.empty(0, complex), np.empty(0), np.empty(0), np.empty(0, int), np.empty(0))


class UnitDrawdowns(NamedTuple):
    """Per unit inflow into each source well (s/m2)."""

    wells: np.ndarray  # [node, source, well]: the matrix Z
    points: np.ndarray  # [node, source, point]
    pieces: np.ndarray  # [node, piece]: the fraction of the first well's inflow that enters each piece of its screen


def forget_grids() -> None:
    """Free the memory of the modes and screens that are kept for further runs."""
    depth_of.cache_clear()
    cached_screen.cache_clear()


class Network:
    """The wells of a study on given grids. Wells with equal bores are solved once."""

    def __init__(self, study: Study, grids: list[DepthGrid], points: Points, pieces: int) -> None:
        site, lines = study.site, study.site.outline.lines
        self._solver, self._points = solver_of(study), points
        self._images = ImageWells(lines) if lines else None
        self._places = np.array([well.position for well in site.wells])
        self._problems = problems_of(study)
        self._bores = [problem.bore for problem in self._problems]
        self._bore_of = np.array([self._bores.index(bore) for bore in site.bores])
        self._bases = [depth_of(grid) for grid in grids]
        self._screens = [screen_of(problem, basis) for problem, basis in zip(self._problems, self._bases, strict=True)]
        self._means = [basis.means(points.tops, points.bottoms) for basis in self._bases]
        self._coupled = any(well.radius for well in site.wells) and (len(site.wells) > 1 or bool(lines))
        self._overlaps: dict[tuple[DepthGrid, DepthGrid], np.ndarray] = {}
        self.grids = grids
        self._pieces = None
        if pieces:
            cuts = np.linspace(self._bores[0].top, self._bores[0].bottom, pieces + 1)
            self._pieces = self._bases[0].elements.piece_integrals(cuts).T
        self.modes = max(basis.size for basis in self._bases)
        self.shapes = max(len(screen.shapes) for screen in self._screens)
        for_modes = sum(basis.size * (basis.mixed + 8 + len(points.tops)) for basis in self._bases)
        self.numbers_per_node = for_modes + len(site.wells) * (len(site.wells) + len(points.places)) + pieces

    def __call__(self, p: np.ndarray) -> UnitDrawdowns:
        fields = [
            self._solver.kernel(problem.bore)(problem, basis, screen, p)
            for problem, basis, screen in zip(self._problems, self._bases, self._screens, strict=True)
        ]
        count, points = len(self._places), self._points
        wells = np.zeros((len(p), count, count), complex)
        at_points = np.empty((len(p), count, len(points.places)), complex)
        for bore, field in enumerate(fields):
            sources = np.flatnonzero(self._bore_of == bore)
            if len(points.places):
                at_points[:, sources] = self._drawdown(field, sources, points.places, self._means[bore], points.which)
            if self._coupled:
                means = self._as_wells_feel(bore, fields)
                wells[:, sources] = self._drawdown(field, sources, self._places, means, self._bore_of)
            wells[:, sources, sources] += field.well[:, None]
        if points.lags.any():
            at_points /= 1 + p[:, None, None] * points.lags
        if self._pieces is None:
            return UnitDrawdowns(wells, at_points, np.empty((len(p), 0)))
        pieces = fields[0].inflow @ self._pieces
        return UnitDrawdowns(wells, at_points, np.broadcast_to(pieces, (len(p), pieces.shape[1])))

    def _drawdown(
        self, field: Field, sources: np.ndarray, places: np.ndarray, means: np.ndarray, which: np.ndarray
    ) -> np.ndarray:
        """[node, source, place], images included. A well's effect on itself is left out."""
        distances = np.abs(self._places[sources, None] - places)
        if len(self._places) == 1 and not self._images:
            return field.drawdown(distances[0], means, which)[:, None]
        own = distances == 0
        distances[own] = distances.max() or field.well_radius
        result = field.drawdown(distances.ravel(), means, np.tile(which, len(sources))).reshape(-1, *distances.shape)
        result[:, own] = 0
        if self._images:
            for row, source in enumerate(sources):
                result[:, row] += self._images.drawdown(field, self._places[source], places, means, which)
        return result

    def _as_wells_feel(self, bore: int, fields: list[Field]) -> np.ndarray:
        """[node, closed mode, bore]. A well feels the head along its screen weighted by its own inflow.

        That keeps Z symmetric, and makes the neglected change in the inflow's shape an error of second order.
        """
        elements, columns = self._bases[bore].elements, []
        for other, field in enumerate(fields):
            pair = self.grids[bore], self.grids[other]
            if pair not in self._overlaps:
                self._overlaps[pair] = (elements.vectors.T @ elements.overlap(self._bases[other].elements)).T
            inflow = field.inflow @ self._overlaps[pair]
            columns.append(np.broadcast_to(inflow, (len(field.well), self._bases[bore].size)))
        return np.stack(columns, axis=2)
