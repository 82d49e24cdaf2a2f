import numpy as np
import pytest
import told
from decision_sites import LONE, RADIUS, S, T, columns, document, run, theis
from numpy.testing import assert_allclose
from scipy.optimize import curve_fit
from scipy.stats import t as student

TIMES = np.geomspace(0.005, 1, 25)


def one_day(folder, seed=0, noise=0.02):
    """A synthetic one-day test, and its readings."""
    readings = 500 * theis(80, TIMES) + np.random.default_rng(seed).normal(0, noise, len(TIMES))
    path = folder / "readings.csv"
    path.write_text("time [d],drawdown [m]\n" + "".join(f"{t},{s}\n" for t, s in zip(TIMES, readings, strict=True)))
    observation = [{"name": "OW1", "distance": 80, "data": str(path)}]
    tables = {"aquifer": {"type": "confined"}, "test": {"rate": 500, "duration": 1}, "fit": {"errors": "independent"}}
    return LONE | tables | {"observation": observation}, readings


def by_hand(readings, forecast):
    """The value and its range, from scipy's covariance of ln T and ln S."""
    best, covariance = curve_fit(lambda t, *x: 500 * theis(80, t, *np.exp(x)), TIMES, readings, np.log([T, S]))
    slopes = [np.log(forecast(*np.exp(best + h)) / forecast(*np.exp(best - h))) / 2e-5 for h in np.eye(2) * 1e-5]
    half = student.ppf(0.975, len(TIMES) - 2) * np.sqrt(slopes @ covariance @ slopes)
    return forecast(*np.exp(best)) * np.exp([0, -half, half])


@pytest.mark.parametrize("flags", [["-Q", 800], ["--forecast", "test.rate=800"], ["--sweep", "test.rate=800"]])
def test_a_new_rate_and_time_touch_only_the_forecast_whose_range_is_the_joint_one(tmp_path, flags):
    site, readings = one_day(tmp_path)
    command = ["drawdown", site, "--fit", "-t", 0.9, "-r", 500, *flags]
    found = columns(run(*command))
    expected = by_hand(readings, lambda T, S: 800 * theis(500, 0.9, T, S))
    assert_allclose([found[f"r500{end}"][0] for end in ("", " low_95", " high_95")], expected, rtol=2e-5)
    assert "unseen" not in document(*command)


def test_within_the_test_there_is_no_warning_and_the_plot_has_a_band(tmp_path):
    result = run("drawdown", one_day(tmp_path)[0], "--fit", "--plot", tmp_path / "band.svg")
    assert_allclose(columns(result)["time"], TIMES)
    assert "Warning" not in result.stderr
    assert "95 % range" in (tmp_path / "band.svg").read_text()


def test_a_yields_range_is_that_of_the_limit_over_theis(tmp_path):
    site, readings = one_day(tmp_path)
    result = run("yield", site, "--fit", "--limit", "well=12", "--limit", "OW1=50", "--at", 1)
    assert result.stdout.splitlines()[0] == "name,rate [m3/d],low_95 [m3/d],high_95 [m3/d]"
    expected = by_hand(readings, lambda T, S: 12 / theis(RADIUS, 1, T, S))
    assert_allclose([columns(result)[name][0] for name in ("rate", "low_95", "high_95")], expected, rtol=2e-5)


def test_a_key_that_the_forecast_sets_is_not_overwritten_by_the_fit(tmp_path):
    site, readings = one_day(tmp_path)
    site["aquifer"] = {"type": "confined", "storativity": 0.01}
    flags = ["--fit", "--limit", "well=12", "--at", 1, "--forecast", "aquifer.storativity=0.01"]
    found = columns(run("yield", site, *flags))
    expected = by_hand(readings, lambda T, S: 12 / theis(RADIUS, 1, T, 0.01))
    assert_allclose([found[name][0] for name in ("rate", "low_95", "high_95")], expected, rtol=2e-5)


