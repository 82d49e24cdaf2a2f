"""Dewatering from a synthetic one-day test, in an aquifer whose river the test is too short to feel."""

import numpy as np
import pytest
from pits import RECTANGLE, everywhere, pairs, places_of, theis
from told import codes, finding, warned

import wellcalc

DAYS, STORATIVITY, RIVER_AT = np.geomspace(0.003, 1, 30), 0.002, 600
READINGS = 500 * theis([40j], np.zeros(1), DAYS[:, None], RIVER_AT, S=STORATIVITY)[:, 0]
SCENARIO = {
    "aquifer": {"type": "confined"},
    "well": {"radius": 0.05, "max_rate": 400},
    "test": {"rate": 500},
    "observation": [
        {
            "name": "OW1",
            "distance": 40,
            "data": {"times": DAYS, "values": READINGS + np.random.default_rng(3).normal(0, 0.004, 30)},
        }
    ],
    "excavation": {"outline": pairs(RECTANGLE), "drawdown": 3},
}


def least_drawdown(result, rates, time, river):
    return (theis(everywhere(RECTANGLE), places_of(result), time, river, S=STORATIVITY) @ result[rates]).min()


def test_the_high_end_dries_the_pit_beside_an_unseen_river_and_the_pumps_can_give_it():
    result = wellcalc.dewater(SCENARIO, at=200, fit=True)
    assert least_drawdown(result, "rate", 200, None) == pytest.approx(3, rel=0.02)
    assert least_drawdown(result, "rate", 200, RIVER_AT) < 2.5 and least_drawdown(result, "high_95", 200, RIVER_AT) > 3
    assert result["high_95"].max() <= 400 and "pumps-in-reserve" in codes(result) and not warned(result)

    data = result.to_data()
    unseen = {row["ground"]: row for row in data["unseen"]}
    assert data["total_low_95"] <= unseen["one barrier"]["rate [m3/d]"] < data["total"]
    assert data["total"] < unseen["a river"]["rate [m3/d]"] <= data["total_high_95"]
    assert finding(result, "safe-end").figures["rate"] * 86400 == pytest.approx(data["total_high_95"], rel=0.02)


def test_within_the_test_the_range_is_narrow():
    result = wellcalc.dewater(SCENARIO, at=0.8, fit=True)
    assert least_drawdown(result, "low_95", 0.8, RIVER_AT) < 3 < least_drawdown(result, "high_95", 0.8, RIVER_AT) < 3.06
    assert "unseen" not in result.tables


def test_given_wells_whose_pumps_fall_short_of_the_high_end_are_warned_of_in_the_report():
    wells = [{"x": x, "y": 0, "radius": 0.05, "max_rate": 300, "rate": 0} for x in (0, 20, -20)]
    field = SCENARIO | {"well": [wells[0] | {"rate": 500}, *wells[1:]], "test": {}}
    result = wellcalc.report(field, at=200)
    assert warned(result) == {"limit-within-range"}
    assert ">A river<" in result.text
