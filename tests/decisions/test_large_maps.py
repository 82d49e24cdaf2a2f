"""A map sums each well's cone once. It must agree with Theis's images, and with points that are solved one by one."""

import numpy as np
import pytest
import told
from numpy.testing import assert_allclose
from scipy.special import exp1

import wellcalc

CONFINED = {"thickness": 20, "conductivity": 10, "specific_storage": 1e-4}
RIVER = {"type": "constant-head", "distance": 200, "azimuth": 90}
WALL = {"type": "no-flow", "distance": 150, "azimuth": 270}
GRID = {"extent": (-150, 200, -175, 175), "spacing": 7}


def test_wells_with_their_own_steps_between_a_river_and_a_wall():
    random = np.random.default_rng(2)
    places, rates = random.uniform(-120, 120, (5, 2)), random.uniform(-100, 400, (5, 8))
    wells = [{"x": x, "y": y, "steps": list(enumerate(own))} for (x, y), own in zip(places, rates, strict=True)]
    found = wellcalc.drawdown_map({"aquifer": CONFINED, "well": wells, "boundary": [RIVER, WALL]}, at=7.5, **GRID)
    x, y, wanted = found["x"][::17, None, None], found["y"][::17, None, None], 0.0
    shifts, lags = np.arange(-15, 16)[:, None], 7.5 - np.arange(8)
    for (east, north), own in zip(places, rates, strict=True):
        for image in (east + 700 * shifts, -300 - east + 700 * shifts):
            u = ((x - image) ** 2 + (y - north) ** 2) * 2e-3 / (800 * lags)
            wanted = wanted + ((-1.0) ** shifts * exp1(u)).sum(axis=1) @ np.diff(own, prepend=0) / (800 * np.pi)
    assert_allclose(found["drawdown"][::17], wanted, rtol=1e-7, atol=1e-9 * wanted.max())


RING = {"radius": 0.1, "casing_radius": 0.2, "screen": [8, 16], "skin": {"radius": 9, "conductivity": 3}}
SITES = {
    "two bores, one in a wide skin ring": {
        "well": [RING | {"x": 1, "rate": 300}, {"x": 80, "y": 30, "radius": 0.2, "steps": [[0.5, 200]], "repeat": 1}]
    },
    "a closed box": {
        "well": {"radius": 0.1},
        "test": {"rate": 300, "duration": 2},
        "boundary": [WALL, RIVER | {"type": "no-flow"}, *({**WALL, "distance": 175, "azimuth": a} for a in (0, 180))],
    },
    "an ellipse beside a river": {
        "aquifer": CONFINED | {"horizontal_anisotropy": 0.2, "azimuth": 30},
        "well": {"radius": 0.1},
        "test": {"drawdown": 3},
        "boundary": [RIVER],
    },
    "a water table between walls": {
        "aquifer": CONFINED | {"specific_yield": 0.1},
        "well": {"radius": 0.1, "screen": [8, 16]},
        "test": {"rate": 300},
        "boundary": [RIVER, WALL],
    },
}


@pytest.mark.parametrize("site", SITES.values(), ids=SITES)
def test_a_map_agrees_with_observations_at_its_points(site):
    site = {"aquifer": CONFINED, "times": {"values": [2.7]}} | site
    found = wellcalc.drawdown_map(site, at=2.7, depth=5, **GRID)
    rows = [*range(30, found.rows, 211), *np.argsort(np.hypot(found["x"], found["y"]))[:3]]
    points = [{"x": found["x"][row], "y": found["y"][row], "depth": 5} for row in rows]
    table = wellcalc.drawdown(site | {"observation": points})
    wanted = np.array([table[f"OW{number + 1}"][0] for number in range(len(rows))])
    assert_allclose(found["drawdown"][rows], wanted, rtol=2e-5, atol=2e-7 * np.abs(found["drawdown"]).max())
    assert told.warned(found) <= {"crowded-well"}
