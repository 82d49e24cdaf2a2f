"""A joint fit of so many tests that it takes the sparse way. The data are synthetic, by Theis's formula with a skin."""

import numpy as np
import pytest
from scipy.special import exp1

import wellcalc
from wellcalc.estimate.fitting import joint_misfit

T, S, Q, RADIUS = 150.0, 3e-4, 600.0, 0.15
DAYS = np.geomspace(1e-3, 1, 30)
SKINS = np.linspace(-1, 8, 10)
KEYS = ["aquifer.transmissivity", "aquifer.storativity", *(f"well.P{n}.skin_factor" for n in range(len(SKINS)))]


def site(transmissivities):
    random = np.random.default_rng(5)

    def readings(distance, transmissivity, skin=0):
        exact = Q / (4 * np.pi * transmissivity) * (exp1(distance**2 * S / (4 * transmissivity * DAYS)) + 2 * skin)
        return {"times": DAYS, "values": exact + random.normal(0, 0.005, len(DAYS)), "reading": "drawdown"}

    return {
        "well": [{"name": f"P{n}", "x": 500 * n, "y": 0, "radius": RADIUS} for n in range(len(SKINS))],
        "observation": [{"name": f"O{n}", "x": 500 * n, "y": 40} for n in range(len(SKINS))],
        "test": [
            {"name": f"t{n}", "well": f"P{n}", "rate": Q}
            | {"readings": {f"P{n}": readings(RADIUS, own, skin), f"O{n}": readings(40, own)}}
            for n, (own, skin) in enumerate(zip(transmissivities, SKINS, strict=True))
        ],
    }


def width(fit, key):
    return np.ptp(fit.parameters[key].interval)


def test_the_sparse_fit_finds_the_truth_and_agrees_with_the_dense_one(monkeypatch):
    scenario = site([T] * len(SKINS))
    dense = wellcalc.fit(scenario, joint=True)
    monkeypatch.setattr(joint_misfit, "_MOST_DENSE_KEYS", 5)
    sparse = wellcalc.fit(scenario, joint=True)
    assert [sparse[key] for key in KEYS[:2]] == pytest.approx([T, S], rel=0.01) and not sparse.warnings
    assert [sparse[key] for key in KEYS[2:]] == pytest.approx(SKINS, abs=0.03)
    for key in KEYS:
        error = dense.parameters[key].standard_error
        assert sparse[key] == pytest.approx(dense[key], abs=0.05 * error)
        assert sparse.parameters[key].standard_error == pytest.approx(error, rel=0.01)
        assert width(sparse, key) == pytest.approx(width(dense, key), rel=0.35)


def test_tests_that_differ_widen_the_sparse_interval_to_the_spread_among_them(monkeypatch):
    monkeypatch.setattr(joint_misfit, "_MOST_DENSE_KEYS", 5)
    own = T * np.exp(np.random.default_rng(1).normal(0, 0.05, len(SKINS)))
    fit = wellcalc.fit(site(own), joint=True)
    of_the_mean = 4 * own.std(ddof=1) / np.sqrt(len(own))
    assert 0.6 * of_the_mean < width(fit, KEYS[0]) < 3 * of_the_mean
