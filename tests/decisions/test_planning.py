"""What a test would give, before it is made."""

import json
from pathlib import Path

import numpy as np
import pytest
from command_line import assert_refused, run
from numpy.testing import assert_allclose
from scipy.optimize import least_squares
from scipy.special import exp1
from scipy.stats import t as student
from synthetic_readings import analysed
from told import finding

import wellcalc

T, S, Q, NOISE = 250.0, 2e-4, 800.0, 0.02
KEYS = ["aquifer.transmissivity", "aquifer.storativity"]
TIMES = np.geomspace(1e-3, 1, 25)
SITE = {
    "aquifer": {"transmissivity": T, "storativity": S},
    "test": {"rate": Q},
    "observation": [{"distance": 60}],
    "times": {"start": 1e-3, "stop": 1, "count": 25},
}
EXAMPLE = Path(__file__).parents[2] / "configs" / "plan.toml"


def theis(r=60, t=TIMES, T=T, S=S):
    return Q / (4 * np.pi * T) * exp1(r**2 * S / (4 * T * t))


def log_errors(distances=(60,), times=TIMES):
    """Of ln T and ln S, from the derivatives of Theis's formula."""
    r, t = (each.ravel() for each in np.meshgrid(distances, times))
    by_storage = -Q / (4 * np.pi * T) * np.exp(-(r**2) * S / (4 * T * t))
    slopes = np.column_stack((-theis(r, t) - by_storage, by_storage))
    return NOISE * np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes)))


def margins(distances=(60,), times=TIMES):
    return np.expm1(student.ppf(0.975, len(distances) * len(times) - 2) * log_errors(distances, times))


def test_the_errors_are_those_of_least_squares_on_theis_formula():
    found = wellcalc.plan(SITE, noise="2 cm", distances=[150]).parameters
    assert_allclose([found[key].value for key in KEYS], [T, S], rtol=1e-12)
    assert_allclose([found[key].standard_error for key in KEYS], [T, S] * log_errors((60, 150)), rtol=1e-5)
    assert_allclose([found[key].interval[1] for key in KEYS], [T, S] * (1 + margins((60, 150))), rtol=1e-5)


def test_real_fits_scatter_as_it_predicts():
    planned, random = wellcalc.plan(SITE, noise=NOISE).parameters, np.random.default_rng(0)
    readings = ({"observation.1": (TIMES, random.normal(theis(), NOISE))} for _ in range(100))
    values = np.array([[fit[key] for key in KEYS] for fit in (analysed(wellcalc.fit, SITE, r) for r in readings)])
    # The scatter of a hundred values is itself uncertain by 7 %.
    assert_allclose(values.std(axis=0, ddof=1), [planned[key].standard_error for key in KEYS], rtol=0.2)


def test_it_finds_the_shortest_usual_duration_that_meets_a_target():
    needs = wellcalc.plan(SITE, noise=NOISE, within="3%").tables["needs"]
    hours = next(h for h in (1, 2, 3, 4, 6, 8, 12) if margins(times=np.geomspace(1e-3, h / 24, 25))[0] <= 0.03)
    assert hours > 1 and needs["duration"][0] == pytest.approx(hours / 24)
    assert list(needs["key"]) == [*KEYS, "all"] and needs["duration"][2] is None


def test_it_finds_the_distances_that_meet_a_target():
    plan = wellcalc.plan(SITE, noise=NOISE, within=0.1)
    trials = plan.tables["distances"]
    expected = np.array([margins((each,)) for each in trials["distance"][:-4]])
    assert_allclose(trials[KEYS[1]][:-4].astype(float), 100 * expected[:, 1], rtol=5e-3)
    met = trials["distance"][:-4][expected.max(axis=1) <= 0.1]
    assert (plan.tables["needs"]["OW1 from"][-1], plan.tables["needs"]["OW1 to"][-1]) == (met[0], met[-1])


def test_a_longer_test_has_a_longer_recovery_too():
    times = np.concatenate((TIMES, 1 + TIMES))
    changes = {"test.duration": 1, "times.values": times}
    trials = wellcalc.plan(SITE, noise=NOISE, within=0.001, set=changes).tables["durations"]
    longer = np.geomspace(1e-3, 3, 25)
    direct = wellcalc.plan(SITE, noise=NOISE, set={"test.duration": 3, "times.values": [*longer, *(3 + longer)]})
    expected = 100 * (direct.parameters[KEYS[0]].interval[1] / T - 1)
    assert trials[KEYS[0]][list(trials["duration"]).index(3)] == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(("distance", "shows"), [(300, "yes"), (1500, "no")])
