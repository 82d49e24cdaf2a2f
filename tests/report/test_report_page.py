"""`wellcalc report`, read back with an HTML parser. All data are synthetic."""

import base64
import hashlib
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.special import exp1

import wellcalc
from wellcalc.cli import main

CONFIGS = Path(__file__).parents[2] / "configs"
MINUTES = np.geomspace(1, 1000, 20)
TEST = """title = "Test"
[units]
time = "min"
rate = "m3/d"
transmissivity = "m2/d"
[test]
rate = 500  # from the meter
[[observation]]
name = "OW1"
distance = "100 ft"
data = { file = "levels.csv", static = 4.0, trend = "0.1 m/d" }
"""


def theis(days, r=30.48, Q=500):
    return Q / (4 * np.pi * 100) * exp1(r**2 * 1e-4 / (4 * 100 * days))


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text, self.rows, self.in_cell = set(), [], "", [], False
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs
        self.rows += [[]] if tag == "tr" else []
        if tag in ("td", "th"):
            self.rows[-1].append("")
            self.in_cell = True

    def handle_endtag(self, tag):
        self.in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self.in_cell:
            self.rows[-1][-1] += data

    def row(self, first):
        return next(row[1:] for row in self.rows if row[0] == first)

    def pictures(self):
        return [base64.b64decode(value.partition(",")[2]).decode() for name, value in self.attributes if name == "src"]


def run(*arguments, **options):
    return CliRunner().invoke(main, ["report", *map(str, arguments)], catch_exceptions=False, **options)


def report(*arguments, **options):
    result = run(*arguments, **options)
    assert result.exit_code == 0, result.stderr
    return Page(result.stdout)


def write_test(folder):
    days = MINUTES / 1440
    rows = np.column_stack([MINUTES, 4 + theis(days) - 0.1 * days])
    np.savetxt(folder / "levels.csv", rows, "%.5f", ",", header="time [min],depth to water [m]", comments="")
    (folder / "test.toml").write_text(TEST)
    return folder / "test.toml"


@pytest.fixture
def scenario(tmp_path):
    return write_test(tmp_path)


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    path = write_test(tmp_path_factory.mktemp("report"))
    return path, report(path, "--from", "2 min", "--limit", "OW1=3", "--at", "1 yr")


def test_the_estimates_come_with_units_and_intervals(analysed):
    value, unit, interval, *_ = analysed[1].row("transmissivity")
    assert (float(value), unit) == (pytest.approx(100, rel=1e-3), "m2/d")
    assert [float(end) for end in interval.split(" to ")] == pytest.approx([100, 100], rel=1e-3)


def test_inputs_are_given_in_the_scenarios_units(analysed):
    assert analysed[1].row("test.rate")[:2] == ["500", "m3/d"]
    assert ["name", "distance [m]"] in analysed[1].rows and ["OW1", "30.48"] in analysed[1].rows


def test_every_correction_and_every_fitted_reading_is_listed(analysed):
    path, page = analysed
    steps = wellcalc.fit(path).series[0].log.notes
    assert any("background" in step for step in steps) and any("static" in step for step in steps)
    assert all(step.partition("levels.csv: ")[2] in page.text for step in steps)
    assert "leaves out 2 of these 20 readings" in page.text
    listed = np.array([row for row in page.rows if len(row) == 4 and row[0][0].isdigit()], float)
    assert listed[:, 0] == pytest.approx(MINUTES[2:], rel=1e-5)
    assert listed[:, 1] == pytest.approx(theis(MINUTES[2:] / 1440), abs=1e-4)


def test_the_yield_is_theiss_and_its_warning_is_on_the_page(analysed):
    rate, low, high = map(float, analysed[1].row("well"))
    assert low <= rate <= high and rate == pytest.approx(3 / theis(365.25, Q=1), rel=1e-3)
    assert "Yield over 1 yr" in analysed[1].text and "far past the test" in analysed[1].text


def test_the_files_the_version_the_model_and_the_scenario_can_be_traced(analysed):
    path, page = analysed
    for file in (path, path.with_name("levels.csv")):
        assert page.row(str(file)) == [str(file.stat().st_size), hashlib.sha256(file.read_bytes()).hexdigest()]
    for words in (f"wellcalc {wellcalc.__version__}", "Theis (1935)", "is a line source", TEST, "--from '2 min'"):
        assert words in page.text


