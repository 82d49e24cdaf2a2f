"""Layered ground, against one aquifer cut into layers, the classical leaky solutions and the balance of water."""

import numpy as np
import pytest
from grounds import CLAY, GRAVEL, LOWER, SAND, SILT, TWO_AQUIFERS, UPPER
from known_answers import DEFAULT, INF, assert_within, drawdown, flux, full_screen, hantush_jacob, invert, radial

import wellcalc

TIMES = np.geomspace(1e-4, 100, 7)
ROCK = {"conductivity": 8, "anisotropy": 0.2, "specific_storage": 1e-4}
WELL = {"radius": 0.1, "casing_radius": 0.08, "screen": [4, 11]}
POINTS = [{"distance": 0.5, "depth": 5}, {"distance": 6, "screen": [9, 18]}, {"distance": 20}]
FIXED_TOP = {"type": "constant-head", "face": "top"}
BARRIERS = [{"type": "no-flow", "distance": 40, "azimuth": azimuth} for azimuth in (90, 270)]
SITES = {
    "steps": {
        "test": {"steps": [[0, 100], [0.5, 300], [5, 0]]},
        "well": WELL | {"skin_factor": 2, "loss_coefficient": 1e-5},
    },
    "water-table": {"test": {"rate": 100}, "top": {"specific_yield": 0.2, "drainage_constant": [5, 50]}},
    "uniform-flux": {"test": {"rate": 100}, "well": WELL | {"inflow": "uniform-flux"}},
    "line-source": {"test": {"rate": 100}, "well": {"screen": [4, 11]}},
    "shut-in": {"test": {"drawdown": 2, "duration": 0.5}},
    "oscillating-slug": {"test": {"displacement": 1}, "well": WELL | {"casing_radius": 0.005, "column_length": 300}},
    "river-all-round": {"test": {"rate": 100}, "boundary": [{"type": "constant-head", "radius": 60}]},
    "closed-basin": {"test": {"rate": 100, "duration": 0.5}, "boundary": [{"type": "no-flow", "radius": 60}]},
    "channel": {"test": {"rate": 100}, "boundary": BARRIERS},
    "field": {"well": [WELL | {"rate": 100}, WELL | {"x": 8, "screen": [12, 20], "rate": 0}]},
}


@pytest.mark.parametrize("site", SITES.values(), ids=SITES)
def test_one_aquifer_cut_into_equal_layers_changes_nothing(site):
    """Each is within the tolerance of the truth, and the two are solved by different methods."""
    site = {"well": WELL, "observation": POINTS} | site
    top = site.pop("top", {})
    times = [0, *TIMES, INF] if "radius" in str(site.get("boundary")) else TIMES
    if "displacement" in site.get("test", {}):
        times = np.linspace(1e-5, 1e-3, 7)
    whole = site | {"aquifer": ROCK | top | {"thickness": 20}}
    cut = site | {"layer": [ROCK | top | {"thickness": 5}, *[ROCK | {"thickness": 5}] * 3]}
    expected, table = drawdown(whole, times), drawdown(cut, times)
    assert table.solver == "layers" != expected.solver
    for name in expected.keys()[1:]:
        assert_within(table[name], expected[name], 2 * DEFAULT)


def test_a_profile_of_equal_layers_is_that_of_one_aquifer():
    site = {"well": WELL, "test": {"drawdown": 1}}
    whole = flux(site | {"aquifer": ROCK | {"thickness": 20}}, [1e-3, 1], profile=True, intervals=5)
    cut = flux(site | {"layer": [ROCK | {"thickness": 10}] * 2}, [1e-3, 1], profile=True, intervals=5)
    assert_within(cut["inflow"], whole["inflow"], 2e-4)


def test_an_aquitard_under_a_fixed_head_is_hantush_and_jacobs():
    site = {
        "layer": [{"thickness": 5, "resistance": 400}, LOWER],
        "boundary": [FIXED_TOP],
        "test": {"rate": 800},
        "observation": [
            {"distance": 25, "layer": "lower"},
            {"distance": 25, "depth": 1},
            {"distance": 25, "screen": [1, 4]},
        ],
    }
    table, exact = drawdown(site, TIMES), hantush_jacob(800, 300, 2e-4, 400, 25, TIMES)
    for name, share in (("OW1", 1), ("OW2", 0.2), ("OW3", 0.5)):  # without storage the head is linear in depth
        assert_within(table[name], share * exact)
    assert table.method == "Hantush-Jacob"


