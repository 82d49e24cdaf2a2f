"""A site's report: all its tests side by side, and then a page for each."""

from dataclasses import replace

from ...estimate.classic.result import title_of
from ...estimate.summary import FIT, MEAN, SITE, Row, Summary
from ...log import count
from ...units import LENGTH
from .. import typeset
from ..summary_plot import summary_figure
from . import analysis
from .document import Block, Bullets, Paragraph, Picture, Section, Strong, Subheading, Table, blocks
from .findings import Findings, Tested
from .tables import cell, grid
from .wording import for_client

PAGES = "The tests"
_MARK = "*"


def summary(found: Findings) -> list[Block]:
    result = found.summary
    assert result
    (name, dimension), table = result.quantity, _table(result)
    noun, unit = name.replace("conductivity", "hydraulic conductivity"), result.unit_system[dimension]
    fits = [row for row in result.entries if row.method == FIT]
    values = [getattr(row, name) / unit.size for row in fits if not row.is_mean and getattr(row, name)]
    wells = {row.well for row in fits if not row.is_mean}
    lead = f"This report analyses {count(len(found.tests), 'test')} in {count(len(wells), 'well')}. "
    if not values:
        return blocks(Paragraph(lead, f"None of them determines the {noun}."), table)
    mean = next(getattr(row, name) for row in fits if row.well == SITE) / unit.size
    picture = Picture(
        f"The {noun} by well and method. A bar is a 95 % interval.",
        lambda: summary_figure([("", replace(result, title=""))]),
    )
    text = Paragraph(
        f"{lead}By the fitted models, the {noun} runs from {typeset.number(min(values), zeros=True)} to "
        f"{typeset.quantity(max(values), unit.label, zeros=True)}, and its geometric mean over the wells is ",
        Strong(typeset.quantity(mean, unit.label, zeros=True)),
        ". ",
        table,
        " and ",
        picture,
        " set each test's fit beside the straight lines that suit it.",
    )
    return blocks(text, for_client(found.left_out, found.study), table, picture)


def joint(found: Findings) -> list[Block]:
    fit = found.joint
    assert fit
    table, names = analysis.estimates_table(fit), [test.name for test in found.tests]
    how = "One model was fitted to" if fit.free else "A model with the analyst's own values was compared with"
    misfit = typeset.quantity(fit.rmse, fit.rmse_unit, 2, zeros=True)
    tests = fit.tables["tests"].by_row()
    misfits = grid(
        "How far the model misses each test, beside the misfit of a fit to that test alone.",
        ["Test", "Well", "Method", "Readings", "RMSE", "RMSE alone", "Unit"],
        [
            [*list(row.values())[:4], cell(row["rmse"], 2), cell(row["rmse_alone"], 2), typeset.unit(row["unit"])]
            for row in tests
        ],
        numeric=[4, 5],
    )
    text = Paragraph(
        f"{how} {count(len(names), 'test')} together, and misses their {fit.points:,} readings by {misfit} (root "
        "mean square). The tests share the ground's properties, and each well has its own. ",
        table,
        " gives the result, and ",
        misfits,
        " shows how well the tests agree.",
    )
    return blocks(text, for_client(found.left_out, found.study), table, analysis.INTERVALS if fit.free else "", misfits)


def _table(result: Summary) -> Table:
    """A row per test, and a column per method. A well with one test needs no mean."""
    (name, dimension), length = result.quantity, result.unit_system[LENGTH]
    unit, tests = result.unit_system[dimension], result.by_test()
    methods = list(dict.fromkeys(row.method for row in result.entries))

    def value(row: Row | None) -> str:
        if row is None:
            return ""
        found = getattr(row, name)
        text = "not determined" if found is None else typeset.number(found / unit.size, zeros=True)
        return (Strong if row.is_mean else str)(text + (_MARK if row.warnings else ""))

    rows = []
    for (well, test), own in tests.items():
        if test == MEAN and well != SITE and sum(each == well for each, _ in tests) == 2:
            continue
        screen = next(iter(own.values())).screen
        depths = screen and " to ".join(typeset.number(end / length.size, 4) for end in screen)
        names = [Strong("Site") if well == SITE else well, Strong(MEAN) if test == MEAN else test]
        rows.append([*names, depths, *(value(own.get(each)) for each in methods)])
    caption = typeset.with_unit(name.capitalize(), unit.label)
    caption += " by test and method. Each well counts once in the site's mean."
    if any(row.warnings for row in result.entries):
        caption += f" A value marked {_MARK} comes with a warning, given on its test's page."
    headers = ["Well", "Test", typeset.with_unit("Screen", length.label), *(title_of(each) for each in methods)]
    return grid(caption, headers, rows, numeric=range(2, len(headers)))


def pages(found: Findings) -> list[Section]:
    body = blocks(_page(test, first=not number, joint=bool(found.joint)) for number, test in enumerate(found.tests))
    return [Section(PAGES, body, new_page=True)]


def _page(test: Tested, first: bool, joint: bool) -> list[Block]:
    steps = analysis.step_table(test)
    match_height, lines_height = (2.9, 2.7) if steps else (3.5, 3.0)  # inches, so that all fits on the page
    warnings = for_client(test.warnings, test.stated) + analysis.line_warnings(test)
    return blocks(
        Subheading(test.title, new_page=not first),
        " ".join(
            [
                analysis.description(test),
                analysis.verdict(test.fit, joint),
                *([] if joint else analysis.caveats(test.fit)),
            ]
        ),
        analysis.comparison(test)
        if test.lines
        else analysis.estimates_table(test.fit, f"{test.title}: the estimates."),
        analysis.match(test, match_height),
        analysis.line_pictures(test, lines_height),
        steps,
        Bullets(warnings, "Warnings"),
    )
