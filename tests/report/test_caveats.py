"""Where a report and a summary put the caveats of the straight lines. All data are synthetic."""

import numpy as np
import pytest
from report_reader import CONFIGS, Page, theis
from told import finding, findings, warned

import wellcalc

SECONDS = np.linspace(2, 200, 40)


def slugs(folder, lags=(40, 50, 60), **tables):
    """In a confined aquifer, of which Bouwer and Rice's line warns in every test. The last starts late."""
    wells, tests = [], []
    for row, lag in enumerate(lags):
        heads = np.exp(-SECONDS / lag) * (1.4 if lag == lags[-1] else 1)
        path = folder / f"{lag}.csv"
        np.savetxt(path, np.c_[SECONDS, heads], "%.5f", ",", header="time [s],drawdown [m]", comments="")
        wells.append({"name": f"W{lag}", "x": 9 * row, "y": 0, "radius": 0.05, "casing_radius": 0.05})
        tests.append({"name": f"T{lag}", "well": f"W{lag}", "type": "slug", "displacement": 1})
        tests[-1]["readings"] = {f"W{lag}": str(path)}
    return {"aquifer": {"thickness": 5, "type": "confined"}, "well": wells, "test": tests} | tables


def test_a_warning_that_a_method_has_in_every_test_marks_its_heading_and_no_value(tmp_path):
    summary = wellcalc.summary(slugs(tmp_path))
    (table,) = summary.readable()
    assert table.keys()[-2:] == ["hvorslev", "bouwer-rice*"] and "other-slug-method-suits" in warned(summary)
    for method in table.keys()[-2:]:
        marked = [test for test, value in zip(table["test"], table[method], strict=True) if value.endswith("*")]
        assert marked == ["T60", "geometric mean"] and table[method][-1].endswith("*")


def test_a_report_gives_it_once_and_a_tests_own_caveat_on_its_page_for_both_lines_together(tmp_path, undrawn):
    site = slugs(tmp_path)
    page = Page(wellcalc.report(site).text)
    summary = wellcalc.summary(site)
    shared = findings(summary, "other-slug-method-suits")[0].text.removeprefix("bouwer-rice: ")
    assert page.text.count(shared) == 1 and f"Bouwer-Rice: {shared}" in page.bullets["Summary"]
    assert page.text.count(finding(wellcalc.fit(site, test="T40"), "storage-from-well").text) <= 2  # and in an appendix
    (own,) = [line for line in page.bullets["The tests"] if "1.35 times" in line]
    assert own.startswith("Hvorslev and Bouwer-Rice: ")


@pytest.mark.parametrize(("lines", "titles"), [([], ["Fit"]), (["hvorslev"], ["Fit", "Hvorslev"])])
def test_a_summary_and_a_sites_report_have_only_the_lines_that_are_chosen(tmp_path, undrawn, lines, titles):
    site = slugs(tmp_path, lags=(40, 50), report={"lines": lines})
    summary = wellcalc.summary(site)
    assert set(summary["method"]) == {"fit", *lines} and "other-slug-method-suits" not in warned(summary)
    page = Page(wellcalc.report(site).text)
    assert [title.rstrip("*") for title in page.row("Well")[2:]] == titles
    assert ("straight line" in page.before("Appendix A. ")) == bool(lines)


def test_the_caveats_stand_by_line_under_the_table_and_not_above_the_signature(undrawn):
    settings = {"aquifer.type": "leaky", "project.analyst": "The analyst"}
    result = wellcalc.report(CONFIGS / "tutorial" / "pumping.toml", set=settings)
    page = Page(result.text)
    caveats = page.bullets["Straight-line analyses"]
    whose = [line.partition(":")[0] for line in caveats]
    assert not result.warnings and whose == ["Cooper-Jacob and Theis recovery", "Cooper-Jacob", "Theis recovery"]
    assert page.text.index(caveats[-1]) < page.text.index("Figure 2.") < page.text.index("Analysed by")


def test_a_line_through_the_pumped_well_doubts_its_storativity_once():
    days = np.geomspace(0.01, 1, 12)
    data = {"times": days.tolist(), "values": theis(days, 0.1).tolist()}
    line = wellcalc.classic({"well": {"radius": 0.1, "data": data}, "test": {"rate": 500}}, "cooper-jacob")
    assert warned(line) == {"storativity-from-pumped-well"}
