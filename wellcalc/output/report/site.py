"""A site's report: all its tests side by side, and then a page for each."""

from functools import partial

from ...estimate.summary import FIT, MEAN, SITE, Row, Summary
from ...findings import WARNING
from ...frontend import step
from ...units import LENGTH
from ...words import count, noun_of
from .. import typeset, words
from ..summary_plot import summary_figure
from . import analysis
from .contents import Contents, Tested
from .document import Block, Bullets, Paragraph, Picture, Section, Strong, Subheading, Table, Text, blocks
from .tables import cell, grid, ours, reworded

_MARK = "*"


def summary(contents: Contents) -> list[Block]:
    result = contents.summary
    assert result
    name, dimension = result.quantity
    noun = noun_of(f"aquifer.{name}")
    unit = result.unit_system[dimension]
    table = _table(result)
    fits = [row for row in result.entries if row.method == FIT]
    values = [getattr(row, name) / unit.size for row in fits if not row.is_mean and getattr(row, name)]
    wells = {row.well for row in fits if not row.is_mean}
    lead = f"This report analyses {count(len(contents.tests), 'test')} in {count(len(wells), 'well')}. "
    if not values:
        return blocks(Paragraph(lead, f"None of them determines the {noun}."), table)
    mean = next(getattr(row, name) for row in fits if row.well == SITE) / unit.size
    picture = Picture.of(f"The {noun} by well and method. A bar is a 95 % interval.", summary_figure, result)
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
    return blocks(text, table, picture)


def joint(contents: Contents) -> list[Block]:
    fit = contents.joint
    assert fit
    table = analysis.estimates_table(fit)
    how = "One model was fitted to" if fit.free else "A model with the analyst's own values was compared with"
    misfit = typeset.quantity(fit.rmse, fit.rmse_unit, 2, zeros=True)
    two_digits = partial(cell, digits=2)
    tests = reworded(fit.tables["tests"], rmse=two_digits, rmse_alone=two_digits, unit=typeset.unit)
    caption = "How far the model misses each test, beside the misfit of a fit to that test alone."
    misfits = grid(caption, ours(tests), (list(row.values()) for row in tests.by_row()), numeric=[4, 5])
    text = Paragraph(
        f"{how} {count(len(contents.tests), 'test')} together, and misses their {fit.points:,} readings by {misfit} "
        "(root mean square). The tests share the ground's properties, and each well has its own. ",
        table,
        " gives the result, and ",
        misfits,
        " shows how well the tests agree.",
    )
    return blocks(text, table, analysis.INTERVALS if fit.free else "", misfits)


def _table(result: Summary) -> Table:
    """A row per test, and a column per method. A well with one test needs no mean."""
    name, dimension = result.quantity
    unit = result.unit_system[dimension]
    length = result.unit_system[LENGTH]
    tests = result.by_test()
    titles = result.titles

    def value_of(row: Row | None) -> Text:
        if row is None:
            return ""
        value = getattr(row, name)
        text = "not determined" if value is None else typeset.number(value / unit.size, zeros=True)
        text += _MARK if row.warnings else ""
        return Strong(text) if row.is_mean else text

    rows = []
    for (well, test), by_method in tests.items():
        if test == MEAN and well != SITE and sum(other == well for other, _ in tests) == 2:
            continue
        screen = by_method[FIT].screen
        depths = screen and " to ".join(typeset.number(end / length.size, 4) for end in screen)
        names = [Strong("Site") if well == SITE else well, Strong(MEAN) if test == MEAN else test]
        rows.append([*names, depths, *(value_of(by_method.get(method)) for method in titles)])
    caption = typeset.with_unit(name.capitalize(), unit.label)
    caption += " by test and method. Each well counts once in the site's mean."
    if any(row.warnings for row in result.entries):
        caption += f" A value marked {_MARK} comes with a warning, given on its test's page."
    headers = ["Well", "Test", typeset.with_unit("Screen", length.label), *titles.values()]
    return grid(caption, headers, rows, numeric=range(2, len(headers)))


def pages(contents: Contents) -> list[Section]:
    body = []
    for number, test in enumerate(contents.tests):
        with step(test.name, number, len(contents.tests)):
            body += _page(test, first=not number, joint=bool(contents.joint))
    return [Section("The tests", body, new_page=True)]


def _page(test: Tested, first: bool, joint: bool) -> list[Block]:
    steps = analysis.step_table(test)
    match_height, lines_height = (2.9, 2.7) if steps else (3.5, 3.0)  # inches, so that all fits on the page
    account = [analysis.description(test), analysis.verdict(test.fit, joint)]
    account += [] if joint else analysis.caveats(test.fit)
    caption = f"{test.title}: the estimates."
    table = analysis.comparison(test) if test.lines else analysis.estimates_table(test.fit, caption)
    warnings = words.told(test.warnings + test.of_lines.only(WARNING), test.stated)
    return blocks(
        Subheading(test.title, new_page=not first),
        " ".join(account),
        table,
        analysis.match(test, match_height),
        analysis.line_pictures(test, lines_height),
        steps,
        Bullets(warnings, "Warnings"),
    )
