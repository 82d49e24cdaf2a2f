"""Waves exp(-kappa |v|) along a straight line, whose sum gives any drawdown beside it."""

from typing import NamedTuple

import numpy as np

from ..numerics.bessel import MAX_DECAY
from ..numerics.sector import straight_contour, wedge_contour


class Waves(NamedTuple):
    """A sum over waves exp(-kappa |v|). Arrays are [node, kappa]."""

    kappa: np.ndarray
    weights: np.ndarray
    signs: tuple[int, ...] = (1,)  # each kappa stands for these multiples of itself, which feel the ground alike

    @classmethod
    def round_terms(cls, q: np.ndarray, p: np.ndarray, across: float, along: float, accuracy: float) -> "Waves":
        """Round q [node, term], for places that are at least so far across a line, and at most so far along it."""
        angles = np.angle(q)
        lowest, highest = np.minimum(angles.min(axis=1), 0), np.maximum(angles.max(axis=1), np.angle(p) / 2)
        layout = np.abs(q).min(axis=1), lowest, highest, across, along, accuracy
        wedge, straight = wedge_contour(*layout), straight_contour(*layout)
        return cls(*straight, signs=(1, -1)) if straight and straight[0].size < wedge[0].size else cls(*wedge)

    def fading(self, distances: np.ndarray) -> np.ndarray:
        """[node, kappa, distance], along the line."""
        return np.sum([_faded(sign * self.kappa[:, :, None] * distances) for sign in self.signs], axis=0)

    def between(self, sent: np.ndarray, source_v: np.ndarray, felt: np.ndarray, place_v: np.ndarray) -> np.ndarray:
        """[node, source, place]: the sum of sent x felt x fading, from [node, kappa, stream, source or place].

        Where a source and a place lie on opposite sides of a point, the fading is that from the source to the point
        times that from the point to the place, and the sum is then a product of matrices. So the sources are split at
        their middle, and the pairs that lie on one side are split again.
        """
        total = np.zeros((len(self.kappa), len(source_v), len(place_v)), complex)
        middle = (source_v.min() + source_v.max()) / 2
        if not len(place_v):
            return total
        if not source_v.min() < middle:  # all are abreast
            distances, which = np.unique(np.abs(place_v - middle), return_inverse=True)
            return _over_waves(sent, felt * self.fading(distances)[:, :, None, which])
        for sources, places in ((source_v < middle, place_v < middle), (source_v >= middle, place_v >= middle)):
            rows = np.flatnonzero(sources)[:, None]
            total[:, rows, places] = self.between(
                sent[..., sources], source_v[sources], felt[..., places], place_v[places]
            )
            for sign in self.signs:
                kappa = sign * self.kappa[:, :, None, None]
                to_middle = sent[..., sources] * _faded(kappa * np.abs(source_v[sources] - middle))
                from_middle = felt[..., ~places] * _faded(kappa * np.abs(place_v[~places] - middle))
                total[:, rows, ~places] += _over_waves(to_middle, from_middle)
        return total


def _over_waves(sent: np.ndarray, felt: np.ndarray) -> np.ndarray:
    """[node, source, place], from [node, kappa, stream, source] and [node, kappa, stream, place]."""
    nodes, waves, streams, _ = sent.shape
    sent, felt = (part.reshape(nodes, waves * streams, part.shape[3]) for part in (sent, felt))
    return sent.transpose(0, 2, 1) @ felt


def _faded(exponents: np.ndarray) -> np.ndarray:
    """exp(-exponents), or 0 where that is negligible."""
    return np.exp(-exponents, out=np.zeros_like(exponents), where=exponents.real < MAX_DECAY)
