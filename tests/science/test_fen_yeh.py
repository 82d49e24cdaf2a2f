"""Fen and Yeh (2012): a sink that fills the well's cross-section. r_w = Kr = 1 and Kz/Kr = 0.1; time is tau.

The paper prints none of the percentages below, nor the drawdown of 1.42. They come from a solution of its model
that was computed independently of wellcalc.
"""

import numpy as np
import pytest
from known_answers import DEFAULT, assert_within, drawdown, theis


def centred(thickness, length):
    """The rate makes the drawdown equal to the paper's s Kr (b2 - b1)/Q."""
    return {
        "aquifer": {"thickness": thickness, "conductivity": 1, "anisotropy": 0.1, "specific_storage": 1},
        "well": {"radius": 1, "screen": [(thickness - length) / 2, (thickness + length) / 2]},
        "test": {"rate": length},
        "observation": [{"distance": 5, "depth": thickness / 2}],
        "solver": {"name": "fen-yeh-2012"},
    }


def excess_over_hantush(scenario, taus):
    line = drawdown(scenario, taus, {"solver.name": "hantush-1961"})
    return 100 * (drawdown(scenario, taus)["well"] / line["well"] - 1)


def test_a_full_screen_is_theis_averaged_over_the_wells_cross_section():
    taus, (nodes, weights) = np.geomspace(1, 1e6, 7), np.polynomial.legendre.leggauss(16)
    radii = (nodes + 1) / 2
    distances = np.abs(5 - np.outer(radii, np.exp(2j * np.pi * np.arange(32) / 32)))
    mean = [theis(200, 200, 200, distances, tau).mean(axis=1) @ (radii * weights) for tau in taus]
    assert_within(drawdown(centred(200, 200), taus)["OW1"], mean)


def test_even_a_full_screen_exceeds_the_line_source_at_first():
    assert excess_over_hantush(centred(200, 200), [1, 10]) == pytest.approx([9.0, 0.39], abs=0.05)


@pytest.mark.parametrize(
    ("thickness", "length", "excess"), [(1000, 10, 0.13), (1000, 5, 0.31), (200, 2, 1.03), (200, 1, 2.58)]
)
def test_the_lasting_excess_grows_as_the_screen_shortens(thickness, length, excess):
    assert excess_over_hantush(centred(thickness, length), [1e9]) == pytest.approx([excess], abs=0.05)


def test_the_drawdown_has_no_plateau_but_keeps_rising_with_the_log_of_time():
    late = drawdown(centred(200, 120), [1e9, 1e12])["OW1"]
    assert late[1] == pytest.approx(1.42, abs=0.005)
    assert_within(late[1], late[0] + 0.6 * np.log(1000) / (4 * np.pi), DEFAULT)
