"""Pictures of what was done to a synthetic record, and of the readings that were left out."""

import numpy as np
import pytest
from report_reader import Page
from scipy.special import exp1
from told import finding

import wellcalc
from wellcalc.output.fit_plot import fit_figure
from wellcalc.output.record_plot import record_figure

MINUTES = np.arange(0.0, 601, 5)
DRAWDOWN = 0.4 * exp1(0.7 / np.maximum(MINUTES, 1e-99))
SLIP = 0.1 * (MINUTES > 302)
TREND = 0.2 * MINUTES / 1440
KEYS = {"shifts": [[302, 0.1]], "trend": "0.2 m/d", "vented": True}


def scenario(readings, **keys):
    data = {"times": MINUTES, "values": readings, **keys}
    return {
        "units": {"time": "min", "rate": "m3/d"},
        "test": {"rate": 500},
        "observation": [{"distance": 30, "data": data}],
    }


def test_a_records_plot_has_the_level_before_and_after_each_step(tmp_path):
    path = tmp_path / "levels.csv"
    np.savetxt(
        path, np.c_[MINUTES, 9 - DRAWDOWN + SLIP + TREND], "%.10g", ",", header="time [min],level [m]", comments=""
    )
    figure = record_figure([("", wellcalc.record(path, time_unit="min", static="auto", **KEYS))])
    lines = [line for axes in figure.axes for line in axes.lines if line.get_label() in ("before", "after")]
    expected = [SLIP + TREND, TREND, TREND, 0]
    for line, left in zip(lines, expected, strict=True):
        assert line.get_ydata() == pytest.approx(left - DRAWDOWN, abs=1e-7)


def test_a_report_draws_the_steps_of_a_record_that_has_any():
    def pictures(readings, **keys):
        return wellcalc.report(scenario(readings, reading="level", **keys)).text.count("<figure")

    assert pictures(9 - DRAWDOWN + SLIP + TREND, **KEYS) == pictures(9 - DRAWDOWN, vented=True) + 1


def test_readings_that_are_left_out_stay_in_the_match():
    readings = DRAWDOWN + 0.3 * ((MINUTES >= 100) & (MINUTES <= 150)) + 99 * (MINUTES == 200)
    fit = wellcalc.fit(scenario(readings, exclude=[[100, 150], 200], window=[0, 500]), from_=20)
    (grey,) = (line for line in fit_figure([("", fit)]).axes[0].lines if line.get_gid() == "left out")
    is_left_out = ((MINUTES > 0) & (MINUTES < 20)) | ((MINUTES >= 100) & (MINUTES <= 150)) | (MINUTES > 500)
    assert np.c_[grey.get_data()] == pytest.approx(np.c_[MINUTES, readings][is_left_out])


def test_the_audit_trail_holds_what_the_fit_mended():
    readings = DRAWDOWN + SLIP + np.random.default_rng(0).normal(0, 0.002, len(MINUTES)) + (MINUTES == 100)
    result = wellcalc.report(scenario(readings, reading="drawdown"))
    trail = " ".join(Page(result.text).bullets["Measurements and corrections"])
    assert finding(result, "sensor-slip").case in trail and finding(result, "stray-reading").case in trail
