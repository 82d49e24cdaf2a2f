"""Learning a trend, the response to the air and Earth tides from a rest, in synthetic records."""

import numpy as np
import pytest
from long_records import natural, saved, theis, weather
from record_samples import about, clock_table, listed, raised, save
from told import finding, warned

import wellcalc
from wellcalc.records.series import read_all

DAYS = np.arange(-14 * 48, 3 * 48 + 1) / 48
TRANSMISSIVITY = 1500  # m2/d, at 500 m3/d and 240 m with S = 2e-4
DRAWDOWN = theis(DAYS, 500 / (4 * np.pi * TRANSMISSIVITY), 240**2 * 2e-4 / (4 * TRANSMISSIVITY))
ALL = {"trend": 0.003, "efficiency": 0.6, "lag_hours": 3, "tide": 0.012}


def piezometer(folder, terms=ALL, seed=0, added=0.0, sealed=False, test=None, **data):
    rng = np.random.default_rng(seed)
    air = weather(DAYS, rng)
    level = 20 - DRAWDOWN + natural(DAYS, air, **terms) + rng.normal(0, 0.001, len(DAYS)) + added + sealed * air
    keys = {
        "file": saved(folder, "well.csv", DAYS, level, "level [m]"),
        "barometer": saved(folder, "air.csv", DAYS, air, "air pressure [m]"),
        "vented": not sealed,
        "background": [-14, 0],
    }
    return {"test": {"rate": 500, **(test or {})}, "observation": [{"distance": 240, "data": keys | data}]}


def series_of(scenario):
    return read_all(wellcalc.load(scenario).study)[0]


@pytest.mark.parametrize("data", [{}, {"sealed": True}, {"trend": "1 mm/d", "barometric_efficiency": 0.3}])
def test_the_drawdown_comes_out_from_under_air_tides_and_trend(tmp_path, data):
    fit = wellcalc.fit(piezometer(tmp_path, **data))
    assert fit["aquifer.transmissivity"] == pytest.approx(TRANSMISSIVITY, rel=0.02)
    assert fit.rmse < 0.0015 and not warned(fit)


@pytest.mark.parametrize(
    ("terms", "shown"),
    [
        ({}, {}),
        ({"trend": -0.002}, {"trend": -0.002 / 86400}),
        ({"efficiency": 0.4}, {"air_range": None}),
        ({"tide": 0.004}, {"tidal_range": None}),
    ],
)
def test_only_the_terms_that_show_are_kept(tmp_path, terms, shown):
    series = series_of(piezometer(tmp_path, terms))
    figures = finding(series.log, "background-removed").figures
    assert figures.keys() & {"trend", "air_range", "tidal_range"} == shown.keys()
    assert figures.get("trend", 0) == pytest.approx(shown.get("trend", 0), rel=0.03)
    assert np.std(series.values - DRAWDOWN[DAYS >= 0]) < 0.0012


@pytest.mark.parametrize(("rest", "wander"), [(3, 0), (14, 0.0005)])
def test_what_is_left_of_the_background_lies_within_its_errors(tmp_path, rest, wander):
    misses = []
    for seed in range(12):
        walk = np.cumsum(np.random.default_rng(100 + seed).normal(0, wander, len(DAYS)))
        series = series_of(piezometer(tmp_path, seed=seed, added=walk, background=[-rest, 0]))
        left = series.values - DRAWDOWN[DAYS >= 0]
        errors = series.shared_errors[-24:].mean(axis=0) - series.shared_errors[:24].mean(axis=0)
        misses.append((left[-24:].mean() - left[:24].mean()) / np.hypot(np.linalg.norm(errors), 0.001 / 12**0.5))
    assert 0.4 < np.sqrt(np.mean(np.square(misses))) < 1.6


def test_a_shorter_rest_widens_the_interval(tmp_path):
    def width(rest):
        fit = wellcalc.fit(piezometer(tmp_path, background=[-rest, 0]))
        return np.ptp(fit.to_data()["parameters"]["aquifer.transmissivity"]["interval"])

    assert width(2) > 1.5 * width(14)


def test_strays_in_the_rest_do_no_harm_and_a_leap_is_warned_of(tmp_path):
    series = series_of(piezometer(tmp_path, added=0.5 * np.isin(DAYS, [-9, -2.5])))
    assert np.std(series.values - DRAWDOWN[DAYS >= 0]) < 0.0015 and not warned(series.log)
    slipped = piezometer(tmp_path, added=0.08 * (DAYS > -5))
    assert finding(series_of(slipped).log, "doubtful-rest").subject.span[0] == -5 * 86400
    series = series_of(piezometer(tmp_path, added=0.08 * (DAYS > -5), shifts=[[-5, 0.08]]))
    assert np.std(series.values - DRAWDOWN[DAYS >= 0]) < 0.0015 and not warned(series.log)


@pytest.mark.parametrize(
    ("rest", "code"),
    [
        ([-1, 0], "too-few-readings"),
        ([-40, -20], "too-few-readings"),
        ([-14, -11.5], "too-few-readings"),
        ([-14, 1], "invalid-value"),
        ([0, -14], "invalid-value"),
        (-14, "invalid-value"),
        (["soon", 0], "invalid-value"),
    ],
)
def test_a_rest_that_will_not_do_is_refused(tmp_path, rest, code):
    assert about(raised(series_of, piezometer(tmp_path, background=rest))) == (code, "observation.OW1.data.background")


def test_a_rest_soon_after_the_pumping_is_doubted(tmp_path):
    series = series_of(piezometer(tmp_path, test={"duration": 0.5}, background=[1, 3]))
    assert "doubtful-rest" in warned(series.log)


def test_record_takes_a_rest_by_the_clock(tmp_path):
    air = weather(DAYS, np.random.default_rng(0))
    seconds = (DAYS + 14) * 86400
    barometer = save(tmp_path, clock_table(seconds, air, "air pressure [m]"), "air.csv")
    flags = ["--vented", "--barometer", barometer, "--start", "2021-04-08 09:05", "--static", "auto"]
    text = clock_table(seconds, 20 - DRAWDOWN + natural(DAYS, air, **ALL))
    result = listed(tmp_path, text, *flags, "--background", "2021-03-26 00:00,2021-04-08 09:05")
    assert result.values == pytest.approx(DRAWDOWN[DAYS >= 0], abs=0.001)
