"""Straight boundaries, by mirror images of each well."""

from collections.abc import Sequence

import numpy as np

from ..model.boundaries import Line
from ..numerics.bessel import MAX_DECAY
from ..numerics.lattice import Axis, Lattice
from ..numerics.panels import StripPanels
from ..solvers.field import Field
from .cones import Sources, sum_of_cones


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
        if self._lattice.endless:
            return self._of_all_images(field, source, points, means, which)
        places, signs = self._lattice.images(source)
        distances = np.abs(places[:, None] - points)
        each = field.drawdown(distances.ravel(), means, np.tile(which, len(places)))
        return signs @ each.reshape(-1, *distances.shape)

    def summed(
        self, field: Field, strengths: np.ndarray, wells: np.ndarray, points: np.ndarray, means: np.ndarray
    ) -> np.ndarray:
        """[depth, point]: what the images of these wells add to `sum_of_cones`.

        Of an endless set, all but the nearest add up to something smooth, which is sampled.
        """
        wells, points, depths = wells / self._turn, points / self._turn, means.shape[-1]
        if not self._lattice.endless:
            return sum_of_cones(field, strengths, [self._lattice.images(well) for well in wells], points, means)

        def of_all_images(where: np.ndarray) -> np.ndarray:
            total, weights = np.zeros((depths, len(where))), field.weights(means)
            for well, own in zip(wells, strengths.T, strict=True):
                node, mode, sums = self._mode_sums(field, well, where)
                total += ((own[node, None] * weights[node, mode]).T @ sums).real
            return total

        panels = StripPanels(points, self._lattice.across.width)
        if len(points) < 2 * panels.sample_count:
            return of_all_images(points)
        near, samples = [self._nearest_images(well, points) for well in wells], panels.samples()
        rest = of_all_images(samples) - sum_of_cones(field, strengths, near, samples, means)
        return sum_of_cones(field, strengths, near, points, means) + panels.interpolate(rest.T).T

    def _nearest_images(self, source: complex, points: np.ndarray) -> Sources:
        """Those within the strip's width of the points' bounding box; at least one."""
        places, signs = self._lattice.images(source)
        u = places.real.clip(points.real.min(), points.real.max())
        v = places.imag.clip(points.imag.min(), points.imag.max())
        gaps = np.abs(places - u - 1j * v)
        near = gaps <= max(self._lattice.across.width, gaps.min())
        return places[near], signs[near]

    def _of_all_images(
        self, field: Field, source: complex, points: np.ndarray, means: np.ndarray, which: np.ndarray
    ) -> np.ndarray:
        weights, total = field.weights(means), np.zeros((len(field.well), len(points)), complex)
        node, mode, sums = self._mode_sums(field, source, points)
        np.add.at(total, node, sums * weights[node, mode][:, which])
        return total

    def _mode_sums(self, field: Field, source: complex, points: np.ndarray) -> tuple[np.ndarray, ...]:
        """The nodes and the modes that reach the points from any image, and their sums over all, [pair, point]."""
        q, radius = field.modes.q, field.aquifer.radius
        nearest = np.abs(self._lattice.images(source)[0][:, None] - points).min()
        node, mode = np.nonzero(q.real * (nearest - radius) < MAX_DECAY)
        return node, mode, self._lattice.image_sum(q[node, mode], radius, source, points)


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