def test_within_the_test_the_range_is_narrow_and_holds_the_true_yield_in_most_tests(tmp_path):
    truth, held = 12 / theis(RADIUS, 1), 0
    for seed in range(20):
        found = columns(
            run("yield", one_day(tmp_path, seed)[0] | {"fit": {}}, "--fit", "--limit", "well=12", "--at", 1)
        )
        held += found["low_95"][0] < truth < found["high_95"][0]
        assert found["high_95"][0] < 1.1 * found["low_95"][0]
    assert held >= 17


def open_keys(*command):
    """Those that are said to drive the forecast."""
    return [warning.subject.key for warning in told.findings(document(*command), "open-key-drives-forecast")]


def test_a_boundary_that_the_test_did_not_reach_widens_only_the_late_ranges(tmp_path):
    site = one_day(tmp_path, noise=0)[0] | {"boundary": [{"type": "no-flow"}]}
    drawdown = ["drawdown", site, "--fit", "-Q", 500, "-t", "0.5,7305"]
    assert open_keys(*drawdown) == ["boundary.1.distance"]
    low, high = (columns(run(*drawdown))[f"OW1 {end}"] for end in ("low_95", "high_95"))
    assert high[0] - low[0] < 0.001 and low[1] < 500 * theis(80, 7305) < 0.8 * high[1]
    yield_at = ["yield", site, "--fit", "--limit", "well=12", "--at"]
    assert open_keys(*yield_at, "20 yr") == ["boundary.1.distance"]
    assert 0 < columns(run(*yield_at, "20 yr"))["low_95"][0] < 0.9 * 12 / theis(RADIUS, 7305)
    assert open_keys(*yield_at, 0.5) == []


def test_a_key_that_no_reading_feels_is_named_when_it_drives_the_yield(tmp_path):
    free = [f"--free={key}" for key in ("aquifer.transmissivity", "aquifer.storativity", "well.loss_coefficient")]
    site = one_day(tmp_path)[0]
    assert open_keys("yield", site, "--fit", *free, "--limit", "well=12", "--at", 5) == ["well.loss_coefficient"]
    result = run("yield", site, "--fit", *free, "--limit", "OW1=2", "--at", 5)
    assert columns(result)["low_95"][0] < 2 / theis(80, 5) < columns(result)["high_95"][0]


@pytest.mark.parametrize(
    ("read", "flags", "code"),
    [
        (False, ["--limit", "well=5"], "well-losses-unknown"),
        (False, ["--limit", "well=3", "--set", "well.skin_factor=0"], None),
        (False, ["--limit", "OW1=1"], None),
        (True, ["--limit", f"well={1000 * theis(RADIUS, 1)}"], "yield-beyond-tested-rate"),
        (True, ["--limit", f"well={550 * theis(RADIUS, 1)}"], None),
        (True, ["--limit", f"well={1000 * theis(RADIUS, 1)}", "--set", "well.loss_coefficient=1e-7"], None),
    ],
)
def test_a_limit_in_a_well_whose_losses_were_not_measured_is_warned_of(tmp_path, read, flags, code):
    site, _ = one_day(tmp_path, noise=0)
    if read:
        path = tmp_path / "well.csv"
        path.write_text("time [d],drawdown [m]\n" + "".join(f"{t},{500 * theis(RADIUS, t)}\n" for t in TIMES))
        site = site | {"well": site["well"] | {"data": str(path)}}
    result = document("yield", site, "--fit", "--at", 1, *flags)
    assert "binding-target" in told.codes(result)
    assert told.warned(result) & {"well-losses-unknown", "yield-beyond-tested-rate"} == {code} - {None}
    if code == "yield-beyond-tested-rate":
        assert told.finding(result, code).figures == pytest.approx({"rate": 1000 / 86400, "tested_rate": 500 / 86400})


def test_a_limit_that_may_bind_within_the_range_of_a_rate_to_reach_is_warned_of(tmp_path):
    site, readings = one_day(tmp_path)
    just_allowed = by_hand(readings, lambda T, S: theis(RADIUS, 1, T, S) / theis(80, 1, T, S))[0]
    for room, warned in ((1.001, ["well"]), (1.2, [])):
        result = document("yield", site, "--fit", "--at", 1, "--reach", "OW1=1", f"--limit=well={room * just_allowed}")
        assert [warning.subject.series for warning in told.findings(result, "limit-within-range")] == warned
