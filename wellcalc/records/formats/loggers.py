"""Whose export a file is, and what it says outside its table."""

import re
from typing import NamedTuple

from ..clocks.zones import stated_zone
from ..columns.layout import Layout
from ..settings import FileLog
from .makers import FORMATS, PLAIN, Format
from .sheet import Row, Sheet

_DATALOGGER = "Data file for DataLogger"  # the layout of .lev and .mon files, and of Diver-Office's CSV


class Header(NamedTuple):
    format: Format
    text: str  # the lines above the headings, with a blank between their cells
    rows: list[Row]  # those above the readings
    zone: float | None  # the clock's hours east of Greenwich, if they or the headings say

    def find(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.text, re.I | re.M)


def read_header(sheet: Sheet, rows: list[Row], layout: Layout) -> Header:
    """`rows` are the file's first."""
    lines = [" ".join(filter(None, map(str.strip, row)))[:500] for row in rows[: layout.body]]
    whole = "\n".join([sheet.opening[:3000], *lines, " ".join(label.text for label in layout.labels)])
    found = next((each for each in FORMATS if re.search(each.sign, whole, re.I | re.M)), PLAIN)
    text = "\n".join([sheet.about, *lines[: layout.top]])
    times = (label.text for label, kind in zip(layout.labels, layout.kinds, strict=True) if kind != "number")
    return Header(found, text, rows[: layout.body], stated_zone(" ".join(times), "\n".join(lines)))


def check_ending(sheet: Sheet, log: FileLog) -> None:
    """A file in the DataLogger layout closes with a line that says so."""
    if _DATALOGGER in sheet.opening[:100] and "END OF" not in sheet.closing.upper():
        if not sheet.closing.endswith("\n"):
            raise log.fault("is cut off: it ends in the middle of a line. Copy or export it again.")
        log.warn("it lacks the closing line END OF DATA FILE, so it may be cut off. Check its last reading's time.")
