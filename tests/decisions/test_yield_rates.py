import numpy as np
import pytest
import told
from command_line import assert_refused
from decision_sites import LONE, RADIUS, RIVER, SHALLOW, T, columns, document, field, rates, run, theis
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar

import wellcalc

DAY = 86400


def test_the_yield_is_the_limit_over_theis_drawdown_per_unit_rate():
    result = run("yield", LONE, "--limit", "well=12", "--at", "20 yr")
    assert result.stdout.splitlines()[0] == "name,rate [m3/d]"
    assert_allclose(columns(result)["rate"], 12 / theis(RADIUS, 7305), rtol=1e-7)


@pytest.mark.parametrize("exponent", [1, 2, 2.6])
@pytest.mark.parametrize("sign", [1, -1])
def test_well_loss_is_nonlinear_in_the_rate_whether_pumping_or_injecting(exponent, sign):
    C = 4 / 1000**exponent
    site = LONE | {"well": {"radius": RADIUS, "loss_coefficient": C, "loss_exponent": exponent}}
    expected = brentq(lambda Q: Q * theis(RADIUS, 100) + C * Q**exponent - 12, 0, 1e5)
    assert_allclose(rates(site, "--limit", f"well={12 * sign}", "--at", 100), sign * expected, rtol=1e-7)


@pytest.mark.parametrize(("limit", "binding"), [("100 cm", "OW1"), ("30 ft", "well")])
def test_the_tighter_limit_binds_and_is_named(limit, binding):
    result = document("yield", LONE, "--limit", "well=12", "--limit", f"OW1={limit}", "--at", 100)
    expected = {"OW1": 1 / theis(80, 100), "well": 12 / theis(RADIUS, 100)}[binding]
    assert_allclose(result["columns"][1]["values"], expected, rtol=1e-7)
    assert result["binding"] == [binding]
    binds = told.finding(result, "binding-target")
    assert (binds.subject.series, binds.figures["time"]) == (binding, 100 * DAY)
    assert binds.figures["rate"] == pytest.approx(expected / DAY)


@pytest.mark.parametrize(
    "test", [{}, {"steps": [[0, 100], [0.1, 300]], "duration": 0.2}, {"drawdown": 3}, {"displacement": 1}]
)
def test_the_tests_own_pumping_plays_no_part(test):
    site = LONE | {"test": test, "solver": {}, "well": {"radius": 1e-3}}
    result = document("yield", site, "--limit", "OW1=2", "--at", 365)
    assert_allclose(result["columns"][1]["values"], 2 / theis(80, 365), rtol=1e-6)
    assert {note.subject.key for note in told.findings(result, "pumping-set-aside")} == {f"test.{key}" for key in test}


@pytest.mark.parametrize("safety", ["0.25", "25%"])
def test_safety_comes_off_the_water_above_the_screen(safety):
    aquifer = LONE["aquifer"] | {"thickness": 10, "top": 30}
    site = LONE | {"aquifer": aquifer, "well": {"radius": RADIUS, "static_level": 6}}
    result = document("yield", site, "--safety", safety, "--at", 100)
    assert_allclose(result["columns"][1]["values"], 0.75 * 24 / theis(RADIUS, 100), rtol=1e-7)
    assert told.finding(result, "available-drawdown").figures == {"drawdown": 24}
    assert told.finding(result, "safety-margin").figures == {"share": 0.25}
    assert not told.warned(result)


def test_the_steady_yield_beside_a_river_is_thiems_with_an_image():
    expected = 10 * 2 * np.pi * T / np.log(300 / RADIUS)
    assert_allclose(rates(LONE | RIVER, "--limit", "well=10", "--at", "inf"), expected, rtol=1e-7)


def test_a_fields_rates_are_scaled_together():
    site = field(("A", 0, 0, {"rate": 100}), ("B", 50, 0, {"steps": [[1, 100], [2, 300]], "duration": 3}))
    share = 9 / (3 * theis(RADIUS, 50) + theis(50, 50))
    assert_allclose(rates(site, "--limit", "A=9", "--limit", "B=9", "--at", 50), [share, 3 * share], rtol=1e-7)


