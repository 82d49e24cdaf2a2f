"""A supply well's yield by formula, the checks of its test, and its pump.

The readings are Cooper and Jacob's line with a skin, by superposition, so every answer has a closed form. Times are in
minutes, rates in m3/d and lengths in metres.
"""

import math

import numpy as np
import pytest
from told import codes, finding, findings, warned

import wellcalc

T, S, RADIUS, SKIN, Q = 40.0, 2e-4, 0.1, 3.0, 300.0
DAY, TWENTY_YEARS = 1440, 20 * 365.25 * 1440
TIMES = np.geomspace(1, 2 * DAY, 45)
USABLE = 0.7 * 30  # the static level is at 10 m, and the pump at 40 m
FORMULAS = ["straight-line", "farvolden", "modified-moell"]


def per_rate(minutes):
    days = np.maximum(minutes, 1e-12) / DAY
    return (minutes > 0) * (np.log(2.2458 * T * days / (RADIUS**2 * S)) + 2 * SKIN) / (4 * np.pi * T)


def level(times, steps=((0, Q),)):
    jumps = np.diff([rate for _, rate in steps], prepend=0)
    return sum(jump * per_rate(times - start) for (start, _), jump in zip(steps, jumps, strict=True))


def well(times=TIMES, values=None, steps=((0, Q),), noise=0.002, **keys):
    values = level(times, steps) if values is None else values
    values = values + np.random.default_rng(0).normal(0, noise, len(times))
    data = {"times": times.tolist(), "values": values.tolist(), "reading": "drawdown"}
    return {
        "units": {"time": "min", "rate": "m3/d", "transmissivity": "m2/d"},
        "aquifer": {"top": 60, "type": "confined"},
        "well": {"radius": RADIUS, "static_level": 10, "pump_depth": 40, "data": data} | keys,
        "test": {"steps": [list(step) for step in steps]},
    }


def by(method, scenario, at="20 yr", **keywords):
    return wellcalc.safe_yield(scenario, method=method, at=at, safety="30%", **keywords)


def figures(result, table="checks"):
    return dict(zip(result.tables[table]["name"], result.tables[table]["value"], strict=True))


def test_each_method_gives_its_formula():
    result = by(["model", *FORMULAS], well())
    on_the_line = USABLE / per_rate(TWENTY_YEARS)
    assert list(result["method"]) == ["model", *FORMULAS]
    assert list(result["rate"]) == pytest.approx([on_the_line, on_the_line, 0.68 * T * USABLE, on_the_line], rel=2e-3)
    terms = {told.figures["method"]: told.figures for told in findings(result, "yield-formula")}
    assert terms["modified-moell"]["s100"] == pytest.approx(Q * per_rate(100), abs=0.005)
    growth = Q / (4 * np.pi * T) * math.log(TWENTY_YEARS / 100)
    assert terms["modified-moell"]["growth"] == pytest.approx(growth, rel=2e-3)
    assert "check-the-rule" in codes(result)
    assert result["low_95"][0] <= result["rate"][0] and result["low_95"][1] is None


def test_the_line_needs_no_model_and_reaches_the_design_time():
    scenario = well()
    del scenario["well"]["radius"]
    result = by("straight-line", scenario, at="100 d")
    assert result["rate"][0] == pytest.approx(USABLE / per_rate(100 * DAY), rel=1e-3)
    ends = [line.get_xydata()[-1] for line in result.plot().axes[0].lines if line.get_linestyle() == "--"]
    assert ends == [pytest.approx([100 * DAY, Q * per_rate(100 * DAY)], rel=1e-3)]


def test_the_line_takes_the_last_slope_where_a_barrier_doubles_it():
    def barrier(minutes):
        return np.log(np.maximum(minutes / 800, 1)) / (4 * np.pi * T)

    result = by(["straight-line", "farvolden"], well(values=level(TIMES) + Q * barrier(TIMES)))
    expected = USABLE / (per_rate(TWENTY_YEARS) + barrier(TWENTY_YEARS)), 0.68 * T / 2 * USABLE
    assert list(result["rate"]) == pytest.approx(expected, rel=0.01)


def test_a_drawdown_that_still_steepens_is_warned_of():
    times = np.geomspace(1, 2 * DAY, 150)
    assert "line-steepens" in warned(by("straight-line", well(times, level(times) + times / 500)))
    assert "line-steepens" not in warned(by("straight-line", well(times)))


