"""A site's report: all its tests side by side, and then a page for each."""

from collections.abc import Mapping, Sequence
from functools import partial

from ...estimate.summary import FIT, MARK, MEAN, SITE, Row, Summary
from ...frontend import step
from ...log import Log
from ...units import LENGTH
from ...words import count, noun_of
from .. import typeset, words
from ..summary_plot import summary_figure
from . import analysis
from .contents import Contents, Tested
from .document import Block, Bullets, Paragraph, Picture, Section, Strong, Subheading, Table, Text, blocks
from .tables import cell, grid, ours, reworded

TESTS = "The tests"  # the title of the section with their pages


def summary(contents: Contents) -> list[Block]:
    result = contents.summary
    assert result
    name, dimension = result.quantity
    noun = noun_of(f"aquifer.{name}")
    unit = result.unit_system[dimension]
    table = _table(result)
    shared = blocks(analysis.line_caveats(_in_every_test(contents), *contents.studies), _caveats_of_every_fit(contents))
    fits = [row for row in result.entries if row.method == FIT]
    values = [getattr(row, name) / unit.size for row in fits if not row.is_mean and getattr(row, name)]
    wells = {row.well for row in fits if not row.is_mean}
    lead = f"This report analyses {count(len(contents.tests), 'test')} in {count(len(wells), 'well')}. "
    if not values:
        return blocks(Paragraph(lead, f"None of them determines the {noun}."), table, shared)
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
        " set each test's fit beside its straight lines." if len(result.titles) > 1 else " give each test's fit.",
    )
    return blocks(text, table, shared, picture)


def _in_every_test(contents: Contents) -> dict[str, Log]:
    """By method, the warnings that a line has word for word in each of several tests."""
    logs_by_method: dict[str, list[Log]] = {}
    for test in contents.tests if contents.summary else ():
        for method, log in test.line_warnings.items():
            logs_by_method.setdefault(method, []).append(log)
    shared = {}
    for method, (first, *others) in logs_by_method.items():
        texts = [{finding.text for finding in log.entries} for log in others]
        shared[method] = Log([found for found in first.entries if texts and all(found.text in own for own in texts)])
    return shared


def _caveats_of_every_fit(contents: Contents) -> list[str]:
    first, *others = (analysis.caveats(test.fit) for test in contents.tests)
    return [caveat for caveat in first if all(caveat in own for own in others)]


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
        text += MARK if result.is_marked(row) else ""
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
    if any(result.common_doubts.values()):
        caption += f" A method marked {MARK} has one kind of warning in every test, given below or on the tests' pages."
    if any(map(result.is_marked, result.entries)):
        caption += f" A value marked {MARK} comes with a warning of its own, given on its test's page."
    methods = [title + MARK if result.common_doubts[method] else title for method, title in titles.items()]
    headers = ["Well", "Test", typeset.with_unit("Screen", length.label), *methods]
    return grid(caption, headers, rows, numeric=range(2, len(headers)))


def pages(contents: Contents) -> list[Section]:
    """Without the caveats that the summary gives for them all."""
    body: list[Block] = []
    told = {(method, finding.text) for method, log in _in_every_test(contents).items() for finding in log.entries}
    of_every_fit = _caveats_of_every_fit(contents)
    for number, test in enumerate(contents.tests):
        with step(test.name, number, len(contents.tests)):
            caveats = [caveat for caveat in analysis.caveats(test.fit) if caveat not in of_every_fit]
            of_lines = {
                method: Log([finding for finding in log.entries if (method, finding.text) not in told])
                for method, log in test.line_warnings.items()
            }
            body.append(Subheading(test.title, new_page=number > 0))
            body += _page(test, [] if contents.joint else caveats, of_lines, joint=bool(contents.joint))
    return [Section(TESTS, body, new_page=True)]


def _page(test: Tested, caveats: Sequence[str], of_lines: Mapping[str, Log], joint: bool) -> list[Block]:
    steps = analysis.step_table(test)
    match_height, lines_height = (2.9, 2.7) if steps else (3.5, 3.0)  # inches, so that all fits on the page
    caption = f"{test.title}: the estimates."
    return blocks(
        " ".join([analysis.description(test), analysis.verdict(test.fit, joint), *caveats]),
        Bullets(words.told(test.warnings, test.stated), "Warnings"),
        analysis.comparison(test) if test.lines else analysis.estimates_table(test.fit, caption),
        analysis.line_caveats(of_lines, test.stated),
        analysis.match(test, match_height),
        analysis.line_pictures(test, lines_height),
        steps,
    )
