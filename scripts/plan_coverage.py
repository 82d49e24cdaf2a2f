"""Check plans against real fits to seeded synthetic tests: python scripts/plan_coverage.py [TESTS]

For each key it prints the scatter of the fitted values over the standard error that the plan predicts, and the share
of them that fall within the plan's 95 % interval. Then, for leaks of several strengths, it prints the plan's verdict
and how often a comparison of models finds a leak, or the river that looks like one.
"""

import os
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np

import wellcalc

NOISE = 0.005  # m
PUMPED = {"test": {"rate": 800}, "observation": [{"distance": 30}], "times": {"start": 1e-3, "stop": 1, "count": 40}}
CONFINED = {"transmissivity": 250, "storativity": 2e-4}
DESIGNS = {
    "confined": PUMPED | {"aquifer": CONFINED},
    "leaky": PUMPED | {"aquifer": CONFINED, "aquitard": {"resistance": 5000}},
    "barrier": PUMPED
    | {"aquifer": CONFINED, "boundary": [{"type": "no-flow", "distance": 400}]}
    | {"fit": {"free": ["aquifer.transmissivity", "aquifer.storativity", "boundary.1.distance"]}},
    "unconfined": PUMPED
    | {"aquifer": {"thickness": 20, "conductivity": 12, "specific_storage": 5e-5, "specific_yield": 0.1}}
    | {"observation": [{"distance": 15}], "times": {"start": 1e-4, "stop": 3, "count": 40}},
    "slug": {
        "aquifer": {"thickness": 12, "conductivity": 1, "specific_storage": 1e-4},
        "well": {"radius": 0.075, "casing_radius": 0.025, "screen": [6, 9]},
        "test": {"displacement": 0.5},
        "times": {"start": "1 s", "stop": "300 s", "count": 40},
    },
}


def made_tests(design: dict, count: int) -> Iterator[object]:
    """The scenario with noisy readings, anew each time."""
    table, random = wellcalc.drawdown(design), np.random.default_rng(0)
    name, owner = ("OW1", "observation.1") if "observation" in design else ("well", "well")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "readings.csv")
        for _ in range(count):
            rows = np.column_stack((table["time"], random.normal(table[name], NOISE)))
            np.savetxt(path, rows, "%.10g", ",", header="time [d],drawdown [m]", comments="")
            yield wellcalc.load(design, {f"{owner}.data": path})


def main(count: int = 200) -> None:
    warnings.simplefilter("ignore")
    for name, design in DESIGNS.items():
        plan, fits = wellcalc.plan(design, noise=NOISE), [wellcalc.fit(each) for each in made_tests(design, count)]
        for key, planned in plan.parameters.items():
            values = np.array([each[key] for each in fits])
            inside = np.mean((planned.interval[0] < values) & (values < planned.interval[1]))
            scatter = np.log(values).std(ddof=1) * planned.value / planned.standard_error
            print(f"{name:<11} {key:<26} scatter / predicted {scatter:.2f}, inside {inside:.0%}", flush=True)
    for resistance in (4e4, 8e4, 1.6e5, 1e6):
        design = PUMPED | {"aquifer": CONFINED, "aquitard": {"resistance": resistance}}
        effect = wellcalc.plan(design, noise=NOISE).tables["effects"]
        unknown = (wellcalc.load(each, {"aquitard.resistance": None}) for each in made_tests(design, count // 5))
        found = np.mean([wellcalc.fit(each, compare=True).model != "confined" for each in unknown])
        print(f"resistance {resistance:9,.0f} d: shows {effect['shows'][0]:<7}, found in {found:.0%}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
