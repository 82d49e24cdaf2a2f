"""What a fit holds, what it is called, and which model it prefers. The readings are synthetic."""

import numpy as np
import pytest
from synthetic_tests import DRAWDOWNS, MINUTES, S, T, base_case, theis, with_readings, write
from told import finding

import wellcalc

TIMES = np.geomspace(1e-3, 1, 30)
SLUG = {
    "aquifer": {"type": "unconfined", "thickness": 10},
    "well": {"radius": 0.1, "casing_radius": 0.025, "screen": [0, 3]},
    "test": {"displacement": 0.5},
}


def test_with_all_keys_fixed_the_misfit_is_that_of_the_users_own_values(tmp_path):
    fit = wellcalc.fit(base_case(tmp_path), fix="all", set={T: 120, S: 2e-4})
    misses = DRAWDOWNS - theis(MINUTES / 1440, T=120, S=2e-4)
    assert (fit[T], fit[S], fit.rmse) == pytest.approx((120, 2e-4, np.sqrt(np.mean(misses**2))), rel=1e-6)
    assert fit.fixed == [T, S] and fit.parameters[T].interval is None


def test_a_value_that_is_set_is_a_start_unless_it_is_fixed(tmp_path):
    started, held = (wellcalc.fit(base_case(tmp_path), fix=fix, set={S: 3e-4}) for fix in (None, S))
    assert started[S] == pytest.approx(1e-4, rel=1e-3) and any("only as a start" in each for each in started.notes)
    assert held[S] == pytest.approx(3e-4) and held[T] < 95


def test_a_swept_key_is_held_in_the_fit(tmp_path):
    forecast = wellcalc.drawdown(base_case(tmp_path), fit=True, fix=S, sweep={T: [100, 200]}, set={S: 1e-4})
    assert forecast["OW1"] == pytest.approx(theis(forecast["time"], T=forecast[T].astype(float)), rel=1e-6)


def test_a_forecasts_units_change_only_what_is_printed(tmp_path):
    forecast = wellcalc.drawdown(base_case(tmp_path), fit=True, forecast={"units.length": "ft", "times.values": [9]})
    assert forecast["OW1"][0] == pytest.approx(theis(np.array(9.0)) / 0.3048, rel=1e-3)


def test_a_slug_test_holds_a_specific_yield_that_it_leaves_open(tmp_path):
    truth = {"aquifer.conductivity": 0.3, "aquifer.specific_storage": 1e-4, "aquifer.specific_yield": 0.15}
    fit = wellcalc.fit(with_readings(tmp_path, SLUG, truth, np.geomspace(1e-5, 4e-3, 25), ["well"], 0.005))
    low, high = fit.parameters["aquifer.conductivity"].interval
    assert fit["aquifer.specific_yield"] == 0.2 and 0.27 < low < high < 0.33
    assert (
        fit.method.startswith("KGS with a water table")
        and fit.warnings == []
        and any("held at 0.2" in each for each in fit.notes)
    )


@pytest.mark.parametrize(
    ("settings", "method"),
    [
        ({}, "Theis"),
        ({"well.radius": 0.1}, "Theis"),
        ({"solver.name": "Hantush-Jacob", "aquitard.resistance": 500}, "Hantush-Jacob"),
        ({"aquifer.thickness": 10, "aquifer.specific_yield": 0.1}, "Neuman with thinning"),
        ({"well.radius": 0.1, "well.casing_radius": 0.1}, "Papadopulos-Cooper"),
    ],
)
def test_the_method_has_the_name_that_reviewers_know(tmp_path, settings, method):
    fit = wellcalc.fit(base_case(tmp_path), fix="all", set={T: 100, S: 1e-4} | settings)
    assert fit.method == method and fit.document()["method"] == method


def test_a_tiny_specific_yield_is_remarked_on(tmp_path):
    settings = {T: 100, S: 1e-4, "aquifer.thickness": 10, "aquifer.specific_yield": 0.002}
    assert (
        finding(wellcalc.fit(base_case(tmp_path), fix="all", set=settings), "unusual-result").figures["value"] == 0.002
    )


def compared(folder, values, **tables):
    observation = {"distance": 30, "data": write(folder / "ow1.csv", TIMES, values)}
    return wellcalc.fit({"test": {"rate": 500}, "observation": [observation]} | tables, compare=True)


@pytest.mark.parametrize("seed", range(4))
def test_noise_alone_earns_no_feature(tmp_path, seed):
    fit = compared(tmp_path, theis(TIMES) + np.random.default_rng(seed).normal(0, 0.01, 30), well={"radius": 0.1})
    assert fit.model == "confined" and fit[T] == pytest.approx(100, rel=0.02)


def test_a_boundary_that_is_there_is_found_and_its_direction_is_said_to_be_assumed(tmp_path):
    fit = compared(tmp_path, theis(TIMES) + theis(TIMES, r=400) + np.random.default_rng(0).normal(0, 0.01, 30))
    assert fit.model == "no-flow boundary" and fit[T] == pytest.approx(100, rel=0.03)
    assert "no-flow boundary" in fit.method and finding(fit, "assumed-direction")


def test_a_casing_far_wider_than_the_borehole_never_ranks_first(tmp_path):
    wide = {"well": {"radius": 0.1}, "test": {"rate": 500}, "observation": [{"distance": 30}]}
    truth = {T: 100, S: 1e-4, "well.casing_radius": 0.6}
    fit = wellcalc.fit(with_readings(tmp_path, wide, truth, TIMES, ["OW1"], 0.002), compare=True)
    models = fit.tables["models"]
    assert fit.model != "with casing storage"
    assert (
        "wider than the borehole" in dict(zip(models["model"], models["objection"], strict=True))["with casing storage"]
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_barrier_at_the_well_is_not_taken_for_an_aquifer_of_twice_the_transmissivity(tmp_path, seed):
    data = write(tmp_path / "ow1.csv", TIMES, theis(TIMES) + np.random.default_rng(seed).normal(0, 0.01, 30))
    scenario = {"test": {"rate": 500}, "observation": [{"distance": 30, "data": data}]}
    assert wellcalc.fit(scenario | {"boundary": [{"type": "no-flow"}]})[T] == pytest.approx(100, rel=0.05)