def test_a_barrier_shows_only_if_no_other_t_and_s_mimic_it(distance, shows):
    image = theis(np.hypot(2 * distance, 60))
    best = least_squares(lambda x: theis(60, TIMES, *np.exp(x)) - theis() - image, np.log([T, S]))
    plan = wellcalc.plan(SITE | {"boundary": [{"type": "no-flow", "distance": distance}]}, noise=NOISE)
    (effect,) = plan.tables["effects"].by_row()
    assert effect["shows"] == shows and effect["largest [m]"] == pytest.approx(image.max(), rel=1e-4)
    assert effect["unexplained [m]"] == pytest.approx(np.sqrt(2 * best.cost / 25), rel=1e-3)
    felt = effect["above_noise_from [d]"]
    assert theis(np.hypot(2 * distance, 60), felt / 1.07) < 2 * NOISE < theis(np.hypot(2 * distance, 60), felt)


def test_a_leak_that_would_not_show_would_not_be_determined():
    strong, faint = (wellcalc.plan(SITE | {"aquitard": {"resistance": c}}, noise=NOISE) for c in (500, 1e7))
    assert [each.tables["effects"]["shows"][0] for each in (strong, faint)] == ["yes", "no"]
    assert strong.parameters["aquitard.resistance"].interval and not faint.parameters["aquitard.resistance"].interval
    assert finding(faint, "would-not-determine").subject.key == "aquitard.resistance"


def test_delayed_yield_shows_and_a_key_at_its_default_is_planned_there():
    water_table = {"aquifer.thickness": 20, "aquifer.specific_yield": 0.02, "observation.1.distance": 20}
    plan = wellcalc.plan(SITE, noise=0.005, set=water_table | {"times.count": 12})
    assert plan["aquifer.anisotropy"] == 1 and plan.tables["effects"].by_row()[0]["effect"] == "delayed yield"
    assert plan.tables["effects"]["shows"][0] == "yes"


def test_without_observations_the_well_is_read_and_a_piezometer_is_placed():
    lone = {key: value for key, value in SITE.items() if key != "observation"} | {"well": {"radius": 0.01}}
    plan = wellcalc.plan(lone, noise=NOISE, within="5%")
    assert plan.parameters[KEYS[0]].standard_error == pytest.approx(T * log_errors((0.01,))[0], rel=1e-3)
    assert plan.tables["needs"]["piezometer from"][-1] > 0


def test_a_flowing_wells_noise_is_a_discharge():
    flowing = {"aquifer": SITE["aquifer"], "well": {"radius": 0.1}, "test": {"drawdown": 3}, "times": SITE["times"]}
    coarse, fine = (wellcalc.plan(flowing, noise=each).parameters[KEYS[0]] for each in ("0.1 L/s", 4.32))
    assert coarse.standard_error == pytest.approx(2 * fine.standard_error, rel=1e-6)


def test_the_command_gives_a_fits_json_and_a_plot(tmp_path):
    result = run("plan", EXAMPLE, "--noise", "5 mm", "--within", "10%", "--format=json", "--plot", tmp_path / "p.png")
    found = json.loads(result.stdout)
    assert set(found["parameters"]["aquifer.conductivity"]) == {"value", "unit", "standard_error", "interval"}
    assert [each["shows"] for each in found["effects"]] == ["yes", "no"] and (tmp_path / "p.png").stat().st_size


@pytest.mark.parametrize(
    ("arguments", "code", "key", "quoted"),
    [
        (["--noise", "0"], "invalid-option", None, ["--noise 0"]),
        (["--noise", "5 L/s"], "invalid-option", None, ["--noise"]),
        (["--noise", "1", "--within", "0"], "invalid-option", None, ["--within 0"]),
        (["--noise", "1", "--within", "10"], "invalid-option", None, ["--within 10", "30%"]),
        (["--noise", "1", "-t", "1,2"], "too-few-readings", None, [" 2 ", " 3 "]),
        (["--noise", "1", "--only", "OW2"], "invalid-option", None, ["--only OW2", "OW1?"]),
        (["--noise", "1", "--fix", "all"], "invalid-option", None, ["--fix"]),
        (["--noise", "1", "--free", "well.loss_coefficient"], "missing-key", "well.loss_coefficient", []),
        (["--noise", "1", "--set", "aquifer.conductivity="], "missing-key", "aquifer.transmissivity", []),
        (["--noise", "1", "-t", "1e-7,2e-7,3e-7,4e-7"], "too-few-readings", None, []),
    ],
)
def test_a_plan_that_cannot_be_made_is_refused(arguments, code, key, quoted):
    assert_refused(run("plan", EXAMPLE, *arguments), *quoted, code=code, key=key)
