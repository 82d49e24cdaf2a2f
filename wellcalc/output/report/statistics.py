"""The appendix on how each fit and each straight line was made, and how sure it is."""

from ...estimate.estimates import Estimates
from ...estimate.fitting.result import Fit
from ...result import Result, cells
from .. import typeset, words
from .analysis import named
from .document import Block, Bullets, Subheading, Table, blocks
from .findings import Findings, Tested
from .tables import grid, ours, tabulated, value_and_interval
from .wording import for_client

_FACTS = {"largest_u": "largest u", "ratio_at_zero_drawdown": "t/t' at zero drawdown"}
_FACTS |= {"head_ratio_low": "lowest H/H₀", "head_ratio_high": "highest H/H₀"}
_CAPTIONS = {"series": "Misfit by series", "models": "The models that were compared, best first"}


def section(found: Findings) -> list[Block]:
    methods = dict.fromkeys(_method(test.fit) for test in found.tests)
    notes = [_notes(test) for test in found.tests]
    common = [line for line in notes[0] if all(line in each for each in notes)] if len(notes) > 1 else []
    details = (
        [found.summary and Subheading(test.name), _tables(test), Bullets([line for line in own if line not in common])]
        for test, own in zip(found.tests, notes, strict=True)
    )
    return blocks(methods, common and ["These notes hold for every test:", Bullets(common)], details)


def _method(fit: Fit) -> str:
    if not len(fit.x):
        return "Nothing is estimated: the model has the values that the analyst gave."
    measure = "logarithms of the readings" if fit.misfit.logarithmic else "readings"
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


def _tables(test: Tested) -> list[Block]:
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
    rows = [row for result in (fit, *test.lines) for row in _rows(result, "Fit" if result is fit else result.method)]
    headers = ["Method", "Quantity", "Value", "Unit", "95 % interval", "Standard error"]
    caption = f"All estimates, with the figures behind them. The fit has {fit.misfit.freedom:,} degrees of freedom."
    return blocks(grid(caption, headers, rows, numeric=[2, 4, 5]), _correlations(fit), further)


def _rows(result: Estimates, method: str) -> list[list[str]]:
    rows = []
    for key, each in (result.parameters | (result.derived if isinstance(result, Fit) else {})).items():
        each = words.for_readers(key, each)
        value, interval = value_and_interval(each)
        if key in result.fixed:
            interval = "held"
        elif each.interval is None and result.points > 2:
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


def _correlations(fit: Fit) -> Table | None:
    if not (matrix := fit.correlation_table()):
        return None
    names = [f"{number}  {named(each.label)}" for number, each in enumerate(fit.misfit.parameters, 1)]
    columns = [["" if v is None else f"{v:.3f}".replace("-", "−") for v in each.values] for each in matrix.columns[1:]]
    rows = zip(names, *columns, strict=True)
    return grid("Correlations between the fit's estimates.", ours(matrix), rows, range(1, len(columns) + 1))
