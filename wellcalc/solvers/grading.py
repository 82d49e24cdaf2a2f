"""Where the solution is rough in depth, and so where the elements must be small.

The bare factors here were tuned on random problems or chosen by judgement. docs/maintainers/numerics.md says which.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..numerics.mesh import Mesh, Readout, Singularity, SizeLimit, graded_mesh
from .depth import DepthGrid, TopSubspace
from .problem import Problem

_MAX_PIECES = 100  # of a profile that get their own elements, to bound the modes
_FINEST_CUTOFF = 1e-14  # of an open top's effect: rounding blurs a finer one
_MAX_MIXED = 500  # modes: the cost of mixing them all grows as their cube


class ObservedInterval(NamedTuple):
    """A depth, or a range of depths, at which the drawdown is wanted."""

    distance: float  # of the nearest such place from a well
    top: float
    bottom: float
    relative_drawdown: float  # over the well's

    def gap_to(self, depth: float, offset: float) -> float:
        """How far it lies from that depth on the well's face, given its `offset` from the face, as a depth."""
        return math.hypot(offset, max(self.top - depth, depth - self.bottom, 0), (self.bottom - self.top) / 10)


class Requirements(NamedTuple):
    """What a grid must serve."""

    observed: Sequence[ObservedInterval]
    earliest: float  # time since a change
    latest: float
    accuracy: float
    pieces: int  # of the screen, whose inflows are wanted


def landmarks(problem: Problem) -> list[float]:
    """The depths at which elements must end."""
    bore = problem.bore
    cuts = [bore.top + bore.length * index / problem.segments for index in range(1, problem.segments)]
    return sorted({*problem.ground.faces, *cuts, *(end for part in bore.screens for end in part)})


def cuts_of_profile(problem: Problem, needs: Requirements) -> list[float]:
    """The inflow into a piece of a screen at one head is an average, with an end at each of these depths."""
    bore = problem.bore
    if not bore.uniform_head or problem.segments:
        return []
    return np.linspace(bore.top, bore.bottom, min(needs.pieces, _MAX_PIECES) + 1)[1:-1].tolist()


def depth_grid(problem: Problem, needs: Requirements, on_axis: bool) -> DepthGrid:
    """`on_axis` says that the well is modelled as a line."""
    bore, b = problem.bore, problem.ground.thickness
    if problem.horizontal:
        return DepthGrid(Mesh((0.0, b), (0,)))
    scales = _Scales(problem, needs, on_axis)
    cuts, readouts = cuts_of_profile(problem, needs), scales.readouts()
    knots = landmarks(problem) + cuts
    readouts += [Readout(z, offset=0.0, length=bore.length / needs.pieces, weight=0.1) for z in cuts]
    mesh = graded_mesh(b, scales.singularities(), knots, readouts, scales.size_limits(), needs.accuracy)
    if not problem.open_top:
        return DepthGrid(mesh)
    fading = 0.5 if bore.skin else 1.0  # a skin ring's face makes short waves of its own where it meets the top
    wavenumber = 1 / scales.diffusion_length(needs.earliest)
    return DepthGrid(mesh, TopSubspace(bore.top, fading, wavenumber, _cutoff(problem, needs, mesh)))


def _cutoff(problem: Problem, needs: Requirements, mesh: Mesh) -> float:
    """The fraction of an open top's effect that may be left out."""
    bore = problem.bore
    faintest = min((each.relative_drawdown for each in needs.observed), default=1)
    cutoff = needs.accuracy * min(0.1 if bore.skin else 0.2, 3 * faintest)
    cutoff *= min(1, (needs.accuracy / 1e-5) ** 0.5)  # its errors are irregular, so they must fall faster
    if any(each.bottom < bore.bottom / 100 for each in needs.observed):
        cutoff *= 1e-6 if bore.skin else 1e-2  # at the top the drawdown is a small difference of large terms
    if cutoff < _FINEST_CUTOFF / 100 and not bore.skin and sum(mesh.degrees) < _MAX_MIXED:
        return 0.0  # a skin ring's own rounding errors would undo the gain
    return max(cutoff, _FINEST_CUTOFF)


