"""`wellcalc report`, read back with an HTML parser. All data are synthetic."""

import hashlib
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from command_line import assert_refused
from report_reader import CONFIGS, MINUTES, TEST, Page, number, report, run, theis, write_test
from scipy.special import exp1
from told import finding

import wellcalc
from wellcalc.checks.estimates import IMPOSSIBLE_RESULT


@pytest.fixture
def scenario(tmp_path):
    return write_test(tmp_path)


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    path = write_test(tmp_path_factory.mktemp("report"))
    return path, report(path, "--from", "2 min", "--limit", "OW1=3", "--at", "1 yr")


def test_the_estimates_come_with_units_and_intervals(analysed):
    value, unit, interval, *_ = analysed[1].row("Transmissivity, T")
    assert (float(value), unit) == (pytest.approx(100, rel=1e-3), "m²/d")
    assert [float(end) for end in interval.split(" to ")] == pytest.approx([100, 100], rel=1e-3)


def test_inputs_are_given_in_the_scenarios_units(analysed):
    assert analysed[1].row("Pumping rate") == ["500", "m³/d"]
    assert ["Name", "Distance (m)"] in analysed[1].rows and ["OW1", "30.48"] in analysed[1].rows


def test_every_correction_and_every_fitted_reading_is_listed(analysed):
    path, page = analysed
    steps = wellcalc.fit(path).series[0].log.entries
    assert {"trend-removed", "static-reading"} <= {step.code for step in steps}
    *told, left_out = page.bullets["Measurements and corrections"]
    assert told == [step.text for step in steps] and "2 of these 20" in left_out
    parts = [row[at : at + 4] for at in (0, 4, 8) for row in page.table("Time (min)", "Reading")]
    listed = np.array([list(map(number, part)) for part in parts if part[0]])
    assert listed[:, 0] == pytest.approx(MINUTES[2:], rel=1e-5)
    assert listed[:, 1] == pytest.approx(theis(MINUTES[2:] / 1440), abs=1e-4)


def test_the_yield_is_theiss_and_the_page_gives_its_safe_end_and_what_its_range_covers(analysed):
    rate, spread = analysed[1].row("well")
    rate, low, high = map(number, [rate, *spread.split(" to ")])
    assert low < rate < high and rate == round(3 / theis(365.25, Q=1), -1)
    assert "Yield over 1 yr" in analysed[1].text
    answer = wellcalc.safe_yield(analysed[0], fit=True, from_="2 min", at="1 yr", limit={"OW1": 3})
    safe_end, cover = finding(answer, "safe-end"), finding(answer, "range-covers")
    assert safe_end.figures["rate"] * 86400 == pytest.approx(low)
    assert analysed[1].text.count(safe_end.text[:24]) == analysed[1].text.count(cover.text[:24]) == 1
    assert analysed[1].row("Two barriers at right angles")[-1] == "no"


def test_the_files_the_version_the_model_and_the_scenario_can_be_traced(analysed):
    path, page = analysed
    for file in (path, path.with_name("levels.csv")):
        assert page.row(str(file)) == [f"{file.stat().st_size:,}", hashlib.sha256(file.read_bytes()).hexdigest()]
    for words in (f"wellcalc {wellcalc.__version__}", "Theis (1935)", "is a line source", TEST, "--from '2 min'"):
        assert words in page.text


def test_the_page_needs_nothing_else_and_holds_match_line_yield_map_sketch_trace_corrections_and_diagnosis(analysed):
    page = analysed[1]
    assert all(value.startswith(("data:", "#")) for name, value in page.attributes if name in ("src", "href"))
    assert not page.tags & {"script", "link", "iframe"} and "url(" not in page.text
    labels = [
        "Residual",
        "Cooper-Jacob",
        "limit",
        "Drawdown after",
        "confined aquifer",
        "static level",
        "Correction",
        "radial flow",
    ]
    assert all(label in picture for label, picture in zip(labels, page.pictures(), strict=True))


def test_a_users_text_stays_text(scenario):
    text = '</title></pre><script>x</script><b onclick="y">$\\z{$ &amp; --> é'
    name = "<i>$a_$"
    data = scenario.with_name("levels.csv").rename(scenario.with_name("a&lt;b.csv"))
    scenario.write_text(
        TEST.replace('"Test"', f"'{text}'").replace('"OW1"', f"'{name}'").replace("levels.csv", data.name)
        + f"# {text}\n[[boundary]]\ntype = 'no-flow'\ndistance = 5000\n"
    )
    page = report(scenario, "--limit", f"{name}=3", "--at", 100)
    assert not page.tags & {"script", "b", "i"} and all(name != "onclick" for name, _ in page.attributes)
    assert page.text.count(text) == 4  # the tab, the heading, and twice in the scenario
    assert page.row(name) and page.row(str(data))
    for picture in page.pictures():
        assert not [each for each in ElementTree.fromstring(picture).iter() if each.tag.endswith(("script", "}i"))]


