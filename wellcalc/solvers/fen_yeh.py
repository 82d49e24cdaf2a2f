"""A sink that fills the well's cross-section: Fen and Yeh (2012, Water Resour. Manage. 26, 377-390)."""

import numpy as np

from ..numerics.bessel import scaled_i
from .depth import DepthBasis
from .field import Field
from .problem import Problem
from .radial import AquiferZone
from .screen import Screen


def columnar_sink(problem: Problem, basis: DepthBasis, screen: Screen, p: np.ndarray) -> Field:
    """s_n(r) = f_n K0(q_n r) / (2 pi Kr) x 2 I1(q_n r_w) / (q_n r_w), for r >= r_w.

    This is the line source averaged over a disc. It equals the paper's eq 4 times Kz/Kr, a factor that the print
    lacks, and their eq 7 is the mean of s Kr L / Q over a screen, for a rate Q (m3/s). It needs none of the images
    (eqs A3-A4) whose truncation gives the paper a false steady state. The aquifer is confined.
    """
    material, radius = problem.ground.material, problem.bore.radius
    modes = basis.modes(problem, material, p)
    aquifer = AquiferZone(modes.q, radius, circle=None)
    inflow, z = screen.in_modes[:, 0], modes.q * radius
    amplitudes = inflow * scaled_i(1, z) / (np.pi * material.conductivity * z)
    well = (amplitudes * aquifer.at_face()[0]) @ inflow
    return Field(well, modes, aquifer, amplitudes, inflow=screen.shapes, well_radius=radius)
