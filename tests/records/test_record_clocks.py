"""Dates and times in parts, run together, in other languages and in time zones. All the tables are synthetic."""

import pytest
from record_samples import about, assert_unreadable, listed, refused, save, table
from told import warned

CLOCK = ["2019-12-31T23:30:00", "2019-12-31T23:45:00", "2020-01-01T00:00:00", "2020-01-01T00:15:00"]


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Year,Month,Day,Hour,Minute", "2019,12,31,23,30|2019,12,31,23,45|2020,1,1,0,0|2020,1,1,0,15"),
        ("Minute,Hour,Day,Month,Year", "30,23,31,12,2019|45,23,31,12,2019|0,24,31,12,2019|15,0,1,1,2020"),
        ("YY,MM,DD,hh,mm,ss", "19,12,31,23,30,0|19,12,31,23,45,0|20,01,01,00,00,0|20,01,01,00,15,0"),
        ("Jahr,Monat,Tag,Stunde,Minute", "2019,12,31,23,30|2019,12,31,23,45|2020,1,1,0,0|2020,1,1,0,15"),
        ("Année,Mois,Jour,Heure", "2019,12,31,23:30|2019,12,31,23:45|2020,1,1,00:00|2020,1,1,00:15"),
        ("Year,Month,Day,Time", "2019,Dec,31,23:30|2019,Dec,31,23:45|2020,Jan,1,0:00|2020,Jan,1,0:15"),
        ("Year,Month,Day,Hour", "2019.0,12.0,31.0,23.5|2019.0,12.0,31.0,23.75|2020.0,1.0,1.0,0|2020.0,1.0,1.0,0.25"),
        ("Year,DOY,hhmm", "2019,365,2330|2019,365,2345|2019,365,2400|2020,1,15"),
        (
            "Time,Year,Month,Day",
            "43830.9791667,2019,12,31|43830.9895833,2019,12,31|43831,2020,1,1|43831.0104167,2020,1,1",
        ),
        ("Year,Day,Hour,Timestamp", "|".join(f"{each[:4]},{each[8:10]},{each[11:13]},{each}" for each in CLOCK)),
        ("DATE,TIME", "20191231,233000|20191231,234500|20200101,000000|20200101,001500"),
        ("DATE,TIME", "20191231,233000|20191231,234500|20200101,0|20200101,1500"),
        ("Datum,Uhrzeit", "31.12.2019,2330|31.12.2019,2345|01.01.2020,0000|01.01.2020,0015"),
        ("Date,Time", "31122019,23:30|31122019,23:45|1012020,00:00|1012020,00:15"),
        ("Date (yymmdd),Time", "191231,2330|191231,2345|200101,0000|200101,0015"),
        ("MESS_DATUM", "201912312330|201912312345|202001010000|202001010015"),
        ("Timestamp", "20191231233000|20191231234500|20200101000000|20200101001500"),
        ("Timestamp", "20191231T233000Z|20191231T234500Z|20200101T000000Z|20200101T001500Z"),
        ("Timestamp", "20191231 23:30|20191231 23:45|20200101 00:00|20200101 00:15"),
        ("Date,Time", "2019_12_31,23:30|2019_12_31,23:45|2020_01_01,00:00|2020_01_01,00:15"),
        ("Datum", "31. Dez 2019 23:30|31. Dez 2019 23:45|1. Januar 2020 00:00|1. Januar 2020 00:15"),
        ("Date", "31 décembre 2019 23:30|31-déc-2019 23:45|1 janv. 2020 00:00|1 ene 2020 00:15"),
        ("Date", "2019年12月31日 23:30|2019年12月31日 23:45|2020年1月1日 0:00|2020年1月1日 0:15"),
        ("Date,Time", "2019-12-31,23:30|2019-12-31,23:45|2019-12-31,24:00|2019-12-31,24:15"),
        ("Date,Time", "2019-12-31,23:30|2019-12-31,23:45|2020-01-01,1900-01-01|2020-01-01,1900-01-01 00:15"),
    ],
)
def test_a_clock_in_any_form(tmp_path, heading, rows):
    lines = (f"{row},{level}" for row, level in zip(rows.split("|"), (4.4, 4.3, 4.2, 4.1), strict=True))
    result = listed(tmp_path, table(f"{heading},Level (m)", *lines))
    assert (result.columns["clock"], result.times) == (CLOCK, [0, 900, 1800, 2700])
    assert result.values == [4.4, 4.3, 4.2, 4.1] and not warned(result.json)


def test_digits_without_a_header_are_a_date_and_a_time(tmp_path):
    result = listed(tmp_path, table("20190523 000000 4.10", "20190523 001500 4.09"), "--unit", "ft")
    assert (result.columns["clock"][1], result.values) == ("2019-05-23T00:15:00", [4.1, 4.09])


