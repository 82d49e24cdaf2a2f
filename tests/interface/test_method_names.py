"""A method's name tells all that a reviewer must put into the published solution."""

import itertools
from contextlib import suppress

import pytest

import wellcalc
from wellcalc.solvers.methods import method_of
from wellcalc.solvers.selection import prepare

AQUIFER = {"aquifer": {"transmissivity": 100, "storativity": 2e-4, "thickness": 20}, "observation": [{"distance": 30}]}
TESTS = {
    "pumped": {"well": {"radius": 0.1}, "test": {"rate": 500}},
    "flowing": {"well": {"radius": 0.1}, "test": {"drawdown": 2, "duration": 1}},
    "slug": {"well": {"radius": 0.1, "casing_radius": 0.05}, "test": {"displacement": 1}},
}
MATRIX = {"conductivity": 1e-3, "specific_storage": 1e-4, "block_size": 2}
PARTIAL, SKIN, CASING = {"well.screen": [16, 20]}, {"well.skin_factor": 5}, {"well.casing_radius": 0.05}
LEAKY, UNCONFINED = {"aquitard.resistance": 500}, {"aquifer.specific_yield": 0.2}
FLUX = {"well.inflow": "uniform-flux"}
DOUBLE = {f"aquifer.matrix.{name}": value for name, value in MATRIX.items()}
STREAM = {"boundary.1.type": "stream", "boundary.1.distance": 200, "boundary.1.conductance": 3}
TOPS = [{}, LEAKY, LEAKY | {"aquitard.storativity": 1e-3}, UNCONFINED, UNCONFINED | {"aquifer.drainage_constant": 2}]
SCREENS = [{}, PARTIAL, PARTIAL | FLUX]
SKINS = [{}, SKIN, {"well.skin.radius": 0.3, "well.skin.conductivity": 1}]
FURTHER = [
    {},
    DOUBLE,
    DOUBLE | {"aquifer.matrix.skin_factor": 1},
    {"aquifer.horizontal_anisotropy": 0.3},
    {"observation.1.lag": 0.01},
    {"boundary.1.type": "no-flow", "boundary.1.distance": 200},
    {"boundary.1.type": "constant-head", "boundary.1.distance": 200},
    STREAM,
]
OF_TEST = {
    "pumped": [CASING, {"well.loss_coefficient": 1e-6}],
    "flowing": [CASING],
    "slug": [{"well.column_length": 9}],
}


def name(scenario, settings):
    return method_of(prepare(wellcalc.load(scenario, settings).study))


@pytest.mark.parametrize("test", TESTS)
def test_no_two_models_share_a_name(test):
    named = {}
    for parts in itertools.product(TOPS, SCREENS, SKINS, FURTHER, [{}, *OF_TEST[test]]):
        settings = {key: value for part in parts for key, value in part.items()}
        with suppress(wellcalc.InputError):  # not all can be combined
            assert named.setdefault(name(AQUIFER | TESTS[test], settings), settings) == settings
    assert len(named) > 300


@pytest.mark.parametrize(
    "test, settings, expected",
    [
        ("pumped", LEAKY, "Hantush-Jacob"),
        ("pumped", LEAKY | PARTIAL | FLUX, "Hantush-Jacob with partial penetration"),
        (
            "pumped",
            LEAKY | FLUX | {"aquifer.anisotropy": 0.01},
            "Hantush-Jacob with vertical flow in the aquifer",
        ),
        ("pumped", LEAKY | PARTIAL | {"solver.name": "hantush-jacob"}, "Hantush-Jacob"),
        ("pumped", SKIN | STREAM, "Hunt (1999) with a skin"),
        ("pumped", {"well.radius": 20}, "Theis with a wide well"),
        ("pumped", UNCONFINED | CASING | {"solver.name": "moench"}, "Moench with casing storage"),
        ("pumped", UNCONFINED | FLUX, "Neuman with thinning"),
        ("pumped", UNCONFINED | FLUX | {"aquifer.thinning": False}, "Neuman"),
        ("slug", SKIN | DOUBLE, "Cooper-Bredehoeft-Papadopulos with double porosity and a skin"),
        ("slug", PARTIAL, "KGS with partial penetration and uniform head"),
        ("flowing", PARTIAL | FLUX, "Chang-Yeh with uniform flux"),
    ],
)
def test_a_name_goes_beyond_the_published_one_just_where_the_model_does(test, settings, expected):
    assert name(AQUIFER | TESTS[test], settings) == expected


@pytest.mark.parametrize(
    "settings, expected",
    [
        ({"well.layer": "lower"}, "Ward-Lough"),
        ({"well.layer": "lower", "layer.clay.storativity": 1e-3}, "Ward-Lough with aquitard storage"),
        ({"well.layer": "upper"}, "Neuman-Witherspoon with the upper aquifer pumped, and a leaky stream"),
    ],
)
def test_ward_and_lough_pump_the_lower_aquifer(settings, expected):
    aquifer = {"thickness": 10, "flow": "horizontal", "transmissivity": 200, "storativity": 0.001}
    layers = [
        aquifer | {"name": "upper"},
        {"name": "clay", "thickness": 3, "resistance": 300},
        aquifer | {"name": "lower"},
    ]
    assert name({"layer": layers} | TESTS["pumped"], STREAM | settings) == expected
