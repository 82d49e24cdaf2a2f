"""Synthetic files that hold several series: `rows`, `where` and `column` pick one, and each refusal leads to them."""

import csv
import re

import numpy as np
import openpyxl
import pytest
from record_samples import about, listed, moments, raised, refused, save, series_of, table, xle
from scipy.special import exp1
from told import finding, warned

import wellcalc

MINUTES = [5, 15, 40, 100]
SECONDS = [60 * minute for minute in MINUTES]
DRAWDOWN = {20: [0.39, 0.52, 0.64, 0.75], 55: [0.17, 0.29, 0.4, 0.51], 110: [0.05, 0.14, 0.24, 0.34]}


def as_workbook(folder, text):
    book = openpyxl.Workbook()
    for row in csv.reader(text.splitlines()):
        book.active.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None for cell in row])
    book.save(folder / "synthetic.xlsx")
    return folder / "synthetic.xlsx"


@pytest.fixture(params=["commas", "semicolons", "workbook"])
def saved(request, tmp_path):
    """Saves a table with commas in each of the usual ways."""
    if request.param == "workbook":
        return lambda text: as_workbook(tmp_path, text)
    marks = str.maketrans(",.", ";,") if request.param == "semicolons" else {}
    return lambda text: save(tmp_path, text.translate(marks))


def readings(path, **keys):
    result = wellcalc.record(path, **keys)
    return result["time"].tolist(), result.columns[-1].values.tolist()


def long_table(heading, names, by_time):
    rows = [
        (minute, f"{name},{minute},{value}")
        for name, values in zip(names, DRAWDOWN.values(), strict=True)
        for minute, value in zip(MINUTES, values, strict=True)
    ]
    rows = sorted(rows, key=lambda row: row[0]) if by_time else rows
    return table(f"{heading},time (min),drawdown (m)", *(line for _, line in rows))


@pytest.mark.parametrize("by_time", [False, True])
@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("r_m", [20, 55, 110]),
        ("R_M", [20, 55, 110]),
        ("Distance from pumped well (ft)", [65.5, 180.25, 361]),
        ("Odległość", [20, 55, 110]),
        ("Port depth (m)", [12, 15, 18]),
        ("Well", ["OW1", "OW2", "OW10"]),
        ("Hole ID", ["A", "B", "C"]),
        ("Studnia", ["Północ", "Wschód", "Zachód"]),
    ],
)
def test_piezometers_in_one_table_are_read_one_at_a_time(saved, heading, names, by_time):
    path = saved(long_table(heading, names, by_time))
    error = raised(wellcalc.record, path)
    assert about(error) == ("ambiguous-file", "where")
    assert readings(path, **error.remedy) == (SECONDS, DRAWDOWN[20])
    assert readings(path, where={heading: names[1]}) == (SECONDS, DRAWDOWN[55])


@pytest.mark.parametrize("heading", ["Abstand [m]", "r", "Piézomètre"])
def test_piezometers_that_were_read_in_turn_share_no_time(tmp_path, heading):
    rows = [f"{5 * turn + 1 + at},{r},{DRAWDOWN[r][turn]}" for turn in range(4) for at, r in enumerate(DRAWDOWN)]
    path = save(tmp_path, table(f"time [min],{heading},drawdown [m]", *rows))
    assert readings(path, **raised(wellcalc.record, path).remedy) == ([60, 360, 660, 960], DRAWDOWN[20])


def in_turns(heading, names):
    rows = [
        f"{5 * turn + 1 + at},{names[at]},{DRAWDOWN[r][turn]}" for turn in range(4) for at, r in enumerate((20, 110))
    ]
    return table(f"time [min],{heading},drawdown [m]", *rows)


@pytest.mark.parametrize("heading", ["ID", "Name", "Studnia"])
def test_wells_that_take_turns_are_known_by_their_readings_under_any_heading(saved, heading):
    path = saved(in_turns(heading, ["MW-1", "MW-2"]))
    assert readings(path, **raised(wellcalc.record, path).remedy) == ([60, 360, 660, 960], DRAWDOWN[20])


