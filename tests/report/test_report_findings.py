"""Which findings a report tells, and where, whatever things are called. The data are synthetic, by Theis's formula."""

import re
import sys
import threading

import docx
import numpy as np
import pytest
import tomlkit
from report_reader import MINUTES, Page, number, run, theis, write_test
from told import finding, findings, warned

import wellcalc
from wellcalc.api import report_forecasts

NAMES = [
    "check test",
    "add",
    "Fix it. Use --robust",
    "aquifer.thickness",
    "well",
    'the "deep" one\'s',
    "<b>",
    "{0} {x}",
]
NAMES += ["A: b; c, or d", "3e-21", "5 m2/d"]
NOT_FOR_A_SITES_WELL = ("well", "aquifer.thickness")  # they would collide with a column and a key
YIELD = {"at": "1 yr", "limit": {"P": 3}}


def doubtful_readings(folder, name, distance, stray=15):
    """One of them is far off, and the file seems to be cut short."""
    path = folder / (re.sub('[":<>]', "_", name) if sys.platform == "win32" else name) / "a_b.m3"
    path.parent.mkdir(parents=True, exist_ok=True)
    drawdowns = theis(MINUTES / 1440, distance) + np.random.default_rng(stray).normal(0, 0.002, len(MINUTES))
    drawdowns[stray] += 1
    # No reading ends in a zero, which would prove the cut.
    rows = [f"{time:.4f},{drawdown:.3f}5" for time, drawdown in zip(MINUTES, drawdowns, strict=True)]
    path.write_text("\n".join(["time [min],drawdown [m]", *rows])[:-2])
    return str(path)


def site_of(folder, names):
    """A test for each name, read in a well and from a folder that bear it too."""
    places = [name if name not in NOT_FOR_A_SITES_WELL else f"OW{row}" for row, name in enumerate(names)]
    tests = [
        {"name": name, "rate": 500, "readings": {place: doubtful_readings(folder, name, 30, stray=6 + row)}}
        for row, (name, place) in enumerate(zip(names, places, strict=True))
    ]
    observations = [{"name": place, "x": 30, "y": row / 100} for row, place in enumerate([*places, "P"])]
    return {"well": [{"name": "PW", "x": 0, "y": 0}], "observation": observations, "test": tests}


def untypeset(text):
    text = re.sub(r"−?[\d.]+ × 10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+|\d{1,3}(,\d{3})+", lambda match: f"{number(match[0]):g}", text)
    text = re.sub(r"-?[\d.]+e[-+]\d\d", lambda match: f"{float(match[0]):g}", text)
    return text.replace("²", "2").replace("³", "3")


def assert_summary_holds_the_terminals_warnings(folder, scenario, names, *flags, **keywords):
    (path := folder / "scenario.toml").write_text(tomlkit.dumps(scenario), encoding="utf-8")
    command = run(path, *flags)
    result = wellcalc.report(path, folder / "report.docx", **keywords)
    warnings = [merged for merged in result.findings if merged.severity == "warning"]
    shown = [line.removeprefix("Warning: ") for line in command.stderr.splitlines() if line.startswith("Warning")]
    # The advice that follows names a flag in the terminal, and a keyword in Python.
    assert [line[: len(warning.text)] for line, warning in zip(shown, warnings, strict=True)] == [
        warning.text for warning in warnings
    ]
    assert {"stray-reading", "maybe-cut-off"} <= warned(result)

    page = Page(command.stdout)
    summary = page.bullets["Summary"]
    assert list(map(untypeset, summary)) == [untypeset(warning.text) for warning in warnings]
    for name in [*names, "a_b.m3"]:
        assert 0 < " ".join(summary).count(name) == " ".join(warning.text for warning in warnings).count(name), name
    assert page.bullets["Files and scenario"] == shown

    paragraphs = docx.Document(folder / "report.docx").paragraphs
    second_section = [row for row, paragraph in enumerate(paragraphs) if paragraph.style.name == "Heading 1"][1]
    boxed = [paragraph.text for paragraph in paragraphs[:second_section] if paragraph.style.name == "Warning"]
    assert boxed[1:] == summary
    return result


