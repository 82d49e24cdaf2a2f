"""Readings that a scenario holds as `times` and `values`. They are synthetic, from Theis's formula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from record_samples import about, raised, save, series_of, table
from scipy.special import exp1
from told import finding, findings, warned

import wellcalc
from wellcalc.records.series import read_all

T, S = 250, 2e-4
DAYS = np.geomspace(1e-3, 1, 20)
DRAWDOWN = 800 / (4 * np.pi * T) * exp1(30**2 * S / (4 * T * DAYS))
TEST = {"well": {"radius": 1e-3}, "test": {"rate": 800}}


def observed(**data):
    return TEST | {"observation": [{"name": "OW1", "distance": 30, "data": data}]}


def series(**data):
    """In a scenario whose bare numbers are metres and minutes."""
    return read_all(wellcalc.load({"units": {"time": "min"}, "test": {"rate": 1}, "well": {"data": data}}).study)[0]


def assert_theis(result):
    estimates = [result.parameters[f"aquifer.{name}"].value for name in ("transmissivity", "storativity")]
    assert_allclose(estimates, [T, S], rtol=1e-5)


@pytest.mark.parametrize(
    "data",
    [
        {"times": DAYS, "values": DRAWDOWN},
        {"times": list(DAYS * 1440), "values": tuple(DRAWDOWN / 0.3048), "time_unit": "min", "unit": "ft"},
        {"times": DAYS, "values": 12 - DRAWDOWN, "reading": "level", "static": 12},
    ],
    ids=["the scenario's units", "other units", "levels"],
)
def test_a_fit_to_arrays_finds_the_aquifer(data):
    result = wellcalc.fit(observed(**data))
    assert_theis(result)
    assert not warned(result)


def test_bare_numbers_are_in_the_scenarios_units():
    data = {"times": [1, 2], "values": [3, 6]}
    units = {"length": "ft", "time": "h", "rate": "L/s"}
    scenario = {"units": units, "test": {"drawdown": 1, "data": data}, "observation": [{"distance": 9, "data": data}]}
    inflow, level = read_all(wellcalc.load(scenario).study)
    assert (inflow.kind, level.kind) == ("discharge", "drawdown")
    assert_allclose([inflow.times, inflow.values, level.values], [[3600, 7200], [0.003, 0.006], [0.9144, 1.8288]])


def test_arrays_get_the_checks_and_corrections_of_a_file(tmp_path):
    times = [8, 6, 5, 4, 3, 2, 1, 0, -1]
    depths = [5.8, 5.7, 5.6, -9999, None, 5.4, 5.3, 5, 5]
    keys = {"reading": "depth-to-water", "exclude": [5], "window": [0, 7], "trend": "1 mm/min"}
    given = series(times=times, values=depths, **keys)
    assert_allclose([given.times, given.values], [[0, 60, 120, 360], [0.0005, 0.3015, 0.4025, 0.7065]])
    rows = (f"{time},{depth}" for time, depth in zip(times, depths, strict=True))
    from_file = series_of(tmp_path, table("time [min],depth to water [m]", *rows), **keys)
    assert [step.code for step in given.log.entries[1:]] == [step.code for step in from_file.log.entries[1:]]
    assert finding(given.log, "empty-readings").figures["rows"] == [4, 5]


def test_a_barometers_file_goes_with_arrays(tmp_path):
    air = save(tmp_path, table("time [min],baro [m]", "0,10", "2,10.2"))
    given = series(times=[0, 1, 2], values=[15, 14.6, 14.2], reading="level", barometer=str(air))
    assert_allclose(given.values, [0, 0.5, 1], atol=1e-12)


@pytest.mark.parametrize(
    ("data", "code", "key"),
    [
        ({"times": [1, 2]}, "missing-key", "values"),
        ({"times": [1, 2], "values": [1]}, "invalid-value", "values"),
        ({"times": [], "values": []}, "invalid-value", "times"),
        ({"times": 1, "values": 1}, "invalid-value", "times"),
        ({"times": [1, "2 h"], "values": [1, 2]}, "invalid-value", "times"),
        ({"times": [1, np.nan], "values": [1, 2]}, "invalid-value", "times"),
        ({"times": [1, 2], "values": [1, np.inf]}, "invalid-value", "values"),
        ({"times": [1, 2], "values": [True, False]}, "invalid-value", "values"),
        ({"times": [1, 2], "values": np.ones((2, 2))}, "invalid-value", "values"),
        ({"times": [1, 2], "values": [np.nan, None]}, "invalid-value", "values"),
        ({"times": np.array([1, 2], "m8[m]").astype("m8[ns]"), "values": [1, 2]}, "invalid-value", "times"),
        ({"times": np.array(["2024-05-17", "2024-05-18"], "M8[ns]"), "values": [1, 2]}, "invalid-value", "times"),
        ({"times": [1, 2], "values": [9, 8], "static": 10}, "ambiguous-file", "reading"),
        ({"times": [0, 2], "values": [9, 8], "reading": "pressure"}, "missing-key", "unit"),
        ({"times": [1, 2], "values": [1, 2], "unit": "L/s"}, "invalid-value", "values"),
    ],
)
def test_faulty_arrays_are_refused(data, code, key):
    assert about(raised(series, **data)) == (code, f"well.data.{key}")


def test_times_out_of_order_or_a_file_as_well_are_refused():
    assert 'position 3: "2"' in str(raised(series, times=[1, 3, 2], values=[1, 2, 3]))
    assert "well.data.file" in str(raised(series, times=[1], values=[1], file="well.csv"))


def test_a_saved_fit_holds_the_readings_and_can_be_reported(tmp_path):
    wellcalc.fit(observed(times=DAYS, values=np.where(np.arange(20) == 3, np.nan, DRAWDOWN)), save=tmp_path / "a.toml")
    assert_theis(wellcalc.fit(tmp_path / "a.toml"))
    report = wellcalc.report(tmp_path / "a.toml")
    assert "OW1" in report.text and "19 readings" in report.text


def test_a_sites_readings_may_be_arrays(tmp_path):
    tests = [
        {"name": name, "rate": 800 * share, "readings": {"OW1": {"times": DAYS, "values": DRAWDOWN * share}}}
        for name, share in (("slow", 0.5), ("fast", 1))
    ]
    site = {"well": [{"radius": 1e-3}], "observation": [{"name": "OW1", "distance": 30}], "test": tests}
    result = wellcalc.fit(site, joint=True, save=tmp_path / "site.toml")
    assert_theis(result)
    assert {note.subject.series for note in findings(result, "readings-chosen")} == {"OW1"}
    assert_theis(wellcalc.fit(tmp_path / "site.toml", test="fast"))
    assert "20 readings" in wellcalc.report(site).text
