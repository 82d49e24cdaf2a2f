"""What every well and observation feels of each well's inflow, in the Laplace domain."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.site import Site
from ..model.study import Study
from ..model.wells import Observation
from ..solvers.depth import Grid, depth_of
from ..solvers.field import Field
from ..solvers.screen import screen_of
from ..solvers.selection import problems_of, solver_of
from .images import Mirrors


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


class Impedance(NamedTuple):
    """Per unit inflow into each source well."""

    wells: np.ndarray  # [node, source, well]: the matrix Z
    points: np.ndarray  # [node, source, point]
    shares: np.ndarray  # [node, piece of the first well's screen]


class Network:
    """The wells of a study on given grids. Wells with equal bores are solved once."""

    def __init__(self, study: Study, grids: list[Grid], points: Points, pieces: int) -> None:
        site, lines = study.site, study.site.outline.lines
        self._solver, self._points, self._mirrors = solver_of(study), points, Mirrors(lines) if lines else None
        self._places = np.array([well.position for well in site.wells])
        self._problems = problems_of(study)
        self._bores = [problem.bore for problem in self._problems]
        self._kind = np.array([self._bores.index(bore) for bore in site.bores])
        self._depths = [depth_of(grid) for grid in grids]
        self._screens = [screen_of(problem, depth) for problem, depth in zip(self._problems, self._depths, strict=True)]
        self._means = [depth.means(points.tops, points.bottoms) for depth in self._depths]
        self._coupled = any(well.radius for well in site.wells) and (len(site.wells) > 1 or bool(lines))
        self._overlaps: dict[tuple[Grid, Grid], np.ndarray] = {}
        self.grids = grids
        cuts = np.linspace(self._bores[0].top, self._bores[0].bottom, pieces + 1)
        self._pieces = self._depths[0].elements.averages(cuts[:-1], cuts[1:]).T * np.diff(cuts) if pieces else None
        self.modes = max(depth.size for depth in self._depths)
        self.shapes = max(len(screen.shapes) for screen in self._screens)
        self.size = sum(d.size * (d.mixed + 8 + len(points.tops)) for d in self._depths) + len(site.wells) * (
            len(site.wells) + len(points.places)
        )

    def __call__(self, p: np.ndarray) -> Impedance:
        fields = [
            self._solver.kernel(problem.bore)(problem, depth, screen, p)
            for problem, depth, screen in zip(self._problems, self._depths, self._screens, strict=True)
        ]
        count, points = len(self._places), self._points
        wells = np.zeros((len(p), count, count), complex)
        felt = np.empty((len(p), count, len(points.places)), complex)
        for kind, field in enumerate(fields):
            sources = np.flatnonzero(self._kind == kind)
            if len(points.places):
                felt[:, sources] = self._felt(field, sources, points.places, self._means[kind], points.which)
            if self._coupled:
                wells[:, sources] = self._felt(
                    field, sources, self._places, self._as_wells_feel(kind, fields), self._kind
                )
            wells[:, sources, sources] += field.well[:, None]
        if points.lags.any():
            felt /= 1 + p[:, None, None] * points.lags
        shares = np.empty((1, 0)) if self._pieces is None else fields[0].inflow @ self._pieces
        return Impedance(wells, felt, np.broadcast_to(shares, (len(p), shares.shape[1])))

    def _felt(
        self, field: Field, sources: np.ndarray, places: np.ndarray, means: np.ndarray, which: np.ndarray
    ) -> np.ndarray:
        """[node, source, place], images included. A well's effect on itself is left out."""
        distances = np.abs(self._places[sources, None] - places)
        if len(self._places) == 1 and not self._mirrors:
            return field.at(distances[0], means, which)[:, None]
        own = distances == 0
        distances[own] = distances.max() or field.nearest
        result = field.at(distances.ravel(), means, np.tile(which, len(sources))).reshape(-1, *distances.shape)
        result[:, own] = 0
        if self._mirrors:
            for row, source in enumerate(sources):
                result[:, row] += self._mirrors.echo(field, self._places[source], places, means, which)
        return result

    def _as_wells_feel(self, kind: int, fields: list[Field]) -> np.ndarray:
        """[node, closed mode, kind of well]. A well feels the head along its screen weighted by its own inflow.

        That keeps Z symmetric, and makes the neglected change in the inflow's shape an error of second order.
        """
        elements, columns = self._depths[kind].elements, []
        for other, field in enumerate(fields):
            pair = self.grids[kind], self.grids[other]
            if pair not in self._overlaps:
                self._overlaps[pair] = (elements.vectors.T @ elements.overlap(self._depths[other].elements)).T
            columns.append(
                np.broadcast_to(field.inflow @ self._overlaps[pair], (len(field.well), self._depths[kind].size))
            )
        return np.stack(columns, axis=2)
