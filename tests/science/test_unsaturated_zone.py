"""Drainage through the unsaturated zone. The reference cases hold whole solutions; all readings here are synthetic."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from told import warned

import wellcalc
from wellcalc.model.stated_layer import UnsaturatedZone
from wellcalc.solvers.unsaturated import unsaturated_supply

SY = "aquifer.specific_yield"
ZONE = {"thickness": 4, "moisture_exponent": 3, "conductivity_exponent": 15}
SAND = {"thickness": 8, "conductivity": 6, "anisotropy": 0.4, "specific_storage": 4e-5, "specific_yield": 0.25}
TEST = {
    "well": {"radius": 0.1, "screen": [4, 8]},
    "test": {"rate": 40},
    "observation": [{"name": "shallow", "distance": 3, "depth": 0.8}, {"name": "deep", "distance": 8, "depth": 5}],
    "times": {"values": list(np.geomspace(1e-4, 3, 25))},
}


@pytest.mark.parametrize(("ac", "ak", "height"), [(5, 31.7, 0.7), (2, 2, 3), (2, 2.0001, 3), (4, 0.3, 6), (0.3, 20, 1)])
def test_the_supply_solves_the_zones_equation(ac, ak, height):
    """Riccati's form of it, for the flow over the drawdown, integrated from the closed top down."""
    Sy, Kz = 0.2, 1e-4
    fastest = [0.03] if ak <= ac else []  # elsewhere the integration would be too stiff
    nodes = np.array([1e-11, 1e-7, 1e-5, 1e-3, *fastest]) * np.exp(2.3j)

    def slope(z, per_p, p):
        return p * per_p**2 * np.exp(ak * z) / Kz - Sy * ac * np.exp(-ac * z)

    expected = [
        p * solve_ivp(slope, (height, 0), [0j], "DOP853", args=(p,), rtol=1e-10, atol=1e-22).y[0, -1] for p in nodes
    ]
    zone = UnsaturatedZone(thickness=height, moisture_exponent=ac, conductivity_exponent=ak)
    assert_allclose(unsaturated_supply(zone, Sy, Kz, nodes), expected, rtol=1e-7)


def test_a_coarse_soil_drains_at_once():
    coarse = wellcalc.drawdown(TEST | {"aquifer": SAND | {"unsaturated": {"thickness": 4, "moisture_exponent": 1e5}}})
    instant = wellcalc.drawdown(TEST | {"aquifer": SAND})
    assert_allclose(coarse["deep"], instant["deep"], rtol=1e-4, atol=1e-6)


def test_a_first_layer_drains_as_one_aquifer_does():
    half = SAND | {"thickness": 4}
    lower = {key: value for key, value in half.items() if key != "specific_yield"}
    layered = wellcalc.drawdown(TEST | {"layer": [half | {"unsaturated": ZONE}, lower]}, thinning=False)
    single = wellcalc.drawdown(TEST | {"aquifer": SAND | {"unsaturated": ZONE}}, thinning=False)
    for name in ("well", "shallow", "deep"):
        assert_allclose(layered[name], single[name], rtol=2e-5, atol=2e-7 * single[name].max())


@pytest.mark.parametrize(
    ("ground", "key"),
    [
        ({"aquifer": SAND | {"unsaturated": ZONE, "drainage_constant": 3}}, "aquifer.drainage_constant"),
        ({"aquifer": SAND | {"unsaturated": {"thickness": 4}}}, "aquifer.unsaturated.moisture_exponent"),
        (
            {"aquifer": {"thickness": 8, "conductivity": 6, "storativity": 1e-4, "unsaturated": ZONE}},
            "aquifer.unsaturated",
        ),
        ({"layer": [SAND | {"name": "a", "flow": "horizontal", "unsaturated": ZONE}]}, "layer.a.unsaturated"),
    ],
)
def test_a_zone_that_cannot_be_is_refused(ground, key):
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.drawdown(TEST | ground)
    assert raised.value.subject.key == key


def read_in(aquifer):
    exact, random = wellcalc.drawdown(TEST | {"aquifer": aquifer}), np.random.default_rng(0)
    observations = [
        place | {"data": {"times": exact["time"], "values": exact[place["name"]] + random.normal(0, 3e-4, 25)}}
        for place in TEST["observation"]
    ]
    unknown = {"type": "unconfined", "thickness": 8}
    return TEST | {"aquifer": unknown, "observation": observations, "data": {"reading": "drawdown"}}


def test_instant_drainage_is_warned_of_and_a_comparison_finds_the_zone_and_its_yield():
    scenario = read_in(SAND | {"unsaturated": ZONE})
    instant = wellcalc.fit(scenario)
    assert instant[SY] < 0.2 and "drainage-is-slow" in warned(instant)
    best = wellcalc.fit(scenario, compare=True)
    assert best.model == "unsaturated zone" and best[SY] == pytest.approx(0.25, rel=0.1)


def test_a_water_table_that_does_drain_at_once_gets_no_such_warning():
    assert not wellcalc.fit(read_in(SAND)).warnings
