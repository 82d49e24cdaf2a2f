"""Synthetic workbooks in each format: times that pass midnight, and stray cells that would fill the memory."""

import datetime
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt
from record_samples import run

LEVELS = [["time (min)", "level (m)"], [1, 5.5], [2, 5.25]]
FORMATS = {datetime.datetime: "yyyy-mm-dd hh:mm", datetime.timedelta: "h:mm"}
DAY = datetime.timedelta(days=1)


def cells_of(rows, far):
    """Each value by its row and column, from 0. In `far`, None stands for a cell that is only formatted."""
    return {(row, column): value for row, values in enumerate(rows) for column, value in enumerate(values)} | far


def xlsx(path, rows, far):
    book = openpyxl.Workbook()
    for (row, column), value in cells_of(rows, far).items():
        cell = book.active.cell(row + 1, column + 1, value / DAY if isinstance(value, datetime.timedelta) else value)
        cell.number_format = FORMATS.get(type(value), "0.00")
    book.save(path)


def xls(path, rows, far):
    book = xlwt.Workbook()
    sheet = book.add_sheet("synthetic")
    for (row, column), value in cells_of(rows, far).items():
        style = xlwt.easyxf(num_format_str=FORMATS.get(type(value), "0.00"))
        sheet.write(row, column, value / DAY if isinstance(value, datetime.timedelta) else value, style)
    book.save(path)


def ods(path, rows, far):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        kind, text = "float" if value is not None else "", f'value="{value}"'
        if isinstance(value, datetime.timedelta):
            kind, text = "time", f'time-value="PT{value // (DAY / 24):02}H00M00S"'
        elif isinstance(value, datetime.datetime):
            kind, text = "date", f'date-value="{value.isoformat()}"'
        return f'<table:table-cell office:value-type="{kind}" office:{text}/>' if kind else "<table:table-cell/>"

    table = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    for (row, column), value in far.items():
        gap = f'<table:table-cell table:number-columns-repeated="{column}"/>'
        table += f'<table:table-row table:number-rows-repeated="{row - len(rows)}">{gap}</table:table-row>'
        table += f"<table:table-row>{gap}{cell(value)}</table:table-row>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<office:body><table:table table:name="a">{table}</table:table></office:body>')


each_format = pytest.mark.parametrize("write", [xlsx, xls, ods])


def saved(folder, write, rows, far=None):
    write(folder / "synthetic", rows, far or {})
    return folder / "synthetic"


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, re.sub(old, new, content) if re.search("sheet1|content.xml", name) else content)
    return path


@each_format
def test_dates_and_numbers_are_read(tmp_path, write):
    rows = [["Date", "Level (m)"], [datetime.datetime(2021, 4, 3, 23, 59), 1.234], [datetime.datetime(2021, 4, 4), 998]]
    result = run(saved(tmp_path, write, rows))
    assert (result.columns["clock"][0], result.times, result.values) == ("2021-04-03T23:59:00", [0, 60], [1.234, 998])


@each_format
def test_a_date_in_columns_or_run_together_is_read(tmp_path, write):
    for rows in (
        [["Year", "Month", "Day", "Level (m)"], [2018, 12, 31, 5], [2019, 1, 1, 4]],
        [["Date", "Time", "Level (m)"], [20181231, 120000, 5], [20190101, 120000, 4]],
    ):
        assert run(saved(tmp_path, write, rows)).times == [0, 86400]


@each_format
@pytest.mark.parametrize(("heading", "first", "zero"), [("Time", 21, 21), ("Elapsed", 21, 0), ("Time", 0, 0)])
def test_times_that_pass_24_hours(tmp_path, write, heading, first, zero):
    hours = [first, 23, 24, 25, 60]
    rows = [[heading, "Level (m)"], *([datetime.timedelta(hours=each), 4.5] for each in hours)]
    assert run(saved(tmp_path, write, rows)).times == [3600 * (each - zero) for each in hours]


@each_format
def test_a_far_cell_that_is_only_formatted_does_no_harm(tmp_path, write):
    assert run(saved(tmp_path, write, LEVELS, {(65_535, 255): None})).values == [5.5, 5.25]


@each_format
def test_a_stray_cell_nearby_does_no_harm(tmp_path, write):
    assert run(saved(tmp_path, write, LEVELS, {(9000, 30): "checked"})).values == [5.5, 5.25]


# It has no `__main__` guard, as a user's script may not.
SCRIPT = """
import resource, sys, wellcalc
try:
    wellcalc.record(sys.argv[1])
except wellcalc.InputError as error:
    peaks = [resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    print(error.code, max(peaks))
"""


def refusal_within_300_mb(path):
    """The error's code, from a fresh process. A go-between keeps pytest's own memory out of the count."""
    pytest.importorskip("resource")
    script = path.with_name("script.py")
    script.write_text(SCRIPT)
    command = [
        sys.executable,
        "-c",
        "import subprocess, sys; subprocess.run(sys.argv[1:])",
        sys.executable,
        script,
        path,
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    code, peak = done.stdout.split()
    assert int(peak) < (300e6 if sys.platform == "darwin" else 300e3) and not done.stderr
    return code


@each_format
def test_a_far_stray_cell_is_refused_before_it_fills_memory(tmp_path, write):
    assert refusal_within_300_mb(saved(tmp_path, write, LEVELS, {(65_535, 255): "x"})) == "too-large"


def test_a_value_that_is_repeated_over_a_whole_sheet_is_refused(tmp_path):
    path = saved(tmp_path, ods, LEVELS, {(1_000_000, 1000): None})
    code = refusal_within_300_mb(rewritten(path, b'"1000"/>', b'"1000" office:value="1"/>'))
    assert code in ("too-large", "unreadable-file")  # a recent calamine refuses so many cells itself


def test_a_stray_cell_on_a_sheet_that_is_not_read_does_no_harm(tmp_path):
    book = openpyxl.Workbook()
    for row in LEVELS:
        book.active.append(row)
    notes = book.create_sheet()
    notes["A1"], notes["XFD1048576"] = "synthetic", 1
    book.save(path := tmp_path / "synthetic.xlsx")
    assert run(path, "--sheet", "1").values == [5.5, 5.25]


def test_a_sheet_of_several_chunks_is_read_to_its_end(tmp_path):
    rows = [LEVELS[0], *([minute, minute / 8] for minute in range(4500))]
    assert run(saved(tmp_path, ods, rows)).values == [minute / 8 for minute in range(4500)]


def test_a_reader_that_cannot_start_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text("raise ImportError")
    monkeypatch.syspath_prepend(tmp_path)
    result = run(saved(tmp_path, xlsx, LEVELS))
    assert (result.code, result.error.code) == (1, "computation-failed")


def test_a_well_and_its_barometer_are_each_read_from_their_own_sheet(tmp_path):
    book = openpyxl.Workbook()
    for sheet, rows in ((book.active, [["time (min)", "Baro (m)"], [1, 2], [2, 3]]), (book.create_sheet(), LEVELS)):
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "synthetic.xlsx")
    assert run(path, "--barometer", path).values == [3.5, 2.25]


def test_a_damaged_xls_file_gives_an_answer_or_exit_2(tmp_path):
    path = saved(tmp_path, xls, LEVELS)
    content = path.read_bytes()
    for end in (9, 100, 512, 700, 3000, len(content) - 600, len(content) - 30):
        path.write_bytes(content[:end])
        assert (result := run(path)).code == 2 or result.values == [5.5, 5.25]
