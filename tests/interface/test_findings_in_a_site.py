"""In a site, a finding names its test, and its keys are the site's. The readings are synthetic."""

import shutil
from pathlib import Path

import pytest
from told import finding, findings

import wellcalc
from wellcalc.findings import NOTE, Code
from wellcalc.log import Log
from wellcalc.scenario.site_findings import log_in_site

SUPPLY = Path(__file__).parents[2] / "configs" / "site" / "supply.toml"
TEST_OF_FILE = {"step_pw1.csv": "step", "long_mw1.csv": "long", "long_p2.csv": "long", "slug_mw1.csv": "slug"}
PROPERTIES = {"aquifer.transmissivity": 200, "aquifer.storativity": 2e-4}
EXAMPLE = Code("example", NOTE, "For these tests.")


def as_the_site_knows(site, test, key, value=None):
    study = site.picking([test]).study
    once = log_in_site(study, Log([EXAMPLE.found("It.", key=key, remedy={key: value})]))
    (first,), (second,) = once.entries, log_in_site(study, once).entries
    assert first.to_data() == second.to_data()
    return first


@pytest.mark.parametrize(
    ("key", "in_site", "in_remedy"),
    [
        ("test.duration", "test.long.duration", "test.long.duration"),
        ("test.long.duration", "test.long.duration", "test.long.duration"),
        ("well.skin_factor", "well.PW-1.skin_factor", "test.long.set.well.PW-1.skin_factor"),
        ("well.PW-1.radius", "well.PW-1.radius", "test.long.set.well.PW-1.radius"),
        ("observation.MW-1.x", "well.MW-1.x", "test.long.set.well.MW-1.x"),
        ("observation.P-2.data.exclude", "test.long.readings.P-2.exclude", "test.long.readings.P-2.exclude"),
        ("well.data", "test.long.readings.PW-1", "test.long.readings.PW-1"),
        ("aquifer.type", "aquifer.type", "test.long.set.aquifer.type"),
    ],
)
def test_a_key_becomes_the_sites_and_a_remedy_the_tests_own(key, in_site, in_remedy):
    told = as_the_site_knows(wellcalc.load(SUPPLY), "long", key)
    assert (told.subject.test, told.subject.key, list(told.remedy)) == ("long", in_site, [in_remedy])


@pytest.mark.parametrize("key", ["well", "observation", "observation.P-2", "test.long", "well.PW-9.radius", "a..b"])
def test_a_table_or_a_faulty_key_stays_as_it_is(key):
    assert as_the_site_knows(wellcalc.load(SUPPLY), "long", key).subject.key == key


def test_a_test_may_be_called_like_a_key(tmp_path):
    shutil.copytree(SUPPLY.parent, tmp_path, dirs_exist_ok=True)
    (tmp_path / "s.toml").write_text(SUPPLY.read_text().replace('name = "step"', 'name = "steps"'))
    told = as_the_site_knows(site := wellcalc.load(tmp_path / "s.toml"), "steps", "test.steps.2.1", 110)
    assert told.remedy == {"test.steps.steps.2.1": 110}
    assert wellcalc.load(site, told.remedy).picking(["steps"]).study.test.steps[1][0] == 110 * 60


@pytest.mark.parametrize(
    ("key", "value"),
    [("test.rate", 24), ("well.skin_factor", 5), ("aquifer.storativity", 0.01), ("observation.MW-1.x", 60)],
)
def test_a_remedy_loads_and_changes_no_other_test(key, value):
    def drawdowns(site):
        return {name: run.to_data()["columns"] for name, run in wellcalc.drawdown(site).runs}

    site = wellcalc.load(SUPPLY, PROPERTIES | {"times.values": [1, 100]})
    before, after = drawdowns(site), drawdowns(wellcalc.load(site, as_the_site_knows(site, "long", key, value).remedy))
    assert [name for name in before if before[name] != after[name]] == ["long"]


def test_the_remedy_of_an_error_mends_its_test_and_leaves_the_others_their_solver():
    site = wellcalc.load(SUPPLY, PROPERTIES | {"solver.name": "papadopulos-cooper", "times.values": 1})
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.drawdown(site)
    assert (raised.value.subject.test, raised.value.remedy) == ("slug", {"test.slug.set.solver.name": "auto"})
    mended = wellcalc.drawdown(wellcalc.load(site, raised.value.remedy))
    assert [name for name, run in mended.runs if run.solver == "papadopulos-cooper"] == ["step", "long"]


@pytest.mark.parametrize(
    "analyse",
    [
        lambda: wellcalc.diagnose(SUPPLY),
        lambda: wellcalc.diagnose(SUPPLY, test="long"),
        lambda: wellcalc.classic(SUPPLY, ["cooper-jacob", "hvorslev"]),
        lambda: wellcalc.fit(SUPPLY, test="slug"),
        lambda: wellcalc.summary(SUPPLY, test=["long", "slug"]),
        lambda: wellcalc.drawdown(
            SUPPLY, test="long", fit=True, joint=False, set={"test.rate": 20, "times.values": "1 yr"}
        ),
    ],
    ids=["all tests", "one test", "several methods", "fit", "summary", "forecast"],
)
def test_every_finding_names_the_test_that_it_is_of(analyse):
    told = findings(analyse())
    on_files = [(Path(each.subject.file).name, each.subject.test) for each in told if each.subject.file]
    assert on_files and set(on_files) <= TEST_OF_FILE.items()
    assert [each for each in told if each.subject.test is None] == []


def test_a_reports_warnings_name_their_tests():
    wrong_rate = {"test.long.steps": [[0, 12], [600, 24]]}
    for picked in (["long"], ["long", "slug"]):
        told = findings(wellcalc.report(SUPPLY, test=picked, only="MW-1", set=wrong_rate))
        assert {each.subject.test for each in told if each.severity == "warning"} == {"long"}


def test_a_forecast_from_a_joint_fit_does_not_make_the_other_tests_findings_its_own():
    result = wellcalc.drawdown(SUPPLY, test="long", fit=True, joint=True, set={"times.values": 100})
    on_files = {(Path(each.subject.file).name, each.subject.test) for each in findings(result) if each.subject.file}
    assert on_files == TEST_OF_FILE.items()
    together = finding(result, "joint-basis")
    assert (together.subject.test, together.figures["tests"]) == (None, ["step", "long", "slug"])


@pytest.mark.parametrize("command", [wellcalc.fit, wellcalc.summary, wellcalc.report])
def test_an_error_names_its_test_and_the_sites_key(command):
    with pytest.raises(wellcalc.InputError) as raised:
        command(SUPPLY, test="slug", set={"well.MW-1.casing_radius": None})
    error = raised.value
    assert (error.code, error.subject.test, error.subject.key) == ("missing-key", "slug", "well.MW-1.casing_radius")


def test_each_test_that_is_left_out_is_told_of_with_its_reason():
    site = wellcalc.load(SUPPLY, {"test.slug.readings.MW-1.file": None})
    result = wellcalc.classic(site, "cooper-jacob", only="P-2")
    assert finding(result, "test-without-readings").subject.test == "slug"
    assert finding(result, "test-without-chosen-series").subject.test == "step"
    unsuited = finding(wellcalc.classic(SUPPLY, "cooper-jacob"), "test-unsuited-to-method")
    assert (unsuited.subject.test, unsuited.figures) == ("slug", {"method": "cooper-jacob"})
