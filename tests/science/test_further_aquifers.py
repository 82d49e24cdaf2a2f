"""Barker's flow dimension, Papadopulos's anisotropy and Boulton's delayed yield, against their formulas."""

import numpy as np
import pytest
from known_answers import INF, assert_within, drawdown, flux, full_screen, invert, theis
from scipy.integrate import quad
from scipy.special import erfc, gamma

TIMES = np.geomspace(1e-3, 100, 6)
K, SS, B, Q, R = 2.0, 2e-5, 5.0, 50.0, 40.0
ROCK = {"thickness": B, "conductivity": K, "specific_storage": SS}
PUMPED = {"test": {"rate": Q}, "observation": [{"distance": R}]}


@pytest.mark.parametrize("n", [0.5, 1, 1.6, 2.5, 3])
def test_a_line_source_in_n_dimensions_draws_down_as_an_incomplete_gamma_function(n):
    v = 1 - n / 2
    lowest = np.log(SS * R**2 / (4 * K * TIMES))
    integrals = np.array(
        [quad(lambda x: np.exp(-v * x - np.exp(x)), low, 6, epsabs=0, epsrel=1e-11)[0] for low in lowest]
    )
    table = drawdown(PUMPED | {"aquifer": ROCK | {"flow_dimension": n}}, TIMES)
    assert_within(table["OW1"], Q * R ** (2 * v) / (4 * np.pi ** (1 - v) * K * B ** (3 - n)) * integrals)
    assert table.method == "Barker"


def test_spherical_flow_to_a_well_is_the_formula_of_heat_from_a_sphere():
    site = PUMPED | {"aquifer": ROCK | {"flow_dimension": 3}, "well": {"radius": 10, "skin_factor": 2}}
    tau = K * TIMES[:2] / (SS * 10**2)
    level = Q / (4 * np.pi * K * 10) * (1 - np.exp(tau) * erfc(np.sqrt(tau)) + 2)
    assert_within(drawdown(site, TIMES[:2])["well"], level)


@pytest.mark.parametrize("n", [2.02, 3])
def test_flow_in_more_than_two_dimensions_has_a_steady_state(n):
    area = B ** (3 - n) * 2 * np.pi ** (n / 2) / gamma(n / 2)
    table = drawdown(PUMPED | {"aquifer": ROCK | {"flow_dimension": n}, "well": {"radius": 0.1}}, [INF])
    assert_within([table["well"][0], table["OW1"][0]], Q * np.array([0.1, R]) ** (2 - n) / ((n - 2) * K * area))


def test_horizontal_anisotropy_is_papadopuloss():
    T, S, a, places = 200, 2e-4, 0.2, np.array([30, 10 + 35j, -25 - 20j])
    aquifer = {"transmissivity": T, "storativity": S, "horizontal_anisotropy": a, "azimuth": 60}
    table = drawdown(PUMPED | {"aquifer": aquifer, "observation": [{"x": z.real, "y": z.imag} for z in places]}, TIMES)
    for number, z in enumerate(places * np.exp(-1j * np.radians(30)), 1):
        greatest, least = T / a**0.5, T * a**0.5
        distance = np.sqrt((least * z.real**2 + greatest * z.imag**2) / T)
        assert_within(table[f"OW{number}"], theis(Q, T, S, distance, TIMES))


def test_delayed_yield_without_a_thickness_is_boultons():
    T, S, Sy, alpha = 200, 2e-4, 0.08, 4
    aquifer = {"transmissivity": T, "storativity": S, "specific_yield": Sy, "drainage_constant": alpha}
    table = drawdown(PUMPED | {"aquifer": aquifer}, TIMES)
    assert_within(table["OW1"], invert(lambda p: Q / p * full_screen(p, T, S + Sy * alpha / (p + alpha), R, 0), TIMES))
    assert (table.method, table.warnings) == ("Boulton", [])


@pytest.mark.parametrize(("n", "area"), [(1, 2 * B**2), (2, 2 * np.pi * 0.1 * B), (3, 4 * np.pi * 0.1**2)])
def test_at_the_first_instant_a_skin_alone_holds_back_the_flow_through_the_face(n, area):
    site = {"aquifer": ROCK | {"flow_dimension": n}, "well": {"radius": 0.1, "skin_factor": 2}, "test": {"drawdown": 3}}
    assert_within(flux(site, [0])["inflow"], [K * area * 3 / (2 * 0.1)])


def test_a_negative_skin_saves_its_factor_times_the_radius_times_the_gradient_in_any_dimension():
    sphere = PUMPED | {"aquifer": ROCK | {"flow_dimension": 3}, "well": {"radius": 0.1, "skin_factor": -0.75}}
    assert_within(drawdown(sphere, [INF])["well"], [Q / (4 * np.pi * K * 0.1) * (1 - 0.75)])
    channel = PUMPED | {"aquifer": ROCK | {"flow_dimension": 1}, "well": {"radius": 0.1}}
    # Along a channel the face's place makes no difference, so the level is judged against a point's beyond it.
    plain, open_ = (drawdown(channel, [100], {"well.skin_factor": factor}) for factor in (0, -3))
    saved = (plain["well"] - plain["OW1"]) - (open_["well"] - open_["OW1"])
    assert saved == pytest.approx(3 * 0.1 * Q / (K * 2 * B**2), rel=0.02)
