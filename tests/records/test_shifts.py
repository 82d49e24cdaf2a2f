"""Shifts of the sensor and ranges left out, on synthetic Theis drawdowns."""

import numpy as np
import pytest
import told
from numpy.testing import assert_allclose
from record_samples import about, clock_table, listed, raised, series_of, table
from scipy.special import exp1

from wellcalc.cli.values import parse_setting

MINUTES = np.arange(0.0, 1441, 4)
THEIS = np.append(0, 0.4 * exp1(0.7 / MINUTES[1:]))
NOISE = np.random.default_rng(1).normal(0, 0.002, len(MINUTES))


def sheet(readings, heading="drawdown [m]", minutes=MINUTES):
    return table(f"time [min],{heading}", *(f"{t:g},{value:.5f}" for t, value in zip(minutes, readings, strict=True)))


@pytest.mark.parametrize("amount", [0.12, "12 cm", "auto"])
@pytest.mark.parametrize(
    ("heading", "sign", "size"), [("drawdown [m]", 1, 1), ("level [m]", -1, 1), ("depth to water [ft]", 1, 0.3048)]
)
def test_a_shift_counts_in_the_sense_of_the_reading(tmp_path, amount, heading, sign, size):
    readings = (sign * (THEIS + NOISE - NOISE[0]) + 0.12 * (MINUTES > 602)) / size + 9 * ("drawdown" not in heading)
    series = series_of(tmp_path, sheet(readings, heading), shifts=[[602, amount]], vented=True)
    assert_allclose(series.values, THEIS + NOISE - NOISE[0], atol=0.002 if amount == "auto" else 1e-5)
    assert series.reading_sign == sign
    assert told.warned(series.log) == set()
    assert (series.shared_errors is None) == (amount != "auto")


@pytest.mark.parametrize("first_shifted", [600, 604])
def test_a_reading_at_the_very_time_goes_with_the_side_that_it_lies_on(tmp_path, first_shifted):
    series = series_of(tmp_path, sheet(THEIS + NOISE + 0.12 * (first_shifted <= MINUTES)), shifts=[[600, 0.12]])
    assert_allclose(series.values, THEIS + NOISE, atol=1e-5)


def test_an_estimated_shift_holds_the_truth_within_its_error(tmp_path):
    misses = []
    for seed in range(40):
        noise = np.random.default_rng(seed).normal(0, 0.003, len(MINUTES))
        series = series_of(tmp_path, sheet(THEIS + noise + 0.12 * (MINUTES > 602)), shifts=[[602, "auto"]])
        assert not series.shared_errors[MINUTES < 602].any()
        misses.append((series.values - THEIS - noise)[-1] / series.shared_errors[-1, 0])
    assert 0.5 < np.std(misses) < 1.3


def test_a_shift_is_estimated_across_an_excluded_hour_and_not_across_the_stop(tmp_path):
    drawdown = THEIS - 0.4 * exp1(0.7 / (MINUTES - 720).clip(1e-9))
    is_lifted = (MINUTES >= 620) & (MINUTES <= 680)
    readings = np.where(is_lifted, 8, drawdown + NOISE - 0.3 * (MINUTES > 680) + 0.05 * (MINUTES > 1002))
    data = {"shifts": [[1002, "auto"], [650, "auto"]], "exclude": [[620, "680 min"], 4]}
    series = series_of(tmp_path, sheet(readings), {"rate": 1, "duration": 720}, **data)
    assert_allclose(series.values, (drawdown + NOISE)[~is_lifted & (MINUTES != 4)], atol=0.005)
    error = raised(series_of, tmp_path, sheet(readings), {"rate": 1, "duration": 720}, shifts=[[721, "auto"]])
    assert about(error) == ("too-few-readings", "well.data.shifts")


@pytest.mark.parametrize("stated", [[602, -0.12], [602, 12], [570, "auto"], [630, 0.12]])
def test_a_wrong_sign_unit_or_time_is_warned_of_and_the_remedy_mends_it(tmp_path, stated):
    content = sheet(THEIS + NOISE + 0.12 * (MINUTES > 602))
    remedy = told.finding(series_of(tmp_path, content, shifts=[stated]).log, "doubtful-shift").remedy
    mended = series_of(tmp_path, content, shifts=remedy["well.data.shifts"])
    assert_allclose(mended.values, THEIS + NOISE, atol=0.002)
    assert told.warned(mended.log) == set()


@pytest.mark.parametrize(
    "data",
    [
        {"shifts": [600, 0.1]},
        {"shifts": [[600, "much"]]},
        {"shifts": [[6000, 0.1]]},
        {"shifts": [[600, 0.1], ["10 h", 0.2]]},
        {"exclude": [[700, 600]]},
        {"exclude": [[601, 602]]},
    ],
)
def test_an_entry_that_cannot_be_meant_is_refused(tmp_path, data):
    assert about(raised(series_of, tmp_path, sheet(THEIS), **data)) == ("invalid-value", f"well.data.{[*data][0]}")


@pytest.mark.parametrize("shifts", ["250,2", "[250,2]", "[[250, 60.96 cm]]", "09:09:10,auto"])
def test_the_flags_take_pairs_and_ranges_and_a_bare_amount_is_in_the_files_unit(tmp_path, shifts):
    seconds = np.arange(0, 600, 60)
    content = clock_table(seconds, 5 + 2 * (seconds > 250), "level [ft]")
    result = listed(tmp_path, content, "--shifts", shifts, "--exclude", "[60,120],540")
    assert result.times == [0, 180, 240, 300, 360, 420, 480]
    assert_allclose(result.values, 5)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("shifts", "[600,auto],[900,12 cm]", [[600, "auto"], [900, "12 cm"]]),
        ("shifts", "", None),
        ("exclude", "[[900,1500]]", [[900, 1500]]),
        ("rows", "14,25", [14, 25]),
        ("where", "well=007, depth=3", {"well": "007", "depth": "3"}),
        ("where", "{ distance = 30 }", {"distance": 30}),
        ("where", "{well=OW 1}", {"well": "OW 1"}),
    ],
)
def test_a_setting_may_be_typed_without_its_brackets(name, text, value):
    assert parse_setting(f"well.data.{name}", text) == value
