"""`wellcalc fit` as its user meets it."""

import csv
import io
import re
import tomllib

import numpy as np
import pytest
from command_line import assert_refused, refusal
from synthetic_tests import BASE, DRAWDOWNS, MINUTES, S, T, base_case, fitted, run, theis, with_readings
from told import finding, warned

import wellcalc

BOTH = ("--free", T, "--free", S)
DATA = "observation.OW1.data"


@pytest.fixture
def scenario(tmp_path):
    return base_case(tmp_path)


def test_without_free_keys_the_usual_ones_are_fitted_and_named(scenario):
    result = fitted(scenario)
    assert (result["solver"], result["points"], result["warnings"]) == ("theis", 10, [])
    assert result["parameters"][T] == {
        "value": pytest.approx(100, rel=1e-4),
        "unit": "m2/d",
        "standard_error": pytest.approx(0, abs=0.01),
        "interval": pytest.approx([100, 100], rel=1e-3),
    }
    assert finding(fitted(scenario), "usual-keys").figures["keys"] == [T, S]


@pytest.mark.parametrize("transmissivity", ["0.01 m2/d", "1e5 m2/d", "1e-12 m2/d"])
@pytest.mark.parametrize("storativity", [1e-12, 50])
@pytest.mark.parametrize(("units", "size"), [({}, 1), ({"time": "s"}, 86400), ({"length": "ft"}, 0.3048**2)])
def test_the_answer_depends_on_neither_the_start_nor_the_units(scenario, transmissivity, storativity, units, size):
    settings = {T: transmissivity, S: storativity, "test.rate": "500 m3/d", "observation.1.distance": "30 m"}
    fit = wellcalc.fit(wellcalc.load(scenario, settings | {f"units.{key}": unit for key, unit in units.items()}))
    assert (fit[T] * size, fit[S]) == pytest.approx((100, 1e-4), rel=1e-3)


def test_a_start_that_the_geometry_forbids_is_left_behind(tmp_path):
    t = np.geomspace(1, 3000, 25)
    path = base_case(tmp_path, t, theis(t / 1440) + theis(t / 1440, r=2 * 400 - 30))
    barrier = {"boundary.1.type": "no-flow", "boundary.1.azimuth": 0, "boundary.1.distance": 1}
    assert wellcalc.fit(wellcalc.load(path, barrier), [T, S, "boundary.1.distance"])["boundary.1.distance"] == (
        pytest.approx(400, rel=1e-4)
    )


def test_a_mistyped_distance_gives_a_prominent_warning(scenario):
    result = fitted(scenario, "--set", "observation.OW1.distance=0.1")
    assert result["parameters"][S]["value"] == pytest.approx(9, rel=1e-3)
    assert finding(result, "impossible-result").advice and "impossible-result" in warned(result)


def test_too_few_readings_are_counted(tmp_path):
    result = run(base_case(tmp_path, [0, 10], [0, 1.1477]))
    assert_refused(result, "ow1.csv", code="too-few-readings")
    assert re.search(r"\b1\b.*\b3\b", refusal(result).text)


@pytest.mark.parametrize(
    ("flags", "code", "key", "quoted"),
    [
        (["--set", f"{DATA}=gone.csv"], "unreadable-file", None, ["gone.csv"]),
        (["--set", f"{DATA}.window=[5,6]"], "too-few-readings", f"{DATA}.window", ["ow1.csv", "5 d", "6 d"]),
        (["--from", 5], "too-few-readings", None, ["ow1.csv", "--from"]),
        (["--only", "OW2"], "invalid-option", None, ["--only OW2", "OW1"]),
        (["--free", "aquifer.transmisivity"], "unknown-key", "aquifer.transmisivity", ["transmissivity"]),
        (["--free", "title"], "invalid-value", "title", []),
        (["--free", T, "--free", "aquifer.conductivity"], "invalid-value", T, ["aquifer.conductivity"]),
        ([*BOTH, "--free", "well.loss_exponent"], "invalid-value", "well.loss_exponent", ["well.loss_coefficient"]),
        (["--set", f'fit.bounds={{"{T}"=[9,1]}}'], "invalid-value", "fit.bounds", [T, "[9, 1]"]),
        (
            ["--set", f"{DATA}.reading=recovery", "--set", "test.duration=1"],
            "recovery-clock",
            f"{DATA}.time_offset",
            ['time_offset = "1 d"'],
        ),
        (["--compare", "--sweep", "test.rate=1,2"], "invalid-option", None, ["--compare", "--sweep"]),
    ],
)
def test_bad_input_exits_with_2_and_says_what_is_wrong(scenario, flags, code, key, quoted):
    assert_refused(run(scenario, *flags), *quoted, code=code, key=key)


