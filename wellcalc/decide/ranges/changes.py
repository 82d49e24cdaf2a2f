"""Adding up the ways in which a forecast may move."""

from collections.abc import Sequence

import numpy as np

# A change that is linearised in a logarithm goes on as a straight line from here, a factor of seven. Else a value
# that is next to 0, and so has a vast relative error, would get a vast range.
_MOST_LOG = 2.0

Reach = tuple[np.ndarray, np.ndarray]  # how far each value may move down and up; neither is negative


class Changes:
    """Of the values `centre`. For values that keep one sign, down is toward 0, and no sum of changes passes that."""

    def __init__(self, centre: np.ndarray, one_signed: bool) -> None:
        self._centre = centre
        self._one_signed = one_signed
        self._size = np.abs(centre)
        self._sign = np.where(one_signed & (centre < 0), -1.0, 1.0)

    def to(self, others: Sequence[np.ndarray]) -> Reach:
        """As far as the farthest of some other forecasts. NaN marks a value that one of them does not have."""
        changes = [self._sign * (values - self._centre) for values in (self._centre, *others)]
        return -np.fmin.reduce(changes), np.fmax.reduce(changes)

    def linear(self, changes: Sequence[np.ndarray]) -> Reach:
        """As far as the largest of some linearised changes. Those of one-signed values are taken in their logs."""
        if not self._one_signed:
            return self.to([self._centre + change * (self._centre != 0) for change in changes])
        logs = np.array([self._share(self._sign * change) for change in changes])
        factors = np.exp(logs.clip(max=_MOST_LOG)) * (1 + (logs - _MOST_LOG).clip(0))
        return self.to(list(self._centre * factors))

    def independent(self, one: Reach, other: Reach) -> Reach:
        """Two causes that are unlikely to be at their worst together add as squares."""
        down = np.hypot(one[0], other[0])
        if self._one_signed:
            down = np.minimum(down, self.together([one, other])[0])
        return down, np.hypot(one[1], other[1])

    def together(self, reaches: Sequence[Reach]) -> Reach:
        """All at once. Toward 0, each takes its share of what the others leave."""
        downs, ups = np.swapaxes(reaches, 0, 1)
        if not self._one_signed:
            return downs.sum(axis=0), ups.sum(axis=0)
        left = np.prod([1 - self._share(down).clip(max=1) for down in downs], axis=0)
        return np.where(self._size, self._size * (1 - left), downs.max(axis=0)), ups.sum(axis=0)

    def ends(self, down: np.ndarray, up: np.ndarray) -> np.ndarray:
        """[low or high, row, column]."""
        return np.sort([self._centre - self._sign * down, self._centre + self._sign * up], axis=0)

    def _share(self, change: np.ndarray) -> np.ndarray:
        return np.divide(change, self._size, out=np.zeros(self._size.shape), where=self._size != 0)
