"""Regimes in synthetic records with seeded noise. The diagnosis is never told what the aquifer is."""

import json

import numpy as np
import pytest
import told
from click.testing import CliRunner
from scipy.special import exp1
from synthetic_readings import analysed

import wellcalc
from wellcalc.cli import main
from wellcalc.errors import InputError

TIMES = np.geomspace(2e-5, 30, 60)
TEST = {"test": {"rate": 500}, "observation": [{"name": "OW", "distance": 30}]}
CONFINED = {"aquifer": {"transmissivity": 100, "storativity": 1e-4}}
UNCONFINED = {"thickness": 20, "conductivity": 5, "specific_storage": 1e-5, "specific_yield": 0.05, "anisotropy": 0.1}


def diagnosed(t, values, tree=TEST, owner="observation.1", kind="drawdown"):
    header = f"time [d],{kind} [{'m3/s' if kind == 'discharge' else 'm'}]"
    return analysed(wellcalc.diagnose, tree, {owner: (t, values)}, header=header)


def named(diagnosis):
    table = diagnosis.tables["regimes"]
    return [name for name in table["regime"] if name != "early response"], [T for T in table["transmissivity"] if T]


@pytest.mark.parametrize(
    ("truth", "expected"),
    [
        ({}, ["radial flow"]),
        ({"well": {"radius": 0.15, "casing_radius": 0.15}}, ["casing storage", "radial flow"]),
        ({"aquitard": {"resistance": 1e4}}, ["radial flow", "leakage or recharge"]),
        ({"aquitard": {"resistance": 50}}, ["leakage or recharge"]),
        ({"boundary": [{"type": "constant-head", "distance": 400}]}, ["radial flow", "leakage or recharge"]),
        ({"boundary": [{"type": "no-flow", "distance": 400}]}, ["radial flow", "barrier"]),
        ({"boundary": [{"type": "no-flow", "distance": 80}]}, ["barrier"]),
        ({"aquifer": UNCONFINED}, ["delayed yield", "radial flow"]),
    ],
)
def test_each_kind_of_aquifer_is_told_from_its_derivative(truth, expected):
    table = wellcalc.drawdown(CONFINED | TEST | truth | {"times": {"values": TIMES}})
    column, owner = ("well", "well") if "well" in truth else ("OW", "observation.1")
    for seed in range(5):
        noise = np.random.default_rng(seed).normal(0, 0.003, len(TIMES))
        names, values = named(diagnosed(TIMES, table[column] + noise, owner=owner))
        assert names == expected
        assert values == pytest.approx([100] * len(values), rel=0.08)


@pytest.mark.parametrize("count", [12, 60, 2000])
def test_pure_noise_is_given_no_regime(count):
    for seed in range(20):
        found = diagnosed(np.geomspace(1e-3, 1, count), np.random.default_rng(seed).normal(0.3, 0.1, count))
        assert named(found) == (["too noisy to tell"], [])
        warning = told.finding(found, "regimes-unclear")
        assert (warning.severity, warning.subject.series, warning.figures) == ("warning", "OW", {"noisy": True})


@pytest.mark.parametrize("sign", [1, -1])
def test_steps_and_recovery_each_show_radial_flow(sign):
    steps = [[0, 300 * sign], [1, 700 * sign], [2, 0]]
    t = np.concatenate([start + np.geomspace(1e-4, 1, 30) for start, _ in steps])
    s = sum(dq * exp1(2.25e-4 / np.maximum(t - at, 1e-30)) for at, dq in enumerate([300, 400, -700])) / (400 * np.pi)
    found = diagnosed(t, sign * s, TEST | {"test": {"steps": steps}})
    assert named(found) == (["radial flow"] * 3, pytest.approx([100] * 3, rel=0.02))
    last = {name: found[name][59] for name in ("elapsed", "superposition_time", "derivative")}
    assert last == pytest.approx(
        {"elapsed": 1, "superposition_time": 2 ** (300 / 400), "derivative": sign * 700 / (400 * np.pi)}, rel=1e-3
    )


def test_a_flowing_wells_discharge_shows_its_transmissivity():
    tree, t = {"test": {"drawdown": 10}, "well": {"radius": 0.1}}, np.geomspace(1e-3, 1, 30)
    flow = wellcalc.flux(CONFINED | tree | {"times": {"values": t}})["inflow"] / 86400
    assert named(diagnosed(t, flow, tree, "test", "discharge")) == (["radial flow"], pytest.approx([100], rel=0.02))


def test_two_readings_are_refused():
    with pytest.raises(InputError, match=r"\b3\b.*\b2\b") as refusal:
        diagnosed(np.array([0, 1, 2.0]), np.array([0, 1, 2.0]))
    assert refusal.value.code == "too-few-readings"


def test_a_level_that_rises_while_the_pump_runs_is_warned_of():
    found = diagnosed(TIMES[10:], -500 / (400 * np.pi) * exp1(2.25e-4 / TIMES[10:]))
    assert told.finding(found, "level-against-pumping").subject.series == "OW"


def test_two_observations_whose_levels_give_different_transmissivities_are_warned_of():
    tree = TEST | {"observation": [{"distance": 30}, {"distance": 30}]}
    readings = {f"observation.{n}": (TIMES, 500 / (400 * n * np.pi) * exp1(2.25e-4 / TIMES)) for n in (1, 2)}
    figures = told.finding(analysed(wellcalc.diagnose, tree, readings), "plateaus-disagree").figures
    assert figures == pytest.approx({"lowest": 100 / 86400, "highest": 200 / 86400}, rel=0.02)


def test_the_command_gives_the_table_the_regimes_and_a_plot(tmp_path):
    rows = "".join(f"{t},{500 / (400 * np.pi) * exp1(2.25e-4 / t)}\n" for t in TIMES)
    (tmp_path / "synthetic.csv").write_text(f"time [d],drawdown [m]\n{rows}")
    (tmp_path / "s.toml").write_text('test.rate = 500\n[[observation]]\ndistance = 30\ndata = "synthetic.csv"\n')
    command = ["diagnose", str(tmp_path / "s.toml"), "--from", "1 h"]
    piped = CliRunner().invoke(main, [*command, "--plot", str(tmp_path / "plot.svg")])
    assert piped.stdout.splitlines()[0] == "series,time [d],drawdown [m],derivative [m],regime"
    assert "100 m2/d" in piped.stderr
    assert "radial flow" in (tmp_path / "plot.svg").read_text()
    (regime,) = json.loads(CliRunner().invoke(main, [*command, "--format", "json"]).stdout)["regimes"]
    assert regime["transmissivity"] == {"value": pytest.approx(100, rel=2e-3), "unit": "m2/d"}


@pytest.mark.parametrize(("resistance", "days", "noise"), [(1000, 0.3, 0.001), (3000, 1, 0.001), (3000, 1, 0.005)])
def test_leakage_in_a_pumped_well_does_not_pass_for_a_flow_dimension(resistance, days, noise):
    tree, t = {"well": {"radius": 0.15, "casing_radius": 0.1}, "test": {"rate": 864}}, np.geomspace(7e-4, days, 50)
    ground = {"aquifer": {"transmissivity": 300, "storativity": 4.5e-4}, "aquitard": {"resistance": resistance}}
    level = wellcalc.drawdown(tree | ground | {"times": {"values": t}})["well"]
    names, _ = named(diagnosed(t, np.random.default_rng(0).normal(level, noise), tree, "well"))
    assert names[-1] == "leakage or recharge"
