"""What the readings plainly show to be wrong is mended, and nothing else. All are synthetic, from Theis's formula."""

import numpy as np
import pytest
from scipy.signal import lfilter
from synthetic_tests import S, T, theis, with_readings
from told import codes, finding, findings, warned

import wellcalc
from wellcalc.output.fit_plot import fit_figure

DAYS = np.geomspace(1, 1440, 60) / 1440
NOISE = 0.004 * np.random.default_rng(7).standard_normal(60)
MENDS = {"stray-reading", "sensor-slip", "wrong-change-time"}


def observed(values, days=DAYS, test=None, **data):
    return {
        "test": {"rate": 500} | (test or {}),
        "observation": [{"distance": 30, "data": {"times": days, "values": values, "reading": "drawdown"} | data}],
    }


def stray():
    return observed(theis(DAYS) + NOISE + 0.8 * (np.arange(60) == 50))


def slipped(amount=0.12, row=40):
    return observed(theis(DAYS) + NOISE + amount * (np.arange(60) >= row))


def stopped_early():
    """After 0.48 d, and not the 0.5 d that are stated."""
    days = np.append(DAYS[::2] / 2, 0.5 + DAYS[::2] / 2)
    return observed(theis(days) - theis(days - 0.48) + NOISE, days, {"duration": 0.5})


BLEMISHES = {"stray-reading": stray, "sensor-slip": slipped, "wrong-change-time": stopped_early}


def estimates(fit):
    return fit[T], fit[S]


@pytest.mark.parametrize("code", BLEMISHES)
def test_a_blemish_is_mended_with_a_warning_whose_remedy_gives_the_same_answer_in_silence(code):
    scenario = BLEMISHES[code]()
    fit = wellcalc.fit(scenario)
    assert estimates(fit) == pytest.approx((100, 1e-4), rel=0.01) and warned(fit) == {code}
    assert finding(fit, code).figures["mended"]
    written = wellcalc.fit(scenario, set=finding(fit, code).remedy, as_given=True)
    assert estimates(written) == pytest.approx(estimates(fit), rel=1e-3) and not written.warnings


@pytest.mark.parametrize("code", BLEMISHES)
def test_as_given_keeps_the_blemish_and_still_warns(code):
    fit = wellcalc.fit(BLEMISHES[code](), as_given=True)
    assert fit.points == 60 and estimates(fit) != pytest.approx((100, 1e-4), rel=0.02)
    assert not finding(fit, code).figures["mended"]


@pytest.mark.parametrize(
    ("code", "mark", "days"),
    [
        ("stray-reading", "passed over", DAYS[50]),
        ("sensor-slip", "slip", DAYS[40]),
        ("wrong-change-time", "rate", 0.48),
    ],
)
def test_a_mend_is_marked_in_the_plot(code, mark, days):
    figure = fit_figure([("", wellcalc.fit(BLEMISHES[code]()))], "linear")
    (line,) = (line for axes in figure.axes for line in axes.lines if mark in (line.get_gid() or ""))
    assert line.get_xdata()[0] == pytest.approx(days, rel=0.07)


@pytest.mark.parametrize(("amount", "row"), [(-0.12, 15), (0.06, 30), (-0.5, 52)])
def test_a_slip_is_measured_whatever_its_sign_and_time(amount, row):
    fit = wellcalc.fit(slipped(amount, row))
    slip = finding(fit, "sensor-slip")
    assert slip.figures["amount"] == pytest.approx(amount, abs=0.012)
    assert slip.subject.span == pytest.approx(86400 * DAYS[row - 1 : row + 1])
    assert fit[T] == pytest.approx(100, rel=0.015)


def test_a_straight_line_is_drawn_through_the_mended_readings():
    line = wellcalc.classic(slipped(), "cooper-jacob")
    assert line[T] == pytest.approx(100, rel=0.02) and "sensor-slip" in warned(line)
    assert wellcalc.classic(slipped(), "cooper-jacob", as_given=True)[T] != pytest.approx(100, rel=0.04)


def test_a_jump_that_an_unrecorded_change_of_rate_explains_is_not_taken_for_a_slip():
    days = np.linspace(0.01, 1, 100)
    levels = theis(days, r=0.1) + theis(days - 0.503, r=0.1, Q=100) + np.resize(NOISE, 100)
    data = {"times": days, "values": levels, "reading": "drawdown"}
    fit = wellcalc.fit({"test": {"rate": 500}, "well": {"radius": 0.1, "data": data}})
    assert "unrecorded-change" in warned(fit) and not fit.mends


