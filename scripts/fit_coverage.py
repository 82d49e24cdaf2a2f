"""Count how often a fit's 95 % intervals hold the truth, over seeded synthetic tests with noise.

Usage: python scripts/fit_coverage.py [TESTS_PER_MODEL]

Each test draws its own aquifer, and is fitted with no starting values. Each kind of noise has a share of intervals
that must hold the truth, or the exit code is 1. A key that is reported as not determined is counted apart.

"warned" counts the tests that were mended or got any warning. All are clean, so with independent noise under 1 % may.
"width" is the median width of an interval over the textbook's. "needed" is the one factor by which all the textbook's
intervals would have to grow for 95 % of them to hold the truth.
"""

import argparse
import math
import os
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
from scipy.signal import lfilter
from scipy.stats import t as student

import wellcalc

MODELS = ("confined", "leaky", "barrier", "storage and skin", "step test", "recovery", "flowing", "slug", "unconfined")
NOISE = 0.005  # the standard deviation, as a share of the largest reading
FEW = 12  # readings, with correlated noise
LOGGED = 20_000  # readings at even times, which wellcalc thins
# The models that each kind of noise is tried on, and the least and most of the intervals, in %, that must hold.
NOISES = {
    "independent": (MODELS, 90, 98),
    "static": (("confined", "leaky", "barrier", "storage and skin", "step test"), 90, 98),
    "correlated": (MODELS, 85, 98),
    "few": (("confined", "leaky", "barrier", "recovery", "flowing", "slug"), 85, 100),
    "logger": (("confined", "leaky", "barrier", "storage and skin"), 85, 98),
}


def draw(model: str, random: np.random.Generator) -> tuple[dict[str, Any], dict[str, float], np.ndarray, list[str]]:
    """The known keys, the keys to estimate, the times in days, and the series that are read."""

    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    T, S, r = between(5, 2000), between(2e-5, 2e-3), between(10, 80)
    arrival, Q = r**2 * S / (4 * T), 5 * T
    times, series = arrival * np.geomspace(0.5, 5000, random.integers(20, 60)), ["OW1"]
    known: dict[str, Any] = {"test.rate": Q, "observation.1.distance": r}
    truth = {"aquifer.transmissivity": T, "aquifer.storativity": S}
    match model:
        case "leaky":
            truth["aquitard.resistance"] = arrival * between(100, 1000) / S
        case "barrier":
            known["boundary.1.type"], truth["boundary.1.distance"] = "no-flow", r * between(3, 10)
        case "storage and skin":
            known |= {"well.radius": 0.1, "well.casing_radius": r * S**0.5}
            truth["well.skin_factor"], series = random.uniform(1, 8), ["well", "OW1"]
        case "step test":
            length = 500 * arrival
            known |= {"well.radius": 0.1, "test.steps": [[at * length, Q * (at + 1) / 4] for at in range(4)]}
            times = np.concatenate([length * (at + np.geomspace(0.01, 0.99, 10)) for at in range(4)])
            truth["well.loss_coefficient"], series = between(0.2, 1) / (T * Q), ["well", "OW1"]
        case "recovery":
            known["test.duration"], times = times[-1], times[-1] + times
        case "flowing":
            known, series = {"well.radius": 0.1, "test.drawdown": 10}, ["inflow"]
        case "slug":
            known, series = {"well.radius": 0.1, "well.casing_radius": 0.05, "test.displacement": 0.5}, ["well"]
            times = 0.05**2 / T * np.geomspace(0.01, 20, len(times))
        case "unconfined":
            known["aquifer.thickness"], times = r, arrival / S * np.geomspace(S, 30, len(times))
            truth |= {"aquifer.specific_yield": between(0.05, 0.3), "aquifer.anisotropy": between(0.05, 0.5)}
    return known, truth, times, series


def autoregression(random: np.random.Generator, count: int, correlation: float) -> np.ndarray:
    """Of unit variance, with this correlation between neighbours."""
    fresh = random.standard_normal(count) * np.append(1, np.full(count - 1, math.sqrt(1 - correlation**2)))
    return lfilter([1], [1, -correlation], fresh)