def test_an_undetermined_key_gets_no_number_in_the_summary_and_an_impossible_one_a_warning(scenario):
    result = run(scenario, "--set", "aquifer.type=leaky", "--set", "observation.OW1.distance=0.1")
    page = Page(result.stdout)
    assert page.row("Resistance of the aquitard, c")[0] == "not determined"
    assert any(IMPOSSIBLE_RESULT.heading in line for line in page.bullets["Summary"])
    assert IMPOSSIBLE_RESULT.heading in result.stderr
    assert "distance = 0.1" in page.text


def test_a_rate_file_is_listed_and_a_forecast_may_pump_otherwise_than_the_test(scenario):
    rates = scenario.with_name("rates.csv")
    rates.write_text("time [min],rate [m3/d]\n0,500\n2000,400\n")
    test = ["--set", "test.steps=rates.csv", "--set", "test.duration=3000"]
    page = report(scenario, *test, "--forecast", "test.rate=200", "-t", "10 d")
    assert page.row(str(rates))[1] == hashlib.sha256(rates.read_bytes()).hexdigest()
    (read,) = page.bullets["Wells, ground and inputs"]
    assert page.row("2000") == ["400"] and str(rates) in read and "2 readings" in read
    assert number(page.row("14,400")[0]) == round(theis(10, Q=200), 2)


def test_without_data_it_reports_the_forecast():
    page = report("-T", 100, "-S", 1e-4, "-Q", 500, "-r", 30.48, "-t", "0,1,10")
    assert [float(page.row(t)[0]) for t in ("1", "10")] == pytest.approx(theis(np.array([1, 10])), rel=5e-4)
    assert "There are no measurements" in page.text and "The estimates" not in page.text


def test_a_yield_needs_no_rate_and_a_scenario_may_come_from_standard_input():
    text = "[aquifer]\ntransmissivity = 100\nstorativity = 1e-4\n[[observation]]\ndistance = 30.48\n"
    page = report("-", "--limit", "OW1=2", "--at", 30, input=text)
    assert number(page.row("well")[0]) == pytest.approx(2 / theis(30, Q=1), rel=5e-4)
    assert "Pumping rate" not in page.text


@pytest.mark.parametrize(
    ("name", "words", "drawn"),
    [
        ("well-field", ["Water-right report", "each rate holds from its time on"], "observation"),
        ("river", ["image wells"], "constant head"),
        ("wang-yeh-constant-head", ["circular constant-head boundary", "Inflow from the aquifer"], "Volume"),
        ("oscillating-slug", ["Slug test", "has inertia"], "Displacement"),
        ("double-porosity", ["Moench 1984"], "of double porosity"),
        ("aquitard-storage", ["Hantush 1960"], "aquitard"),
        ("pumping-test", ["Neuman 1974", "part of the thickness"], "water table"),
    ],
)
def test_each_kind_of_site_gets_its_own_assumptions_and_pictures(name, words, drawn):
    page = report(CONFIGS / f"{name}.toml")
    assert all(each in page.text for each in words)
    assert any(drawn in picture for picture in page.pictures())


def test_what_a_kind_of_test_cannot_tell_stands_in_the_summary():
    caveat = finding(wellcalc.fit(CONFIGS / "tutorial/slug.toml"), "storage-from-well")
    page = report(CONFIGS / "tutorial/slug.toml")
    assert caveat.text in page.before("2 The match") and "H/H₀" in page.pictures()[0]


def test_a_file_is_written_whole_and_nothing_goes_to_stdout(scenario):
    target = scenario.with_name("report.html")
    assert run(scenario, "-o", target).stdout == ""
    assert target.read_text(encoding="utf-8").endswith("</html>\n")


