"""A chain of nodes, each tied to the next by a link and to zero by a shunt: a tridiagonal system."""

from collections.abc import Sequence

import numpy as np

RIGID = 1e100  # a link that makes two nodes one, or a shunt that holds its node at zero


class Ladder:
    """shunt_i h_i + link_(i-1) (h_i - h_(i-1)) + link_i (h_i - h_(i+1)) = source_i, for many systems at once.

    The elimination only adds, so a shunt counts in full even where it is 1e-50 of the links beside it.
    """

    def __init__(self, shunts: Sequence[np.ndarray], links: Sequence[np.ndarray | float]) -> None:
        self._passed: list[np.ndarray] = []  # the share of a source that goes on to the next node
        self._inverse: list[np.ndarray] = []
        total = shunts[0]  # of this node and, through the links, of all before it
        for link, shunt in zip(links, shunts[1:], strict=True):
            self._inverse.append(1 / (link + total))
            self._passed.append(link * self._inverse[-1])
            total = shunt + self._passed[-1] * total
        self._last = 1 / total

    def solve(self, sources: Sequence[np.ndarray | float]) -> list[np.ndarray]:
        """h, by node."""
        gathered = [sources[0]]
        for passed, source in zip(self._passed, sources[1:], strict=True):
            gathered.append(source + passed * gathered[-1])
        values = [gathered[-1] * self._last]
        for node in reversed(range(len(self._passed))):
            values.append(self._inverse[node] * gathered[node] + self._passed[node] * values[-1])
        return values[::-1]
