"""The inflow along a screen: uniform, or whatever makes the head uniform."""

from functools import lru_cache

import numpy as np

from ..numerics.operators import LinearMap, real_times
from .chang_yeh import inflow_shapes, well_head
from .depth import DepthBasis
from .problem import Problem


class Screen:
    """The shapes that the inflow per length may take. The first is uniform, with integral 1; the rest integrate to 0.

    For uniform head the shapes span all continuous piecewise polynomials on the screen. With segments they span
    Perina and Lee's (2006) equal steps of inflow (eq 44), so that each step has the same mean head (eqs 50-53).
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
            self.shapes = np.vstack((uniform, inflow_shapes(elements, others, uniform, bottom - top)))
        self.in_modes = (self.shapes @ elements.vectors).T  # [closed mode, shape]
        self.in_modes[0, 1:] = 0  # exactly, for the constant mode's response can be huge

    def solve_inflow(
        self, head: LinearMap, head_diagonal: np.ndarray, problem: Problem
    ) -> tuple[np.ndarray, np.ndarray]:
        """Z, and the mix of shapes [shape, node].

        `head` maps the inflow per length to the drawdown at the face, both as [closed mode, node].
        `head_diagonal` is about its diagonal, and only speeds up the iteration.
        """
        face_loss = problem.bore.skin_factor / (2 * np.pi * problem.ground.material.conductivity)
        return well_head(head, head_diagonal, self.in_modes, problem.bore.length, face_loss, problem.precision)

    def inflow(self, mix: np.ndarray) -> np.ndarray:
        """[node, element coefficient]: the inflow per length (1/m) for a mix of shapes."""
        return real_times(self.shapes.T, mix).T


cached_screen = lru_cache(maxsize=4)(Screen)  # a fit solves for one screen many times


def screen_of(problem: Problem, basis: DepthBasis) -> Screen:
    bore = problem.bore
    return cached_screen(basis, bore.top, bore.bottom, bore.uniform_head and not problem.horizontal, problem.segments)
