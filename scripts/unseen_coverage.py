"""How often the 95 % range of a forecast holds what follows its test, in ground that the scenario does not tell of.

Each seeded synthetic test lasts a day, is read 35 times in one piezometer, and names no model. Its ground changes the
drawdown from some time between 0.2 and 20 days on. The readings and the true answers come from closed forms and
quadrature, and not from wellcalc's solvers. Lengths are in metres and times in days.
"""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")

import argparse
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.integrate import quad
from scipy.special import exp1

import wellcalc

TESTED, LATER = np.geomspace(0.001, 1, 35), (100.0, 7305.0)
PER_WELL_FUNCTION, NOISE = 0.25, 0.005  # m: Q / (4 pi T), and the standard deviation of a reading


def leaky(u: float, leak: float) -> float:
    """Hantush and Jacob's (1955) well function, for leak = t / (c S)."""
    return quad(lambda z: np.exp(-np.exp(z) - u * leak * np.exp(-z)), np.log(u), 5, limit=200)[0]


def ein(x: float) -> float:
    return np.euler_gamma + np.log(x) + exp1(x)


# The well function, from Theis's u and from the time as a multiple of that at which the ground shows.
GROUNDS: dict[str, Callable[[float, float], float]] = {
    "endless": lambda u, late: exp1(u),
    "a barrier": lambda u, late: exp1(u) + exp1(1 / late),
    "a river": lambda u, late: exp1(u) - exp1(1 / late),
    "leaky": leaky,
    # A source with 100 times the aquifer's storage. The term that ends the leak is Warren and Root's (1963).
    "leaky, until the source gives out": lambda u, late: leaky(u, late) + ein(late / 100),
}


def trial(ground: str, random: np.random.Generator, path: Path) -> np.ndarray:
    """[time, whether the range holds the truth or its width as a share of it], at the test's end and later."""
    T, S, distance, shows = 10 ** random.uniform([1.3, -4.3, 1.1, -0.7], [3, -3, 1.7, 1.3])

    def drawdown(time: float) -> float:
        u = distance**2 * S / (4 * T * time)
        return PER_WELL_FUNCTION * GROUNDS[ground](u, time / shows)

    readings = [drawdown(time) + random.normal(0, NOISE) for time in TESTED]
    np.savetxt(path, np.c_[TESTED, readings], delimiter=",", header="time [d],drawdown [m]", comments="")
    times = [TESTED[-1], *LATER]
    site = {
        "test": {"rate": 4 * np.pi * T * PER_WELL_FUNCTION},
        "observation": [{"name": "OW", "distance": distance, "data": path}],
        "times": {"values": times},
    }
    forecast = wellcalc.drawdown(site, fit=True)
    low, high, truth = forecast["OW low_95"], forecast["OW high_95"], np.array(list(map(drawdown, times)))
    return np.column_stack(((low <= truth) & (truth <= high), (high - low) / truth))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tests", type=int, default=30, help="of each kind of ground")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--least", type=float, default=0.9, help="the share of later drawdowns that must be held")
    options = parser.parse_args()
    warnings.simplefilter("ignore", wellcalc.WellcalcWarning)
    random = np.random.default_rng(options.seed)
    held = []
    with tempfile.TemporaryDirectory() as folder:
        for ground in GROUNDS:
            trials = np.array([trial(ground, random, Path(folder, "ow.csv")) for _ in range(options.tests)])
            held.append(trials[:, 1:, 0])
            figures = zip((1, *LATER), trials[:, :, 0].sum(axis=0), np.median(trials[:, :, 1], axis=0), strict=True)
            said = "; ".join(f"{time:g} d: {count:.0f} held, width {width:.3f}" for time, count, width in figures)
            print(f"{ground}, {options.tests} tests. {said}", flush=True)
    return int(np.mean(held) < options.least)


if __name__ == "__main__":
    sys.exit(main())
