"""Solve the synthetic cases in tests/science/thinning/cases.toml with MODFLOW 6, and store the values beside them.

    python scripts/modflow_thinning.py [NAME ...]

It needs flopy, and mf6 on the path, but not wellcalc. The model is one row of cells, even in ln r, whose conductivities
and storage are scaled to those of rings. Cells drain (Newton), and the well has one level and casing storage (MAW).
The first ring is so narrow that its cells drain to a seepage face. All is in metres and days.
"""

import json
import sys
import tempfile
import tomllib
from pathlib import Path

import flopy
import numpy as np

FOLDER = Path(__file__).parents[1] / "tests" / "science" / "thinning"
CELL = 0.25  # m: the thickness of each of the model's layers
RINGS_PER_DECADE = 14
STEPS_PER_DECADE = 30
ABOVE = 8.0  # m of dry ground over the water table, if it is to rise
FAR = 2e4  # m: where ground without a boundary ends


class Rings:
    """The grid of a scenario. Elevations count up from the water table at rest."""

    def __init__(self, scenario: dict) -> None:
        self.well = scenario["well"]
        self.layers = scenario.get("layer") or [scenario["aquifer"]]
        self.boundaries = scenario.get("boundary", [])
        self.radius = next((boundary["radius"] for boundary in self.boundaries if "radius" in boundary), FAR)
        self.faces = np.cumsum([0] + [layer["thickness"] for layer in self.layers])
        rises = scenario["test"].get("rate", 0) < 0
        self.edges = np.arange(-ABOVE * rises, self.faces[-1] + CELL / 2, CELL)
        self.depths = (self.edges[1:] + self.edges[:-1]) / 2
        span = np.log(self.radius / self.well["radius"])
        count = round(RINGS_PER_DECADE * span / np.log(10))
        self.step = span / (count - 0.5)  # the last ring's centre lies on the boundary
        self.radii = self.well["radius"] * np.exp(self.step * (np.arange(count) + 0.5))
        self.width = 4 * np.pi * self.radius**2  # of the row, so that no scaled specific yield passes 1
        top, bottom = self.well.get("screen", [0, self.faces[-1]])
        self.screened = np.flatnonzero((self.depths > (top or -ABOVE)) & (self.depths < bottom))

    def by_depth(self, key: str, default: float = 0.0) -> np.ndarray:
        numbers = (np.searchsorted(self.faces, self.depths) - 1).clip(0)
        return np.array([self.layers[number].get(key, default) for number in numbers])

    def per_area(self, values: np.ndarray) -> np.ndarray:
        areas = 2 * np.pi * self.radii**2 * np.sinh(self.step)
        return values[:, None, None] * areas / (self.step * self.width)

    def head_at(self, heads: np.ndarray, observation: dict) -> float:
        """At a depth. At 0 that is the water table: the head in the uppermost cell that holds water."""
        wet = heads > -self.edges[1:, None] + 1e-3 * CELL
        if observation["depth"]:
            by_ring = [np.interp(observation["depth"], self.depths, column) for column in heads.T]
        else:
            by_ring = heads[wet.argmax(axis=0), np.arange(len(self.radii))]
        return float(np.interp(np.log(observation["distance"]), np.log(self.radii), by_ring))


def periods_of(scenario: dict) -> list[tuple[float, float, int, float]]:
    """The start, length, steps and their growth of each. One ends at each time that is wanted, and at the stop."""
    times, stop = scenario["times"]["values"], scenario["test"].get("duration")
    ends = sorted({*times, stop or times[0]})
    periods = []
    for start, end in zip([0, *ends], ends, strict=False):
        change = stop if stop and start >= stop else 0
        ratio = (end - change) / (start - change) if start > change else 1000
        steps = int(np.ceil(STEPS_PER_DECADE * np.log10(ratio)))
        periods.append((start, end - start, steps, ratio ** (1 / steps)))
    return periods


def add_ground(model: flopy.mf6.ModflowGwf, rings: Rings) -> None:
    rows, columns = len(rings.depths), len(rings.radii)
    conductivity = rings.by_depth("conductivity")
    flopy.mf6.ModflowGwfdis(
        model,
        nlay=rows,
        nrow=1,
        ncol=columns,
        delr=rings.step,
        delc=rings.width,
        top=-rings.edges[0],
        botm=-rings.edges[1:],
    )
    flopy.mf6.ModflowGwfic(model, strt=0.0)
    vertical = rings.per_area(conductivity * rings.by_depth("anisotropy", 1))
    flopy.mf6.ModflowGwfnpf(model, icelltype=1, k=2 * np.pi * conductivity / rings.width, k33=vertical)
    flopy.mf6.ModflowGwfsto(
        model,
        iconvert=1,
        ss=rings.per_area(rings.by_depth("specific_storage")),
        sy=rings.per_area(np.full(rows, rings.layers[0]["specific_yield"])),
        transient={0: True},
    )
    fixed = {(row, 0, columns - 1) for row in np.flatnonzero(rings.depths > 0)}
    if any(boundary.get("face") == "bottom" for boundary in rings.boundaries):
        fixed |= {(rows - 1, 0, column) for column in range(columns)}
    flopy.mf6.ModflowGwfchd(model, stress_period_data=[(cell, 0.0) for cell in sorted(fixed)], save_flows=True)


