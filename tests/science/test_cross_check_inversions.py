"""Stehfest's and de Hoog's inversions. The tolerances are what each reaches here, and no published figures."""

import numpy as np
import pytest
import told
from known_answers import INF, assert_within, drawdown, flux, full_screen, invert, stepped, theis

T, S, TIMES = 100, 1e-4, np.geomspace(1e-4, 10, 11)
AQUIFER = {"aquifer": {"transmissivity": T, "storativity": S}}
METHODS = pytest.mark.parametrize(("method", "tolerance"), [("stehfest", 2e-3), ("de-hoog", 1e-6)])


@METHODS
def test_a_cross_check_meets_theis_through_rate_steps_and_promises_nothing(method, tolerance):
    steps, times = [[0, 500], [1, 800], [4, 0]], [0, *TIMES, 4]
    scenario = AQUIFER | {"test": {"steps": steps}, "observation": [{"distance": 30}, {"distance": 1e6}]}
    table = drawdown(scenario, [*times, INF], {"solver.inversion": method})
    exact = stepped(lambda rate, since: theis(rate, T, S, 30, since), steps, times)
    assert_within(table["OW1"], [*exact, 0], tolerance)
    assert not table["OW2"].any()
    assert "cross-check-inversion" in told.warned(table)


@METHODS
def test_a_cross_check_gives_the_discharge_and_volume_of_a_flowing_well(method, tolerance):
    def inflow(p):
        return 2 / (p * full_screen(p, T, S, 0.1, 0.1))

    table = flux(AQUIFER | {"well": {"radius": 0.1}, "test": {"drawdown": 2}}, TIMES, {"solver.inversion": method})
    assert_within(table["inflow"], invert(inflow, TIMES), tolerance)
    assert_within(table["volume"], invert(lambda p: inflow(p) / p, TIMES), tolerance)


@METHODS
def test_a_cross_check_follows_a_slug_that_rings_for_many_periods(method, tolerance):
    area, times, inertia = np.pi * 0.05**2, np.geomspace(0.1, 200, 12), 20 / 9.80665

    def level(p):
        return (1 - 1 / (1 + area * p * full_screen(p, T / 500, S, 0.1, 0.1) + inertia * p**2)) / p

    scenario = {
        "units": {"time": "s"},
        "aquifer": {"transmissivity": T / 500, "storativity": S},
        "well": {"radius": 0.1, "casing_radius": 0.05, "column_length": 20},
        "test": {"displacement": 1},
    }
    assert_within(drawdown(scenario, times, {"solver.inversion": method})["well"], invert(level, times, 1), tolerance)
