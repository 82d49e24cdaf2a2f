"""Synthetic tables laid out as field sheets are: headings with datums, times in parts, and tables of steps."""

import pytest
from record_samples import about, listed, raised, refused, save, steps_in, table
from told import finding, warned

import wellcalc


@pytest.mark.parametrize(
    ("heading", "drawdown"),
    [
        ("Water level (m b.g.l.)", 1),
        ("WL (mbd)", 1),
        ("Level from top of casing (m)", 1),
        ("Depth to level (m)", 1),
        ("Distance to water (m)", 1),
        ("Wasserstand [m u. GOK]", 1),
        ("Waterstand (m-mv)", 1),
        ("Drawdown below static (m)", 1),
        ("Water level drawdown (m)", 1),
        ("Water level (m a.s.l.)", -1),
        ("Water (m a.s.l.)", -1),
        ("Sensor depth (m)", -1),
    ],
)
def test_a_heading_shows_which_way_is_down(tmp_path, heading, drawdown):
    assert listed(tmp_path, table(f"time [s],{heading}", "0,5", "9,6"), "--static", 5).values == [0, drawdown]


@pytest.mark.parametrize(
    "heading",
    [
        "Water level depth (m)",
        "Depth of water level (m)",
        "Level drop (m)",
        "Head loss (m)",
        "Recovery water level (m)",
        "Recovery DTW (m)",
        "Drawdown (m bgl)",
    ],
)
def test_a_heading_that_says_two_things_needs_reading(tmp_path, heading):
    error = refused(tmp_path, table(f"time [s],{heading}", "0,5", "9,6"), "--static", 5)
    assert about(error) == ("ambiguous-file", "reading")


@pytest.mark.parametrize(
    ("lines", "seconds"),
    [
        (["Min,Sec,Level (m)", "0,30,1", "1,0,2", "1,30,3"], [30, 60, 90]),
        (["Days,Hours,Minutes,Level (m)", "0,0,5,1", "0,23,0,2", "1,1,1,3"], [300, 82800, 90060]),
        (["Hours,Minutes,Level (m)", "0.02,1,1", "0.5,30,2", "24,1440,3"], [60, 1800, 86400]),
        (["Hours,Minutes,Level (m)", "0,0,1", "1,60,2", "2,120,3"], [0, 3600, 7200]),
        (["Day,Time,Level (m)", "1,09:00,1", "2,09:30,2", "4,08:00,3"], [0, 88200, 255600]),
        (["Date,Hour,Level (m)", "2021-03-25,9,1", "2021-03-25,10,2", "2021-03-26,11,3"], [0, 3600, 93600]),
        (["Date,Hour,Minute,Level (m)", "2021-03-25,23,58,1", "2021-03-26,0,1,2"], [0, 180]),
        (["Time (h),Level (m)", "100,1", "170,2"], [360000, 612000]),
    ],
)
def test_times_in_several_columns(tmp_path, lines, seconds):
    assert listed(tmp_path, table(*lines)).times == seconds


def test_unix_times_are_a_clock(tmp_path):
    result = listed(tmp_path, table("timestamp,level_m", "1000000000,1", "1000000060,2"))
    assert result.columns["clock"] == ["2001-09-09T01:46:40", "2001-09-09T01:47:40"]
    assert result.times == [0, 60]
    assert "UTC" in finding(result.json, "times-understood").text


def test_0930_hrs_is_not_930_hours(tmp_path):
    text = table("Time (hrs),Level (m)", "0900,1", "0930,2", "1000,3")
    error = refused(tmp_path, text)
    assert about(error) == ("ambiguous-file", "time_unit") and "0900" in error.text
    assert listed(tmp_path, text, "--time-unit", "h").times[0] == 900 * 3600


def test_tables_side_by_side_keep_their_own_times(tmp_path):
    text = table("Time (min),OW1 (m),Time (min),OW2 (m)", "1,0.1,1.5,0.3", "200,0.2,200,0.4")
    assert listed(tmp_path, text, "--column", "OW1").times == [60, 12000]
    assert listed(tmp_path, text, "--column", "OW2").times == [90, 12000]


@pytest.mark.parametrize(
    "lines",
    [
        ["Time A (min),Time B (min),Level (m)", "1,1.5,1", "200,200,2"],
        ["Time (h),Time (min),Level (m)", "0.02,5,1", "24,1440,2"],
    ],
)
def test_times_that_differ_by_more_than_rounding_need_time_column(tmp_path, lines):
    assert about(refused(tmp_path, table(*lines))) == ("ambiguous-file", "time_column")


@pytest.mark.parametrize(
    "other", ["Casing height", "Ground elevation", "River level", "Available drawdown", "Incremental drawdown"]
)
@pytest.mark.parametrize("own", ["OW1", "Ground water level"])
def test_facts_beside_the_readings_are_not_read(tmp_path, own, other):
    assert listed(tmp_path, table(f"Time (s),{other} (m),{own} (m)", "1,7,1", "2,7,2")).values == [1, 2]


@pytest.mark.parametrize("row", ["hours,", ",cm", "Time since stop (min),Drawdown (m)"])
def test_a_change_of_unit_or_origin_among_the_readings_is_refused(tmp_path, row):
    error = refused(tmp_path, table("Time (min),Drawdown (m)", "1,1", "2,2", row, "3,3", "4,4"))
    assert error.remedy == {"rows": [2, 3]} and "line 4" in error.text


