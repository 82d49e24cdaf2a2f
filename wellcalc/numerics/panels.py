"""Reading a smooth function at very many points from its values at a few."""

import math

import numpy as np

POINTS = 16  # per panel
_WIDTH = 0.5  # in ln x; for functions that are analytic within |Im ln x| < 0.78 this reaches 1e-13
_CHEBYSHEV = np.cos(np.pi * (np.arange(POINTS) + 0.5) / POINTS)
_TO_COEFFICIENTS = np.cos(np.outer(np.arange(POINTS), np.arccos(_CHEBYSHEV))) * 2 / POINTS
_TO_COEFFICIENTS[0] /= 2
_ALL = slice(None)
_BLOCK = 32768  # points at once, to bound the memory
_IN_CACHE = 8192  # points whose working arrays fit in a processor's cache


class LogPanels:
    """Piecewise Chebyshev interpolation in ln x onto the positive points `x`, from values at `samples`."""

    def __init__(self, x: np.ndarray) -> None:
        self._x, self._start = x, math.log(x.min())
        span = max(math.log(x.max()) - self._start, 1e-9)
        self._count = math.ceil(span / _WIDTH)
        self._width = span / self._count
        self.samples = np.exp(
            self._start + self._width * (np.arange(self._count)[:, None] + (_CHEBYSHEV + 1) / 2)
        ).ravel()

    def interpolate(self, sampled: np.ndarray, points: np.ndarray | slice = _ALL) -> np.ndarray:
        """From a row per sample to a row for each of the chosen points."""
        x = self._x[points]
        coefficients = _TO_COEFFICIENTS @ sampled.reshape(self._count, POINTS, -1)
        result = np.empty((len(x), sampled.shape[1]))
        for index in range(0, len(x), _BLOCK):
            position = (np.log(x[index : index + _BLOCK]) - self._start) / self._width
            panel = np.clip(position.astype(np.int16), 0, self._count - 1)
            order = np.argsort(panel, kind="stable")
            basis = np.polynomial.chebyshev.chebvander((2 * (position - panel) - 1)[order], POINTS - 1)
            bounds = np.searchsorted(panel[order], np.arange(self._count + 1))
            for number in np.flatnonzero(np.diff(bounds)):
                rows = slice(bounds[number], bounds[number + 1])
                result[index + order[rows]] = basis[rows] @ coefficients[number]
        return result

    def read(self, sampled: np.ndarray, x: np.ndarray) -> np.ndarray:
        """From [function, sample] to [function, x], for any x within the panels. It suits a few real functions."""
        coefficients = (sampled.reshape(-1, self._count, POINTS) @ _TO_COEFFICIENTS.T).transpose(2, 0, 1).copy()
        result = np.empty((len(sampled), len(x)))
        for index in range(0, len(x), _IN_CACHE):
            position = (np.log(x[index : index + _IN_CACHE]) - self._start) / self._width
            panel = np.clip(position.astype(np.intp), 0, self._count - 1)
            twice = 4 * (position - panel) - 2
            latest, earlier = coefficients[-1].take(panel, axis=1), 0.0
            for row in coefficients[-2:0:-1]:  # Clenshaw's recurrence
                latest, earlier = row.take(panel, axis=1) + twice * latest - earlier, latest
            result[:, index : index + _IN_CACHE] = coefficients[0].take(panel, axis=1) + twice / 2 * latest - earlier
        return result

    def read_plane(self, other: "LogPanels", sampled: np.ndarray, y: np.ndarray) -> np.ndarray:
        """From [function, sample, the other's sample] to [function, point], at its own points x and these y."""
        (rows, along_x), (columns, along_y) = self._weights(self._x), other._weights(y)
        blocks = sampled.reshape(len(sampled), self._count, POINTS, other._count, POINTS)
        cells, result = rows * other._count + columns, np.empty((len(sampled), len(y)))
        order = np.argsort(cells, kind="stable")
        for points in np.split(order, np.flatnonzero(np.diff(cells[order])) + 1):
            block = blocks[:, rows[points[0]], :, columns[points[0]]]
            result[:, points] = (along_x[points] @ block * along_y[points]).sum(axis=2)
        return result

    def _weights(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each point's panel, and its weights on that panel's samples."""
        position = (np.log(x) - self._start) / self._width
        panel = np.clip(position.astype(np.intp), 0, self._count - 1)
        return panel, np.polynomial.chebyshev.chebvander(2 * (position - panel) - 1, POINTS - 1) @ _TO_COEFFICIENTS


class StripPanels:
    """The same in a plane, onto points u + iv, for a function that is smooth within `size` of them all.

    The points must span no more than `size` in u.
    """

    def __init__(self, points: np.ndarray, size: float) -> None:
        corner = complex(points.real.min(), points.imag.min())
        self._u, self._v = points.real - corner.real, points.imag - corner.imag
        self._width, length = max(self._u.max(), 1e-9 * size), max(self._v.max(), 1e-9 * size)
        self._count = math.ceil(length / size)
        self._height = length / self._count
        self._corner = corner
        self.sample_count = self._count * POINTS**2

    def samples(self) -> np.ndarray:
        unit = (_CHEBYSHEV + 1) / 2
        v = self._height * (np.arange(self._count)[:, None] + unit)
        return (self._corner + self._width * unit + 1j * v[:, :, None]).ravel()

    def interpolate(self, sampled: np.ndarray) -> np.ndarray:
        """From a row per sample to a row per point."""
        position = self._v / self._height
        panel = np.minimum(position.astype(int), self._count - 1)
        along, across = (
            np.polynomial.chebyshev.chebvander(2 * unit - 1, POINTS - 1) @ _TO_COEFFICIENTS
            for unit in (position - panel, self._u / self._width)
        )
        result = np.empty((len(panel), sampled.shape[1]))
        for number, values in enumerate(sampled.reshape(self._count, POINTS, -1)):
            rows = np.flatnonzero(panel == number)
            on_rows = (along[rows] @ values).reshape(len(rows), POINTS, sampled.shape[1])
            result[rows] = np.einsum("pu,puk->pk", across[rows], on_rows)
        return result
