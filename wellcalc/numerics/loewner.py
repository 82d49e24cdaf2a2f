"""Functions of diag(d) + a v v^T, held in a few vectors and not as matrices. Vectors are [entry, system].

Such a function B commutes with its argument, so diag(d) B - B diag(d) = g v^T - v g^T, with g = a B v. Off its diagonal
it is therefore a Loewner matrix, B_ij = (g_i v_j - v_i g_j) / (d_i - d_j). So are sums and inverses of such functions,
even for different a. All the systems share the one real matrix 1 / (d_i - d_j), which makes a product cheap.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from .operators import LinearMap, real_times


@dataclass(frozen=True)
class Loewner:
    inverse_gaps: np.ndarray  # [i, j]: 1 / (d_i - d_j), and 0 on the diagonal. No two d may be nearly equal.
    g: np.ndarray
    v: np.ndarray
    diagonal: np.ndarray

    def __call__(self, x: np.ndarray) -> np.ndarray:
        with_v, with_g = real_times(self.inverse_gaps, self.v * x), real_times(self.inverse_gaps, self.g * x)
        return self.diagonal * x + self.g * with_v - self.v * with_g

    def plus(self, other: "Loewner") -> "Loewner":
        """The sum with one that has the same d and v."""
        return replace(self, g=self.g + other.g, diagonal=self.diagonal + other.diagonal)

    def inverse(self) -> LinearMap:
        """Its g and v are B^-1 v and B^-1 g, and its diagonal is whatever takes v to B^-1 v.

        That loses about five digits, which one step of iterative refinement wins back.
        """
        scale = np.abs(self.diagonal) ** -0.5  # the entries span many decades
        pairs = np.stack(((scale * self.v).T, (scale * self.g).T), axis=2)  # [system, entry, 2]
        matrices = (pairs[:, :, ::-1] * [1, -1]) @ pairs.transpose(0, 2, 1)
        matrices *= self.inverse_gaps
        np.einsum("snn->sn", matrices)[:] = (self.diagonal * scale**2).T  # a view of each diagonal
        g, v = np.ascontiguousarray(np.linalg.solve(matrices, pairs).T) * scale
        hollow = Loewner(self.inverse_gaps, g, v, np.zeros_like(g))
        rough = replace(hollow, diagonal=(g - hollow(self.v + 0j)) / self.v)
        return lambda x: (first := rough(x)) + rough(x - self(first))


@dataclass(frozen=True)
class Operator:
    """diag(diagonal) + basis (mixed - diag(unmixed)) basis^T, for each system: a diagonal, changed in a subspace.

    The basis's first vector is e_0, and that entry lies wholly in `mixed`: the two diagonals are 0 there.
    """

    diagonal: np.ndarray
    basis: np.ndarray | None = None
    mixed: LinearMap | None = None
    unmixed: np.ndarray = field(default_factory=lambda: np.zeros(0))

    def __call__(self, x: np.ndarray) -> np.ndarray:
        if self.basis is None or self.mixed is None:
            return self.diagonal * x
        inside = real_times(self.basis.T, x)
        return self.diagonal * x + real_times(self.basis, self.mixed(inside) - self.unmixed * inside)

    def inverse_of_sum(self, other: "Operator") -> "Operator":
        """With one that has the same basis. The inverse, too, differs from a diagonal only within that subspace."""
        diagonal = self.diagonal + other.diagonal
        if self.basis is None:
            return Operator(1 / diagonal)
        assert isinstance(self.mixed, Loewner) and isinstance(other.mixed, Loewner)
        unmixed = self.unmixed + other.unmixed
        diagonal[1:], unmixed[1:] = 1 / diagonal[1:], 1 / unmixed[1:]
        return Operator(diagonal, self.basis, self.mixed.plus(other.mixed).inverse(), unmixed)

    def plus_round_trip(self, link: "Operator", beyond: "Operator") -> "Operator":
        """self + link beyond link, for others that have the same basis."""
        diagonal = self.diagonal + link.diagonal**2 * beyond.diagonal
        own, through, far = self.mixed, link.mixed, beyond.mixed
        if own is None or through is None or far is None:
            return Operator(diagonal)
        unmixed = self.unmixed + link.unmixed**2 * beyond.unmixed
        return Operator(diagonal, self.basis, lambda x: own(x) + through(far(through(x))), unmixed)
