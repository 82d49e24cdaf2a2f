"""Casing storage mode by mode: Mishra, Vesselinov and Neuman (2012, J. Hydrol. 448-449, 255-259)."""

import numpy as np

from .depth import DepthBasis
from .field import Field
from .problem import Problem
from .radial import AquiferZone
from .screen import Screen


def storage_by_mode(problem: Problem, basis: DepthBasis, screen: Screen, p: np.ndarray) -> Field:
    """Their eq A.13, in which C_w is the casing's area A (m2), l - d is L and N r' is q_n r, reads

        s_n(r) = f_n g_n K0(q_n r) / (2 pi Kr q_n r_w K1(q_n r_w))
        g_n = 1 / (1 + A p z_n),    z_n = K0(q_n r_w) / (2 pi Kr L q_n r_w K1(q_n r_w))  (s/m2)

    for the pump's rate spread evenly over the screen. It follows from eq A.11, which applies the storage of eq 4 to
    each mode. That puts storage along the blank casing too, so mass is not conserved. With mode weights w that sum
    to 1, Z = sum(w z g) / sum(w g) gives the paper's result after the shared storage step.
    """
    material, bore = problem.ground.material, problem.bore
    modes = basis.modes(problem, material, p)
    aquifer, inflow = AquiferZone(modes.q, bore.radius, circle=None), screen.in_modes[:, 0]
    face, discharge = aquifer.at_face()
    per_inflow = 1 / (2 * np.pi * material.conductivity * discharge)
    z, w = per_inflow * face / bore.length, bore.length * inflow**2
    g = 1 / (1 + bore.casing_area * p[:, None] * z)
    passed = g @ w + max(1 - w.sum(), 0)  # the modes beyond the mesh are not damped
    amplitudes = inflow * per_inflow * g / passed[:, None]
    well = (z * g) @ w / passed
    return Field(well, modes, aquifer, amplitudes, inflow=screen.shapes, well_radius=bore.radius)
