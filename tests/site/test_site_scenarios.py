"""One scenario that holds a site's wells and all its tests."""

import json
import re
import tomllib

import numpy as np
import pytest
from command_line import assert_refused, columns, edited, run
from numpy.testing import assert_allclose
from small_site import SITE, TIMES, theis, write_readings, write_site

import wellcalc

KNOWN = {"aquifer.transmissivity": 200, "aquifer.storativity": 2e-4, "times.values": [0.1, 1]}


def changed(*changes):
    return edited(*changes, text=SITE)


def test_fit_gives_each_test_its_own_row_and_its_name_in_json(tmp_path):
    site = write_site(tmp_path, second_T=50)
    table = columns(run("fit", site))
    assert table["test"] == ["first", "second one"]
    assert_allclose(table["aquifer.conductivity [m/d]"], [20, 5], rtol=1e-5)
    assert [each["run"] for each in json.loads(run("fit", site, "--format", "json").stdout)] == table["test"]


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
    assert list(found["test"]) == ["first"] and "second one" in found.notes[0]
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
    assert_allclose(*(wellcalc.drawdown(each, set=ground)["B"] for each in (site, lone)), rtol=1e-6)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([('well = "B"', 'well = "C"')], ['test.second one.well = "C"', "names no [[well]]"]),
        ([('well = "B"\n', "")], ["test.second one.well is missing"]),
        ([('"second one"', '"first"')], ["test.2.name", "repeats"]),
        ([('name = "B"', 'name = "A"')], ["well.2.name", "repeats"]),
        ([('name = "P.1"', 'name = "A"')], ["both called A"]),
        ([("{ B =", "{ Z =")], ["test.first.readings.Z", "names no well"]),
        ([('{ A = { file = "second_a.csv" } }', '"a.csv"')], ["readings", "must be a table"]),
        ([('file = "second_a.csv"', 'file = "second_a.csv", colum = 2')], ["readings.A.colum", "column?"]),
        ([("rate = 300", "rate = 300\nset = { 'aquifer.thicknes' = 3 }")], ["test.second one.set", "thickness?"]),
        ([("rate = 300", "rate = 300\nset = { 'aquifer.thickness' = -3 }")], ['test "second one"', "thickness = -3"]),
        ([("rate = 300", "rat = 300")], ["test.second one.rat", "rate?"]),
        ([("y = 240", "y = 240\nradius = -1")], ["well.B.radius = -1"]),
        ([("y = 240", 'y = 240\ndata = "b.csv"')], ["well.B.data", "readings"]),
        ([("x = 100\ny = 200\n", ""), ("x = 130\ny = 240\n", "")], ["B has no position"]),
        ([("x = 100\ny = 220", "distance = 20"), ("{ A = {", '{ "P.1" = {')], ["its distance counts from A"]),
        ([("[[observation]]", "[[boundary]]\ndistance = 90\n[[observation]]")], ["boundary.1.distance", "line"]),
        ([("[aquifer]", "[project]\nclint = 'x'\n[aquifer]")], ["project.clint", "client?"]),
    ],
)
def test_a_faulty_site_is_refused_in_its_own_words(tmp_path, changes, words):
    assert_refused(run("fit", write_site(tmp_path, changed(*changes))), "site.toml", *words)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["fit", "--test", "frist"], ["--test frist", "first?"]),
        (["fit", "--compare"], ["--test first"]),
        (["drawdown", "--fit"], ["--test first"]),
        (["fit", "--set", "test.third.rate=1"], ["no test called third"]),
        (["fit", "--free", "well.C.skin_factor"], ["no well called C"]),
        (["classic", "--method", "hvorslev"], ["is for a slug test"]),
    ],
)
def test_a_call_that_does_not_suit_the_site_is_refused(tmp_path, arguments, words):
    assert_refused(run(*arguments, write_site(tmp_path)), *words)


def test_an_ordinary_scenario_has_no_test_to_pick():
    assert_refused(run("drawdown", "-T", 1, "-S", 0.1, "-Q", 1, "--test", "first"), "--test first", "has none")


@pytest.mark.parametrize("flags", [["--slug"], ["--constant-head"], ["--layers"]])
def test_the_starter_of_a_site_runs_as_it_is_and_its_comments_are_sound_keys(flags):
    text = run("init", "--site", *flags).stdout
    assert len(set(columns(run("drawdown", "-", "-t", 1, stdin=text))["test"])) == 2
    uncommented = re.sub(r"(?m)^# (?=\[data|(readings|set|data|unit|time_unit|client) =)", "", text)
    assert uncommented.count("#") < text.count("#") and wellcalc.load(tomllib.loads(uncommented))