def test_an_unreadable_row_is_named_by_its_line(scenario):
    data = scenario.with_name("ow1.csv")
    data.write_text(data.read_text().replace("1.1477", "1.14.77"))
    assert_refused(run(scenario), "ow1.csv, line 5", code="unreadable-file")


def test_from_and_to_include_their_ends(scenario):
    assert fitted(scenario, "--from", "5 min", "--to", "200 min")["points"] == 6


def test_a_saved_scenario_keeps_its_comments_and_reproduces_the_readings(scenario, tmp_path):
    (tmp_path / "out").mkdir()
    saved = tmp_path / "out" / "fitted.toml"
    assert run(scenario, "--save", saved).exit_code == 0
    text = saved.read_text()
    assert "# a synthetic test" in text and "rate = 500  # from the meter" in text
    assert tomllib.loads(text)["fit"]["free"] == [T, S]
    assert wellcalc.drawdown(saved)["OW1"] == pytest.approx(DRAWDOWNS, abs=1e-4)
    assert scenario.read_text() == BASE


@pytest.mark.parametrize("flag", ["--save", "--residuals", "-o"])
def test_no_result_overwrites_the_data_or_another_result(scenario, flag):
    data, twice = scenario.with_name("ow1.csv"), scenario.with_name("twice.png")
    before = data.read_bytes()
    assert run(scenario, flag, data).exit_code == 2 and data.read_bytes() == before
    assert run(scenario, flag, twice, "--plot", twice).exit_code == 2 and not twice.exists()


def test_residuals_and_the_plot_are_written(scenario, tmp_path):
    run(scenario, "--residuals", tmp_path / "r.csv", "--plot", tmp_path / "fit.svg")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "r.csv").read_text())))
    assert [float(row["model [m]"]) for row in rows] == pytest.approx(theis(MINUTES / 1440), abs=5e-5)
    picture = (tmp_path / "fit.svg").read_text()
    assert all(label in picture for label in ("Drawdown (m)", "derivative", "Residual"))


def test_a_sweep_or_several_scenarios_give_a_row_each(scenario):
    other = scenario.with_name("other.toml")
    other.write_text(BASE.replace("500", "250"))
    for flags in ([scenario, other], [scenario, "--sweep", "test.rate=500,250"]):
        rows = list(csv.DictReader(io.StringIO(run(*flags).stdout)))
        assert [float(row[f"{T} [m2/d]"]) for row in rows] == pytest.approx([100, 50], rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "best"),
    [
        ({}, "confined"),
        ({"aquitard.resistance": 500}, "leaky"),
        ({"boundary.1.type": "no-flow", "boundary.1.distance": 250}, "no-flow boundary"),
    ],
)
def test_compare_ranks_the_true_model_first_and_saves_it(tmp_path, keys, best):
    times, path = np.geomspace(1e-3, 2, 30), base_case(tmp_path)
    plain = {"test": {"rate": 500}, "observation": [{"distance": 30}]}
    with_readings(tmp_path, plain, {T: 100, S: 1e-4} | keys, times, ["OW1"], noise=0.002)
    saved = tmp_path / "best.toml"
    result = fitted(path, "--set", "observation.OW1.data=OW1.csv", "--compare", "--save", saved)
    models = result["models"]
    assert models[0]["model"] == best
    n, (first, second) = 30, models[:2]
    aicc = [n * np.log(m["rmse [m]"] ** 2) + 2 * (m["free"] + 1) * n / (n - m["free"] - 2) for m in (first, second)]
    assert second["delta_aicc"] == pytest.approx(aicc[1] - aicc[0], abs=0.02)
    assert fitted(saved)["rmse"] == pytest.approx(result["rmse"], rel=1e-5)


def test_compare_takes_a_well_field(tmp_path):
    path = base_case(tmp_path)
    path.write_text('[[well]]\nrate = 500\n[[observation]]\nx = 30\ny = 0\ndata = "ow1.csv"\n')
    assert fitted(path, "--compare")["models"][0]["model"] == "confined"


def test_each_of_several_runs_has_its_intervals(scenario):
    row, _ = csv.DictReader(io.StringIO(run(scenario, "--sweep", "test.rate=500,250").stdout))
    alone = fitted(scenario)["parameters"][T]
    printed = [float(row[f"{T} {name} [m2/d]"]) for name in ("standard_error", "low_95", "high_95")]
    assert printed == pytest.approx([alone["standard_error"], *alone["interval"]], rel=1e-6)
    lines = [
        line.split() for line in run(scenario, "--sweep", "test.rate=500,250", "--format", "table").stdout.splitlines()
    ]
    assert ["250", "50", "m2/d", "50", "50"] in [line[:5] for line in lines]