@pytest.mark.parametrize("row", ["minutes,metres", "Recovery,", "Time (min),Drawdown (m)"])
def test_a_repeated_heading_or_a_remark_among_the_readings_is_skipped(tmp_path, row):
    assert listed(tmp_path, table("Time (min),Drawdown (m)", "1,1", "2,2", row, "3,3")).times == [60, 120, 180]


def test_inches_beside_feet_are_not_dropped(tmp_path):
    error = refused(tmp_path, table("Time (min),DTW (ft),(in)", "1,1,6", "2,2,0"))
    assert (about(error), error.remedy) == (("ambiguous-file", "column"), None) and '"(in)"' in error.text


def test_both_missing_units_are_asked_for_at_once(tmp_path):
    error = refused(tmp_path, table("time,drawdown", "1,0.1", "2,0.2"))
    assert [part.subject.key for part in error.finding.parts] == ["time_unit", "unit"]
    assert "--time-unit" in error.advice and "--unit" in error.advice


def test_a_level_at_rest_has_no_drawdown_at_all(tmp_path):
    air = save(tmp_path, table("time [s],pressure [kPa]", "0,98.0665", "9,98.0665"), "air.csv")
    text = table("time [s],level [m]", "0,20", "9,19")
    assert listed(tmp_path, text, "--barometer", air, "--static", 10).values == [0, 1]


def scenario_with(folder, lines, **test):
    test |= {"steps": str(save(folder, table(*lines))), "start": "2021-03-25 09:00"}
    aquifer = {"transmissivity": 1, "storativity": 1e-4}
    tree = {"units": {"time": "min", "rate": "L/s"}, "aquifer": aquifer, "well": {"radius": 0.1}, "test": test}
    return wellcalc.load(tree | {"times": {"values": [30, 80, 200]}})


STOPPED = [(0, 5), (60, 8), (90, 0)]


@pytest.mark.parametrize(
    ("lines", "steps"),
    [
        (["Step,Duration (min),Rate (L/s)", "1,60,5", "2,30,8"], STOPPED),
        (["Duration (h:mm),Rate (L/s)", "1:00,5", "0:30,8"], STOPPED),
        (["Duration (h),Q (L/s)", "1,1", "1,2", "1,3", "1,4"], [(0, 1), (60, 2), (120, 3), (180, 4), (240, 0)]),
        (["End time (min),Rate (L/s)", "60,5", "90,8"], STOPPED),
        (["From (min),To (min),Rate (L/s)", "0,60,5", "60,90,8"], STOPPED),
        (["Start (min),End (min),Duration (min),Rate (L/s)", "0,60,60,5", "60,90,30,8"], STOPPED),
        (["Start,End,Rate (L/s)", "09:00,10:00,5", "10:00,10:30,8"], STOPPED),
        (["Date,Start time,End time,Rate (L/s)", "2021-03-25,09:00,10:00,5", "2021-03-25,10:00,10:30,8"], STOPPED),
        (["Start,Duration (min),Rate (L/s)", "2021-03-25 09:00,60,5", "2021-03-25 10:00,30,8"], STOPPED),
        (["Start (min),Stop (min),Rate (L/s)", "0,20,5", "60,90,8"], [(0, 5), (20, 0), (60, 8), (90, 0)]),
        (["Duration (min),Rate (L/s)", "0,5", "60,8", "90,0"], STOPPED),
        (["Time (min),Rate (L/s)", "0,0", "0,5", "60,5", "60,8", "90,8", "90,0"], STOPPED),
    ],
)
def test_steps_by_their_ends_durations_or_corners(tmp_path, lines, steps):
    found, _ = steps_in(scenario_with(tmp_path, lines))
    assert [(round(time / 60, 9), round(rate * 1000, 9)) for time, rate in found] == steps


def test_a_table_of_durations_goes_with_the_duration_of_the_test(tmp_path):
    by_duration = scenario_with(tmp_path, ["Duration (min),Rate (L/s)", "60,5", "30,8"], duration=90)
    found = wellcalc.drawdown(by_duration)["well"]
    by_start = scenario_with(tmp_path, ["Time (min),Rate (L/s)", "0,5", "60,8"], duration=90)
    assert found == pytest.approx(wellcalc.drawdown(by_start)["well"])


def test_durations_that_may_be_a_running_total_are_warned_of(tmp_path):
    scenario = scenario_with(tmp_path, ["Duration (min),Rate (L/s)", "60,5", "120,8", "180,9"])
    assert warned(steps_in(scenario)[1]) == {"growing-durations"}


@pytest.mark.parametrize(
    ("lines", "code", "quoted"),
    [
        (["Start (min),End (min),Rate (L/s)", "0,70,5", "60,90,8"], "unreadable-file", ["4200 s"]),
        (["Time (min),Rate (L/s)", "0,5", "60,off"], "unreadable-file", ['line 3: "off"']),
        (["0,5", "60,8"], "ambiguous-file", ["time [min]", "rate [L/s]"]),
    ],
)
def test_faulty_steps_are_refused(tmp_path, lines, code, quoted):
    error = raised(steps_in, scenario_with(tmp_path, lines))
    assert error.code == code and all(text in str(error) for text in quoted)