def test_two_aquifers_are_neuman_and_witherspoons():
    """The roots of a quadratic, and a line source."""

    def transforms(p):
        x = np.sqrt(p * 2e-3 * 400)
        own, across = x / np.tanh(x) / 400, 2 * x * np.exp(-x) / (1 - np.exp(-2 * x)) / 400
        a, b = (2e-4 * p + own) / 300, (1e-3 * p + own) / 50
        root = np.sqrt((a - b) ** 2 + 4 * across**2 / (300 * 50))
        first, second = (a + b + root) / 2, (a + b - root) / 2
        k1, k2 = (radial(np.sqrt(each), 25, 0) * 800 / (2 * np.pi * 300 * p) for each in (first, second))
        return ((a - second) * k1 - (a - first) * k2) / root, across / 50 * (k2 - k1) / root

    table = drawdown(TWO_AQUIFERS | {"well": {"layer": "lower"}}, TIMES)
    assert_within(table["deep"], invert(lambda p: transforms(p)[0], TIMES))
    assert_within(table["shallow"], invert(lambda p: transforms(p)[1], TIMES))
    assert table.method == "Neuman-Witherspoon"


def test_a_full_layer_that_is_very_open_in_depth_acts_as_a_horizontal_one():
    full = {"layer.lower.flow": "full", "layer.lower.anisotropy": 1e7}
    table, expected = drawdown(TWO_AQUIFERS, TIMES, full), drawdown(TWO_AQUIFERS, TIMES)
    for name in expected:
        assert_within(table[name], expected[name], DEFAULT)


def test_a_well_through_two_sealed_aquifers_joins_them_also_after_the_pump_stops():
    sealed = {"layer": [UPPER, {"name": "clay", "thickness": 5, "resistance": 1e25}, LOWER]}
    site = sealed | {"well": {"radius": 0.15, "skin_factor": 2}, "test": {"rate": 800, "duration": 1}}

    def upper_share(p):
        upper, lower = (full_screen(p, T, S, 0.15, 0.15) + 2 / (2 * np.pi * T) for T, S in ((50, 1e-3), (300, 2e-4)))
        return 800 / p * lower / (upper + lower)

    table = flux(site, [0.5, 2])
    expected = invert(upper_share, [0.5, 2]) - [0, invert(upper_share, [1])[0]]
    assert table.keys() == ["time", "inflow", "volume", "upper", "lower"]
    assert_within(table["upper"], expected)
    assert_within(table["lower"], [800, 0] - expected)
    assert abs(table["upper"][1]) > 0.1


def test_in_a_closed_basin_the_water_pumped_is_that_which_all_the_layers_lose():
    layers = [SAND | {"specific_yield": 0.02}, CLAY, GRAVEL]
    site = {"layer": layers, "well": WELL | {"screen": [[3, 9], [20, 25]]}, "test": {"rate": 100, "duration": 2}}
    site |= {"boundary": [{"type": "no-flow", "radius": 100}], "observation": [{"distance": 50, "depth": 14}]}
    storage = (0.02 + 12e-4 + 2e-3 + 14 * 5e-5) * np.pi * (100**2 - 0.1**2) + np.pi * 0.08**2
    table = drawdown(site, [1000, INF])
    for name in ("well", "OW1"):
        assert_within(table[name], [200 / storage] * 2, DEFAULT)


def test_the_layers_and_the_pieces_of_the_screens_add_up_to_the_inflow():
    site = {"layer": [SAND, SILT, GRAVEL], "well": WELL | {"screen": [[4, 8], [14, 24]]}, "test": {"rate": 100}}
    table, pieces = flux(site, [1e-4, 1]), flux(site, [1e-4, 1], profile=True, intervals=10)["inflow"].reshape(2, 10)
    assert_within(table["sand"] + table["silt"] + table["gravel"], table["inflow"], DEFAULT)
    assert not pieces[:, 2:5].any()  # the blank casing
    for name, own in (("sand", pieces[:, :2]), ("silt", pieces[:, 5:6]), ("gravel", pieces[:, 6:])):
        assert_within(own.sum(axis=1), table[name], 1e-4)


