"""The pumping methods, on synthetic readings made here from Theis's formula. Metres and days."""

import json

import numpy as np
import pytest
import told
from click.testing import CliRunner
from scipy.signal import lfilter
from scipy.special import exp1
from synthetic_readings import analysed

import wellcalc
from wellcalc.cli import main
from wellcalc.errors import InputError

T, S, Q = 100.0, 1e-4, 500.0
TIMES = np.geomspace(1e-4, 1, 41)
STEPS = [[0, 300], [0.1, 600], [0.2, 900], [0.3, 1400]]
KEY_T, KEY_S, KEY_C = "aquifer.transmissivity", "aquifer.storativity", "well.loss_coefficient"


def theis(r, t, steps=((0, Q),)):
    jumps = np.diff([rate for _, rate in steps], prepend=0)
    return sum(
        jump / (4 * np.pi * T) * exp1(r**2 * S / (4 * T * np.maximum(t - start, 1e-30)))
        for (start, _), jump in zip(steps, jumps, strict=True)
    )


def run(method, tree, readings, kind="drawdown", **window):
    """`readings` holds times and values by the path of their owner."""
    return analysed(wellcalc.classic, tree, readings, method, header=f"time [d],{kind} [m]", **window)


def observed(method, t=TIMES, s=None, kind="drawdown", test=None, extra=None, **window):
    tree = {"test": test or {"rate": Q}, "observation": [{"distance": 30}]} | (extra or {})
    return run(method, tree, {"observation.1": (t, theis(30, t) if s is None else s)}, kind, **window)


def several(method, distances, **window):
    tree = {"test": {"rate": Q}, "observation": [{"distance": r} for r in distances]}
    times = [TIMES * (1 + 0.1 * at) for at in range(len(distances))]
    readings = {
        f"observation.{at + 1}": (t, theis(r, t)) for at, (r, t) in enumerate(zip(distances, times, strict=True))
    }
    return run(method, tree, readings, **window)


def step_test(noise=0.0, loss=2e-6, power=2, steps=STEPS):
    t = np.concatenate([start + np.geomspace(1e-3, 0.1, 12) for start, _ in steps])
    s = theis(0.2, t, steps) + loss * np.repeat([rate for _, rate in steps], 12) ** power + noise
    tree = {"test": {"steps": steps}, "well": {"radius": 0.2, "loss_exponent": power}}
    return run("eden-hazel", tree, {"well": (t, s)})


def test_cooper_jacob_starts_where_u_falls_below_the_limit_and_matches_a_hand_regression():
    result = observed("cooper-jacob", extra={"aquifer": {"thickness": 20}})
    t = TIMES[30**2 * S / (4 * T * TIMES) < 0.05]
    slope, intercept = np.polyfit(np.log10(t), theis(30, t), 1)
    by_hand = 2.302585 * Q / (4 * np.pi * slope)
    assert (result.facts["window_from"].value, result.points) == (pytest.approx(t[0]), len(t))
    assert result[KEY_T] == pytest.approx(by_hand) == pytest.approx(T, rel=0.01)
    assert result[KEY_S] == pytest.approx(2.2458 * by_hand * 10 ** (-intercept / slope) / 30**2, rel=1e-4)
    assert result["aquifer.conductivity"] == pytest.approx(by_hand / 20)
    assert not result.warnings


def test_results_are_in_the_scenarios_units():
    units = {"units": {"length": "ft", "time": "min"}, "observation": [{"distance": "30 m"}]}
    feet, metres = observed("cooper-jacob", test={"rate": "500 m3/d"}, extra=units), observed("cooper-jacob")
    assert feet[KEY_T] == pytest.approx(metres[KEY_T] / 0.3048**2 / 1440)
    assert feet[KEY_S] == pytest.approx(metres[KEY_S])


def test_injection_gives_what_pumping_gives():
    result = observed("cooper-jacob", s=-theis(30, TIMES), test={"rate": -Q})
    assert result[KEY_T] == pytest.approx(T, rel=0.01)


