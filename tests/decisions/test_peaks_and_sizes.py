"""Largest values, the time at which a boundary is felt, and a slug's size, against closed forms."""

import numpy as np
import pytest
import told
from scipy.optimize import brentq, minimize_scalar
from scipy.special import exp1

import wellcalc

SITE = {"aquifer": {"transmissivity": 100, "storativity": 1e-4}, "observation": [{"distance": 300}]}


def theis(t, r=300.0):
    return 500 / (400 * np.pi) * exp1(r**2 * 1e-4 / (400 * t))


def test_the_report_gives_the_peak_that_lies_between_the_output_times(tmp_path):
    peak = -minimize_scalar(lambda t: theis(t - 0.1) - theis(t), bounds=(0.1001, 0.2), options={"xatol": 1e-9}).fun
    scenario = SITE | {"test": {"rate": 500, "duration": 0.1}, "times": {"values": [0.01, 100]}}
    wellcalc.report(scenario, tmp_path / "report.html")
    assert peak > 1.01 * theis(0.1) and f">{peak:.4g}<" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_warning_of_too_much_drawdown_looks_between_the_output_times():
    aquifer = {"thickness": 8, "conductivity": 10, "specific_storage": 1e-5, "specific_yield": 0.1}
    scenario = {"aquifer": aquifer, "well": {"radius": 0.1}, "test": {"rate": 400, "duration": 10}}
    result = wellcalc.drawdown(scenario | {"times": {"values": [1000]}}, thinning=False)
    assert result["well"][0] < 0.1 and told.finding(result, "aquifer-thins").figures["drawdown"] > 8 / 4
    assert "aquifer-runs-dry" in told.warned(wellcalc.drawdown(scenario | {"times": {"values": [1000]}}))


def test_steady_takes_a_drawdown_for_within():
    scenario = SITE | {"test": {"rate": 500}, "boundary": [{"type": "no-flow", "distance": 1000, "azimuth": 0}]}
    scenario["observation"] = [{"x": 0, "y": 300}]
    felt = brentq(lambda t: theis(t, 1700) - 0.01, 1e-3, 10)
    assert wellcalc.steady(scenario, within="1 cm")["felt"][-1] == pytest.approx(felt, rel=1e-3)


def test_a_slugs_volume_is_echoed_as_its_displacement():
    well = {"radius": 0.05, "casing_radius": 0.025}
    result = wellcalc.drawdown(SITE | {"well": well, "test": {"volume": 0.5}, "times": {"values": [0]}})
    assert told.finding(result, "huge-slug").figures["displacement"] == pytest.approx(0.5 / (np.pi * 0.025**2))


def test_a_sweep_is_held_to_the_limit_on_output():
    scenario = SITE | {"test": {"rate": 500}, "times": {"start": 1, "stop": 2, "count": 1_000_000}}
    with pytest.raises(wellcalc.InputError, match="10 million") as too_many_values:
        wellcalc.drawdown(scenario, sweep={"test.rate": list(range(1, 50))})
    with pytest.raises(wellcalc.InputError, match="10,000") as too_many_runs:
        wellcalc.drawdown(scenario, sweep={"test.rate": list(range(200)), "aquifer.transmissivity": list(range(1, 99))})
    assert too_many_values.value.code == too_many_runs.value.code == "too-large"
