"""How often the 95 % range of a forecast holds the truth, on seeded synthetic tests whose model is known.

    python scripts/forecast_coverage.py [TESTS PER CASE]

All but the creek are forecast to the end of the test, where the range is the scatter alone. unseen_coverage.py goes on.
The readings and the true answers come from closed forms and quadrature, and not from wellcalc's solvers.
Lengths are in metres and times in days.
"""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")

import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from scipy.special import erfc, erfcx, exp1

import wellcalc

RADIUS, DISTANCE, NEIGHBOUR = 0.01, 30.0, 400.0
WITHIN_TEST, LATER = 0.98, 7305.0
WELL_LIMIT, NEIGHBOUR_LIMIT = 15.0, 4.0


class Case(NamedTuple):
    readings: int  # in each series
    noise: float  # as a share of the largest drawdown at the observation
    resistance: float = 0.0
    loss: float = 0.0
    steps: tuple[tuple[float, float], ...] = ((0.0, 600.0),)


CASES = {
    "confined, 30 readings": Case(30, 0.02),
    "confined, 6 rough readings": Case(6, 0.06),
    "leaky, 30 readings": Case(30, 0.02, resistance=1500.0),
    "step test with well loss": Case(30, 0.02, loss=4e-6, steps=((0.0, 300.0), (0.3, 600.0), (0.6, 900.0))),
}


def unit_drawdown(T: float, S: float, resistance: float, r: float, t: float) -> float:
    """Theis, or Hantush and Jacob's integral in ln y."""
    u = r**2 * S / (4 * T * t)
    if not resistance:
        return exp1(u) / (4 * np.pi * T)
    leak = r**2 / (4 * T * resistance)
    return quad(lambda z: np.exp(-np.exp(z) - leak * np.exp(-z)), np.log(u), 5, limit=200)[0] / (4 * np.pi * T)


def trial(case: Case, seed: int, folder: Path) -> list[bool | None]:
    """Whether the ranges of the neighbour's drawdown and of the yield hold the truth; None if none is given."""
    random = np.random.default_rng(seed)
    T, S = 10 ** random.uniform(2, 2.7), 10 ** random.uniform(-4.3, -3.3)

    def drawdown(steps: Any, r: float, t: float) -> float:
        begun = [(start, rate) for start, rate in steps if start < t]
        jumps = np.diff([rate for _, rate in begun], prepend=0)
        linear = sum(
            q * unit_drawdown(T, S, case.resistance, r, t - t0) for (t0, _), q in zip(begun, jumps, strict=True)
        )
        return linear + (r == RADIUS) * case.loss * begun[-1][1] ** 2

    times = np.linspace(0.02, 0.98, case.readings) if case.loss else np.geomspace(0.003, 1, case.readings)
    sigma = case.noise * drawdown(case.steps, DISTANCE, 1)
    for name, r in (("observation", DISTANCE), ("well", RADIUS)):
        rows = "".join(f"{t},{drawdown(case.steps, r, t) + random.normal(0, sigma)}\n" for t in times)
        Path(folder, f"{name}.csv").write_text(f"time [d],drawdown [m]\n{rows}")
    tested = wellcalc.load(
        {
            "aquifer": {"type": "leaky" if case.resistance else "confined"},
            "well": {"radius": RADIUS} | ({"data": folder / "well.csv"} if case.loss else {}),
            "test": {"steps": case.steps},
            "observation": [{"distance": DISTANCE, "data": folder / "observation.csv"}, {"distance": NEIGHBOUR}],
        }
    )
    heads = wellcalc.drawdown(tested, fit=True, forecast={"test.rate": 1000, "times.values": [WITHIN_TEST]})
    rates = wellcalc.safe_yield(tested, fit=True, at=WITHIN_TEST, limit={"well": WELL_LIMIT, "OW2": NEIGHBOUR_LIMIT})
    true_yield = min(
        brentq(lambda q, r=r, limit=limit: drawdown([(0, q)], r, WITHIN_TEST) - limit, 1, 1e7)
        for r, limit in ((RADIUS, WELL_LIMIT), (NEIGHBOUR, NEIGHBOUR_LIMIT))
    )
    checks = (
        (heads["OW2 low_95"][0], drawdown([(0, 1000)], NEIGHBOUR, WITHIN_TEST), heads["OW2 high_95"][0]),
        (rates["low_95"][0], true_yield, rates["high_95"][0]),
    )
    return [None if low is None else bool(low <= truth <= high) for low, truth, high in checks]


