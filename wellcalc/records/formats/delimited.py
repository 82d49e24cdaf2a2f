"""Text whose cells are parted by a comma, a semicolon, a tab, a bar or blanks."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from ..columns.cells import MONTH, is_value, shape
from ..settings import FileLog
from .sheet import CHUNK, Chunk, Row, Sheet

_LONGEST_LINE = 100_000
_REMARK = re.compile(r"(?<=\d)[ \t]+#(?![A-Z/0]+[!?]?(?:\s|$)).*")  # but not #N/A or #DIV/0!
_TWO_NUMBERS = re.compile(r"-?0+(?:[eE][-+]?0+)?\s+-?0[-+0eE:/.\s]*")
_NAMED_MONTH = re.compile(rf"(?im)^ *(?:\d\d? {MONTH}|{MONTH} \d\d?,?) \d{{2,4}}\b")
_MERIDIAN = re.compile(r" (?=[AaPp]\.?[Mm]\b)(?<=:\d\d )")


def sheet(first: str, blocks: Iterator[str], log: FileLog) -> Sheet:
    """`first` is the first of `blocks`."""

    def pieces() -> Iterator[Iterable[str]]:
        for block in blocks:
            if len(block) - block.rfind("\n") > _LONGEST_LINE:
                raise log.fault("has a line far too long for a table. Save it with one reading on each line.")
            result.closing = block[-200:] or result.closing
            yield io.StringIO(_unblank(block) if delimiter == " " else block)

    delimiter = _delimiter([line[:2000] for line in first.split("\n", CHUNK)[:CHUNK]])
    lines = chain.from_iterable(pieces())
    chunks = _blank_chunks(lines) if delimiter == " " else _csv_chunks(lines, delimiter, log)
    result = Sheet(chunks, "line", delimiter, first[:200_000])
    return result


def _unblank(text: str) -> str:
    """Remove the blanks that part no cells: before AM or PM, round a month's name, and in a closing remark."""
    text = _REMARK.sub("", text) if "#" in text else text
    if text.lower() == text.upper():
        return text
    return _NAMED_MONTH.sub(lambda date: "-".join(date[0].replace(",", "").split()), _MERIDIAN.sub("", text))


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _unblank(line).replace('"', "").split()
    return next(csv.reader([line.rstrip()], delimiter=delimiter, skipinitialspace=True), [])


def _delimiter(lines: list[str]) -> str:
    """The delimiter under which most lines are rows of numbers."""
    shapes = Counter(map(shape, lines))
    found: dict[str, Counter[tuple[str, ...]]] = {}
    for delimiter in "\t;|, ":
        found[delimiter] = Counter()
        for line, times in shapes.items():
            if delimiter in line or (delimiter == " " and "\t" in line):
                row = _split(line, delimiter)
                if sum(map(is_value, row)) > 1:
                    found[delimiter][tuple(row)] += times
    rows = {delimiter: each.total() for delimiter, each in found.items()}
    even = {delimiter: len(set(map(len, each))) == 1 for delimiter, each in found.items()}
    if even[" "] and (rows[" "] > rows["\t"] or not even["\t"]) and not _gaps(found["\t"]):
        rows["\t"] = 0  # tabs that only line the columns up
    if rows[" "] >= rows[","] and any(_TWO_NUMBERS.fullmatch(cell) for row in found[","] for cell in row):
        rows[","] = 0  # decimal commas in columns parted by blanks
    if not any(rows.values()):
        return max(",;\t", key=lambda delimiter: sum(delimiter in line for line in lines))
    marked = max("\t;|,", key=lambda delimiter: rows[delimiter] * (1 if delimiter == "," else 1.5))
    return marked if 2 * rows[marked] >= rows[" "] else " "


def _gaps(rows: Iterable[tuple[str, ...]]) -> bool:
    """Whether rows of one width have empty cells, which splitting at blanks would lose."""
    return len({len(row) for row in rows}) == 1 and any("" in row for row in rows)


def _blank_chunks(lines: Iterator[str]) -> Iterator[Chunk]:
    done = 0
    while batch := list(islice(lines, CHUNK)):
        rows: list[Row] = [line.replace('"', "").split() for line in batch]
        yield np.arange(done + 1, done + len(rows) + 1), rows
        done += len(rows)


def _csv_chunks(lines: Iterator[str], delimiter: str, log: FileLog) -> Iterator[Chunk]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    unclosed = "a quotation mark opens a cell and is never closed. Close or remove it."
    swallowed = re.compile(rf"\n *[-+.]?\d[^\n]*{re.escape(delimiter)}\s*[-+.]?\d")
    while True:
        done = reader.line_num
        try:
            rows: list[Row] = list(islice(reader, CHUNK))
        except csv.Error:
            raise log.fault(f"a cell is far too long, or {unclosed}", f"at or before line {reader.line_num}") from None
        if not rows:
            return
        numbers = np.arange(done + 1, done + len(rows) + 1)
        if reader.line_num != numbers[-1]:  # some quoted cell holds a line break
            texts = [delimiter.join(row) for row in rows]
            numbers[1:] += np.cumsum([text.count("\n") for text in texts[:-1]], dtype=int)
            for number, row in zip(numbers, rows, strict=True):
                if any(swallowed.search(cell) for cell in row):
                    raise log.fault(unclosed, f"line {number}")
        yield numbers, rows
