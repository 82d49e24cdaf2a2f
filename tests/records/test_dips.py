"""Tying a synthetic logger to manual readings."""

import numpy as np
import pytest
from long_records import saved, theis, weather
from numpy.testing import assert_allclose
from record_samples import BEGIN, about, clock_table, listed, moments, raised, save, table
from told import finding, warned

import wellcalc
from wellcalc.records.series import read_all

DAYS = np.arange(-12, 3 * 96 + 1) / 96
AFTER = DAYS >= 0
DRAWDOWN = theis(DAYS, 0.4)
DRIFTING = 12 - DRAWDOWN - 0.04 * DAYS  # above the sensor
DIPPED = np.array([-0.05, 0.4, 1, 2, 3])
DEPTHS = 7 + theis(DIPPED, 0.4)


def tied(folder, level=DRIFTING, days=DIPPED, dips=DEPTHS, headings=("level [m]", "depth to water [m]"), **data):
    data |= {"file": saved(folder, "well.csv", DAYS, level, headings[0])}
    data |= {"dips": saved(folder, "dips.csv", days, dips, headings[1])}
    scenario = {"test": {"rate": 1}, "observation": [{"distance": 30, "data": {"vented": True, **data}}]}
    return read_all(wellcalc.load(scenario).study)[0]


@pytest.mark.parametrize(
    ("headings", "logged", "dips"),
    [
        (("level [m]", "depth to water [m]"), DRIFTING, DEPTHS),
        (("pressure [kPa]", "depth [ft]"), 9.80665 * DRIFTING, DEPTHS / 0.3048),
        (("depth to water [m]", "level [m]"), 20 - DRIFTING, 53 - DEPTHS),
        (("level [m]", "drawdown [cm]"), DRIFTING, 100 * (DEPTHS - 7)),
        (("drawdown [m]", "depth to water [m]"), 12 - DRIFTING, DEPTHS),
        (("drawdown [m]", "drawdown [m]"), 12.3 - DRIFTING, DEPTHS - 7),
    ],
)
def test_the_drift_is_taken_out_whatever_each_file_holds(tmp_path, headings, logged, dips):
    series = tied(tmp_path, logged, dips=dips, headings=headings)
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=0.003)
    assert not warned(series.log)


def test_a_stated_static_reading_counts_as_the_dips_do(tmp_path):
    assert_allclose(tied(tmp_path, static=7).values, DRAWDOWN[AFTER], atol=0.001)


def test_dips_that_show_no_drift_add_none(tmp_path):
    series = tied(tmp_path, 12 - DRAWDOWN, dips=DEPTHS + [0.002, -0.003, 0, 0.003, 0.004])
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=2e-5)


def test_the_error_of_the_drift_is_that_of_a_line_through_the_dips(tmp_path):
    days = np.array([-0.125, 1, 2, 3])
    series = tied(tmp_path, days=days, dips=7 + theis(days, 0.4))
    assert np.linalg.norm(series.shared_errors[-1]) == pytest.approx(3 * 0.003 / np.std(days) / 2, rel=0.02)


def test_a_wrong_dip_is_left_out_and_warned_of(tmp_path):
    series = tied(tmp_path, dips=DEPTHS + [0, 0, 0.1, 0, 0])
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=0.001)
    assert finding(series.log, "dips-disagree").figures == pytest.approx(
        {"time": 86400, "miss": -0.1, "left_out": 1}, abs=1e-3
    )


def test_a_dip_while_the_level_races_does_not_disagree(tmp_path):
    days = np.append(DIPPED[:1], [0.004, *DIPPED[1:]])
    series = tied(tmp_path, days=days, dips=7 + theis(days, 0.4))
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=0.001)
    assert not warned(series.log)


@pytest.mark.parametrize(
    ("logged", "chosen"),
    [
        (12 - DRAWDOWN + 0.15 * (DAYS > 0.7), slice(None)),
        (12 - DRAWDOWN / 0.3048, slice(None)),
        (12 - DRAWDOWN / 0.3048, [0, -1]),
    ],
    ids=["a slip", "a wrong unit", "a wrong unit and two dips"],
)
def test_what_is_no_drift_is_not_taken_for_one(tmp_path, logged, chosen):
    series = tied(tmp_path, logged, DIPPED[chosen], DEPTHS[chosen])
    assert_allclose(series.values, 12 - logged[AFTER], atol=2e-5)
    assert warned(series.log) == {"dips-disagree"}


def test_two_dips_give_a_drift_with_a_warning_if_it_is_large(tmp_path):
    series = tied(tmp_path, days=DIPPED[[0, -1]], dips=DEPTHS[[0, -1]])
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=0.001)
    assert warned(series.log) == {"dips-disagree"}


def test_a_tape_finds_the_response_to_the_air_but_not_the_air_itself(tmp_path):
    air = weather(DAYS, np.random.default_rng(2))
    barometer = saved(tmp_path, "air.csv", DAYS, air, "air pressure [m]")
    dips = DEPTHS + 0.5 * np.interp(DIPPED, DAYS, air)
    series = tied(
        tmp_path, DRIFTING + 0.5 * air, dips=dips, vented=False, barometer=barometer, barometric_efficiency=0.5
    )
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=0.001)
    assert not warned(series.log)


@pytest.mark.parametrize("timed_by", ["clock", "time of day", "elapsed time"])
def test_record_gives_the_dips_own_depths(tmp_path, timed_by):
    days = np.array([-0.0625, 0.25, 0.375, 0.5])
    times = {
        "clock": ["Date Time", *moments(86400 * days)],
        "time of day": ["Time", *(moment.time() for moment in moments(86400 * days))],
        "elapsed time": ["time [h]", *24 * days],
    }[timed_by]
    cells = ["depth to water [m]", *(7 + theis(days, 0.4)).round(5)]
    dips = save(tmp_path, table(*(f"{time},{cell}" for time, cell in zip(times, cells, strict=True))), "dips.csv")
    result = listed(
        tmp_path, clock_table(86400 * DAYS, DRIFTING), "--dips", dips, "--start", BEGIN, "--window", "0,1 d"
    )
    assert result.heading == "depth-to-water [m]"
    assert_allclose(result.values, 7 + DRAWDOWN[AFTER & (DAYS <= 1)], atol=0.001)


@pytest.mark.parametrize("fault", [{"days": DIPPED + 30}, {"headings": ("level [m]", "rate [L/s]")}])
def test_dips_that_cannot_be_used_are_refused(tmp_path, fault):
    assert about(raised(tied, tmp_path, **fault)) == ("invalid-value", "observation.OW1.data.dips")


def test_the_dips_are_an_input_that_no_output_replaces(tmp_path):
    tied(tmp_path)
    scenario = {"test": {"rate": 1}, "well": {"data": {"file": "well.csv", "dips": str(tmp_path / "dips.csv")}}}
    assert tmp_path / "dips.csv" in wellcalc.load(scenario).files
    assert tmp_path / "dips.csv" in wellcalc.record(tmp_path / "well.csv", dips=tmp_path / "dips.csv").files
