"""Running the command as a user does, on a small scenario whose answer is known."""

import csv
import io
import subprocess
import sys
from contextlib import chdir

import numpy as np
from click.testing import CliRunner
from scipy.special import exp1

from wellcalc import WellcalcError
from wellcalc.cli import main

COMMAND = [sys.executable, "-m", "wellcalc"]
QUICK = ["-T", "100", "-S", "1e-4", "-Q", "500"]
SCENARIO = """\
title = "A small test"

[aquifer]
thickness = 20
conductivity = 5
specific_storage = 5e-6

[well]
radius = 0.001

[test]
rate = 500

[[observation]]
name = "OW1"
distance = 30

[times]
values = [0.1, 1]
"""


def theis(r=30, t=(0.1, 1), T=100):
    """The drawdown in SCENARIO, and with QUICK."""
    return 500 / (4 * np.pi * T) * exp1(r**2 * 1e-4 / (4 * T * np.array(t)))


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def run_in(folder, *arguments, text=SCENARIO, command="drawdown"):
    """Run a command on `text`, saved in `folder` as site.toml."""
    (folder / "site.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    with chdir(folder):
        return run(command, "site.toml", *arguments)


def process(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)


def edited(*changes, text=SCENARIO):
    """`text` with each (old, new) pair replaced."""
    for old, new in changes:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def columns(result):
    """The CSV of a successful run by header. Cells that are numbers become floats."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    assert result.exit_code == 0, result.stderr
    header, *rows = csv.reader(io.StringIO(result.stdout))
    assert len(set(header)) == len(header)
    return {name: [cell(text) for text in cells] for name, *cells in zip(header, *rows, strict=True)}


def refusal(result):
    """The error with which a command that was `run` ended."""
    error = result.exception.__cause__
    assert isinstance(error, WellcalcError), result.stderr
    return error


def assert_refused(result, *words, code=None, key=None):
    """Exit 2 and nothing on stdout, for an error of that code and key. `words` are the names and values it quotes."""
    assert (result.exit_code, result.stdout) == (2, ""), result.stderr
    assert [word for word in words if word not in result.stderr] == [], result.stderr
    assert code is None or refusal(result).code == code, refusal(result).finding
    assert key is None or refusal(result).subject.key == key, refusal(result).subject
