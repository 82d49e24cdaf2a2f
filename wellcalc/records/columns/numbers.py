"""Numbers as people write them: with a decimal point or comma, grouped thousands, or a unit beside each."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...units import Unit
from ..formats.sheet import Row
from ..settings import Settings
from .body import Body
from .cells import GOOD, MISSING, NUMBER, UNREADABLE, by_shape, is_missing, letters, shape, text_of, tidy
from .labels import find_unit

_EITHER = re.compile(r"[-+]?0{1,3}([.,])000")  # 1,234 is a little over one, or over a thousand
_MARKS = {"point": ".", "comma": ","}
_NAMES = {mark: name for name, mark in _MARKS.items()}


class Numbers(NamedTuple):
    values: np.ndarray  # NaN unless the status is GOOD
    status: np.ndarray
    unit: Unit | None  # if the cells carry one


class Dialect(NamedTuple):
    """What the rest of the file says about its numbers."""

    marks: set[str]  # the decimal marks that some cell proves
    delimiter: str
    settings: Settings


def dialect_of(sample: Iterable[Row], delimiter: str, settings: Settings) -> Dialect:
    texts = {tidy(cell) for row in sample for cell in row if "," in cell or "." in cell}
    forms = {shape(text) + "0" * bool(re.fullmatch(r"[-+]?0[.,]\d+", text)) for text in texts}
    numbers = [match["number"] for form in forms if (match := NUMBER.fullmatch(form.lower()))]
    return Dialect({_decimal_mark(form) for form in numbers if not _EITHER.fullmatch(form)} - {""}, delimiter, settings)


def _decimal_mark(form: str) -> str:
    """The decimal mark that a number's shape implies, if any: 1.234.567 implies a comma."""
    marks = re.findall(r"[.,]", form)
    return "" if not marks else marks[-1] if marks.count(marks[-1]) == 1 else ".,"[marks[-1] == "."]


def read_numbers(body: Body, column: int, dialect: Dialect) -> Numbers:
    cells = body.cells[column]
    values, status = np.full(len(cells), np.nan), np.full(len(cells), UNREADABLE, np.int8)
    groups, proofs, doubts, whole = [], {}, {}, 0
    for form, rows in by_shape(cells):
        match = NUMBER.fullmatch(form)
        if match is None:
            status[rows] = MISSING if is_missing(form) else UNREADABLE
            continue
        unit = None
        if match["unit"]:
            spelt = letters(cells[rows])[:, slice(*match.span("unit"))]
            unit = find_unit(text_of(spelt[0].tobytes())) if (spelt == spelt[0]).all() else None
            if unit is None:
                continue
        number = match["number"]
        groups.append((number, rows, unit))
        mark = _decimal_mark(number)
        if not mark:
            whole = max(whole, number.count("0"))
        elif _EITHER.fullmatch(number) and (letters(cells[rows])[:, number.index("0")] != ord("0")).all():
            doubts[mark] = rows[0]
        else:
            proofs[mark] = rows[0]
    if len(proofs) > 1:
        first, second = sorted(proofs.values())
        raise body.fault(
            column,
            second,
            f'has another decimal mark than "{body.text(column, first)}" on {body.place(first)}. Use one throughout.',
        )
    decimal = next(iter(proofs)) if proofs else _settle(doubts, whole, body, column, dialect)
    if decimal == "," and (proofs or "," in doubts):
        body.log.note("read its numbers with a decimal comma.")
    for mark in doubts.keys() - {decimal}:
        body.log.note(f'took the {_NAMES[mark]} in "{body.text(column, doubts[mark])}" to group thousands.')
    units = [unit for _, rows, unit in sorted(groups, key=lambda group: group[1][0]) if unit]
    for number, rows, unit in groups:
        if unit and unit.dimension != units[0].dimension:
            continue
        if unit is None and len({each.size for each in units}) > 1:
            raise body.fault(column, rows[0], "has no unit, where other cells have several. Add its unit.")
        kept = [index for index, letter in enumerate(number) if letter in "0e+-" or letter == decimal]
        digits = np.ascontiguousarray(letters(cells[rows])[:, kept])
        digits[digits == ord(",")] = ord(".")
        with np.errstate(over="ignore"):
            values[rows] = digits.view(f"S{len(kept)}").ravel().astype(float) * (
                unit.size / units[0].size if unit else 1
            )
        status[rows] = np.where(np.abs(values[rows]) < 1e30, GOOD, UNREADABLE)
    values[status != GOOD] = np.nan
    return Numbers(values, status, units[0] if units else None)


def _settle(doubts: dict[str, int], whole: int, body: Body, column: int, dialect: Dialect) -> str:
    """The decimal mark of a column that proves none. `whole` counts the digits of its longest whole number."""
    if dialect.settings.decimal:
        return _MARKS[dialect.settings.decimal]
    if not doubts:
        return "."
    mark, row = next(iter(doubts.items()))
    if len(doubts) == 1:
        if dialect.marks == {mark}:
            return mark
        if len(dialect.marks) == 1 and 0 < whole < 4:
            return next(iter(dialect.marks))
        if mark == "." and "," not in dialect.marks and (dialect.delimiter != ";" or whole != 3):
            return mark
        if mark == "," and "." not in dialect.marks and dialect.delimiter == ";" and whole != 3:
            return mark
    # Beside 998, a cell such as 1.002 is more likely a thousand than one.
    likely = _NAMES[".,"[mark == "."] if whole == 3 else mark]
    remedy = dialect.settings.remedy("decimal", likely, "Write it without grouping, or with another decimal")
    raise body.fault(column, row, f"may have a decimal {_NAMES[mark]}, or one that groups thousands. {remedy}")
