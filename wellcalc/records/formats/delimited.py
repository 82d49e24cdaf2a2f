"""Text whose cells are parted by a comma, a semicolon, a tab, a bar or blanks."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from ...errors import TOO_LARGE
from ..columns.cells import MONTH, is_value, shape
from ..settings import FileLog
from .sheet import BLANKS, CHUNK, Chunk, Row, Sheet

_TAB = "\t"
_LONGEST_LINE = 100_000
# A comma may be a decimal mark, and a blank may lie within a date. So, by judgement, other marks count for more.
_WEIGHTS = {_TAB: 1.5, ";": 1.5, "|": 1.5, ",": 1.0}
_WEIGHT_OF_BLANKS = 0.5
_REMARK = re.compile(r"(?<=\d)[ \t]+#(?![A-Z/0]+[!?]?(?:\s|$)).*")  # but not #N/A or #DIV/0!
_TWO_NUMBERS = re.compile(r"-?0+(?:[eE][-+]?0+)?\s+-?0[-+0eE:/.\s]*")
_NAMED_MONTH = re.compile(rf"(?im)^ *(?:\d\d? {MONTH}|{MONTH} \d\d?,?) \d{{2,4}}\b")
_FEET_AND_INCHES = re.compile(r"""(?<=\d) ?(?:ft|') ?([\d.]+) ?(?:in\b|")""")
_MERIDIAN = re.compile(r" (?=[AaPp]\.?[Mm]\b)(?<=:\d\d )")


def sheet_of(first: str, blocks: Iterator[str], log: FileLog) -> Sheet:
    """`first` is the first of `blocks`."""

    def lines_by_block() -> Iterator[Iterable[str]]:
        for block in blocks:
            if len(block) - block.rfind("\n") > _LONGEST_LINE:
                advice = "Save it with one reading on each line."
                raise log.fault("It has a line far too long for a table.", advice, kind=TOO_LARGE)
            sheet.closing = block[-200:] or sheet.closing
            yield io.StringIO(_without_idle_blanks(block) if delimiter == BLANKS else block)

    delimiter = _delimiter([line[:2000] for line in first.split("\n", CHUNK)[:CHUNK]])
    lines = chain.from_iterable(lines_by_block())
    chunks = _chunks_by_blanks(lines) if delimiter == BLANKS else _csv_chunks(lines, delimiter, log)
    sheet = Sheet(chunks, "line", delimiter, first[:200_000])
    return sheet


def _without_idle_blanks(text: str) -> str:
    """Remove the blanks that part no cells: before AM or PM, round a month's name, in 18 ft 2 in, and in a remark."""
    if "'" in text or "ft" in text:
        text = _FEET_AND_INCHES.sub(r"ft\1in", text)
    text = _REMARK.sub("", text) if "#" in text else text
    if text.lower() == text.upper():  # it has no letters
        return text
    return _NAMED_MONTH.sub(lambda date: "-".join(date[0].replace(",", "").split()), _MERIDIAN.sub("", text))


def _delimiter(lines: list[str]) -> str:
    """The delimiter under which most lines are rows of values."""
    shapes = Counter(map(shape, lines))
    rows = {delimiter: _rows_of_values(shapes, delimiter) for delimiter in (*_WEIGHTS, BLANKS)}
    votes = {delimiter: rows[delimiter].total() for delimiter in rows}
    tabs_leave_gaps = _are_even(rows[_TAB]) and any("" in row for row in rows[_TAB])
    blanks_do_better = votes[BLANKS] > votes[_TAB] or not _are_even(rows[_TAB])
    if _are_even(rows[BLANKS]) and blanks_do_better and not tabs_leave_gaps:
        votes[_TAB] = 0  # tabs that only line the columns up
    if votes[BLANKS] >= votes[","] and any(_TWO_NUMBERS.fullmatch(cell) for row in rows[","] for cell in row):
        votes[","] = 0  # decimal commas in columns parted by blanks
    if not any(votes.values()):
        return max(",;\t", key=lambda delimiter: sum(delimiter in line for line in lines))
    best_mark = max(_WEIGHTS, key=lambda delimiter: votes[delimiter] * _WEIGHTS[delimiter])
    return best_mark if votes[best_mark] >= _WEIGHT_OF_BLANKS * votes[BLANKS] else BLANKS


def _rows_of_values(shapes: Counter[str], delimiter: str) -> Counter[tuple[str, ...]]:
    """The lines that this delimiter parts into two values or more, and how often each comes."""
    rows: Counter[tuple[str, ...]] = Counter()
    for line, occurrences in shapes.items():
        if delimiter == BLANKS and (" " in line or _TAB in line):
            row = _without_idle_blanks(line).replace('"', "").split()
        elif delimiter in line:
            row = next(csv.reader([line.rstrip()], delimiter=delimiter, skipinitialspace=True), [])
        else:
            continue
        if sum(map(is_value, row)) > 1:
            rows[tuple(row)] += occurrences
    return rows


def _are_even(rows: Iterable[Row]) -> bool:
    return len(set(map(len, rows))) == 1


def _chunks_by_blanks(lines: Iterator[str]) -> Iterator[Chunk]:
    first_line = 1
    while batch := list(islice(lines, CHUNK)):
        yield Chunk.starting_at(first_line, [line.replace('"', "").split() for line in batch])
        first_line += len(batch)


def _csv_chunks(lines: Iterator[str], delimiter: str, log: FileLog) -> Iterator[Chunk]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    row_within_a_cell = re.compile(rf"\n *[-+.]?\d[^\n]*{re.escape(delimiter)}\s*[-+.]?\d")
    advice = "Close or remove it."
    while True:
        first_line = reader.line_num + 1
        try:
            chunk = Chunk.starting_at(first_line, list(islice(reader, CHUNK)))
        except csv.Error:
            text = "A cell is far too long, or a quotation mark opens a cell and is never closed."
            raise log.fault(text, advice, place=f"at or before line {reader.line_num}") from None
        if not chunk.rows:
            return
        if reader.line_num != chunk.numbers[-1]:  # some quoted cell holds a line break
            chunk.numbers[1:] += np.cumsum(["".join(row).count("\n") for row in chunk.rows[:-1]], dtype=int)
            for number, row in zip(chunk.numbers, chunk.rows, strict=True):
                if any(row_within_a_cell.search(cell) for cell in row):
                    raise log.fault(
                        "A quotation mark opens a cell and is never closed.", advice, place=f"line {number}"
                    )
        yield chunk
