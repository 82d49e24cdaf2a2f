"""The cells of the chosen columns, from the first reading to the end of the file."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter

import numpy as np

from ...errors import InputError
from ...log import count
from ..formats.sheet import Chunk, Row, Sheet
from ..settings import FileLog, Routine
from .cells import is_comment, is_value, kind_of, letters, pack, shape, text_of
from .layout import Layout


@dataclass(frozen=True)
class Body:
    """Packed cells by column, and where each row is in the file."""

    cells: dict[int, np.ndarray]
    numbers: np.ndarray
    noun: str
    log: FileLog

    def place(self, row: int) -> str:
        return f"{self.noun} {self.numbers[row]}"

    def places(self, rows: np.ndarray) -> str:
        shown = ", ".join(map(str, self.numbers[rows[:5]]))
        return f"{self.noun}{'s' if len(rows) > 1 else ''} {shown}{', ...' if len(rows) > 5 else ''}"

    def text(self, column: int, row: int) -> str:
        return text_of(self.cells[column][row])

    def fault(self, column: int, row: int, text: str) -> InputError:
        """An error that names the line and quotes the cell. `text` goes on from there."""
        return self.log.fault(f'"{self.text(column, row)}" {text}', self.place(row))

    def only(self, keep: np.ndarray) -> "Body":
        return Body(
            {index: cells[keep] for index, cells in self.cells.items()}, self.numbers[keep], self.noun, self.log
        )


def read_body(sheet: Sheet, head: Chunk, layout: Layout, wanted: list[int], extra: list[int], log: FileLog) -> Body:
    """Every row but comments. Column 0 is kept too, since remarks and trailers are written there."""
    parts: dict[int, list[np.ndarray]] = {index: [] for index in {0, *wanted, *extra}}
    numbers = []
    last: list[Row] = []
    reach = max(parts) + 1
    for places, rows in chain([(head[0][layout.body :], head[1][layout.body :])], sheet.chunks):
        last = [*last, *rows[-40:]][-40:]
        lengths = set(map(len, rows))
        if sheet.delimiter in (",", " ") and lengths != {layout.width}:
            _check_widths(zip(places, rows, strict=True), layout, wanted, sheet, log)
        if min(lengths) < reach:
            rows = [row if len(row) >= reach else [*row, *[""] * reach] for row in rows]
        for index, part in parts.items():
            part.append(pack(map(itemgetter(index), rows)))
        numbers.append(places)
    body = Body(
        {index: np.concatenate(parts.pop(index)) for index in list(parts)}, np.concatenate(numbers), sheet.noun, log
    )
    if not sheet.closing.endswith("\n"):
        _check_last_line(last, wanted, body)
    marked = np.flatnonzero(np.isin(letters(body.cells[0])[:, 0], list(b"#/%!`")))
    comments = marked[[is_comment(body.text(0, row)) for row in marked.tolist()]]
    if not len(comments):
        return body
    log.note(Routine(f"skipped {count(len(comments), 'comment')} ({body.places(comments)})."))
    return body.only(np.delete(np.arange(len(body.numbers)), comments))


def _check_widths(
    rows: Iterable[tuple[int, Row]], layout: Layout, wanted: list[int], sheet: Sheet, log: FileLog
) -> None:
    """Where a delimiter can also be part of a number, a row of another width has its cells in the wrong columns."""
    filled = max(index for index, kind in enumerate(layout.kinds) if kind) + 1
    for number, row in rows:
        if len(row) > layout.width and kind_of(row[layout.width]) == "number":
            cure = "Write numbers with a decimal point and no thousands separator, and give every column a heading."
        elif sheet.delimiter == " " and max(wanted) < len(row) < min(filled, layout.width):
            cure = "Blanks cannot show which is missing: write NA in its place, or complete a line that is cut off."
        else:
            continue
        if not is_comment(row[0]) and any(is_value(row[index]) for index in wanted if index < max(wanted)):
            line = sheet.delimiter.join(row)[:80]
            raise log.fault(
                f'"{line}" has {len(row)} cells, but the table has {layout.width}. {cure}', f"line {number}"
            )


def _check_last_line(rows: list[Row], wanted: list[int], body: Body) -> None:
    """A last line with no line end, and shorter than the even lines before it, was cut off."""
    *before, last = rows
    if len(before) < 2 or not last or not re.match(r'\s*"?[-+.\d]', last[0]):
        return
    short = len({len(row) for row in before}) == 1 and len(last) < len(before[0]) and len(last) <= max(wanted) + 1
    index = len(last) - 1
    if not short and index in wanted and len(before) > 5 and all(len(row) == len(last) for row in before):
        *others, own = (len(re.sub(r"^[-+0 ]*", "", shape(row[index]).strip())) for row in rows)
        fewer_digits = len(set(others)) == 1 and own < others[0]
        # Spreadsheets drop closing zeros, so this proves a cut only in a file that writes them.
        short = fewer_digits and any(row[index].strip().endswith("0") for row in before)
        if fewer_digits and not short:
            body.log.warn(f'it ends at "{last[-1].strip()}" with no line end. Check that it is not cut off.')
    if short:
        raise body.log.fault(
            f'the file stops short at "{last[-1].strip()}", and seems to be cut off. Copy it again, or delete this '
            "line; if the line is whole, add a line end after it.",
            body.place(-1),
        )
