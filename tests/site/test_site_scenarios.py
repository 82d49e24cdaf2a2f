"""One scenario that holds a site's wells and all its tests."""

import json
import re
import tomllib

import numpy as np
import pytest
from command_line import assert_refused, columns, edited, refusal, run
from numpy.testing import assert_allclose
from small_site import SITE, TIMES, theis, write_readings, write_site
from told import finding

import wellcalc
from wellcalc.scenario import fields
from wellcalc.scenario.listing import site_label
from wellcalc.scenario.saving import rewritten
from wellcalc.scenario.tables import TableReader

KNOWN = {"aquifer.transmissivity": 200, "aquifer.storativity": 2e-4, "times.values": [0.1, 1]}


def changed(*changes):
    return edited(*changes, text=SITE)


def test_fit_gives_each_test_its_own_row_and_its_name_in_json(tmp_path):
    site = write_site(tmp_path, second_T=50)
    table = columns(run("fit", site))
    assert table["test"] == ["first", "second one"]
    assert_allclose(table["aquifer.conductivity [m/d]"], [20, 5], rtol=1e-5)
    assert [fit["run"] for fit in json.loads(run("fit", site, "--format", "json").stdout)] == table["test"]


def test_a_picked_test_is_an_ordinary_fit(tmp_path):
    found = json.loads(run("fit", write_site(tmp_path, second_T=50), "--test", "second one", "--format", "json").stdout)
    assert found["derived"]["aquifer.transmissivity"]["value"] == pytest.approx(50, rel=1e-5)


def test_the_other_wells_are_a_tests_observations(tmp_path):
    table = wellcalc.drawdown(write_site(tmp_path), test="second one", set=KNOWN)
    assert_allclose(table["A"], theis(300, 50, [0.1, 1]), rtol=1e-6)
    assert_allclose(table["P.1"], theis(300, np.hypot(30, 20), [0.1, 1]), rtol=1e-6)


def test_a_test_sets_what_differs_and_the_call_overrules_that(tmp_path):
    site = write_site(tmp_path, SITE + "set = { aquifer.thickness = 4, 'well.A.y' = 200 }\n")
    assert_allclose(wellcalc.fit(site)["aquifer.conductivity"].astype(float), [20, 50], rtol=1e-5)
    overruled = wellcalc.fit(site, set={"aquifer.thickness": 20})
    assert_allclose(overruled["aquifer.conductivity"].astype(float), [10, 10], rtol=1e-5)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"test.first.rate": 1000}, [400, 200]),
        ({"test.2.rate": 600}, [200, 400]),
        ({"test.rate": 1500}, [600, 1000]),
    ],
)
def test_a_setting_reaches_the_test_that_it_names_or_else_all(tmp_path, settings, expected):
    found = wellcalc.fit(write_site(tmp_path), set=settings)["aquifer.transmissivity"]
    assert_allclose(found.astype(float), expected, rtol=1e-5)


@pytest.mark.parametrize("key", ["test.first.readings.B.window", "well.B.data.window", "observation.B.data.window"])
def test_a_setting_reaches_the_readings_of_a_place(tmp_path, key):
    found = wellcalc.fit(write_site(tmp_path), set={key: [0.1, 3]})
    assert list(found["points"]) == [20 + (TIMES >= 0.1).sum(), 20]


def test_data_holds_defaults_that_a_series_may_overrule(tmp_path):
    site = write_site(tmp_path, changed(('"second_a.csv"', '"second_a.csv", unit = "m"')) + '[data]\nunit = "ft"\n')
    for file, values in (("first_b", theis(500, 50) / 0.3048), ("first_p", theis(500, 20) / 0.3048)):
        write_readings(tmp_path / f"{file}.csv", TIMES, values, "time [d],drawdown")
    write_readings(tmp_path / "second_a.csv", TIMES, theis(300, 50), "time [d],drawdown")
    assert_allclose(wellcalc.fit(site)["aquifer.transmissivity"].astype(float), 200, rtol=1e-5)


def test_data_holds_defaults_in_an_ordinary_scenario_too(tmp_path):
    write_site(tmp_path)
    observed = {"distance": 50, "data": tmp_path / "first_b.csv"}
    found = wellcalc.fit({"test": {"rate": 500}, "observation": [observed], "data": {"window": [0.1, 3]}})
    assert found.points == (TIMES >= 0.1).sum()