def test_turns_that_may_be_one_wells_are_read_with_a_warning(tmp_path):
    text = in_turns("State", ["pumping", "resting"])
    remedy = finding(listed(tmp_path, text).json, "maybe-several-wells").remedy
    assert readings(save(tmp_path, text), **remedy) == ([60, 360, 660, 960], DRAWDOWN[20])


@pytest.mark.parametrize(
    "lines",
    [
        ["time [s],Distance [m],Level [m]", "1,2.5,7.5", "2,2.5,7.5", "3,2.6,7.4", "4,2.6,7.4"],
        ["time [s],r [m],Level [m]", "1,30,7.5", "2,30.0,7.5", "3,,7.4", "4,30,7.4"],
        ["time [s],Unit,Level", "1,m,7.5", "2,m.,7.5", "3,m,7.4", "4,m,7.4"],
        ["time [s],Observer,Level [m]", "1,AB,7.5", "2,CD,7.5", "3,AB,7.4", "4,CD,7.4"],
    ],
)
def test_one_well_with_such_a_column_is_one_series(tmp_path, lines):
    assert listed(tmp_path, table(*lines)).values == [7.5, 7.5, 7.4, 7.4]


def test_a_name_that_is_written_once_holds_for_the_rows_below(saved):
    path = saved(table("Well,time (s),level (m)", "A,1,5", ",2,6", "B,1,7", ",2,8", ",3,9"))
    assert readings(path, **raised(wellcalc.record, path).remedy) == ([1, 2], [5, 6])
    assert readings(path, where={"well": "b"}) == ([1, 2, 3], [7, 8, 9])


def test_an_empty_cell_among_repeated_names_has_none(tmp_path):
    text = table("time (s),level (m),Grade", "1,5,A", "2,6,A", "3,7,", "4,8,A")
    assert listed(tmp_path, text, "--where", "grade=A").values == [5, 6, 8]


def test_wells_and_parameters_are_picked_in_turn(saved):
    rows = [
        f"{well},{time},{name},{value + time + 10 * (well == 'B')},{unit}"
        for well in "AB"
        for time in (1, 2)
        for name, value, unit in (("Temperature", 9, "C"), ("Water level", 4, "ft"))
    ]
    path = saved(table("Site,time [s],Parameter,Value,Unit", *rows))
    result = wellcalc.record(path, **raised(wellcalc.record, path, where={"site": "B"}).remedy)
    assert (result.columns[-1].unit, result["level"].tolist()) == ("ft", [15, 16])
    assert raised(wellcalc.record, path).remedy == {"where": {"site": "A"}}


def theis_table(names):
    """T = 100 m2/d, S = 2e-4 and Q = 500 m3/d, at 30 and 90 m."""
    days = np.geomspace(2, 900, 12) / 1440
    rows = [
        f"{name},{1440 * day:.6f},{500 / (400 * np.pi) * exp1(r**2 * 2e-4 / (400 * day)):.6f}"
        for name, r in zip(names, (30, 90), strict=True)
        for day in days
    ]
    return table("Well,time [min],drawdown [m]", *rows)


def test_a_scenarios_remedy_picks_the_rows_that_bear_the_observations_name(tmp_path):
    file = str(save(tmp_path, theis_table(["OW1", "OW10"])))
    observations = [{"name": "OW10", "distance": 90, "data": file}, {"name": "OW1", "distance": 30, "data": file}]
    scenario = wellcalc.load({"test": {"rate": 500}, "observation": observations})
    for _ in observations:
        scenario = wellcalc.load(scenario, raised(wellcalc.fit, scenario).remedy)
    assert wellcalc.fit(scenario).parameters["aquifer.transmissivity"].value == pytest.approx(100, rel=1e-3)


