"""Synthetic sheets whose cells or columns could be misread: increments, numbers in two units, and garbled letters."""

import pytest
from record_samples import about, assert_unreadable, listed, raised, refused, save, table
from told import finding, warned

import wellcalc

MINUTES = [0, 1, 2, 5, 10, 20, 40, 60]
DRAWDOWN = [0, 1.15, 1.64, 2.34, 2.88, 3.42, 3.97, 4.29]
INCREMENTS = [0, 1.15, 0.49, 0.7, 0.54, 0.54, 0.55, 0.32]


def sheet(headings, *columns, first=0):
    rows = zip(MINUTES, *columns, strict=True)
    return table(f"Time (min),{headings}", *(",".join(f"{cell:.6g}" for cell in row) for row in list(rows)[first:]))


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    ("headings", "static", "scale", "change_scale"),
    [
        ("Water level (m),Drawdown (m)", 7.15, 1, 1),
        ("Water level (m AOD),Drawdown (m)", 57.15, -1, -1),
        ("Abstich [m],Absenkung [cm]", 7.15, 1, 100),
        ("Depth,Drawdown (m)", 7.15, 1, 1),
        ("OW1 (m),s (m)", 7.15, -1, 1),
    ],
)
def test_changes_between_readings_do_not_pass_for_drawdown(tmp_path, headings, static, scale, change_scale, first):
    levels = [static + scale * drawdown for drawdown in DRAWDOWN]
    path = save(tmp_path, sheet(headings, levels, [change_scale * change for change in INCREMENTS], first=first))
    error = raised(wellcalc.record, path)
    assert about(error) == ("ambiguous-file", "column")
    assert wellcalc.record(path, **error.remedy)["drawdown"] == pytest.approx(DRAWDOWN[first:])
    scenario = wellcalc.load({"test": {"rate": 1}, "well": {"radius": 0.1, "data": str(path)}})
    scenario = wellcalc.load(scenario, raised(wellcalc.diagnose, scenario).remedy)
    assert wellcalc.diagnose(scenario)["drawdown"] == pytest.approx(DRAWDOWN[1:])


def test_nor_do_changes_until_the_next_reading(tmp_path):
    path = save(tmp_path, sheet("DTW (m),Drawdown (m)", [7 + s for s in DRAWDOWN], [*INCREMENTS[1:], 0]))
    assert wellcalc.record(path, **raised(wellcalc.record, path).remedy)["drawdown"] == pytest.approx(DRAWDOWN)


def test_a_slip_in_working_out_one_drawdown_is_told_by_its_line(tmp_path):
    text = sheet("DTW (m),Drawdown (m)", [7 + s for s in DRAWDOWN], [*DRAWDOWN[:4], 3.88, *DRAWDOWN[5:]])
    figures = finding(listed(tmp_path, text).json, "columns-disagree").figures
    assert (figures["rows"], figures["gap"]) == ([6], pytest.approx(1))


def test_nor_beside_their_running_total(tmp_path):
    path = save(tmp_path, sheet("Drawdown (m),Cumulative drawdown (m)", INCREMENTS, DRAWDOWN))
    assert wellcalc.record(path, **raised(wellcalc.record, path, column=2).remedy)["drawdown"].tolist() == DRAWDOWN


def test_a_drawdown_that_does_not_follow_its_level_is_warned_of(tmp_path):
    text = sheet("DTW (ft),Drawdown (m)", [30 + drawdown for drawdown in DRAWDOWN], DRAWDOWN)
    assert finding(listed(tmp_path, text).json, "columns-disagree").figures["gap"] > 1