def test_a_level_that_has_settled_gives_no_transmissivity():
    scenario = well(values=level(np.minimum(TIMES, 200)))
    result = by(["straight-line", "farvolden"], scenario)
    assert result["rate"][0] == pytest.approx(USABLE / per_rate(200), rel=2e-3) and result["rate"][1] is None
    assert finding(result, "yield-method-left-out").figures["method"] == "farvolden"
    with pytest.raises(wellcalc.InputError):
        by("farvolden", scenario)


def test_farvolden_is_warned_of_where_the_well_loses_much():
    result = by("farvolden", well(values=level(TIMES) + 10))
    assert "formula-passes-test" in warned(result)


@pytest.mark.parametrize("rest", [0, 600])
def test_steps_before_the_long_test_do_not_tilt_it(rest):
    start = 180 + rest
    steps = [(0, 100), (60, 180), (120, 260), *[(180, 0)] * bool(rest), (start, Q)]
    times = np.concatenate([np.arange(5, 181, 5), start + TIMES])
    result = by(FORMULAS, well(times, steps=steps))
    on_the_line = USABLE / per_rate(TWENTY_YEARS)
    assert list(result["rate"]) == pytest.approx([on_the_line, 0.68 * T * USABLE, on_the_line], rel=3e-3)
    assert figures(result)["pumped_for"] == pytest.approx(2 * DAY) and figures(result)["mean_rate"] == pytest.approx(Q)


def test_a_negative_skin_stays_in_the_model_of_moell():
    less = 6 / (2 * np.pi * T)  # which makes the skin -3
    result = by("modified-moell", well(TIMES[15:], level(TIMES[15:]) - Q * less))
    assert result["rate"][0] == pytest.approx(USABLE / (per_rate(TWENTY_YEARS) - less), rel=0.01)


def test_a_rate_that_sags_and_stops_is_allowed_for_and_counted():
    steps = [(0, 312), (480, 303), (900, 0), (930, 300), (1800, 294), (2400, 288)]
    times = np.append(TIMES[TIMES < 900], np.arange(960, 2 * DAY + 1, 60))
    result = by("straight-line", well(times, steps=steps))
    assert result["rate"][0] == pytest.approx(USABLE / per_rate(TWENTY_YEARS), rel=2e-3)
    mean = (312 * 480 + 303 * 420 + 300 * 870 + 294 * 600 + 288 * 480) / 2850
    checks = figures(result)
    assert [checks["pumped_for"], checks["stopped_for"], checks["mean_rate"]] == pytest.approx([2880, 30, mean])
    assert checks["rate_departure"] == pytest.approx(100 * (312 / mean - 1))
    assert not warned(result)


def test_the_line_is_of_the_level_as_measured_and_not_as_corrected_for_thinning():
    scenario = well()
    scenario["aquifer"] = {"top": 10, "thickness": 60}
    scenario["well"]["data"]["jacob_correction"] = True
    assert by("straight-line", scenario)["rate"][0] == pytest.approx(USABLE / per_rate(TWENTY_YEARS), rel=2e-3)


def test_a_stray_reading_is_left_off_the_line():
    values = level(TIMES)
    values[-4] = 0
    result = by("straight-line", well(values=values))
    assert result["rate"][0] == pytest.approx(USABLE / per_rate(TWENTY_YEARS), rel=2e-3)


@pytest.mark.parametrize("rested, has_figure", [(2 * DAY, True), (DAY, False)])
def test_the_checks_of_the_test(rested, has_figure):
    times = np.append(TIMES, 2 * DAY + np.geomspace(1, rested, 20))
    checks = figures(by("straight-line", well(times, steps=[(0, Q), (2 * DAY, 0)], noise=0)))
    slope, final = Q / (4 * np.pi * T), Q * per_rate(2 * DAY)
    assert checks["fall_in_last_6_h"] == pytest.approx(slope * math.log(48 / 42))
    assert checks["specific_capacity"] == pytest.approx(Q / final)
    assert checks["rate_departure"] is None  # one stated rate says nothing of how steady it was
    assert checks["recovered"] == (pytest.approx(100 * (1 - slope * math.log(2) / final)) if has_figure else None)
    assert checks["recovered_at_last"] == pytest.approx(100 * (1 - slope * math.log(1 + 2 * DAY / rested) / final))


def test_a_short_test_has_no_last_six_hours_and_none_at_100_minutes():
    result = by(["straight-line", "modified-moell"], well(TIMES[TIMES < 80]))
    assert figures(result)["fall_in_last_6_h"] is None and result["rate"][1] is None


