"""Every command agrees on when the pump stops, however that is written. The readings are synthetic, from Theis."""

import numpy as np
import pytest
from scipy.special import exp1
from synthetic_readings import analysed

import wellcalc

TIMES = 1 + np.geomspace(0.01, 1, 20)
OBSERVATION = {"observation": [{"x": 30, "y": 0}]}
STOPS = {
    "a duration": {"test": {"rate": 500, "duration": "24 h"}},
    "a step": {"test": {"steps": [[0, 500], [1, 0]]}},
    "a step and an idle one": {"test": {"steps": [[0, 500], [1, 0], [1.5, 0]]}},
    "a field with an idle well": {"well": [{"rate": 500, "duration": 1}, {"x": 900, "rate": 0, "duration": 3}]},
}


def theis(t, r=30):
    return 500 / (400 * np.pi) * exp1(r**2 * 1e-4 / (400 * t))


@pytest.mark.parametrize("written", STOPS)
def test_recovery_counts_from_the_same_instant_everywhere(written):
    site, header = STOPS[written] | OBSERVATION, "time [d],recovery [m]"
    rise = {"observation.1": (TIMES, theis(1) - theis(TIMES) + theis(TIMES - 1))}
    assert analysed(wellcalc.fit, site, rise, header=header)["aquifer.storativity"] == pytest.approx(1e-4, rel=1e-4)
    line = analysed(wellcalc.classic, site, rise, "theis-recovery", header=header)
    assert line["aquifer.transmissivity"] == pytest.approx(100, rel=0.01)
    assert analysed(wellcalc.diagnose, site, rise, header=header)["elapsed"] == pytest.approx(TIMES - 1)
    known = site | {"aquifer": {"transmissivity": 100, "storativity": 1e-4}}
    assert wellcalc.drawdown_map(known, extent=(30, 30, 0, 0), spacing=1)["drawdown"] == pytest.approx([theis(1)])


def test_recovery_counts_from_the_stop_of_one_well_while_another_runs_on():
    site = {"well": [{"rate": 500, "duration": 1}, {"x": 330, "rate": 500}]} | OBSERVATION
    rise = theis(1) + theis(1, 300) - (theis(TIMES) - theis(TIMES - 1) + theis(TIMES, 300))
    found = analysed(wellcalc.fit, site, {"observation.1": (TIMES, rise)}, header="time [d],recovery [m]")
    assert found["aquifer.transmissivity"] == pytest.approx(100, rel=1e-4)
