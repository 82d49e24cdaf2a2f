"""What a person sees on a terminal of a given width."""

import os
import re
import struct
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from command_line import COMMAND, QUICK, run_in

CONFIGS = Path(__file__).parents[2] / "configs"
WHOLE_CURVE = ["-r", 30, "--set", "times.start=1", "--set", "times.stop=500", "--set", "times.spacing=linear"]


def on_terminal(*arguments, width=80):
    """The lines of stdout and stderr, without colours."""
    return re.sub(r"\x1b\[[?\d;]*[A-Za-z]", "", sent_to_terminal(arguments, width)).splitlines()


def sent_to_terminal(arguments, width=80, **variables):
    fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, width, 0, 0))
    shown = b""
    env = os.environ | {"TERM": "xterm", "NO_COLOR": ""} | variables
    with subprocess.Popen([*COMMAND, *map(str, arguments)], stdout=theirs, stderr=theirs, env=env) as process:
        os.close(theirs)
        with suppress(OSError):  # how Linux says that the other end is closed
            while block := os.read(ours, 65536):
                shown += block
    os.close(ours)
    assert process.returncode == 0, shown
    return shown.decode()


@pytest.mark.parametrize(
    ("variables", "coloured"), [({}, True), ({"TERM": "dumb"}, False), ({"NO_COLOR": "1"}, False)], ids=str
)
def test_colour_codes_go_only_to_a_terminal_that_takes_them(variables, coloured):
    sent = sent_to_terminal(["record", CONFIGS / "tutorial" / "ow1.csv"], **variables)
    assert ["\x1b[" in line for line in sent.splitlines() if "Note" in line or "time [s]" in line][-2:] == [
        coloured
    ] * 2


def test_wide_letters_keep_the_columns_in_line():
    flags = ["drawdown", "-q", *QUICK, "-r", 30, "-t", 1, "--set", "observation.1.name=井戸"]
    header, rule, row = sent_to_terminal(flags, NO_COLOR="1", PYTHONIOENCODING="ascii").splitlines()[-3:]
    assert len(header) + 2 == len(rule) == len(row)


@pytest.mark.parametrize(
    "arguments",
    [
        ["solvers"],
        ["diagnose", CONFIGS / "tutorial" / "pumping.toml"],
        ["fit", CONFIGS / "tutorial" / "pumping.toml", "-q"],
        ["classic", CONFIGS / "tutorial" / "slug.toml", "--method", "hvorslev", "--sweep", "aquifer.anisotropy=0.1,1"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_nothing_is_wider_than_80_columns(arguments):
    assert 60 < max(map(len, on_terminal(*arguments))) <= 80


def test_a_table_in_panels_keeps_every_number():
    arguments = ["drawdown", "-q", *QUICK, "-t", "1,10", *(part for r in range(10, 130, 10) for part in ("-r", r))]
    narrow = on_terminal(*arguments, width=40)
    assert max(map(len, narrow)) <= 40
    assert {word for line in on_terminal(*arguments, width=300) for word in line.split() if "─" not in word} == {
        word for line in narrow for word in line.split() if "─" not in word
    }


def test_a_long_table_shows_its_ends_unless_the_format_is_asked_for():
    arguments = ["drawdown", *QUICK, *WHOLE_CURVE, "--set", "times.count=500"]
    lines = on_terminal(*arguments)
    assert [line.split()[0] for line in lines[-21:]] == [*map(str, range(1, 11)), "...", *map(str, range(491, 501))]
    assert "480 more rows" in lines[-11]
    assert len(on_terminal(*arguments, "--format", "table")) > 500


def test_a_long_time_is_told_in_a_unit_that_suits_it(tmp_path):
    said = run_in(tmp_path, "--limit", "well=5", "--at", "20 yr", "--set", "units.time=min", command="yield").stderr
    assert "20 yr" in said


def test_the_heading_names_the_method_that_reviewers_know():
    assert on_terminal("drawdown", "-q", *QUICK, "-r", 30, "-t", 1)[0] == "[Theis]"


def test_the_heading_of_a_comparison_names_the_model_that_won():
    lines = on_terminal("fit", "-q", CONFIGS / "tutorial" / "slug.toml", "--compare", width=200)
    heading = next(line for line in lines if "synthetic" in line and "Note" not in line)
    winner = lines[lines.index("Models, best first") + 3].split("  ")[0]
    assert f"[{winner}: " in heading
