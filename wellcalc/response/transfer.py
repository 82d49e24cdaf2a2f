"""The test's condition at the well, applied to any solver's Z: constant rate, constant head or slug."""

from typing import NamedTuple

import numpy as np

from ..frontend import progress
from ..kinds import CONSTANT_HEAD, SLUG
from ..model.study import Study
from ..units import GRAVITY
from .drives import Drive
from .network import NO_POINTS, Network, Points

_BLOCK = 1_000_000  # complex numbers per array, to bound the memory


class ColumnSlices(NamedTuple):
    """Where each quantity lies among a response's columns."""

    wells: slice  # one per well; 0 for a line source
    points: slice
    inflow: slice  # one per well, if flux is wanted
    volume: slice
    pieces: slice

    @classmethod
    def of(cls, *counts: int) -> "ColumnSlices":
        ends = [sum(counts[: index + 1]) for index in range(len(counts))]
        return cls(*(slice(end - count, end) for end, count in zip(ends, counts, strict=True)))

    @property
    def heads(self) -> slice:
        return slice(0, self.points.stop)


class Request(NamedTuple):
    """What is wanted besides the level in the wells."""

    points: Points = NO_POINTS
    inflow: bool = False
    volume: bool = False  # needs inflow
    pieces: int = 0

    def columns(self, wells: int) -> ColumnSlices:
        return ColumnSlices.of(wells, len(self.points.places), wells * self.inflow, wells * self.volume, self.pieces)


class Transfer:
    """Laplace transforms [node, drive, column] of the response to each drive at level 1 from t = 0."""

    def __init__(self, study: Study, network: Network, request: Request, drives: list[Drive]) -> None:
        self._study, self._network, self._request = study, network, request
        self._weights = np.array([drive.weights for drive in drives])
        self._areas = np.array([well.casing_area for well in study.site.wells])
        self.nodes_used = 0

    def __call__(self, p: np.ndarray, test: str | None = None) -> np.ndarray:
        """`test` overrides the study's: a flowing well that is shut in becomes one with a given rate."""
        self.nodes_used += len(p)
        count = max(1, _BLOCK // self._network.numbers_per_node)
        blocks = []
        for index in range(0, len(p), count):
            if len(p) > count:
                progress(f"solving with {self._network.modes} depth modes", index / len(p))
            blocks.append(self._block(p[index : index + count], test or self._study.test_type))
        return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)

    def unit_drawdown(self, p: np.ndarray) -> np.ndarray:
        """Z of a lone well, images included."""
        return self._network(p).wells[:, 0, 0]

    def _block(self, nodes: np.ndarray, test: str) -> np.ndarray:
        z, at_points, pieces = self._network(nodes)
        p, head = nodes[:, None, None], self._study.head
        if test == CONSTANT_HEAD:
            inflow = head / (p * z)
        elif test == SLUG:
            z = z + self._study.column_length * p / (GRAVITY * self._areas)
            inflow = self._areas * head / (1 + self._areas * p * z)
        elif len(self._areas) == 1:
            inflow = self._weights / (p * (1 + self._areas * p * z))
        elif self._areas.any():
            storage = np.eye(len(self._areas)) + p * z * self._areas
            inflow = np.linalg.solve(storage.transpose(0, 2, 1), self._weights.T[None]).transpose(0, 2, 1) / p
        else:
            inflow = self._weights / p
        parts = [inflow @ z, inflow @ at_points]
        parts += [inflow] if self._request.inflow else []
        parts += [inflow / p] if self._request.volume else []
        return np.concatenate([*parts, inflow[:, :, :1] * pieces[:, None]], axis=2)
