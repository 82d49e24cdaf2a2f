"""Whose export a file is, and what it says outside its table."""

import re
from typing import NamedTuple

from ..clocks.zones import stated_zone
from ..columns.body import MAYBE_CUT_OFF
from ..columns.cells import Kind
from ..columns.layout import Layout
from ..settings import FileLog
from .makers import FORMATS, PLAIN, Format
from .sheet import Row, Sheet

_DATALOGGER = "Data file for DataLogger"  # the layout of .lev and .mon files, and of Diver-Office's CSV


class Header(NamedTuple):
    format: Format = PLAIN
    text: str = ""  # the lines above the headings, with a blank between their cells
    rows: tuple[Row, ...] = ()  # those above the readings
    zone: float | None = None  # the clock's hours east of Greenwich, if they or the headings say

    def find(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.text, re.I | re.M)


def read_header(sheet: Sheet, first_rows: list[Row], layout: Layout) -> Header:
    rows = tuple(first_rows[: layout.body])
    lines = [" ".join(filter(None, map(str.strip, row)))[:500] for row in rows]
    all_text = "\n".join([sheet.opening[:3000], *lines, " ".join(label.text for label in layout.labels)])
    formats = (known for known in FORMATS if re.search(known.sign, all_text, re.I | re.M))
    columns = zip(layout.labels, layout.kinds, strict=True)
    time_headings = " ".join(label.text for label, kind in columns if kind is not Kind.NUMBER)
    return Header(
        format=next(formats, PLAIN),
        text="\n".join([sheet.about, *lines[: layout.top]]),
        rows=rows,
        zone=stated_zone(time_headings, "\n".join(lines)),
    )


def check_ending(sheet: Sheet, log: FileLog) -> None:
    """A file in the DataLogger layout closes with a line that says so."""
    if _DATALOGGER in sheet.opening[:100] and "END OF" not in sheet.closing.upper():
        if not sheet.closing.endswith("\n"):
            raise log.fault("It is cut off: it ends in the middle of a line.", "Copy or export it again.")
        text = "The file lacks the closing line END OF DATA FILE, so it may be cut off."
        log.add(MAYBE_CUT_OFF.found(text, "Check its last reading's time."))
