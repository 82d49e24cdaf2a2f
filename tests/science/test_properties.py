"""What must hold of any scenario, tried on seeded random ones."""

import copy
import json

import numpy as np
import pytest
from click.testing import CliRunner
from known_answers import DEFAULT, assert_within

import wellcalc
from wellcalc.cli import main

FOOT, GALLON = 0.3048, 3.785411784e-3
# Each system's units, and the size in metres and days of a bare length, time, rate and conductivity.
METRIC = ({}, 1, 1, 1, 1)
AMERICAN = (
    {"length": "ft", "time": "min", "rate": "gpm", "conductivity": "gpd/ft2"},
    FOOT,
    1 / 1440,
    1440 * GALLON,
    GALLON / FOOT**2,
)
LABORATORY = ({"length": "cm", "time": "s"}, 0.01, 1 / 86400, 1e-6 * 86400, 864)


def random_scenario(seed, system=METRIC, strength=1):
    """The same seed gives the same site in every system of units. `strength` scales the rate or head."""
    units, length, time, rate, conductivity = system
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(low * (high / low) ** random.random())

    b, radius, K = between(5, 50) / length, between(0.05, 0.3) / length, between(0.5, 50) / conductivity
    aquifer = {"thickness": b, "conductivity": K, "anisotropy": between(0.05, 1), "specific_storage": 1e-5 * length}
    well = {"radius": radius, "casing_radius": radius / 2}
    scenario = {
        "units": units,
        "aquifer": aquifer,
        "well": well,
        "test": [
            {"steps": [[0, strength * 100 / rate], [0.01 / time, strength * 40 / rate]], "duration": 0.5 / time},
            {"drawdown": strength / length},
            {"displacement": strength / length},
        ][seed % 3],
        "observation": [{"distance": between(1, 20) / length, "depth": b * random.random(), "lag": 1e-4 / time}],
        "times": {"start": 1e-4 / time, "stop": 1 / time, "count": 5},
    }
    site = seed // 3 % 7
    if site == 0:
        well |= {"screen": [0.2 * b, 0.7 * b], "skin": {"radius": 3 * radius, "conductivity": K / 4}}
    elif site == 1:
        aquifer |= {"specific_yield": 0.2, "drainage_constant": [3 * time, 50 * time]}
        well |= {"inflow": "uniform-flux", "skin_factor": 2}
    elif site == 2:
        scenario["aquitard"] = {"thickness": 3 / length, "conductivity": 0.01 / conductivity, "storativity": 1e-4}
    elif site == 3:
        aquifer["matrix"] = {
            "conductivity": 1e-3 / conductivity,
            "specific_storage": 1e-4 * length,
            "block_size": 2 / length,
        }
    elif site == 4:
        scenario["boundary"] = [
            {"type": "constant-head", "distance": 40 / length},
            {"type": "no-flow", "line": [[-30 / length, 0], [-30 / length, 1]]},
        ]
    elif site == 5:
        scenario["boundary"] = [{"type": "no-flow", "radius": 90 / length}]
    else:
        well |= {"column_length": 30 / length, "loss_coefficient": 1e-4 * rate**2 / length / abs(strength)}
    return scenario


@pytest.mark.parametrize("seed", range(21))
def test_units_change_nothing(seed):
    system = (AMERICAN, LABORATORY)[seed % 2]
    _, length, time, rate, _ = system
    sizes = {"time": time, "well": length, "OW1": length, "inflow": rate, "volume": length**3}
    for run in (wellcalc.drawdown, wellcalc.flux):
        metric, other = run(random_scenario(seed)), run(random_scenario(seed, system))
        for name in metric:
            assert_within(other[name] * sizes[name], metric[name], 2 * DEFAULT)


@pytest.mark.parametrize("seed", range(21, 42))
def test_drawdown_is_linear_in_the_rate_or_head(seed):
    strength = (-1, 1e-9, 2500, -3e7)[seed % 4]
    once, scaled = (wellcalc.drawdown(random_scenario(seed, METRIC, size), thinning=False) for size in (1, strength))
    for name in ("well", "OW1"):
        assert_within(scaled[name], strength * once[name], 2 * DEFAULT)


ODD_VALUES = [0, -1, 1e-12, 1e12, 1e300, 0.5, 7, "nan", "inf", "", "text", "3 kg", "2 ft", True, [], [1], [[1, 2]], {}]


def mutate(node, random):
    """Drop, rename, rescale or replace one entry somewhere in nested tables and lists."""
    slots = list(node) if isinstance(node, dict) else range(len(node))
    slot, action = slots[random.integers(len(slots))], random.random()
    if isinstance(node[slot], dict | list) and node[slot] and action < 0.9:
        mutate(node[slot], random)
    elif action < 0.15:
        del node[slot]
    elif action < 0.2 and isinstance(node, dict):
        node[slot[:-1] or "x"] = node.pop(slot)
    elif action < 0.6 and isinstance(node[slot], float):
        node[slot] *= 10 ** random.uniform(-4, 4)
    else:
        node[slot] = copy.deepcopy(ODD_VALUES[random.integers(len(ODD_VALUES))])


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + "}"
    return f"[{', '.join(map(as_toml, value))}]" if isinstance(value, list) else json.dumps(value)


@pytest.mark.parametrize("seed", range(150))
def test_a_mutated_scenario_gives_a_finite_answer_or_exit_2(seed):
    scenario, random = copy.deepcopy(random_scenario(seed)), np.random.default_rng([seed, 1])
    for _ in range(random.integers(1, 3)):
        mutate(scenario, random)
    text = "\n".join(f"{key} = {as_toml(value)}" for key, value in scenario.items())

    result = CliRunner().invoke(main, [("drawdown", "flux")[seed % 2], "-"], input=text, catch_exceptions=False)

    if result.exit_code == 2:
        assert result.stdout == "" and "<stdin>" in result.stderr
    else:
        assert result.exit_code == 0, result.stderr
        assert np.isfinite(np.array([line.split(",") for line in result.stdout.splitlines()[1:]], float)).all()
