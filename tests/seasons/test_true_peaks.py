"""The largest drawdown and its time, against a search of Theis's sums; and drawdown in an aquifer that thins."""

import numpy as np
import pytest
import theis_sums
import told
from command_line import assert_refused, columns, run_in
from numpy.testing import assert_allclose
from scipy.stats import t as student
from theis_sums import DAY, MONTHS, SEASON, scenario

import wellcalc

WEEK = {"steps": [[0, 900], [2, 0]], "repeat": 7}
CASES = {  # the wells, the neighbour's x, and the last time
    "after the pump stops": ([{"rate": 1500, "duration": 30}], 400, 1000),
    "in the last season": ([SEASON], 500, 7305),
    "in the season before a half one": ([SEASON], 100, 7100),
    "long after the last season": ([SEASON | {"duration": 1500}], 4000, 7305),
    "by months": ([{"monthly_rates": MONTHS}], 300, 3000),
    "in the first cycle, where more is put in than taken": ([{"steps": [[0, 900], [2, -500]], "repeat": 7}], 40, 700),
    "in a middle cycle, as a far well's effect passes": (
        [{"name": "A"} | WEEK, {"name": "B", "x": 1500, "rate": 60000, "duration": 50}],
        60,
        1400,
    ),
    "where two periods meet": ([{"name": "A"} | WEEK, {"name": "B", "x": 90} | WEEK | {"repeat": 10}], 50, 1003),
    "where they never quite do": ([{"name": "A"} | WEEK, {"name": "B", "x": 90} | WEEK | {"repeat": 7.31459}], 50, 400),
    "the higher of two humps that are nearly alike": (
        [{"name": "A", "rate": 1000, "duration": 2}, {"name": "B", "x": 1100, "rate": 86500, "duration": 2}],
        100,
        1000,
    ),
}


@pytest.mark.parametrize("wells, x, end", CASES.values(), ids=CASES)
def test_the_peak_is_the_largest_drawdown_at_any_time(wells, x, end):
    value, time = theis_sums.peak(wells, x, 0, end)
    result = wellcalc.drawdown(scenario(wells, x, 0, [end]), peak=True)
    assert result["peak"][0] == pytest.approx(value, rel=1e-7)
    assert result["time"][0] == pytest.approx(time, rel=1e-4)


def test_the_peak_of_twenty_years_of_days_is_on_the_last():
    times = 7300 + np.linspace(0.4, 0.7, 301)
    curve = theis_sums.drawdown([DAY], 60, 0, 7301)(times)
    result = wellcalc.drawdown(scenario([DAY], 60, 0, [7301]), peak=True)
    assert result["peak"][0] == pytest.approx(curve.max(), rel=1e-6)
    assert result["time"][0] == pytest.approx(times[curve.argmax()], abs=1e-3)


def test_a_pumped_well_peaks_as_it_stops_with_its_well_loss(tmp_path):
    flags = ["--set", "test.duration=0.5", "--set", "well.loss_coefficient=1e-6"]
    table = columns(run_in(tmp_path, "--peak", *flags, "--plot", "peaks.svg"))
    assert list(table) == ["name", "peak [m]", "time [d]"] and table["name"] == ["well", "OW1"]
    in_aquifer = 500 / (400 * np.pi) * (np.log(4 * 100 * 0.5 / (1e-6 * 1e-4)) - np.euler_gamma)
    assert (table["peak [m]"][0], table["time [d]"][0]) == pytest.approx((in_aquifer + 0.25, 0.5), rel=1e-7)
    assert (tmp_path / "peaks.svg").exists()


def test_a_drawdown_that_grows_on_after_the_last_time_is_warned_of():
    result = wellcalc.drawdown(scenario([{"rate": 1500, "duration": 30}], 1000, 0, [50]), peak=True)
    assert result["time"][0] == 50 and told.finding(result, "peak-not-reached").subject.series == "OW1"


def test_a_larger_rise_does_not_hide_the_drawdown():
    wells = [{"steps": [[0, 300], [10, -1500], [20, 0]]}]
    result = wellcalc.drawdown(scenario(wells, 30, 0, [100]), peak=True)
    assert result["peak"][0] == pytest.approx(theis_sums.peak(wells, 30, 0, 100)[0], rel=1e-7)
    rise = theis_sums.peak([{"steps": [[0, -300], [10, 1500], [20, 0]]}], 30, 0, 100)[0]
    assert told.finding(result, "injection-prevails").figures["lowest"] == pytest.approx(-rise, rel=1e-6)


def test_injection_alone_peaks_at_its_largest_rise():
    result = wellcalc.drawdown(scenario([{"rate": -1500, "duration": 30}], 400, 0, [np.inf]), peak=True)
    value, time = theis_sums.peak([{"rate": 1500, "duration": 30}], 400, 0, 1000)
    assert (result["peak"][0], result["time"][0]) == pytest.approx((-value, time), rel=1e-4)


