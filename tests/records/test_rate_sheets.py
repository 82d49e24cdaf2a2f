"""Synthetic files of rates as they are kept: by a meter, beside each reading, and by the calendar month."""

import numpy as np
import pytest
from record_samples import assert_unreadable, raised, save, steps_in, table
from scipy.special import exp1
from told import codes, warned

import wellcalc


def read(folder, *lines, **test):
    """The steps in minutes and m3/d, and the log."""
    steps, log = steps_in(wellcalc.load({"test": {"steps": str(save(folder, table(*lines))), **test}}))
    return [(round(start / 60, 6), round(rate * 86400, 6)) for start, rate in steps], log


def metered(rates):
    return ["time [min],rate [m3/d]", *(f"{10 * row},{rate}" for row, rate in enumerate(rates))]


@pytest.mark.parametrize("code", [9999, 999.9, 99999, 32767, 65535, 7999, -99, -9999, -7999])
@pytest.mark.parametrize("around", [(310, 325, 318, 0), (310, 0, 0, 312), (40, 0, 45, 0)])
def test_a_loggers_code_is_never_pumped(tmp_path, code, around):
    rates = [around[0], around[1], code, *around[2:]]
    assert_unreadable(raised(read, tmp_path, *metered(rates)), f'line 4: "{code}"')


@pytest.mark.parametrize("rates", [[0, 9999, 0], [4000, 7000, 9999, 0], [9950, 9999, 9980, 0], [-80, -99, -120, 0]])
def test_a_true_rate_that_equals_such_a_code_is_pumped(tmp_path, rates):
    steps, log = read(tmp_path, *metered(rates))
    assert ([rate for _, rate in steps if rate], log.warnings) == ([rate for rate in rates if rate], [])


def test_a_lone_rate_far_above_the_rest_is_warned_of(tmp_path):
    assert warned(read(tmp_path, *metered([310, 325, 3180, 322, 330, 327, 0]))[1]) == {"doubtful-rates"}
    assert warned(read(tmp_path, *metered([50, 100, 200, 400, 800, 1600, 0]))[1]) == set()


STEPS = [(0, 300), (60, 500), (120, 750), (180, 0)]
EVEN = np.arange(5, 241, 5)
CLOSING_IN = np.concatenate([start + np.array([1, 2, 3, 5, 7, 10, 15, 20, 30, 45, 60]) for start, _ in STEPS])


def theis(minutes, distance):
    """For T = 120 m2/d and S = 2e-4."""
    starts, rates = np.transpose(STEPS)
    days = (minutes[:, None] - starts).clip(1e-12) / 1440
    return exp1(distance**2 * 2e-4 / (480 * days)) @ np.diff(rates, prepend=0) / (480 * np.pi)


@pytest.mark.parametrize("distance", [0.15, 25])
@pytest.mark.parametrize("minutes", [EVEN, CLOSING_IN], ids=["even", "closing in"])
@pytest.mark.parametrize(("heading", "static", "sign"), [("drawdown [m]", 0, 1), ("Wasserstand [m]", 40, -1)])
@pytest.mark.parametrize("noted", ["after it began", "as it began", "after it began, from a row at rest"])
def test_a_rate_noted_beside_each_reading(tmp_path, distance, minutes, heading, static, sign, noted):
    if noted != "after it began":
        minutes = np.append(0, minutes)
    step = np.searchsorted([start for start, _ in STEPS], minutes, "right" if noted == "as it began" else "left")
    rates = np.array([0, *(rate for _, rate in STEPS)])[step]
    rows = zip(minutes, static + sign * theis(minutes, distance), rates, strict=True)
    steps, log = read(tmp_path, f"time [min],{heading},rate [m3/d]", *(f"{t},{s:.2f},{q}" for t, s, q in rows))
    assert (steps, log.warnings) == (STEPS, [])
    assert ("rate-times" in codes(log)) == (noted != "as it began")


def test_such_a_sheet_gives_the_transmissivity(tmp_path):
    minutes = EVEN[EVEN <= 180]
    rows = zip(minutes, theis(minutes, 25), np.repeat([300, 500, 750], 12), strict=True)
    file = str(save(tmp_path, table("time [min],s [m],Q [m3/d]", *(f"{t},{s:.3f},{q}" for t, s, q in rows))))
    fit = wellcalc.fit(wellcalc.load({"test": {"steps": file}, "observation": [{"distance": 25, "data": file}]}))
    assert (fit.parameters["aquifer.transmissivity"].value, warned(fit)) == (pytest.approx(120, rel=2e-3), set())


@pytest.mark.parametrize(
    ("rows", "steps"),
    [
        (["0,3.0,300", "60,5.3,500", "120,8.2,750", "180,0.4,0"], STEPS),  # each step's last drawdown
        ([f"{900 + 5 * row},{12 + row / 10},300" for row in range(6)], [(900, 300)]),  # a well that starts late
        ([f"{5 + 5 * row},{row / 10},300" for row in range(6)], [(5, 300)]),  # with no drawdown yet
    ],
)
def test_other_tables_with_a_level_keep_their_times(tmp_path, rows, steps):
    assert read(tmp_path, "time [min],drawdown [m],rate [m3/d]", *rows)[0] == steps


def test_rates_that_seem_to_be_noted_late_are_warned_of_where_no_level_shows_it(tmp_path):
    lines = ["time [min],rate [m3/d]", "5,300", "10,300", "15,500", "20,500"]
    assert warned(read(tmp_path, *lines)[1]) == {"doubtful-rates"}


