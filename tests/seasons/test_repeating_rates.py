"""Pumping that repeats, against the same steps summed one by one."""

from pathlib import Path

import numpy as np
import pytest
import theis_sums
import told
from command_line import assert_refused, columns, edited, run_in
from numpy.testing import assert_allclose
from scipy.special import k0
from theis_sums import AQUIFER, DAY, MONTHS, SEASON, T, scenario, written_out

import wellcalc

PUMPS = {
    "a season": [SEASON],
    "a season that is cut short": [SEASON | {"duration": 1000}],
    "an end between seasons": [SEASON | {"duration": 1100}],
    "an end in the first season": [SEASON | {"duration": 200}],
    "a last step that runs to the period's end": [{"steps": [[200, 900]], "repeat": 300}],
    "a cycle that never rests": [{"steps": [[0, 900], [40, 300], [70, 900]], "repeat": 100}],
    "a step that closes the cycle": [{"steps": [[0, 900], [40, 300], [100, 0]], "repeat": 100}],
    "one step from the start": [{"steps": [[0, 900]], "repeat": 7}],
    "storage and recovery": [{"steps": [[0, -800], [100, 0], [180, 1200], [250, 0]], "repeat": 365.25}],
    "months": [{"monthly_rates": MONTHS}],
    "months that end": [{"monthly_rates": MONTHS, "duration": 900}],
    "a field": [
        {"name": "A", "rate": 400},
        {"name": "B", "x": 300, "duration": 1000} | SEASON,
        {"name": "C", "y": -200} | DAY,
        {"name": "D", "x": -150, "monthly_rates": MONTHS},
    ],
}
TIMES = [0, 100, 120, 121, 270, 300, 365.25, 485.25, 600.2, 1000, 1001, 3000.7]


def assert_close(got, wanted):
    """To the tolerance of horizontal flow."""
    assert_allclose(got, wanted, rtol=1e-7, atol=1e-9 * np.abs(wanted).max())


@pytest.mark.parametrize("wells", PUMPS.values(), ids=PUMPS)
def test_cycles_draw_down_as_their_steps_do_one_by_one(wells):
    result = wellcalc.drawdown(scenario(wells, 60, 10, TIMES))
    assert_close(result["OW1"], theis_sums.drawdown(wells, 60, 10, TIMES[-1])(TIMES))
    assert result.warnings == []


@pytest.mark.parametrize("wells", PUMPS.values(), ids=PUMPS)
def test_the_volume_is_that_of_all_the_steps(wells):
    volume = np.zeros(len(TIMES))
    for starts, rates in (written_out(each, TIMES[-1]) for each in wells):
        volume += np.maximum(np.array(TIMES)[:, None] - starts, 0) @ np.diff(rates, prepend=0)
    assert_close(wellcalc.flux(scenario(wells, 60, 10, TIMES))["volume"], volume)


def test_ten_hours_a_day_for_twenty_years():
    folder = Path(__file__).parent
    wanted = np.loadtxt(folder / "day-and-night.drawdown.csv", delimiter=",", skiprows=2)
    result = wellcalc.drawdown(folder / "day-and-night.toml")
    assert_close(result["well"], wanted[:, 1])
    assert_close(result["OW1"], wanted[:, 2])


def test_a_hundred_million_cycles_act_far_off_as_their_mean_rate():
    flicker = {"steps": [[0, 1500], [4e-5, 0]], "repeat": 1e-4}
    result = wellcalc.drawdown(scenario([flicker], 500, 0, [9999.99995]))
    assert_allclose(result["OW1"], theis_sums.drawdown([{"rate": 600}], 500, 0, 1e4)([1e4]), rtol=1e-7)


def test_at_a_change_the_earlier_rate_holds_in_every_cycle():
    pump = {"steps": [["8 h", 1500], ["18 h", 0]], "repeat": "1440 min"}
    times = [f"{24 * day + hour} h" for day in (0, 1, 3, 7299) for hour in (8, 18)]
    assert list(wellcalc.flux(scenario([pump], 60, 0, times))["inflow"]) == pytest.approx([0, 1500] * 4)


