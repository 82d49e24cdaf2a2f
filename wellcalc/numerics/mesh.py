"""A one-dimensional mesh, graded in size and in polynomial degree toward the points where a solution is rough."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

# The error models' constants were tuned on random problems; docs/maintainers/numerics.md has their trade-offs.
# They decide the cost only: whoever uses a mesh must check its accuracy against a finer one.
_RATIO = 5.0  # of the distances of an element's two ends from a singularity; 3 and 8 both need more modes
_RATIO_SLACK = 0.137  # not derived: a run may grow 5^0.137 = 1.25 times too much before it gets another element


class Singularity(NamedTuple):
    """A point where the solution is singular.

    The share of the answer that is decided within a distance d of it is taken to be d/(d + scale) x d/(d + core):
    a square-root singularity, which weakens inside `core`. One that lies off the line does so by `offset`.
    """

    position: float
    scale: float
    core: float = 0.0
    offset: float = 0.0

    def share(self, distance: float) -> float:
        return distance**2 / ((distance + self.scale) * (distance + self.core))

    def innermost(self, accuracy: float) -> float:
        """The size of the element of degree 4 beside the singularity whose error is about `accuracy`."""
        share = min(60 * accuracy, 0.1)  # tuned: such an element misses about 1/60 of its share
        linear = share * (self.scale + self.core)
        root = math.sqrt(linear**2 + 4 * (1 - share) * share * self.scale * self.core)
        return max((linear + root) / (2 * (1 - share)), self.offset)


def _convergence_rate(position: float, offset: float, start: float, stop: float) -> float:
    """The fall in ln(error) per degree: ln of the largest Bernstein ellipse that is free of the singularity."""
    axis = (math.hypot(start - position, offset) + math.hypot(stop - position, offset)) / (stop - start)
    return math.acosh(max(axis, 1))


class Readout(NamedTuple):
    """A place where a value is wanted: a point `offset` off the line, or one end of an average over `length`."""

    position: float
    offset: float
    length: float
    weight: float  # of its error, beside that of the answer at the singularities


class SizeLimit(NamedTuple):
    """A stretch in which no element may be longer than `size`."""

    start: float
    stop: float
    size: float


class Mesh(NamedTuple):
    edges: tuple[float, ...]
    degrees: tuple[int, ...]


def graded_mesh(
    length: float,
    singularities: Sequence[Singularity],
    knots: Sequence[float],
    readouts: Sequence[Readout],
    limits: Sequence[SizeLimit],
    accuracy: float,
    finest: float = 0.0,
) -> Mesh:
    """Elements on [0, length] with an edge at each singularity and knot, and more detail at each readout.

    Grading stops at the size `finest`, whatever the accuracy.
    """
    fixed = sorted({0.0, length, *knots, *(each.position for each in singularities)})
    smallest = length * max(1e-3 * accuracy, 1e-7 * accuracy**0.5)  # rounding blurs much smaller elements
    sizes = [(each.position, max(each.innermost(accuracy), smallest, finest)) for each in singularities]
    graded = [0.0]
    for start, stop in pairwise(fixed):
        graded += _subdivide(start, stop, sizes)
    edges, degrees, digits = [0.0], [], -math.log10(accuracy)
    for whole in pairwise(graded):
        for start, stop, limited in _cut_to_limits(*whole, limits):
            least = 1.25 * digits - 2.75 if limited else 0.5 * digits - 1.1
            if limited and any(not each.length and start <= each.position <= stop for each in readouts):
                least += 1  # a value inside an element converges more slowly than the wave that passes through it
            degree = max(_degree(start, stop, singularities, readouts, accuracy), least, 2)
            edges.append(stop)
            degrees.append(math.ceil(degree - 0.05))
    return Mesh(tuple(edges), tuple(degrees))


def _degree(
    start: float, stop: float, singularities: Sequence[Singularity], readouts: Sequence[Readout], accuracy: float
) -> float:
    """The degree at which an element's error is about `accuracy`.

    In the answer at the singularities that error is the square of the solution's. In a readout's value it is the
    product of the solution's and that of the readout's own influence function. Such errors change sign from one
    degree to the next, so they are made to fall faster, lest two meshes agree by chance.
    """
    weights = [each.weight * (min(1, (stop - start) / (4 * each.length)) if each.length else 1) for each in readouts]
    own_rates = [_convergence_rate(each.position, 0.3 * each.offset, start, stop) for each in readouts]
    degree = 0.0
    for each in singularities:
        share = each.share(max(abs(start - each.position), abs(stop - each.position)) + each.offset)
        if not each.offset and each.position in (start, stop):
            degree = max(degree, 4 if share > 10 * accuracy else 2)
            continue
        rate = max(_convergence_rate(each.position, each.offset, start, stop), 0.7)  # at least ln 2
        degree = max(degree, math.log(0.06 * share / accuracy) / (2 * rate))
        for weight, own in zip(weights, own_rates, strict=True):
            degree = max(degree, math.log(0.01 * weight * share**0.5 / accuracy**1.4) / (rate + own))
    return degree


def _cut_to_limits(start: float, stop: float, limits: Sequence[SizeLimit]) -> Iterator[tuple[float, float, bool]]:
    """An element, cut as the limits ask, and whether each piece is long enough for a limit to matter."""
    while start < stop:
        inside = [each for each in limits if each.start - each.size / 2 <= start < each.stop]
        size = min((each.size for each in inside), default=math.inf)
        count = max(1, math.ceil((stop - start) / size - 0.2))
        end = stop if count == 1 else start + (stop - start) / count
        end = min([end, *(each.start for each in limits if start + each.size / 2 < each.start < end - each.size / 2)])
        yield start, end, end - start > size / 3
        start = end


def _subdivide(start: float, stop: float, sizes: list[tuple[float, float]]) -> list[float]:
    """The edges after `start`, up to `stop`. `sizes` pairs each singularity with its innermost element's size."""
    before = max((each for each in sizes if each[0] <= start), default=None)
    after = min((each for each in sizes if each[0] >= stop), default=None)
    nearest = before or after
    if before and after:
        middle = (before[0] + after[0]) / 2
        margin = 0.15 * (after[0] - before[0])
        if start + margin < middle < stop - margin:
            return [*_geometric_edges(start, middle, *before), middle, *_geometric_edges(middle, stop, *after), stop]
        nearest = before if start + stop < 2 * middle else after
    return [*_geometric_edges(start, stop, *nearest), stop] if nearest else [stop]


def _geometric_edges(start: float, stop: float, origin: float, innermost: float) -> list[float]:
    """Edges strictly between `start` and `stop`, at distances from `origin` that grow geometrically."""
    near, far = sorted((abs(start - origin), abs(stop - origin)))
    first = near if near > innermost / 2 else innermost
    if far < 1.5 * first:
        return []
    count = math.ceil(math.log(far / first) / math.log(_RATIO) - _RATIO_SLACK)
    distances = [first * (far / first) ** (k / count) for k in range(0 if first > near else 1, count)]
    return sorted(origin + distance if origin <= start else origin - distance for distance in distances)
