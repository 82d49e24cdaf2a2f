"""A day's synthetic logger file of slugs, as one entry. K is in m/d."""

import numpy as np
import pytest
from record_samples import about, raised
from slug_samples import share_left, slug_test, splash
from told import finding, warned

import wellcalc

T = np.arange(0.0, 900)
CONDUCTIVITIES = (3.0, 4.0, 5.0)  # as in a well that is being developed
LEVEL = 10 + sum((-1) ** at * 0.5 * share_left(T - 30 - 290 * at, k, 1e-5) for at, k in enumerate(CONDUCTIVITIES))
K = "aquifer.conductivity"


def as_site(scenario):
    well = dict(scenario["well"])
    tests = [{"name": "Monday", "type": "slug", "readings": {"MW1": well.pop("data")}}]
    tests.append({"name": "Friday", "type": "slug", "readings": {"MW1": tests[0]["readings"]["MW1"] | {"event": 1}}})
    return scenario | {"well": [{"name": "MW1", **well}], "test": tests}


def test_each_slug_is_a_test_and_a_save_writes_them_out(tmp_path):
    fit = wellcalc.fit(slug_test(T, LEVEL, event="all"), save=tmp_path / "saved.toml")
    assert list(fit["test"]) == ["event 1", "event 2", "event 3"]
    assert fit[K] == pytest.approx(CONDUCTIVITIES, rel=0.06)
    assert wellcalc.fit(tmp_path / "saved.toml")[K] == pytest.approx(fit[K], rel=1e-3)


def test_in_a_site_they_stand_in_for_their_entry():
    site = as_site(slug_test(T, LEVEL, event="all"))
    names = ["Monday, event 1", "Monday, event 2", "Monday, event 3"]
    assert list(wellcalc.classic(site, "hvorslev")["test"]) == [*names, "Friday"]
    assert list(wellcalc.classic(site, "hvorslev", test="Monday")["test"]) == names
    assert wellcalc.fit(site, test=names[1])[K] == pytest.approx(4, rel=0.06)


def test_a_summary_has_their_geometric_mean():
    summary = wellcalc.summary(slug_test(T, LEVEL, event="all"))
    mean = next(row for row in summary.entries if row.is_mean and row.method == "fit")
    assert (mean.members, mean.conductivity * 86400) == (3, pytest.approx(60 ** (1 / 3), rel=0.06))


def test_a_setting_may_ask_for_all_or_for_one():
    lines = wellcalc.classic(slug_test(T, LEVEL, event=2), "hvorslev", set={"well.data.event": "ALL"})
    one = wellcalc.classic(slug_test(T, LEVEL, event="all"), "hvorslev", set={"well.data.event": 2})
    assert lines[K][1] == one[K]


def test_the_remedy_for_one_event_applies_to_the_scenario_as_it_is_written():
    scenario = slug_test(T, LEVEL + splash(T - 30, 0.4, 2, 1), event="all")
    remedy = finding(wellcalc.classic(scenario, "hvorslev"), "noisy-start").remedy
    fit = wellcalc.fit(wellcalc.load(scenario, remedy), test="event 1")
    assert fit[K] == pytest.approx(3, rel=0.06) and not warned(fit)


def test_a_record_without_a_slug_is_refused_and_so_is_all_in_an_observation():
    assert about(raised(wellcalc.fit, slug_test(T, 10 + 0 * T, event="all"))) == ("invalid-value", "well.data.event")
    scenario = slug_test(T, LEVEL, event="all")
    scenario["observation"] = [{"distance": 2, "data": scenario["well"].pop("data")}]
    assert about(raised(wellcalc.fit, scenario)) == ("invalid-value", "observation.OW1.data.event")