def test_a_real_well_repeats_as_it_does_with_its_steps_written_out():
    aquifer = {"thickness": 20, "conductivity": 10, "specific_storage": 1e-5, "specific_yield": 0.1}
    well = {"radius": 0.15, "casing_radius": 0.3, "screen": [8, 16], "loss_coefficient": 1e-7}
    site = {"aquifer": aquifer, "well": well, "times": {"values": [0.2, 5.401, 9.3, 12]}}
    pump = DAY | {"duration": 9.35}
    cycles, steps = (wellcalc.flux(site | {"test": each}) for each in (pump, {"steps": written_out(pump, 12).T}))
    for name in ("inflow", "volume"):
        assert_allclose(cycles[name], steps[name], rtol=2e-5, atol=2e-7 * steps[name].max())


def test_the_mean_of_a_late_cycle_is_the_steady_drawdown_of_its_mean_rate():
    times = 5000 + (np.arange(100) + 0.5) / 100
    result = wellcalc.drawdown(scenario([DAY], 60, 0, times) | {"aquitard": {"resistance": 100}})
    assert result["OW1"].mean() == pytest.approx(600 / (2 * np.pi * T) * k0(60 / np.sqrt(T * 100)), rel=1e-6)


def test_what_cycles_took_from_a_closed_aquifer_stays_missing():
    closed = scenario([SEASON | {"duration": 1000}], 60, 0, [np.inf]) | {
        "boundary": [{"type": "no-flow", "radius": 900}]
    }
    volume = 1500 * (150 + 150 + 149.5)
    assert wellcalc.drawdown(closed)["OW1"][0] == pytest.approx(volume / (0.12 * np.pi * 900**2), rel=1e-7)


def test_a_cross_check_inversion_follows_cycles():
    result = wellcalc.drawdown(scenario([SEASON], 60, 0, [300, 900]), set={"solver.inversion": "stehfest"})
    assert_allclose(result["OW1"], theis_sums.drawdown([SEASON], 60, 0, 900)([300, 900]), rtol=1e-3)


@pytest.mark.parametrize("pump, last", [(SEASON, 7305), (DAY, 20), (DAY | {"duration": 7300}, 2 * 7299.4)])
def test_the_default_times_show_the_pump_on_and_off(pump, last):
    result = wellcalc.flux({"aquifer": AQUIFER, "test": pump})
    assert result["time"][-1] == pytest.approx(last) and result.rows < 400
    assert 0.3 < np.mean(result["inflow"] > 0) < 0.7


def test_a_map_is_of_the_cycles_too():
    result = wellcalc.drawdown_map(scenario([SEASON], 60, 0, [1]), at=3500, extent=(50, 150, 0, 0), spacing=50)
    assert_close(result["drawdown"], [theis_sums.drawdown([SEASON], x, 0, 3500)(3500) for x in (50, 100, 150)])


def test_readings_of_a_pump_on_a_timer_are_fitted(tmp_path):
    times = np.linspace(0.05, 6, 120)
    rows = zip(times, theis_sums.drawdown([DAY], 20, 0, 6)(times), strict=True)
    (tmp_path / "ow1.csv").write_text("time [d],drawdown [m]\n" + "".join(f"{t:.4f},{s:.5f}\n" for t, s in rows))
    tested = {"test": DAY, "observation": [{"distance": 20, "data": tmp_path / "ow1.csv"}]}
    assert wellcalc.fit(tested).parameters["aquifer.transmissivity"].value == pytest.approx(T, rel=1e-4)


def test_pumping_that_repeats_for_ever_has_no_steady_state(tmp_path):
    text = edited(("rate = 500", "steps = [[0, 500], [0.4, 0]]\nrepeat = 1\n[aquitard]\nresistance = 100"))
    table = columns(run_in(tmp_path, text=text, command="steady"))
    assert "repeats for ever" in table["remark"][0] and table["drawdown [m]"] == ["", ""]
    assert_refused(run_in(tmp_path, "-t", "inf", text=text), "duration", code="no-steady-state")


def test_a_rate_that_a_flag_gives_displaces_the_seasons(tmp_path):
    for pumping in ("steps = [[0, 9], [0.4, 0]]\nrepeat = 1", f"monthly_rates = {MONTHS}"):
        seasonal = run_in(tmp_path, "-Q", 500, text=edited(("rate = 500", pumping)))
        assert columns(seasonal) == columns(run_in(tmp_path))


