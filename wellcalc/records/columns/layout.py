"""Finding the table among a file's rows: where its readings begin, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from ..formats.sheet import Row
from .cells import is_comment, kind_of, tidy
from .labels import Label, find_unit, read_label

_REACH = 8  # rows of units and remarks that may lie between a header and its readings
_NO_VALUE = ("missing", "text")
GAUGED = {"drawdown", "displacement", "recovery", "depth-to-water", "level", "depth", "pressure", "air"}  # roles
_CELL_FORMAT = re.compile(
    r"\d{0,3}[sdn]"
)  # in a USGS table, the row below the header gives each column's width and type


@dataclass(frozen=True)
class Layout:
    """Indices count the rows of the file's first chunk."""

    top: int  # the header's row, or the first reading's
    body: int
    labels: list[Label]  # one for each column
    kinds: list[str]  # what each column mostly holds: number, date, time, datetime; or "" for no values
    width: int  # how many cells a row may have
    sample: list[Row]
    passed: int = 0  # rows above the header that look like readings
    fields: dict[str, int] = field(default_factory=dict)  # the columns of numbers that make a date or a time of day

    def cells(self, index: int) -> list[str]:
        """A column's cells in the sample, without its gaps."""
        return [row[index].strip() for row in self.sample if index < len(row) and kind_of(row[index]) != "missing"]

    def numbers(self, index: int) -> list[float]:
        """Those of them that are plain numbers. Good enough to tell what a column is, but not to read it."""
        texts = (tidy(cell).replace(",", ".") for cell in self.cells(index))
        return [float(text) for text in texts if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", text)]


def find_layout(rows: list[Row], delimiter: str) -> Layout | None:
    """The first table whose header names a time and a water level; else the best that there is."""
    filled = [index for index, row in enumerate(rows) if "".join(row).strip() and not _gives_formats(row)]
    kinds = {
        index: [] if is_comment(rows[index][0]) else [kind_of(cell) for cell in rows[index][:500]] for index in filled
    }
    tables, table_end = [], 0
    for first, last in _stretches([_values(kinds[index]) for index in filled]):
        table = _table(rows, kinds, filled[max(first - _REACH, table_end) : first], filled[first:last], delimiter)
        if table:
            tables.append(table)
            table_end = last
            if _merit(table) == 3 and not _lists_facts(table):
                break
    if len(tables) > 1 and _merit(last_table := tables[-1]):
        tables = [table for table in tables if not _introduces(table, last_table)]
    if not tables:
        return None
    best = max(tables, key=lambda table: (_merit(table), 0 if _merit(table) else len(table.sample)))
    alike = [table for table in tables if table.body < best.body and _used(table.kinds) == _used(best.kinds)]
    if alike and not _merit(best):
        return alike[0]  # with no header to go by, a remark among the readings must not hide those above it
    return replace(best, passed=sum(len(table.sample) for table in alike))


def _gives_formats(row: Row) -> bool:
    return len(row) > 2 and all(map(_CELL_FORMAT.fullmatch, row)) and any(map(str.isdigit, "".join(row)))


def _lists_facts(table: Layout) -> bool:
    """Whether a table may only describe wells: nothing in it moves, or each row has several dates or its own name."""
    levels = [index for index, label in enumerate(table.labels) if label.role in GAUGED]
    texts = (table.cells(index) for index, kind in enumerate(table.kinds) if not kind)
    names = next(texts, []) if not table.kinds[0] else []
    still = all(len(set(table.cells(index))) < 2 for index in levels)
    return still or sum(kind.startswith("date") for kind in table.kinds) > 1 or 1 < len(set(names)) == len(table.sample)


def _introduces(table: Layout, later: Layout) -> bool:
    """Whether a table only gives facts about the readings in a longer one below it."""
    differs = table.kinds != later.kinds and [each.name for each in table.labels] != [
        each.name for each in later.labels
    ]
    holds_readings = _merit(later) == 3 or any(kind.startswith("date") for kind in later.kinds)
    longer = len(later.sample) > len(table.sample)
    return differs and holds_readings and longer and _merit(table) != 2 and _lists_facts(table)


def _values(kinds: list[str]) -> int:
    return sum(kind not in _NO_VALUE for kind in kinds)


def _used(columns: list[str]) -> list[int]:
    return [index for index, kind in enumerate(columns) if kind]


def _merit(table: Layout) -> int:
    roles = {label.role for label in table.labels}
    return 0 if "time" not in roles else 3 if roles & GAUGED else 2 if "discharge" in roles else 1


def _table(
    rows: list[Row], kinds: dict[int, list[str]], above: list[int], stretch: list[int], delimiter: str
) -> Layout | None:
    """The table that a run of rows with values makes, under the best header among the rows above it."""
    full = [index for index in stretch if _values(kinds[index]) > 1]
    if not full:
        return None
    columns = _column_kinds([kinds[index] for index in full])
    width = Counter(len(rows[index]) for index in full).most_common(1)[0][0]
    if delimiter == " " and "" in columns[width:]:  # the words of a remark on some rows
        del columns[columns.index("", width) :]
    used = _used(columns)
    if not used:
        return None
    # Lines such as "Well: 12" may touch the table, and a header may hold numbers as the names of wells.
    body = next(index for index in stretch if index == full[-1] or not _is_words(kinds[index], used, rows[index]))
    above = [index for index in above + stretch if index < body][-_REACH:]
    top, labels = _header({index: rows[index] for index in above}, columns, delimiter)
    if labels:
        body = next((index for index in above if index > top and _has_number(rows[index])), body)
        width = len(labels) if delimiter == " " else max(len(rows[top]), len(labels))
    size = max(len(labels), len(columns))
    labels += [read_label("")] * (size - len(labels))
    columns += [""] * (size - len(columns))
    return Layout(body if top < 0 else top, body, labels, columns, width, [rows[index] for index in full[:200]])


def _stretches(values: list[int]) -> list[tuple[int, int]]:
    """The bounds of each run of rows that hold a value."""
    return [run.span() for run in re.finditer("1+", "".join("1" if each else "0" for each in values))]


def _has_number(row: Row) -> bool:
    """Whether a row below a header may be a reading, however damaged, and so is no part of the header."""
    return not is_comment(row[0]) and any(re.match(r"\s*[-+.]?\d", cell) for cell in row)


def _is_words(kinds: list[str], used: list[int], row: Row) -> bool:
    """Whether a row at the top of a stretch is a heading or a fact about the test, and not a reading."""
    if not kinds or len(row) == 1:
        return True
    texts = [row[index] for index in used if kinds[index : index + 1] == ["text"]]
    if 2 * len(texts) > len(used) and any(read_label(text).role == "time" for text in texts):
        return True  # though a heading such as "100 ms" looks like a number
    words = [row[index] for index, kind in enumerate(kinds) if kind == "text" and index <= used[0]]
    return bool(words) and kinds[used[0] : used[0] + 1] in ([], ["text"]) and not re.search(r"\d", words[-1])


def _column_kinds(rows: list[list[str]]) -> list[str]:
    columns = []
    for index in range(max(map(len, rows))):
        seen = Counter(row[index] for row in rows if index < len(row) and row[index] != "missing")
        kind = seen.most_common(1)[0][0] if seen else "text"
        if kind == "text" and len(seen) > 1 and 3 * seen["text"] <= 2 * seen.total():
            kind = seen.most_common(2)[1][0]
        columns.append("datetime" if kind in ("date", "time") and seen["datetime"] else kind.replace("text", ""))
    return columns


def _header(above: dict[int, Row], columns: list[str], delimiter: str) -> tuple[int, list[Label]]:
    """The row that names the columns best, joined with the rows of units below it."""
    used = _used(columns)
    lines = {index: cells for index, row in above.items() if (cells := _align(row, columns, delimiter))}

    def merit(index: int) -> tuple[bool, bool, int, bool, int]:
        labels = [read_label(cell) for cell in lines[index]]
        timed = any(label.role == "time" for label in labels[: used[-1] + 1])
        named = sum(bool(label.role) for label in labels)
        return not _only_units(lines[index]), timed, named, not is_comment(above[index][0]), index

    # A row that names no time is a header only if it sits on the readings.
    near = [
        index for index in lines if merit(index)[1] or all(_only_units(lines.get(b, ["?"])) for b in above if b > index)
    ]
    near = [index for index in near if not any(kind_of(cell) in ("date", "time", "datetime") for cell in lines[index])]
    if not near:
        return -1, []
    top = max(near, key=merit)
    names = list(lines[top])
    for index, cells in lines.items():
        below = (
            index > top and not _has_number(above[index]) and (_only_units(cells) or not is_comment(above[index][0]))
        )
        for column, cell in enumerate(cells[: len(names)]):
            if below and find_unit(cell.strip("# ")):
                names[column] += f" [{cell.strip(' #()[]')}]"
            elif below and kind_of(cell) != "missing":
                names[column] += f" {cell}"
    repeats = Counter(names)
    for column, cell in enumerate(lines.get(top - 1, [])[: len(names)]):  # "Depth to" above "water", OW1 above "level"
        if cell.endswith(":"):
            break  # a fact about the test
        if read_label(names[column]).role in ("", "depth") or cell.lower() == "elapsed" or repeats[names[column]] > 1:
            names[column] = f"{cell} {names[column]}" if read_label(f"{cell} {names[column]}").role else names[column]
    return top, [read_label(name) for name in names]


def _only_units(cells: list[str]) -> bool:
    """Whether a row gives units, and no names. A column of temperatures or dates may lie among them."""
    labels = [read_label(cell) for cell in cells if cell.strip()]
    if any(label.name == "month" for label in labels):
        return False  # Year and Day are then names
    others = [label for label in labels if find_unit(label.text) is None]
    units = len(labels) - len(others)
    return units > 0 and len(others) <= units + 1 and all(label.role in ("", "other") for label in others)


def _align(row: Row, columns: list[str], delimiter: str) -> list[str]:
    """A row's cells, one over each column, if it can be a header. It need not be parted as the readings are."""
    used = _used(columns)
    cells = [cell.strip() for cell in row]
    if delimiter != " " and sum(bool(cell) for index, cell in enumerate(cells) if index in used) > 1:
        return cells
    if delimiter != " " and len(cells) >= len(columns) and any(find_unit(cell) for cell in cells):
        return cells  # a unit for the readings, and none for the dates
    text = ("\t" if delimiter == "\t" else " ").join(filter(None, cells))[:5000].lstrip("#%/! ")
    # Date and time may be two columns under one name.
    twin = next((index for index in used if columns[index : index + 2] == ["date", "time"]), None)
    for names in (re.split(r"[,;\t]", text), re.split(r"(?<=[)\]]) (?![(\[])", text), _phrases(text), text.split()):
        for slots in (range(len(columns)), used, [index for index in used if index != twin]):
            if len(names) == len(slots) > 1:
                return [dict(zip(slots, names, strict=True)).get(index, "").strip() for index in range(len(columns))]
    names = _phrases(text)
    if delimiter == " " and len(names) > len(used) and all(read_label(name).role for name in names):
        return names  # the last columns are remarks, or empty
    return []


def _phrases(text: str) -> list[str]:
    """Words parted by blanks, grouped into headings: a unit stays with its name, and "Elapsed time" is one."""
    word = r"[^\s(\[]+"
    joined = rf"(?:(?:elapsed|water|depth to|depth|sensor|pumping|flow|clock|residual|abs|date and) (?=[a-z]))*{word}"
    return re.findall(rf"(?i){joined}(?: ?(?:\([^)]*\)|\[[^]]*\]))*|\([^)]*\)|\[[^]]*\]", text)
