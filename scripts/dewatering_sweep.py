"""Dewater random synthetic pits, and look for a wet spot in each on a fine grid.

Usage: python scripts/dewatering_sweep.py [FIRST_SEED [COUNT]]
The grid is solved as a map is, and knows nothing of the triangles that `dewater` searched.
"""

import argparse
import sys
import time
import warnings
from typing import Any

import numpy as np
from matplotlib.path import Path

import wellcalc
from wellcalc.forecast.maps.values import sample

SHAPES = {  # within a square from -1 to 1
    "rectangle": [-1 - 0.5j, 1 - 0.5j, 1 + 0.5j, -1 + 0.5j],
    "L": [-1 - 1j, 1 - 1j, 1 - 0.3j, -0.3 - 0.3j, -0.3 + 1j, -1 + 1j],
    "U": [-1 - 1j, 1 - 1j, 1 + 1j, 0.5 + 1j, 0.5 - 0.4j, -0.5 - 0.4j, -0.5 + 1j, -1 + 1j],
    "trench": [-1 - 0.02j, 1 - 0.02j, 1 + 0.02j, -1 + 0.02j],
    "star": [],
}
SAND = {"thickness": 24, "conductivity": 10, "specific_storage": 3e-5}
GROUNDS: dict[str, dict[str, Any]] = {
    "confined": {"aquifer": SAND},
    "leaky": {"aquifer": SAND, "aquitard": {"resistance": 20}},
    "anisotropic": {"aquifer": SAND | {"horizontal_anisotropy": 0.2, "azimuth": 90}},
    "unconfined": {"aquifer": SAND | {"specific_yield": 0.2, "anisotropy": 0.3}},
    "layers": {
        "layer": [
            {"thickness": 6, "conductivity": 4, "specific_storage": 1e-4, "specific_yield": 0.15},
            {"thickness": 2, "resistance": 3},
            SAND | {"thickness": 16},
        ]
    },
}
BOUNDARIES = {"open": [], "river": ["constant-head"], "stream": ["stream"], "valley": ["constant-head", "no-flow"]}


def random_pit(seed: int) -> tuple[str, dict[str, Any], dict[str, Any]]:
    """What it is, its scenario, and the keywords of `dewater`."""
    rng = np.random.default_rng(seed)
    shape, ground, beside = (str(rng.choice(list(kinds))) for kinds in (SHAPES, GROUNDS, BOUNDARIES))
    if ground == "layers" and beside != "open":  # the others take up to minutes each
        beside = "river"
    size = rng.uniform(10, 60)
    star = rng.uniform(0.4, 1, 12) * np.exp(2j * np.pi * np.arange(12) / 12)
    corners = size * np.array(SHAPES[shape] or star) * np.exp(2j * np.pi * rng.random())
    well = {"radius": 0.15, "screen": [float(rng.choice([0, 12])), 24], "max_rate": rng.uniform(300, 1500)}
    well |= {"casing_radius": 0.15, "loss_coefficient": 1e-6} if rng.random() < 0.3 else {}
    count = int(rng.choice([0, 8, 20]))
    spots = (
        size * rng.uniform(0.3, 1.3, count) * np.exp(2j * np.pi * (np.arange(count) + rng.random(count)) / (count or 1))
    )
    boundaries = [
        {"type": kind, "distance": size * rng.uniform(2, 6), "azimuth": azimuth}
        | ({"conductance": 5} if kind == "stream" else {})
        for kind, azimuth in zip(BOUNDARIES[beside], (90, 270), strict=False)
    ]
    scenario = GROUNDS[ground] | {
        "excavation": {"outline": [[at.real, at.imag] for at in corners], "drawdown": rng.uniform(1, 5)},
        "well": [well | {"x": at.real, "y": at.imag} for at in spots] or well,
        "boundary": boundaries,
        "observation": [{"name": "house", "x": 0, "y": 4 * size}],
    }
    limit = {"house": scenario["excavation"]["drawdown"] * rng.uniform(0.3, 0.7)} if rng.random() < 0.4 else None
    return (
        f"{shape}, {ground}, {beside}, {count or 'placed'}",
        scenario,
        {"at": 10 ** rng.uniform(0.5, 2), "limit": limit},
    )


def least_share(result: Any) -> float:
    """The least drawdown on a grid and along the outline, over the target."""
    pit = result.scheme.pit
    corners = pit.corners
    x, y = (np.linspace(along.min(), along.max(), 120) for along in (corners.real, corners.imag))
    grid = (x + 1j * y[:, None]).ravel()
    grid = grid[
        Path(np.column_stack([corners.real, corners.imag])).contains_points(np.column_stack([grid.real, grid.imag]))
    ]
    sides = np.linspace(corners, np.roll(corners, -1), 300).ravel()
    values = sample(result.study, result.scheme.time, np.append(grid, sides), np.array(pit.screens)).drawdown
    return float(np.nanmin(values) / pit.drawdown)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first", nargs="?", type=int, default=0, help="the first seed")
    parser.add_argument("count", nargs="?", type=int, default=40)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", wellcalc.WellcalcWarning)
    shares = []
    for seed in range(arguments.first, arguments.first + arguments.count):
        name, scenario, keywords = random_pit(seed)
        started = time.process_time()
        try:
            result = wellcalc.dewater(scenario, **keywords)
        except wellcalc.InputError as error:
            print(f"{seed:3} {name:<42} {time.process_time() - started:5.1f} s  {error.code}", flush=True)
            continue
        seconds = time.process_time() - started
        shares.append(least_share(result))
        print(f"{seed:3} {name:<42} {seconds:5.1f} s  {result.rows:3} wells, least {shares[-1]:.5f}", flush=True)
    print(f"In {len(shares)} pits the least drawdown is {min(shares):.5f} to {max(shares):.5f} times the target.")
    return int(min(shares) < 1)


if __name__ == "__main__":
    sys.exit(main())
