"""Curves on a grid that is kept, against the reference answers; and what thinning may cost."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

import wellcalc
from wellcalc.response.further import FurtherCurves
from wellcalc.response.simulate import simulate
from wellcalc.solvers.selection import prepare

CASES = Path(__file__).parent.parent / "cases"


def curves(name: str, further: FurtherCurves, factor: float = 1, distance: float = 1):
    """With the lowest layer's conductivity, and the first observation's distance, times a factor."""
    case = tomllib.loads(next(CASES.glob(f"*/{name}.toml")).read_text())
    (case.get("aquifer") or case["layer"][-1])["conductivity"] *= factor
    case["observation"][0]["distance"] *= distance
    study = prepare(wellcalc.load(case, {"solver.tolerance": 1e-3}).study).with_thinning(False)
    return simulate(study, np.array(case["times"]["values"]) * 86400, fixed=further)


def error_of(name: str, values: np.ndarray) -> float:
    answer = np.loadtxt(next(CASES.glob(f"*/{name}.drawdown.csv")), delimiter=",", skiprows=2)[:, 1:]
    return (np.abs(values - answer) / (np.abs(answer) + 0.01 * answer.max(axis=0))).max()


@pytest.mark.parametrize("name", ["auto-unconfined", "perina-lee-skin-unconfined", "beds"])
def test_a_grid_that_was_checked_in_other_ground_gives_the_reference_answer(name):
    further = FurtherCurves()
    assert all(curves(name, further, factor).estimate < 1e-3 for factor in (0.6, 0.5))
    found = curves(name, further)
    assert found.estimate is None  # it was solved once
    assert error_of(name, found.values) < 1e-3


@pytest.mark.parametrize("before", [{"factor": 100}, {"distance": 2}])
def test_far_other_ground_or_another_geometry_is_checked_anew(before):
    further = FurtherCurves()
    for _ in range(2):
        curves("auto-unconfined", further, **before)
    found = curves("auto-unconfined", further)
    assert max(found.estimate, error_of("auto-unconfined", found.values)) < 1e-3


def test_thinning_needs_no_finer_mesh_than_the_linear_solution_and_keeps_the_tolerance():
    path = CASES / "papers" / "auto-unconfined.toml"
    study, times = prepare(wellcalc.load(path).study), np.geomspace(1, 1e6, 10)
    thinned, linear = simulate(study, times), simulate(study.with_thinning(False), times)
    assert study.thins and thinned.resolution.grids == linear.resolution.grids
    tight = simulate(prepare(wellcalc.load(path, {"solver.tolerance": 1e-6}).study), times).values[:, :3]
    assert (np.abs(thinned.values[:, :3] - tight) < 1e-5 * (np.abs(tight) + 0.01 * tight.max(axis=0))).all()
