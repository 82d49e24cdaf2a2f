"""Synthetic records, and scenarios that name them. Lengths are in metres and times in days."""

import json

import numpy as np
from click.testing import CliRunner
from scipy.special import exp1

import wellcalc
from wellcalc.cli import main

T, S = "aquifer.transmissivity", "aquifer.storativity"

# Theis's drawdown to four decimals for Q = 500 m3/d, r = 30 m, T = 100 m2/d and S = 1e-4.
MINUTES = np.array([1, 2, 5, 10, 20, 50, 100, 200, 500, 1000])
DRAWDOWNS = np.array([0.3379, 0.5565, 0.8845, 1.1477, 1.4171, 1.7779, 2.0524, 2.3275, 2.6917, 2.9674])
BASE = """# a synthetic test
[test]
rate = 500  # from the meter

[[observation]]
name = "OW1"
distance = 30
data = "ow1.csv"
"""


def theis(t, r=30.0, Q=500.0, T=100.0, S=1e-4):
    return np.where(t > 0, Q / (4 * np.pi * T) * exp1(r**2 * S / (4 * T * np.maximum(t, 1e-30))), 0)


def write(path, times, values, header="time [d],drawdown [m]"):
    np.savetxt(path, np.column_stack([times, values]), "%.12g", ",", header=header, comments="")
    return path


def base_case(folder, minutes=MINUTES, drawdowns=DRAWDOWNS):
    write(folder / "ow1.csv", minutes, drawdowns, "time [min],drawdown [m]")
    (folder / "test.toml").write_text(BASE)
    return folder / "test.toml"


def with_readings(folder, scenario, truth, times, names, noise=0.0, seed=0):
    """`scenario` with data made by the forward model, which other tests check, from the dotted keys in `truth`."""
    known, random = wellcalc.load(scenario, truth | {"times.values": times}), np.random.default_rng(seed)
    wells, files = [each["name"] for each in scenario["well"]] if isinstance(scenario.get("well"), list) else [], {}
    for name in names:
        flow = name == "inflow"
        values = (wellcalc.flux if flow else wellcalc.drawdown)(known)[name]
        values = values + noise * np.abs(values).max() * random.standard_normal(len(values))
        owner = {"inflow": "test", "well": "well"}.get(name, f"{'well' if name in wells else 'observation'}.{name}")
        header = "time [d],discharge [m3/d]" if flow else "time [d],drawdown [m]"
        files[f"{owner}.data"] = write(folder / f"{name}.csv", times, values, header)
    return wellcalc.load(scenario, files)


def run(*arguments):
    return CliRunner().invoke(main, ["fit", *map(str, arguments)], catch_exceptions=False)


def fitted(*arguments):
    result = run(*arguments, "--format", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)