@pytest.mark.parametrize("picked", [(), ("--test", "second one")])
def test_a_saved_site_is_whole_and_forecasts_each_test_by_its_own_fit(tmp_path, picked):
    (tmp_path / "out").mkdir()
    saved = tmp_path / "out" / "saved.toml"
    assert run("fit", write_site(tmp_path, second_T=50), "--save", saved, *picked).exit_code == 0
    document = tomllib.loads(saved.read_text())
    assert "must survive" in saved.read_text() and document["well"] == tomllib.loads(SITE)["well"]
    assert document["test"][0]["readings"] == {"B": "../first_b.csv", "P.1": "../first_p.csv"}
    assert ("set" in document["test"][0]) == (not picked)
    assert_allclose(wellcalc.drawdown(saved, test="second one")["A"], theis(300, 50, T=50), rtol=1e-4)
    assert run("fit", saved, "--save", saved).exit_code == 0


def test_a_saved_yield_changes_only_its_own_test(tmp_path):
    wellcalc.safe_yield(write_site(tmp_path), test="first", set=KNOWN, at=1, limit={"B": 1}, save=tmp_path / "y.toml")
    first, second = tomllib.loads((tmp_path / "y.toml").read_text())["test"]
    assert (first["rate"], second["rate"]) == (pytest.approx(1 / theis(1, 50, 1), rel=1e-5), 300)


def test_a_forecast_goes_on_from_the_fit_of_a_picked_test(tmp_path):
    found = wellcalc.safe_yield(write_site(tmp_path), test="second one", fit=True, at=100, limit={"P.1": 1})
    assert found["rate"][0] == pytest.approx(1 / theis(1, np.hypot(30, 20), 100), rel=1e-4)


def test_a_free_key_of_one_well_is_fitted_only_in_that_wells_tests(tmp_path):
    text = changed(("y = 200\n", "y = 200\nradius = 0.01\n"), ('{ B = "', '{ A = "own.csv", B = "'))
    write_readings(tmp_path / "own.csv", TIMES, theis(500, 0.01) + 3 * 500 / (2 * np.pi * 200))
    free = ["aquifer.transmissivity", "aquifer.storativity", "well.A.skin_factor"]
    assert list(wellcalc.fit(write_site(tmp_path, text), free)["well.skin_factor"]) == [pytest.approx(3, 1e-3), None]


def test_a_straight_line_passes_over_the_tests_that_it_does_not_suit(tmp_path):
    found = wellcalc.classic(write_site(tmp_path), "distance-drawdown")
    assert list(found["test"]) == ["first"]
    assert finding(found, "test-unsuited-to-method").subject.test == "second one"
    assert found["aquifer.transmissivity"][0] == pytest.approx(200, rel=1e-3)


def test_the_residuals_of_all_tests_go_into_one_file(tmp_path):
    wellcalc.fit(write_site(tmp_path), residuals=tmp_path / "r.csv")
    header, *rows = (tmp_path / "r.csv").read_text().splitlines()
    assert header.startswith("test,name,time") and len(rows) == 60 and rows[-1].startswith("second one,A,2,")


def test_wells_without_positions_can_each_be_tested_alone():
    wells = [{"name": name, "radius": 0.001} for name in "AB"]
    site = {"well": wells, "test": [{"well": "A", "rate": 500}, {"well": "B", "rate": 300}]}
    table = wellcalc.drawdown(site, test="test 2", set=KNOWN)
    assert table.keys() == ["time", "B"]
    assert_allclose(table["B"], theis(300, 0.001, [0.1, 1]), rtol=1e-6)


def test_an_idle_well_lags_as_an_observation_with_its_radii_does():
    idle, ground = {"x": 5, "y": 0, "radius": 0.1, "casing_radius": 0.5}, KNOWN | {"aquifer.thickness": 10}
    site = {"well": [{"name": "A"}, idle | {"name": "B"}], "test": [{"well": "A", "rate": 500}]}
    lag = 0.5**2 * np.arcsinh(10 / 0.2) / (2 * 200)  # Hvorslev
    lone = {"test": {"rate": 500}, "observation": [{"name": "B", "distance": 5, "lag": lag}]}
    assert_allclose(*(wellcalc.drawdown(scenario, set=ground)["B"] for scenario in (site, lone)), rtol=1e-6)


