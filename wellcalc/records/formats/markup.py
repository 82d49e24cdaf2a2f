"""Solinst's XML and In-Situ's HTML.

Both are matched as text. No XML parser sees them, so no entity is ever expanded, and a wrong or missing
declaration of the encoding does no harm.
"""

import html
import re
from collections.abc import Iterator

from ...errors import TOO_LARGE
from ..settings import FileLog
from .sheet import CHUNK, Chunk, Row

_LONGEST_ROW = 4_000_000  # characters
_MOST_CELLS = 100  # in a row that one pattern reads
_ELEMENT = re.compile(r"<(\w+)>([^<]*)</\1>")


def xle_chunks(blocks: Iterator[str], log: FileLog) -> Iterator[Chunk]:
    """A header made from the channels' descriptions, then a row for each <Log>."""
    return _chunks(_xle_batches(blocks, log), first_number=0)


def html_chunks(blocks: Iterator[str], log: FileLog) -> Iterator[Chunk]:
    """A row for each <tr>."""
    return _chunks(map(_html_rows, _pieces(blocks, "</tr>", "</table>", log)), first_number=1)


def _pieces(blocks: Iterator[str], row_end: str, table_end: str, log: FileLog) -> Iterator[str]:
    """The text in pieces that hold whole rows."""
    rest = ""
    for block in blocks:
        text = rest + block
        last_end = max(text.rfind(row_end), text.rfind(row_end.upper()))
        cut = last_end + len(row_end) if last_end >= 0 else 0
        rest = text[cut:]
        if len(rest) > _LONGEST_ROW:
            advice = "Export it again, or as CSV."
            raise log.fault(f"It holds megabytes of text without a {row_end}.", advice, kind=TOO_LARGE)
        if cut:
            yield text[:cut]
    if table_end.lower() not in rest.lower():
        raise log.fault(f"It is cut off: it ends before {table_end}.", "Copy or export it again.")


def _chunks(batches: Iterator[list[Row]], first_number: int) -> Iterator[Chunk]:
    waiting: list[Row] = []
    for batch in batches:
        waiting += batch
        if len(waiting) >= CHUNK:
            yield Chunk.starting_at(first_number, waiting)
            first_number += len(waiting)
            waiting = []
    if waiting:
        yield Chunk.starting_at(first_number, waiting)


def _uniform_rows(piece: str, pattern: str, opener: str) -> list[Row]:
    """The rows of a piece if one pattern reads them all; else none, and it must be taken apart row by row."""
    rows = re.findall(pattern, piece)
    return rows if rows and len(rows) == piece.count(opener) and isinstance(rows[0], tuple) else []


def _xle_batches(blocks: Iterator[str], log: FileLog) -> Iterator[list[Row]]:
    headings: dict[str, str] = {}  # by tag
    for piece in _pieces(blocks, "</Log>", "</Data>", log):
        piece = re.sub(r"<!--.*?(?:-->|\Z)", "", piece, flags=re.S) if "<!--" in piece else piece
        if not headings:
            head, _, piece = piece.partition("<Data>")
            headings = {"Date": "Date", "Time": "Time"} | ({"ms": "ms"} if "<ms>" in piece else {}) | _channels(head)
            yield [list(headings.values())]
        yield _xle_rows(piece, list(headings), log)


def _channels(head: str) -> dict[str, str]:
    channels = {}
    for number, text in re.findall(r"<Ch(\d+)_data_header>(.{0,4000}?)</Ch\1_data_header>", head, re.S):
        facts = {tag: value.strip() for tag, value in _ELEMENT.findall(text)}
        channels[f"ch{number}"] = f"{facts.get('Identification', '')} [{facts.get('Unit', '')}]"
    return channels


def _xle_rows(piece: str, tags: list[str], log: FileLog) -> list[Row]:
    pattern = r"<Log[^>]*>\s*" + "".join(rf"<{tag}>([^<]*)</{tag}>\s*" for tag in tags) + "</Log>"
    if rows := _uniform_rows(piece, pattern, "<Log"):
        return rows
    entries = piece.split("</Log>")[:-1]
    if len(entries) != len(re.findall(r"<Log\b", piece)):
        raise log.fault("It is damaged: a <Log> is not opened or not closed.", "Copy or export it again.")
    cells_by_tag = (dict(_ELEMENT.findall(entry.rpartition("<Log")[2])) for entry in entries)
    return [[cells.get(tag, "") for tag in tags] for cells in cells_by_tag]


def _html_rows(piece: str) -> list[Row]:
    width = min(piece.count("<td", piece.rfind("<tr")), _MOST_CELLS)
    pattern = r"<tr[^>]*>\s*" + r"<td[^>]*>([^<&]*)</td>\s*" * width + "</tr>"
    return _uniform_rows(piece, pattern, "<tr") or [
        [html.unescape(re.sub(r"<[^<>]*>", "", cell)).strip() for cell in re.split(r"(?i)<t[dh]\b[^<>]*>", row)[1:]]
        for row in re.split(r"(?i)<tr\b", piece)[1:]
    ]