@pytest.mark.parametrize("end", [1000, "inf"])
def test_a_limit_holds_at_the_peak_before_injection_is_felt(end):
    others = {"observation": [{"name": "P", "x": 30, "y": 0}], "boundary": [RIVER["boundary"][0] | {"distance": 1e5}]}
    site = field(("A", 0, 0, {"rate": 100}), ("B", 400, 0, {"rate": -150}), **others)
    peak = minimize_scalar(lambda z: 1.5 * theis(370, np.exp(z)) - theis(30, np.exp(z)), bounds=(-8, 3))
    assert_allclose(rates(site, "--limit", "P=1", "--at", end), np.array([1, -1.5]) / -peak.fun, rtol=1e-6)


def test_a_held_neighbour_uses_up_part_of_the_limit_even_after_it_stops():
    site = field(("A", 0, 0, {}), ("N", 200, 0, {"rate": 3000, "duration": 10}))
    times = 10 + np.append(0, np.geomspace(1e-5, 90, 200_000))
    left = 12 - 3000 * (theis(200, times) - theis(200, times - 10))
    expected = (left / theis(RADIUS, times)).min()
    assert expected < 0.9 * left[-1] / theis(RADIUS, 100)
    assert_allclose(rates(site, "--limit", "A=12", "--hold", "N", "--at", 100), [expected, 3000], rtol=1e-6)


def test_the_rate_to_reach_is_set_by_the_hardest_point():
    points = [{"name": "mid", "x": 20, "y": 0}, {"name": "far", "x": 20, "y": 60}]
    site = field(("A", 0, 0, {}), ("B", 40, 0, {}), observation=points)
    expected = 3 / (2 * theis(np.hypot(20, 60), 7))
    assert_allclose(rates(site, "--reach", "mid=3.2", "--reach", "far=3", "--at", "1 wk"), [expected] * 2, rtol=1e-7)


def test_thinning_gives_dupuits_rate():
    expected = np.pi * (T / 20) * (20**2 - 12**2) / np.log(300 / RADIUS)
    assert_allclose(rates(SHALLOW | RIVER, "--limit", "well=8", "--at", "inf", "--thinning"), expected, rtol=1e-7)


def test_well_loss_comes_on_top_of_the_thinned_drawdown():
    site = SHALLOW | {"well": {"radius": RADIUS, "loss_coefficient": 3e-6}}
    unit = theis(RADIUS, 30, S=0.2)
    expected = brentq(lambda Q: 20 - np.sqrt(400 - 40 * Q * unit) + 3e-6 * Q**2 - 9, 0, 9.9 / unit)
    assert_allclose(rates(site, "--limit", "well=9", "--at", 30, "--thinning"), expected, rtol=1e-7)


def test_no_rate_is_given_beyond_the_one_that_dries_the_well():
    result = document("yield", SHALLOW, "--limit", "OW1=10", "--at", 30, "--thinning")
    assert_allclose(result["columns"][1]["values"], 10 / theis(RADIUS, 30, S=0.2), rtol=1e-7)
    assert told.finding(result, "yield-dries-well").subject.series == "well"


def test_the_most_that_the_limits_allow_is_told_beside_the_rate_that_reaches():
    result = document("yield", LONE, "--reach", "OW1=1", "--limit", "well=12", "--at", 100)
    most = told.finding(result, "most-allowed")
    assert (most.subject.series, most.figures["rate"]) == ("well", pytest.approx(12 / theis(RADIUS, 100) / DAY))


def test_a_well_that_nothing_limits_is_told_of_with_its_drawdown():
    unlimited = told.finding(document("yield", LONE, "--limit", "OW1=1", "--at", 100), "well-without-limit")
    assert unlimited.figures["change"] == pytest.approx(theis(RADIUS, 100) / theis(80, 100))


