"""Each well's cone of depression at one moment, as a function of distance alone."""

from collections.abc import Sequence

import numpy as np

from ..numerics.panels import LogPanels
from ..solvers.field import Field

Sources = tuple[np.ndarray, np.ndarray]  # the places x + iy of one well or its images, and their signs


def sum_of_cones(
    field: Field, strengths: np.ndarray, sources: Sequence[Sources], points: np.ndarray, means: np.ndarray
) -> np.ndarray:
    """[depth, point]: the real part of the sum over nodes, wells and images of strength x sign x `field.drawdown`.

    `strengths` is [node, well], `sources` goes by well, and `means` is as in `Field.drawdown`. The sum over the nodes
    is made first, at a few distances, so a point costs one real interpolation for each well or image.
    """
    depths, face = means.shape[-1], field.aquifer.radius
    total = np.zeros((depths, len(points)))

    def cones(distances: np.ndarray, wells: slice) -> np.ndarray:
        """[well, depth, distance]."""
        values = field.drawdown(np.tile(distances, depths), means, np.repeat(np.arange(depths), len(distances)))
        return (strengths[:, wells].T @ values).real.reshape(-1, depths, len(distances))

    origin, spans = face * (1 - 1e-6), []  # as in `Field`
    for place in np.concatenate([places for places, _ in sources]):
        distances = np.abs(points - place)
        spans += [distances.min(initial=np.inf, where=distances >= face), distances.max()]
    nearest, farthest = min(spans[::2]), max(spans[1::2])
    panels = LogPanels(np.array([nearest, farthest]) - origin) if nearest <= farthest else None
    tables = cones(origin + panels.samples, slice(None)) if panels else None
    for well, (places, signs) in enumerate(sources):
        for place, sign in zip(places, signs, strict=True):
            distances = np.abs(points - place)
            if panels and tables is not None:
                values = panels.read(tables[well], np.maximum(distances, nearest) - origin)
            else:
                values = np.empty_like(total)
            if len(within := np.flatnonzero(distances < face)):  # a skin ring, or an enlarged well
                values[:, within] = cones(distances[within], slice(well, well + 1))[0]
            total += sign * values
    return total
