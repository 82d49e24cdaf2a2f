"""What a result rests on, and no reading showed, stands in the report's summary."""

import numpy as np
from report_reader import MINUTES, Page, theis

import wellcalc

READINGS = {"times": MINUTES / 1440, "values": theis(MINUTES / 1440, r=30).round(3)}
TEST = {"test": {"rate": 500}, "observation": [{"distance": 30, "data": READINGS}]}


def summary(scenario, **keywords):
    return " ".join(Page(wellcalc.report(scenario, **keywords).text).bullets["Summary"])


def test_a_storativity_that_is_not_free_is_told_and_a_fitted_one_is_not():
    scenario = TEST | {"aquifer": {"storativity": 1e-4, "thickness": 12}}
    told = summary(scenario, free="aquifer.transmissivity")
    assert "storativity" in told and "transmissivity" not in told and "thickness" not in told
    assert "storativity" not in summary(scenario)


def test_a_site_tells_in_which_test_a_value_is_assumed():
    held = {"aquifer.storativity": 1e-4, "fit.free": ["aquifer.transmissivity"]}
    tests = [{"name": name, "rate": 500, "readings": {"P": READINGS}} for name in ("short", "long")]
    tests[0]["set"] = held
    told = summary({"well": [{"name": "A"}], "observation": [{"name": "P", "x": 30, "y": 0}], "test": tests})
    assert "storativity" in told and "short" in told and "long" not in told


def test_what_a_slug_test_assumes_by_itself_is_told():
    seconds = np.linspace(1, 60, 20)
    readings = {"times": seconds, "values": 0.5 * np.exp(-seconds / 20)}
    slug = {
        "units": {"time": "s"},
        "aquifer": {"type": "unconfined", "thickness": 10},
        "well": {"radius": 0.05, "casing_radius": 0.05, "screen": [5, 7], "data": readings},
        "test": {"displacement": 0.5},
    }
    told = summary(slug)
    assert all(value in told for value in ("specific yield", "vertical conductivity"))
