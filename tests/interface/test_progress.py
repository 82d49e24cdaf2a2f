"""Following a call's progress, and cancelling it. The readings are synthetic."""

import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from command_line import QUICK, run

import wellcalc
from wellcalc.cli import messages
from wellcalc.frontend import new_call, progress, step, working_on

CONFIGS = Path(__file__).parents[2] / "configs"
PUMPING = CONFIGS / "tutorial" / "pumping.toml"
RATES = {"test.rate": [1, 2, 3, 4]}


def shares_of(work):
    shares = []
    with wellcalc.watching(progress=lambda task, share: shares.append(share)):
        work()
    return shares


def test_a_task_within_the_second_of_four_steps_moves_from_a_quarter_to_a_half():
    told = []
    with wellcalc.watching(progress=lambda *event: told.append(event)), new_call():
        progress("reading")
        with step("run 2", 1, 4):
            progress("solving", 0.5)
            with step("mesh", 3, 4):
                progress("modes", 1)
    assert told == [
        ("reading", None),
        ("run 2", 0.25),
        ("run 2: solving", 0.375),
        ("run 2: mesh", 0.4375),
        ("run 2: mesh: modes", 0.5),
    ]


def test_a_share_stays_where_it_is_when_work_is_repeated_or_has_no_known_end():
    def work():
        with new_call():
            progress("first pass", 0.5)
            progress("second pass", 0.1)
            progress("checking")
            with working_on("of unknown length", 0.6):
                progress("within it", 0.9)

    assert shares_of(work) == [0.5, 0.5, 0.5, 0.6, 0.6]


def test_each_call_in_a_block_begins_again():
    shares = shares_of(lambda: [wellcalc.drawdown(CONFIGS / "river.toml", sweep=RATES) for _ in range(2)])
    changes = [share for before, share in zip([None, *shares], shares, strict=False) if share != before]
    assert changes == [0, 0.25, 0.5, 0.75] * 2


def test_a_comparison_is_cancelled_at_once_though_it_passes_over_models_that_fail():
    cancel, after_the_first_model = threading.Event(), []

    def watch(task, share):
        if share:
            after_the_first_model.append(task)
        if len(after_the_first_model) == 3:
            cancel.set()

    with wellcalc.watching(progress=watch, cancel=cancel), pytest.raises(wellcalc.Cancelled):
        wellcalc.fit(PUMPING, compare=True, only="OW1")
    assert len(after_the_first_model) == 3


def test_cancelling_holds_within_an_inner_block_but_not_in_another_thread_or_afterwards(tmp_path):
    cancel = threading.Event()
    cancel.set()
    with wellcalc.watching(cancel=cancel), ThreadPoolExecutor() as pool:
        with wellcalc.watching(progress=print), pytest.raises(wellcalc.Cancelled):
            wellcalc.fit(PUMPING, save=tmp_path / "fitted.toml")
        in_another_thread = pool.submit(wellcalc.fit, PUMPING).result()
    assert list(tmp_path.iterdir()) == []
    assert in_another_thread["aquifer.storativity"] == wellcalc.fit(PUMPING)["aquifer.storativity"]


def test_the_command_line_shows_the_same_shares_unless_it_is_quiet(monkeypatch):
    monkeypatch.setattr(messages, "_PATIENCE", -1)
    monkeypatch.setattr(messages, "_LOG_INTERVAL", -1)
    command = ["drawdown", *QUICK, "-r", 30, "--sweep", "test.rate=1,2,3,4"]
    assert "Working: run 2 of 4, 25%" in run(*command).stderr.splitlines()
    assert run(*command, "-q").stderr == ""


def test_a_report_moves_through_its_analysis_and_its_drawing_and_writes_nothing_once_cancelled(tmp_path):
    cancel, shares = threading.Event(), []

    def watch(task, share):
        shares.append(share)
        if share >= 0.5:
            cancel.set()

    with wellcalc.watching(progress=watch, cancel=cancel), pytest.raises(wellcalc.Cancelled):
        wellcalc.report(PUMPING, tmp_path / "report.html", at="1 yr", limit={"OW1": 2})
    assert shares == sorted(shares) and len(set(shares)) >= 4
    assert list(tmp_path.iterdir()) == []
