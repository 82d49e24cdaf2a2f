"""Tables as people save them: each gives the readings of a clean one, or names what it leaves open."""

import datetime

import openpyxl
import pytest
from record_samples import about, assert_unreadable, listed, refused, run, save
from told import finding, warned

HEADER = "time [min],drawdown [m]\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "0.5,0.25\n2,0.5\n1500,1.75",
        "TIME (MINS);DRAWDOWN (METRES)\r\n0,5;0,25\r\n2;0,5\r\n1.500;1,75\r\n",
        "Zeit [min]\tAbsenkung [m]\r0,5\t0,25\r2\t0,5\r1\xa0500\t1,75\r",
        'Synthetic test,,\nRate:,500,m3/d\n,,\n"time_min","dd_m",\n"0.5","0.25",\n,,\n"2","0.5",\n"1,500",1.75,\n,,\n',
        "# synthetic\n# time (min), s (m)\n5e-1 0.25\n# a pause\n2.0   0.5 # gauge 2\n\n1.5E+003\t1.75\n\x1a",
        "Elapsed time (min)   Drawdown (m)  Remarks\n------\n0,5  0,25  pump at 5 L/s\n2  0,5\n1500  1,75\n",
        "s (m) t (min)\n2,5e-01 0,5\n5,0e-01 2\n1,75e+00 1500,0\n",
        "t/min\ts/m\n0.5\t\t0.25\n2\t\t0.5\n1500\t1.75\n",
        "Elapsed,Total\ntime,drawdown\n(min),(m)\n0.5,0.25\n2,0.5\n1500,1.75\nMean,0.83\n",
        '"Time\n(min)","Drawdown\n(m)"\n0.5,0.25\n1,#N/A\n1.5,\n2,0.5\n3,-9999\n1500,1.75\n',
        "Temp (°C),drawdown in m,No.,Minutes\n9,0.25,1,0.5\n9,0.5,2,2\n9,1.75,3,1500\n",
        "time,drawdown\n30 s,0.25 m\n2 min,50 cm\n25 h,1.75 m\n",
        "Elapsed,drawdown [m]\n0:00:30,0.25\n0:02:00,0.5\n25:00:00,1.75\n",
        "time (mm:ss),drawdown [m]\n0:30,0.25\n2:00.0,0.5\n1500:00,1.75\n",
        HEADER + "1500,1.75\n2,0.5\n0.5,0.25\n",
        HEADER + "0.5,0.25\n" + HEADER + "2,0.5\npump adjusted\n1500,1.75\n",
        "Step,Time (min),Rate (L/s)\n1,0,5\n2,60,8\n\n" + HEADER + "0.5,0.25\n2,0.5\n1500,1.75\n",
        "t (d),t (min),Depth to water (m),Drawdown (m)\n0.000,0.5,5.25,0.25\n0.001,2,5.5,0.5\n1.042,1500,6.75,1.75\n",
        "| time [min] | drawdown [m] |\n|---|---|\n| 0.5 | 0.25 |\n| 2 | 0.5 |\n| 1500 | 1.75 |\n",
    ],
)
def test_an_ordinary_table_reads_as_a_clean_one(tmp_path, text):
    result = listed(tmp_path, text)
    assert (result.heading, result.times, result.values) == ("drawdown [m]", [30, 120, 90_000], [0.25, 0.5, 1.75])


