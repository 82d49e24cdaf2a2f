"""The report of a forecast, against Theis's formula summed over the seasons."""

import numpy as np
import pytest
from report_reader import Page, number
from scipy.integrate import quad
from scipy.special import erfc, exp1
from told import warned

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


def test_it_gives_the_volume_of_each_year_up_to_the_one_that_holds_the_last_time(page):
    rows = {name: number(volume) for name, volume in page.table("Year", "Pumped (m³)")}
    assert rows == {"1 to 4, in each": 150_000, "In all": 600_000}


def test_a_yield_without_a_forecast_is_followed_by_what_pumping_it_does():
    page = Page(wellcalc.report(SITE | {"test": {}}, at="2 yr", limit={"farm": 1}).text)
    since_stop = np.geomspace(1e-3, 100, 2000)  # the farm's peak comes after the two years
    begun, stopped = (exp1(DISTANCE**2 * S / (4 * T * days)) for days in (2 * YEAR + since_stop, since_stop))
    rate = 4 * np.pi * T / (begun - stopped).max()
    assert "The yield over 2 yr" in page.text
    assert number(page.row("1 to 2, in each")[0]) == pytest.approx(rate * YEAR, rel=1e-4)
    assert page.text.rindex("2 Yield") < page.text.rindex("4 Drawdown at this yield")


def test_a_rivers_depletion_is_glover_and_balmers_by_the_year_and_at_its_peak():
    river = {"name": "river", "type": "constant-head", "distance": 800}
    site = {"aquifer": SITE["aquifer"], "boundary": [river], "test": {"rate": 1000}, "times": {"values": [9, "2 yr"]}}
    page = Page(wellcalc.report(site).text)

    def lost(days):
        return 1000 * erfc(np.sqrt(800**2 * S / (4 * T * days)))

    assert number(page.row("river")[0]) == pytest.approx(lost(2 * YEAR), rel=5e-4) and "Glover-Balmer" in page.text
    for year, (_, pumped, depleted, share) in enumerate(page.table("Year")[:2]):
        expected = quad(lost, year * YEAR, (year + 1) * YEAR)[0]
        assert [number(pumped), number(depleted)] == pytest.approx([1000 * YEAR, expected], rel=1e-4)
        assert number(share) == pytest.approx(expected / (10 * YEAR), abs=0.06)


def test_a_leaky_stream_is_in_the_map_the_section_the_plan_and_the_assumptions():
    creek = {"name": "creek", "type": "stream", "distance": 250, "conductance": 3}
    page = Page(wellcalc.report(SITE | {"boundary": [creek], "times": {"values": [200, 300]}}).text)
    assert ["creek" in each for each in page.pictures()].count(True) == 3
    assert "Hunt 1999" in page.text and "never runs dry" in page.text and "no boundary lies" not in page.text


def test_the_levels_beside_a_stream_are_judged_though_its_depletion_does_not_judge_them_again(undrawn):
    river = {"name": "river", "type": "constant-head", "distance": 800}
    well = {"radius": 0.1, "static_level": 9, "screen": [10, 20]}  # 1 m of water over it, and Theis gives about 4 m
    site = SITE | {"aquifer": SITE["aquifer"] | {"top": 10, "thickness": 10}, "well": well, "boundary": [river]}
    assert "screen-exposed" in warned(wellcalc.report(site | {"times": {"values": [100, 300]}}))
