"""Straight boundaries, by mirror images of each well."""

from collections.abc import Sequence

import numpy as np

from ..model.boundaries import Line
from ..numerics.bessel import MAX_DECAY
from ..numerics.lattice import Axis, Lattice
from ..numerics.panels import StripPanels
from ..solvers.field import Field


class ImageWells:
    """Lines that are parallel or at right angles. Points are complex numbers x + iy."""

    def __init__(self, lines: Sequence[Line]) -> None:
        first = lines[0].normal
        frames = [(turn, walls_across(lines, turn), walls_across(lines, 1j * turn)) for turn in (first, 1j * first)]
        self._turn, across, along = min(frames, key=lambda frame: frame[1].width)
        self._lattice = Lattice(across, along)

    def drawdown(
        self, field: Field, source: complex, points: np.ndarray, means: np.ndarray, which: np.ndarray
    ) -> np.ndarray:
        """[node, point]: what the images of a well add. `means` and `which` are as in `Field.drawdown`."""
        source, points = source / self._turn, points / self._turn
        width = self._lattice.across.width
        places, signs = self._lattice.images(source)

        def of_near_images(where: np.ndarray, rows: np.ndarray) -> np.ndarray:
            distances = np.abs(places[:, None] - where)
            each = field.drawdown(distances.ravel(), means, np.tile(rows, len(places)))
            return signs @ each.reshape(-1, *distances.shape)

        if not self._lattice.endless:
            return of_near_images(points, which)
        panels = StripPanels(points, width)
        if means.shape[-1] > 1 or len(points) < 2 * panels.sample_count:
            return self._of_all_images(field, source, points, means, which)
        # For a map: all but the nearest images add up to something smooth, which is sampled.
        u = places.real.clip(points.real.min(), points.real.max())
        v = places.imag.clip(points.imag.min(), points.imag.max())
        gaps = np.abs(places - u - 1j * v)
        near = gaps <= max(width, gaps.min())
        places, signs = places[near], signs[near]
        samples, rows = panels.samples(), np.zeros(panels.sample_count, int)
        rest = self._of_all_images(field, source, samples, means, rows) - of_near_images(samples, rows)
        far = panels.interpolate(np.ascontiguousarray(rest.T).view(float)).view(complex).T
        return of_near_images(points, which) + far

    def _of_all_images(
        self, field: Field, source: complex, points: np.ndarray, means: np.ndarray, which: np.ndarray
    ) -> np.ndarray:
        q, radius = field.modes.q, field.aquifer.radius
        nearest = np.abs(self._lattice.images(source)[0][:, None] - points).min()
        weights, total = field.weights(means), np.zeros((len(q), len(points)), complex)
        node, mode = np.nonzero(q.real * (nearest - radius) < MAX_DECAY)
        sums = self._lattice.image_sum(q[node, mode], radius, source, points)
        np.add.at(total, node, sums * weights[node, mode][:, which])
        return total


def walls_across(lines: Sequence[Line], direction: complex) -> Axis:
    """Those of the lines that one meets by going in that direction, or against it."""
    axis = Axis()
    for line in lines:
        alignment, sign = (line.normal / direction).real, -1 if line.fixed_head else 1
        if alignment > 0.5:
            axis = axis._replace(high=line.offset, high_sign=sign)
        elif alignment < -0.5:
            axis = axis._replace(low=-line.offset, low_sign=sign)
    return axis
