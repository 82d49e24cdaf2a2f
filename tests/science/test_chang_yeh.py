"""Chang and Yeh (2009): the discharge Q/(2 pi Kr l s_w) of a screen 50 radii long, against tau = Kr t/(Ss r_w^2).

The well is that of their figure 4, but the paper prints no numbers for it. The five decimals below come from a
converged solution of their eqs 6-10 that was computed independently of wellcalc.
"""

import numpy as np
import pytest
from known_answers import assert_within, flux, invert
from scipy.special import kve


def discharge(penetration, taus):
    scenario = {
        "aquifer": {"thickness": 50 / penetration, "conductivity": 1, "specific_storage": 1e-6},
        "well": {"radius": 1, "screen": [0, 50]},
        "test": {"drawdown": 1},
        "solver": {"name": "chang-yeh-2009"},
    }
    return flux(scenario, 1e-6 * np.array(taus))["inflow"] / (2 * np.pi * 50)


def test_the_discharge_of_a_full_screen_follows_equation_29():
    taus = np.geomspace(1, 1e6, 7)
    assert_within(discharge(1, taus), invert(lambda p: kve(1, p**0.5) / (p**0.5 * kve(0, p**0.5)), taus))


@pytest.mark.parametrize(
    ("penetration", "expected"),
    [
        (1, [0.98377, 0.34556, 0.19593, 0.13561]),
        (0.5, [0.99554, 0.36613, 0.24391, 0.19075]),
        (0.1, [0.99554, 0.36613, 0.25147, 0.23415]),
        (0.01, [0.99554, 0.36613, 0.25147, 0.23738]),
        (0.001, [0.99554, 0.36613, 0.25147, 0.23738]),
    ],
)
def test_the_discharge_falls_with_the_penetration_ratio_as_in_an_independent_solution(penetration, expected):
    assert discharge(penetration, [1, 1e2, 1e4, 1e6]) == pytest.approx(expected, abs=2e-5)


def test_a_short_screen_in_a_thick_aquifer_is_never_steady():
    assert discharge(0.01, [1e6, 1e8]) == pytest.approx([0.23738, 0.23565], abs=2e-5)
