"""What Windows does otherwise: drives, backslashes, its console, its pipes and Excel. Tested with ntpath and fakes."""

import codecs
import errno
import io
import ntpath
import os
import subprocess
import sys
from pathlib import PureWindowsPath

import pytest
from command_line import QUICK, SCENARIO, assert_refused, edited, refusal, run_in

import wellcalc
from wellcalc.cli import main
from wellcalc.output.files import write_file
from wellcalc.scenario.saving import seen_from

ACCENTED = edited(('"OW1"', '"Süd"'))


@pytest.mark.parametrize(
    ("folder", "path"),
    [
        (r"C:\jobs\out", "../field/ow1.csv"),
        (r"D:\out", "C:/jobs/field/ow1.csv"),
        (r"\\office\share\out", "C:/jobs/field/ow1.csv"),
    ],
)
def test_a_scenario_saved_on_another_drive_names_its_files_in_full(monkeypatch, folder, path):
    monkeypatch.setattr(os.path, "relpath", ntpath.relpath)
    assert seen_from(PureWindowsPath(folder), PureWindowsPath(r"C:\jobs\field\ow1.csv")) == path


@pytest.mark.parametrize(
    "path", [r'"field\test.csv"', r'"field\new.csv"', r'"field\bore.csv"', r'"raw\rest.csv"', r'"C:\Users\ow1.csv"']
)
@pytest.mark.parametrize(
    "line", ["distance = 30\ndata = {}", "distance = 30\ndata = {{ file = {} }}", "steps = {}"], ids=str.split
)
def test_a_backslash_in_double_quotes_is_explained(tmp_path, line, path):
    text = edited(("rate = 500" if "steps" in line else "distance = 30", line.format(path)))
    result = run_in(tmp_path, text=text, command="fit")
    assert_refused(result)
    assert refusal(result).code in ("unreadable-file", "invalid-value")
    assert "/" in refusal(result).advice and "\\" in refusal(result).advice


def test_only_a_csv_file_with_other_letters_than_ascii_gets_a_mark_for_excel(tmp_path):
    def written(name, text, *flags):
        run_in(tmp_path, "-o", name, *flags, text=text)
        return (tmp_path / name).read_bytes()

    piped = run_in(tmp_path, text=ACCENTED).stdout_bytes
    assert piped.startswith(b"time")
    assert written("out.csv", ACCENTED) == written("out.dat", ACCENTED) == codecs.BOM_UTF8 + piped
    assert written("out.csv", SCENARIO).startswith(b"time")
    assert written("out.json", ACCENTED)[:1] == written("out.csv", ACCENTED, "--format", "json")[:1] == b"{"
    assert written("out.txt", ACCENTED).startswith(b"A small test")
    assert wellcalc.record(tmp_path / "out.dat", column="Süd").rows == 2


def test_the_mark_comes_first_though_the_name_comes_late(tmp_path):
    write_file(tmp_path / "out.csv", ["name\n", "North\n" * 9000, "Süd\n", "Öst\n"])
    assert (tmp_path / "out.csv").read_bytes() == ("name\n" + "North\n" * 9000 + "Süd\nÖst\n").encode("utf-8-sig")


class Failing(io.BytesIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, content):
        if content:
            raise OSError(self.number, os.strerror(self.number))
        return 0


@pytest.mark.parametrize(("number", "code"), [(errno.EINVAL, 0), (errno.EPIPE, 0), (errno.ENOSPC, 2)])
def test_a_closed_pipe_ends_the_run_quietly_and_a_full_disk_does_not(capsys, monkeypatch, number, code):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Failing(number)))
    with pytest.raises(SystemExit) as ending:
        main(["drawdown", "-q", *QUICK, "-r", "30"])
    assert (ending.value.code, bool(capsys.readouterr().err)) == (code, bool(code))


def test_csv_in_a_pipe_does_not_load_rich():
    program = f"import sys, wellcalc.cli as c; c.main({['drawdown', *QUICK, '-r', '30']}, standalone_mode=False)"
    done = subprocess.run([sys.executable, "-c", f"{program}; sys.exit('rich' in sys.modules)"], capture_output=True)
    assert (done.returncode, done.stdout[:4]) == (0, b"time")
