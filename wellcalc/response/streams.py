"""Narrow streams with leaky beds (Hunt 1999), beside any parallel walls. docs/streams.md derives the equations.

A stream gives `conductance` times the drawdown under it, per unit length. So it is a line of sources, and for each
wave exp(-kappa |v|) along the streams their inflows I solve a small system:

    (1 / conductance + G(bed <- bed)) I = G(bed <- well)

Across the streams, a term K0(q r) of a well's drawdown becomes 2 pi exp(-gamma |u|) / (2 gamma), with
gamma^2 = q^2 - kappa^2 (1/m2), and walls reflect that. Points are u + iv, with u across the streams.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..model.boundaries import Line, Stream
from ..numerics.bessel import MAX_DECAY
from ..numerics.sector import wedge_contour
from ..solvers.field import Field
from .images import walls_across

_BLOCK = 200_000  # complex numbers at once, to stay near the cache


class Source(NamedTuple):
    """The drawdown of a well or a bed, as a sum of terms strength K0(q r) exp(q radius) / (2 pi)."""

    q: np.ndarray  # [node, term]
    strengths: np.ndarray  # [node, term, k], in s/m2, for each of several depth averages
    radius: float

    @classmethod
    def of(cls, field: Field, means: np.ndarray) -> "Source":
        return cls(field.modes.q, 2 * np.pi * field.weights(means), field.aquifer.radius)

    def summed(
        self, kappa: np.ndarray, across: Callable[[np.ndarray, int], np.ndarray], gaps: np.ndarray, which: np.ndarray
    ) -> np.ndarray:
        """[node, kappa, place]: the sum over the terms of strength x across(gamma, place).

        Place i lies at least gaps[i] from the source, and takes the depth average which[i].
        """
        total, rates = np.zeros((len(gaps), *kappa.shape), complex), self.q.real
        nodes, terms = np.nonzero(rates * (gaps.min() - self.radius) < MAX_DECAY)
        for start in range(0, len(nodes), count := max(1, _BLOCK // kappa.shape[1])):
            node, term = nodes[start : start + count], terms[start : start + count]
            q = self.q[node, term]
            gamma = np.sqrt(q[:, None] ** 2 - kappa[node] ** 2)
            strengths = self.strengths[node, term] * np.exp(q * self.radius)[:, None]
            for place, gap in enumerate(gaps):
                felt = np.flatnonzero(q.real * (gap - self.radius) < MAX_DECAY)
                if len(felt):
                    values = across(gamma[felt], place) * strengths[felt, which[place], None]
                    firsts = np.flatnonzero(np.diff(node[felt], prepend=-1))
                    total[place, node[felt][firsts]] += np.add.reduceat(values, firsts)
        return total.transpose(1, 2, 0)


def waves(sources: Sequence[Source], p: np.ndarray, decay: float, accuracy: float) -> tuple[np.ndarray, np.ndarray]:
    """kappa and weights [node, kappa] that sum waves along a line, which fade as exp(-gamma decay) across it."""
    q = np.hstack([each.q for each in sources])
    angles = np.angle(q)
    lowest, highest = np.minimum(angles.min(axis=1), 0), np.maximum(angles.max(axis=1), np.angle(p) / 2)
    return wedge_contour(np.abs(q).min(axis=1), lowest, highest, decay, accuracy)


class Exchange(NamedTuple):
    """Arrays are [node, kappa, stream, well], per unit inflow into each well."""

    under_beds: np.ndarray  # the drawdown that the well alone would cause there
    inflows: np.ndarray


class LeakyStreams:
    """`wells` are x + iy. Each has a `Source` whose first depth average is that over the bed, as the bed's own is."""

    def __init__(self, streams: Sequence[Stream], walls: Sequence[Line], wells: np.ndarray, accuracy: float) -> None:
        self._turn, self._accuracy = streams[0].line.normal, accuracy
        self.places = np.array([each.line.normal * each.line.offset for each in streams])
        self._beds, self._wells = (self.places / self._turn).real, wells / self._turn
        self._resistances = np.diag([1 / each.conductance for each in streams])
        self._axis = walls_across(walls, self._turn)
        self._nearest = float(np.abs(self._beds[:, None] - self._wells.real).min())

    def _green(self, source: Source, kappa: np.ndarray, origin: float, u: np.ndarray, which: np.ndarray) -> np.ndarray:
        """[node, kappa, u]."""

        def across(gamma: np.ndarray, place: int) -> np.ndarray:
            return self._axis.green(gamma, origin, u[place : place + 1])[..., 0]

        return source.summed(kappa, across, np.abs(u - origin), which)

    def exchange(self, wells: Sequence[Source], bed: Source, kappa: np.ndarray) -> Exchange:
        """For kappa = 0 the inflows are those along each stream's whole length: its depletion."""
        beds, own = self._beds, np.zeros(len(self._beds), int)
        among = np.stack([self._green(bed, kappa, origin, beds, own) for origin in beds], axis=3)
        origins = zip(wells, self._wells.real, strict=True)
        under = np.stack([self._green(well, kappa, origin, beds, own) for well, origin in origins], axis=3)
        system = among + self._resistances
        return Exchange(under, under / system if len(beds) == 1 else np.linalg.solve(system, under))

    def relief(
        self, wells: Sequence[Source], bed: Source, p: np.ndarray, points: np.ndarray, which: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The drawdown that the streams take away, as [node, source, well] and [node, source, point].

        Point i takes the depth average which[i] of the bed's `Source`. By reciprocity a well feels a bed as the bed
        feels it.
        """
        kappa, weights = waves([*wells, bed], p, self._nearest, self._accuracy)
        under_beds, inflows = self.exchange(wells, bed, kappa)
        inflows = inflows * (weights / (2 * kappa))[:, :, None, None]
        points = points / self._turn
        at_points = np.zeros((len(p), len(wells), len(points)), complex)
        for start in range(0, len(points), count := max(1, 10 * _BLOCK // kappa.size)):
            part = slice(start, start + count)
            from_beds = np.stack([self._green(bed, kappa, u, points[part].real, which[part]) for u in self._beds], 2)
            at_points[:, :, part] = self._along(kappa, inflows, from_beds, points[part].imag)
        return self._along(kappa, inflows, under_beds, self._wells.imag), at_points

    def _along(self, kappa: np.ndarray, inflows: np.ndarray, from_beds: np.ndarray, v: np.ndarray) -> np.ndarray:
        """[node, source, place]: the sum over the waves, given each place's response [node, kappa, stream, place]."""
        total = np.empty((len(kappa), len(self._wells), len(v)), complex)
        for source, well in enumerate(self._wells):
            fading = np.exp(-kappa[:, :, None] * np.abs(v - well.imag))
            total[:, source] = np.einsum("nks,nksp,nkp->np", inflows[..., source], from_beds, fading)
        return total
