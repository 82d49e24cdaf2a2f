"""Thinning against MODFLOW 6, whose cells drain. The bounds are the errors that the manual states, in per cent."""

import json
import tomllib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import told

import wellcalc

CASES = tomllib.loads(Path(__file__).with_name("cases.toml").read_text(encoding="utf-8"))
MODFLOW = json.loads(Path(__file__).with_name("modflow.json").read_text(encoding="utf-8"))
COMMON = CASES.pop("common") | {"solver": {"tolerance": 1e-3}}


class Bounds(NamedTuple):
    well: tuple[float, float]
    piezometers: tuple[float, float]
    near_face: tuple[float, float] | None = None
    flow: tuple[float, float] | None = None
    profile: float = 11


GROUPS = {
    "deep deep-isotropic deep-exposed middle-exposed recovery head-deep head-shut-in": Bounds(
        (-1.45, 0.75), (-11, 3), flow=(-0.35, 0.45)
    ),
    "full full-near-dry full-skin shallow shallow-isotropic dug head-full head-shallow fixed-base": Bounds(
        (-7, 9), (-19, 15), near_face=(-23, 210), flow=(-4, 8)
    ),
    "fine-over-coarse through-the-first under-clay under-silt": Bounds((-0.45, 0.85), (-11.5, 2)),
    "coarse-over-fine over-clay over-silt across-clay across-clay-drained head-in-layers": Bounds(
        (-13, 2), (-4.5, 2), near_face=(-32, 99), flow=(-2, 7)
    ),
    "injection-deep": Bounds((-1, 0), (-2, 6)),
    "injection": Bounds((0, 10), (-61, 19), profile=22),
}
BOUNDS = {name: bounds for names, bounds in GROUPS.items() for name in names.split()}


def assert_within(values, reference, bounds):
    reference = np.array(reference)
    largest = max(reference, key=abs)
    errors = 100 * np.sign(largest) * (values - reference) / (np.abs(reference) + 0.05 * abs(largest))
    assert bounds[0] <= errors.min() and errors.max() <= bounds[1]


@pytest.mark.parametrize("name", CASES)
def test_levels_and_flows_are_as_near_to_modflows_as_the_manual_says(name):
    scenario, bounds, modflow = COMMON | CASES[name], BOUNDS[name], MODFLOW[name]
    levels = wellcalc.drawdown(scenario)
    assert_within(levels["well"], modflow["well"], bounds.well)
    assert ("top-layer-thins" in told.warned(levels)) == (name == "through-the-first")
    near = {finding.subject.series for finding in told.findings(levels, "near-seepage-face")}
    for place in (observation["name"] for observation in scenario["observation"]):
        assert_within(levels[place], modflow[place], bounds.near_face if place in near else bounds.piezometers)
    if "drawdown" in scenario["test"]:
        flux = wellcalc.flux(scenario)
        assert_within(flux["inflow"], modflow["inflow"], bounds.flow)
        assert_within(flux["volume"], modflow["volume"], bounds.flow)
    quarters = wellcalc.flux(scenario, profile=True, intervals=4)["inflow"].reshape(-1, 4)
    assert 100 * np.abs(quarters - modflow["profile"]).max() < bounds.profile * np.abs(modflow["inflow"]).max()
