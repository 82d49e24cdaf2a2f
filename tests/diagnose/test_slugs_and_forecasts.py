"""The diagnosis of a slug test, and of a forecast that has no data."""

import numpy as np
import pytest
import told
from command_line import assert_refused, columns, run
from numpy.testing import assert_allclose
from synthetic_readings import analysed

import wellcalc

SECONDS = np.arange(0.5, 150, 0.5)
SLUG = {"units": {"time": "s"}, "test": {"displacement": 1}, "well": {"radius": 0.1, "casing_radius": 0.05}}
THEIS = {
    "aquifer": {"transmissivity": 100, "storativity": 1e-4},
    "test": {"rate": 500},
    "observation": [{"name": "OW", "distance": 30}],
    "times": {"values": [1e-4, 1e-3, 0.1, 30]},
}


def slug(heads, noise=0.001, tree=SLUG):
    readings = {"well": (SECONDS, np.random.default_rng(0).normal(heads, noise))}
    return analysed(wellcalc.diagnose, tree, readings, header="time [s],displacement [m]")


def names(diagnosis):
    return list(diagnosis.tables["regimes"]["regime"])


@pytest.mark.parametrize("sign", [1, -1])
def test_an_exponential_decay_has_its_time_lag_and_its_derivative(sign):
    found = slug(sign * np.exp(-SECONDS / 30), 0, SLUG | {"test": {"displacement": sign}})
    assert names(found) == ["exponential decay"] and " 30 s" in found.tables["regimes"]["meaning"][0]
    assert_allclose(found["derivative"][:-60], -sign * (SECONDS / 30 * np.exp(-SECONDS / 30))[:-60], atol=0.015)
    assert_allclose(found["displacement"], sign * np.exp(-SECONDS / 30))


@pytest.mark.parametrize(
    ("heads", "expected"),
    [
        (np.exp(-SECONDS / 30), ["exponential decay"]),
        (0.5 * np.exp(-SECONDS / 2) + 0.5 * np.exp(-SECONDS / 40), ["fast start", "exponential decay"]),
        ((1 + SECONDS / 10) * np.exp(-SECONDS / 10), ["slow start", "exponential decay"]),  # critical damping
        (0.95 * np.exp(-SECONDS / 20) + 0.05, ["exponential decay", "slow tail"]),  # a wrong static level
        (np.exp(-SECONDS / 30) * np.cos(SECONDS / 3), ["oscillation"]),
    ],
)
def test_the_shape_of_a_slug_test_is_named(heads, expected):
    found = names(slug(heads))
    assert any(found[start : start + len(expected)] == expected for start in range(len(found)))
    assert len(found) <= len(expected) + (len(expected) > 1)


def test_a_slug_test_that_is_too_noisy_or_too_short_is_not_named():
    assert names(slug(np.exp(-SECONDS / 30), 0.15)) == ["too noisy to tell"]
    short = slug(np.exp(-SECONDS / 3000))
    assert names(short) == ["too short to tell"] and told.warned(short) == {"regimes-unclear"}


def test_a_slugs_plot_is_logarithmic_in_the_level_only():
    (axes,) = slug(np.exp(-SECONDS / 30)).plot().axes
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")


def test_a_forecast_has_the_models_own_derivative_however_few_its_times():
    found, times = wellcalc.diagnose(THEIS), np.array(THEIS["times"]["values"])
    assert_allclose(found["time"], times)
    assert_allclose(found["derivative"], 500 / (400 * np.pi) * np.exp(-2.25e-4 / times), rtol=0.015)
    assert names(found) == ["early response", "radial flow"]
    assert found.tables["regimes"]["transmissivity"][1] == pytest.approx(100, rel=0.02)


@pytest.mark.parametrize(
    ("more", "last"),
    [
        ({"aquitard": {"resistance": 3000}, "well": {"radius": 0.1, "casing_radius": 0.1}}, "leakage or recharge"),
        ({"boundary": [{"type": "no-flow", "distance": 1000}]}, "barrier"),
    ],
)
def test_a_forecast_shows_the_regime_that_its_scenario_has(more, last):
    table = wellcalc.diagnose(THEIS | more).tables["regimes"]
    assert set(dict(zip(table["series"], table["regime"], strict=True)).values()) == {last}


def test_the_command_diagnoses_a_forecast_from_flags_and_says_what_a_bare_scenario_lacks():
    table = columns(run("diagnose", "-T", 100, "-S", 1e-4, "-Q", 500, "-r", 30))
    assert table["derivative [m]"][-1] == pytest.approx(500 / (400 * np.pi), rel=1e-3)
    bare = run("diagnose", "-T", 100, "-Q", 500, "-r", 30)
    assert_refused(bare, 'data = "file.csv"', code="missing-key", key="aquifer.storativity")


def test_a_sites_tests_are_forecast_if_none_has_readings():
    site = THEIS | {"well": [{"name": "PW"}], "test": [{"name": "low", "rate": 250}, {"name": "high", "rate": 500}]}
    found = wellcalc.diagnose(site)
    assert_allclose(found["derivative"][[3, 7]].astype(float), np.array([250, 500]) / (400 * np.pi), rtol=1e-3)