@pytest.mark.parametrize(
    ("heading", "printed"),
    [
        ("Water level (mbgl)", "depth-to-water [m]"),
        ("Level (ft below TOC)", "depth-to-water [ft]"),
        ("DTW_ft", "depth-to-water [ft]"),
        ("Water level (m AOD)", "level [m]"),
        ("WaterLevel[cmH2O]", "level [cm]"),
        ("Baro corrected level (m)", "level [m]"),
        ("Pres (PSIG)", "pressure [psi]"),
        ("Q (m³/h)", "discharge [m3/h]"),
        ("Recovery (feet)", "recovery [ft]"),
        ("Depth (m)", "depth [m]"),
        ("Change in level (m)", "reading [m]"),
    ],
)
def test_a_heading_gives_the_kind_of_reading_and_its_unit(tmp_path, heading, printed):
    assert listed(tmp_path, f"time (s),{heading}\n1,5\n2,6\n").heading == printed


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("25/03/2021 23:59", "26/03/2021 00:01"),
        ("3/25/2021 11:59 PM", "3/26/2021 12:01 AM"),
        ("25.03.21 23:59:00", "26.03.21 00:01:00"),
        ("2021/03/25,23:59", "2021/03/26,0:01"),
        ("25-Mar-21 23:59", "26-Mar-21 00:01"),
        ('"March 25, 2021 11:59 p.m."', '"March 26, 2021 12:01 a.m."'),
        ("2021-03-25T23:59:00Z", "2021-03-26T00:01:00Z"),
        ("44280.99930556", "44281.00069444"),
    ],
)
def test_clock_times_are_read_as_people_write_them(tmp_path, first, second):
    heading = "Date,Time" if first.count(",") and '"' not in first else "Date"
    result = listed(tmp_path, f"{heading},level [m]\n{first},1\n{second},2\n")
    assert (result.columns["clock"], result.times) == (["2021-03-25T23:59:00", "2021-03-26T00:01:00"], [0, 120])


def test_a_comma_after_a_clock_time_parts_the_cells(tmp_path):
    result = listed(tmp_path, "25/03/2021 09:05,12.40\n25/03/2021 09:06,12.31\n", "--unit", "m")
    assert result.columns["clock"] == ["2021-03-25T09:05:00", "2021-03-25T09:06:00"]
    assert (result.times, result.values) == ([0, 60], [12.4, 12.31])


@pytest.mark.parametrize(
    ("order", "first", "seconds"),
    [("mdy", "2005-03-04", 120), ("dmy", "2005-04-03", 29 * 86400 + 120), ("ymd", "2003-04-05", 29 * 86400 + 120)],
)
def test_dates_that_fit_several_orders_need_one_named(tmp_path, order, first, seconds):
    text = "date,level [m]\n03/04/05 23:59:00,1\n03/05/05 00:01:00,2\n"
    assert about(refused(tmp_path, text)) == ("ambiguous-file", "date_order")
    result = listed(tmp_path, text, "--date-order", order)
    assert (result.columns["clock"][0][:10], result.times[1]) == (first, seconds)


@pytest.mark.parametrize(
    "text",
    [
        "date,level [m]\n03/04/2021 09:00,1\n" + "04/04/2021 09:00,1\n" * 3000 + "13/04/2021 09:00,1\n",
        "date (dd/mm/yyyy),level [m]\n03/04/2021 09:00,1\n03/04/2021 10:00,1\n",
        "Exported 25/04/2021\ndate,level [m]\n03/04/2021 09:00,1\n04/04/2021 10:00,1\n",
        "date,hours,level [m]\n03/04/2021 09:00,0,1\n04/04/2021 10:00,25,1\n",
    ],
    ids=["a late day above 12", "the heading", "a date above the table", "elapsed times"],
)
def test_the_file_may_prove_the_order_of_its_dates(tmp_path, text):
    assert listed(tmp_path, text).columns["clock"][0] == "2021-04-03T09:00:00"


def test_times_of_day_pass_midnight_and_dates_are_carried_down(tmp_path):
    assert listed(tmp_path, "Time,level [m]\n23:58,1\n23:59,2\n00:01,3\n").times == [0, 60, 180]
    text = "Date;Time;level [m]\n25.03.2021;23:00;1\n;23:30;2\n27.03.2021;00:30;3\n"
    assert listed(tmp_path, text).times == [0, 1800, 91_800]


def test_utc_offsets_keep_time_even_through_summer_time(tmp_path):
    text = "date,level [m]\n2021-03-28T01:59:00+01:00,1\n2021-03-28T03:00:00+02:00,2\n"
    assert listed(tmp_path, text).times == [0, 60]


