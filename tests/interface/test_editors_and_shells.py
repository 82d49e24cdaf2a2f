"""The JSON Schema for editors, completion for shells, and notes in brief."""

import json
import tomllib
from pathlib import Path

import pytest
from click.shell_completion import ShellComplete
from command_line import SCENARIO, assert_refused, edited, run
from told import finding, findings

from wellcalc.cli import main

ROOT = Path(__file__).parents[2]
SITE = str(ROOT / "configs" / "site" / "supply.toml")


@pytest.fixture(scope="module")
def validator():
    checker, schema = pytest.importorskip("jsonschema").Draft7Validator, json.loads(run("schema").stdout)
    checker.check_schema(schema)
    return checker(schema)


def test_the_schema_accepts_every_example_and_reference_case(validator):
    paths = [*ROOT.glob("configs/**/*.toml"), *ROOT.glob("tests/cases/**/*.toml")]
    assert len(paths) > 100
    assert [path.name for path in paths if not validator.is_valid(tomllib.loads(path.read_text("utf-8")))] == []


@pytest.mark.parametrize(
    "change",
    [
        ("thickness", "thicknes"),
        ("thickness = 20", "thickness = -20"),
        ("conductivity = 5", "conductivity = 5\ntransmissivity = 100"),
        ("radius = 0.001", "screen = [1]"),
        ("rate = 500", 'type = "slugg"'),
        ("rate = 500", 'readings = { OW1 = "a.csv" }'),
        ("distance = 30", "data = { colum = 2 }"),
    ],
)
def test_the_schema_finds_what_wellcalc_would_refuse(validator, change):
    assert not validator.is_valid(tomllib.loads(edited(change)))
    assert validator.is_valid(tomllib.loads(SCENARIO)) and run("drawdown", "-", stdin=edited(change)).exit_code == 2


def test_the_schema_goes_to_a_json_file_only(tmp_path):
    assert run("schema", "-o", tmp_path / "s.json").exit_code == 0
    aquifer = json.loads((tmp_path / "s.json").read_text("utf-8"))["properties"]["aquifer"]["properties"]
    assert "m2/d" in aquifer["transmissivity"]["description"]
    assert_refused(run("schema", "-o", tmp_path / "site.toml"), ".json", code="unwritable-file")


@pytest.mark.parametrize(
    ("words", "typed", "offered"),
    [
        ([], "su", ["summary"]),
        (["fit"], "--j", ["--joint"]),
        (["classic", "--method"], "h", ["hantush-bierschenk", "hvorslev"]),
        (["fit", "--free"], "aquifer.tr", ["aquifer.transmissivity"]),
        (["fit", SITE, "--set", "oops", "--free"], "well.PW-1.skin_", ["well.PW-1.skin_factor"]),
        (["fit", SITE, "--test"], "s", ["step", "slug"]),
        (["drawdown", SITE, "--test"], "l", ["long"]),
        (["fit", "missing.toml", "--test"], "", []),
    ],
)
def test_a_shell_is_offered_commands_flags_keys_and_tests(words, typed, offered):
    assert [each.value for each in ShellComplete(main, {}, "wellcalc", "").get_completions(words, typed)] == offered


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_each_shell_has_its_script(shell):
    assert f"_WELLCALC_COMPLETE={shell}_complete" in run("completion", shell).stdout


def test_routine_notes_are_one_line_unless_all_are_asked_for():
    command = ["classic", SITE, "--method", "cooper-jacob", "--test", "long"]
    brief, verbose = run(*command).stderr, run(*command, "-v").stderr
    assert brief.splitlines()[0].startswith("Note: Read 62 readings of drawdown in m from 2 files. -v lists")
    document = json.loads(run(*command, "--format", "json").stdout)
    assert sum(bool(note.subject.file) for note in findings(document)) == 4
    assert [note.figures["readings"] for note in findings(document, "readings-read")] == [31, 31]
    assert [note.code for note in findings(document) if note.text not in verbose] == []
    assert ".csv" not in brief and finding(document, "line-window").text in brief


def test_what_was_guessed_about_a_file_is_shown():
    logger = ROOT / "configs" / "tutorial" / "pw2_logger.csv"
    settings = ["--set", f"well.data={logger.as_posix()}", "--set", "test.start=2024-05-17 09:30", "-Q", 864]
    command = ["classic", "-S", 1e-4, "--method", "cooper-jacob", *settings]
    static = finding(json.loads(run(*command, "--format", "json").stdout), "static-reading")
    assert static.figures["static"] == pytest.approx(14.2, abs=0.005)
    brief = run(*command).stderr
    assert static.text in brief and "-v lists 3 routine notes" in brief


def test_the_notes_on_many_files_are_one_line_though_they_tell_of_guesses(tmp_path):
    logger = (ROOT / "configs" / "tutorial" / "pw2_logger.csv").as_posix()
    test = f'[[test]]\nrate = 864\nstart = 2024-05-17 09:30:00\nreadings.PW = "{logger}"\n'
    (tmp_path / "s.toml").write_text('[[well]]\nname = "PW"\n' + test * 20)
    command = ["classic", tmp_path / "s.toml", "--method", "cooper-jacob"]
    brief = run(*command).stderr
    documents = json.loads(run(*command, "--format", "json").stdout)
    statics = [finding(document, "static-reading") for document in documents]
    assert len(statics) == 20
    static = f"{statics[0].figures['static']:g} m"
    assert "what was assumed" in brief and static not in brief and "Warning" in brief
    assert run(*command, "-v").stderr.count(static) == 20