@pytest.mark.parametrize(
    ("flags", "code", "quoted"),
    [
        (["-o", "levels.csv"], "unwritable-file", "levels.csv"),
        (["-o", "test.toml"], "unwritable-file", "test.toml"),
        (["-o", "report.pdf"], "unwritable-file", ".html"),
        (["-o", "old.html", "--limit", "OW1=2"], "invalid-option", "--at"),
        (["-o", "old.html", "--limit", "OW7=2", "--at", 1], "unknown-key", "OW7"),
        (["-o", "old.html", "--forecast", "test.rate=1"], "invalid-option", "--forecast"),
        (["-o", "old.html", "--set", "observation.OW1.data.file=gone.csv"], "unreadable-file", "gone.csv"),
    ],
)
def test_bad_input_exits_with_2_and_loses_nothing(scenario, flags, code, quoted, monkeypatch):
    monkeypatch.chdir(scenario.parent)
    Path("old.html").write_text("an earlier report")
    before = {each: each.read_bytes() for each in Path().iterdir()}
    assert_refused(run("test.toml", *flags), quoted, code=code)
    assert {each: each.read_bytes() for each in Path().iterdir()} == before


def test_the_flags_of_a_fit_are_refused_without_data():
    assert_refused(run(CONFIGS / "river.toml", "--compare"), "--compare", code="invalid-option")


def test_the_result_and_the_decision_come_first_and_the_audit_trail_last(analysed):
    titles = ["1 Summary", "2 The match", "3 Straight-line analyses", "4 Yield", "Appendix A. Wells, ground and inputs"]
    places = [analysed[1].text.rindex(each) for each in titles]
    assert places == sorted(places)


def test_tables_and_figures_are_numbered_in_order_and_each_reference_finds_its_target(analysed):
    page = analysed[1]
    targets = [value for name, value in page.attributes if name == "id"]
    for word in ("table", "figure"):
        own = [each for each in targets if each.startswith(word)]
        assert own and own == [f"{word}-{count}" for count in range(1, len(own) + 1)]
    assert {value[1:] for name, value in page.attributes if name == "href"} <= set(targets)


def test_the_straight_line_stands_beside_the_fit(analysed):
    (fit, *_), line = analysed[1].table("Method", "T (m²/d)"), analysed[1].row("Cooper-Jacob")
    assert fit[0] == "Fit: Theis" and [number(fit[1]), number(line[0])] == pytest.approx([100, 100], rel=0.02)


def test_no_key_or_flag_comes_before_the_record_of_the_run(scenario):
    settings = {"aquifer.type": "leaky", "well.radius": 0.1}
    result = wellcalc.report(scenario, set=settings, limit={"OW1": 3}, at=900)
    page = Page(result.text)
    for code, key in (("not-determined", "aquitard.resistance"), ("well-without-limit", "`limit")):
        warning = finding(result, code)
        assert warning.text in page.bullets["Summary"] and key in warning.advice
        assert warning.sentence in page.bullets["Files and scenario"]
    assert not re.search(r"`|\b(aquifer|aquitard|well|test)\.[a-z_]+\b(?<!toml)", page.before("Files and scenario"))


def test_with_everything_fixed_it_reports_the_analysts_own_values(scenario):
    page = report(scenario, "--fix", "all", "-K", "12.5 m/d", "--set", "units.conductivity=m/d", "-b", 10, "-S", 1e-4)
    assert page.row("Hydraulic conductivity, K") == ["12.5", "m/d", "held, and not estimated"]
    assert page.row("Transmissivity, T")[0] == "125" and "Nothing is estimated" in page.before("2 The match")
    misses = theis(MINUTES / 1440) - 500 / (4 * np.pi * 125) * exp1(30.48**2 * 1e-4 / (4 * 125 * MINUTES / 1440))
    assert f"misses them by {np.sqrt(np.mean(misses**2)):.2f} m" in page.text


def test_layers_are_drawn_and_assumed_as_they_are_given():
    layers = [
        {"name": "clay", "thickness": 5, "resistance": 400},
        {"name": "sand", "thickness": 10, "flow": "horizontal", "transmissivity": 100, "storativity": 1e-4},
        {"name": "loam", "thickness": 2, "resistance": 900},
        {"name": "gravel", "thickness": 8, "flow": "horizontal", "transmissivity": 300, "storativity": 1e-4},
    ]
    well, above = {"radius": 0.1, "screen": [[5, 15], [17, 25]]}, [{"type": "constant-head", "face": "top"}]
    site = {"layer": layers, "well": well, "boundary": above, "test": {"rate": 500}, "times": {"values": [1]}}
    page = Page(wellcalc.report(site).text)
    said = ["only vertically in the layers clay and loam", "The head at the top stays fixed", "has a finite radius"]
    assert all(each in page.text for each in [*said, "draws on sand and gravel through 2 screens"])
    assert any(all(word in each for word in ("clay", "gravel", "fixed head")) for each in page.pictures())
