"""A straight line's own window, kept in the scenario. The readings are synthetic."""

import base64
import re
import tomllib

import numpy as np
import pytest
from scipy.special import exp1

import wellcalc
from wellcalc.estimate.classic.methods import METHODS
from wellcalc.kinds import LINE_METHODS, ONE_TIME_METHODS, SLUG_METHODS

pytestmark = pytest.mark.filterwarnings("ignore::wellcalc.WellcalcWarning")

T = "aquifer.transmissivity"
DAYS = np.geomspace(1e-2, 1e3, 51)
# T is 100 m2/d. A barrier doubles the slope after some days, so that a late line gives half of that.
DRAWDOWN = 500 / (400 * np.pi) * (exp1(100 * 1e-4 / (400 * DAYS)) + exp1(1 / DAYS))
READINGS = {"times": DAYS, "values": DRAWDOWN}
TEST = {"test": {"rate": 500}, "observation": [{"distance": 10, "data": READINGS}]}
EARLY, LATE = {"classic.cooper-jacob.to": "4.8 h"}, {"classic.cooper-jacob.from": 100}


def line_in_summary(scenario, **keywords):
    rows = wellcalc.summary(scenario, **keywords).by_row()
    return [row["transmissivity [m2/d]"] for row in rows if row["method"] == "cooper-jacob" and not row["count"]]


def test_the_keys_know_each_method_and_its_kind_of_window():
    assert {method.name for method in METHODS} == set(LINE_METHODS)
    assert {method.name for method in METHODS if method.takes_one_time} == set(ONE_TIME_METHODS)
    assert {method.name for method in METHODS if method.head_range} == set(SLUG_METHODS)
    for name in LINE_METHODS:
        assert wellcalc.load({"classic": {name: {"to": 1}}}).study.classic.of(name).to == 86400


@pytest.mark.parametrize("window, expected", [(EARLY, 100), (LATE, 50)])
def test_a_line_keeps_its_window_and_the_fit_keeps_all_readings(window, expected):
    assert wellcalc.classic(TEST, "cooper-jacob", set=window)[T] == pytest.approx(expected, rel=0.01)
    assert line_in_summary(TEST, set=window) == pytest.approx([expected], rel=0.01)
    assert wellcalc.fit(TEST, set=window).points == len(DAYS)


def test_a_flag_overrules_it_in_classic_and_is_the_fits_in_a_summary():
    assert wellcalc.classic(TEST, "cooper-jacob", set=LATE, from_=0.01, to=0.2)[T] == pytest.approx(100, rel=0.01)
    assert line_in_summary(TEST, set=LATE, from_=0.01) == pytest.approx([50], rel=0.01)


def test_a_window_can_be_swept():
    swept = wellcalc.classic(TEST, "cooper-jacob", sweep={"classic.cooper-jacob.from": [100, "1 yr"]})
    assert [line.points for _, line in swept.runs] == [11, 5]


def test_each_test_of_a_site_has_its_own_and_saving_keeps_them(tmp_path):
    tests = [{"name": name, "rate": 500, "readings": {"P": READINGS}} for name in "ab"]
    tests[1]["set"] = {"classic": {"cooper-jacob": {"from": 100, "to": 1000}}}
    site = {"well": [{"name": "A"}], "observation": [{"name": "P", "x": 10, "y": 0}], "test": tests}
    wellcalc.fit(site, set={"test.a.set.classic.cooper-jacob.to": 0.2}, save=tmp_path / "site.toml")
    assert line_in_summary(tmp_path / "site.toml") == pytest.approx([100, 50], rel=0.01)
    assert tomllib.loads((tmp_path / "site.toml").read_text())["test"][0]["set"]["classic.cooper-jacob.to"] == 0.2


def test_each_slug_method_has_its_own_range_of_heads():
    seconds = np.arange(0.0, 200)
    well = {"radius": 0.1, "casing_radius": 0.05, "screen": [8, 10]}
    well["data"] = {"times": seconds, "values": np.exp(-seconds / 50), "thin": False}
    slug = {"units": {"time": "s"}, "aquifer": {"thickness": 20}, "well": well, "test": {"displacement": 1}}
    lines = wellcalc.classic(slug | {"classic": {"hvorslev": {"head_range": [0.9, 0.5]}}}, SLUG_METHODS)
    windows = [(line.facts["window_from"].value, line.facts["window_to"].value) for _, line in lines.runs]
    assert windows == [(6, 34), (61, 80)]  # 50 ln(1 / H)


@pytest.mark.parametrize(
    "settings, code, key",
    [
        ({"classic.cooper.from": 1}, "unknown-key", "classic.cooper.from"),
        ({"classic.cooper-jacob.head_range": [0.1, 0.2]}, "unknown-key", "classic.cooper-jacob.head_range"),
        ({"classic.hvorslev.head_range": [15, 25]}, "invalid-value", "classic.hvorslev.head_range"),
        (EARLY | LATE, "invalid-value", "classic.cooper-jacob.from"),
        ({"report.lines": ["theis"]}, "invalid-value", "report.lines"),
    ],
)
def test_a_bad_window_is_refused_by_its_key(settings, code, key):
    with pytest.raises(wellcalc.InputError) as caught:
        wellcalc.summary(TEST, set=settings)
    assert (caught.value.code, caught.value.subject.key) == (code, key)


def test_a_report_shows_the_lines_and_axes_that_are_chosen():
    def match_of(page):
        return base64.b64decode(re.search(r"svg\+xml;base64,([^\"]+)", page)[1]).decode()

    usual = wellcalc.report(TEST, set=LATE).text
    assert re.search(r"Cooper-Jacob</td><td[^>]*>50\.\d<", usual) and "<!-- 800 -->" not in match_of(usual)
    chosen = wellcalc.report(TEST | {"report": {"lines": [], "axes": "linear"}}).text
    assert "Cooper-Jacob" not in chosen and "<!-- 800 -->" in match_of(chosen)
