"""Every command thins alike, against Dupuit's and Girinskii's closed forms. In metres and days."""

import numpy as np
import pytest
import told
from numpy.testing import assert_allclose
from scipy.special import exp1

import wellcalc

K, B, RW, R, SY = 10.0, 20.0, 0.15, 300.0, 0.2
AQUIFER = {"thickness": B, "conductivity": K, "anisotropy": 1e6, "specific_storage": 1e-6, "specific_yield": SY}
ISLAND = {
    "aquifer": AQUIFER,
    "well": {"radius": RW},
    "test": {"rate": 850},
    "boundary": [{"type": "constant-head", "radius": R}],
    "observation": [{"name": "OW", "distance": 10}],
    "times": {"values": [np.inf]},
}
AS_A_LAYER = {name: table for name, table in ISLAND.items() if name != "aquifer"} | {"layer": [AQUIFER]}


def thiem(r, rate=850):
    return rate / (2 * np.pi * K * B) * np.log(R / np.asarray(r))


def dupuit(r, rate=850):
    return B - np.sqrt(B**2 - 2 * B * thiem(r, rate))


def dupuits_rate(drawdown):
    return np.pi * K * (B**2 - (B - drawdown) ** 2) / np.log(R / RW)


@pytest.mark.parametrize("site", [ISLAND, AS_A_LAYER])
@pytest.mark.parametrize("thinning, exact", [(None, dupuit), (False, thiem)])
def test_each_forecast_gives_the_same_cone(site, thinning, exact):
    table = wellcalc.drawdown(site, thinning=thinning)
    on_map = wellcalc.drawdown_map(site, at=np.inf, extent=(0, 10, 0, 0), spacing=10, thinning=thinning)
    for levels in (
        [table["well"][0], table["OW"][0]],
        wellcalc.drawdown(site, peak=True, thinning=thinning)["peak"],
        wellcalc.steady(site, thinning=thinning)["drawdown"],
        on_map["drawdown"],
    ):
        assert_allclose(levels, exact([RW, 10]), rtol=1e-4)
    rate = wellcalc.safe_yield(site, at=np.inf, limit={"OW": exact(10)}, thinning=thinning)["rate"]
    assert_allclose(rate, 850, rtol=1e-4)
    assert ("aquifer-thins" in told.warned(table)) == (thinning is False)


def test_a_held_head_gives_dupuits_flow_and_cone():
    held = ISLAND | {"test": {"drawdown": 10}}
    assert_allclose(wellcalc.flux(held)["inflow"], dupuits_rate(10), rtol=1e-4)
    assert_allclose(wellcalc.drawdown(held)["OW"], dupuit(10, dupuits_rate(10)), rtol=1e-4)


def test_a_named_solver_and_a_dimensionless_result_stay_linear():
    named = {"solver.name": "perina-lee-2006"}
    assert_allclose(wellcalc.drawdown(ISLAND, set=named)["well"], thiem(RW), rtol=1e-4)
    assert_allclose(wellcalc.drawdown(ISLAND, set=named, thinning=True)["well"], dupuit(RW), rtol=1e-4)
    assert_allclose(wellcalc.drawdown(ISLAND, dimensionless=True)["well"], 2 * np.log(R / RW), rtol=1e-4)


def test_no_rate_dries_the_well():
    result = wellcalc.safe_yield(ISLAND, at=np.inf, limit={"OW": 15})
    assert_allclose(result["rate"], dupuits_rate(B), rtol=1e-4)
    assert "yield-dries-well" in told.warned(result)


def test_nor_a_confined_one_whose_static_level_is_known():
    confined = {"aquifer.specific_yield": None, "aquifer.top": 30, "well.static_level": 8}
    result = wellcalc.safe_yield(ISLAND, at=np.inf, limit={"OW": 100}, set=confined)
    assert_allclose(thiem(RW, result["rate"]), 42, rtol=1e-6)


def test_a_well_is_dry_at_the_bottom_of_its_screen():
    shallow = {"well.screen": [0, 5], "aquifer.anisotropy": 1}
    most = wellcalc.safe_yield(ISLAND, at=np.inf, limit={"OW": 15}, set=shallow)["rate"][0]
    wet, dry = (wellcalc.drawdown(ISLAND, set=shallow | {"test.rate": share * most}) for share in (0.999, 1.001))
    assert 4.5 < wet["well"][0] < 5 and dry["well"][0] is None
    assert told.finding(dry, "aquifer-runs-dry").subject.series == "well"


def test_a_closed_basin_loses_just_what_was_pumped():
    basin = {"boundary.1.type": "no-flow", "test.duration": 200}
    assert_allclose(wellcalc.drawdown(ISLAND, set=basin)["OW"], 850 * 200 / (np.pi * R**2 * (SY + 2e-5)), rtol=1e-5)


def test_two_layers_give_girinskiis_flow():
    layers = [AQUIFER | {"name": "sand", "thickness": 8}, {"name": "gravel", "thickness": 12, "conductivity": 30}]
    layers[1] |= {"anisotropy": 1e4, "specific_storage": 1e-6}
    flux = wellcalc.flux(AS_A_LAYER | {"layer": layers, "test": {"drawdown": 6}})
    of_sand, of_gravel = 2 * np.pi / np.log(R / RW) * np.array([K * (8**2 - 2**2) / 2, 30 * 12 * 6])
    assert_allclose([flux["sand"][0], flux["gravel"][0]], [of_sand, of_gravel], rtol=1e-4)


@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize("storage", ["specific_yield", "storativity"])
def test_a_fit_and_its_forecast_count_thinning_once(tmp_path, corrected, storage):
    def true(days, rate):
        return B - np.sqrt(B**2 - 2 * B * rate / (4 * np.pi * K * B) * exp1(8**2 * SY / (4 * K * B * days)))

    days = np.geomspace(0.01, 30, 25)
    rows = "".join(f"{day},{drawdown}\n" for day, drawdown in zip(days, true(days, 1500), strict=True))
    (tmp_path / "ow.csv").write_text("time [d],drawdown [m]\n" + rows)
    site = {
        "aquifer": AQUIFER | {"conductivity": 3} if storage == "specific_yield" else {"thickness": B},
        "test": {"rate": 1500},
        "observation": [
            {"name": "OW", "distance": 8, "data": {"file": tmp_path / "ow.csv", "jacob_correction": corrected}}
        ],
        "fit": {"free": ["aquifer.conductivity", f"aquifer.{storage}"]},
    }
    thinning = None if corrected or storage == "specific_yield" else True
    assert wellcalc.fit(site, thinning=thinning).parameters["aquifer.conductivity"].value == pytest.approx(K, rel=1e-3)
    rate = wellcalc.safe_yield(site, fit=True, at=100, reach={"OW": true(100, 1200)}, thinning=thinning)["rate"]
    assert_allclose(rate, 1200, rtol=1e-3)