def test_a_scenario_gets_no_remedy_where_the_file_does_not_say_which_well_is_meant(tmp_path):
    observation = {"distance": 90, "data": str(save(tmp_path, theis_table(["N", "S"])))}
    error = raised(wellcalc.fit, wellcalc.load({"test": {"rate": 500}, "observation": [observation]}))
    assert error.remedy is None and error.subject.key.endswith("data.where")


PUMPING = ["0,12.4", "1,12.9", "5,13.4", "60,14.3"]
RECOVERY = ["1,13.9", "5,13.4", "20,12.95"]
HEADINGS = "Time (min),Depth to water (m)"


@pytest.mark.parametrize(
    "between",
    [[], [""], ["Recovery"], ["", "Wiederanstieg", HEADINGS], ["# pump off"], ["Time since stop (min),DTW (m)"]],
    ids=str,
)
def test_recovery_below_pumping(saved, between):
    path = saved(table("Pumping", HEADINGS, *PUMPING, *between, *RECOVERY))
    error = raised(wellcalc.record, path)
    assert about(error) == ("ambiguous-file", "rows")
    assert readings(path, **error.remedy) == ([0, 60, 300, 3600], [12.4, 12.9, 13.4, 14.3])
    first = 7 + len(between)
    assert f"{first} to {first + 2}" in error.text
    recovery = readings(path, rows=[first, first + 2], time_offset="60 min")
    assert recovery == ([3660, 3900, 4800], [13.9, 13.4, 12.95])


def test_a_wider_table_of_recovery_below_pumping(saved):
    path = saved(table(HEADINGS, *PUMPING, "Recovery", "t (min),t' (min),DTW (m)", "61,1,13.9", "65,5,13.4"))
    assert readings(path, **raised(wellcalc.record, path).remedy) == ([0, 60, 300, 3600], [12.4, 12.9, 13.4, 14.3])
    assert readings(path, rows=[8, 9], time_column=1) == ([3660, 3900], [13.9, 13.4])


def test_a_scenarios_remedy_is_the_pumping_or_the_block_under_the_wells_name(tmp_path):
    for banner, name, drawdown in (("Recovery", "P", [0.5, 1, 1.9]), ("Piezometer P", "P", [1.5, 1, 0.55])):
        file = str(save(tmp_path, table(HEADINGS, *PUMPING, banner, *RECOVERY)))
        observation = {"name": name, "distance": 9, "data": {"file": file, "static": 12.4}}
        scenario = wellcalc.load({"test": {"rate": 1}, "observation": [observation]})
        scenario = wellcalc.load(scenario, raised(wellcalc.diagnose, scenario).remedy)
        assert wellcalc.diagnose(scenario)["drawdown"] == pytest.approx(drawdown)


@pytest.mark.parametrize(
    ("row", "seconds", "metres"),
    [("hours,metres", 3600, 1), ("Time (min),Drawdown (cm)", 60, 0.01), ("Time (h),Drawdown (ft)", 3600, 0.3048)],
)
def test_rows_take_the_units_of_the_nearest_headings(tmp_path, row, seconds, metres):
    text = table("Time (min),Drawdown (m)", "1,1", "2,2", row, "3,3", "pump adjusted", "4,4")
    assert readings(save(tmp_path, text), **refused(tmp_path, text).remedy) == ([60, 120], [1, 2])
    for rows in ([5, 7], [4, 99]):
        series = series_of(tmp_path, text, rows=rows, reading="drawdown")
        assert (series.times.tolist(), series.values) == (
            [3 * seconds, 4 * seconds],
            pytest.approx([3 * metres, 4 * metres]),
        )
    assert series_of(tmp_path, text, rows=[7, 7], reading="drawdown").times.tolist() == [4 * seconds]


def test_blocks_by_sensor_are_no_change_to_winter_time(tmp_path):
    block = "<STATION>1</STATION><SENSOR>{}</SENSOR>\n20240310;090000;{}\n20240310;091000;{}\n"
    path = save(tmp_path, block.format(1, 12.4, 12.9) + block.format(2, 10.1, 10.2))
    assert readings(path, unit="m", **raised(wellcalc.record, path, unit="m").remedy) == ([0, 600], [12.4, 12.9])
    assert readings(path, unit="m", rows=[5, 6]) == ([0, 600], [10.1, 10.2])


