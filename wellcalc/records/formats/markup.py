"""Solinst's XML and In-Situ's HTML.

Both are matched as text. No XML parser sees them, so no entity is ever expanded, and a wrong or missing
declaration of the encoding does no harm.
"""

import html
import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ..settings import FileLog
from .sheet import CHUNK, Chunk, Row

_LONGEST_ROW = 4_000_000
_ELEMENT = re.compile(r"<(\w+)>([^<]*)</\1>")


def _pieces(blocks: Iterator[str], row_end: str, table_end: str, log: FileLog) -> Iterator[str]:
    """The text in pieces that hold whole rows."""
    rest = ""
    for block in blocks:
        text = rest + block
        index = max(text.rfind(row_end), text.rfind(row_end.upper()))
        index = index + len(row_end) if index >= 0 else 0
        rest = text[index:]
        if len(rest) > _LONGEST_ROW:
            raise log.fault(f"holds megabytes of text without a {row_end}. Export it again, or as CSV.")
        if index:
            yield text[:index]
    if table_end.lower() not in rest.lower():
        raise log.fault(f"is cut off: it ends before {table_end}. Copy or export it again.")


def _chunks(rows: Iterator[list[Row]], first_number: int) -> Iterator[Chunk]:
    waiting: list[Row] = []
    for batch in chain(rows, [None]):
        waiting += batch or []
        if waiting and (batch is None or len(waiting) >= CHUNK):
            yield np.arange(first_number, first_number + len(waiting)), waiting
            first_number, waiting = first_number + len(waiting), []


def _quickly(piece: str, pattern: str, opener: str) -> list[Row]:
    """The rows of a piece if one pattern reads them all; else none, and it must be taken apart row by row."""
    rows = re.findall(pattern, piece)
    return rows if rows and len(rows) == piece.count(opener) and isinstance(rows[0], tuple) else []


def xle_chunks(blocks: Iterator[str], log: FileLog) -> Iterator[Chunk]:
    """A header made from the channels' descriptions, then a row for each <Log>."""

    def slowly(piece: str, tags: list[str]) -> list[Row]:
        entries = piece.split("</Log>")[:-1]
        if len(entries) != len(re.findall(r"<Log\b", piece)):
            raise log.fault("is damaged: a <Log> is not opened or not closed. Copy or export it again.")
        found = (dict(_ELEMENT.findall(entry.rpartition("<Log")[2])) for entry in entries)
        return [[entry.get(tag, "") for tag in tags] for entry in found]

    def rows() -> Iterator[list[Row]]:
        tags: list[str] = []
        for piece in _pieces(blocks, "</Log>", "</Data>", log):
            piece = re.sub(r"<!--.*?(?:-->|\Z)", "", piece, flags=re.S) if "<!--" in piece else piece
            if not tags:
                head, _, piece = piece.partition("<Data>")
                names = {"Date": "Date", "Time": "Time"} | ({"ms": "ms"} if "<ms>" in piece else {}) | _channels(head)
                tags = list(names)
                yield [list(names.values())]
            pattern = r"<Log[^>]*>\s*" + "".join(rf"<{tag}>([^<]*)</{tag}>\s*" for tag in tags) + "</Log>"
            yield _quickly(piece, pattern, "<Log") or slowly(piece, tags)

    return _chunks(rows(), 0)


def _channels(head: str) -> dict[str, str]:
    channels = {}
    for number, text in re.findall(r"<Ch(\d+)_data_header>(.{0,4000}?)</Ch\1_data_header>", head, re.S):
        facts = {tag: value.strip() for tag, value in _ELEMENT.findall(text)}
        channels[f"ch{number}"] = f"{facts.get('Identification', '')} [{facts.get('Unit', '')}]"
    return channels


def html_chunks(blocks: Iterator[str], log: FileLog) -> Iterator[Chunk]:
    """A row for each <tr>."""

    def slowly(piece: str) -> list[Row]:
        return [
            [html.unescape(re.sub(r"<[^<>]*>", "", cell)).strip() for cell in re.split(r"(?i)<t[dh]\b[^<>]*>", row)[1:]]
            for row in re.split(r"(?i)<tr\b", piece)[1:]
        ]

    def rows() -> Iterator[list[Row]]:
        for piece in _pieces(blocks, "</tr>", "</table>", log):
            width = min(piece.count("<td", piece.rfind("<tr")), 100)
            pattern = r"<tr[^>]*>\s*" + r"<td[^>]*>([^<&]*)</td>\s*" * width + "</tr>"
            yield _quickly(piece, pattern, "<tr") or slowly(piece)

    return _chunks(rows(), 1)
