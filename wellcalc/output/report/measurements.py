"""The appendices on the data: what was read and corrected, what it shows, and the readings themselves."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...estimate.diagnosis.diagnose import Diagnosis
from ...estimate.diagnosis.names import Kind
from ...estimate.fitting.conclusion import STATIC_ESTIMATED
from ...findings import NOTE
from ...kinds import SLUG
from ...log import Log
from ...records.series import FileSeries
from ...result import Result
from ...units import TIME
from ...words import in_a_row, noun_of
from .. import typeset, words
from ..diagnostic_plot import diagnostic_figure, longest
from ..record_plot import steps_figure, trace_figure
from .contents import Contents, Tested
from .document import Block, Bullets, Picture, Subheading, Table, blocks, by_figure
from .tables import aligned, cell, folded, grid, ours, reworded, tabulated

_MOST_PANELS = 12  # of one test
_MOST_READINGS = 2000  # of one series


def _name(contents: Contents, test: Tested, series: str) -> str:
    place = words.place_name(test.stated, series)
    if len(contents.tests) > 1:
        return test.name if len(test.series) == 1 else f"{test.name}, in {place}"
    return place if place == test.stated.called(series) else "The well"


def section(contents: Contents) -> list[Block]:
    if not contents.tests:
        return []
    time = contents.study.units[TIME]
    rows = []
    corrections: list[object] = []
    for test in contents.tests:
        fitted_times = {series.name: series.times for series in test.fit.series}
        is_weighted = any(series.data.weight != 1 for series in test.series)
        traced = [series for series in test.series if series.static is not None][:_MOST_PANELS]
        corrected = [series for series in test.series if series.reduced.levels.steps][:_MOST_PANELS]
        for series in test.series:
            name = _name(contents, test, series.name)
            times = fitted_times.get(series.name, series.times[:0])
            span = (times[[0, -1]] / time.size).tolist() if len(times) else [None, None]
            weight = series.data.weight if is_weighted else None
            rows.append((name, series.kind, len(series.times), len(times), *span, weight))
            corrections += [Subheading(f"{name}, from {series.file.name}"), Bullets(_steps(test, series, len(times)))]
            if series in traced:
                caption = (
                    f"The raw readings in {series.file.name}. The {series.kind} is their distance from the static "
                    "level, which moves with any correction that follows."
                )
                corrections.append(Picture(caption, partial(trace_figure, series.reduced, series.static)))
            if series in corrected:
                caption = f"The level in {series.file.name} before and after each correction, counted from t = 0."
                corrections.append(Picture(caption, partial(steps_figure, series.reduced)))
    headers = ["Series", "Kind", "Readings", "Used", f"From ({time.label})", f"To ({time.label})", "Weight"]
    return blocks(
        grid("The series of readings.", headers, rows),
        "Every step from the files to the readings follows, in order. No other correction was made.",
        corrections,
    )


def _steps(test: Tested, series: FileSeries, used: int) -> list[str]:
    """The heading names the series' file, so only a note on another, such as a barometer's, needs its label."""
    notes = [
        replace(note, labels=()) if Path(note.subject.file or "") == series.file else note
        for note in series.log.only(NOTE).entries
    ]
    lines = words.told(Log(notes), test.stated)
    mends = [mend.told(test.fit.study) for mend in test.fit.mends]
    statics = [finding for finding in test.fit.log.entries if finding.kind == STATIC_ESTIMATED]
    by_the_fit = [finding for finding in mends + statics if finding.subject.series in (None, series.name)]
    lines += words.told(Log(by_the_fit), test.stated)
    if used < (total := len(series.times)):
        lines.append(
            f"The fit leaves out {total - used:,} of these {total:,} readings, by the window or the series that were "
            "chosen for it, or as the notes on the fit say."
        )
    if moved := test.fitted(series.data.origin.table):
        lines.append(f"The fit corrects them further by its estimate of the {in_a_row(list(map(noun_of, moved)))}.")
    return lines


def diagnosis(contents: Contents) -> list[Block]:
    tests = [test for test in contents.tests if test.diagnosis is not None]
    return blocks(
        tests and "The flow regimes are read from the data alone, and do not depend on the fitted model.",
        ([contents.is_site and Subheading(test.title), _diagnosis(test)] for test in tests),
    )


def _diagnosis(test: Tested) -> list[Block]:
    result = test.diagnosis
    if not isinstance(result, Diagnosis):
        return blocks("These data allow no diagnosis.", Bullets([words.prose(str(result), test.stated)]))
    stages = [diagnosed for diagnosed in result.stages if len(diagnosed.stage.times) > 2]
    telling = sum(any(regime.kind is not Kind.TOO_SHORT for regime in regimes) for _, regimes in stages)
    most = min(max(telling, 2), _MOST_PANELS)
    drawn = [stages[index] for index in longest([stage for stage, _ in stages], most)]
    caption = "Drawdown and its derivative in log time (Bourdet). A level derivative marks radial flow."
    if test.fit.solved.test_type == SLUG:
        caption = "Displacement and its derivative. Where storage plays no part, it falls on a straight line."
    if len(drawn) < len(stages):
        caption += f" The {len(drawn)} longest of {len(stages)} records are drawn."
    table = Result([column for column in result.tables["regimes"].columns if column.name != "meaning"])
    table = reworded(table, series=lambda name: words.place_name(test.stated, name))
    regimes = [regime for diagnosed in result.stages for regime in diagnosed.regimes]
    meanings = dict.fromkeys(f"{typeset.capital(regime.name)}: {regime.meaning}" for regime in regimes)
    findings = result.log.without(test.warnings + test.prepared[1])
    return blocks(
        (Picture.of(caption, diagnostic_figure, replace(result, stages=part)) for part in by_figure(drawn)),
        tabulated(table, "Flow regimes", ours(table, transmissivity="T")),
        Bullets([*meanings, *words.told(findings, test.stated)]),
    )


def readings(contents: Contents) -> list[Block]:
    tables = [_readings(contents, test, number) for test in contents.tests for number in range(len(test.fit.series))]
    return blocks(tables and "The readings that were used, after correction. A residual is reading less model.", tables)


def _readings(contents: Contents, test: Tested, number: int) -> Table:
    series = test.fit.series[number]
    time = contents.study.units[TIME]
    unit = test.fit.unit_of(series)
    stride = math.ceil(len(series.times) / _MOST_READINGS)
    values = series.values[::stride] / unit.size
    model = test.fit.modelled[number][::stride] / unit.size
    count = len(values)
    texts = aligned([*values.tolist(), *model.tolist(), *(values - model).tolist()], 5)
    times = [cell(moment, 6) for moment in (series.times[::stride] / time.size).tolist()]
    rows = list(zip(times, texts[:count], texts[count:-count], texts[-count:], strict=True))
    thinned = f", one in {stride} of {len(series.times):,} readings" if stride > 1 else ""
    caption = f"{_name(contents, test, series.name)}: {typeset.with_unit(series.kind, unit.label)}{thinned}."
    return folded(caption, [typeset.with_unit("Time", time.label), "Reading", "Model", "Residual"], rows, 3)
