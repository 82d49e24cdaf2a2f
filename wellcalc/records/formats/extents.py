"""How far each sheet of a workbook reaches, found without loading it.

calamine sets memory aside for every cell up to the last one that holds a value, and ends the process if there is not
enough. A cell that is only formatted costs nothing, and a sheet's own note of its size cannot be trusted.
"""

import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import IO

# calamine takes 32 bytes for a cell, so a workbook of few values stays near 100 MB, and none takes more than 1.6 GB.
_SPARE_CELLS, _CELLS_PER_VALUE, _MOST_CELLS = 3_000_000, 10, 50_000_000
_BLOCK = 1 << 22
_XLSX_TAG = re.compile(rb"<(?:\w+:)?(c|row)\b([^<>]*)>(\s*</(?:\w+:)?c>)?")
_XLSX_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{0,18})""")
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^<>]*)>")
_ODS_MARGIN = re.compile(rb'-cell(?: table:style-name="\w+")? table:number-columns-repeated="\d+"/></table:table-row>')
_ODS_ROW = re.compile(rb"<table:table-row(?![\w-])")
# [MS-XLS] 2.3: Formula, MulRk, RString, LabelSst, Number, Label, BoolErr and RK; and the start of a sheet.
_XLS_VALUES, _XLS_SEVERAL, _XLS_SHEET = {0x06, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}, 0xBD, 0x809


@dataclass
class Extent:
    rows: int = 0
    columns: int = 0
    values: int = 0  # cells that are written out with one

    def take(self, row: int, column: int, values: int = 1) -> None:
        """Both count from 1."""
        self.rows, self.columns, self.values = max(self.rows, row), max(self.columns, column), self.values + values

    @property
    def corner(self) -> str:
        letters, rest = "", self.columns
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.rows}"


def too_far(extents: list[Extent]) -> Extent | None:
    """The largest sheet, if together they need far more memory than their values do."""
    allowed = min(_SPARE_CELLS + _CELLS_PER_VALUE * sum(each.values for each in extents), _MOST_CELLS)
    if sum(each.rows * each.columns for each in extents) <= allowed:
        return None
    return max(extents, key=lambda each: each.rows * each.columns)


def of_archive(archive: zipfile.ZipFile) -> list[Extent]:
    """Of an .ods or .xlsx file."""
    if "content.xml" in archive.namelist():
        return _ods(_blocks(archive, "content.xml", b"</table:table-row>"))
    sheets = [name for name in archive.namelist() if re.search(r"(?i)sheet[^/]*(/[^/]*)?\.xml$", name)]
    bounds = [_xlsx_bound(archive, name) or _xlsx(archive, name) for name in sheets]
    return [_xlsx(archive, name) for name in sheets] if too_far(bounds) else bounds


def _blocks(archive: zipfile.ZipFile, name: str, end: bytes) -> Iterator[bytes]:
    """A member in pieces, each cut after an `end` if it has one."""
    rest = b""
    with archive.open(name) as member:
        while block := member.read(_BLOCK):
            before, found, rest = (rest + block).rpartition(end)
            yield before + found
    yield rest


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(letters.upper()[::-1]))


def _xlsx_bound(archive: zipfile.ZipFile, name: str) -> Extent | None:
    """The quick way for a long sheet: its stated size, rounded up, if one search finds no cell that may lie beyond."""
    extent, beyond = None, re.compile(b"")
    for block in _blocks(archive, name, b">"):
        if extent is None:
            stated = re.search(rb'<dimension ref="\w+:([A-Z])([1-9])(\d{1,8})"', block[:2000])
            if stated is None:
                return None
            column, lead, more = stated[1], stated[2], len(stated[3])
            extent = Extent((int(lead) + 1) * 10**more, _column_number(column))
            beyond = re.compile(rb'<c\b(?! r="[A-%s](?:\d{1,%d}|[1-%s]\d{%d})")' % (column, more, lead, more))
        if beyond.search(block) or re.search(rb":c\b", block):
            return None
        extent.values += block.count(b"</c>")
    return extent


def _xlsx(archive: zipfile.ZipFile, name: str) -> Extent:
    """A row or a cell that does not give its place follows the one before."""
    extent, row, column = Extent(), 0, 0
    for block in _blocks(archive, name, b">"):
        for tag, attributes, closed in _XLSX_TAG.findall(block):
            place = _XLSX_PLACE.search(attributes)
            letters, digits = place.groups() if place else (b"", b"")
            if tag == b"row":
                row, column = int(digits or row + 1), 0
                continue
            column = _column_number(letters) or column + 1
            if not closed and not attributes.endswith(b"/"):
                extent.take(int(digits or row), column)
    return extent


def _repeats(attributes: bytes) -> int:
    found = re.search(rb"""-repeated\s*=\s*["']\+?(\d{1,18})""", attributes) if b"-repeated" in attributes else None
    return int(found[1]) if found else 1


