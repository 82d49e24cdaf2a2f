"""The cells of the chosen columns, from the first reading to the end of the file."""

import re
from dataclasses import dataclass, replace
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from ...errors import InputError
from ...findings import NOTE, WARNING, Code
from ...frontend import check_cancelled
from ...words import count
from ..formats.sheet import BLANKS, Chunk, Row, Sheet
from ..settings import FileLog, WayOut
from .cells import Kind, is_comment, is_value, kind_of, letters, pack, shape, text_of
from .headings import columns_with_values, may_be_reading
from .labels import read_label
from .layout import Layout

COMMENTS_SKIPPED = Code("comments-skipped", NOTE, "Lines of comment among the readings were skipped.", routine=True)
MAYBE_CUT_OFF = Code(
    "maybe-cut-off", WARNING, "A file ends as if it had been cut off.", "Check its last reading, or copy it again."
)

_MOST_PLACES = 5  # that a message lists
_MOST_FIGURES = 100  # places that its figures hold
# These are judgement.
_LAST_ROWS = 40  # against which the last line is judged
_LEAST_EVEN_ROWS = 6  # that must be written alike, before a shorter last number shows anything


@dataclass(frozen=True)
class Body:
    """Packed cells by column, and where each row is in the file."""

    cells: dict[int, np.ndarray]
    numbers: np.ndarray
    noun: str  # what they count
    log: FileLog

    def place(self, row: int) -> str:
        return f"{self.noun} {self.numbers[row]}"

    def places(self, rows: np.ndarray) -> str:
        shown = ", ".join(map(str, self.numbers[rows[:_MOST_PLACES]]))
        return f"{self.noun}{'s' if len(rows) > 1 else ''} {shown}{', ...' if len(rows) > _MOST_PLACES else ''}"

    def figures(self, rows: np.ndarray) -> dict[str, Any]:
        """For a finding about these rows: how many they are, and the file's numbers for the first of them."""
        return {"count": len(rows), "rows": self.numbers[rows[:_MOST_FIGURES]].tolist()}

    def text(self, column: int, row: int) -> str:
        cell = self.cells[column][row]
        return text_of(cell) if isinstance(cell, bytes) else f"{cell:.10g}"  # from an array in the scenario

    def fault(self, column: int, row: int, text: str, advice: str, **fields: Any) -> InputError:
        """An error that names the line and quotes the cell. `text` goes on from there."""
        return self.log.fault(f'"{self.text(column, row)}" {text}', advice, place=self.place(row), **fields)

    def ambiguity(self, column: int, row: int, text: str, way_out: WayOut) -> InputError:
        return self.log.ambiguity(f'"{self.text(column, row)}" {text}', way_out, self.place(row))

    def only(self, keep: np.ndarray) -> "Body":
        cells = {column: cells[keep] for column, cells in self.cells.items()}
        return replace(self, cells=cells, numbers=self.numbers[keep])


def read_body(sheet: Sheet, head: Chunk, layout: Layout, needed: list[int], further: list[int], log: FileLog) -> Body:
    """Every row but comments, with its `needed` and `further` columns. `head` is the chunk that was read already.

    Column 0 is kept too, since remarks and trailers are written there.
    """
    packed: dict[int, list[np.ndarray]] = {column: [] for column in {0, *needed, *further}}
    width = max(packed) + 1
    headed = layout.width
    numbers = []
    last_rows: list[Row] = []
    for chunk in chain([Chunk(head.numbers[layout.body :], head.rows[layout.body :])], sheet.chunks):
        check_cancelled()
        rows = chunk.rows
        last_rows = [*last_rows, *rows[-_LAST_ROWS:]][-_LAST_ROWS:]
        lengths = set(map(len, rows))
        if sheet.delimiter in (",", BLANKS) and lengths != {layout.width}:
            headed = _check_widths(chunk, layout, headed, needed, sheet.delimiter, log)
        if min(lengths) < width:
            rows = [row if len(row) >= width else [*row, *[""] * width] for row in rows]
        for column, parts in packed.items():
            parts.append(pack(map(itemgetter(column), rows)))
        numbers.append(chunk.numbers.astype(np.int32))
    cells = {column: np.concatenate(packed.pop(column)) for column in list(packed)}  # each is freed in its turn
    body = Body(cells, np.concatenate(numbers), sheet.noun, log)
    if not sheet.closing.endswith("\n"):
        _check_last_line(last_rows, needed, body)
    return _without_comments(body)


