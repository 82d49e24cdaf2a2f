"""CSV, JSON, tables and plots."""

import json
import os
import re
import subprocess
import sys

import pytest
from command_line import COMMAND, QUICK, assert_refused, columns, edited, run, run_in, theis
from told import finding

RIVER = ["--set", "boundary.1.type=constant-head", "--set", "boundary.1.distance=100"]


def test_a_pipe_gets_csv_with_one_header_and_ten_digits(tmp_path):
    header, *rows = run_in(tmp_path).stdout.splitlines()
    assert header == "time [d],well [m],OW1 [m]"
    assert [float(row.split(",")[2]) for row in rows] == pytest.approx(theis(), rel=1e-7)
    assert max(len(re.sub(r"\D", "", cell)) for row in rows for cell in row.split(",")) == 10


def test_flux_and_its_profile_have_their_columns(tmp_path):
    assert run_in(tmp_path, command="flux").stdout == "time [d],inflow [m3/d],volume [m3]\n0.1,500,50\n1,500,500\n"
    assert columns(run_in(tmp_path, "--profile", "--intervals", 2, "--set", "aquifer.top=7", command="flux")) == {
        "time [d]": [0.1, 0.1, 1, 1],
        "top [m]": [7, 17, 7, 17],
        "bottom [m]": [17, 27, 17, 27],
        "inflow [m3/d]": pytest.approx([250] * 4),
    }


def test_a_line_source_has_no_well_column(tmp_path):
    assert list(columns(run_in(tmp_path, "--set", "well.radius="))) == ["time [d]", "OW1 [m]"]


def test_a_decimal_comma_changes_the_numbers_and_not_the_names(tmp_path):
    plain, comma = (run_in(tmp_path, "-r", "2.5", *flags).stdout.splitlines() for flags in ([], ["--decimal-comma"]))
    assert comma[0] == "time [d];well [m];OW1 [m];r2.5 [m]"
    assert comma[1:] == [row.replace(",", ";").replace(".", ",") for row in plain[1:]]


def test_an_unbounded_value_is_inf_in_csv_and_null_in_json(tmp_path):
    assert run_in(tmp_path, *RIVER, "-t", "inf", command="flux").stdout.splitlines()[1] == "inf,500,inf"
    text = run_in(tmp_path, *RIVER, "-t", "1,inf", "--format", "json", command="flux").stdout
    document = json.loads(text, parse_constant=pytest.fail)
    assert {each["name"]: each["values"] for each in document["columns"]}["volume"] == [pytest.approx(500), None]


def test_json_holds_the_columns_with_their_units_and_the_warnings(tmp_path):
    document = json.loads(run_in(tmp_path, "--format", "json").stdout)
    assert (document["title"], document["warnings"]) == ("A small test", [])
    assert document["columns"][2] == {"name": "OW1", "unit": "m", "values": pytest.approx(theis(), rel=1e-7)}
    suspect = json.loads(run_in(tmp_path, "--format", "json", "-S", 0.7).stdout)
    warning = finding(suspect, "implausible-ground")
    assert warning.figures["property"] == "storativity" and warning.text in suspect["warnings"][0]


def test_a_table_shows_the_title_and_rounded_values(tmp_path):
    text = run_in(tmp_path, "--format", "table").stdout
    assert all(word in text for word in ("A small test", "OW1 [m]", "3.1124")) and "\x1b" not in text


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_table():
    reader, terminal = os.openpty()
    try:
        subprocess.run([*COMMAND, "drawdown", *QUICK, "-r", "30", "-t", "1"], stdout=terminal, check=True)
        text = os.read(reader, 4096).decode()
    finally:
        os.close(reader)
        os.close(terminal)
    assert "Theis" in text and "," not in text


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-2", "@SUM(A1)"])
def test_a_name_is_no_formula_in_csv(tmp_path, name):
    text = edited(('"OW1"', f'"{name}"'))
    assert list(columns(run_in(tmp_path, text=text)))[2] == f"'{name} [m]"
    assert columns(run_in(tmp_path, *RIVER, text=text, command="steady"))["name"] == ["well", f"'{name}"]


def test_a_name_with_commas_quotes_and_accents_survives_csv(tmp_path):
    assert list(columns(run_in(tmp_path, text=edited(('"OW1"', """'Süd, 2" pipe'""")))))[2] == 'Süd, 2" pipe [m]'


@pytest.mark.parametrize("name", ["[red]", "[/bold]", ":smile:", "$x^{$", "%s {0}", "_hidden"])
def test_a_name_is_no_markup_in_a_table_a_message_or_a_plot(tmp_path, name):
    text = edited(('"OW1"', f'"{name}"'), ("A small test", f"{name} title"))
    table = run_in(tmp_path, "--format", "table", text=text).stdout
    assert f"{name} [m]" in table and f"{name} title" in table
    assert_refused(run_in(tmp_path, "--radius", 40, text=text), name, code="invalid-value")
    assert run_in(tmp_path, "--plot", "plot.svg", text=text).exit_code == 0
    assert (tmp_path / "plot.svg").read_text().count(name) >= 2  # the title and the legend


@pytest.mark.parametrize(
    ("command", "flags", "name", "start"),
    [
        ("drawdown", ["-t", "0,0.1,1,inf", *RIVER], "plot.png", b"\x89PNG"),
        ("drawdown", ["--sweep", "test.rate=-500,0,500"], "plot.pdf", b"%PDF"),
        ("flux", [], "plot.svg", b"<?xml"),
        ("flux", ["--profile"], "plot.png", b"\x89PNG"),
    ],
)
def test_a_plot_is_written_beside_the_unchanged_result(tmp_path, command, flags, name, start):
    plotted = run_in(tmp_path, *flags, "--plot", name, command=command)
    assert columns(plotted) == columns(run_in(tmp_path, *flags, command=command))
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_plot_of_unknown_kind_is_refused(tmp_path):
    result = run("drawdown", *QUICK, "-r", 30, "--plot", tmp_path / "plot.docx")
    assert_refused(result, "plot.docx", ".png", code="invalid-option")
