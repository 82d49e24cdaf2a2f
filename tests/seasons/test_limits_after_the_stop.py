"""A yield keeps its limits after the pump has stopped, against Theis's and Hunt's sums."""

import numpy as np
import pytest
import theis_sums
import told
from hunt_sums import peak_loss
from scipy.optimize import brentq
from scipy.special import exp1
from theis_sums import AQUIFER, SEASON, S, T, scenario

import wellcalc

DAY = 86400


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("at", [0.01, 30, 3000])
def test_a_neighbours_limit_holds_at_the_peak_that_follows(at, sign):
    peak, time = theis_sums.peak([{"rate": 1, "duration": at}], 1000, 0, at + 300, per_step=100)
    result = wellcalc.safe_yield(scenario([{"rate": 1}], 1000, 0, [1]), at=at, limit={"OW1": sign * 0.1})
    assert result["rate"][0] == pytest.approx(sign * 0.1 / peak, rel=1e-6)
    assert told.finding(result, "binding-target").figures["time"] == pytest.approx(time * DAY, rel=1e-4)
    history = result.history()
    assert history["time"].max() >= time * 0.999 and np.abs(history["OW1"]).max() <= 0.1 * (1 + 1e-6)


def test_a_creeks_limit_does_so_too():
    creek = {"name": "creek", "type": "stream", "distance": 800, "azimuth": 90, "conductance": 3}
    result = wellcalc.safe_yield({"aquifer": AQUIFER, "boundary": [creek]}, at=30, limit={"creek": 10})
    peak, time = peak_loss({"rate": 1, "duration": 30}, 30, 500)
    assert result["rate"][0] == pytest.approx(10 / peak, rel=1e-6)
    assert result.tables["streams"]["time"][0] == pytest.approx(time, rel=1e-4)


@pytest.mark.parametrize("at", [200, 270, 300, 900])
def test_seasons_are_cut_off_at_the_stop(at):
    peak, _ = theis_sums.peak([SEASON | {"duration": at}], 1500, 0, 2000, per_step=50)
    result = wellcalc.safe_yield(scenario([SEASON], 1500, 0, [1]), at=at, limit={"OW1": 0.1}, schedule=True)
    assert result["rate"][0] == pytest.approx(1500 * 0.1 / peak, rel=1e-6)


def test_a_held_well_stops_with_the_others_and_its_later_effect_counts():
    def wells(rate, **timing):
        return [{"name": "A", "rate": rate} | timing, {"name": "B", "x": -500, "rate": 2000} | timing]

    rate = brentq(lambda rate: theis_sums.peak(wells(rate, duration=30), 700, 0, 500, per_step=50)[0] - 0.1, 1, 1e4)
    result = wellcalc.safe_yield(scenario(wells(1), 700, 0, [1]), at=30, limit={"OW1": 0.1}, hold="B")
    assert result["rate"][0] == pytest.approx(rate, rel=1e-6)


def test_a_drawdown_is_reached_at_the_stop_though_it_grows_afterwards():
    site = scenario([{"rate": 1}], 500, 0, [1])
    result = wellcalc.safe_yield(site, at=30, reach={"OW1": 0.1})
    assert result["rate"][0] == pytest.approx(0.1 / theis_sums.drawdown([{"rate": 1}], 500, 0, 30)(30), rel=1e-7)
    with pytest.raises(wellcalc.InputError) as refused:
        wellcalc.safe_yield(site, at=30, reach={"OW1": 0.1}, limit={"OW1": 0.105})
    assert refused.value.code == "targets-conflict"


def test_in_a_closed_basin_the_limit_is_met_when_the_levels_have_evened_out():
    site = scenario([{"rate": 1}], 950, 0, [1]) | {"boundary": [{"type": "no-flow", "radius": 1000}]}
    result = wellcalc.safe_yield(site, at=10, limit={"OW1": 0.1})
    assert result["rate"][0] == pytest.approx(0.1 * S * np.pi * 1000**2 / 10, rel=1e-6)
    assert told.finding(result, "binding-target").figures["time"] is None
    assert result.plot().axes


def test_the_range_is_that_of_the_later_peak(tmp_path):
    """Long after a short spell the peak is V/(e pi S r^2), whatever T is. An image well can at most double it."""
    days = np.geomspace(0.05, 2, 30)
    readings = 1000 / (4 * np.pi * T) * exp1(20**2 * S / (4 * T * days))
    readings += np.random.default_rng(1).normal(0, 0.004, len(days))
    np.savetxt(
        tmp_path / "near.csv",
        np.column_stack((days, readings)),
        delimiter=",",
        header="time [d],drawdown [m]",
        comments="",
    )
    places = [{"name": "near", "distance": 20, "data": tmp_path / "near.csv"}, {"name": "far", "distance": 2000}]
    site = {"aquifer": {"type": "confined"}, "test": {"rate": 1000}, "observation": places}
    storativity = wellcalc.fit(site).parameters["aquifer.storativity"]
    result = wellcalc.safe_yield(site, fit=True, at=2, limit={"far": 0.01})
    expected = 0.01 * np.e * np.pi * 2000**2 / 2 * np.array([storativity.value, *storativity.interval])
    assert result["rate"][0] == pytest.approx(expected[0], rel=1e-3)
    assert 0.45 * expected[1] < result["low_95"][0] < 0.9 * expected[1] and result["high_95"][0] > expected[2]
    assert "range-covers" in told.codes(result)