def test_the_page_needs_nothing_else_and_holds_sketch_diagnosis_fit_and_yield(analysed):
    page = analysed[1]
    assert all(value.startswith(("data:", "#")) for name, value in page.attributes if name in ("src", "href"))
    assert not page.tags & {"script", "link", "iframe"} and "url(" not in page.text
    labels = ["confined aquifer", "static level", "radial flow", "Residual", "limit"]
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
    assert page.row("aquitard resistance")[0] == "not determined"
    assert page.text.index("IMPOSSIBLE") < page.text.rindex("Well and aquifer") and "IMPOSSIBLE" in result.stderr
    assert "distance = 0.1" in page.text


def test_a_rate_file_is_listed_and_a_forecast_may_pump_otherwise_than_the_test(scenario):
    rates = scenario.with_name("rates.csv")
    rates.write_text("time [min],rate [m3/d]\n0,500\n2000,400\n")
    test = ["--set", "test.steps=rates.csv", "--set", "test.duration=3000"]
    page = report(scenario, *test, "--forecast", "test.rate=200", "-t", "10 d")
    assert page.row(str(rates))[1] == hashlib.sha256(rates.read_bytes()).hexdigest()
    assert page.row("2000") == ["400"] and "rates.csv: read 2 readings" in page.text
    assert float(page.row("14400")[0]) == pytest.approx(theis(10, Q=200), rel=1e-3)


def test_without_data_it_reports_the_forecast():
    page = report("-T", 100, "-S", 1e-4, "-Q", 500, "-r", 30.48, "-t", "0,1,10")
    assert [float(page.row(t)[0]) for t in ("1", "10")] == pytest.approx(theis(np.array([1, 10])), rel=5e-4)
    assert "There are no measurements" in page.text and "Estimates" not in page.text


def test_a_yield_needs_no_rate_and_a_scenario_may_come_from_standard_input():
    text = "[aquifer]\ntransmissivity = 100\nstorativity = 1e-4\n[[observation]]\ndistance = 30.48\n"
    page = report("-", "--limit", "OW1=2", "--at", 30, input=text)
    assert float(page.row("well")[0]) == pytest.approx(2 / theis(30, Q=1), rel=5e-4)
    assert "test.rate" not in page.text


@pytest.mark.parametrize(
    ("name", "words", "drawn"),
    [
        ("well-field", ["Well field", "each rate holds from its time on"], "observation"),
        ("river", ["image wells"], "constant head"),
        ("wang-yeh-constant-head", ["circular constant-head boundary", "Inflow from the aquifer"], "Volume"),
        ("oscillating-slug", ["Slug test", "has inertia"], "Displacement"),
        ("double-porosity", ["Moench 1984"], "of double porosity"),
        ("aquitard-storage", ["Hantush 1960"], "aquitard"),
        ("pumping-test", ["Neuman 1974", "part of the thickness"], "water table"),
        ("tutorial/slug", ["All readings come from the tested well"], "H / H0"),
    ],
)
def test_each_kind_of_site_gets_its_own_assumptions_and_pictures(name, words, drawn):
    page = report(CONFIGS / f"{name}.toml")
    assert all(each in page.text for each in words)
    assert any(drawn in picture for picture in page.pictures())


def test_a_file_is_written_whole_and_nothing_goes_to_stdout(scenario):
    target = scenario.with_name("report.html")
    assert run(scenario, "-o", target).stdout == ""
    assert target.read_text(encoding="utf-8").endswith("</html>\n")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["-o", "levels.csv"], "is an input"),
        (["-o", "test.toml"], "is an input"),
        (["-o", "report.pdf"], "end its name in .html"),
        (["-o", "old.html", "--limit", "OW1=2"], "needs --at"),
        (["-o", "old.html", "--limit", "OW7=2", "--at", 1], "no well or observation has that name"),
        (["-o", "old.html", "--forecast", "test.rate=1"], "none is asked for"),
        (["-o", "old.html", "--set", "observation.OW1.data.file=gone.csv"], "cannot be read"),
    ],
)
def test_bad_input_exits_with_2_and_loses_nothing(scenario, flags, words, monkeypatch):
    monkeypatch.chdir(scenario.parent)
    Path("old.html").write_text("an earlier report")
    before = {each: each.read_bytes() for each in Path().iterdir()}
    result = run("test.toml", *flags)
    assert result.exit_code == 2 and words in result.stderr
    assert {each: each.read_bytes() for each in Path().iterdir()} == before


def test_the_flags_of_a_fit_are_refused_without_data():
    result = run(CONFIGS / "river.toml", "--compare")
    assert result.exit_code == 2 and "--compare goes with a fit" in result.stderr
