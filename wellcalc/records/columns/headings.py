"""The header among the rows above a table: a row of names, with any units below it and further words above it."""

import re
from collections import Counter
from typing import NamedTuple

from ..formats.sheet import BLANKS, Row
from .cells import Kind, is_comment, kind_of
from .labels import Label, Role, find_unit, read_label

_STAMPS = (Kind.DATE, Kind.TIME, Kind.DATETIME)


class _Merit(NamedTuple):
    """How well a row would serve as the header. The first field counts most."""

    has_names: bool
    names_a_time: bool
    known_names: int
    is_no_comment: bool
    row: int  # the nearer to the readings the better


def columns_with_values(kinds: list[Kind]) -> list[int]:
    return [column for column, kind in enumerate(kinds) if kind is not Kind.TEXT]


def may_be_reading(row: Row) -> bool:
    """Whether a row below a header may be a reading, however damaged, and so is no part of the header."""
    return not is_comment(row[0]) and any(re.match(r"\s*[-+.]?\d", cell) for cell in row)


def find_headings(above: dict[int, Row], kinds: list[Kind], delimiter: str) -> tuple[int, list[Label]] | None:
    """The index of the row that names the columns best, and their labels. `above` holds rows by their indices."""
    aligned = {index: cells for index, row in above.items() if (cells := _aligned(row, kinds, delimiter))}
    last_used = columns_with_values(kinds)[-1]
    merits = []
    for index, cells in aligned.items():
        roles = [read_label(cell).role for cell in cells]
        names_a_time = Role.TIME in roles[: last_used + 1]
        sits_on_readings = all(below in aligned and _only_units(aligned[below]) for below in above if below > index)
        if (names_a_time or sits_on_readings) and not any(kind_of(cell) in _STAMPS for cell in cells):
            is_no_comment = not is_comment(above[index][0])
            merits.append(_Merit(not _only_units(cells), names_a_time, sum(map(bool, roles)), is_no_comment, index))
    if not merits:
        return None
    top = max(merits).row
    headings = list(aligned[top])
    for index, cells in aligned.items():
        if index > top and not may_be_reading(above[index]) and (_only_units(cells) or not is_comment(above[index][0])):
            _add_row_below(headings, cells)
    names = _names_above(headings, [cells for index, cells in aligned.items() if index < top])
    _add_row_above(headings, aligned.get(top - 1, []))
    return top, list(map(_label, headings, names))


def _names_above(headings: list[str], rows: list[list[str]]) -> list[str]:
    """The words over each heading, from the rows that tell the columns apart. A banner reaches to the next time."""
    labels = list(map(read_label, headings))
    readings = [column for column, label in enumerate(labels) if label.text and label.role is not Role.TIME]
    names: list[list[str]] = [[] for _ in headings]
    for cells in rows:
        banners = [""]
        for column, label in enumerate(labels):
            cell = "".join(cells[column : column + 1])
            banners.append(cell if cell or label.role is Role.TIME else banners[-1])
        del banners[0]
        if len({banners[column] for column in readings}) < 2:
            continue
        for column, label in enumerate(labels):
            is_vague = headings.count(headings[column]) > 1 or not label.name or not label.role
            if banners[column] and label.text and is_vague:
                names[column].append(banners[column])
    return [", ".join(words) for words in names]


def _label(heading: str, above: str) -> Label:
    """Where the heading is only a unit, "Air" above it shows that the column is no well's."""
    label = read_label(heading)
    if not label.name and label.role is not Role.TIME and read_label(above).role is Role.AIR:
        label = label._replace(role=Role.AIR)
    return label._replace(above="" if label.text.startswith(above) else above)


def _add_row_below(headings: list[str], cells: list[str]) -> None:
    for column, cell in enumerate(cells[: len(headings)]):
        if find_unit(cell.strip("# ")):
            headings[column] += f" [{cell.strip(' #()[]')}]"
        elif kind_of(cell) is not Kind.MISSING and cell.strip("-=_ "):
            headings[column] += f" {cell}"


def _add_row_above(headings: list[str], cells: list[str]) -> None:
    """Where a heading says too little alone: "Depth to" above "water", or OW1 above one of several "level"."""
    occurrences = Counter(headings)
    for column, cell in enumerate(cells[: len(headings)]):
        if cell.endswith(":"):
            break  # a fact about the test
        heading = headings[column]
        is_vague = read_label(heading).role in (Role.UNKNOWN, Role.DEPTH) or occurrences[heading] > 1
        if (is_vague or cell.lower() == "elapsed") and read_label(f"{cell} {heading}").role:
            headings[column] = f"{cell} {heading}"


def _only_units(cells: list[str]) -> bool:
    """Whether a row gives units, and no names. A column of temperatures or dates may lie among them."""
    labels = [read_label(cell) for cell in cells if cell.strip()]
    if any(label.name == "month" for label in labels):
        return False  # Year and Day are then names
    others = [label for label in labels if find_unit(label.text) is None]
    units = len(labels) - len(others)
    return units > 0 and len(others) <= units + 1 and all(label.role in (Role.UNKNOWN, Role.OTHER) for label in others)


def _aligned(row: Row, kinds: list[Kind], delimiter: str) -> list[str]:
    """A row's cells, one over each column, if it can be a header. It need not be parted as the readings are."""
    used = columns_with_values(kinds)
    cells = [cell.strip() for cell in row]
    if delimiter != BLANKS:
        if sum(bool(cell) for column, cell in enumerate(cells) if column in used) > 1:
            return cells
        if len(cells) >= len(kinds) and any(find_unit(cell) for cell in cells):
            return cells  # a unit for the readings, and none for the dates
    text = ("\t" if delimiter == "\t" else " ").join(filter(None, cells))[:5000].lstrip("#%/! ")
    by_marks = re.split(r"[,;\t]", text)
    after_units = re.split(r"(?<=[)\]]) (?![(\[])", text)
    phrases = _phrases(text)
    # Date and time may be two columns under one name, which then goes to the time.
    date = next((column for column in used if kinds[column : column + 2] == [Kind.DATE, Kind.TIME]), None)
    for names in (by_marks, after_units, phrases, text.split()):
        for columns in (range(len(kinds)), used, [column for column in used if column != date]):
            if len(names) == len(columns) > 1:
                by_column = dict(zip(columns, names, strict=True))
                return [by_column.get(column, "").strip() for column in range(len(kinds))]
    if delimiter == BLANKS and len(phrases) > len(used) and all(read_label(name).role for name in phrases):
        return phrases  # the last columns are remarks, or empty
    return []


def _phrases(text: str) -> list[str]:
    """Words parted by blanks, grouped into headings: a unit stays with its name, and "Elapsed time" is one."""
    word = r"[^\s(\[]+"
    name = rf"(?:(?:elapsed|water|depth to|depth|sensor|pumping|flow|clock|residual|abs|date and) (?=[a-z]))*{word}"
    return re.findall(rf"(?i){name}(?: ?(?:\([^)]*\)|\[[^]]*\]))*|\([^)]*\)|\[[^]]*\]", text)
