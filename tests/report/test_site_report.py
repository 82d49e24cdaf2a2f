"""The report of a site with several tests. The data are synthetic, from Theis's formula with a T for each well."""

import numpy as np
import pytest
from report_reader import Page, number
from scipy.special import exp1
from told import finding

import wellcalc

DAYS = np.geomspace(1e-3, 1, 15)
WELLS = {"A": 100.0, "B": 144.0}  # T, in m2/d


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, tests = tmp_path_factory.mktemp("site"), []
    for name, T in WELLS.items():
        rows = np.c_[DAYS, 500 / (4 * np.pi * T) * exp1(30**2 * 1e-4 / (4 * T * DAYS))]
        np.savetxt(folder / f"{name}.csv", rows, "%.5f", ",", header="time [d],drawdown [m]", comments="")
        tests.append(
            {"name": f"pump {name}", "well": name, "rate": 500, "readings": {"P": str(folder / f"{name}.csv")}}
        )
    tests.append({"name": "planned", "well": "A", "rate": 900})
    wells = [{"name": "A", "x": -30, "y": 0}, {"name": "B", "x": 30, "y": 0}]
    return {"aquifer": {"thickness": 10}, "well": wells, "observation": [{"name": "P", "x": 0, "y": 0}], "test": tests}


@pytest.fixture(scope="module")
def result(site):
    return wellcalc.report(site)


@pytest.fixture(scope="module")
def page(result):
    return Page(result.text)


def test_the_summary_gives_each_test_and_the_geometric_mean(result, page):
    rows = {row[1]: number(row[3]) for row in page.table("Well", "Test")}
    assert rows == pytest.approx({"pump A": 10, "pump B": 14.4, "geometric mean": 12}, rel=1e-3)
    left_out, summary = finding(result, "test-without-readings"), page.before("2 The tests")
    assert "12.0 m/d" in summary and left_out.subject.test == "planned" and left_out.text in summary


def test_each_test_has_a_page_with_its_match_and_its_line(page):
    assert page.attributes.count(("class", "new-page")) == 3  # the two tests, and the appendices
    _, match_a, line_a, match_b, line_b, *_ = page.pictures()
    assert "T = 100 m²/d" in match_a and "T = 144 m²/d" in match_b and "Cooper-Jacob" in line_a + line_b


def test_tests_that_are_modelled_alike_share_one_list_of_assumptions(page):
    assert page.text.count("Flow obeys Darcy's law") == 1


def test_a_yield_needs_the_test_whose_well_is_pumped_and_can_rest_on_that_test_alone(site):
    with pytest.raises(wellcalc.InputError, match="pump A") as raised:
        wellcalc.report(site, at=100, limit={"P": 2})
    assert raised.value.code == "invalid-option"
    page = Page(wellcalc.report(site, at=100, limit={"P": 2}, test="pump B", joint=False).text)
    expected = 2 * 4 * np.pi * 144 / exp1(30**2 * 1e-4 / (4 * 144 * 100))
    assert number(page.table("Well", "Rate (m³/d)")[0][1]) == round(expected, -1)  # the digits that its range supports


def test_a_joint_report_gives_one_result_warns_that_the_tests_disagree_and_goes_on_to_a_yield(site):
    result = wellcalc.report(site, joint=True, test="pump B", at=100, limit={"P": 2})
    page = Page(result.text)
    T, S = (number(page.row(name)[0]) for name in ("Transmissivity, T", "Storativity, S"))
    assert [row[0] for row in page.table("Test", "Well")] == ["pump A", "pump B"] and 100 < T < 144
    assert finding(result, "tests-disagree").text in page.bullets["Summary"]
    expected = 2 * 4 * np.pi * T / exp1(30**2 * S / (4 * T * 100))
    assert number(page.table("Well", "Rate (m³/d)")[0][1]) == round(expected, -1)  # the digits that its range supports
