"""Where the solution is rough in depth, and so where the elements must be small."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..numerics.mesh import Corner, Mesh, Passage, Sensor, graded_mesh
from .depth import Grid, TopReach
from .problem import Problem

_MAX_CUTS = 100
_FINEST_CUT = 1e-14  # of an open top's effect: rounding blurs a finer one
_MAX_UNCUT = 500  # modes: the cost of mixing them all grows as their cube


class Probe(NamedTuple):
    """A place where the drawdown is wanted."""

    distance: float
    top: float
    bottom: float
    share: float  # its drawdown over the well's


class Demand(NamedTuple):
    """What a grid must serve."""

    probes: Sequence[Probe]
    earliest: float  # time since a change
    latest: float
    accuracy: float
    pieces: int  # of the screen, whose inflows are wanted


def landmarks(problem: Problem) -> list[float]:
    """The depths at which elements must end."""
    bore = problem.bore
    cuts = [bore.top + bore.length * index / problem.segments for index in range(1, problem.segments)]
    return sorted({0.0, bore.top, *cuts, bore.bottom, problem.ground.thickness})


def depth_grid(problem: Problem, demand: Demand, on_axis: bool) -> Grid:
    """`on_axis` says that the well is modelled as a line."""
    bore, b = problem.bore, problem.ground.thickness
    if problem.horizontal:
        return Grid(Mesh((0.0, b), (0,)))
    scales = _Scales(problem, demand, on_axis)
    knots, sensors = landmarks(problem), scales.sensors()
    if bore.uniform_head and not problem.segments:  # the inflow into a piece is an average, with an end at each cut
        cuts = np.linspace(bore.top, bore.bottom, min(demand.pieces, _MAX_CUTS) + 1)[1:-1].tolist()
        knots, sensors = knots + cuts, sensors + [Sensor(z, 0.0, bore.length / demand.pieces, 0.1) for z in cuts]
    mesh = graded_mesh(b, scales.corners(), knots, sensors, scales.passages(), demand.accuracy)
    if not problem.open_top:
        return Grid(mesh)
    gap = 0.0 if bore.skin else bore.top  # a skin ring's face reaches the top
    return Grid(mesh, TopReach(gap, 1 / scales.penetration(demand.earliest), _cutoff(problem, demand, mesh)))


def _cutoff(problem: Problem, demand: Demand, mesh: Mesh) -> float:
    """The share of an open top's effect that may be cut away."""
    bore = problem.bore
    cutoff = demand.accuracy * min([0.03 if bore.skin else 0.2, *(3 * each.share for each in demand.probes)])
    cutoff *= min(1, (demand.accuracy / 1e-5) ** 0.5)  # its errors are irregular, so they must fall faster
    if any(each.bottom < bore.bottom / 100 for each in demand.probes):
        cutoff *= 1e-6 if bore.skin else 1e-2  # at the top the drawdown is a small difference of large terms
    if cutoff < _FINEST_CUT / 100 and not bore.skin and sum(mesh.degrees) < _MAX_UNCUT:
        return 0.0  # a skin ring's own rounding errors would undo the gain
    return max(cutoff, _FINEST_CUT)