def add_well(model: flopy.mf6.ModflowGwf, rings: Rings, test: dict, starts: list[float]) -> None:
    resistance = rings.step / 2 + rings.well.get("skin_factor", 0)
    conductances = 2 * np.pi * rings.by_depth("conductivity") * CELL / resistance
    if "drawdown" in test:
        running = [(0, "status", "constant"), (0, "well_head", -test["drawdown"])]
    else:
        running = [(0, "rate", -test["rate"])]
    settings = {0: running}
    if test.get("duration") in starts:
        settings[starts.index(test["duration"])] = [(0, "status", "active"), (0, "rate", 0.0)]
    casing = rings.well.get("casing_radius", 1e-3)
    flopy.mf6.ModflowGwfmaw(
        model,
        nmawwells=1,
        packagedata=[(0, casing, -rings.faces[-1], 0.0, "specified", len(rings.screened))],
        connectiondata=[
            (0, number, (row, 0, 0), 0.0, 0.0, conductances[row], 0.0) for number, row in enumerate(rings.screened)
        ],
        perioddata=settings,
        head_filerecord="well.bin",
        # Above the level, water crosses a skin to the open air. Without a skin, that is slow and matters by 0.4 %.
        flow_correction="skin_factor" in rings.well,
        save_flows=True,
    )


def solve(scenario: dict, folder: str) -> dict[str, list]:
    """By column and time. `profile` has the inflow through each quarter of the screen."""
    rings, periods = Rings(scenario), periods_of(scenario)
    simulation = flopy.mf6.MFSimulation(sim_ws=folder, verbosity_level=0)
    flopy.mf6.ModflowTdis(simulation, nper=len(periods), perioddata=[period[1:] for period in periods])
    flopy.mf6.ModflowIms(simulation, complexity="complex", outer_dvclose=1e-4, outer_maximum=1000, inner_dvclose=1e-6)
    model = flopy.mf6.ModflowGwf(simulation, modelname="rings", newtonoptions="newton")
    add_ground(model, rings)
    add_well(model, rings, scenario["test"], [period[0] for period in periods])
    saved = [("head", "last"), ("budget", "all")]
    flopy.mf6.ModflowGwfoc(model, head_filerecord="rings.bin", budget_filerecord="flows.bin", saverecord=saved)
    simulation.write_simulation(silent=True)
    converged, messages = simulation.run_simulation(silent=True, report=True)
    if not converged:
        raise RuntimeError("\n".join(messages[-8:]))

    wanted = scenario["times"]["values"]
    ends = [number for number, (start, length, *_) in enumerate(periods) if np.isclose(start + length, wanted).any()]
    heads = model.output.head().get_alldata()[ends, :, 0]
    values = {"well": -flopy.utils.HeadFile(Path(folder, "well.bin"), text="head").get_alldata()[ends].ravel()}
    for observation in scenario.get("observation", []):
        values[observation["name"]] = [-rings.head_at(of_time, observation) for of_time in heads]
    budget = model.output.budget()
    last_steps = (np.cumsum([period[2] for period in periods]) - 1)[ends]
    inflows = -np.array([step["q"] for step in budget.get_data(text="MAW")])
    values["inflow"] = inflows[last_steps].sum(axis=1)
    values["volume"] = np.cumsum(inflows.sum(axis=1) * np.diff(budget.get_times(), prepend=0))[last_steps]
    values["profile"] = [[part.sum() for part in np.array_split(row, 4)] for row in inflows[last_steps]]
    return {name: np.round(column, 4).tolist() for name, column in values.items()}


def main(names: list[str]) -> None:
    cases = tomllib.loads((FOLDER / "cases.toml").read_text(encoding="utf-8"))
    common = cases.pop("common")
    path = FOLDER / "modflow.json"
    stored = json.loads(path.read_text(encoding="utf-8")) if names else {}
    for name in names or cases:
        with tempfile.TemporaryDirectory() as folder:
            stored[name] = solve(common | cases[name], folder)
        lines = [f"{json.dumps(case)}: {json.dumps(stored[case])}" for case in cases if case in stored]
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