def test_a_window_that_starts_too_early_is_kept_and_warned_of():
    result = observed("cooper-jacob", from_=1e-4, to="1 h")
    assert result.points == np.sum(TIMES <= 1 / 24)
    assert "u-too-large" in told.warned(result)
    u = 30**2 * result[KEY_S] / (4 * result[KEY_T] * 1e-4)
    assert told.finding(result, "u-too-large").figures["largest_u"] == pytest.approx(u)


def test_several_observations_share_one_line():
    result = several("cooper-jacob", [10, 30, 90])
    assert result[KEY_T] == pytest.approx(T, rel=0.01)
    assert result[KEY_S] == pytest.approx(S, rel=0.05)
    assert result.tables["series"].rows == 3


@pytest.mark.parametrize("steps", [STEPS, [[0.01 * at, Q * (1 + 0.01 * (-1) ** at)] for at in range(40)]])
def test_cooper_jacob_follows_a_changing_rate(steps):
    t = np.arange(0.005, 0.4, 0.01)
    result = observed("cooper-jacob", t, theis(30, t, steps), test={"steps": steps})
    assert result[KEY_T] == pytest.approx(T, rel=0.02)
    assert result[KEY_S] == pytest.approx(S, rel=0.1)


def test_the_pumped_well_gives_t_but_no_trusted_s():
    tree = {"test": {"rate": Q}, "well": {"radius": 0.1}}
    result = run("cooper-jacob", tree, {"well": (TIMES, theis(0.1, TIMES) + 1.5)})
    assert result[KEY_T] == pytest.approx(T, rel=1e-4)
    assert result.parameters[KEY_S].interval is None
    assert KEY_S not in run("cooper-jacob", {"test": {"rate": Q}}, {"well": (TIMES, theis(0.1, TIMES))}).parameters


@pytest.mark.parametrize(
    ("extra", "code", "figures"),
    [
        ({"aquitard": {"resistance": 500}}, "line-ignores-ground", {"feature": "leakage"}),
        ({"fit": {"free": ["aquitard.resistance"]}}, "line-ignores-ground", {"feature": "leakage"}),
        (
            {"aquifer": {"type": "unconfined", "thickness": 10, "thinning": False}},
            "line-ignores-thinning",
            {"thickness": 10},
        ),
        ({"boundary": [{"type": "no-flow"}]}, "line-ignores-ground", {"feature": "boundary"}),
        ({"aquifer": {"thickness": 40}, "well": {"screen": [0, 5]}}, "line-ignores-partial-screen", {"reach": 60}),
        ({"well": {"radius": 5, "casing_radius": 5}}, "line-in-casing-storage", {}),  # it outlasts the readings
        ({"observation": [{"distance": 0.1}]}, "line-storativity-unreal", {}),
        ({"observation": [{"name": "OW", "distance": 30, "lag": 0.01}]}, "line-ignores-lag", {"series": ["OW"]}),
    ],
)
def test_a_broken_assumption_is_named(extra, code, figures):
    warning = told.finding(observed("cooper-jacob", extra=extra), code)
    assert warning.severity == "warning" and {name: warning.figures[name] for name in figures} == figures


def test_a_line_in_an_aquifer_that_thins_gives_dupuits_transmissivity(tmp_path):
    """In Dupuit's flow it is s - s^2 / 2b that follows Theis's curve."""
    readings = np.c_[TIMES, 10 * (1 - np.sqrt(1 - 2 * theis(30, TIMES) / 10))]
    np.savetxt(tmp_path / "synthetic.csv", readings, "%.17g", ",", header="time [d],drawdown [m]", comments="")
    scenario = {
        "aquifer": {"type": "unconfined", "thickness": 10},
        "test": {"rate": Q},
        "observation": [{"name": "OW", "distance": 30, "data": tmp_path / "synthetic.csv"}],
    }
    line = wellcalc.classic(scenario, "cooper-jacob")
    assert line[KEY_T] == pytest.approx(T, rel=0.01) and "corrected-for-thinning" in told.codes(line)
    as_read = wellcalc.classic(scenario, "cooper-jacob", thinning=False)
    assert as_read[KEY_T] < 0.9 * T
    once = wellcalc.classic(scenario, "cooper-jacob", set=told.finding(as_read, "line-ignores-thinning").remedy)
    assert once[KEY_T] == pytest.approx(line[KEY_T]) and "line-ignores-thinning" not in told.codes(once)