@pytest.mark.parametrize(
    ("headings", "levels"),
    [
        ("DTW (ft),Drawdown (m)", [round(30 + drawdown / 0.3048, 1) for drawdown in DRAWDOWN]),
        ("Level (m),Drawdown (m)", [30 - drawdown - drawdown**2 / 40 for drawdown in DRAWDOWN]),
        ("Level (m),Drawdown (m)", [-9999, *(30 - drawdown for drawdown in DRAWDOWN[1:])]),
        ("PW level (m),OW1 drawdown (m)", [30 - 3 * drawdown for drawdown in DRAWDOWN]),
    ],
)
def test_rounding_a_correction_a_gap_or_another_well_is_no_disagreement(tmp_path, headings, levels):
    result = listed(tmp_path, sheet(headings, levels, DRAWDOWN))
    assert (result.values, warned(result.json)) == (DRAWDOWN, set())


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(
    "cells",
    [
        ["18 ft 3 in", "19 ft 0 in", "20 ft 10.5 in"],
        ["18ft3in", "19ft", "20ft 10 1/2in"],
        ["18' 3\"", "19'", "20'-10½\""],
        ["18′3″", "19′ 0″", "20’ 10.5”"],
        ["18 feet 3 inches", "19 feet", "20 ft. 10.5 in."],
        ["18 ft 3", "19 ft 0", "20 ft 10.5"],
    ],
)
def test_feet_and_inches_in_one_cell(tmp_path, cells, delimiter):
    rows = [("Elapsed (min)", "Depth to water"), *zip("026", cells, strict=True)]
    result = listed(tmp_path, table(*map(delimiter.join, rows)))
    assert (result.heading, result.times, result.values) == ("depth-to-water [ft]", [0, 120, 360], [18.25, 19, 20.875])


def test_any_number_in_two_units(tmp_path):
    result = listed(tmp_path, table("Elapsed,Drawdown", "1 min 30 s,1 m 5 cm", "1 h 15 min,2 m 50 cm"))
    assert (result.times, result.values) == ([90, 4500], [1.05, 2.5])


@pytest.mark.parametrize("cell", ["19 ft 14 in", "19 ft 7 or 8", "19 m 5 s"])
def test_two_units_that_make_no_number_are_refused(tmp_path, cell):
    assert_unreadable(refused(tmp_path, table("Time (min),DTW (ft)", "0,18 ft 2 in", f"2,{cell}")), "line 3")


@pytest.mark.parametrize("rows", [["0 18 ft 2 in", "2 19 ft 7 in"], ["0 18' 2\"", "2 19' 7\""]])
def test_feet_and_inches_among_blanks_are_not_split_into_columns(tmp_path, rows):
    assert listed(tmp_path, table("Time (min)  DTW (ft)", *rows)).values == pytest.approx([18 + 2 / 12, 19 + 7 / 12])


def test_inches_in_a_column_of_the_same_name_are_not_dropped_by_an_example(tmp_path):
    error = refused(tmp_path, table("Time (min),DTW ft,DTW in", "0,18,2", "2,19,7"))
    assert (error.code, error.remedy) == ("ambiguous-file", None) and "inches" in error.text


def test_a_column_in_a_notation_that_is_not_known_is_quoted(tmp_path):
    assert_unreadable(refused(tmp_path, table("Time (min),DTW (ft-in)", "0,18-2", "2,19-7")), 'line 2: "18-2"')


def test_the_unit_that_is_asked_for_is_the_wells(tmp_path):
    text = table("Time (s),BH-4,Baro", "0,6.2,10.1", "9,6.1,10.2")
    assert "BH-4" in refused(tmp_path, text).text
    assert listed(tmp_path, text, "--unit", "kPa").values == [6.2, 6.1]


@pytest.mark.parametrize("order", [("utf-8", "cp1252"), ("cp1252", "utf-8"), ("utf-8-sig", "cp1252")])
@pytest.mark.parametrize("heading", ["Date", "Jour"])
def test_a_file_in_two_encodings_reads_the_same_or_is_refused(tmp_path, order, heading):
    parts = [
        f"{heading};Heure;Niveau (m);Note\n1 août 2021;09:00;4.5;\n3 août 2021;10:00;4.25;\n",
        "4 août 2021;11:00;4;9 °C\n",
    ]
    path = save(tmp_path, b"".join(map(str.encode, parts, order)))
    try:
        result = wellcalc.record(path)
    except wellcalc.InputError as error:
        assert "ao" in error.text
    else:
        assert result["time"].tolist() == [0, 49 * 3600, 74 * 3600]


@pytest.mark.parametrize("heading", ["Date", "Jour"])
def test_dates_that_are_all_garbled_are_not_dropped(tmp_path, heading):
    rows = f"{heading};Heure;Niveau (m);Note\n1 août 2021;09:00;4.5;\n3 août 2021;10:00;4.25;".encode()
    assert_unreadable(refused(tmp_path, rows + "9 °C\n".encode("cp1252")), "line 3")


def test_a_garbled_remark_changes_no_reading(tmp_path):
    result = listed(tmp_path, "Müller\ntime [s];level [m];note\n1;4.5;\n".encode() + "2;4.25;9 °C\n".encode("cp1252"))
    assert result.values == [4.5, 4.25]