@pytest.mark.parametrize(
    "times",
    [
        [1, 2, 300, 4, 5],
        [10, 20, 30, 4, 50],
        ["11:00", "12:00", "12:30", "1:00", "2:00"],
        [f"2021-10-31 02:{minute}" for minute in ("20", "35", "50", "05", "20")],
    ],
)
def test_a_slip_of_the_pen_or_of_the_clock_is_no_second_block(tmp_path, times):
    heading = "time [s]" if isinstance(times[0], int) else "Time"
    error = refused(tmp_path, table(f"{heading},level [m]", *(f"{time},5.5" for time in times)))
    assert about(error) == ("unreadable-file", None) and "line 5" in str(error)


def test_rows_and_where_reach_far_down_a_long_file(tmp_path):
    first = [f"A,{time},{time / 100}" for time in range(5000)]
    second = [f"B,{time},{time}" for time in range(3000)]
    path = save(tmp_path, table("Well,time [s],level [m]", *first, "Well,time [min],level [cm]", *second))
    assert readings(path, rows=[4001, 4002]) == ([3999, 4000], [39.99, 40])
    assert readings(path, rows=[5003, 8002]) == ([60 * time for time in range(3000)], list(range(3000)))
    assert readings(path, where={"well": "A"})[1] == [time / 100 for time in range(5000)]
    error = raised(wellcalc.record, path, where={"well": "B"})  # whose rows have other units
    assert readings(path, where={"well": "B"}, **error.remedy)[0][-1] == 60 * 2999


def test_rows_leave_out_what_would_be_refused(tmp_path):
    text = table("time [s],level [m]", "0,O.5", "1,5.25", "2,5.50", "3,5.75", "mean of 3,5.5") + "4,"
    result = listed(tmp_path, text, "--rows", "3,5")
    assert (result.values, warned(result.json)) == ([5.25, 5.5, 5.75], set())
    assert listed(tmp_path, xle(list(zip(moments(range(4)), [1, 2, 3, 4], strict=True))), "--rows", "2,3").values == [
        2,
        3,
    ]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("rows", rows) for rows in ([3], [3, 2], [0, 4], [2.5, 4], "2-4", [True, 4], [90, 99], [1, 1])),
        *(("where", where) for where in ("A", {}, {"well": ["A"]}, {"well": "Z"}, {"well": True})),
    ],
    ids=str,
)
def test_a_bad_value_is_refused_by_its_key(tmp_path, key, value):
    path = save(tmp_path, table("Well,time [s],level [m]", "A,1,5", "A,2,6"))
    assert about(raised(wellcalc.record, path, **{key: value})) == ("invalid-value", key)


def test_where_must_name_a_column_of_a_file(tmp_path):
    error = refused(tmp_path, table("Well,time [s],level [m]", "A,1,5", "A,2,6"), "--where", "wel=A")
    assert about(error) == ("unknown-key", "where") and "Well" in error.advice
    data = {"times": [1, 2], "values": [1, 2], "where": {"well": "A"}}
    error = raised(wellcalc.diagnose, wellcalc.load({"test": {"rate": 1}, "well": {"data": data}}))
    assert error.subject.key == "well.data.where"


@pytest.mark.parametrize(
    "head",
    [
        ["Step 1,,Step 2,,Recovery,", "Time (min),Depth to water (m)," * 3],
        [",Step 1,,Step 2,,Recovery", "Zeit [min],Abstich [m]," * 3],
        ["Step 1,,Step 2,,Recovery,", ",,,,,", "Time,DTW," * 3, "min,m," * 3],
    ],
)
def test_blocks_side_by_side_under_banners(saved, head):
    path = saved(
        table(*(row.removesuffix(",") for row in head), "1,8.1,61,10.2,1,10.1", "2,8.3,62,10.5,3,9.3", ",,65,10.8,,")
    )
    for column in (4, "Step 2"):
        assert readings(path, column=column) == ([3660, 3720, 3900], [10.2, 10.5, 10.8])
    assert readings(path, column=6) == ([60, 180], [10.1, 9.3])


