"""The appendix on how each fit and each straight line was made, and how sure it is."""

from collections.abc import Sequence

import numpy as np

from ...estimate.classic.result import LEAST, StraightLine
from ...estimate.estimates import Estimates
from ...estimate.fitting.result import Fit
from ...result import Result, cells
from .. import typeset, words
from .analysis import named
from .document import Block, Bullets, Subheading, Table, blocks
from .findings import Findings, Tested
from .tables import grid, tabulated, value_and_interval
from .wording import for_client

_FACTS = {"largest_u": "largest u", "ratio_at_zero_drawdown": "t/t' at zero drawdown"}
_FACTS |= {"head_ratio_low": "lowest H/H₀", "head_ratio_high": "highest H/H₀"}
_CAPTIONS = {"series": "Misfit by series", "models": "The models that were compared, best first"}


def section(found: Findings) -> list[Block]:
    methods = dict.fromkeys(_method(test.fit) for test in found.tests)
    notes = [_notes(test) for test in found.tests]
    common = [line for line in notes[0] if all(line in each for each in notes)] if len(notes) > 1 else []
    whole: list[Table | None] = []
    details = (
        [
            found.is_site and Subheading(test.title),
            _tables(test, alone=not found.joint),
            Bullets([line for line in own if line not in common]),
        ]
        for test, own in zip(found.tests, notes, strict=True)
    )
    if joint := found.joint:
        common += for_client([line for line in joint.notes if not _said_of_a_test(line, found)], found.study)
        whole = [_estimates([joint], "The joint estimates."), _correlations(joint.free, joint.correlations)]
    return blocks(methods, whole, common and ["These notes hold for every test:", Bullets(common)], details)


def _said_of_a_test(line: str, found: Findings) -> bool:
    return any(line.endswith(own) for test in found.tests for own in (test.reading + test.fit.log).notes)


def _method(fit: Fit) -> str:
    if not fit.free:
        return "Nothing is estimated: the model has the values that the analyst gave."
    measure = "logarithms of the readings" if fit.study.fit.residuals == "log" else "readings"
    errors = "take the errors as independent"
    if fit.study.fit.errors != "independent":
        errors = "also allow for correlated residuals, and for the error of a static level taken from the readings"
    return (
        f"The estimates minimise the sum of squared differences between the {measure} and the model's, with the "
        "series' weights. Standard errors follow from the model's sensitivities at that minimum and from the scatter "
        f"that is left. The intervals {errors}, and use Student's t. A positive value's interval is symmetric in its "
        "logarithm. A value that the scatter alone leaves open by more than a factor of 100 is reported as not "
        "determined."
    )


def _notes(test: Tested) -> list[str]:
    fit, study = test.fit, test.stated
    notes = for_client([*test.own_notes(fit.notes), *test.no_lines], study)
    for line in test.lines:
        notes += [f"{line.method}: {each}" for each in for_client(test.own_notes(line.notes), study)]
    return notes


def _tables(test: Tested, alone: bool) -> list[Block]:
    """Unless it was fitted `alone`, the estimates are given once for all tests."""
    fit = test.fit
    further = [
        tabulated(_worded(table, test), _CAPTIONS.get(name, table.title))
        for name, table in fit.tables.items()
        if name != "steps" and (name != "series" or table.rows > 1)
    ]
    further += [
        tabulated(table, f"{line.method}: {table.title.lower()}")
        for line in test.lines
        for table in line.tables.values()
    ]
    if not alone:
        return blocks(_estimates(test.lines, "The straight lines, with the figures behind them."), further)
    caption = f"All estimates, with the figures behind them. The fit has {fit.freedom:,} degrees of freedom."
    free = [each.label for each in fit.free]
    return blocks(_estimates([fit, *test.lines], caption), _correlations(free, fit.correlations), further)


def _estimates(results: Sequence[Estimates], caption: str) -> Table:
    headers = ["Method", "Quantity", "Value", "Unit", "95 % interval", "Standard error"]
    return grid(caption, headers, [row for result in results for row in _rows(result)], numeric=[2, 4, 5])


def _rows(result: Estimates) -> list[list[str]]:
    rows, is_line = [], isinstance(result, StraightLine)
    method = result.method if is_line else "Fit"
    for key, each in (result.parameters | ({} if is_line else result.derived)).items():
        each = words.for_readers(key, each)
        value, interval = value_and_interval(each)
        if key in result.fixed:
            interval = "held"
        elif each.interval is None and not (is_line and result.points < LEAST):
            value = "not determined"
        error = "" if each.standard_error is None else typeset.number(each.standard_error, 2)
        rows.append([named(key), value, typeset.unit(each.unit), interval, error])
    for key, each in result.facts.items():
        if not key.startswith("window"):
            name = typeset.capital(_FACTS.get(key, key.replace("_", " ")))
            rows.append([name, typeset.number(each.value), typeset.unit(each.unit), "", ""])
    rows.append(["Misfit, RMSE", typeset.number(result.rmse), typeset.unit(result.rmse_unit), "", ""])
    return [[method * (not number), *row] for number, row in enumerate(rows)]


def _worded(table: Result, test: Tested) -> Result:
    """With words for the keys, and the tested well's name."""

    def text(name: str, value: object) -> object:
        if not isinstance(value, str):
            return value
        if name == "not_determined":
            return ", ".join(map(words.name_of, value.split(", ")))
        return typeset.unit(value) if name == "unit" else typeset.prose(words.place_name(test.stated, value))

    return Result(
        [cells(each.name, [text(each.name, v) for v in each.values.tolist()], each.unit) for each in table.columns]
    )


def _correlations(labels: Sequence[str], matrix: np.ndarray) -> Table | None:
    """Of the keys that were estimated, if there are several."""
    count = len(labels)
    rows = [
        [
            f"{row + 1}  {named(label)}",
            *(f"{matrix[row, at]:z.3f}".replace("-", "−") * (at <= row) for at in range(count)),
        ]
        for row, label in enumerate(labels)
    ]
    headers = ["", *(str(number + 1) for number in range(count))]
    return grid("Correlations between the estimates.", headers, rows, range(1, count + 1)) if count > 1 else None
