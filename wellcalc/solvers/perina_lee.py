"""The general well function of Perina and Lee (2006, J. Hydrol. 317, 239-260): a well of finite radius."""

import numpy as np

from ..numerics.operators import real_times
from .depth import DepthBasis
from .field import Field
from .problem import Problem
from .radial import AquiferZone, SkinZone
from .screen import Screen


def finite_well(problem: Problem, basis: DepthBasis, screen: Screen, p: np.ndarray) -> Field:
    """An inflow per length f_n in depth mode n draws the aquifer down by

        s_n(r) = f_n K0(q_n r) / (2 pi Kr q_n r_w K1(q_n r_w)),    q_n^2 = (Kz/Kr) eigenvalue_n + Ss p / Kr

    and the screen's condition decides f. With one mode this is the well of Papadopulos and Cooper, Jacob and
    Lohman and Cooper et al.; with uniform flux it is Yang's and Moench's.
    """
    if problem.bore.skin:
        return _behind_a_skin(problem, basis, screen, p)
    material, radius = problem.ground.material, problem.bore.radius
    modes = basis.modes(problem, material, p)
    aquifer = AquiferZone(modes.q, radius, problem.circle)
    face, discharge = aquifer.at_face()
    per_inflow = 1 / (2 * np.pi * material.conductivity * discharge)
    head = modes.operator(per_inflow * face)
    well, mix = screen.solve_inflow(head, head.diagonal, problem)
    amplitudes = per_inflow * modes.expand(real_times(screen.in_modes, mix))
    return Field(well, modes, aquifer, amplitudes, inflow=screen.inflow(mix), well_radius=radius)


def _behind_a_skin(problem: Problem, basis: DepthBasis, screen: Screen, p: np.ndarray) -> Field:
    """The drawdown h on the ring's outer face is what makes the flow through that face continuous.

    The paper's eqs 32-33 match skin and aquifer mode by mode, which holds only where both have the same modes.
    Under a water table or an aquitard they seldom do, so here every mode of one meets every mode of the other.
    """
    bore, material, skin = problem.bore, problem.ground.material, problem.bore.skin
    assert skin
    modes, ring_modes = basis.modes(problem, material, p), basis.modes(problem, skin.material, p)
    aquifer = AquiferZone(modes.q, skin.radius, problem.circle)
    ring = SkinZone(ring_modes.q, bore.radius, skin.radius)
    face, discharge = aquifer.at_face()
    at_well, ring_scale = ring.shapes(bore.radius), 2 * np.pi * skin.material.conductivity
    driven, carried = ring_modes.operator(at_well.driven / ring_scale), ring_modes.operator(at_well.carried)
    uptake = modes.operator(2 * np.pi * material.conductivity * discharge / face)
    uptake = uptake.plus(ring_modes.operator(ring_scale * ring.uptake()))
    on_face = uptake.inverse()
    head_diagonal = driven.diagonal.copy()
    head_diagonal[1:] += carried.diagonal[1:] ** 2 / uptake.diagonal[1:]
    well, mix = screen.solve_inflow(lambda f: driven(f) + carried(on_face(carried(f))), head_diagonal, problem)
    inflow = real_times(screen.in_modes, mix)
    h = on_face(carried(inflow))

    def in_skin(distance: float, means: np.ndarray) -> np.ndarray:
        there = ring.shapes(distance)
        heads = there.driven * ring_modes.expand(inflow) / ring_scale + there.carried * ring_modes.expand(h)
        return (heads[:, :, None] * ring_modes.observe(means)).sum(axis=1)

    amplitudes = modes.expand(h) / face
    return Field(well, modes, aquifer, amplitudes, inflow=screen.inflow(mix), well_radius=bore.radius, in_skin=in_skin)
