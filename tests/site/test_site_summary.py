"""A site's tests side by side, with their geometric means."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
import told
from command_line import assert_refused, columns, run
from small_site import SITE, TIMES, theis, write_readings, write_site

import wellcalc

EXAMPLES = Path(__file__).parents[2] / "configs" / "site"
THIRD = '[[test]]\nname = "third"\nwell = "A"\nrate = 500\nreadings = { B = "third.csv" }\n'


def by_row(table, name="conductivity"):
    return dict(zip(zip(table["well"], table["test"], table["method"], strict=True), table[name], strict=True))


def lone_file(folder, name, T, head="", length="m"):
    write_readings(folder / f"{name}.csv", TIMES, theis(500, 20, T=T))
    rest = '[test]\nrate = "500 m3/d"\n[[observation]]\ndistance = "20 m"\n'
    (folder / f"{name}.toml").write_text(f'{head}\n[units]\nlength = "{length}"\n{rest}data = "{name}.csv"\n')
    return folder / f"{name}.toml"


def test_each_well_counts_once_in_the_sites_mean(tmp_path):
    write_readings(tmp_path / "third.csv", TIMES, theis(500, 50, T=800))
    table = columns(run("summary", write_site(tmp_path, SITE + THIRD, second_T=100)))
    assert list(table)[:4] == ["well", "test", "method", "conductivity [m/d]"]
    fits = {key[:2]: value for key, value in by_row(table, "conductivity [m/d]").items() if key[2] == "fit"}
    expected = {("A", "first"): 20, ("A", "third"): 80, ("A", "geometric mean"): 40}
    expected |= {("B", "second one"): 10, ("B", "geometric mean"): 10, ("site", "geometric mean"): 20}
    assert list(fits) == list(expected) and fits == pytest.approx(expected, rel=1e-5)


def test_a_test_has_the_straight_lines_that_suit_it():
    found = by_row(wellcalc.summary(EXAMPLES / "supply.toml"))
    methods = {test: [key[2] for key in found if key[1] == test] for test in ("step", "long", "slug")}
    assert methods["step"] == ["fit", "eden-hazel"] and methods["slug"] == ["fit", "hvorslev", "bouwer-rice"]
    assert methods["long"] == ["fit", "cooper-jacob", "theis-recovery"]
    assert [value for key, value in found.items() if key[0] == "PW-1"] == pytest.approx([8] * 9, rel=0.03)


def test_hvorslevs_row_is_his_formula_beside_the_screen(tmp_path):
    seconds = np.arange(1.0, 100)
    write_readings(tmp_path / "h.csv", seconds, 0.5 * np.exp(-seconds / 30), "time [s],displacement [m]")
    well = {"name": "W", "radius": 0.05, "casing_radius": 0.025, "screen": [14, 16]}
    test = {"name": "t", "displacement": 0.5, "readings": {"W": tmp_path / "h.csv"}}
    table = wellcalc.summary({"aquifer": {"thickness": 10, "top": 10}, "well": [well], "test": [test]})
    conductivity = 0.025**2 * np.arcsinh(2 / 0.1) / (2 * 2 * 30) * 86400
    assert by_row(table)["W", "t", "hvorslev"] == pytest.approx(conductivity, rel=1e-6)
    assert (table["screen_top"][0], table["screen_bottom"][0]) == (14, 16)


def test_in_layered_ground_a_row_is_of_the_layer_that_the_well_taps(tmp_path):
    seconds = np.geomspace(1, 600, 60)
    layers = [
        {"name": "clay", "thickness": 5, "resistance": 1e6},
        {"name": "sand", "thickness": 4, "flow": "horizontal"},
    ]
    well = {"name": "W", "radius": 0.05, "casing_radius": 0.025, "layer": "sand"}
    alone = {"aquifer": {"thickness": 4, "conductivity": 0.5, "specific_storage": 1e-5}, "test": {"displacement": 1}}
    alone |= {"well": {"radius": 0.05, "casing_radius": 0.025}, "times": {"values": seconds / 86400}}
    write_readings(tmp_path / "h.csv", seconds, wellcalc.drawdown(alone)["well"], "time [s],displacement [m]")
    test = {"name": "t", "displacement": 1, "readings": {"W": tmp_path / "h.csv"}}
    table = wellcalc.summary({"layer": layers, "well": [well], "test": [test]})
    assert by_row(table)["W", "t", "fit"] == pytest.approx(0.5, rel=1e-3)
    line = wellcalc.classic(wellcalc.load(alone, {"well.data": tmp_path / "h.csv"}), "hvorslev")
    assert by_row(table, "transmissivity")["W", "t", "hvorslev"] == pytest.approx(line["aquifer.transmissivity"])


def test_separate_files_go_by_their_titles_and_come_in_the_first_ones_units(tmp_path):
    files = [lone_file(tmp_path, "a", 100, 'title = "North"'), lone_file(tmp_path, "b", 400, 'title = "South"', "ft")]
    found = by_row(wellcalc.summary(files, set={"aquifer.thickness": "10 m"}))
    assert found["South", "South", "fit"] == pytest.approx(40, rel=1e-5)
    assert found["site", "geometric mean", "fit"] == pytest.approx(20, rel=1e-5)


def test_separate_files_of_one_named_well_share_its_mean(tmp_path):
    files = [lone_file(tmp_path, name, T, '[well]\nname = "PW"') for name, T in (("a", 100), ("b", 400))]
    table = wellcalc.summary(files)
    assert by_row(table, "transmissivity")["PW", "geometric mean", "fit"] == pytest.approx(200, rel=1e-5)
    assert set(table["conductivity"]) == {None} and "transmissivity in m2/d" in repr(table)


def test_a_warning_marks_its_row_and_the_means_that_rest_on_it(tmp_path):
    site, values = write_site(tmp_path), theis(300, 50)
    values[12] *= 2
    write_readings(tmp_path / "second_a.csv", TIMES, values)
    table = wellcalc.summary(site)
    marked = {key[:2] for key, count in by_row(table, "warnings").items() if count and key[2] == "fit"}
    assert marked == {("B", "second one"), ("B", "geometric mean"), ("site", "geometric mean")}
    assert all("second one" in line for line in table.warnings) and "*" in repr(table).splitlines()[-1]


def test_a_conductivity_that_is_not_determined_stays_out_of_the_means(tmp_path):
    site = write_site(tmp_path)
    write_readings(tmp_path / "second_a.csv", TIMES[-4:], [0.5, 0.1, 0.6, 0.2])
    table = wellcalc.summary(site)
    assert by_row(table)["B", "second one", "fit"] is None
    assert by_row(table)["site", "geometric mean", "fit"] == pytest.approx(20, rel=1e-5)
    left_out = [(each.subject.test, each.figures["method"]) for each in told.findings(table, "left-out-of-means")]
    assert ("second one", "fit") in left_out and "left-out-of-means" in told.warned(table)


def test_a_line_that_cannot_be_drawn_is_named_in_words_that_suit_a_client(tmp_path):
    seconds = np.arange(1.0, 100)
    write_readings(tmp_path / "h.csv", seconds, 0.5 * np.exp(-seconds / 30), "time [s],displacement [m]")
    well = {"radius": 0.05, "casing_radius": 0.025, "data": tmp_path / "h.csv"}
    table = wellcalc.summary({"well": well, "test": {"displacement": 0.5}})
    notes = told.findings(table, "no-line")
    assert [note.figures["method"] for note in notes] == ["hvorslev", "bouwer-rice"]
    assert {(note.severity, note.subject.key) for note in notes} == {("note", "aquifer.thickness")}
    assert all("aquifer.thickness" in note.advice and "aquifer.thickness" not in note.text for note in notes)
    assert set(table["method"]) == {"fit"} and "no-conductivity" in told.codes(table)


def test_the_plot_shows_each_tests_conductivity_at_its_well(tmp_path):
    (axes,) = wellcalc.summary(write_site(tmp_path, second_T=50)).plot().axes
    points = [line.get_xydata()[0] for line in axes.lines if len(line.get_xdata()) == 1]
    assert [label.get_text() for label in axes.get_xticklabels()] == ["A", "B"] and axes.get_yscale() == "log"
    assert {(round(x), round(y)) for x, y in points} == {(0, 20), (1, 5)}


def test_the_example_site_gives_back_the_conductivity_that_made_its_readings():
    site = tomllib.loads((EXAMPLES / "slugs.toml").read_text())
    assert (len(site["well"]), len(site["test"])) == (6, 12)
    table = wellcalc.summary(EXAMPLES / "slugs.toml", test=["MW-3 falling", "MW-3 rising"])
    assert by_row(table)["MW-3", "geometric mean", "fit"] == pytest.approx(0.35, rel=0.1) and not table.warnings


def test_a_panel_keeps_the_whole_name_of_a_test_that_is_named_after_its_method(tmp_path):
    site = write_site(tmp_path, SITE.replace('"first"', '"cooper-jacob check"'))
    panel = wellcalc.classic(site, "cooper-jacob").plot().axes[0]
    assert panel.get_title("left").splitlines()[0] == "cooper-jacob check"


def test_a_file_cannot_count_twice(tmp_path):
    assert_refused(run("summary", *[write_site(tmp_path)] * 2), "site.toml", code="invalid-option")