def test_a_peaks_range_is_that_of_linear_theory(tmp_path):
    times = np.geomspace(0.2, 30, 40)
    theis = theis_sums.drawdown([{"rate": 1500}], 30, 0, 30)
    readings = theis(times) + np.random.default_rng(3).normal(0, 0.01, len(times))
    rows = "".join(f"{t:.12g},{s:.12g}\n" for t, s in zip(times, readings, strict=True))
    (tmp_path / "ow1.csv").write_text("time [d],drawdown [m]\n" + rows)
    tested = {"aquifer": {"type": "confined"}, "test": {"rate": 1500}, "fit": {"errors": "independent"}}
    tested["observation"] = [{"distance": 30, "data": tmp_path / "ow1.csv"}, {"distance": 600}]
    week = {"steps": [[1, 1500], [4, 0]], "repeat": 7}  # four of them lie within the test
    forecast = {"test.steps": week["steps"], "test.repeat": 7, "times.values": [28]}
    result = wellcalc.drawdown(tested, peak=True, fit=True, set=forecast)
    found = {key: each.value for key, each in wellcalc.fit(tested).parameters.items()}

    def scaled(compute, logs):
        """Theis's drawdown for another T and S, from that for the module's own: s(r; T, S) ~ s(r sqrt(S/T)) / T."""
        T, S = np.exp(logs) / [theis_sums.T, theis_sums.S]
        return compute(np.sqrt(S / T)) / T

    def slopes(compute):
        return np.transpose([scaled(compute, best + h) - scaled(compute, best - h) for h in 1e-4 * np.eye(2)]) / 2e-4

    def tested_at(stretch):
        return theis_sums.drawdown([{"rate": 1500}], 30 * stretch, 0, 30)(times)

    def peak_at(stretch):
        return theis_sums.peak([week], 600 * stretch, 0, 28)[0]

    best = np.log([found["aquifer.transmissivity"], found["aquifer.storativity"]])
    variance = np.sum((readings - scaled(tested_at, best)) ** 2) / 38
    jacobian, gradient, centre = slopes(tested_at), slopes(peak_at), scaled(peak_at, best)
    half = student.ppf(0.975, 38) * np.sqrt(variance * gradient @ np.linalg.solve(jacobian.T @ jacobian, gradient))
    assert result["peak"][1] == pytest.approx(centre, rel=1e-6)
    assert_allclose(np.log([centre / result["low_95"][1], result["high_95"][1] / centre]), half / centre, rtol=0.01)


WATER_TABLE = {
    "aquifer": {"thickness": 10, "conductivity": 40, "specific_storage": 1e-5, "specific_yield": 0.12},
    "well": {"radius": 0.15},
    "observation": [{"distance": 30}],
    "boundary": [{"type": "constant-head", "radius": 300}],
    "times": {"values": [np.inf]},
}


@pytest.mark.parametrize("peak", [False, True])
def test_with_thinning_the_steady_cone_is_dupuits(peak):
    pumped = WATER_TABLE | {"test": {"rate": 1200}}
    result = wellcalc.drawdown(pumped, thinning=True, peak=peak, set={"well.loss_coefficient": 1e-7})
    dupuit = 10 - np.sqrt(100 - 1200 / (np.pi * 40) * np.log(300 / np.array([0.15, 30])))
    got = result["peak"] if peak else [result["well"][0], result["OW1"][0]]
    assert_allclose(got, dupuit + [0.144, 0], rtol=2e-5)


def test_with_thinning_a_level_that_is_held_stays_where_it_is_held():
    held = WATER_TABLE | {"test": {"drawdown": 4}}
    dupuit = 10 - np.sqrt(100 - (100 - 36) * np.log(300 / 30) / np.log(300 / 0.15))
    result = wellcalc.drawdown(held, thinning=True)
    assert_allclose([result["well"][0], result["OW1"][0]], [4, dupuit], rtol=1e-5)
    on_map = wellcalc.drawdown_map(held, at=np.inf, extent=(0, 30, 0, 0), spacing=30, thinning=True)
    assert_allclose(on_map["drawdown"], [4, dupuit], rtol=1e-5)


@pytest.mark.parametrize("peak", [False, True])
def test_where_the_aquifer_would_run_dry_no_drawdown_is_given(peak):
    result = wellcalc.drawdown(WATER_TABLE | {"test": {"rate": 2000}}, thinning=True, peak=peak)
    assert result["peak" if peak else "well"][0] is None
    assert told.finding(result, "aquifer-runs-dry").subject.series == "well"


def test_running_dry_between_the_output_times_is_warned_of():
    seasonal = WATER_TABLE | {"test": {"steps": [[120, 2000], [270, 0]], "repeat": 365}, "times": {"values": [730]}}
    assert told.finding(wellcalc.drawdown(seasonal, thinning=True), "aquifer-runs-dry").subject.series == "well"


def test_thinning_needs_a_water_table(tmp_path):
    assert_refused(run_in(tmp_path, "--thinning"), "--thinning", code="unsuited", key="aquifer.specific_yield")


def test_a_peak_just_after_the_last_of_very_many_steps_is_found_in_a_long_recovery():
    steps = [[hour / 24, 100 + hour % 2] for hour in range(16_000)] + [[700, 9000], [700.1, 0]]
    curve = theis_sums.drawdown([{"steps": steps}], 60, 0, 701)(700.1 + np.linspace(0.1, 0.4, 61))
    result = wellcalc.drawdown(scenario([{"steps": steps}], 60, 0, [40_000]), peak=True)
    assert result["peak"][0] == pytest.approx(curve.max(), rel=1e-4)
