"""An unchanged file is not parsed again, and a changed one always is."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from cachetools import LRUCache
from record_samples import clock_table, listed, save, table
from told import finding, findings

import wellcalc
from wellcalc.records import cache
from wellcalc.records.series import read_all

LEVELS = clock_table([0, 60, 120, 180], [5, 5, 4.5, 4.25])


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files that are parsed."""
    names = []
    parse_file = cache.parse_file
    monkeypatch.setattr(cache, "parse_file", lambda file, *rest: names.append(file.name) or parse_file(file, *rest))
    return names


def test_the_corrections_may_change_without_the_file_being_parsed_again(tmp_path, parsed):
    path = save(tmp_path, LEVELS, "well.csv")
    scenario = wellcalc.load({"units": {"time": "s"}, "test": {"rate": 1}, "well": {"data": str(path)}})

    def drawdown(**keys):
        changes = {f"well.data.{name}": value for name, value in keys.items()}
        return read_all(wellcalc.load(scenario, changes).study)[0].values.tolist()

    assert drawdown(time_offset=-60) == [0, 0.5, 0.75]
    assert drawdown(start="09:05") == [0, 0, 0.5, 0.75]
    assert drawdown(start="09:06", static=5.25) == [0.25, 0.75, 1]
    assert drawdown(start="09:06", exclude=[60]) == [0, 0.75]
    assert parsed == ["well.csv"]


def test_the_keys_that_bear_on_parsing_are_heeded(tmp_path):
    path = save(tmp_path, table("Time,A (m),B (m)", "01:30,1,3", "01:45,2,4"))
    assert wellcalc.record(path, column="A", start="01:30")["reading"].tolist() == [1, 2]
    assert wellcalc.record(path, column="B", start="01:30")["reading"].tolist() == [3, 4]
    with pytest.raises(wellcalc.InputError):  # without a start, 01:30 may be a minute and a half
        wellcalc.record(path, column="B")


@pytest.mark.parametrize("ages", [False, True])
def test_a_file_that_is_rewritten_within_one_tick_of_the_clock_is_read_again(tmp_path, monkeypatch, ages):
    path = save(tmp_path, LEVELS)
    status = path.stat()
    monkeypatch.setattr(Path, "stat", lambda file, **options: status if file == path else os.stat(file, **options))
    assert wellcalc.record(path)["level"][-1] == 4.25
    save(tmp_path, LEVELS.replace("4.25", "4.75"))
    if ages:
        monkeypatch.setattr(cache, "_TICK", -np.inf)
    assert wellcalc.record(path)["level"][-1] == 4.75


def test_an_old_file_is_not_even_opened_again_until_it_changes(tmp_path, monkeypatch, parsed):
    monkeypatch.setattr(cache, "_TICK", -np.inf)
    monkeypatch.setattr(cache, "_digest", None)
    path = save(tmp_path, LEVELS)
    assert [wellcalc.record(path)["level"][-1] for _ in range(2)] == [4.25, 4.25] and len(parsed) == 1
    save(tmp_path, LEVELS.replace("4.25", "4.75"))
    os.utime(path, (1e9, 1e9))
    assert wellcalc.record(path)["level"][-1] == 4.75


def test_the_findings_come_again_as_each_caller_spells_them(tmp_path):
    text = table("date,level [m]", "25/03/21 09:00,5", "# checked", "25/03/21 10:00,4")
    first = wellcalc.record(save(tmp_path, text))
    findings(first, "comments-skipped")[0].figures["rows"].clear()
    again = wellcalc.record(tmp_path / "synthetic.txt")
    assert again.notes == first.notes and finding(again, "comments-skipped").figures["rows"] == [3]
    assert "`date_order`" in finding(again, "date-order").advice
    wellcalc.record(tmp_path / "synthetic.txt")
    assert "--date-order" in finding(listed(tmp_path, text).json, "date-order").advice


def test_a_caller_cannot_change_what_the_next_call_gets(tmp_path):
    path = save(tmp_path, LEVELS)
    result = wellcalc.record(path)
    result["level"][:] = result["time"][:] = 0
    with pytest.raises(ValueError, match="read-only"):
        result.reduced.record.values[0] = 0
    again = wellcalc.record(path)
    assert (again["time"].tolist(), again["level"].tolist()) == ([0, 60, 120, 180], [5, 5, 4.5, 4.25])


def test_threads_that_crowd_a_small_cache_each_get_their_own_file(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_parsed", LRUCache(350_000, lambda parsed: parsed.size))
    paths = [save(tmp_path, table("time [s],level [m]", f"1,{level}"), f"{level}.csv") for level in range(8)]
    with ThreadPoolExecutor(4) as pool:
        levels = list(pool.map(lambda path: wellcalc.record(path)["level"][0], paths * 10))
    assert levels == list(range(8)) * 10 and len(cache._parsed) == 3