@pytest.mark.parametrize("opening", [{}, {"depth": 15}, {"screen": [12, 18]}])
def test_a_target_that_is_met_at_depth_has_a_remedy_that_moves_it_to_the_water_table(opening):
    aquifer = {"top": 2, "thickness": 20, "conductivity": 10, "specific_storage": 1e-5, "specific_yield": 0.1}
    site = {"aquifer": aquifer, "observation": [{"distance": 30} | opening]}
    remedy = told.finding(wellcalc.safe_yield(site, at=10, reach={"OW1": 1}), "target-at-depth").remedy
    mended = wellcalc.safe_yield(wellcalc.load(site, remedy), at=10, reach={"OW1": 1})
    assert mended.study.site.observations[0].depth == 2 and not told.warned(mended)


def test_a_saved_scenario_pumps_the_yield(tmp_path):
    site = field(("A", 0, 0, {"rate": 1}), ("N", 200, 0, {"rate": 300}), test={"duration": 10})
    saved, picture = tmp_path / "pumped.toml", tmp_path / "yield.svg"
    (rate, _) = rates(site, "--limit", "A=12", "--hold", "N", "--at", 100, "--save", saved, "--plot", picture)
    expected = rate * theis(RADIUS, 100) + 300 * (theis(200, 100) - theis(200, 90))
    assert_allclose(columns(run("drawdown", saved, "-t", 100))["A"], expected, rtol=1e-6)
    assert "A (sets the rate)" in picture.read_text()


NEIGHBOURS = field(("A", 0, 0, {}), ("N", 20, 0, {"rate": 5000}))


@pytest.mark.parametrize(
    ("site", "flags", "code", "quoted"),
    [
        (LONE, "--limit well=5 --reach OW1=4 --at 10", "targets-conflict", [f"{4 / theis(80, 10):.5g} m3/d", "5 m"]),
        (SHALLOW, "--reach OW1=9 --at 10 --thinning", "targets-conflict", ["the well", "20 m"]),
        (SHALLOW, "--reach OW1=25 --at 10 --thinning", "target-out-of-reach", ["25 m", "20 m"]),
        (NEIGHBOURS, "--limit A=2 --hold N --at 10", "held-wells-pass-limit", [f"{5000 * theis(20, 10):.5g} m"]),
        (LONE, "--reach OW1=1 --at 1e-6", "target-out-of-reach", ["OW1", "--at"]),
        (LONE, "--limit OW1=-1 --at 1 --schedule", "no-limit-binds", ["OW1"]),
        (LONE, "--limit well=5 --at inf", "no-steady-state", ["--at inf"]),
        (LONE, "--limit ow1=5 --at 1", "unknown-key", ["ow1", "OW1?"]),
        (LONE, "--limit well=5d --at 1", "invalid-option", ["--limit well=5d", '"2.5 m"']),
        (LONE, "--limit well=0 --at 1", "invalid-option", ["--limit well=0", "drawdown"]),
        (LONE, "--limit well=5 --limit well=6 --at 1", "invalid-option", ["--limit well=6"]),
        (LONE, "--limit well=5 --at 0", "invalid-option", ["--at 0"]),
        (LONE, "--limit well=5 --at 1 --safety 30", "invalid-option", ["--safety 30", "0.3", "30%"]),
        (LONE, "--at 1", "missing-key", ["well.static_level"]),
        (LONE | {"well": {}}, "--limit well=5 --at 1", "missing-key", ["well.radius"]),
        (LONE, "--limit well=5 --at 1 --thinning -b 10", "unsuited", ["aquifer.specific_yield"]),
        (NEIGHBOURS, "--limit A=2 --at 1", "missing-key", ["well.A.rate"]),
        (LONE, "--limit well=5 --at 1 --free aquifer.storativity", "invalid-option", ["--free", "--fit"]),
    ],
)
def test_a_question_without_an_answer_gets_the_reason_and_no_number(site, flags, code, quoted):
    assert_refused(run("yield", site, *flags.split(), code=2), *quoted, code=code)
