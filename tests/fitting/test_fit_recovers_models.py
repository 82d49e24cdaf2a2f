"""With no starting values, a fit finds the keys behind exact readings, for every model and type of test."""

import numpy as np
import pytest
from synthetic_tests import S, T, theis, with_readings, write
from told import warned

import wellcalc

TIMES = np.geomspace(3e-4, 2, 30)
AQUIFER = {T: 150, S: 3e-4}
ONE = {"test": {"rate": 600}, "observation": [{"distance": 25}]}
TWO = ONE | {"observation": [{"distance": 25}, {"distance": 70}]}
CASED = {"radius": 0.1, "casing_radius": 0.1}
THICK = {"aquifer": {"thickness": 20}}
PARTIAL = ONE | {"well": {"screen": [10, 16]}, "observation": [{"distance": 6, "depth": 3}, {"distance": 12}]}
FLOWING = {"well": {"radius": 0.1}, "test": {"drawdown": 8}}
SLUG = {"well": {"radius": 0.1, "casing_radius": 0.05}, "test": {"displacement": -0.5}}
SLUG_TIMES = np.geomspace(1e-5, 1e-2, 30)
ROUND = ONE | {"observation": [{"distance": 25, "azimuth": each} for each in (0, 120, 240)]}
FIELD = {
    "well": [{"name": "A", "rate": 600, "radius": 0.1}, {"name": "B", "x": 60, "y": 20}],
    "observation": [{"x": 20, "y": -10}, {"x": 70, "y": 30}],
}

CASES = {
    "injection": (ONE | {"test": {"rate": -600}}, {}, TIMES, ["OW1"]),
    "leakage": (ONE, {"aquitard.resistance": 400}, TIMES, ["OW1"]),
    "aquitard storage": (TWO, {"aquitard.resistance": 400, "aquitard.storativity": 2e-3}, TIMES, ["OW1", "OW2"]),
    "casing": (ONE | {"well": {"radius": 0.5}}, {"well.casing_radius": 0.8}, TIMES, ["well", "OW1"]),
    "skin": (ONE | {"well": CASED}, {"well.skin_factor": 7}, TIMES, ["well", "OW1"]),
    "negative skin": (ONE | {"well": CASED}, {"well.skin_factor": -2}, TIMES, ["well", "OW1"]),
    "barrier": (ONE | {"boundary": [{"type": "no-flow"}]}, {"boundary.1.distance": 300}, TIMES, ["OW1"]),
    "near barrier": (ONE | {"boundary": [{"type": "no-flow"}]}, {"boundary.1.distance": 28}, TIMES, ["OW1"]),
    "river and its bearing": (
        ROUND | {"boundary": [{"type": "constant-head"}]},
        {"boundary.1.distance": 60, "boundary.1.azimuth": 290},
        TIMES,
        ["OW1", "OW2", "OW3"],
    ),
    "island": (ONE | {"boundary": [{"type": "constant-head"}]}, {"boundary.1.radius": 500}, TIMES, ["OW1"]),
    "double porosity": (
        ONE | {"aquifer": {"thickness": 20, "matrix": {"block_size": 2}}},
        {"aquifer.matrix.specific_storage": 4e-4, "aquifer.matrix.conductivity": 1e-3},
        TIMES,
        ["OW1"],
    ),
    "anisotropy": (PARTIAL | THICK, {"aquifer.anisotropy": 0.05}, TIMES, ["OW1", "OW2"]),
    "thickness": (PARTIAL, {"aquifer.thickness": 35}, TIMES, ["OW1", "OW2"]),
    "water table": (ONE | THICK, {"aquifer.specific_yield": 0.15, "aquifer.anisotropy": 0.3}, 5 * TIMES, ["OW1"]),
    "lag": (TWO, {"observation.OW1.lag": 0.004}, TIMES, ["OW1", "OW2"]),
    "well field": (FIELD, {"well.B.rate": -250}, TIMES, ["A", "OW1", "OW2"]),
    "discharge": (FLOWING, {}, TIMES, ["inflow"]),
    "discharge and levels": (FLOWING | {"observation": [{"distance": 25}]}, {}, TIMES, ["inflow", "OW1"]),
    "shut-in": ({"well": CASED, "test": {"drawdown": 8, "duration": 0.5}}, {}, 0.5 + TIMES, ["well"]),
    "slug": (SLUG, {T: 2}, SLUG_TIMES, ["well"]),
    "slug of unknown size": (SLUG | {"test": {"type": "slug"}}, {T: 2, "test.displacement": 0.7}, SLUG_TIMES, ["well"]),
    "slug seen nearby": (SLUG | {"observation": [{"distance": 2}]}, {T: 2}, SLUG_TIMES, ["OW1"]),
}


@pytest.mark.parametrize("name", CASES)
def test_exact_readings_give_back_the_truth(name, tmp_path):
    scenario, keys, times, series = CASES[name]
    truth = AQUIFER | keys
    fit = wellcalc.fit(with_readings(tmp_path, scenario, truth, times, series), list(truth))
    assert {key: fit[key] for key in truth} == pytest.approx(truth, rel=2e-3)
    assert not warned(fit) & {"not-converged", "not-determined"}