@pytest.mark.parametrize("key", ["observation.B.lag", "well.B.lag"])
def test_a_wells_lag_holds_in_the_tests_in_which_it_is_idle(tmp_path, key):
    site = wellcalc.load(write_site(tmp_path), KNOWN | {key: 0.05})
    lone = {"test": {"rate": 500}, "observation": [{"name": "B", "distance": 50, "lag": 0.05}]}
    assert_allclose(wellcalc.drawdown(site, test="first")["B"], wellcalc.drawdown(lone, set=KNOWN)["B"], rtol=1e-6)
    assert_allclose(wellcalc.drawdown(site, test="second one")["A"], theis(300, 50, [0.1, 1]), rtol=1e-6)


def test_a_tests_own_units_hold_for_every_bare_number_in_it_and_in_no_other(tmp_path):
    site = write_site(tmp_path, SITE + "set = { units.length = 'ft', units.rate = 'm3/d' }\n")
    known = KNOWN | {"aquifer.transmissivity": "200 m2/d"}
    in_feet = wellcalc.drawdown(site, test="second one", set=known)["A"]
    assert_allclose(in_feet * 0.3048, theis(300, 50 * 0.3048, [0.1, 1]), rtol=1e-6)
    assert_allclose(wellcalc.drawdown(site, test="first", set=known)["B"], theis(500, 50, [0.1, 1]), rtol=1e-6)


def test_a_test_may_give_a_distance_of_its_own_and_an_observation_of_its_own(tmp_path):
    text = changed(("x = 100\ny = 220", "distance = 20"))
    text += """set = { 'observation."P.1".distance' = 70, observation.2.name = "far", observation.far.distance = 90 }"""
    table = wellcalc.drawdown(write_site(tmp_path, text), test="second one", set=KNOWN)
    assert_allclose([table["P.1"], table["far"]], [theis(300, r, [0.1, 1]) for r in (70, 90)], rtol=1e-6)
    assert wellcalc.drawdown(tmp_path / "site.toml", test="first", set=KNOWN).keys() == ["time", "P.1", "B"]


def test_a_setting_overrules_a_tests_own_value_however_either_is_spelt():
    layer = {"name": "sand", "thickness": 10, "conductivity": 1, "storativity": 2e-4, "flow": "horizontal"}
    test = {"rate": 500, "set": {"layer.1.conductivity": 3, "well.screen": [0, 2], "well.screen.2": 5}}
    site = {"layer": [layer], "well": [{"name": "A"}], "observation": [{"distance": 50}], "test": [test]}
    settings = {"layer.sand.transmissivity": 200, "well.A.screen": [0, 10], "times.values": [0.1, 1]}
    assert "set" not in wellcalc.load(site, settings).tree["test"][0]
    assert_allclose(wellcalc.drawdown(site, set=settings)["OW1"], theis(500, 50, [0.1, 1]), rtol=1e-5)


def test_a_sweep_reaches_each_test_and_leaves_the_loaded_site_as_it_was(tmp_path):
    site = wellcalc.load(write_site(tmp_path), KNOWN | {"times.values": [1]})
    swept = wellcalc.drawdown(site, sweep={"well.B.y": [200, 240]})
    assert_allclose(swept["B"][:2].astype(float), theis(500, np.array([30, 50]), 1), rtol=1e-6)
    assert_allclose(swept["A"][2:].astype(float), theis(300, np.array([30, 50]), 1), rtol=1e-6)
    assert site.tree["well"] == tomllib.loads(SITE)["well"]


@pytest.mark.parametrize(
    ("key", "in_site", "value"),
    [
        ("aquifer.thickness", "aquifer.thickness", 4.0),
        ("test.duration", "test.first.duration", "5 s"),
        ("well.skin.radius", "well.A.skin.radius", 2.0),
        ("observation.B.depth", "well.B.depth", 3.0),
        ("observation.B.x", "well.B.x", 3.0),
        ("observation.B.distance", "test.first.set.well.B.distance", 7.0),
        ('observation."P.1".depth', 'observation."P.1".depth', 3.0),
        ('observation."P.1".data.weight', 'test.first.readings."P.1".weight', 2.0),
        ("boundary.1.distance", "test.first.set.boundary.1.distance", 900.0),
    ],
)
def test_a_tests_key_has_a_name_in_the_site_by_which_it_can_be_set(tmp_path, key, in_site, value):
    site = wellcalc.load(write_site(tmp_path))
    assert site_label(site.study, key) == site_label(site.study, in_site) == in_site
    loaded = wellcalc.load(site, {in_site: value})
    assert fields.get(loaded.study, loaded.path(key)) == (5.0 if value == "5 s" else value)


