"""Where the solution is rough in each full layer. It follows ../grading.py, and adds the faces between layers."""

import math
from collections.abc import Iterator

import numpy as np

from ...kinds import FULL, HORIZONTAL, VERTICAL
from ...model.strata import Stratum
from ...numerics.mesh import Mesh, Readout, Singularity, SizeLimit, graded_mesh
from ..depth import DepthGrid
from ..grading import ObservedInterval, Requirements, approach, cuts_of_profile
from ..problem import Problem
from .faces import Surroundings

_MESH_ACCURACY = 0.4  # of that asked for, since the errors of several layers add up; tuned on random stacks


def stack_grid(problem: Problem, needs: Requirements) -> DepthGrid:
    """One mesh over all the layers, with a single element in each that needs none."""
    edges, degrees = [0.0], list[int]()
    ends = [end for part in problem.bore.screens for end in part]
    for number, layer in enumerate(problem.ground.strata):
        own = _LayerScales(problem, needs, number).mesh() if layer.flow == FULL else Mesh((0.0, layer.thickness), (0,))
        exactly = {depth - layer.top: depth for depth in (*ends, layer.bottom)}
        edges += [exactly.get(edge, layer.top + edge) for edge in own.edges[1:]]
        degrees += own.degrees
    return DepthGrid(Mesh(tuple(edges), tuple(degrees)))


def error_left(problem: Problem) -> float:
    """The least error that a refinement leaves, as a multiple of the change that it makes; 0 for most wells.

    Where a screen ends on a more open layer, the error goes as the smallest element to twice the contact's exponent.
    Rounding lets that element shrink only fourfold each time, so the errors form a slow geometric series. Its sum is
    doubled, since the series was seen to fall more slowly still.
    """
    bore = problem.bore
    if not problem.layered or not bore.uniform_head or bore.skin_factor:
        return 0.0
    exponent = min((each.exponent for each in problem.ground.contacts(bore.screens)), default=0.5)
    return 2 / (4 ** (2 * exponent) - 1) if exponent < 0.49 else 0.0


def _slowness(layer: Stratum) -> float:
    """sqrt(Ss / Kz): a change takes a time of about (length x slowness)^2 to cross a length in depth."""
    return math.sqrt(layer.specific_storage / layer.vertical_conductivity)