def _without_comments(body: Body) -> Body:
    marked = np.flatnonzero(np.isin(letters(body.cells[0])[:, 0], list(b"#/%!`")))
    comments = marked[[is_comment(body.text(0, row)) for row in marked.tolist()]]
    if not len(comments):
        return body
    text = f"Skipped {count(len(comments), 'comment')} ({body.places(comments)})."
    body.log.add(COMMENTS_SKIPPED.found(text, figures=body.figures(comments)))
    return body.only(np.delete(np.arange(len(body.numbers)), comments))


def _check_widths(chunk: Chunk, layout: Layout, headed: int, needed: list[int], delimiter: str, log: FileLog) -> int:
    """Where a delimiter can also be part of a number, a row of another width has its cells in the wrong columns.

    So many columns are `headed`, or more below the headings of a wider table. It returns how many are at the end.
    """
    full_width = min(columns_with_values(layout.kinds)[-1] + 1, layout.width)
    last_needed = max(needed)
    for number, row in zip(chunk.numbers, chunk.rows, strict=True):
        if len(row) > headed and delimiter != BLANKS and _are_headings(row):
            headed = len(row)
        if len(row) > headed and kind_of(row[headed]) is Kind.NUMBER:
            advice = "Write numbers with a decimal point and no thousands separator, and give every column a heading."
        elif delimiter == BLANKS and last_needed < len(row) < full_width:
            advice = "Blanks cannot show which is missing: write NA in its place, or complete a line that is cut off."
        else:
            continue
        if not is_comment(row[0]) and any(is_value(row[column]) for column in needed if column < last_needed):
            text = f'"{delimiter.join(row)[:80]}" has {len(row)} cells, but the table has {headed}.'
            raise log.fault(text, advice, place=f"line {number}")
    return headed


def _are_headings(row: Row) -> bool:
    return not may_be_reading(row) and not is_comment(row[0]) and any(read_label(cell).unit for cell in row)


def _check_last_line(rows: list[Row], needed: list[int], body: Body) -> None:
    """A last line with no line end, and shorter than the even lines before it, was cut off."""
    *before, last = rows
    widths = set(map(len, before))
    if len(before) < 2 or len(widths) > 1 or not last or not re.match(r'\s*"?[-+.\d]', last[0]):
        return
    width = widths.pop()
    column = len(last) - 1
    is_cut = len(last) < width and column <= max(needed)
    if len(last) == width and column in needed and len(before) >= _LEAST_EVEN_ROWS and _loses_decimals(rows, column):
        # Spreadsheets drop closing zeros, so this proves a cut only in a file that writes them.
        is_cut = any(row[column].strip().endswith("0") for row in before)
        if not is_cut:
            text = f'The file ends at "{last[-1].strip()}" with no line end.'
            body.log.add(MAYBE_CUT_OFF.found(text, "Check that it is not cut off."))
    if is_cut:
        raise body.log.fault(
            f'The file stops short at "{last[-1].strip()}", and seems to be cut off.',
            "Copy it again, or delete this line; if the line is whole, add a line end after it.",
            place=body.place(-1),
        )


def _loses_decimals(rows: list[Row], column: int) -> bool:
    """Whether all rows but the last have the same number of decimals, and the last has fewer."""
    *before, last = (len(re.sub(r"^[-+0 ]*", "", shape(row[column]).strip())) for row in rows)
    return len(set(before)) == 1 and last < before[0]