@pytest.mark.parametrize("key", ["well.Z.radius", "times", "well.A", "test.first", "not..a key"])
def test_what_is_no_key_of_a_test_keeps_its_name(tmp_path, key):
    assert site_label(wellcalc.load(write_site(tmp_path)).study, key) == key


@pytest.mark.parametrize(
    "written",
    [
        "[test.set]\naquifer.thickness = 4  # dipped\naquifer.transmissivity = 1\n",
        "[test.set.aquifer]\nthickness = 4  # dipped\ntransmissivity = 1\n",
        "set.aquifer.transmissivity = 1\nset.aquifer.thickness = 4  # dipped\n",
        "set = { aquifer.transmissivity = 1, aquifer.thickness = 4 }  # dipped\n",
        "set = { aquifer = { thickness = 4, transmissivity = 1 } }  # dipped\n",
    ],
)
def test_saving_keeps_the_comments_in_a_tests_set(tmp_path, written):
    site, free = write_site(tmp_path, SITE + written), ["aquifer.conductivity", "aquifer.storativity"]
    wellcalc.fit(site, free, test="second one", save=site)
    assert "# dipped" in site.read_text() and "transmissivity" not in site.read_text()
    study = wellcalc.load(site).picking(["second one"]).study
    assert study.site.ground.aquifer.conductivity * 86400 == pytest.approx(200 / 4, rel=1e-5)
    assert study.site.ground.aquifer.thickness == 4


def test_twice_the_tests_take_twice_the_reading(monkeypatch):
    """Of tables: to load a site, change each test, put the site together again and sweep a well's key."""
    tables = []
    read = TableReader.table
    monkeypatch.setattr(TableReader, "table", lambda *arguments: tables.append(arguments) or read(*arguments))

    def tables_read(count):
        tables.clear()
        wells = [{"name": f"W{number}", "x": number} for number in range(count)]
        tests = [{"well": well["name"], "rate": 1, "set": {"units.time": "s"}} for well in wells]
        site = wellcalc.load({"well": wells, "test": tests})
        each = [rewritten(test, test.study, fields.put(test.study, "well.radius", 0.1)) for test in site.tests(True)]
        for test in site.with_tests_of(each).tests(True):
            test.with_settings({"well.skin_factor": 1})
        return len(tables)

    assert tables_read(20) == 2 * tables_read(10)


def in_second(setting):
    return [("rate = 300", f"rate = 300\nset = {{ {setting} }}")]


INVALID, MISSING, UNKNOWN = "invalid-value", "missing-key", "unknown-key"


