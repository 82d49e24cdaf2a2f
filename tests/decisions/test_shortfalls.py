"""A yield from a fit never passes what its test showed. The readings are synthetic, in metres and days."""

import re

import numpy as np
import pytest
import told
from decision_sites import S, T, theis

import wellcalc

DAYS = np.geomspace(0.002, 2, 40)
CONFINED = {"aquifer": {"type": "confined"}, "fit": {"as_given": True}}


def site_of(tmp_path, readings, days=DAYS, seed=1, **test):
    noisy = readings + np.random.default_rng(seed).normal(0, 0.003, len(days))
    rows = "".join(f"{day},{drawdown}\n" for day, drawdown in zip(days, noisy, strict=True))
    (tmp_path / "ow.csv").write_text("time [d],drawdown [m]\n" + rows)
    return CONFINED | {"test": test, "observation": [{"name": "OW", "distance": 30, "data": tmp_path / "ow.csv"}]}


def beside_barrier(days):
    return theis(30, days) + theis(1500, days)


@pytest.mark.parametrize("rate", [800, -800])
@pytest.mark.parametrize("share", [1, 0.1])
def test_the_rate_that_just_reached_a_limit_is_the_yield(tmp_path, rate, share):
    site = site_of(tmp_path, rate * beside_barrier(DAYS), rate=rate)
    result = wellcalc.safe_yield(site, fit=True, at=2, limit={"OW": share * rate * beside_barrier(2)})
    assert result["rate"][0] == pytest.approx(share * rate, rel=0.004)
    assert told.finding(result, "shortfall-counted").subject.series == "OW"


def test_the_recovery_does_not_hide_the_end_of_pumping(tmp_path):
    days = np.append(DAYS, 2 + DAYS)
    site = site_of(tmp_path, 800 * (beside_barrier(days) - beside_barrier(days - 2)), days, rate=800, duration=2)
    result = wellcalc.safe_yield(site, fit=True, at=2, limit={"OW": 800 * beside_barrier(2)})
    assert result["rate"][0] == pytest.approx(800, rel=0.004)


def test_a_constant_head_test_counts_too(tmp_path):
    flowing = {"well": {"radius": 0.1}, "test": {"drawdown": 10}, "times": {"values": DAYS}}
    barrier = {"boundary": [{"type": "no-flow", "distance": 750, "azimuth": 90}], "observation": [{"distance": 30}]}
    readings = wellcalc.drawdown(flowing | barrier | {"aquifer": {"transmissivity": T, "storativity": S}}).columns[-1]
    site = site_of(tmp_path, readings.values, drawdown=10) | {"well": {"radius": 0.1}}
    residuals = wellcalc.fit(site).residuals["residual"]
    result = wellcalc.safe_yield(site, fit=True, at=2, limit={"OW": 3})
    assert told.finding(result, "shortfall-counted").figures["shortfall"] == pytest.approx(residuals[-1], abs=0.015)


@pytest.mark.parametrize("seed", range(6))
def test_noise_a_stray_reading_or_a_model_that_overshoots_counts_for_nothing(tmp_path, seed):
    stray = np.append(np.zeros(len(DAYS) - 1), 0.05)
    readings = [800 * theis(30, DAYS), 800 * theis(30, DAYS) + stray, 800 * (theis(30, DAYS) - theis(1500, DAYS))]
    site = site_of(tmp_path, readings[seed % 3], seed=seed, rate=800)
    assert "shortfall-counted" not in told.codes(wellcalc.safe_yield(site, fit=True, at=10, limit={"OW": 2}))


def test_a_report_gives_the_same_yield(tmp_path):
    site = site_of(tmp_path, 800 * beside_barrier(DAYS), rate=800)
    report = wellcalc.report(site, at=2, limit={"OW": 800 * beside_barrier(2)})
    rate = float(re.search(r"The yield over 2.d is <strong>([\d.]+)", report.text)[1])
    assert rate == pytest.approx(800, rel=0.004)
