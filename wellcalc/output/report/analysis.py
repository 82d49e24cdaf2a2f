"""What a test gave: its estimates, the match, and the straight lines beside it."""

from dataclasses import replace
from functools import partial

from ...checks.estimates import about_design
from ...estimate.classic.result import LEAST
from ...estimate.estimates import Estimate, Estimates
from ...estimate.fitting.result import Fit
from ...kinds import SLUG
from ...log import count
from ...model.study import Study
from ...units import LENGTH, TRANSMISSIVITY
from .. import typeset, words
from ..classic_plot import classic_figure, window_of
from ..figures import Figure
from ..fit_plot import panels_figure
from ..match import panels_of
from .document import Block, Bullets, Paragraph, Picture, Section, Strong, Table, blocks
from .findings import Tested
from .pumping import driving, listed
from .tables import grid, tabulated, value_and_interval
from .wording import for_client

INTERVALS = "The intervals allow for errors in the readings, not for a wrong model or a wrong input."
_MOST_NAMED = 6  # places in a sentence
_COMPARED = ("K", "T", "S", "C")
_TOGETHER = 4  # panels or lines in one figure
_MOST_LOWERED = 1.5  # inches


def summary(test: Tested) -> list[Block]:
    fit = test.fit
    table = estimates_table(fit)
    said = [INTERVALS, *caveats(fit)] if fit.free else []
    return blocks(Paragraph(f"{description(test)} {verdict(fit)} ", table, " gives the result."), table, " ".join(said))


def caveats(fit: Fit) -> list[str]:
    """What this kind of test cannot tell, however well the model fits."""
    return [finding.text for finding in about_design(fit.solved, fit.free)]


def description(test: Tested) -> str:
    """What was done, and where it was read."""
    study = test.fit.solved
    places = []
    for each in study.series:
        name = words.place_name(study, each.place.name)
        if each.at_observation and not study.site.is_field:
            name += f" ({length(study, study.site.distance(each.place))} away)"
        places.append("the well" if name == "well" else name)
    places = list(dict.fromkeys(places))
    if study.test_type == SLUG and all(each.in_well for each in study.series):
        return driving(study)
    where = listed(places) if len(places) <= _MOST_NAMED else f"{len(places)} places"
    return f"{driving(study)} The readings are from {where}."


def length(study: Study, metres: float) -> str:
    return typeset.quantity(metres / study.units[LENGTH].size, study.units[LENGTH].label)


def verdict(fit: Fit, joint: bool = False) -> str:
    how = "was fitted to" if fit.free else "with the analyst's own values was compared with"
    how = "was fitted to all the tests. Here it is compared with" if joint else how
    chosen = f" Of the models that were compared, the best was “{fit.model}”." if fit.model else ""
    misfit = typeset.quantity(fit.rmse, fit.rmse_unit, 2, zeros=True)
    return (
        f"The model, {fit.method}, {how} {count(fit.points, 'reading')}, and misses "
        f"them by {misfit} (root mean square).{chosen}"
    )


def estimates_table(fit: Estimates, caption: str = "") -> Table:
    rows = [_row(key, each, key in fit.fixed, "fitted") for key, each in fit.parameters.items()]
    rows += [_row(key, each, False, "follows from the fit") for key, each in fit.derived.items()]
    rows += _from_held_values(fit) if isinstance(fit, Fit) and fit.fixed else []
    estimated = len(fit.parameters) > len(fit.fixed)
    caption = caption or ("The estimates." if estimated else "The analyst's values. Nothing is estimated.")
    return grid(caption, ["Property", "Value", "Unit", "95 % interval", "Source"], rows, numeric=[1, 3])


def _from_held_values(fit: Fit) -> list[tuple[str, ...]]:
    """T and S of one aquifer, where the fit does not give them."""
    ground, unit = fit.solved.site.ground, fit.study.units[TRANSMISSIVITY]
    wholes = (
        ("Transmissivity, T", ground.transmissivity / unit.size, unit.label),
        ("Storativity, S", ground.storativity, ""),
    )
    return [
        (name, Strong(typeset.number(value, 4)), typeset.unit(label), "", "follows from the given values")
        for name, value, label in wholes
        if not ground.layer_names and name not in map(named, fit.parameters | fit.derived)
    ]


def named(label: str) -> str:
    """Such as "Transmissivity, T"."""
    return ", ".join(filter(None, [typeset.capital(words.name_of(label)), words.symbol_of(label)]))


def _row(label: str, estimate: Estimate, held: bool, source: str) -> tuple[str, ...]:
    estimate = words.for_readers(label, estimate)
    unit = typeset.unit(estimate.unit)
    if held:
        return named(label), Strong(typeset.stated(estimate.value)), unit, "", "held, and not estimated"
    if estimate.interval is None:
        return named(label), Strong("not determined"), "", "", source
    value, interval = value_and_interval(estimate)
    return named(label), Strong(value), unit, interval, source