@pytest.mark.parametrize("name", NAMES)
def test_the_summary_of_a_test_and_its_yield_holds_every_warning(tmp_path, undrawn, name):
    well = {"name": name, "radius": 0.1, "data": doubtful_readings(tmp_path, name, 0.1)}
    scenario = {"well": well, "test": {"rate": 500}, "observation": [{"name": "P", "distance": 30}]}
    scenario["fit"] = {"free": ["aquifer.transmissivity", "aquifer.storativity"]}  # so that nothing is assumed
    result = assert_summary_holds_the_terminals_warnings(
        tmp_path, scenario, [name], "--at=1 yr", "--limit=P=3", **YIELD
    )
    assert "well-without-limit" in warned(result)


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ([], {}),
        (["--joint"], {"joint": True}),
        (["--joint", "--test=add", "--at=1 yr", "--limit=P=3"], {"joint": True, "test": "add"} | YIELD),
    ],
    ids=["each alone", "joint", "joint with a yield"],
)
def test_the_summary_of_a_site_holds_every_warning(tmp_path, undrawn, flags, keywords):
    result = assert_summary_holds_the_terminals_warnings(tmp_path, site_of(tmp_path, NAMES), NAMES, *flags, **keywords)
    assert sorted(stray.subject.test for stray in findings(result, "stray-reading")) == sorted(NAMES)


def test_the_summary_of_one_of_a_sites_tests_holds_every_warning(tmp_path, undrawn):
    site = site_of(tmp_path, NAMES[:2])
    assert_summary_holds_the_terminals_warnings(tmp_path, site, NAMES[:1], "--test=check test", test="check test")


def test_each_tests_page_tells_a_code_once_and_no_advice_comes_before_the_record_of_the_run(tmp_path, undrawn):
    site = site_of(tmp_path, ["first", "second"])
    page = Page(wellcalc.report(site, joint=True, test="first", **YIELD).text)
    advice = {found.advice for found in findings(wellcalc.fit(site, joint=True)) if found.advice}
    assert len(advice) > 2 and not [sentence for sentence in advice if sentence in page.before("Files and scenario")]
    assert len([line for line in page.bullets["The tests"] if "far off" in line]) == 2


def test_a_note_on_a_file_stands_only_under_that_file(tmp_path, undrawn):
    site = site_of(tmp_path, ["first", "second"])
    page = Page(wellcalc.report(site, joint=True).text)
    (text,) = {note.figures["what"] for note in findings(wellcalc.fit(site), "readings-read")}
    assert {title for title, lines in page.bullets.items() if text in " ".join(lines)} == {
        "Measurements and corrections"
    }


def test_a_warning_about_the_forecasts_own_rate_file_is_told(tmp_path, undrawn):
    rows = [f"{300 * step},{500 - step}.25" for step in range(8)]
    (rates := tmp_path / "rates.csv").write_text("\n".join(["time [min],rate [m3/d]", *rows])[:-1])
    result = wellcalc.report(write_test(tmp_path), forecast={"test.steps": str(rates), "times.values": 3000})
    cut_off = finding(result, "maybe-cut-off")
    assert cut_off.subject.file == str(rates) and cut_off.text in Page(result.text).bullets["Summary"]


def test_a_part_that_cannot_be_had_is_told_of_and_the_rest_stands(undrawn, monkeypatch):
    def fail(study):
        raise wellcalc.InputError("It does not settle.", "Leave out solver.inversion.")

    monkeypatch.setattr(report_forecasts, "depletion_table", fail)
    scenario = {
        "aquifer": {"transmissivity": 100, "storativity": 1e-4},
        "test": {"rate": 500},
        "observation": [{"name": "P", "distance": 30}],
        "boundary": [{"type": "constant-head", "distance": 200}],
        "times": {"values": [100]},
    }
    result = wellcalc.report(scenario)
    omitted, page = finding(result, "part-of-report-omitted"), Page(result.text)
    assert (omitted.severity, omitted.figures) == ("note", {"part": "depletion"})
    assert omitted.text in page.text and "solver.inversion" in omitted.advice and "solver.inversion" not in page.text
    assert "Depletion" not in page.bullets and page.row("P")


def test_the_share_moves_with_each_figure_and_cancelling_between_two_writes_nothing(tmp_path):
    cancel, shares = threading.Event(), {}

    def watch(task, share):
        if figure := re.search(r"figure (\d+) of", task):
            shares[int(figure[1])] = share
        if len(shares) == 3:
            cancel.set()

    with wellcalc.watching(progress=watch, cancel=cancel), pytest.raises(wellcalc.Cancelled):
        wellcalc.report(write_test(tmp_path), tmp_path / "report.docx")
    assert list(shares) == [1, 2, 3] and 0 < shares[1] < shares[2] < shares[3] < 1
    assert not (tmp_path / "report.docx").exists()
