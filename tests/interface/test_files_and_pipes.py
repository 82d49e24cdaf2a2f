"""Where a scenario comes from, and where its result goes."""

import codecs
import json
import os
import subprocess

import pytest
from command_line import COMMAND, QUICK, SCENARIO, assert_refused, columns, edited, process, run, run_in, theis
from told import codes

ACCENTED = edited(('"OW1"', '"Süd"')).replace("\n", "\r\n")


@pytest.mark.parametrize(
    "content",
    [
        ACCENTED.encode(),
        codecs.BOM_UTF8 + ACCENTED.encode(),
        ACCENTED.encode("utf-16"),
        codecs.BOM_UTF16_BE + ACCENTED.encode("utf-16-be"),
        ACCENTED.encode("cp1252"),
    ],
    ids=["crlf", "bom", "utf-16", "utf-16-be", "ansi"],
)
def test_a_scenario_saved_by_notepad_reads_the_same(tmp_path, content):
    assert columns(run_in(tmp_path, text=content))["Süd [m]"] == pytest.approx(theis(), rel=1e-7)
    assert columns(run("drawdown", "-", stdin=content))["Süd [m]"] == pytest.approx(theis(), rel=1e-7)


def test_a_real_process_reads_stdin_and_writes_utf8_in_any_locale():
    result = process("drawdown", "-", input=ACCENTED, env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"})
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith("time [d],well [m],Süd [m]\n")


def test_without_a_path_the_folders_scenario_is_read_unless_flags_describe_an_aquifer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scenario.toml").write_text(SCENARIO)
    assert columns(run("drawdown"))["OW1 [m]"] == pytest.approx(theis(), rel=1e-7)
    assert codes(json.loads(run("drawdown", "--format", "json").stdout)) == {"default-scenario"}
    assert list(columns(run("drawdown", *QUICK, "-r", 5))) == ["time [d]", "r5 [m]"]


def test_without_times_those_of_the_data_beside_the_scenario_are_used(tmp_path):
    (tmp_path / "ow1.csv").write_text("time [h],drawdown [m]\n2.4,2.2\n24,3.1\n")
    text = edited(("distance = 30", 'distance = 30\ndata = "ow1.csv"'), ("[times]\nvalues = [0.1, 1]", ""))
    (tmp_path / "site.toml").write_text(text)
    assert columns(run("drawdown", tmp_path / "site.toml"))["OW1 [m]"] == pytest.approx(theis(), rel=1e-7)


def test_the_extension_of_an_output_file_chooses_its_format(tmp_path):
    assert [run_in(tmp_path, "-o", name).stdout for name in ("out.csv", "out.json")] == ["", ""]
    assert (tmp_path / "out.csv").read_text() == run_in(tmp_path).stdout
    assert json.loads((tmp_path / "out.json").read_text())["title"] == "A small test"


@pytest.mark.parametrize(
    "flags",
    [["-K", -1], ["-t", "inf"], ["--sweep", "observation.OW1.distance=30,0.0001"], ["--plot", "absent/plot.png"]],
    ids=["on reading", "on solving", "late in a sweep", "on plotting"],
)
def test_a_failed_run_leaves_an_existing_output_file_as_it_was(tmp_path, flags):
    (tmp_path / "out.csv").write_text("last week's result")
    assert_refused(run_in(tmp_path, "-o", "out.csv", *flags))
    assert (tmp_path / "out.csv").read_text() == "last week's result"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.csv", "site.toml"]


@pytest.mark.parametrize("target", ["site.toml", "absent/out.csv", "."])
def test_output_goes_neither_over_the_scenario_nor_to_an_impossible_place(tmp_path, target):
    assert_refused(run_in(tmp_path, "-o", target), target, code="unwritable-file")
    assert (tmp_path / "site.toml").read_text() == SCENARIO


def test_a_reader_that_stops_early_ends_the_run_quietly():
    command = [*COMMAND, "drawdown", *QUICK, "-r", "30", "--set", "times.count=100000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.stdout.readline() == b"time [d],r30 [m]\n"
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


def test_a_saved_yield_and_its_table_cannot_share_a_file(tmp_path):
    flags = ["--limit", "well=5", "--at", 1, "--save", "both.txt", "-o", "both.txt"]
    assert_refused(run_in(tmp_path, *flags, command="yield"), "both.txt", code="unwritable-file")
    assert not (tmp_path / "both.txt").exists()


@pytest.mark.parametrize(
    "command, flags",
    [
        ("drawdown", ["--set", "observation.OW1.data=other.csv", "-o"]),
        ("drawdown", ["--sweep", "observation.OW1.data=other.csv", "-o"]),
        ("fit", ["--set", "observation.OW1.data=other.csv", "--residuals"]),
        ("fit", ["--set", "observation.OW1.data=other.csv", "--save"]),
        ("yield", ["--set", "observation.OW1.data=other.csv", "--limit", "well=5", "--at", 1, "--save"]),
        ("yield", ["--set", "observation.OW1.data=other.csv", "--limit", "well=5", "--at", 1, "--fit", "-o"]),
        ("map", ["--set", "observation.OW1.data=other.csv", "--at", 1, "-o"]),
    ],
)
def test_readings_that_the_scenario_names_are_kept_though_a_flag_names_others(tmp_path, command, flags):
    times = [0.01, 0.03, 0.1, 0.3, 1]
    readings = "time [d],drawdown [m]\n" + "".join(f"{t},{s:.3f}\n" for t, s in zip(times, theis(t=times), strict=True))
    for name in ("ow1.csv", "other.csv"):
        (tmp_path / name).write_text(readings)
    text = edited(("distance = 30", 'distance = 30\ndata = "ow1.csv"'))
    assert_refused(run_in(tmp_path, *flags, "ow1.csv", text=text, command=command), "ow1.csv", code="unwritable-file")
    assert (tmp_path / "ow1.csv").read_text() == readings


def test_a_rate_file_is_kept_though_a_flag_gives_the_rate(tmp_path):
    (tmp_path / "rates.csv").write_text(rates := "time [d],rate [m3/d]\n0,500\n")
    text = edited(("rate = 500", 'steps = "rates.csv"'))
    assert_refused(run_in(tmp_path, "-Q", 300, "-o", "rates.csv", text=text), "rates.csv", code="unwritable-file")
    assert (tmp_path / "rates.csv").read_text() == rates