def test_jacobs_correction_is_not_advised_for_a_rise_which_it_would_refuse():
    steps, t = [[0, Q], [0.5, 0]], 0.5 + TIMES
    rise = theis(30, 0.5, steps) - theis(30, t, steps)
    unconfined = {"aquifer": {"type": "unconfined", "thickness": 10}}
    result = observed("theis-recovery", t, rise, "recovery", {"steps": steps}, unconfined)
    warning = told.finding(result, "line-ignores-thinning")
    assert (warning.advice, warning.remedy) == ("", None)


def test_a_barrier_that_the_scenario_omits_shows_as_a_bend():
    bend = told.finding(observed("cooper-jacob", s=theis(30, TIMES) + theis(500, TIMES)), "line-bends")
    assert bend.severity == "warning" and bend.figures["change_of_slope"] > 0


def test_distance_drawdown_interpolates_and_drops_a_far_observation():
    result = several("distance-drawdown", [10, 30, 90, 2000])
    assert (result.points, result.facts["window_to"].value) == (3, pytest.approx(1))
    assert result[KEY_T] == pytest.approx(T, rel=2e-3)
    assert result[KEY_S] == pytest.approx(S, rel=0.01)
    assert result.facts["zero_drawdown_distance"].value == pytest.approx(np.sqrt(2.2458 * T / S), rel=0.01)


def test_two_distances_give_thiems_value_and_no_interval():
    result = several("distance-drawdown", [10, 30], at="12 h")
    assert result[KEY_T] == pytest.approx(Q * np.log(3) / (2 * np.pi * (theis(10, 0.5) - theis(30, 0.5))), rel=1e-4)
    assert result.parameters[KEY_T].interval is None


@pytest.mark.parametrize("steps", [[[0, Q], [0.5, 0]], [*STEPS, [0.5, 0]]])
@pytest.mark.parametrize("kind", ["drawdown", "recovery"])
def test_recovery_gives_t_from_residual_drawdown_or_from_the_rise(steps, kind):
    t = 0.5 + TIMES
    s = theis(30, t, steps) if kind == "drawdown" else theis(30, 0.5, steps) - theis(30, t, steps)
    result = observed("theis-recovery", t, s, kind, {"steps": steps})
    assert result[KEY_T] == pytest.approx(T, rel=0.015)
    assert result.facts["window_from"].value - 0.5 == pytest.approx(30**2 * S / (4 * T * 0.05), rel=0.3)
    assert not result.warnings
    if kind == "recovery":
        assert observed("cooper-jacob", t, s, kind, {"steps": steps})[KEY_S] == pytest.approx(S, rel=0.1)


def test_a_level_that_returns_early_is_warned_of():
    t = 0.5 + TIMES
    s = theis(30, t, [[0, Q], [0.5, 0]]) - 0.4
    result = observed("theis-recovery", t, s, test={"rate": Q, "duration": 0.5})
    assert told.warned(result) == {"recovery-misses-origin"}
    ratio = told.finding(result, "recovery-misses-origin").figures["ratio"]
    assert ratio == pytest.approx(np.exp(0.4 * 4 * np.pi * T / Q), rel=0.02)


@pytest.mark.parametrize(("loss", "power"), [(2e-6, 2), (5e-8, 2.5)])
def test_eden_hazel_separates_the_aquifer_from_the_well(loss, power):
    result = step_test(loss=loss, power=power)
    assert (result[KEY_T], result[KEY_C]) == pytest.approx((T, loss), rel=1e-4)
    aquifer = theis(0.2, 0.4, STEPS)
    assert result.tables["steps"]["efficiency"][-1] == pytest.approx(100 / (1 + loss * 1400**power / aquifer), rel=1e-4)