def test_delayed_yield_is_no_blemish_even_under_the_wrong_model(tmp_path):
    site = {"aquifer": {"thickness": 20}, "test": {"rate": 500}, "observation": [{"distance": 15}]}
    truth = {T: 200, S: 5e-4, "aquifer.specific_yield": 0.2, "aquifer.anisotropy": 0.1}
    fit = wellcalc.fit(with_readings(tmp_path, site, truth, np.geomspace(1e-4, 10, 60), ["OW1"], noise=0.003))
    assert fit.points == 60 and "model-misses" in warned(fit) and not codes(fit) & MENDS


def test_a_hand_match_is_never_mended_and_its_misfit_is_told():
    fit = wellcalc.fit(stopped_early(), fix="all", set={T: 40, S: 1e-4})
    assert not fit.mends and warned(fit) & {"model-misses", "poor-fit"}
    for wrong_time in findings(fit, "wrong-change-time"):
        assert wrong_time.figures.get("time") != pytest.approx(wrong_time.figures["stated"], rel=1e-3)


def test_the_static_level_moves_no_further_than_a_readings_noise_however_wrong_the_model():
    days = np.append(0, DAYS)
    depths = 10 + np.append(0, theis(DAYS) + 3 * theis(DAYS, r=600) + NOISE)
    fit = wellcalc.fit(observed(depths, days, reading="depth-to-water"))
    assert abs(finding(fit, "static-estimated").figures["rise"]) < 4 * 0.004
    assert np.array(fit.residuals["measured"]) == pytest.approx(depths[1:] - 10, abs=4 * 0.004)


def test_a_slight_barrier_is_named():
    fit = wellcalc.fit(observed(theis(DAYS) + theis(DAYS, r=1500) + NOISE))
    assert any("barrier" in cause for cause in finding(fit, "model-lacks").figures["causes"])


def test_a_faint_series_is_judged_by_its_own_size():
    def series(values):
        return {"times": DAYS, "values": values + NOISE / 4, "reading": "drawdown"}

    well = {"radius": 0.1, "skin_factor": 20, "data": series(theis(DAYS, r=0.1) + 20 * 500 / (2 * np.pi * 100))}
    faint = {"name": "far", "distance": 200, "data": series(0.5 * theis(DAYS, r=200))}
    fit = wellcalc.fit({"test": {"rate": 500}, "well": well, "observation": [faint]})
    assert "far" in {miss.subject.series for miss in findings(fit, "model-misses")}


def test_twelve_correlated_readings_have_intervals_that_mostly_hold_the_truth():
    days = np.geomspace(1, 1440, 12) / 1440
    errors = lfilter([0.01], [1, -0.75], np.random.default_rng(1).standard_normal((60, 42)))[:, -12:]
    intervals = [wellcalc.fit(observed(theis(days) + noise, days)).parameters[T].interval for noise in errors]
    assert np.mean([low < 100 < high for low, high in intervals]) >= 0.85


def test_a_forecast_rests_on_the_best_model_unless_one_is_named():
    scenario = observed(theis(DAYS) + theis(DAYS, r=700) + NOISE)
    question = {"fit": True, "at": 1000, "limit": {"OW1": 5}}
    best = wellcalc.safe_yield(scenario, **question)
    assert finding(best, "model-chosen").figures["model"] == "no-flow boundary"
    assert best["rate"][0] == pytest.approx(5 / (theis(1000, Q=1) + theis(1000, r=700, Q=1)), rel=0.01)
    named = wellcalc.safe_yield(scenario, set={"aquifer.type": "confined"}, **question)
    assert "model-chosen" not in codes(named) and "model-lacks" in warned(named)


def test_chance_seldom_gives_a_forecast_a_river_or_a_leak():
    days = DAYS[::3]
    noises = np.random.default_rng(2).normal(0, 0.01, (12, len(days)))
    yields = [wellcalc.safe_yield(observed(theis(days) + e, days), fit=True, at=1000, limit={"OW1": 5}) for e in noises]
    assert {finding(result, "model-chosen").figures["model"] for result in yields} == {"confined"}


def test_an_aquifer_under_pressure_is_not_tried_as_unconfined():
    scenario = observed(theis(DAYS) + NOISE) | {"aquifer": {"thickness": 20}}
    for static_level, is_tried in ((-25, False), (0, True)):
        models = wellcalc.fit(scenario, compare=True, set={"well.static_level": static_level}).tables["models"]
        assert ("unconfined" in list(models["model"])) == is_tried
