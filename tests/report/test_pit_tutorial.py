"""The page on a dry pit: its commands run, give its figures, and leave no wet spot on the map."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from command_line import columns, refusal, run
from matplotlib.path import Path as Polygon
from report_reader import Page, number

import wellcalc

ROOT = Path(__file__).parents[2]
SCENARIO, TEXT = ROOT / "configs" / "tutorial" / "pit.toml", (ROOT / "docs" / "pit.md").read_text(encoding="utf-8")


def test_the_commands_give_the_figures_that_follow_them(tmp_path, monkeypatch):
    shutil.copy(SCENARIO, tmp_path)
    monkeypatch.chdir(tmp_path)
    kept = tomllib.loads(SCENARIO.read_text())
    assert tomllib.loads(re.findall(r"```toml\n(.*?)```", TEXT, re.S)[0]) | {"title": kept["title"]} == kept
    found, refused, reported = (run(*shlex.split(line)[1:]) for line in re.findall(r"```sh\n(.*?)\n```", TEXT))

    rates = columns(found)["rate [m3/h]"]
    ((wells, total),) = re.findall(r"It takes (\d+) wells and (\d+) m³/h", TEXT)
    assert (len(rates), sum(rates)) == (int(wells), pytest.approx(float(total), rel=0.01)) and max(rates) <= 30
    assert "Warning" not in found.stderr and Path("pit.png").exists()
    grid = wellcalc.drawdown_map("wells.toml", at=30, extent=(512250, 512370, 5403100, 5403170), spacing=2.5)
    points = np.column_stack([grid["x"], grid["y"]])
    in_pit = Polygon(kept["excavation"]["outline"]).contains_points(points, radius=1e-3)
    assert 4 <= grid["drawdown"][in_pit].min() < 4.002
    assert grid["drawdown"][(points == [512250, 5403170]).all(axis=1)] <= 2.4

    (best,) = re.findall(r"the best is ([\d.]+) m", TEXT)
    figures = refusal(refused).finding.figures
    assert figures["drawdown"] == pytest.approx(float(best), abs=0.015)
    assert (figures["x"], figures["y"]) == (512300, 5403155)

    assert reported.exit_code == 0
    page = Page(Path("pit.html").read_text(encoding="utf-8"))
    assert [number(row[3]) for row in page.table("Well", "x (m)")] == pytest.approx(rates, rel=1e-3)
    assert "Dewatering" in page.bullets and "Yield" not in page.bullets and number(page.row("house")[1]) == 2.4
