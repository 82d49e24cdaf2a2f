"""The static level that is drawn beside a logger's raw readings. The data are synthetic."""

import numpy as np
import pytest

import wellcalc
from wellcalc.output.record_plot import trace_figure
from wellcalc.records.series import read_all


@pytest.mark.parametrize("jacob", [False, True])
@pytest.mark.parametrize(("heading", "sign", "size"), [("level [m]", 1, 1), ("depth to water [ft]", -1, 0.3048)])
def test_it_is_what_the_logger_would_have_read_without_the_test(tmp_path, heading, sign, size, jacob):
    days = np.linspace(0, 2, 41)
    undisturbed = 20 + sign * 0.1 * days / size
    readings = undisturbed - sign * np.log1p(10 * days) / size
    path = tmp_path / "levels.csv"
    np.savetxt(path, np.c_[days, readings], "%.10g", ",", header=f"time [d],{heading}", comments="")
    data = {"file": str(path), "trend": "0.1 m/d", "jacob_correction": jacob}
    site = {"aquifer": {"thickness": 10}, "test": {"rate": 1}, "observation": [{"distance": 5, "data": data}]}
    (series,) = read_all(wellcalc.load(site).study)
    lines = {line.get_label(): line for line in trace_figure(series.reduced, series.static).axes[0].lines}
    assert lines["static level"].get_ydata() == pytest.approx(undisturbed, abs=1e-7)
    assert lines["start, t = 0"].get_xdata()[0] == 0
