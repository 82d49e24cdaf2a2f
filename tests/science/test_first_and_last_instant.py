"""t = 0 and t = inf in every test."""

import numpy as np
import pytest
from known_answers import DEFAULT, INF, assert_within, drawdown, flux

import wellcalc

T, S, R_W, R_C, R, CIRCLE = 80.0, 1e-3, 0.2, 0.1, 25.0, 300.0
AREA, STORE = np.pi * R_C**2, S * np.pi * (CIRCLE**2 - R_W**2)
RATE, HEAD, SLUG = {"rate": 100}, {"drawdown": 2}, {"displacement": 2}
THIEM = np.log(CIRCLE / np.array([R_W, R])) / (2 * np.pi * T)  # per unit rate


def scenario(test, boundary=None):
    return {
        "aquifer": {"transmissivity": T, "storativity": S},
        "well": {"radius": R_W, "casing_radius": R_C},
        "test": test,
        "observation": [{"distance": R}],
        "boundary": [{"type": boundary, "radius": CIRCLE}] if boundary else [],
    }


def state(site, time, others=(), settings=None):
    """The level in the well, the drawdown at the observation, the inflow and the volume."""
    heads, flows = drawdown(site, [time, *others], settings), flux(site, [time, *others], settings)
    return [heads["well"][0], heads["OW1"][0], flows["inflow"][0], flows["volume"][0]]


@pytest.mark.parametrize("others", [[], [0.1]], ids=["alone", "among-others"])
@pytest.mark.parametrize("settings", [{}, {"aquifer.thickness": 10, "well.screen": [2, 6]}], ids=["full", "partial"])
@pytest.mark.parametrize(
    ("test", "expected"),
    [(RATE, [0, 0, 0, 0]), (HEAD, [2, 0, INF, 0]), (SLUG, [2, 0, INF, 0]), ({"displacement": -2}, [-2, 0, -INF, 0])],
)
def test_at_the_first_instant_only_the_well_has_moved(test, expected, settings, others):
    assert state(scenario(test), 0, others, settings) == expected


@pytest.mark.parametrize("test", [HEAD, SLUG])
def test_a_skin_factor_bounds_the_first_inflow(test):
    found = flux(scenario(test), [0, 1e-20], {"well.skin_factor": 5})["inflow"]
    assert found == pytest.approx([2 * np.pi * T * 2 / 5] * 2, rel=1e-6)


@pytest.mark.parametrize("others", [[], [0, 1e-4, 10]], ids=["alone", "among-others"])
@pytest.mark.parametrize(
    ("test", "boundary", "expected"),
    [
        (RATE, "constant-head", [*100 * THIEM, 100, INF]),
        ({"rate": -100}, "constant-head", [*-100 * THIEM, -100, -INF]),
        ({"steps": [[0, 900], [1, 100]]}, "constant-head", [*100 * THIEM, 100, INF]),
        (RATE | {"duration": 3}, None, [0, 0, 0, 300]),
        (RATE | {"duration": 3}, "constant-head", [0, 0, 0, 300]),
        (RATE | {"duration": 3}, "no-flow", [*[300 / (STORE + AREA)] * 2, 0, 300 * STORE / (STORE + AREA)]),
        (HEAD, "constant-head", [2, 2 * THIEM[1] / THIEM[0], 2 / THIEM[0], INF]),
        (HEAD, "no-flow", [2, 2, 0, 2 * STORE]),
        (HEAD | {"duration": 1000}, "no-flow", [2, 2, 0, 2 * STORE]),
        (SLUG, None, [0, 0, 0, 2 * AREA]),
        (SLUG, "constant-head", [0, 0, 0, 2 * AREA]),
        (SLUG, "no-flow", [*[2 * AREA / (STORE + AREA)] * 2, 0, 2 * AREA * STORE / (STORE + AREA)]),
    ],
)
def test_the_final_state_follows_from_thiem_or_from_mass_balance(test, boundary, expected, others):
    assert state(scenario(test, boundary), INF, others) == pytest.approx(expected, rel=2e-7, abs=0)


@pytest.mark.parametrize("boundary", [None, "no-flow"])
@pytest.mark.parametrize("run", [drawdown, flux])
def test_pumping_without_recharge_has_no_final_state(run, boundary):
    with pytest.raises(wellcalc.InputError) as caught:
        run(scenario(RATE, boundary), [1, INF])
    assert caught.value.code == "no-steady-state"


def test_a_water_table_in_a_circle_ends_as_a_confined_aquifer_does():
    table = drawdown(scenario(RATE, "constant-head"), [INF], {"aquifer.thickness": 10, "aquifer.specific_yield": 0.2})
    assert_within([table["well"][0], table["OW1"][0]], 100 * THIEM, DEFAULT)


def test_a_skin_ring_adds_its_resistance_in_series():
    settings = {"aquifer.thickness": 10, "well.skin.radius": 30, "well.skin.conductivity": 0.5}
    table = drawdown(scenario(RATE, "constant-head"), [INF], settings)
    exact = 100 / (2 * np.pi) * (np.log(30 / np.array([R_W, R])) / 5 + np.log(CIRCLE / 30) / T)
    assert_within([table["well"][0], table["OW1"][0]], exact)
