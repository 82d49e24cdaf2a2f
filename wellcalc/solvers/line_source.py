"""A well of no radius: Theis (1935), Hantush and Jacob (1955), Hantush (1961) and Neuman (1974)."""

import numpy as np

from .depth import Depth
from .field import Field
from .problem import Problem
from .radial import Outer
from .screen import Screen


def line_source(problem: Problem, depth: Depth, screen: Screen, p: np.ndarray) -> Field:
    """s_n(r) = f_n K0(q_n r) / (2 pi Kr), for a uniform inflow with component f_n in depth mode n.

    If the well has a radius, its level is the mean over the screen at that distance.
    """
    material, radius = problem.ground.material, problem.bore.radius
    modes = depth.modes(problem, material, p)
    outer = Outer(modes.q, 0.0, problem.circle)
    inflow = modes.project(screen.in_modes)[..., 0]
    amplitudes = inflow * modes.signed(np.full(modes.q.shape, 1 / (2 * np.pi * material.conductivity)))
    well = (amplitudes * inflow * outer.at(np.array([radius]))[:, :, 0]).sum(axis=1) if radius else np.zeros_like(p)
    return Field(well, modes, outer, amplitudes, screen.shapes, radius)