@pytest.mark.parametrize(
    "aquifer, keys, available",
    [
        ({}, {"pump_depth": 40}, 30),
        ({}, {"pump_depth": 70}, 50),  # the screen's top comes first
        ({"top": 0}, {"pump_depth": 40}, 30),  # no screen is known below the static level
    ],
)
def test_the_available_drawdown_ends_at_the_pump_or_the_screen(aquifer, keys, available):
    scenario = well(**keys)
    scenario["aquifer"] |= aquifer | {"transmissivity": T, "storativity": S}
    result = wellcalc.safe_yield(scenario, at="20 yr", set={"well.skin_factor": SKIN})
    assert result["rate"][0] == pytest.approx(available / per_rate(TWENTY_YEARS), rel=1e-4)
    assert "pump-exposed" not in warned(result)


def test_a_level_below_the_pump_is_warned_of():
    known = {"aquifer.transmissivity": T, "aquifer.storativity": S}
    result = wellcalc.safe_yield(well(), at="20 yr", limit={"well": 35}, set=known)
    assert finding(result, "pump-exposed").figures == pytest.approx({"level": 45, "pump_depth": 40}, rel=1e-4)


def test_a_limit_of_ones_own_stands_for_the_available_drawdown():
    result = by("straight-line", well(), limit={"well": 12})
    assert result["rate"][0] == pytest.approx(0.7 * 12 / per_rate(TWENTY_YEARS), rel=2e-3)


def test_the_pump_hangs_below_the_lowest_level():
    result = wellcalc.safe_yield(well(), at="20 yr", safety="30%", fit=True)
    pump = figures(result, "pump")
    assert pump["recommended_rate"] == pytest.approx(finding(result, "safe-end").figures["rate"] * 86400)
    assert [pump["lowest_level"], pump["shallowest_intake"]] == pytest.approx([10 + USABLE, 10 + USABLE + 3])
    assert {"checks", "pump"} <= result.to_data().keys()


def test_no_more_is_recommended_than_was_tested_while_the_well_loss_is_unknown():
    result = wellcalc.safe_yield(well(pump_depth=60), at="20 yr", fit=True)
    assert result["low_95"][0] > Q and figures(result, "pump")["recommended_rate"] == pytest.approx(Q)


def test_a_formula_that_gives_less_than_the_range_is_the_one_recommended():
    """A leaky model is stated, and so levels off, where the line runs on."""
    known = {"aquifer.type": "leaky", "aquifer.transmissivity": T, "aquifer.storativity": S, "well.skin_factor": SKIN}
    known |= {"aquitard.resistance": "1e5 d", "well.loss_coefficient": 0}
    result = by(["model", "straight-line"], well(), set=known, fix="all")
    assert result["rate"][0] > 1.1 * result["rate"][1]
    pump = figures(result, "pump")
    assert pump["recommended_rate"] == pytest.approx(USABLE / per_rate(TWENTY_YEARS), rel=2e-3)
    assert pump["lowest_level"] == pytest.approx(10 + USABLE)


@pytest.mark.parametrize(
    "keywords, code",
    [
        ({"method": "q20"}, "invalid-option"),
        ({"at": "inf"}, "invalid-option"),
        ({"at": "10 min"}, "invalid-option"),
        ({"reach": {"well": 2}}, "invalid-option"),
        ({"limit": {"well": -2}}, "invalid-option"),
        ({"limit": {"wel": 2}}, "unknown-key"),
        ({"save": "saved.toml"}, "invalid-option"),
        ({"set": {"well.static_level": None}}, "missing-key"),
        ({"set": {"well.pump_depth": 5}}, "invalid-value"),
        ({"set": {"test.steps": [[0, -Q]]}}, "too-few-readings"),
    ],
)
def test_what_a_formula_cannot_answer_is_refused(keywords, code):
    with pytest.raises(wellcalc.InputError) as refusal:
        wellcalc.safe_yield(well(), **{"method": "straight-line", "at": "100 d"} | keywords)
    assert refusal.value.code == code


def test_a_formula_needs_the_pumped_well_itself():
    scenario = well()
    scenario["observation"] = [{"distance": 20, "data": scenario["well"].pop("data")}]
    with pytest.raises(wellcalc.InputError) as refusal:
        by("farvolden", scenario)
    assert refusal.value.subject.key == "well.data"


def test_a_formula_without_a_margin_or_beside_other_limits_is_warned_of():
    result = wellcalc.safe_yield(well(), method="straight-line", at="100 d", limit={"r50": 1}, distances=[50])
    assert {"no-safety-margin", "other-limits-ignored"} <= warned(result)
