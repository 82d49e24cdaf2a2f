"""Fits of layers, streams and the further aquifers recover the synthetic truth, with no starting values."""

import numpy as np
import pytest
from grounds import CLAY, CREEK, LOWER, SAND, TWO_AQUIFERS, UPPER
from synthetic_tests import with_readings
from told import findings

import wellcalc

TIMES = np.geomspace(1e-4, 10, 41).tolist()
PUMPED = {"test": {"rate": 50}, "observation": [{"name": "OW1", "distance": 8}]}
ROCK = {"aquifer.conductivity": 2, "aquifer.specific_storage": 2e-5}
PLAIN = {"aquifer.transmissivity": 200, "aquifer.storativity": 2e-4}
ROUND = [{"name": name, "x": x, "y": y} for name, x, y in (("A", 30, 0), ("B", 10, 35), ("C", -25, 20))]


def assert_recovered(fit, truth):
    assert {key: fit.parameters[key].value for key in truth} == pytest.approx(truth, rel=2e-3)


def test_by_default_the_keys_that_the_layers_lack_are_free(tmp_path):
    layers = [UPPER, {"name": "clay", "thickness": 5, "flow": "vertical", "storativity": 2e-3}]
    site = TWO_AQUIFERS | {"layer": [*layers, {"name": "lower", "thickness": 20, "flow": "horizontal"}]}
    truth = {"layer.clay.resistance": 400, "layer.lower.conductivity": 15, "layer.lower.specific_storage": 1e-5}
    fit = wellcalc.fit(with_readings(tmp_path, site, truth, TIMES, ["deep", "shallow"]), save=tmp_path / "fitted.toml")
    assert list(fit.parameters) == list(truth) and not fit.warnings
    assert_recovered(fit, truth)
    assert fit.derived["layer.lower.transmissivity"].value == pytest.approx(300, rel=2e-3)
    saved = wellcalc.fit(tmp_path / "fitted.toml", fix=["all"])
    assert saved.rmse < 1e-5


def test_a_full_layer_under_an_aquitard_is_recovered(tmp_path):
    site = {"layer": [CLAY, {"name": "sand", "thickness": 12, "anisotropy": 0.1}], "test": {"rate": 50}}
    site |= {"well": {"screen": [12, 17]}, "observation": [{"name": "OW1", "distance": 8, "depth": 9}]}
    truth = {f"layer.sand.{key}": SAND[key] for key in ("conductivity", "specific_storage")}
    assert_recovered(wellcalc.fit(with_readings(tmp_path, site, truth, TIMES[10::2], ["OW1"])), truth)


def test_keys_of_a_layer_that_the_readings_do_not_feel_are_called_not_determined(tmp_path):
    site = TWO_AQUIFERS | {"layer": [UPPER, CLAY | {"resistance": 1e6}, LOWER]}
    scenario = with_readings(tmp_path, site, {}, TIMES[:30], ["deep"], noise=0.002)
    fit = wellcalc.fit(scenario, free=["layer.lower.transmissivity", "layer.upper.transmissivity"])
    assert "layer.upper.transmissivity" in [each.subject.key for each in findings(fit, "not-determined")]


def test_a_comparison_keeps_the_layers_and_finds_a_barrier(tmp_path):
    barrier = {"boundary.1.type": "no-flow", "boundary.1.distance": 300}
    scenario = with_readings(tmp_path, TWO_AQUIFERS, barrier, TIMES, ["deep"], noise=0.001)
    fit = wellcalc.fit(scenario, compare=True)
    assert fit.tables["models"]["T"][0] == pytest.approx(LOWER["transmissivity"], rel=0.02)
    assert fit.model == "no-flow boundary" and "layered" in fit["model"].tolist()
    assert fit.parameters["boundary.1.distance"].value == pytest.approx(300, rel=0.03)