class _Scales:
    """The depths over which the solution changes. A radial length r counts as a depth of r sqrt(Kz/Kr)."""

    def __init__(self, problem: Problem, needs: Requirements, on_axis: bool) -> None:
        self.problem, self.needs, self.on_axis = problem, needs, on_axis
        bore = problem.bore
        self.stretch = math.sqrt(min(material.anisotropy for material in problem.materials))
        self.radius = bore.radius * self.stretch
        self.ring = (bore.skin.radius - bore.radius) * self.stretch if bore.skin else math.inf
        # Within this distance of a screen's end, the face of the well looks like a plane at every time.
        self.near_field = min(self.radius, self.diffusion_length(needs.earliest), self.ring)
        self.top_layer = math.inf  # within this depth an open top looks closed
        if problem.open_top:
            p = np.array([1 / needs.earliest])
            self.top_layer = 1 / max(float(problem.top_coefficient(each, p)[0]) for each in problem.materials)

    def diffusion_length(self, time: float) -> float:
        """How far a change spreads in depth within a time: sqrt(Kz t / Ss)."""
        p, materials = np.array([1 / time]), self.problem.materials
        return min(math.sqrt(m.conductivity * m.anisotropy / self.problem.release(m, p)[0]) for m in materials)

    def _offset(self, point: ObservedInterval) -> float:
        """Its distance from the face of the well, as a depth."""
        return (point.distance - (0 if self.on_axis else self.problem.bore.radius)) * self.stretch

    def scale(self, depth: float) -> float:
        """The length over which a singularity at this depth matters: the screen's, or less if a point is close."""
        gaps = [each.gap_to(depth, self._offset(each)) for each in self.needs.observed]
        return max(min(self.problem.bore.length, 10 * min(gaps, default=math.inf)), 1e-3 * self.near_field)

    def singularities(self) -> list[Singularity]:
        problem, bore, b = self.problem, self.problem.bore, self.problem.ground.thickness
        ends = [z for z in (bore.top, bore.bottom) if 0 < z < b or (z == 0 and problem.open_top)]
        if self.on_axis:
            nearest = min([*(each.distance for each in self.needs.observed), bore.radius or b]) * self.stretch
            found = [Singularity(z, min(self.scale(z), nearest), offset=min(nearest, b) / 2) for z in ends]
        elif bore.uniform_head and not problem.segments:
            found = [self._screen_end(z) for z in ends]
        else:
            # Where a given inflow jumps. Between segments it jumps by little.
            cuts = [z for z in landmarks(problem) if bore.top < z < bore.bottom]
            found = [Singularity(z, self.scale(z), core=self.near_field) for z in ends]
            found += [Singularity(z, self.scale(z) * problem.segments**2, core=self.near_field) for z in cuts]
        if problem.open_top and bore.top > 0:
            # The top above a screen is smooth, except where a skin ring's face meets it.
            if bore.skin:
                scale = min(self.scale(0), self._short_circuit(bore.top))
                found.append(Singularity(0.0, scale, core=min(self.top_layer, self.ring)))
            else:
                found.append(Singularity(0.0, bore.length, offset=bore.top))
        return found

    def _screen_end(self, depth: float) -> Singularity:
        """An end of a screen at uniform head, where the inflow grows as distance^(-1/2)."""
        bore = self.problem.bore
        core = min(bore.skin_factor * self.radius, self.near_field)  # a skin factor caps the inflow
        if depth == 0:
            core = max(core, min(self.top_layer, self.near_field))
        return Singularity(depth, min(self.scale(depth), self._short_circuit(depth)), core)

    def _short_circuit(self, depth: float) -> float:
        """The scale close under an open top, which supplies much of the inflow; more so down a permeable ring."""
        bore, materials = self.problem.bore, self.problem.materials
        contrast = max(1, materials[0].conductivity / materials[-1].conductivity)
        radius = bore.radius * math.sqrt(max(each.anisotropy for each in materials))
        return max(depth, self.top_layer) * max(1, bore.length / (contrast * radius))

    def readouts(self) -> list[Readout]:
        b = self.problem.ground.thickness
        return [
            Readout(z, max(self._offset(each), 0), each.bottom - each.top, weight=max(1, 0.1 / each.relative_drawdown))
            for each in self.needs.observed
            for z in {each.top, each.bottom}
            if each.bottom - each.top < b
        ]

    def size_limits(self) -> list[SizeLimit]:
        """From the screen to each point above or below it."""
        bore, found = self.problem.bore, []
        early, late = self.diffusion_length(self.needs.earliest), self.diffusion_length(self.needs.latest)
        for point in self.needs.observed:
            if point.bottom < bore.top or point.top > bore.bottom:
                source = bore.top if point.bottom < bore.top else bore.bottom
                found += approach(source, point.top, point.bottom, self._offset(point), early, late)
        return found


def approach(source: float, top: float, bottom: float, offset: float, early: float, late: float) -> list[SizeLimit]:
    """Limits on the way from a depth to an interval, given the diffusion lengths at the first and last times.

    An element that is much longer than the diffusion length lets a false drawdown through, which would
    swamp a true one that has hardly arrived. Each further element weakens it tenfold.
    """
    is_above = bottom < source
    start, stop = (bottom, source) if is_above else (source, top)
    path, found = stop - start, []
    if path > max(offset, 0) / 2:
        # The drawdown arrives as exp(-e_folds), and exp(-25) prints as 0. 4, 1.5 and 0.6 are tuned.
        e_folds = max(min((path / (2 * early)) ** 2, 4), min((path / (2 * late)) ** 2, 25))
        size = path / (1.5 + 0.6 * e_folds)
        # The point feels a little past itself, and a sudden long element there would reflect the drawdown.
        beyond = size + min(offset, path)
        for growth in (1, 3, 9):
            past = beyond + (growth - 1) * size
            ends = (start - past, stop) if is_above else (start, stop + past)
            found.append(SizeLimit(*ends, size=growth * size))
    return found