def sections(test: Tested) -> list[Section]:
    """Those of a report on one test."""
    lines: list[Block] = []
    if test.lines:
        table = comparison(test)
        lead = (
            " sets the straight lines beside the fit. Each assumes a simple aquifer and uses only the readings in its "
            "window, so they are a check on the fit, and the result is the fit's."
        )
        lines = blocks(Paragraph(table, lead), table, line_pictures(test), Bullets(line_warnings(test)))
    return [Section("The match", blocks(match(test), step_table(test))), Section("Straight-line analyses", lines)]


def match(test: Tested, height: float | None = None) -> list[Picture]:
    """With a `height` in inches it is for a test's page, and has no residuals. Many panels take several figures."""
    panels = panels_of(replace(test.fit, title=""), None)
    caption = _of(test, "the readings (symbols) and the model (lines).")
    caption += "" if height else " A residual is the reading less the model."

    def draw(first: int) -> Figure:
        return _lowered(panels_figure(panels[first : first + _TOGETHER], residuals=not height), height)

    return [Picture(caption, partial(draw, first)) for first in range(0, len(panels), _TOGETHER)]


def _lowered(figure: Figure, height: float | None) -> Figure:
    """Toward that height, but not so far that a long legend or a second row would crush its panels."""
    if height:
        figure.set_figheight(max(height, figure.get_figheight() - _MOST_LOWERED))
    return figure


def _of(test: Tested, caption: str) -> str:
    return f"{test.title}: {caption}" if test.name else typeset.capital(caption)


def step_table(test: Tested) -> list[Table]:
    caption = "Aquifer loss, well loss and efficiency at the end of each step, by the model"
    if test.fit.solved.well.skin_factor > 0 or test.fit.solved.well.skin:
        caption += ". Here the skin counts as well loss, so the efficiency is lower than the straight lines give"
    return tabulated(test.fit.tables["steps"], caption) if "steps" in test.fit.tables else []


def comparison(test: Tested) -> Table:
    """A row for the fit and for each line, and a column for each property that any line gives."""
    study = test.fit.solved
    results: list[Estimates] = [test.fit, *test.lines]
    found = [{words.symbol_of(key): (key, each) for key, each in (r.derived | r.parameters).items()} for r in results]
    if len(tapped := study.site.layers_tapped(study.well)) == 1 and study.site.ground.layer_names:
        layer = study.site.ground.stated_layer(tapped[0])  # the one that the lines measure
        estimates = (test.fit.derived | test.fit.parameters).items()
        found[0] |= {
            words.symbol_of(key, True): (key, each) for key, each in estimates if key.startswith(layer.label("") + ".")
        }
    units = {symbol: own[symbol][1].unit for symbol in _COMPARED for own in found[1:] if symbol in own}

    def value(result: Estimates, key: str, each: Estimate) -> str:
        if each.interval or key in result.fixed:
            return typeset.number(each.value, zeros=True)
        # Two readings fix a line exactly, so that it has a value but no interval.
        return (
            f"({typeset.number(each.value)})" if result is not test.fit and result.points < LEAST else "not determined"
        )

    own_name = "Fit" if test.fit.free else "The analyst's match"
    rows = [
        [
            Strong(f"{own_name}: {result.method}") if result is test.fit else result.method,
            *(value(result, *own[symbol]) if symbol in own else "" for symbol in units),
            result.points,
            next((window_of(line) for line in test.lines if line is result), ""),
        ]
        for result, own in zip(results, found, strict=True)
    ]
    headers = ["Method", *(typeset.with_unit(*each) for each in units.items()), "Readings", "Window"]
    caption = _of(test, "the fit beside the straight lines.")
    caption += " Nothing checks a value in brackets." if any(line.points < LEAST for line in test.lines) else ""
    return grid(caption, headers, rows, numeric=range(1, len(units) + 1))


def line_pictures(test: Tested, height: float | None = None) -> list[Picture]:
    def draw(first: int) -> Figure:
        lines = test.lines[first : first + _TOGETHER]
        return _lowered(classic_figure([("", replace(each, title="")) for each in lines]), height)

    caption = _of(test, "the straight lines. Each is drawn through the filled symbols.")
    return [Picture(caption, partial(draw, first)) for first in range(0, len(test.lines), _TOGETHER)]


def line_warnings(test: Tested) -> list[str]:
    """Each once, after the names of the methods that raise it."""
    methods: dict[str, list[str]] = {}
    for line in test.lines:
        for text in for_client([each for each in line.warnings if each not in test.warnings], test.stated):
            methods.setdefault(text, []).append(line.method)
    return [f"{listed(names)}: {text}" for text, names in methods.items()]
