"""Layers, and a skin ring under an open top, where the depth modes couple, against finite volumes."""

import finite_volumes
import numpy as np
import pytest
from grounds import GRAVEL as COARSE
from grounds import SAND, SILT
from known_answers import DEFAULT, assert_within, drawdown

ROCK = {"thickness": 20, "conductivity": 8, "anisotropy": 0.2, "specific_storage": 1e-4}
DAMAGE = {"radius": 0.4, "conductivity": 1.5, "anisotropy": 1, "specific_storage": 3e-4}
GRAVEL = {"radius": 0.4, "conductivity": 200, "anisotropy": 1, "specific_yield": 0.3}
WELL = {"radius": 0.1, "casing_radius": 0.08, "screen": [4, 11]}
PUMPED = {
    "aquifer": ROCK | {"specific_yield": 0.2},
    "well": WELL | {"skin": DAMAGE | {"specific_yield": 0.08}},
    "test": {"rate": 60},
    "boundary": [{"type": "constant-head", "radius": 500}],
    "observation": [{"distance": 0.25, "depth": 7}, {"distance": 3, "depth": 0}, {"distance": 1, "depth": 11}],
}
LAYERED = {
    "layer": [SAND | {"specific_yield": 0.2}, SILT, COARSE],
    "well": WELL | {"screen": [[5, 10], [14, 22]]},
    "test": {"rate": 60},
    "boundary": PUMPED["boundary"],
    "observation": [{"distance": 2, "depth": 7}, {"distance": 5, "depth": 13}, {"distance": 10, "depth": 27}],
}
CASES = {
    "pumped-through-damage-under-a-water-table": (PUMPED, np.geomspace(1e-4, 100, 13)),
    "slug-in-gravel-under-a-water-table": (
        PUMPED | {"well": WELL | {"skin": GRAVEL}, "test": {"displacement": 1}},
        np.geomspace(1e-5, 1e-2, 7),
    ),
    "pumped-through-damage-under-an-aquitard": (
        PUMPED | {"aquifer": ROCK, "aquitard": {"leakance": 0.05}, "well": WELL | {"skin": DAMAGE}},
        np.geomspace(1e-4, 10, 11),
    ),
}


@pytest.mark.parametrize(("scenario", "times"), CASES.values(), ids=CASES)
def test_a_partial_screen_behind_a_skin_agrees_with_finite_volumes(scenario, times):
    table = drawdown(scenario, times)
    for name, expected in zip(("well", "OW1", "OW2", "OW3"), finite_volumes.solve(scenario, times).T, strict=True):
        assert_within(table[name], expected, DEFAULT)


def test_two_screens_in_three_layers_agree_with_finite_volumes():
    """Here the coarsest of the finite volumes' usual grids is too coarse to extrapolate from."""
    times = np.geomspace(1e-2, 0.3, 4)
    table, exact = drawdown(LAYERED, times), finite_volumes.solve(LAYERED, times, refinements=(2, 3, 4))
    for name, expected in zip(("well", "OW1", "OW2", "OW3"), exact.T, strict=True):
        assert_within(table[name], expected, DEFAULT)
