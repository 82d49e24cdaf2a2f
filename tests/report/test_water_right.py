"""The report of a forecast, against Theis's formula summed over the seasons."""

import numpy as np
import pytest
from report_reader import Page, number
from scipy.special import exp1

import wellcalc

T, S, DISTANCE, YEAR = 300.0, 0.05, 400.0, 365.25
SITE = {
    "aquifer": {"transmissivity": T, "storativity": S},
    "observation": [{"name": "farm", "distance": DISTANCE}],
    "test": {"steps": [[120, 1000], [270, 0]], "repeat": "1 yr"},
}


def seasons(days):
    """The drawdown at the farm for 1,000 m3/d in season."""
    starts = (np.arange(4)[:, None] * YEAR + [120, 270]).ravel()
    elapsed = (days[:, None] - starts).clip(1e-9)
    return 1000 / (4 * np.pi * T) * exp1(DISTANCE**2 * S / (4 * T * elapsed)) @ np.tile([1, -1], 4)


@pytest.fixture(scope="module")
def page():
    return Page(wellcalc.report(SITE | {"times": {"values": [100, "3.5 yr"]}}).text)


def test_it_is_titled_as_a_water_right_report_and_states_the_schedule_in_a_line(page):
    assert "Water-right report" in page.text
    assert "1000 m³/d from 120 d until 270 d, repeated every year" in page.text


def test_it_gives_the_neighbours_true_peak_and_a_map_of_that_moment(page):
    days = np.linspace(0, 3.5 * YEAR, 200_000)
    _, peak, when, _ = page.row("farm")
    assert number(peak) == pytest.approx(seasons(days).max(), rel=5e-4)
    assert when == f"{days[seasons(days).argmax()]:.0f} d (year 3)"
    assert any(f"Drawdown after {when.split()[0][:3]}" in each and "farm" in each for each in page.pictures())


def test_it_gives_the_volume_of_each_year_and_of_the_last_part_of_one(page):
    rows = {name: number(volume) for name, volume in page.table("Year", "Pumped (m³)")}
    assert rows == {"1 to 3, in each": 150_000, "4 (the first 182.6 d)": 62_625, "In all": 512_625}


def test_a_yield_without_a_forecast_is_followed_by_what_pumping_it_does():
    page = Page(wellcalc.report(SITE | {"test": {}}, at="2 yr", limit={"farm": 1}).text)
    rate = 4 * np.pi * T / exp1(DISTANCE**2 * S / (4 * T * 2 * YEAR))
    assert number(page.row("1 to 2, in each")[0]) == pytest.approx(rate * YEAR, rel=1e-4)
    assert page.text.rindex("2 Yield") < page.text.rindex("4 Drawdown at this yield")