@pytest.mark.parametrize(
    ("text", "flag", "value", "times", "values"),
    [
        ("time,drawdown [m]\n1,5\n2,6\n", "--time-unit", "h", [3600, 7200], [5, 6]),
        ("time (s),drawdown\n1,5\n2,6\n", "--unit", "ft", [1, 2], [5, 6]),
        ("time (s),drawdown (m x 100)\n1,5\n2,6\n", "--unit", "cm", [1, 2], [5, 6]),
        ("time (s),OW1 (m),OW2 (m)\n1,5,7\n2,6,8\n", "--column", "ow2", [1, 2], [7, 8]),
        (",A,B\nTime (s),Level (m),Level (m)\n1,5,7\n2,6,8\n", "--column", "3", [1, 2], [7, 8]),
        ("t (s),t' (s),drawdown (m)\n241,1,5\n242,2,6\n", "--time-column", "1", [241, 242], [5, 6]),
        ("Time,level (m)\n0:30,5\n1:00,6\n", "--time-unit", "min", [30, 60], [5, 6]),
        ("Time,level (m)\n1:00,5\n2:00,6\n", "--time-unit", "h", [3600, 7200], [5, 6]),
        (HEADER + "1,0.5\n2,0.6\ntime [h],drawdown [m]\n3,0.7\n", "--rows", "5,5", [10800], [0.7]),
        ("Well,time (s),level (m)\nA,1,5\nB,1,7\nA,2,6\n", "--where", "well=A", [1, 2], [5, 6]),
        ("time [s]\tlevel [m]\n1\t1,250\n2\t1,375\n", "--decimal", "comma", [1, 2], [1.25, 1.375]),
        ("time [s];level [mm]\n1;998\n2;1.002\n", "--decimal", "comma", [1, 2], [998, 1002]),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(tmp_path, text, flag, value, times, values):
    error = refused(tmp_path, text)
    assert about(error) == ("ambiguous-file", flag[2:].replace("-", "_")) and flag in error.advice
    result = listed(tmp_path, text, flag, value)
    assert (result.times, result.values) == (times, values)


@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        (HEADER + "1,0.5\n2,O.6\n", 'line 3: "O.6"'),
        (HEADER + "1,inf\n2,0.6\n", 'line 2: "inf"'),
        (HEADER + "1,1e999\n2,0.6\n", 'line 2: "1e999"'),
        (HEADER + "1,0.5\n10²,0.6\n", "line 3"),
        (HEADER + "1;0.5\n2,0.6\n3,0.7\n", 'line 2: "1;0.5"'),
        (HEADER + "1,0.5\nlater,0.6\n3,0.7\n", 'line 3: "later"'),
        (HEADER + "1,0,5\n2,0,6\n", 'line 2: "1,0,5"'),
        (HEADER + "1,0.5\n30,0.6\n4,0.7\n", 'line 4: "4"'),
        ('time [min],drawdown [m],note\n1,0.5,"6 in\n2,0.6,\n3,0.7,\n', "line 2:"),
        ("time [min];drawdown [m]\n1;0.5\n2;0,6\n", 'line 3: "0,6"'),
        ("time (s) level (m) temp (C)\n1 5.5 10\n2 10\n3 5.7 10\n", 'line 3: "2 10"'),
        ("date,level [m]\n2021-02-28 09:00,1\n2021-02-30 09:00,2\n", 'line 3: "2021-02-30 09:00"'),
        ("date,level [m]\n2021-02-28 09:00,1\n2021-02-28 09:61,2\n", "line 3"),
        (HEADER + "".join(f"{t},{t / 10:.2f}\n" for t in range(1, 12)) + "12,1.", "line 13"),
        (HEADER + "5,1\n5,2\n5,3\n5,4\n", 'line 2: "5"'),
        (HEADER, ""),
        (HEADER + "1,\n2,#N/A\n,,\n", ""),
        ("", ""),
        (bytes(range(256)) * 10, ""),
        (b"PK\x03\x04 and no more", ""),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_faulty_table_is_refused_by_file_and_line(tmp_path, text, quoted):
    error = refused(tmp_path, text)
    assert_unreadable(error, quoted, "synthetic.txt")
    assert error.subject.file == str(tmp_path / "synthetic.txt")


def test_a_line_far_too_long_is_refused(tmp_path):
    assert refused(tmp_path, b"1," * 700_000).code == "too-large"


def test_every_row_that_is_skipped_is_mentioned(tmp_path):
    result = listed(tmp_path, "Title\n" + HEADER + "0,NaN\n1,0.5\n# pause\n,0.55\n2,0.6\nTotal,1.1\n").json
    assert finding(result, "title-skipped").figures["count"] == 1
    lines = {"empty-readings": [3], "comments-skipped": [5], "readings-without-time": [6], "text-skipped": [8]}
    assert {code: finding(result, code).figures["rows"] for code in lines} == lines
    assert warned(result) == {"readings-without-time"}


def test_a_remark_in_a_table_without_a_header_hides_no_reading(tmp_path):
    text = "1 0.5\n2 0.6\npump adjusted\n3 0.7\n4 0.8\n5 0.9\n"
    assert listed(tmp_path, text, "--time-unit", "s", "--unit", "m").times == [1, 2, 3, 4, 5]


def test_a_table_that_is_passed_over_is_warned_of(tmp_path):
    result = listed(tmp_path, "time [s],A [m]\n1,1\n2,2\n3,3\n\ntime [s],recovery [m]\n4,1\n5,2\n")
    assert result.times == [4, 5] and finding(result.json, "table-passed-over").figures["row"] == 6


def test_a_unit_flag_does_not_overrule_the_file(tmp_path):
    error = refused(tmp_path, HEADER + "1,2\n", "--unit", "ft")
    assert (about(error), error.remedy) == (("invalid-value", "unit"), {"unit": None}) and "--unit ft" in error.text


def test_a_missing_or_oversized_file_is_named(tmp_path):
    assert_unreadable(run(tmp_path / "absent.csv").error, "absent.csv")
    assert_unreadable(run(tmp_path).error, tmp_path.name)
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(500_000_001)  # sparse
    result = run(tmp_path / "huge.csv")
    assert (result.code, result.error.code) == (2, "too-large")


def test_the_input_is_never_overwritten(tmp_path):
    path = save(tmp_path, HEADER + "1,2\n", "synthetic.csv")
    assert run(path, "-o", path).code == 2
    assert path.read_text() == HEADER + "1,2\n"


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["synthetic notes"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "synthetic.xlsx")
    return folder / "synthetic.xlsx"


@pytest.mark.parametrize(
    "times",
    [
        [[datetime.datetime(2021, 4, 3, 23, 59)], [datetime.datetime(2021, 4, 4)]],
        [[datetime.date(2021, 4, 3), datetime.time(23, 59)], [datetime.date(2021, 4, 4), datetime.time(0, 0)]],
        [[datetime.timedelta(hours=23, minutes=59)], [datetime.timedelta(hours=24)]],
    ],
)
def test_a_workbook_gives_its_dates_times_and_numbers(tmp_path, times):
    names = ["Date", "Time"] if len(times[0]) == 2 else ["Elapsed" if "delta" in repr(times) else "Time"]
    rows = [["Synthetic"], [], [None, *names, "Level (m)"], [None, *times[0], 1.234], [None, *times[1], 998]]
    result = run(workbook(tmp_path, PW1=[*rows, [None, *times[1], "#N/A"]]))
    assert (result.times[1] - result.times[0], result.values) == (60, [1.234, 998])
    assert "PW1" in finding(result.json, "readings-chosen").text
    assert finding(result.json, "empty-readings").figures["rows"] == [6]


def test_a_workbook_of_several_tables_needs_its_sheet_named(tmp_path):
    header = ["time (s)", "level (m)"]
    path = workbook(tmp_path, A=[header, [1, 5]], B=[[], [], [None, *header], [None, 1, 7]])
    assert about(run(path).error) == ("ambiguous-file", "sheet")
    assert run(path, "--sheet", "b").values == [7]
    assert run(path, "--sheet", "b", "--column", "3").values == [7]
    error = run(path, "--sheet", "Z").error
    assert about(error) == ("unknown-key", "sheet") and "A, B" in error.advice


def test_a_workbook_with_a_far_stray_cell_is_refused_before_it_fills_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "synthetic", 1
    book.save(tmp_path / "synthetic.xlsx")
    result = run(tmp_path / "synthetic.xlsx")
    assert result.code == 2 and "Ctrl+End" in result.error.advice and '"Sheet"' in result.error.text
