"""The page on a supply well: its commands print its tables, and its report is whole, with no override."""

import csv
import io
import math
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from command_line import run
from report_reader import Page, number

ROOT = Path(__file__).parents[2]
FOLDER, TEXT = ROOT / "configs" / "tutorial", (ROOT / "docs" / "supply-well.md").read_text(encoding="utf-8")


def true_drawdown(litres_a_second, days):
    """Cooper and Jacob's line with the skin and the well loss that the readings were made with."""
    T, S = 4 * 15, 3e-5 * 15
    aquifer = (math.log(2.2458 * T * days / (0.125**2 * S)) + 2 * 2) / (4 * math.pi * T)
    return 86.4 * litres_a_second * aquifer + 0.04 * litres_a_second**2


def test_each_command_prints_the_table_that_follows_it_and_the_report_is_whole(tmp_path, monkeypatch):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    checked = 0
    for command, prose in re.findall(r"```sh\n(.*?)```(.*?)(?=\n## )", TEXT, re.S):
        result = run(*shlex.split(command.replace("\\\n", ""))[1:])
        assert result.exit_code == 0, result.stderr
        printed = {row["method"]: row for row in csv.DictReader(io.StringIO(result.stdout))}
        for method, rate in re.findall(r"(?m)^\| ([a-z-]+) \| ([\d.]+) \|", prose):
            assert float(printed[method]["rate [L/s]"]) == pytest.approx(float(rate), rel=3e-3)
            checked += 1
    assert checked == 5

    page = Page(Path("supply.html").read_text(encoding="utf-8"))
    rates = {row[0]: number(row[1]) for row in page.table("Method", "Yield (L/s)")}
    assert list(rates) == ["Fitted model", "Straight line", "Farvolden", "Modified Moell"]
    assert true_drawdown(rates["Fitted model"], 7305) == pytest.approx(0.7 * 35.6, rel=5e-3)
    assert rates["Farvolden"] == pytest.approx(0.68 * 0.7 * 60 * 35.6 / 86.4, rel=0.01)
    assert rates["Modified Moell"] == pytest.approx(0.7 * 35.6 * 5.99 / true_drawdown(5.99, 7305), rel=5e-3)
    left = 86.4 * 5.99 / (4 * math.pi * 60) * math.log(2) / true_drawdown(5.94, 3)
    recovered = page.row("Recovered after as long as was pumped")[0]
    assert number(recovered.removesuffix(" %")) == pytest.approx(100 * (1 - left), abs=0.2)
    assert "Pump setting" in page.bullets and f"{math.ceil(12.4 + 0.7 * 35.6 + 3)} m" in page.text

    (recommended,) = re.findall(r"The recommended rate is ([\d.]+) L/s", page.text)
    assert float(recommended) < 0.9 * rates["Fitted model"]
    assert number(page.row("1 to 20, in each")[0]) == pytest.approx(float(recommended) * 86.4 * 365.25, rel=1e-4)


def test_the_true_yield_is_as_it_says():
    (stated,) = re.findall(r"The true yield is ([\d.]+) L/s", TEXT)
    assert true_drawdown(float(stated), 7305) == pytest.approx(0.7 * 35.6, rel=1e-3)


def test_the_scenario_that_it_prints_is_the_file():
    kept = tomllib.loads((FOLDER / "supply.toml").read_text())
    del kept["title"]
    assert tomllib.loads(re.findall(r"```toml\n(.*?)```", TEXT, re.S)[0]) == kept