@pytest.mark.parametrize(
    ("heading", "cubic_metres"),
    [
        ("rate [m3/month]", 1),
        ("Volume (m³ per month)", 1),
        ("Monthly volume (ML)", 1000),
        ("Pumpage (ac-ft/mo)", 1233.48183754752),
        ("Entnahme [m3/Monat]", 1),
    ],
)
@pytest.mark.parametrize(
    ("time_heading", "dates"),
    [
        ("date", ["2024-01-01", "2024-02-01", "2024-03-01", "2024-04-01"]),
        ("Month ending", ["31/01/2024", "29/02/2024", "31/03/2024", "30/04/2024"]),
        ("Month", ["2024-01", "2024-02", "2024-03", "2024-04"]),
        ("Month", ["01/2024", "02/2024", "3/2024", "4/2024"]),
        ("Month", ["Jan 2024", "February 2024", "Mar-2024", "Apr 2024"]),
        ("Year,Month", ["2024,1", "2024,2", "2024,3", "2024,4"]),
    ],
)
def test_volumes_by_calendar_month(tmp_path, heading, cubic_metres, time_heading, dates):
    volumes = [500 * 31, 400 * 29, 600 * 31, 0]
    rows = [f"{date},{volume / cubic_metres:.12f}" for date, volume in zip(dates, volumes, strict=True)]
    steps, _ = read(tmp_path, f"{time_heading},{heading}", *rows, start="2024-01-01")
    assert steps == [(0, 500), (31 * 1440, 400), (60 * 1440, 600), (91 * 1440, 0)]


def test_without_a_calendar_a_month_is_a_twelfth_of_a_year(tmp_path):
    assert read(tmp_path, "time [min],rate [m3/month]", "0,3043.75", "9,0")[0] == [(0, 100), (9, 0)]


def test_a_volume_that_may_be_a_meters_total_is_refused(tmp_path):
    error = raised(read, tmp_path, "date,Volume (m3)", "2024-01-01,15500", "2024-02-01,29500", start="2024-01-01")
    assert "m3/month" in error.advice


def test_a_code_that_is_not_known_is_warned_of_though_it_lasts(tmp_path):
    assert warned(read(tmp_path, *metered([31, 32, 8888, 8888, 33, 32, 31, 0]))[1]) == {"doubtful-rates"}
    assert warned(read(tmp_path, *metered([31, 32, 150, 150, 33, 32, 31, 0]))[1]) == set()


@pytest.mark.parametrize(("side", "first"), [("left", 10), ("right", 0)], ids=["after it began", "as it began"])
@pytest.mark.parametrize("distance", [80, 200])
@pytest.mark.parametrize("seed", range(4))
def test_a_distant_wells_late_and_noisy_response_moves_no_step(tmp_path, side, first, distance, seed):
    minutes = np.arange(first, 241, 10)
    rates = np.array([0, 300, 500, 750, 0])[np.searchsorted([0, 60, 120, 180], minutes, side)]
    depths = 5 + theis(minutes, distance) + np.random.default_rng(seed).normal(0, 0.005, len(minutes))
    rows = (f"{t},{depth:.2f},{q}" for t, depth, q in zip(minutes, depths, rates, strict=True))
    assert read(tmp_path, "time [min],DTW [m],rate [m3/d]", *rows)[0] == STEPS


@pytest.mark.parametrize("ends", [("2024-01-31", "2024-03-31"), ("2024-02-01", "2024-04-01")])
def test_months_with_ends_leave_the_pump_off_in_the_others(tmp_path, ends):
    rows = [f"2024-01-01,{ends[0]},15500", f"2024-03-01,{ends[1]},12400"]
    steps, _ = read(tmp_path, "From,To,Volume (m3/month)", *rows, start="2024-01-01")
    assert steps == [(0, 500), (31 * 1440, 0), (60 * 1440, 400), (91 * 1440, 0)]


def test_a_month_that_is_left_out_is_asked_for(tmp_path):
    lines = ["Month,Volume (m3/month)", "2024-01,15500", "2024-03,12400"]
    assert_unreadable(raised(read, tmp_path, *lines, start="2024-01-01"), "2024-02")
    steps, _ = read(tmp_path, *lines[:2], "2024-02,0", "2024-04,12000", start="2024-01-01")
    assert steps == [(0, 500), (31 * 1440, 0), (91 * 1440, 400)]


@pytest.mark.parametrize(("dates", "line"), [(("Jan-24", "Feb-24"), 2), (("01/01/2024", "01/02/2024"), 3)])
def test_months_that_may_be_days_are_quoted(tmp_path, dates, line):
    error = raised(read, tmp_path, "Month,m3/month", *(f"{date},15500" for date in dates), start="2024-01-01")
    assert f'line {line}: "{dates[line - 2]}"' in str(error)


def test_volumes_that_may_have_points_between_their_thousands_are_not_guessed(tmp_path):
    lines = ["Monat;Entnahme [m3/Monat]", "2024-01;15.500", "2024-02;11.600"]
    assert raised(read, tmp_path, *lines, start="2024-01-01").code == "ambiguous-file"
    assert read(tmp_path, *(line.replace("00", "00,0") for line in lines), start="2024-01-01")[0] == [
        (0, 500),
        (31 * 1440, 400),
    ]