def _ods(blocks: Iterator[bytes]) -> list[Extent]:
    """A row or a cell may stand for many alike."""
    extents, row = [Extent()], 0
    for block in blocks:
        repeats = block.count(b"-repeated")
        if b"</table:table>" not in block and (not repeats or repeats == len(_ODS_MARGIN.findall(block))):
            # The quick way, for the middle of a long sheet. One of each row's tags is its own.
            tags = list(map(bytes.count, block.split(b"</table:table-row>"), repeat(b"<table:")))[:-1]
            row += len(tags)
            extents[-1].take(row, max(tags, default=1) - 1, sum(tags) - len(tags))
            continue
        before, *texts = _ODS_ROW.split(block)
        if b"</table:table>" in before:
            extents, row = [*extents, Extent()], 0
        for text in texts:
            last = text.rfind(
                b"office:", 0, text.find(b"</table:table-row>")
            )  # what follows the last value is only formatted
            filled = text[: text.find(b">", max(last, 0)) + 1]
            if b"-repeated" not in filled:
                row, column = row + 1, filled.count(b"<table:")
            else:
                row, column = row + _repeats(text.partition(b">")[0]), sum(map(_repeats, _ODS_CELL.findall(filled)))
            if last >= 0:
                extents[-1].take(row, column, filled.count(b"office:value-type"))
            if b"</table:table>" in text:
                extents, row = [*extents, Extent()], 0
    return extents


def of_xls(file: IO[bytes]) -> list[Extent]:
    """Each record of a cell begins with its row and column."""
    stream, extents, index = _workbook_stream(file.read()), [Extent()], 0
    while index + 8 <= len(stream):
        kind, size, row, column = struct.unpack_from("<4H", stream, index)
        if kind == _XLS_SHEET:
            extents.append(Extent())
        elif kind in _XLS_VALUES:
            values = size // 6 - 1 if kind == _XLS_SEVERAL else 1
            extents[-1].take(row + 1, column + values, values)
        index += 4 + size
    return extents


def _workbook_stream(content: bytes) -> bytes:
    """The one stream of a compound file that holds the sheets, by [MS-CFB] 2.2 to 2.6."""

    def numbers(block: bytes) -> list[int]:
        return [number for (number,) in struct.iter_unpack("<I", block)]

    def chain(source: bytes, size: int, table: list[int], sector: int) -> bytes:
        pieces: dict[int, bytes] = {}
        while sector < len(table) and sector not in pieces:
            pieces[sector], sector = source[sector * size : (sector + 1) * size], table[sector]
        return b"".join(pieces.values())

    shift, directory, small_table, further = struct.unpack_from("<30xH16xI8xI4xI", content)
    size = 4096 if shift == 12 else 512
    body, places = content[size:], numbers(content[76:512])
    while further * size < len(body) and len(places) < len(body) // size:
        *more, further = numbers(body[further * size : (further + 1) * size])
        places += more
    table = numbers(b"".join(body[place * size : (place + 1) * size] for place in places))
    entries = list(struct.iter_unpack("<64s52xII4x", chain(body, size, table, directory)))
    for name, start, length in entries:
        if name.decode("utf-16-le", "replace").partition("\0")[0].lower() in ("workbook", "book"):
            if length >= 4096:
                return chain(body, size, table, start)[:length]
            small = numbers(chain(body, size, table, small_table))
            return chain(chain(body, size, table, entries[0][1]), 64, small, start)[:length]
    return b""