@pytest.mark.parametrize("transmissivity", [400, 8000])
def test_an_oscillating_slug_frees_its_column_length_unasked(transmissivity, tmp_path):
    truth = {T: transmissivity, S: 1e-4, "well.column_length": 30}
    fit = wellcalc.fit(with_readings(tmp_path, SLUG, truth, np.linspace(0.25, 60, 120) / 86400, ["well"]))
    assert {key: fit[key] for key in truth} == pytest.approx(truth, rel=2e-3)


def test_recovery_is_the_rise_since_the_pump_stopped(tmp_path):
    t = 1 + TIMES
    file = write(tmp_path / "r.csv", t, theis(np.array(1.0)) - theis(t) + theis(t - 1), "time [d],recovery [m]")
    fit = wellcalc.fit({"test": {"rate": 500, "duration": 1}, "observation": [{"distance": 30, "data": file}]})
    assert (fit[T], fit[S]) == pytest.approx((100, 1e-4), rel=1e-5)


def test_a_clock_error_and_a_trend_can_be_free(tmp_path):
    file = write(tmp_path / "ow.csv", TIMES, theis(TIMES + 2e-4) - 0.05 * TIMES)
    keys = [T, S, "observation.OW1.data.time_offset", "observation.OW1.data.trend"]
    fit = wellcalc.fit({"test": {"rate": 500}, "observation": [{"distance": 30, "data": file}]}, keys)
    assert [fit[key] for key in keys] == pytest.approx([100, 1e-4, 2e-4, 0.05], rel=1e-3)


def test_log_residuals_find_a_closed_boundary_in_noisy_readings(tmp_path):
    truth = {T: 10, S: 7e-4, "boundary.1.radius": 200}
    scenario = {"test": {"rate": 50}, "observation": [{"distance": 10}], "boundary": [{"type": "no-flow"}]}
    times = np.geomspace(2e-3, 3, 40)
    values = wellcalc.drawdown(wellcalc.load(scenario, truth | {"times.values": times}))["OW1"]
    file = write(tmp_path / "ow.csv", times, values * np.exp(np.random.default_rng(1).normal(0, 0.01, 40)))
    fit = wellcalc.fit(wellcalc.load(scenario, {"observation.1.data": file, "fit.residuals": "log"}), list(truth))
    assert {key: fit[key] for key in truth} == pytest.approx(truth, rel=0.03)


def test_a_step_test_splits_each_drawdown_into_aquifer_loss_and_well_loss(tmp_path):
    rates, C = np.array([300.0, 600, 900]), 2e-6
    t = np.concatenate([start + np.geomspace(0.002, 0.1, 10) for start in (0, 0.1, 0.2)]).round(9)
    in_aquifer = sum(theis(t - start, r=0.1, Q=300) for start in (0, 0.1, 0.2))
    file = write(tmp_path / "well.csv", t, in_aquifer + C * np.repeat(rates, 10) ** 2)
    steps = [[0, 300], [0.1, 600], [0.2, 900]]
    fit = wellcalc.fit({"well": {"radius": 0.1, "data": file}, "test": {"steps": steps}, "solver": {"name": "theis"}})
    table, ends = fit.tables["steps"], in_aquifer[9::10]
    assert fit["well.loss_coefficient"] == pytest.approx(C, rel=1e-5)
    assert table["aquifer_loss"] == pytest.approx(ends, rel=1e-5)
    assert table["well_loss"] == pytest.approx(C * rates**2, rel=1e-5)
    assert list(table["efficiency"]) == pytest.approx(100 * ends / (ends + C * rates**2), rel=1e-5)


@pytest.mark.parametrize(
    ("radius", "stop", "rough"), [(0.1, 0.61, 1), (0.1, 1.13, 1.6), (30, 0.37, 1), (30, 0.61, 1.6)]
)
def test_a_free_duration_is_found_across_many_readings(tmp_path, radius, stop, rough):
    t = np.r_[np.geomspace(1e-3, 0.1, 12), np.linspace(0.12, 2, 60)]
    data = str(write(tmp_path / "levels.csv", t, theis(t, radius) - theis(t - stop, radius)))
    place = {"observation": [{"distance": 30, "data": data}]} if radius > 1 else {"well": {"radius": 0.1, "data": data}}
    fit = wellcalc.fit({"test": {"rate": 500, "duration": rough}} | place, [T, S, "test.duration"])
    assert (fit[T], fit["test.duration"]) == pytest.approx((100, stop), rel=1e-3)


def test_beside_an_observation_the_wells_skin_is_fitted_and_does_not_bias_t(tmp_path):
    t = np.geomspace(1e-3, 1, 20)
    inside = write(tmp_path / "well.csv", t, theis(t, 0.1) + 3 * 500 / (2 * np.pi * 100))
    outside = [{"distance": 30, "data": str(write(tmp_path / "ow1.csv", t, theis(t)))}]
    site = {"test": {"rate": 500}, "well": {"radius": 0.1, "data": str(inside)}, "observation": outside}
    fit = wellcalc.fit(site)
    assert (fit[T], fit[S], fit["well.skin_factor"]) == pytest.approx((100, 1e-4, 3), rel=1e-3)
    for fixed in ({"well.skin_factor": 3}, {"solver.name": "wang-yeh-2008"}):
        assert list(wellcalc.fit(wellcalc.load(site, fixed)).parameters) == [T, S]
