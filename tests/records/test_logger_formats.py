"""Each maker's format, in synthetic files."""

import numpy as np
import pytest
from record_samples import (
    LOGGERS,
    about,
    assert_unreadable,
    diver_csv,
    lev,
    listed,
    moments,
    mon,
    refused,
    solinst_csv,
    vusitu,
    win_situ,
    xle,
)
from told import finding, warned

SECONDS = [0, 60, 120, 14_400, 61_200]  # past noon and midnight
LEVELS = [10.25, 10.1234, 9.9, 9.5, 9.4321]
ROWS = list(zip(moments(SECONDS), LEVELS, strict=True))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("write", LOGGERS)
def test_an_export_is_known_by_its_content_in_any_encoding(tmp_path, write, encoding):
    result = listed(tmp_path, write(ROWS).encode(encoding))
    assert result.columns["clock"] == [moment.isoformat() for moment, _ in ROWS]
    assert (result.times, result.values) == (SECONDS, LEVELS)
    assert result.heading == ("pressure [m]" if write in (mon, diver_csv) else "level [m]")
    assert not warned(result.json)


@pytest.mark.parametrize("write", LOGGERS)
def test_a_long_export_is_read_to_its_end(tmp_path, write):
    levels = np.round(10 + np.sin(np.arange(13_000)), 4)  # several chunks of rows, and several blocks of XML
    result = listed(tmp_path, write(list(zip(moments(range(0, 780_000, 60)), levels, strict=True))))
    assert result.values == levels.tolist()
    assert result.times == list(range(0, 780_000, 60))


@pytest.mark.parametrize("write", [xle, solinst_csv, vusitu, win_situ])
def test_readings_within_a_second_are_told_apart(tmp_path, write):
    seconds = [0, 0.125, 0.25, 0.875, 1]
    assert listed(tmp_path, write(list(zip(moments(seconds), LEVELS, strict=True)))).times == seconds


def test_readings_that_share_a_second_are_all_kept_with_a_note(tmp_path):
    result = listed(tmp_path, lev(list(zip(moments([0, 1, 1, 1, 2]), LEVELS, strict=True))))
    assert (result.times, result.values) == ([0, 1, 1, 1, 2], LEVELS)
    assert finding(result.json, "shared-times").figures["count"] == 2


def test_a_start_is_placed_to_the_second_though_the_clock_has_lost_its_seconds(tmp_path):
    seconds = np.arange(20, 200, 10)
    text = win_situ(list(zip(moments(seconds), seconds / 100, strict=True)))
    result = listed(tmp_path, text, "--start", "2021-03-25 09:06:30")
    assert (result.times[:2], result.values[:2]) == ([0, 10], [0.9, 1.0])


def test_elapsed_seconds_outrank_a_clock_that_goes_to_summer_time(tmp_path):
    text = "Date and Time;Seconds;Level (m)\n28.03.2021 01:45:00;900;1.5\n28.03.2021 03:00:00;1800;1.6\n"
    result = listed(tmp_path, text)
    assert result.times == [900, 1800]
    assert finding(result.json, "summer-time").figures["slip"] == 3600


def test_a_clock_alone_that_leaps_an_hour_is_warned_of(tmp_path):
    rows = list(zip(moments([0, 60, 120, 3780, 3840]), LEVELS, strict=True))
    assert warned(listed(tmp_path, mon(rows)).json) == {"clock-leap"}


def test_an_export_without_a_level_is_refused(tmp_path):
    text = win_situ(ROWS).replace("Pressure (kPa)", "Conductivity (µS)").replace("Depth (m)", "Salinity (PSU)")
    assert about(refused(tmp_path, text)) == ("unreadable-file", "column")


@pytest.mark.parametrize("write", [xle, vusitu, lev, mon, diver_csv, win_situ, solinst_csv])
def test_an_export_cut_off_in_a_reading_is_refused(tmp_path, write):
    text = write(ROWS)
    assert_unreadable(refused(tmp_path, text[: text.rindex("4321") + 2]))


def test_an_export_cut_off_between_lines_is_warned_of(tmp_path):
    result = listed(tmp_path, lev(ROWS).partition("END OF")[0])
    assert result.values == LEVELS
    assert warned(result.json) == {"maybe-cut-off"}


def test_xml_entities_are_never_expanded(tmp_path):
    used = xle(ROWS).replace("10.1234", "&level;")
    declared = used.replace("<Body_xle>", '<!DOCTYPE x [<!ENTITY level "10.1234">]>\n<Body_xle>')
    assert_unreadable(refused(tmp_path, declared), "XML")
    assert_unreadable(refused(tmp_path, used), 'log 2: "&level;"')


def test_a_log_without_its_level_is_skipped_and_shifts_no_other(tmp_path):
    result = listed(tmp_path, xle(ROWS).replace("<ch1>9.9000</ch1>", ""))
    assert result.values == [10.25, 10.1234, 9.5, 9.4321]
    assert finding(result.json, "empty-readings").figures["rows"] == [3]