def test_the_conductance_of_a_stream_is_free_by_default(tmp_path):
    creek = {key: value for key, value in CREEK.items() if key != "conductance"} | {"distance": 60}
    site, truth = PUMPED | {"boundary": [creek]}, PLAIN | {"boundary.creek.conductance": 3}
    assert_recovered(wellcalc.fit(with_readings(tmp_path, site, truth, TIMES, ["OW1"])), truth)


@pytest.mark.parametrize("n", [1.0, 1.6, 2.5])
def test_a_flow_dimension_is_diagnosed_and_wins_the_comparison(tmp_path, n):
    truth = ROCK | {"aquifer.flow_dimension": n}
    scenario = with_readings(tmp_path, PUMPED | {"aquifer": {"thickness": 5}}, truth, TIMES, ["OW1"])
    assert wellcalc.diagnose(scenario).tables["regimes"]["flow_dimension"][-1] == n
    fit = wellcalc.fit(scenario, compare=True)
    assert fit.model == "flow dimension"
    assert_recovered(fit, truth)


@pytest.mark.parametrize(
    "other",
    [{}, {"aquitard.resistance": 300}, {"boundary.1.type": "no-flow", "boundary.1.distance": 40}],
    ids=["theis", "leaky", "barrier"],
)
def test_radial_flow_leakage_and_a_barrier_show_no_flow_dimension(tmp_path, other):
    scenario = with_readings(tmp_path, PUMPED, PLAIN | other, TIMES, ["OW1"], noise=0.001)
    assert not any(wellcalc.diagnose(scenario).tables["regimes"]["flow_dimension"])


@pytest.mark.parametrize("azimuth", [5, 60, 150])
def test_three_observations_give_an_anisotropy_and_its_direction(tmp_path, azimuth):
    truth = PLAIN | {"aquifer.horizontal_anisotropy": 0.2, "aquifer.azimuth": azimuth}
    fit = wellcalc.fit(with_readings(tmp_path, PUMPED | {"observation": ROUND}, truth, TIMES[::2], "ABC"), compare=True)
    assert fit.model == "horizontal anisotropy"
    assert_recovered(fit, truth)


def test_boultons_delayed_yield_is_recovered(tmp_path):
    truth = PLAIN | {"aquifer.specific_yield": 0.08, "aquifer.drainage_constant": 4}
    site = PUMPED | {"aquifer": {"specific_yield": 0.3, "drainage_constant": 0.1}}
    assert_recovered(wellcalc.fit(with_readings(tmp_path, site, truth, TIMES, ["OW1"])), truth)


def test_a_layers_thickness_is_found_from_a_rough_value(tmp_path):
    lower = {"name": "lower", "thickness": 12, "flow": "horizontal", "conductivity": 15, "specific_storage": 1e-5}
    truth = {"layer.lower.thickness": 20}
    scenario = with_readings(tmp_path, TWO_AQUIFERS | {"layer": [UPPER, CLAY, lower]}, truth, TIMES, ["deep"])
    assert_recovered(wellcalc.fit(scenario, free=list(truth)), truth)


@pytest.mark.parametrize("name", [{}, {"name": "river"}])
def test_a_comparison_keeps_a_fixed_face_that_is_listed_after_another_boundary(tmp_path, name):
    boundaries = [{"type": "constant-head", "distance": 300, **name}, {"type": "constant-head", "face": "top"}]
    site = PUMPED | {"layer": [CLAY | {"resistance": 4000}, LOWER], "boundary": boundaries}
    scenario = with_readings(tmp_path, site, {"boundary.1.type": "no-flow"}, TIMES[::2], ["OW1"], noise=0.001)
    fit = wellcalc.fit(scenario, compare=True, save=tmp_path / "fitted.toml")
    assert fit.model == "no-flow boundary"
    assert fit.parameters["boundary.2.distance"].value == pytest.approx(300, rel=0.03)
    assert wellcalc.fit(tmp_path / "fitted.toml", fix=["all"]).rmse == pytest.approx(fit.rmse, rel=1e-3)