def creek_trial(seed: int, folder: Path) -> list[bool | None]:
    """Likewise for a creek's largest loss in twenty seasons, and the seasonal yield that a limit on it sets.

    A three-day test is read on both banks, with noise of 2 % of the largest drawdown. Drawdown and depletion are
    Hunt's (1999).
    """
    random, distance, days = np.random.default_rng(seed), 120.0, np.geomspace(0.05, 3, 20)
    T, S, conductance = 10 ** random.uniform([2.5, -1.5, 0], [3, -1, 1])

    def drawdown(x: float, t: float) -> float:
        def image(share: float) -> float:
            across = distance + abs(x - distance) + 2 * T * share / conductance
            return np.exp(-share) * unit_drawdown(T, S, 0, across, t)

        return 2000 * (unit_drawdown(T, S, 0, x, t) - quad(image, 0, np.inf)[0])

    def loss(t: float) -> float:
        lags = t - 365.25 * np.arange(20)[:, None] - [120, 270]
        a = np.sqrt(S * distance**2 / (4 * T * lags))
        return np.sum((erfc(a) - np.exp(-(a**2)) * erfcx(a + conductance * np.sqrt(lags / (4 * S * T)))) @ [1, -1])

    observations = [{"x": x, "y": 0, "data": folder / f"{x}.csv"} for x in (45, 150)]
    for each in observations:
        rows = "".join(f"{t},{drawdown(each['x'], t) + random.normal(0, 0.02 * drawdown(45, 3))}\n" for t in days)
        each["data"].write_text(f"time [d],drawdown [m]\n{rows}")
    creek = {"name": "creek", "type": "stream", "distance": distance, "azimuth": 90}
    tested = {"test": {"rate": 2000}, "boundary": [creek], "observation": observations}
    seasons = {"test.steps": [[120, 1], [270, 0]], "test.repeat": 365.25, "times.values": [LATER]}
    share = -minimize_scalar(lambda t: -loss(t), bounds=(7209.75, LATER)).fun
    peaks = wellcalc.depletion(tested, fit=True, peak=True, forecast=seasons)
    rates = wellcalc.safe_yield(tested, fit=True, at=LATER, limit={"creek": 1}, schedule=True, forecast=seasons)
    checks = ((each["low_95"][0], truth, each["high_95"][0]) for each, truth in ((peaks, share), (rates, 1 / share)))
    return [None if low is None else bool(low <= truth <= high) for low, truth, high in checks]


def say(name: str, forecast: str, found: list[list[bool | None]]) -> None:
    given = [[each for each in column if each is not None] for column in zip(*found, strict=True)]
    first, rate = (f"{100 * np.mean(each):.1f} % of {len(each)}" for each in given)
    print(f"{name}: the range holds {forecast} in {first}, and the yield in {rate}", flush=True)


def main(count: int) -> None:
    warnings.simplefilter("ignore", wellcalc.WellcalcWarning)
    print(f"{count} tests a case; chance alone moves a share of 95 % by up to {196 * np.sqrt(0.0475 / count):.1f}.")
    with tempfile.TemporaryDirectory() as folder:
        for number, (name, case) in enumerate(CASES.items()):
            found = [trial(case, 100_000 * number + seed, Path(folder)) for seed in range(count)]
            say(name, "a neighbour's drawdown", found)
        say("beside a creek", "the peak depletion", [creek_trial(seed, Path(folder)) for seed in range(count // 5)])


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
