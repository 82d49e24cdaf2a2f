"""The inflow along a screen: uniform, or whatever makes the head uniform."""

from functools import lru_cache

import numpy as np

from ..numerics.operators import LinearMap, conjugate_gradients, real_times
from .depth import DepthBasis
from .problem import Problem


class Screen:
    """The shapes that the inflow per length may take. The first is uniform, with integral 1; the rest integrate to 0.

    For uniform head the shapes span all continuous piecewise polynomials on the screen, or Perina and Lee's equal
    segments. Galerkin's method then asks that the head have no component along any but the first.
    """

    def __init__(self, basis: DepthBasis, top: float, bottom: float, uniform_head: bool, segments: int) -> None:
        elements = basis.elements
        uniform = elements.averages(np.array([top]), np.array([bottom]))
        self.shapes = uniform  # [shape, element coefficient]
        if uniform_head and segments != 1:
            if segments:
                cuts = np.linspace(top, bottom, segments + 1)
                others = elements.averages(cuts[1:-1], cuts[2:])
            else:
                others = elements.continuous_basis(top, bottom)
            others -= (bottom - top) * (others @ uniform.T) * uniform
            # Orthonormal shapes of one wavenumber each hardly interact, at any node, so iteration is quick.
            others = np.linalg.solve(np.linalg.cholesky(others @ others.T), others)
            damped = others @ elements.vectors[:, 1:] * elements.eigenvalues[1:] ** -0.25
            self.shapes = np.vstack((uniform, np.linalg.eigh(damped @ damped.T)[1].T @ others))
        self.in_modes = (self.shapes @ elements.vectors).T  # [closed mode, shape]
        self.in_modes[0, 1:] = 0  # exactly, for the constant mode's response can be huge
        self._length = bottom - top

    def solve_inflow(
        self, head: LinearMap, head_diagonal: np.ndarray, problem: Problem
    ) -> tuple[np.ndarray, np.ndarray]:
        """Z, and the mix of shapes [shape, node].

        `head` maps the inflow per length to the drawdown at the face, both as [closed mode, node], and `head_diagonal`
        is the diagonal that stands in for it.
        """
        face_loss = problem.bore.skin_factor / (2 * np.pi * problem.ground.material.conductivity)
        mix, others = np.ones((len(self.shapes), head_diagonal.shape[1]), complex), self.in_modes[:, 1:]
        uniform = real_times(self.in_modes.T, head(self.in_modes[:, :1] * mix[0]))
        well = uniform[0] + face_loss / self._length
        if len(mix) > 1:
            diagonal = real_times(others.T**2, head_diagonal) + face_loss
            mix[1:] = conjugate_gradients(
                lambda x: real_times(others.T, head(real_times(others, x))) + face_loss * x,
                -uniform[1:],
                diagonal,
                np.minimum(np.abs(well), np.abs(diagonal).max(axis=0) / self._length),
            )
        return well + np.einsum("kp,kp->p", uniform[1:], mix[1:]), mix

    def inflow(self, mix: np.ndarray) -> np.ndarray:
        """[node, element coefficient]: the inflow per length (1/m) for a mix of shapes."""
        return real_times(self.shapes.T, mix).T


_cached = lru_cache(maxsize=4)(Screen)  # a fit solves for one screen many times


def screen_of(problem: Problem, basis: DepthBasis) -> Screen:
    bore = problem.bore
    return _cached(basis, bore.top, bore.bottom, bore.uniform_head and not problem.horizontal, problem.segments)
