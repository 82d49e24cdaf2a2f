"""Opening a data file: its size, its encoding, and its format, which is told by its content."""

import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import TextIO

from ...scenario.text import as_text
from ..settings import FileLog, Settings
from . import delimited, markup
from .sheet import MAX_BYTES, Sheet

_BLOCK = 1 << 20
_BINARY = "is a binary or damaged file, not text or a workbook. Export it from the logger's software as CSV."
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def open_sheets(file: Path, settings: Settings, log: FileLog) -> Iterator[dict[str, Sheet]]:
    """A workbook's sheets by name, or a text file's one sheet under the name ""."""
    try:
        status = file.stat()
        if not stat.S_ISREG(status.st_mode):
            raise log.fault("is not an ordinary file. Give the path of a table or a logger's export.")
        if status.st_size > MAX_BYTES:
            raise log.fault(
                f"its {status.st_size / 1e6:,.0f} MB pass the limit of 500 MB for a data file. "
                "Export only the period of the test."
            )
        with open(file, "rb") as binary:
            start = binary.read(4096)
            binary.seek(0)
            if start.startswith(_WORKBOOK_MARKS):
                from .workbooks import read_sheets

                yield read_sheets(binary, settings, log)
                return
            if settings.sheet is not None:
                raise log.fault(f"is not a workbook, so it has no sheets. Remove {settings.name('sheet')}.")
            text = as_text(binary)
            if text is None:
                raise log.fault(_BINARY)
            with text:
                yield {"": _text_sheet(_blocks(text, log), log)}
    except OSError as error:
        raise log.fault(f"cannot be read ({error.strerror or error}). {path_advice(file, settings)}") from None


def path_advice(file: Path, settings: Settings) -> str:
    """What to do about a file that is not found."""
    if re.search(r"[\x00-\x1f]", str(file)):
        return "In double quotes a backslash begins an escape, and here one has. Write / in a path in place of \\."
    if any("\\" in part for part in file.parts if part != file.anchor):
        return "Only on Windows does a backslash part folders. Write / in its place, which works everywhere."
    return "Check the path." + (" It counts from the scenario's folder." if settings.in_scenario else "")


def _blocks(text: TextIO, log: FileLog) -> Iterator[str]:
    """The text in pieces that end with a line, unless the line is very long."""
    while block := text.read(_BLOCK):
        block += text.readline(_BLOCK)
        if "\0" in block:
            raise log.fault(_BINARY)
        yield block.replace("\x1a", "")  # DOS ends a file with this mark


def _text_sheet(blocks: Iterator[str], log: FileLog) -> Sheet:
    first = next(blocks, "")
    if not first.strip():
        raise log.fault("is empty, so it holds no readings. Export or save it again.")
    blocks = chain([first], blocks)
    if first.lstrip().startswith("<"):
        if "<!ENTITY" in first:
            raise log.fault("declares XML entities, which are never expanded. Export it again from the logger.")
        if re.search(r"<Body_xle\b", first, re.I):
            about = first[:20_000].partition("<Data>")[0]
            return Sheet(markup.xle_chunks(blocks, log), "log", opening=first[:20_000], about=about)
        if re.search(r"<(html|table)\b", first, re.I):
            return Sheet(markup.html_chunks(blocks, log), "table row", opening=first[:200_000])
        if first.lstrip().startswith("<?xml"):
            raise log.fault("is XML, but not a Solinst .xle file, or is cut off. Export it again, or as CSV.")
    return delimited.sheet(first, blocks, log)