class _Scales:
    """The depths over which the solution changes. A radial length r counts as a depth of r sqrt(Kz/Kr)."""

    def __init__(self, problem: Problem, demand: Demand, on_axis: bool) -> None:
        self.problem, self.demand, self.on_axis, bore = problem, demand, on_axis, problem.bore
        self.stretch = math.sqrt(min(material.anisotropy for material in problem.materials))
        self.radius = bore.radius * self.stretch
        self.ring = (bore.skin.radius - bore.radius) * self.stretch if bore.skin else math.inf
        # Within this distance of a screen's end, the face of the well looks like a plane at every time.
        self.near_field = min(self.radius, self.penetration(demand.earliest), self.ring)
        self.top_layer = math.inf  # within this depth an open top looks closed
        if problem.open_top:
            p = np.array([1 / demand.earliest])
            self.top_layer = 1 / max(float(problem.top_coefficient(each, p)[0]) for each in problem.materials)

    def penetration(self, time: float) -> float:
        """How far a change spreads in depth within a time."""
        p, materials = np.array([1 / time]), self.problem.materials
        return min(math.sqrt(m.conductivity * m.anisotropy / self.problem.release(m, p)[0]) for m in materials)

    def _beside(self, probe: Probe) -> float:
        return (probe.distance - (0 if self.on_axis else self.problem.bore.radius)) * self.stretch

    def reach(self, depth: float) -> float:
        """The length beside which a small element at a corner must be small: the screen's, or a close probe's."""
        gaps = [
            math.hypot(self._beside(each), max(each.top - depth, depth - each.bottom, 0), (each.bottom - each.top) / 10)
            for each in self.demand.probes
        ]
        return max(min(self.problem.bore.length, 10 * min(gaps, default=math.inf)), 1e-3 * self.near_field)

    def corners(self) -> list[Corner]:
        problem, bore, b = self.problem, self.problem.bore, self.problem.ground.thickness
        ends = [z for z in (bore.top, bore.bottom) if 0 < z < b or (z == 0 and problem.open_top)]
        if self.on_axis:
            nearest = min([*(each.distance for each in self.demand.probes), bore.radius or b]) * self.stretch
            found = [Corner(z, min(self.reach(z), nearest), offset=min(nearest, b) / 2) for z in ends]
        elif bore.uniform_head and not problem.segments:
            found = [self._tip(z) for z in ends]
        else:
            # Where a given inflow jumps. Between segments it jumps by little.
            cuts = [z for z in landmarks(problem) if bore.top < z < bore.bottom]
            found = [Corner(z, self.reach(z), self.near_field) for z in ends]
            found += [Corner(z, self.reach(z) * problem.segments**2, self.near_field) for z in cuts]
        if problem.open_top and bore.top > 0:
            # The top above a screen is smooth, except where a skin ring's face meets it.
            if bore.skin:
                reach = min(self.reach(0), self._short_cut(bore.top))
                found.append(Corner(0.0, reach, min(self.top_layer, self.ring)))
            else:
                found.append(Corner(0.0, bore.length, offset=bore.top))
        return found

    def _tip(self, depth: float) -> Corner:
        """An end of a screen at uniform head, where the inflow grows as distance^(-1/2)."""
        bore = self.problem.bore
        rounding = min(bore.skin_factor * self.radius, self.near_field)  # a skin factor caps the inflow
        if depth == 0:
            rounding = max(rounding, min(self.top_layer, self.near_field))
        return Corner(depth, min(self.reach(depth), self._short_cut(depth)), rounding)

    def _short_cut(self, depth: float) -> float:
        """The reach of a corner close under an open top, whence much of the inflow comes, more so down an open ring."""
        bore, materials = self.problem.bore, self.problem.materials
        openness = max(1, materials[0].conductivity / materials[-1].conductivity)
        radius = bore.radius * math.sqrt(max(each.anisotropy for each in materials))
        return max(depth, self.top_layer) * max(1, bore.length / (openness * radius))

    def sensors(self) -> list[Sensor]:
        b = self.problem.ground.thickness
        return [
            Sensor(z, max(self._beside(each), 0), each.bottom - each.top, max(1, 0.1 / each.share))
            for each in self.demand.probes
            for z in {each.top, each.bottom}
            if each.bottom - each.top < b
        ]

    def passages(self) -> list[Passage]:
        """From the screen to each probe above or below it.

        An element that is much longer than the penetration lets a false signal through, which would swamp a true
        one that has hardly arrived. Each further element weakens it tenfold.
        """
        bore, found = self.problem.bore, []
        early, late = self.penetration(self.demand.earliest), self.penetration(self.demand.latest)
        for probe in self.demand.probes:
            start, stop = (probe.bottom, bore.top) if probe.bottom < bore.top else (bore.bottom, probe.top)
            if stop - start > self._beside(probe) / 2:
                e_folds = max(
                    min(((stop - start) / (2 * depth)) ** 2, most) for depth, most in ((early, 4), (late, 25))
                )
                size = (stop - start) / (1.5 + 0.6 * e_folds)
                # The probe feels a little past itself, and a sudden long element there would reflect the signal.
                beyond = size + min(self._beside(probe), stop - start)
                for longest, past in ((size, beyond), (3 * size, beyond + 2 * size), (9 * size, beyond + 8 * size)):
                    found.append(
                        Passage(*((start - past, stop) if stop == bore.top else (start, stop + past)), longest)
                    )
        return found