@pytest.mark.parametrize(
    ("changes", "code", "key", "quoted"),
    [
        ([('well = "B"', 'well = "C"')], UNKNOWN, "test.second one.well", ['test.second one.well = "C"']),
        ([('well = "B"\n', "")], MISSING, "test.second one.well", ["test.second one.well", "A, B"]),
        ([('"second one"', '"first"')], INVALID, "test.2.name", ['test.2.name = "first"']),
        ([('name = "B"', 'name = "A"')], INVALID, "well.2.name", ['well.2.name = "A"']),
        ([('name = "B"', "name = 1.5")], INVALID, "well.2.name", ["well.2.name = 1.5"]),
        ([('name = "P.1"', 'name = "A"')], INVALID, "observation.A.name", []),
        ([("{ B =", "{ Z =")], UNKNOWN, "test.first.readings.Z", ["test.first.readings.Z"]),
        ([('{ A = { file = "second_a.csv" } }', '"a.csv"')], INVALID, "test.second one.readings", ['= "a.csv"']),
        ([('"second_a.csv"', '"a.csv", colum = 2')], UNKNOWN, "test.second one.readings.A.colum", ["column"]),
        ([('file = "second_a.csv"', "column = 2")], MISSING, "test.second one.readings.A.file", []),
        ([("rate = 300", "rate = 300\nset = 3")], INVALID, "test.second one.set", ["set = 3"]),
        (in_second("'aquifer.thicknes' = 3"), UNKNOWN, "test.second one.set.aquifer.thicknes", ["thickness"]),
        (in_second("well.A.scren = [1, 2]"), UNKNOWN, "test.second one.set.well.A.scren", ["screen"]),
        (in_second("observation.Z.depth = 2"), UNKNOWN, "test.second one.set.observation.Z.depth", ["P.1"]),
        (in_second("aquifer.thickness = -3"), INVALID, "test.second one.set.aquifer.thickness", ["thickness = -3"]),
        (in_second("well.radius = -3"), INVALID, "test.second one.set.well.radius", ["radius = -3"]),
        ([("rate = 300", "rat = 300")], UNKNOWN, "test.second one.rat", ["test.second one.rat = 300", "rate"]),
        ([("y = 240", "y = 240\nradius = -1")], INVALID, "well.B.radius", ["well.B.radius = -1"]),
        ([("y = 240", 'y = 240\ndata = "b.csv"')], INVALID, "well.B.data", ["well.B.data", "readings"]),
        ([("x = 100\ny = 200\n", ""), ("x = 130\ny = 240\n", "")], MISSING, "well.B.x", ["test.first.readings.B"]),
        ([("x = 100\ny = 220", "distance = 20"), ("{ A = {", '{ "P.1" = {')], MISSING, 'observation."P.1".x', [" A"]),
        ([("[aquifer]", "[[boundary]]\ndistance = 90\n[aquifer]")], INVALID, "boundary.1.distance", ["= 90", "line"]),
        ([("[aquifer]", "[project]\nclint = 'x'\n[aquifer]")], UNKNOWN, "project.clint", ["project.clint", "client"]),
        ([("[aquifer]", "[[test]]\n" * 999 + "[aquifer]")], "too-large", "test", ["1,001", "1,000"]),
    ],
)
def test_a_faulty_site_is_refused_in_its_own_words(tmp_path, changes, code, key, quoted):
    result = run("fit", write_site(tmp_path, changed(*changes)))
    assert_refused(result, "site.toml", *quoted, code=code, key=key)
    assert refusal(result).subject.file == str(tmp_path / "site.toml")


def test_a_shared_key_that_fails_in_one_test_alone_names_that_test(tmp_path):
    site = write_site(tmp_path, changed(("y = 220", "y = 220\ndepth = 8"), *in_second("aquifer.thickness = 4")))
    with pytest.raises(wellcalc.InputError, match="second one") as raised:
        wellcalc.drawdown(site, set=KNOWN)
    subject = raised.value.subject
    assert (subject.file, subject.test, subject.key) == (str(site), "second one", 'observation."P.1".depth')


@pytest.mark.parametrize(
    ("arguments", "code", "key", "quoted"),
    [
        (["fit", "--test", "frist"], "invalid-option", None, ["--test frist", "first"]),
        (["fit", "--compare"], "invalid-option", None, ["--test first"]),
        (["drawdown", "--fit"], "invalid-option", None, ["--test first"]),
        (["fit", "--set", "test.third.rate=1"], UNKNOWN, "test.third.rate", ["test.third.rate"]),
        (["fit", "--set", "well.data.windw=1"], UNKNOWN, "well.data.windw", ["window"]),
        (["fit", "--free", "well.C.skin_factor"], UNKNOWN, "well.C.skin_factor", ["well.C.skin_factor", "A, B"]),
        (["classic", "--method", "hvorslev"], "unsuited", None, ["slug", "constant-rate"]),
    ],
)
def test_a_call_that_does_not_suit_the_site_is_refused(tmp_path, arguments, code, key, quoted):
    assert_refused(run(*arguments, write_site(tmp_path)), *quoted, code=code, key=key)


def test_an_ordinary_scenario_has_no_test_to_pick():
    result = run("drawdown", "-T", 1, "-S", 0.1, "-Q", 1, "--test", "first")
    assert_refused(result, "--test first", code="invalid-option")


@pytest.mark.parametrize("flags", [["--slug"], ["--constant-head"], ["--layers"]])
def test_the_starter_of_a_site_runs_as_it_is_and_its_comments_are_sound_keys(flags):
    text = run("init", "--site", *flags).stdout
    assert len(set(columns(run("drawdown", "-", "-t", 1, stdin=text))["test"])) == 2
    uncommented = re.sub(r"(?m)^# (?=\[data|(readings|set|data|unit|time_unit|client) =)", "", text)
    assert uncommented.count("#") < text.count("#") and wellcalc.load(tomllib.loads(uncommented))