def write_readings(
    path: Path, noise: str, times: np.ndarray, exact: np.ndarray, deviation: float, random: np.random.Generator
) -> None:
    header = "time [d]," + ("discharge [m3/d]" if path.stem == "inflow" else "drawdown [m]")
    errors = autoregression(random, len(times), 0.75 if noise in ("correlated", "few") else 0)
    if noise == "logger":  # half of the variance wanders, with a memory of a twentieth of the test
        errors = (errors + autoregression(random, len(times), math.exp(-20 / len(times)))) / math.sqrt(2)
    values = exact + deviation * errors
    if noise == "static":  # depths to water, of which the one at t = 0 is the static level
        header, times = "time [d],depth to water [m]", np.append(0, times)
        values = 10 + np.append(random.normal(0, deviation), values)
    np.savetxt(path, np.column_stack([times, values]), delimiter=",", header=header, comments="")


class Outcome(NamedTuple):
    holds: bool
    width: float  # over the textbook's
    miss: float  # of the estimate from the truth, over half of the textbook's width


class Trial(NamedTuple):
    outcomes: list[Outcome | None]  # for each key; None if it has no interval
    warnings: set[str]  # their codes


def trial(model: str, noise: str, seed: int, folder: Path) -> Trial:
    random = np.random.default_rng([MODELS.index(model), seed])
    known, truth, times, series = draw(model, random)
    if noise == "logger":
        times = np.linspace(0, times[-1], LOGGED + 1)[1:]
    if noise == "few":
        times = times[np.linspace(0, len(times) - 1, FEW).round().astype(int)]
    forward = wellcalc.flux if series == ["inflow"] else wellcalc.drawdown
    exact = forward(wellcalc.load({}, known | truth | {"times.values": times}))
    deviation = NOISE * max(exact[name].max() for name in series)
    for name in series:
        write_readings(folder / f"{name}.csv", noise, times, exact[name], deviation, random)
        known[{"inflow": "test", "well": "well"}.get(name, f"observation.{name}") + ".data"] = folder / f"{name}.csv"
    fit = wellcalc.fit(wellcalc.load({}, known), list(truth))
    outcomes = [outcome(fit.parameters[key], value, fit.points - len(truth)) for key, value in truth.items()]
    return Trial(outcomes, {finding.code for finding in fit.findings if finding.severity == "warning"})


def outcome(estimate: Any, truth: float, freedom: int) -> Outcome | None:
    if estimate.interval is None:
        return None
    (low, high), half = estimate.interval, student.ppf(0.975, freedom) * estimate.standard_error
    if math.isclose(low + high, 2 * estimate.value):
        return Outcome(low <= truth <= high, (high - low) / 2 / half, abs(estimate.value - truth) / half)
    half /= estimate.value  # a positive key's interval is symmetric in its logarithm
    return Outcome(low <= truth <= high, math.log(high / low) / 2 / half, abs(math.log(estimate.value / truth)) / half)


def show(name: str, trials: list[Trial]) -> float:
    """Returns the share of the intervals, in %, that hold the truth."""
    outcomes = [outcome for trial in trials for outcome in trial.outcomes]
    holds, widths, misses = np.array([outcome for outcome in outcomes if outcome]).T
    codes = Counter(code for trial in trials for code in trial.warnings)
    print(
        f"{name:20}{len(holds):10}{100 * holds.mean():10.1f}{100 * np.mean(misses < 1):14.1f}{np.median(widths):7.2f}"
        f"{np.quantile(misses, 0.95):8.2f}{outcomes.count(None):16}{warned(trials):8} of {len(trials)}",
        *(f"{code}: {number}" for code, number in codes.items()),
        flush=True,
    )
    return 100 * holds.mean()


def warned(trials: list[Trial]) -> int:
    return sum(bool(trial.warnings) for trial in trials)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("count", type=int, nargs="?", default=60, metavar="TESTS_PER_MODEL")
    count, met = parser.parse_args().count, True
    warnings.simplefilter("ignore", wellcalc.WellcalcWarning)
    for noise, (models, least, most) in NOISES.items():
        print(f"\n{noise:20} intervals  hold [%]  textbook [%]  width  needed  not determined  warned")
        every = []
        with tempfile.TemporaryDirectory() as folder:
            for model in models:
                trials = [trial(model, noise, seed, Path(folder)) for seed in range(count)]
                show(model, trials)
                every += trials
        met &= least <= show("all", every) <= most
        met &= noise != "independent" or warned(every) < 0.01 * len(every)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