def test_the_intervals_hold_the_truth_95_times_in_100():
    rng, t, held = np.random.default_rng(4), np.geomspace(0.1, 10, 30), []
    for _ in range(400):
        line = observed("cooper-jacob", t, theis(30, t) + rng.normal(0, 0.03, 30)).parameters
        step = step_test(rng.normal(0, 0.03, 48)).parameters
        truths = ((line[KEY_T], T), (line[KEY_S], S), (step[KEY_T], T), (step[KEY_C], 2e-6))
        held.append([each.interval[0] < truth < each.interval[1] for each, truth in truths])
    assert np.mean(held, axis=0) == pytest.approx(0.95, abs=0.03)


def test_few_readings_cannot_rule_out_correlated_errors_so_their_intervals_allow_for_those():
    rng, t, held = np.random.default_rng(4), np.geomspace(0.1, 10, 12), []
    for _ in range(200):
        errors = lfilter([0.02], [1, -0.75], rng.standard_normal(42))[-12:]
        low, high = observed("cooper-jacob", t, theis(30, t) + errors).parameters[KEY_T].interval
        held.append(low < T < high)
    assert np.mean(held) >= 0.85


@pytest.mark.parametrize(
    ("method", "options", "code", "key", "quoted"),
    [
        ("cooper-jacob", {"t": np.array([0, 0.1])}, "too-few-readings", None, r"\b1\b.*\.csv.*\b3\b"),
        ("cooper-jacob", {"s": -theis(30, TIMES)}, "invalid-input", None, "transmissivity"),
        ("cooper-jacob", {"s": np.ones(41)}, "invalid-input", None, "transmissivity"),
        ("cooper-jacob", {"head_range": (0.1, 0.2)}, "invalid-option", None, "head_range"),
        ("cooper-jacob", {"at": 0.5}, "invalid-option", None, "distance-drawdown"),
        ("cooper-jacob", {"test": {"rate": 0}}, "invalid-value", "test.rate", "0"),
        ("coper-jacob", {}, "invalid-option", None, "cooper-jacob"),
        ("theis-recovery", {}, "missing-key", "test.duration", "test.duration"),
        ("distance-drawdown", {}, "unsuited", None, "cooper-jacob"),
        ("eden-hazel", {}, "missing-key", "well.data", "well.data"),
        ("hvorslev", {}, "unsuited", None, "slug.*constant-rate.*cooper-jacob"),
    ],
)
def test_what_a_method_cannot_answer_is_refused(method, options, code, key, quoted):
    with pytest.raises(InputError, match=quoted) as refusal:
        observed(method, **options)
    assert (refusal.value.code, refusal.value.subject.key) == (code, key)


def test_a_window_after_the_readings_is_refused_with_their_span():
    with pytest.raises(InputError, match="0.0001 d to 1 d"):
        observed("cooper-jacob", from_=5)


def test_the_command_gives_json_a_plot_and_a_row_per_run(tmp_path):
    rows = "".join(f"{t},{s}\n" for t, s in zip(TIMES, theis(30, TIMES), strict=True))
    (tmp_path / "synthetic.csv").write_text(f"time [d],drawdown [m]\n{rows}")
    (tmp_path / "s.toml").write_text('test.rate = 500\n[[observation]]\ndistance = 30\ndata = "synthetic.csv"\n')
    command = ["classic", str(tmp_path / "s.toml"), "--method", "cooper-jacob"]
    one = CliRunner().invoke(main, [*command, "--format", "json", "--plot", str(tmp_path / "line.svg")])
    document = json.loads(one.stdout)
    assert document["parameters"][KEY_T]["value"] == pytest.approx(T, rel=0.01)
    assert document["window_to"] == {"value": 1.0, "unit": "d"}
    assert "outside the window" in (tmp_path / "line.svg").read_text()
    _, *swept = CliRunner().invoke(main, [*command, "--sweep", "test.rate=500,1000"]).stdout.splitlines()
    assert [float(row.split(",")[1]) for row in swept] == pytest.approx([T, 2 * T], rel=0.01)