class _LayerScales:
    """Depths count from the ground's top, but those of the mesh from the layer's."""

    def __init__(self, problem: Problem, needs: Requirements, number: int) -> None:
        ground, bore = problem.ground, problem.bore
        self.problem, self.needs, self.number, self.layer = problem, needs, number, ground.strata[number]
        self.stretch = math.sqrt(self.layer.anisotropy)
        self.diffusion_length = math.sqrt(needs.earliest) / _slowness(self.layer)
        nearest = bore.radius or min((each.distance for each in needs.observed), default=ground.thickness)
        self.radius = nearest * self.stretch  # of the well, or for a line source the nearest distance, as a depth
        self.near_field = min(self.radius, self.diffusion_length)
        ends = [end for part in bore.screens for end in part]
        self.ends = [end for end in ends if ends.count(end) == 1]  # not where a screen goes on into the next layer
        self.crossings = [end for end in ends if ends.count(end) == 2]
        self.screened = self.layer.overlap(bore.screens) or bore.length
        self._delays = np.cumsum([0, *(each.thickness * _slowness(each) for each in ground.strata)])

    def mesh(self) -> Mesh:
        layer, bore, accuracy = self.layer, self.problem.bore, _MESH_ACCURACY * self.needs.accuracy
        cuts = [z for z in cuts_of_profile(self.problem, self.needs) if layer.top < z < layer.bottom]
        cuts = [z for z in cuts if min(abs(z - end) for end in (layer.top, layer.bottom, *self.ends)) > 1e-6 * z]
        readouts = self._readouts()
        readouts += [
            Readout(z - layer.top, offset=0.0, length=bore.length / self.needs.pieces, weight=0.1) for z in cuts
        ]
        singularities = [each._replace(position=each.position - layer.top) for each in self._singularities()]
        knots = [z - layer.top for z in cuts]
        finest = 1e-13 * layer.bottom  # 500 rounding errors of a depth
        return graded_mesh(layer.thickness, singularities, knots, readouts, list(self._size_limits()), accuracy, finest)

    def _delay(self, depth: float) -> float:
        """A measure of depth (s^0.5) in which a change spreads equally fast through every layer."""
        return float(np.interp(depth, self.problem.ground.faces, self._delays))

    def _offset(self, point: ObservedInterval) -> float:
        return max(point.distance - self.problem.bore.radius, 0.0) * self.stretch

    def _scale(self, depth: float) -> float:
        gaps = [each.gap_to(depth, self._offset(each)) for each in self.needs.observed]
        return max(min(self.screened, 10 * min(gaps, default=math.inf)), 1e-3 * self.near_field)

    def _is_closed(self, depth: float) -> bool:
        ground = self.problem.ground
        if depth == 0:
            return not (ground.unconfined or ground.aquitard or "top" in ground.fixed_faces)
        return depth == ground.thickness and "bottom" not in ground.fixed_faces

    def _singularities(self) -> Iterator[Singularity]:
        layer = self.layer
        for depth in self.ends:
            if layer.top <= depth <= layer.bottom and not self._is_closed(depth):
                yield self._screen_end(depth)
        for depth in (layer.top, layer.bottom):
            if depth not in self.ends and not self._is_closed(depth):
                yield self._face(depth)

    def _screen_end(self, depth: float) -> Singularity:
        bore, scale = self.problem.bore, self._scale(depth)
        if not bore.radius:
            return Singularity(depth, min(scale, self.near_field), offset=min(self.near_field, self.screened) / 2)
        if not bore.uniform_head:
            return Singularity(depth, min(scale, self.diffusion_length * 10), core=self.near_field)
        core = min(bore.skin_factor * self.radius, self.near_field)  # a skin factor caps the inflow
        for contact in self.problem.ground.contacts(bore.screens):
            if contact.depth == depth and contact.exponent < 0.5:
                # The share within a distance d goes as d^(2 exponent), and so matters much closer in.
                sharper = self.needs.accuracy ** (0.5 / max(contact.exponent, 0.1) - 1)
                return Singularity(depth, scale * (1 if core else sharper), core)
        if (closed_within := self._looks_closed_within(depth)) is not None:
            core = max(core, min(closed_within, self.near_field))
            scale = min(scale, closed_within * max(1, self.screened / self.radius))
        return Singularity(depth, scale, core)

    def _looks_closed_within(self, depth: float) -> float | None:
        """Of a water table or an aquitard on a face: the distance within which it acts as closed at every time."""
        ground = self.problem.ground
        if depth not in ground.faces:
            return None
        face = ground.faces.index(depth)
        beyond = face - 1 if face == self.number else face
        if 0 <= beyond < len(ground.flows) and ground.flows[beyond] != VERTICAL:
            return None
        around = Surroundings.of(self.problem, np.array([1 / self.needs.earliest], complex))
        loss = around.shunts[face] + sum(around.links[max(face - 1, 0) : face + 1])
        return max(self.layer.vertical_conductivity / float(loss.real[0, 0]), 1e-6 * self.near_field)

    def _face(self, depth: float) -> Singularity:
        """It is rough over the distance to the screen, or over that which a change has spread when it arrives."""
        if depth in self.crossings:
            # The layer on either side has its own reach from the well at the earliest time, and both must be met.
            beside = [each for each in self.problem.ground.strata if depth in (each.top, each.bottom)]
            reach = min(math.sqrt(self.needs.earliest * each.conductivity / each.specific_storage) for each in beside)
            return Singularity(depth, self._scale(depth), core=min(self.radius, reach * self.stretch))
        nearest = min(self.ends, key=lambda end: abs(self._delay(end) - self._delay(depth)))
        arrival = abs(self._delay(nearest) - self._delay(depth)) / 5
        spread = max(self.diffusion_length, arrival / _slowness(self.layer))
        path = ((min(nearest, depth), max(nearest, depth)),)
        stretched = sum(
            each.overlap(path) / (math.sqrt(each.anisotropy) if each.flow == FULL else 1)
            for each in self.problem.ground.strata
            if each.flow != HORIZONTAL
        )
        offset = min(spread, max(stretched * self.stretch, self.near_field / 10))
        return Singularity(depth, min(offset, self._scale(depth)), offset=offset)

    def _readouts(self) -> list[Readout]:
        layer = self.layer
        least = 1 if layer.overlap(self.problem.bore.screens) else 30  # the drawdown is faint in a layer not pumped
        return [
            Readout(z - layer.top, self._offset(each), each.bottom - each.top, max(least, 0.1 / each.relative_drawdown))
            for each in self.needs.observed
            for z in {each.top, each.bottom}
            if layer.top <= z <= layer.bottom and (each.top == each.bottom or z not in (layer.top, layer.bottom))
        ]

    def _size_limits(self) -> Iterator[SizeLimit]:
        """On the way to each point: from the screen, and from the faces of the point's own layer."""
        layer, needs, slowness = self.layer, self.needs, _slowness(self.layer)
        early, late, first = math.sqrt(needs.earliest), math.sqrt(needs.latest), self._delay(layer.top)
        for point in needs.observed:
            top, bottom = self._delay(point.top), self._delay(point.bottom)
            offset = (point.distance - self.problem.bore.radius) / math.sqrt(self.problem.ground.greatest_diffusivity)
            level = any(point.top <= end and point.bottom >= start for start, end in self.problem.bore.screens)
            sources = [] if level else [min(self.ends, key=lambda end: abs(self._delay(end) - top))]
            if layer.top < point.top and point.bottom < layer.bottom:
                sources += [depth for depth in (layer.top, layer.bottom) if depth in self.crossings]
            for source in map(self._delay, sources):
                for start, stop, size in approach(source, top, bottom, offset, early, late):
                    yield SizeLimit((start - first) / slowness, (stop - first) / slowness, size / slowness)