def test_a_file_of_rates_may_repeat(tmp_path):
    (tmp_path / "rates.csv").write_text("time [d],rate [m3/d]\n120,1500\n270,0\n")
    result = wellcalc.drawdown(scenario([SEASON | {"steps": tmp_path / "rates.csv"}], 60, 0, TIMES))
    assert_close(result["OW1"], theis_sums.drawdown([SEASON], 60, 0, TIMES[-1])(TIMES))


INVALID, PERIOD, MONTHLY = "invalid-value", "test.repeat", "test.monthly_rates"

# The pumping; the error's code and key; and the other keys and the values that it must quote.
BAD = {
    "a period shorter than its steps": (
        "steps = [[120, 9], [270, 0]]\nrepeat = 200",
        INVALID,
        PERIOD,
        "= 200",
        "270 d",
    ),
    "a rate that starts as the period ends": ("steps = [[0, 9], [1, 5]]\nrepeat = 1", INVALID, PERIOD, "= 1", "1 d"),
    "a period of 0": ("steps = [[0, 9], [1, 0]]\nrepeat = 0", INVALID, PERIOD, "= 0"),
    "a period that is no time": ('steps = [[0, 9], [1, 0]]\nrepeat = "3 m"', INVALID, PERIOD, '"3 m"', '"2.5 d"'),
    "a period without steps": ("repeat = 7", "missing-key", "test.steps", "test.repeat = 7"),
    "a period with a constant rate": ("rate = 9\nrepeat = 7", INVALID, "test.rate", "test.repeat = 7"),
    "eleven months": (f"monthly_rates = {MONTHS[:11]}", INVALID, MONTHLY, " 11 ", " 12 "),
    "one month": ("monthly_rates = 5", INVALID, MONTHLY, "= 5", " 12 "),
    "a month that is no rate": (f"monthly_rates = {[*MONTHS[:11], '5 m']}", INVALID, MONTHLY, " 12 ", "m3/d"),
    "months and steps": (f"monthly_rates = {MONTHS}\nsteps = [[0, 9]]", INVALID, MONTHLY, "test.steps"),
    "months and a period": (f"monthly_rates = {MONTHS}\nrepeat = 365", INVALID, MONTHLY, "test.repeat = 365"),
    "months in a slug test": (f'type = "slug"\nmonthly_rates = {MONTHS}', "unsuited", MONTHLY, "slug"),
    "an end before the season": (f"monthly_rates = {MONTHS}\nduration = 20", INVALID, "test.duration", "= 20"),
    "too many cycles": ("steps = [[0, 9], [1e-11, 0]]\nrepeat = 2e-11", "too-large", None, "1,000,000,000"),
}


@pytest.mark.parametrize("case", BAD.values(), ids=BAD)
def test_bad_seasons_are_refused_by_key(tmp_path, case):
    pumping, code, key, *quoted = case
    result = run_in(tmp_path, text=edited(("rate = 500", pumping)))
    assert_refused(result, "site.toml", key or "", *quoted, code=code, key=key)


def test_a_map_without_a_time_is_of_the_last_seasons_end():
    site, grid = scenario([SEASON], 60, 0, [730]), {"extent": (50, 100, 0, 0), "spacing": 50}
    result = wellcalc.drawdown_map(site, **grid)
    assert_close(result["drawdown"], [theis_sums.drawdown([SEASON], x, 0, 730)(365.25 + 270) for x in (50, 100)])
    at_rest = told.finding(wellcalc.drawdown_map(site, at=730, **grid), "map-at-rest")
    assert at_rest.subject.span == pytest.approx((635.25 * 86400, 730 * 86400))


def test_many_wells_that_change_their_rates_on_the_same_days_beside_one_that_repeats():
    random = np.random.default_rng(5)
    wells = [
        {"name": f"W{n}", "x": 40 * n, "steps": [[day, 100 * int(random.integers(-1, 4))] for day in range(n % 3, 20)]}
        for n in range(12)
    ]
    wells.append({"name": "timer", "y": 90} | DAY)
    times = [*random.uniform(0, 30, 60), 0, 1, 7]
    assert_close(
        wellcalc.drawdown(scenario(wells, 60, 10, times))["OW1"], theis_sums.drawdown(wells, 60, 10, 30)(times)
    )
