"""The appendices on the data: what was read and corrected, what it shows, and the readings themselves."""

import math
from dataclasses import replace
from functools import partial

from ...estimate.diagnosis.diagnose import Diagnosis
from ...estimate.diagnosis.names import SHORT
from ...kinds import SLUG
from ...records.series import FileSeries
from ...result import Result, cells
from ...units import TIME
from .. import typeset, words
from ..diagnostic_plot import diagnostic_figure
from ..record_plot import trace_figure
from .document import Block, Bullets, Picture, Subheading, Table, blocks
from .findings import Findings, Tested
from .pumping import listed
from .tables import aligned, cell, folded, grid, ours, tabulated
from .wording import for_client

_MOST_PANELS, _TOGETHER = 12, 4  # of one test, and in one figure
_MOST_READINGS = 2000  # of one series


def _name(found: Findings, test: Tested, series: str) -> str:
    place = words.place_name(test.stated, series)
    if len(found.tests) > 1:
        return test.name if len(test.read.series) == 1 else f"{test.name}, in {place}"
    return "The well" if place == "well" else place


def section(found: Findings) -> list[Block]:
    if not found.tests:
        return []
    time, rows, corrections = found.study.units[TIME], [], list[object]()
    for test in found.tests:
        series = [each for each in test.read.series if isinstance(each, FileSeries)]
        used, traces = {each.name: each.times for each in test.fit.series}, 0
        for each in series:
            name, times = _name(found, test, each.name), used.get(each.name, each.times[:0])
            span = (times[[0, -1]] / time.size).tolist() if len(times) else [None, None]
            weight = each.data.weight if any(other.data.weight != 1 for other in series) else None
            rows.append((name, each.kind, len(each.times), len(times), *span, weight))
            corrections += [Subheading(f"{name}, from {each.file.name}"), Bullets(_steps(test, each, len(times)))]
            if each.static is not None and (traces := traces + 1) <= _MOST_PANELS:
                caption = (
                    f"The raw readings in {each.file.name}. The {each.kind} is their distance from the static level, "
                    "which moves with any correction for air pressure or trend."
                )
                corrections.append(Picture(caption, partial(trace_figure, each.reduced, each.static)))
    headers = ["Series", "Kind", "Readings", "Used", f"From ({time.label})", f"To ({time.label})", "Weight"]
    return blocks(
        grid("The series of readings.", headers, rows),
        "Every step from the files to the readings follows, in order. No other correction was made.",
        corrections,
    )


def _steps(test: Tested, series: FileSeries, used: int) -> list[str]:
    lines = for_client((step.removeprefix(f"{series.file}: ") for step in series.log.notes), test.stated)
    if used < (total := len(series.times)):
        lines.append(
            f"The fit leaves out {total - used:,} of these {total:,} readings, by the window or the series that were "
            "chosen for it, or as the notes on the fit say."
        )
    if moved := test.fitted(series.data.origin.table):
        lines.append(f"The fit corrects them further by its estimate of the {listed(list(map(words.noun_of, moved)))}.")
    return list(map(typeset.capital, lines))


def diagnosis(found: Findings) -> list[Block]:
    tests = [each for each in found.tests if each.diagnosis is not None]
    return blocks(
        tests and "The flow regimes are read from the data alone, and do not depend on the fitted model.",
        ([found.is_site and Subheading(test.title), _diagnosis(test)] for test in tests),
    )


def _diagnosis(test: Tested) -> list[Block]:
    found = test.diagnosis
    if not isinstance(found, Diagnosis):
        return blocks("These data allow no diagnosis.", Bullets(for_client([str(found)], test.stated)))
    stages = [each for each in found.stages if len(each[0].times) > 2]
    telling = sum(any(regime.name != SHORT for regime in regimes) for _, regimes in stages)
    count = min(max(telling, 2), _MOST_PANELS)
    longest = sorted(sorted(range(len(stages)), key=lambda index: -len(stages[index][0].times))[:count])
    drawn = [stages[index] for index in longest]
    caption = "Drawdown and its derivative in log time (Bourdet). A level derivative marks radial flow."
    if test.fit.solved.test_type == SLUG:
        caption = "Displacement and its derivative. Where storage plays no part, it falls on a straight line."
    if len(drawn) < len(stages):
        caption += f" The {len(drawn)} longest of {len(stages)} records are drawn."
    groups = [replace(found, title="", stages=drawn[at : at + _TOGETHER]) for at in range(0, len(drawn), _TOGETHER)]
    names, *middle, meanings = found.readable()[1].columns
    names = cells(names.name, [words.place_name(test.stated, each) for each in names.values])
    regimes = Result([names, *middle])
    meant = [
        f"{typeset.capital(name)}: {text}"
        for name, text in zip(regimes["regime"], meanings.values, strict=True)
        if text
    ]
    notes = test.own_notes(found.notes + [line for line in found.warnings if line not in test.warnings])
    return blocks(
        (Picture(caption, partial(diagnostic_figure, [("", each)])) for each in groups),
        tabulated(regimes, "Flow regimes", [each.replace("Transmissivity", "T") for each in ours(regimes)]),
        Bullets(for_client(meant + notes, test.stated)),
    )


def readings(found: Findings) -> list[Block]:
    tables = [_readings(found, test, number) for test in found.tests for number in range(len(test.fit.series))]
    return blocks(tables and "The readings that were used, after correction. A residual is reading less model.", tables)


def _readings(found: Findings, test: Tested, number: int) -> Table:
    series, time = test.fit.series[number], found.study.units[TIME]
    unit, stride = test.fit.unit_of(series), math.ceil(len(series.times) / _MOST_READINGS)
    values, model = series.values[::stride] / unit.size, test.fit.modelled[number][::stride] / unit.size
    texts, count = aligned([*values.tolist(), *model.tolist(), *(values - model).tolist()], 5), len(values)
    times = [cell(each, 6) for each in (series.times[::stride] / time.size).tolist()]
    rows = list(zip(times, texts[:count], texts[count:-count], texts[-count:], strict=True))
    thinned = f", one in {stride} of {len(series.times):,} readings" if stride > 1 else ""
    caption = f"{_name(found, test, series.name)}: {typeset.with_unit(series.kind, unit.label)}{thinned}."
    return folded(caption, [typeset.with_unit("Time", time.label), "Reading", "Model", "Residual"], rows, 3)