def test_uniform_flux_goes_as_the_conductivity():
    site = {"layer": [SAND, SILT, GRAVEL], "well": {"screen": [10, 20]}, "test": {"rate": 178}}
    table = flux(site, [1])
    assert_within([table[name][0] for name in ("sand", "silt", "gravel")], [2 * 8, 4 * 0.5, 4 * 40], DEFAULT)


def test_an_observations_screen_reads_the_mean_weighted_by_conductivity():
    observations = [
        {"distance": 5, "screen": each} for each in ([10, 12], [12, 16], [16, 20], [10, 20], [[10, 12], [16, 20]])
    ]
    table = drawdown(
        {"layer": [SAND, SILT, GRAVEL], "well": WELL, "test": {"rate": 100}, "observation": observations}, [1]
    )
    sand, silt, gravel, across, two = (table[f"OW{number}"] for number in range(1, 6))
    assert_within(across, (16 * sand + 2 * silt + 160 * gravel) / 178, DEFAULT)
    assert_within(two, (16 * sand + 160 * gravel) / 176, DEFAULT)


def test_one_aquifer_takes_several_screens_and_a_fixed_base():
    """Uniform flux above a fixed base has Hantush's series in cos((n + 1/2) pi z / b)."""
    site = {"aquifer": ROCK | {"thickness": 20}, "test": {"rate": 100}, "well": {"screen": [[0, 5], [10, 15]]}}
    site |= {"boundary": [{"type": "constant-head", "face": "bottom"}], "observation": [{"distance": 6, "depth": 3}]}
    k = (np.arange(200) + 0.5) * np.pi / 20
    inflow = (np.sin(5 * k) + np.sin(15 * k) - np.sin(10 * k)) / (10 * k)
    steady = 100 / (2 * np.pi * 8) * 2 / 20 * (inflow * np.cos(3 * k) * radial(np.sqrt(0.2) * k, 6, 0)).sum()
    assert_within(drawdown(site, [INF])["OW1"], [steady], DEFAULT)


def test_a_map_shows_the_pumped_layer_unless_another_is_named():
    grid = {"at": 1, "extent": (25, 26, 0, 1), "spacing": 1}
    table = drawdown(TWO_AQUIFERS, [1])
    assert_within(wellcalc.drawdown_map(TWO_AQUIFERS, **grid)["drawdown"][:1], table["deep"])
    assert_within(wellcalc.drawdown_map(TWO_AQUIFERS, layer="upper", **grid)["drawdown"][:1], table["shallow"])
    section = wellcalc.drawdown_map(TWO_AQUIFERS, at=1, along=(25, 0, 26, 0), spacing=1)
    assert_within(section["drawdown"][[0, -2]], [table["shallow"][0], table["deep"][0]])


def test_a_yield_keeps_a_limit_in_the_aquifer_above():
    rate = wellcalc.safe_yield(TWO_AQUIFERS, at=100, limit={"shallow": 0.5})["rate"][0]
    after_stop = drawdown(TWO_AQUIFERS, 100 + np.geomspace(1e-4, 10, 400), {"test.duration": 100})["shallow"]
    assert rate == pytest.approx(800 * 0.5 / after_stop.max(), rel=1e-6)


def test_the_tolerance_holds_for_a_screen_that_ends_on_a_more_open_layer():
    """The inflow is so singular there that two meshes differ by less than the finer one's error."""
    site = {
        "layer": [SAND, GRAVEL | {"conductivity": 80}],
        "well": {"radius": 0.1, "layer": "sand"},
        "test": {"rate": 100},
    }
    finest = wellcalc.drawdown(site, set={"times.values": [1], "solver.tolerance": 1e-7})
    assert_within(drawdown(site, [1], {"solver.tolerance": 1e-4})["well"], finest["well"], 1e-4)
