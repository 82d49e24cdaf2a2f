"""One well on one grid, ready to give its field at any Laplace nodes. One aquifer is the fast case of a stack."""

from collections.abc import Callable, Sequence

import numpy as np

from ..model.strata import Screens
from .depth import DepthGrid, depth_of
from .field import Field
from .grading import Requirements, depth_grid
from .layers.basis import stack_basis
from .layers.grading import stack_grid
from .layers.well import WellInLayers
from .line_source import line_source
from .problem import FINEST_PRECISION, Problem
from .registry import Kernel, Solver
from .screen import cached_screen, screen_of

_ITERATIONS = 0.1  # their precision, as a multiple of the sums' accuracy: a thousandth of the mesh's
_FAINT_IN_LAYERS = 10  # tuned: the drawdown is faint in a layer that is not pumped, and a third solution costs more


class WellInAquifer:
    def __init__(self, kernel: Kernel, problem: Problem, grid: DepthGrid) -> None:
        self._kernel, self._problem, self._basis = kernel, problem, depth_of(grid)
        self._screen = screen_of(problem, self._basis)
        self.elements, self.shapes = self._basis.elements, len(self._screen.shapes)
        self.vectors = self.elements.vectors  # [element coefficient, mode]
        self.numbers_per_node = self._basis.size * (self._basis.mixed + 8)  # for the memory

    def means(self, observed: Sequence[Screens], p: np.ndarray) -> np.ndarray:
        """[(node,) mode, k]: what each observation reads of each mode."""
        return self._basis.means(*np.array(observed).reshape(-1, 2).T)

    def field(self, p: np.ndarray) -> Field:
        return self._kernel(self._problem, self._basis, self._screen, p)


SolvedWell = WellInAquifer | WellInLayers


def grid_for(solver: Solver, problem: Problem, needs: Requirements) -> DepthGrid:
    if problem.layered:
        return stack_grid(problem, needs)
    return depth_grid(problem, needs, on_axis=_kernel(solver, problem) is line_source)


def contour_margin(problem: Problem) -> float:
    """How many times finer than usual a first contour should be, where flow has a vertical part."""
    return _FAINT_IN_LAYERS if problem.layered else 1


def solved_well(
    solver: Solver, problem: Problem, grid: DepthGrid, accuracy: float, nearest: Callable[[], float]
) -> SolvedWell:
    """`accuracy` is that of sums and iterations. Layers ask for the `nearest` distance (m) of anything to a well."""
    if not problem.horizontal:  # where it is, one solution may serve, and no second would show this error
        problem = problem._replace(precision=max(_ITERATIONS * accuracy, FINEST_PRECISION))
    if problem.layered:
        return WellInLayers(problem, grid, accuracy, 0.0 if problem.is_bed else nearest())
    return WellInAquifer(_kernel(solver, problem), problem, grid)


def _kernel(solver: Solver, problem: Problem) -> Kernel:
    return line_source if problem.is_bed else solver.kernel(problem.bore)


def forget_grids() -> None:
    """Free the memory of the modes and screens that are kept for further runs."""
    for kept in (depth_of, cached_screen, stack_basis):
        kept.cache_clear()