def test_elapsed_times_beside_a_date_are_not_taken_for_a_clock(tmp_path):
    for minutes in ([1, 2, 5, 10, 20, 50, 100, 200, 500], [10, 20, 30, 40, 50, 100]):
        text = table("Date,Time,Level (m)", *(f"2019-05-23,{each},4.1" for each in minutes))
        assert about(refused(tmp_path, text)) == ("ambiguous-file", "time_unit")
        assert listed(tmp_path, text, "--time-unit", "min").times == [60 * each for each in minutes]


@pytest.mark.parametrize("row", ["2019,2,30,9", "2019,13,1,9", "2019,3,1.5,9", "2019,x,1,9", "19190,3,1,9"])
def test_fields_that_make_no_date_are_refused_by_line(tmp_path, row):
    text = table("Year,Month,Day,Hour,Level (m)", "2019,2,27,9,1", "2019,2,28,9,1", f"{row},2", "2020,1,1,9,3")
    assert_unreadable(refused(tmp_path, text), "line 4")


def test_dates_before_1900(tmp_path):
    text = table("Date,Depth to water (m)", "1836-01-14,5.7", "1899-12-31,5.6", "1900-03-01,5.5")
    result = listed(tmp_path, text, "--plot", tmp_path / "old.png")
    assert (result.columns["clock"][0], result.times[2] - result.times[1]) == ("1836-01-14T00:00:00", 60 * 86400)


@pytest.mark.parametrize(
    "rows",
    [
        ["Time zone", "02:30,CEST", "02:00,CET"],
        ["", "01:30,PDT", "01:00,PST"],
        ["UTC offset", "02:30,+02:00", "02:00,+01:00"],
        ["tz", "02:30,2", "02:00,1"],
        ["Remark", "02:30 AEDT,", "02:00 AEST,"],
        ["tz_cd", "02:30,XYZ", "03:00,XYZ"],
    ],
)
def test_a_time_zone_on_each_row_keeps_time_even(tmp_path, rows):
    text = table(f"Date Time,{rows[0]},Level (m)", *(f"2023-10-29 {row},4.5" for row in rows[1:]))
    assert listed(tmp_path, text).times == [0, 1800]


def test_a_change_between_unknown_zones_is_refused(tmp_path):
    text = table("Date Time,tz,Level (m)", "2023-10-29 01:30,XDT,4", "2023-10-29 01:45,XST,5")
    assert_unreadable(refused(tmp_path, text), 'line 2: "XDT"')


@pytest.mark.parametrize(
    "well",
    [["Date-Time (EDT),Level (m)", ""], ["Time Offset = -04:00:00\nTime,Level (m)", ""], ["Time,Level (m)", " EDT"]],
)
def test_a_barometer_in_utc_is_matched_with_a_well_in_a_named_zone(tmp_path, well):
    air = save(tmp_path, table("Time (UTC),Baro (m)", "2023-07-01 12:00,10.1", "2023-07-01 16:00,10.3"), "air.csv")
    text = table(well[0], f"2023-07-01 08:00{well[1]},15.1", f"2023-07-01 12:00{well[1]},15.3")
    assert listed(tmp_path, text, "--barometer", air).values == pytest.approx([5, 5])


def test_dates_that_cannot_be_read_are_never_dropped_in_silence(tmp_path):
    lines = ["Date,Time,Level (m)", "17.V.2024,22:00,1", "17.V.2024,23:00,2"]
    assert not warned(listed(tmp_path, table(*lines)).json)
    assert warned(listed(tmp_path, table(*lines, "18.V.2024,01:00,3")).json) == {"unread-dates"}
    assert_unreadable(refused(tmp_path, table(*lines, "18.V.2024,23:30,3")), 'line 4: "18.V.2024"')


@pytest.mark.parametrize(("heading", "half"), [("100 ms", 5), ("10ms", 50), ("ms", 500)])
def test_an_older_solinst_file_counts_parts_of_a_second(tmp_path, heading, half):
    head = "Serial Number\n\t1\nProject ID\n\tsynthetic\nLEVEL\n\tUnit\n\t\tcm\nTEMPERATURE\n\tUnit\n\t\tDeg C"
    rows = [f"{n + 1},2019-06-18,09:00:0{n // 2},{n % 2 * half},{640.5 - n},9.5" for n in range(3)]
    result = listed(tmp_path, table(head, f",Date,Time,{heading},LEVEL,TEMPERATURE", *rows))
    assert (result.heading, result.times, result.values) == ("level [cm]", [0, 0.5, 1], [640.5, 639.5, 638.5])