def test_blocks_whose_times_follow_their_readings(saved):
    path = saved(table("s (m),t (min),s (m),t (min)", "0.1,1,0.05,2", "0.2,2,0.15,4"))
    assert readings(path, column=1) == ([60, 120], [0.1, 0.2])
    assert readings(path, column=3) == ([120, 240], [0.05, 0.15])


def test_each_block_may_have_times_of_its_own_kind(saved):
    head = "Clock,Elapsed (min),Drawdown (m),,Time since stop (s),Residual drawdown (m)"
    path = saved(table(head, "09:01,1,0.5,,30,0.6", "09:05,5,0.7,,90,0.2"))
    assert readings(path, column=3) == ([60, 300], [0.5, 0.7])
    assert readings(path, column=6) == ([30, 90], [0.6, 0.2])


@pytest.mark.parametrize(
    "head",
    [
        [
            ",PW,OW-A,Air",
            ",Chan[1],Chan[2],Chan[0]",
            "ET (min),Feet H2O,Feet H2O,Inches Hg",
            "-----  --,-----,-----,-----",
        ],
        ["Well,PW,OW-A,Baro", "Serial,S17,S18,S19", "Time,Level,Level,Pressure", "min,ft,ft,inch Hg"],
        [",PW,OW-A,Air", ",r=0,r=35,", "min,ft,ft,inHg"],
        [",PW,OW-A,", "Distance,0,35,", "Time (min),Drawdown (ft),Drawdown (ft),Baro (inches of mercury)"],
    ],
)
def test_wells_named_some_rows_above_their_columns(saved, head):
    path = saved(table(*head, "0,0,0,29.91", "1,0.4,0.1,29.92", "2,0.8,0.2,29.92"))
    assert readings(path, column="ow-a") == ([0, 60, 120], [0, 0.1, 0.2])
    assert "OW-A" in raised(wellcalc.record, path).text
    assert wellcalc.record(path, column=4).columns[-1].unit.lower() == "inhg"


@pytest.mark.parametrize(
    "head",
    [
        "Well,Distance (m),Elapsed time (min),10,30,100",
        "Time (min),,,10,30,100",
        "Piezometer,r,,30 s,2 min,1 h",
        "Well,r,,t=10,t=30,t=100",
        "Messstelle,Abstand,,2024-05-01,2024-05-08,2024-05-15",
        "Well,r,,09:10,09:30,10:40",
    ],
)
def test_a_row_for_each_well_is_called_that(saved, head):
    path = saved(table("Drawdown (m)", head, "OW1,5,,0.41,0.55,0.71", "OW2,15,,0.17,0.29,0.44", "OW3,40,,0.03,0.1,0.2"))
    for keys in ({}, {"column": "OW2"}):
        error = raised(wellcalc.record, path, **keys)
        assert error.code == "unreadable-file" and "across" in error.text


@pytest.mark.parametrize(
    "lines",
    [["r (m),1,2,5", "30,0.1,0.2,0.3", "90,0,0.1,0.2"], ["Well,1 min,2 min,5 min,Remarks", "A,1,2,3,ok", "B,0,1,2,"]],
)
def test_so_is_a_row_for_each_distance_or_with_a_remark(saved, lines):
    error = raised(wellcalc.record, saved(table(*lines)))
    assert error.remedy is None and "across" in error.text


def test_what_was_picked_is_told(tmp_path):
    result = listed(tmp_path, long_table("Well", "ABC", False), "--where", "well=B", "--rows", "7,13")
    assert result.values == DRAWDOWN[55][1:]
    assert "7 to 9" in finding(result.json, "readings-read").text
