"""Narrow streams with leaky beds (Hunt 1999), beside any parallel walls.

docs/maintainers/numerics-of-layers.md derives the equations.

A stream gives `conductance` times the drawdown under it, per unit length. So it is a line of sources, and for each
wave exp(-kappa |v|) along the streams their inflows I solve a small system:

    (1 / conductance + G(bed <- bed)) I = G(bed <- well)

Across the streams, a term K0(q r) of a well's drawdown becomes 2 pi exp(-gamma |u|) / (2 gamma), with
gamma^2 = q^2 - kappa^2 (1/m2), and walls reflect that. Points are u + iv, with u across the streams.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..model.boundaries import Line, Stream
from ..numerics.bessel import MAX_DECAY
from ..numerics.panels import LogPanels
from ..numerics.sector import wedge_contour
from ..solvers.field import Field
from .images import walls_across

_NOTHING = 1e-90  # smaller values are dropped, since arithmetic that underflows is many times slower
_TERMS_AT_ONCE = 2000  # nodes times terms that share a number of waves; early nodes need few
_MANY_POINTS = 64  # about as many as a table has distances across; more are read from one
_BLOCK = 200_000  # complex numbers at once, to stay near the cache


class Source(NamedTuple):
    """The drawdown of a well or a bed, as a sum of terms strength K0(q r) exp(q radius) / (2 pi)."""

    q: np.ndarray  # [node, term]
    strengths: np.ndarray  # [node, term, k], in s/m2, for each of several depth averages
    radius: float

    @classmethod
    def of(cls, field: Field, means: np.ndarray) -> "Source":
        return cls(field.modes.q, 2 * np.pi * field.weights(means), field.aquifer.radius)

    def at(self, nodes: slice) -> "Source":
        return Source(self.q[nodes], self.strengths[nodes], self.radius)

    def summed(
        self, kappa: np.ndarray, across: Callable[[np.ndarray, int], np.ndarray], gaps: np.ndarray, which: np.ndarray
    ) -> np.ndarray:
        """[node, kappa, place, k]: the sum over the terms of strength x across(gamma, place).

        Place i lies at least gaps[i] from the source, and takes the depth averages which[i, :].
        """
        total = np.zeros((len(gaps), *kappa.shape, which.shape[1]), complex)
        for nodes in self._groups(kappa.shape[1]):
            q, strengths = self.q[nodes], self.strengths[nodes]
            arrives = q.real * (gaps.min() - self.radius) < MAX_DECAY
            terms, scale = arrives.any(axis=0), np.where(arrives, np.exp(q * self.radius), 0)
            q, strengths = q[:, terms], (strengths * scale[:, :, None])[:, terms]
            gamma, slowest = np.sqrt(q[:, None] ** 2 - kappa[nodes, :, None] ** 2), q.real.min(axis=0)
            for place, gap in enumerate(gaps):
                felt = slowest * (gap - self.radius) < MAX_DECAY
                total[place, nodes] = across(gamma[:, :, felt], place) @ strengths[:, felt][:, :, which[place]]
        total[np.abs(total) < _NOTHING] = 0
        return total.transpose(1, 2, 0, 3)

    def _groups(self, waves: int) -> list[slice]:
        """Of neighbouring nodes, at which much the same terms reach a place."""
        count = max(1, _BLOCK // (waves * self.q.shape[1]))
        return [slice(start, start + count) for start in range(0, len(self.q), count)]


def _faded(exponents: np.ndarray) -> np.ndarray:
    """exp(-exponents), or 0 where that is negligible."""
    return np.exp(-exponents, out=np.zeros_like(exponents), where=exponents.real < MAX_DECAY)


def waves(
    sources: Sequence[Source], p: np.ndarray, across: float, along: float, accuracy: float
) -> tuple[np.ndarray, np.ndarray]:
    """kappa and weights [node, kappa] that sum waves for places at least so far across a line, and at most along it."""
    q = np.hstack([each.q for each in sources])
    angles = np.angle(q)
    lowest, highest = np.minimum(angles.min(axis=1), 0), np.maximum(angles.max(axis=1), np.angle(p) / 2)
    return wedge_contour(np.abs(q).min(axis=1), lowest, highest, across, along, accuracy)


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
        """[node, kappa, u, k], for the depth averages which[u, k]."""

        def across(gamma: np.ndarray, place: int) -> np.ndarray:
            return self._axis.green(gamma, origin, u[place : place + 1])[..., 0]

        return source.summed(kappa, across, np.abs(u - origin), which)

    def exchange(self, wells: Sequence[Source], bed: Source, kappa: np.ndarray) -> Exchange:
        """For kappa = 0 the inflows are those along each stream's whole length: its depletion."""
        beds, own = self._beds, np.zeros((len(self._beds), 1), int)
        among = np.concatenate([self._green(bed, kappa, origin, beds, own) for origin in beds], axis=3)
        origins = zip(wells, self._wells.real, strict=True)
        under = np.concatenate([self._green(well, kappa, origin, beds, own) for well, origin in origins], axis=3)
        system = among + self._resistances
        return Exchange(under, under / system if len(beds) == 1 else np.linalg.solve(system, under))

    def _extent(self, points: np.ndarray) -> float:
        """How far the wells and these points u + iv lie apart along the streams."""
        return float(np.ptp(np.append(points.imag, self._wells.imag)))

    def _by_wave(
        self, wells: Sequence[Source], bed: Source, p: np.ndarray, points: np.ndarray
    ) -> tuple[np.ndarray, Exchange]:
        """kappa, and the exchange with each inflow times its wave's weight."""
        kappa, weights = waves([*wells, bed], p, self._nearest, self._extent(points), self._accuracy)
        under_beds, inflows = self.exchange(wells, bed, kappa)
        return kappa, Exchange(under_beds, inflows * (weights / (2 * kappa))[:, :, None, None])

    def relief(
        self, wells: Sequence[Source], bed: Source, p: np.ndarray, points: np.ndarray, which: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The drawdown that the streams take away, as [node, source, well] and [node, source, point].

        Point i takes the depth average which[i] of the bed's `Source`. By reciprocity a well feels a bed as the bed
        feels it.
        """
        count = max(1, _TERMS_AT_ONCE // bed.q.shape[1])
        parts = [
            self._relief([well.at(nodes) for well in wells], bed.at(nodes), p[nodes], points / self._turn, which)
            for nodes in (slice(start, start + count) for start in range(0, len(p), count))
        ]
        return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])

    def _relief(
        self, wells: Sequence[Source], bed: Source, p: np.ndarray, points: np.ndarray, which: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        kappa, (under_beds, inflows) = self._by_wave(wells, bed, p, points)
        in_wells = self._along(kappa, inflows, under_beds, self._wells.imag)
        if len(points) > _MANY_POINTS:
            return in_wells, self._from_tables(bed, kappa, inflows, points, which)
        at_points = np.zeros((len(p), len(wells), len(points)), complex)
        for start in range(0, len(points), count := max(1, 10 * _BLOCK // kappa.size)):
            part = slice(start, start + count)
            # Points in a row along the streams share their response to each wave.
            rows, row = np.unique(points[part].real + 1j * which[part], return_inverse=True)
            depths = rows.imag.astype(int)[:, None]
            from_beds = np.stack([self._green(bed, kappa, u, rows.real, depths)[..., 0] for u in self._beds], axis=2)
            at_points[:, :, part] = self._along(kappa, inflows, from_beds[..., row], points[part].imag)
        return in_wells, at_points

    def _banks(self, points: np.ndarray) -> Iterator[tuple[int, np.ndarray, LogPanels, np.ndarray]]:
        """For each bank: its stream, the points on it, panels across them, and the u of those panels' samples."""
        near = self._nearest
        for (stream, u), side in product(enumerate(self._beds), (-1, 1)):
            if len(bank := np.flatnonzero((points.real > u) == (side > 0))):
                across = LogPanels(np.abs(points.real[bank] - u) + near)
                yield stream, bank, across, u + side * (across.samples - near)

    def _from_tables(
        self, bed: Source, kappa: np.ndarray, inflows: np.ndarray, points: np.ndarray, which: np.ndarray
    ) -> np.ndarray:
        """[node, source, point]. The tables are those of `summed_relief`, with one for each node."""
        total, near = np.zeros((len(kappa), len(self._wells), len(points)), complex), self._nearest
        depths, depth_of = np.unique(which, return_inverse=True)
        along = LogPanels(np.array([near, near + max(self._extent(points), near)]))
        fading = _faded(kappa[:, :, None] * (along.samples - near))
        for stream, bank, across, samples in self._banks(points):
            from_bed = self._green(bed, kappa, self._beds[stream], samples, depths[None].repeat(len(samples), 0))
            from_bed = np.ascontiguousarray(from_bed.transpose(3, 0, 2, 1))  # [depth, node, sample, kappa]
            for source, well in enumerate(self._wells):
                table = from_bed @ (inflows[:, :, stream, source, None] * fading)
                parts = np.stack([table.real, table.imag]).reshape(-1, *table.shape[2:])
                values = across.read_plane(along, parts, np.abs(points.imag[bank] - well.imag) + near)
                real, imaginary = values.reshape(2, len(depths), len(kappa), -1)
                total[:, source, bank] += (real + 1j * imaginary)[depth_of[bank], :, np.arange(len(bank))].T
        return total

    def summed_relief(
        self,
        wells: Sequence[Source],
        bed: Source,
        p: np.ndarray,
        strengths: np.ndarray,
        points: np.ndarray,
        depths: np.ndarray,
    ) -> np.ndarray:
        """[depth, point]: the real part of the sum of strengths[node, source] x `relief`, for a map.

        On either bank, what one stream gives to one well is smooth over the distance between the two. So it is worked
        out at a few distances across and along, and read from that table.
        """
        points, total, near = points / self._turn, np.zeros((len(depths), len(points))), self._nearest
        kappa, (_, inflows) = self._by_wave(wells, bed, p, points)
        inflows = (inflows * strengths[:, None, None]).reshape(kappa.size, len(self._beds), len(wells))
        along = LogPanels(np.array([near, near + max(self._extent(points), near)]))
        fading = _faded(kappa.reshape(-1, 1) * (along.samples - near))
        for stream, bank, across, samples in self._banks(points):
            u = self._beds[stream]
            from_bed = self._green(bed, kappa, u, samples, depths[None].repeat(len(samples), 0)).reshape(kappa.size, -1)
            strongest = np.abs(from_bed).max(axis=1)
            for own, well in zip(inflows[:, stream].T, self._wells, strict=True):
                sizes = strongest * np.abs(own)
                felt = sizes > 1e-3 * self._accuracy * sizes.max()  # short waves do not reach a distant well
                left, right = from_bed[felt], own[felt, None] * fading[felt]
                table = np.vstack((left.real, -left.imag)).T @ np.vstack((right.real, right.imag))
                by_depth = table.reshape(len(samples), len(depths), -1).transpose(1, 0, 2)
                total[:, bank] += across.read_plane(along, by_depth, np.abs(points.imag[bank] - well.imag) + near)
        return total

    def _along(self, kappa: np.ndarray, inflows: np.ndarray, from_beds: np.ndarray, v: np.ndarray) -> np.ndarray:
        """[node, source, place]: the sum over the waves, given each place's response [node, kappa, stream, place]."""
        total = np.empty((len(kappa), len(self._wells), len(v)), complex)
        for source, well in enumerate(self._wells):
            distances, which = np.unique(np.abs(v - well.imag), return_inverse=True)
            fading = _faded(kappa[:, :, None] * distances)[:, :, which]
            total[:, source] = np.einsum("nksp,nkp->np", inflows[..., source, None] * from_beds, fading)
        return total
