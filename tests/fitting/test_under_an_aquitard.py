"""A gravel under a till and a water-table sand. The readings are synthetic, by Theis's and Hantush's formulas."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import exp1
from told import finding

import wellcalc

T, S, RATE, DISTANCE = 3000.0, 3e-4, 60000.0, 150.0  # in feet and days
TIMES = np.geomspace(1e-3, 3, 40)
SITE = """
[units]
length = "ft"

[[layer]]
name = "upper sand"
thickness = 60
flow = "horizontal"
conductivity = 25
specific_yield = 0.15

[[layer]]
name = "till"
thickness = 40
flow = "vertical"

[[layer]]
name = "gravel"
thickness = 50
flow = "horizontal"

[well]
layer = "gravel"

[test]
rate = 60000

[[observation]]
name = "deep"
distance = 150
layer = "gravel"
data = "deep.csv"
"""
SHALLOW = """
[[observation]]
name = "shallow"
distance = 60
depth = {depth}
data = "shallow.csv"
"""


def write(file, drawdowns):
    noisy = drawdowns + np.random.default_rng(1).normal(0, 0.01, len(TIMES))
    np.savetxt(file, np.c_[TIMES, noisy], "%.6g", ",", header="time [d],drawdown [ft]", comments="")


@pytest.fixture
def leaky(tmp_path):
    """The till's resistance is 2000 d. In three days the water table hardly moves, so Hantush's formula holds."""
    beta = DISTANCE**2 / (4 * T * 2000)
    wells = [quad(lambda y: np.exp(-y - beta / y) / y, DISTANCE**2 * S / (4 * T * t), 50)[0] for t in TIMES]
    write(tmp_path / "deep.csv", RATE / (4 * np.pi * T) * np.array(wells))
    (tmp_path / "site.toml").write_text(SITE)
    return tmp_path / "site.toml"


def test_the_elastic_storage_under_a_specific_yield_is_not_sought(leaky):
    result = wellcalc.fit(leaky)
    assert "layer.upper sand.specific_storage" not in result.parameters
    assert result["layer.gravel.transmissivity"] == pytest.approx(T, rel=0.01)
    assert result["layer.till.resistance"] == pytest.approx(2000, rel=0.05)
    assert not result.warnings


def test_under_a_leaky_till_a_barrier_can_hide_within_a_few_leakage_factors(leaky):
    """Its image adds 2 K0(2 d / B) to the well function. That is lost in this noise by three leakage factors."""
    result = wellcalc.drawdown(leaky, fit=True, forecast={"times.values": [1000]})
    nearest = finding(result, "range-covers").figures["distances"]["one barrier"] / 0.3048
    assert 1 < nearest / np.sqrt(T * 2000) < 3


@pytest.mark.parametrize("depth", [30, 80], ids=["in the sand", "in the till"])
def test_a_line_leaves_out_what_is_not_read_in_the_pumped_aquifer(tmp_path, depth):
    write(tmp_path / "deep.csv", RATE / (4 * np.pi * T) * exp1(DISTANCE**2 * S / (4 * T * TIMES)))
    write(tmp_path / "shallow.csv", 0.03 * TIMES)
    (tmp_path / "site.toml").write_text(SITE + SHALLOW.format(depth=depth))
    result = wellcalc.classic(tmp_path / "site.toml", method="cooper-jacob")
    assert result["aquifer.transmissivity"] == pytest.approx(T, rel=0.02)
    assert any("readings of shallow are left out" in each for each in result.notes)
