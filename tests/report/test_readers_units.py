"""Times, resistances and sums of layers, as a reader is given them. All data are synthetic."""

import re

import numpy as np
import pytest
from report_reader import Page, number
from scipy.special import exp1

import wellcalc
from wellcalc.units import TIME, UnitSystem, parse_unit

MINUTES = UnitSystem({TIME: parse_unit("min")})
DAYS = np.geomspace(1e-3, 1, 25)


def test_times_that_stand_together_share_a_unit_in_which_the_longest_can_be_read():
    assert MINUTES.durations(500 * 60, 3 * 86400) == ["500 min", "4320 min"]
    assert MINUTES.durations(2 * 86400, 3 * 86400) == ["2 d", "3 d"]
    assert MINUTES.durations(20 * 365.25 * 86400, 43200) == ["7305 d", "0.5 d"]


@pytest.mark.parametrize(
    "test",
    [
        {"steps": [[0, 5], [600, 0], [615, 5]], "duration": "2 d"},
        {"steps": [[0, 5], [60, 9]], "duration": "20 yr"},
        {"steps": [[0, 5], [90, 0]], "repeat": "7 d", "duration": "1 yr"},
    ],
)
def test_a_sentence_on_the_pumping_has_one_unit_of_time(undrawn, test):
    scenario = {"units": {"time": "min", "rate": "L/s"}, "aquifer": {"transmissivity": 1, "storativity": 1e-4}}
    scenario |= {"test": test, "times": {"values": [100]}, "observation": [{"name": "P", "distance": 30}]}
    (sentence,) = re.findall(r"Pumping in .*?\.(?!\d)", Page(wellcalc.report(scenario).text).text)[:1]
    units = re.findall(r"\d (min|h|d|yr)\b", sentence)
    assert len(units) > 1 and len(set(units)) == 1


def test_a_terminal_gives_a_resistance_in_days_and_the_data_keep_the_scenarios_unit():
    data = {"times": [10, 100, 1000], "values": [0.1, 0.2, 0.3]}
    scenario = {"units": {"time": "min"}, "aquifer": {"transmissivity": 0.1, "storativity": 1e-4}, "test": {"rate": 1}}
    scenario |= {"aquitard": {"resistance": "900 d"}, "observation": [{"name": "P", "distance": 30, "data": data}]}
    fit = wellcalc.fit(scenario, fix="all")
    (shown,) = [row for row in fit.readable()[0].by_row() if row["name"] == "aquitard.resistance"]
    assert (shown["value"], shown["unit"]) == (pytest.approx(900), "d")
    assert fit.parameters["aquitard.resistance"][:2] == (pytest.approx(900 * 1440), "min")


def two_sands(*below):
    """They are all but sealed apart and diffuse alike, so each follows Theis's formula for T = 60 + 40."""
    layers = [
        {"name": "upper", "thickness": 10, "flow": "horizontal", "storativity": 6e-5},
        {"name": "clay", "thickness": 1, "resistance": 1e9},
        {"name": "lower", "thickness": 10, "flow": "horizontal", "storativity": 4e-5},
    ]
    observations = []
    for seed, layer in enumerate(["upper", "lower"]):
        levels = 500 / (4 * np.pi * 100) * exp1(30**2 * 1e-4 / (4 * 100 * DAYS))
        levels += np.random.default_rng(seed).normal(0, 0.003, len(DAYS))
        data = {"times": DAYS.tolist(), "values": levels.tolist()}
        observations.append({"name": f"P{seed}", "distance": 30, "layer": layer, "data": data})
    well = {"radius": 0.05, "screen": [0, 21]}
    return {"layer": [*layers, *below], "well": well, "test": {"rate": 500}, "observation": observations}


def test_a_fit_in_layers_gives_their_total_transmissivity_with_an_interval(undrawn):
    low, high = wellcalc.fit(two_sands()).derived["total.transmissivity"].interval
    assert 99 < low < 100 < high < 101
    page = Page(wellcalc.report(two_sands()).text)
    value, _, interval, _ = page.row("Total transmissivity")
    assert [number(text) for text in (value, *interval.split(" to "))] == pytest.approx([100, low, high], rel=2e-3)
    assert number(page.table("Method", "K (m/d)", "T (m²/d)")[0][2]) == pytest.approx(100, rel=5e-3)


def test_a_summary_gives_the_interval_of_the_layers_that_the_well_taps():
    seal = {"name": "seal", "thickness": 1, "resistance": 1e9}
    deep = {"name": "deep", "thickness": 10, "flow": "horizontal", "transmissivity": 500, "storativity": 1e-4}
    scenario = two_sands(seal, deep)
    assert wellcalc.fit(scenario)["total.transmissivity"] == pytest.approx(600, rel=1e-3)
    summary = wellcalc.summary(scenario)
    assert summary["method"][0] == "fit" and 4.95 < summary["low_95"][0] < 100 / 20 < summary["high_95"][0] < 5.05
