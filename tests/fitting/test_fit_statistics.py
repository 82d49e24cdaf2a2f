"""Estimates and their errors against scipy's curve_fit on Theis's formula, and what the warnings say."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import curve_fit
from synthetic_tests import S, T, base_case, theis, with_readings, write
from told import finding, findings, warned

import wellcalc

TIMES = np.geomspace(1e-3, 1, 25)
NOISE = np.random.default_rng(7).standard_normal((2, 25))
NEAR, FAR = theis(TIMES) + 0.02 * NOISE[0], theis(TIMES, r=50) + 0.02 * NOISE[1]


def entangled(fit):
    return [each.figures["keys"] for each in findings(fit, "entangled-keys")]


def two_wells(folder, near=NEAR, **settings):
    observations = [
        {"distance": r, "data": write(folder / f"{r}.csv", TIMES, values)} for r, values in ((30, near), (50, FAR))
    ]
    return wellcalc.load({"test": {"rate": 500}, "observation": observations}, settings)


@pytest.mark.parametrize(("weight", "measure"), [(1, "linear"), (9, "linear"), (1, "log"), (0.25, "log")])
def test_estimates_errors_and_correlation_are_those_of_ordinary_least_squares(weight, measure, tmp_path):
    scale = np.log if measure == "log" else np.asarray
    values, covariance = curve_fit(
        lambda t, T, S: scale(theis(t, np.repeat([30, 50], 25), T=T, S=S * 1e-4)),
        np.tile(TIMES, 2),
        scale(np.append(NEAR, FAR)),
        [100, 1],
        sigma=np.repeat([1, weight**-0.5], 25),
    )
    errors = np.sqrt(np.diag(covariance))
    settings = {"observation.2.data.weight": weight, "fit.residuals": measure, "fit.errors": "independent"}
    fit = wellcalc.fit(two_wells(tmp_path, **settings))
    found = [fit.parameters[T], fit.parameters[S]]
    assert [each.value for each in found] == pytest.approx(values * [1, 1e-4], rel=1e-5)
    assert [each.standard_error for each in found] == pytest.approx(errors * [1, 1e-4], rel=1e-3)
    assert fit.correlations[0, 1] == pytest.approx(covariance[0, 1] / errors.prod(), abs=1e-4)
    factor = np.exp(stats.t.ppf(0.975, 48) * errors[0] / values[0])
    assert found[0].interval == pytest.approx((values[0] / factor, values[0] * factor), rel=1e-4)


def test_the_rmse_and_the_residuals_are_in_the_scenarios_unit(tmp_path):
    fit = wellcalc.fit(two_wells(tmp_path))
    left = np.append(NEAR - theis(TIMES, T=fit[T], S=fit[S]), FAR - theis(TIMES, 50, T=fit[T], S=fit[S]))
    assert fit.residuals["residual"] == pytest.approx(left, abs=1e-6)
    assert fit.rmse == pytest.approx(np.sqrt(np.mean(left**2)), rel=1e-5)
    assert list(fit.tables["series"]["rmse"]) == pytest.approx(np.sqrt(np.mean(left.reshape(2, 25) ** 2, 1)), rel=1e-4)
    assert fit.warnings == []


def test_transmissivity_is_derived_from_conductivity_with_the_same_relative_error(tmp_path):
    whole, per_metre = (wellcalc.fit(two_wells(tmp_path, **each)) for each in ({}, {"aquifer.thickness": 8}))
    assert per_metre["aquifer.conductivity"] == pytest.approx(whole[T] / 8, rel=1e-5)
    assert per_metre.derived[T].interval == pytest.approx(whole.parameters[T].interval, rel=1e-5)


def test_readings_outside_the_window_or_excluded_do_not_count(tmp_path):
    spoilt = theis(TIMES) + 5 * np.isin(np.arange(25), [0, 1, 12])
    data = {"file": write(tmp_path / "a.csv", TIMES, spoilt), "window": [TIMES[2], 1], "exclude": [TIMES[12]]}
    fit = wellcalc.fit({"test": {"rate": 500}, "observation": [{"distance": 30, "data": data}]})
    assert (fit.points, fit[T]) == (22, pytest.approx(100, rel=1e-6))


def test_a_key_on_its_bound_is_named_and_its_interval_stops_there(tmp_path):
    fit = wellcalc.fit(two_wells(tmp_path, **{"fit.bounds": {T: [1, "80 m2/d"]}}))
    assert fit[T] == pytest.approx(80, rel=1e-4)
    assert fit.parameters[T].interval[1] == pytest.approx(80)
    bound = finding(fit, "on-bound")
    assert (bound.subject.key, bound.figures["side"]) == (T, "upper")


def test_a_search_that_is_cut_short_says_that_it_did_not_converge(tmp_path, monkeypatch):
    from wellcalc.estimate.fitting import minimum

    full = minimum.descend
    monkeypatch.setattr(minimum, "descend", lambda *given, **named: full(*given, **named | {"most_jacobians": 0}))
    assert "not-converged" in warned(wellcalc.fit(two_wells(tmp_path)))


def test_a_leak_that_is_not_there_is_not_determined_but_widens_the_interval_of_t(tmp_path):
    plain, leaky = (wellcalc.fit(base_case(tmp_path), [T, S, *more]) for more in ([], ["aquitard.resistance"]))
    assert (leaky[T], leaky[S]) == pytest.approx((100, 1e-4), rel=1e-3)
    assert leaky.parameters["aquitard.resistance"][2:] == (None, None)
    assert leaky.derived["aquitard.leakage_factor"].interval is None
    assert len(leaky.warnings) == 1 and finding(leaky, "not-determined").subject.key == "aquitard.resistance"
    assert leaky.parameters[T].standard_error > 1.2 * plain.parameters[T].standard_error


def test_double_porosity_on_plain_theis_data_leaves_the_matrix_undetermined(tmp_path):
    fit = wellcalc.fit(wellcalc.load(base_case(tmp_path), {"aquifer.thickness": 10, "aquifer.matrix.block_size": 1}))
    assert fit[T] == pytest.approx(100, rel=1e-3)
    for key in ("aquifer.matrix.conductivity", "aquifer.matrix.specific_storage"):
        assert fit.parameters[key].interval is None and key in [
            each.subject.key for each in findings(fit, "not-determined")
        ]


def test_keys_that_act_only_as_a_ratio_cannot_be_told_apart(tmp_path):
    fit = wellcalc.fit(base_case(tmp_path), [T, S, "test.rate"])
    assert all(each.interval is None for each in fit.parameters.values())
    assert [T, "test.rate"] in entangled(fit)


def test_a_fracture_skin_cannot_be_told_from_the_matrixs_conductivity(tmp_path):
    scenario = {
        "aquifer": {"thickness": 20, "matrix": {"block_size": 2}},
        "test": {"rate": 500},
        "observation": [{"distance": 20}],
    }
    matrix = {"specific_storage": 3e-4, "conductivity": 0.5, "skin_factor": 300}
    truth = {T: 100, S: 1e-4} | {f"aquifer.matrix.{key}": value for key, value in matrix.items()}
    fit = wellcalc.fit(with_readings(tmp_path, scenario, truth, np.geomspace(2e-4, 5, 50), ["OW1"], 0.003), list(truth))
    assert ["aquifer.matrix.conductivity", "aquifer.matrix.skin_factor"] in entangled(fit)
    assert fit[T] == pytest.approx(100, rel=0.05)


def test_a_mirror_image_that_fits_as_well_is_named(tmp_path):
    # Two points on the y axis cannot tell a river in the east from its mirror image in the west.
    points = [{"x": 0, "y": 30}, {"x": 0, "y": -50}]
    scenario = {"test": {"rate": 500}, "observation": points, "boundary": [{"type": "constant-head"}]}
    truth = {T: 100, S: 1e-4, "boundary.1.distance": 90, "boundary.1.azimuth": 60}
    fit = wellcalc.fit(with_readings(tmp_path, scenario, truth, TIMES, ["OW1", "OW2"], 0.002), list(truth))
    assert min(abs(fit["boundary.1.azimuth"] - each) for each in (60, 300)) < 2
    assert "boundary.1.azimuth" in finding(fit, "second-solution").figures
