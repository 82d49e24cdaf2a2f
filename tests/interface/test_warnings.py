"""What is possible but suspect gets an answer on stdout, and a word on stderr."""

import json

import pytest
import told
from command_line import columns, run_in, theis

import wellcalc

UNCONFINED = ["aquifer.specific_yield=0.2", "well.radius=0.2", "well.inflow=uniform-flux"]


def with_settings(folder, settings, *flags):
    return run_in(folder, *(part for each in settings for part in ("--set", each)), *flags)


def as_json(folder, settings):
    return json.loads(with_settings(folder, settings, "--format", "json").stdout)


@pytest.mark.parametrize(
    ("settings", "code", "quoted"),
    [
        (["aquifer.storativity=0.6"], "implausible-ground", ["storativity", "0.6"]),
        ([*UNCONFINED, "test.rate=1500", "aquifer.thinning=false"], "aquifer-thins", ["20 m"]),
        (["aquifer.storativity=0.5", "test.rate=3000"], "aquifer-thins", ["20 m"]),
        ([*UNCONFINED, "well.screen=1,20"], "screen-exposed", ["1 m"]),
        (["aquifer.top=10", "well.static_level=8", "well.screen=10,12"], "well-runs-dry", ["12 m"]),
        (["well.radius=0.15", "well.skin_factor=-6"], "inside-enlarged-well", ["OW1"]),
        (["well.radius=0.01", "well.skin_factor=-7"], "implausible-skin-factor", ["well.skin_factor"]),
        (
            ["well.radius=0.2", "boundary.1.type=no-flow", "boundary.1.distance=0.9", "boundary.1.azimuth=180"],
            "crowded-well",
            [],
        ),
        (
            ["solver.tolerance=1e-14", "boundary.1.type=constant-head", "boundary.1.radius=30.001"],
            "tolerance-missed",
            [],
        ),
    ],
)
def test_a_suspect_scenario_is_answered_with_a_warning_even_when_quiet(tmp_path, settings, code, quoted):
    result = with_settings(tmp_path, settings, "--quiet")
    assert len(columns(result)["OW1 [m]"]) == 2
    assert [word for word in ["Warning", *quoted] if word not in result.stderr] == [], result.stderr
    assert code in told.warned(as_json(tmp_path, settings))


@pytest.mark.parametrize(("thinning", "code"), [(False, "well-runs-dry"), (True, "aquifer-runs-dry")])
def test_nine_wells_that_all_run_dry_get_one_line_that_names_each(thinning, code):
    aquifer = {"thickness": 20, "conductivity": 10, "specific_storage": 1e-5, "specific_yield": 0.15}
    names = [f"W{number}" for number in range(9)]
    wells = [{"name": name, "x": 30 * number, "radius": 0.15, "rate": 3000} for number, name in enumerate(names)]
    result = wellcalc.drawdown({"aquifer": aquifer, "well": wells, "times": {"values": [100]}}, thinning=thinning)
    (line,) = [warning for warning in result.warnings if any(name in warning for name in names)]
    assert all(name in line for name in names)
    assert [dry.subject.series for dry in told.findings(result, code)] == names


@pytest.mark.parametrize(
    "settings",
    [
        [],
        ["aquifer.storativity=0.5", "test.rate=100"],
        [*UNCONFINED, "test.rate=100", "well.screen=10,20"],
        ["test.rate=-500"],
    ],
)
def test_a_sound_scenario_leaves_stderr_empty(tmp_path, settings):
    result = with_settings(tmp_path, settings)
    assert (result.exit_code, result.stderr) == (0, "")


def test_a_named_solver_answers_its_own_model_and_lists_what_it_ignores(tmp_path):
    ignored = ["well.casing_radius=0.5", "well.screen=2,6", "well.skin_factor=3", "aquitard.resistance=10"]
    result = with_settings(tmp_path, ignored, "--solver", "theis")
    assert columns(result)["OW1 [m]"] == pytest.approx(theis(), rel=1e-7)
    assert all(each.partition("=")[0] in result.stderr for each in ignored)


def test_a_screen_that_starts_above_the_water_table_is_cut_there_with_a_note(tmp_path):
    above = [*UNCONFINED, "aquifer.top=3", "well.screen=1,13"]
    cut = with_settings(tmp_path, above)
    assert columns(cut) == columns(with_settings(tmp_path, [*UNCONFINED, "well.screen=0,10"]))
    note = told.finding(as_json(tmp_path, above), "screen-cut-at-water-table")
    assert (note.subject.key, note.figures["cut"]) == ("well.screen", 2) and "well.screen = [1, 13]" in cut.stderr


def test_verbose_shows_the_solver_its_error_and_its_time(tmp_path):
    notes = run_in(tmp_path, "--verbose", "--set", "well.screen=2,9").stderr
    assert all(word in notes for word in ("perina-lee-2006", "modes", "estimated error", " ms"))
