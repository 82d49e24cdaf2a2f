"""Spreadsheets: .xlsx, .xls and .ods, through python-calamine."""

import datetime
import inspect
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, BinaryIO

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from ...errors import suggest
from ..settings import FileLog, Settings
from . import extents
from .sheet import CHUNK, MAX_BYTES, Chunk, Row, Sheet

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    RuntimeError,
    OverflowError,
    UnicodeError,
)
# Which cells are merged does not matter here. calamine wants to be told so from 0.12 on, and had no such option before.
_SHEET_OPTIONS = inspect.signature(CalamineWorkbook.get_sheet_by_name).parameters
_WITHOUT_MERGED_CELLS = {"load_merged_cells": False} if "load_merged_cells" in _SHEET_OPTIONS else {}
_ISO_DURATION = re.compile(r"(-?)P(?:(\d{1,5})D)?T(\d{1,6})H(?:(\d\d?)M)?(?:(\d\d?(?:\.\d+)?)S)?")


@contextmanager
def _guarded(log: FileLog) -> Iterator[None]:
    """Turn the libraries' complaints about a damaged file into ours."""
    try:
        yield
    except BaseException as error:
        # A panic in calamine's Rust derives from BaseException, and its class cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise log.fault(
            f"cannot be read as a workbook ({error}). It may be cut off, locked with a password, or another kind of "
            "binary file. Save it again as .xlsx or CSV."
        ) from None


def read_sheets(file: BinaryIO, settings: Settings, log: FileLog) -> dict[str, Sheet]:
    """The sheet that the settings name, or all of them."""
    with _guarded(log):
        _check_size(file, log)
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    wanted = settings.sheet
    if wanted is not None:
        chosen = [name for name in names if name.strip().lower() == wanted.strip().lower()]
        if not chosen and wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            chosen = [names[int(wanted) - 1]]
        if not chosen:
            raise log.fault(f"{settings.example('sheet', wanted)} names none of its sheets. {suggest(wanted, names)}")
        names = chosen
    return {name: Sheet(_chunks(book, name, log), "row") for name in names}


def _check_size(file: BinaryIO, log: FileLog) -> None:
    """A small archive can unpack to more than memory holds, and calamine stores a sheet's empty cells too."""
    if file.read(2) == b"PK":
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise log.fault("unpacks to more than the limit of 500 MB for a data file. Save the one sheet as CSV.")
            sheets = extents.of_archive(archive)
    else:
        file.seek(0)
        sheets = extents.of_xls(file)
    if largest := extents.too_far(sheets):
        raise log.fault(
            f"has a sheet that reaches to cell {largest.corner}, which is too large. Delete the stray cells "
            "(Ctrl+End leads to them), or save the table as CSV."
        )


def _chunks(book: CalamineWorkbook, name: str, log: FileLog) -> Iterator[Chunk]:
    with _guarded(log):
        sheet = book.get_sheet_by_name(name, **_WITHOUT_MERGED_CELLS)
        if sheet.start is None:
            return
        cells, done, margin = sheet.iter_rows(), 0, sheet.start[1]
        while batch := list(islice(cells, CHUNK)):
            columns = [[""] * len(batch)] * margin + [_texts(column) for column in zip(*batch, strict=True)]
            rows: list[Row] = list(zip(*columns, strict=True))
            yield np.arange(done + 1, done + len(rows) + 1), rows
            done += len(rows)


def _texts(column: tuple[Any, ...]) -> list[str]:
    if set(map(type, column)) != {float}:
        return [_WRITERS.get(type(cell), str)(cell) for cell in column]
    if all(map(float.is_integer, column)) and max(map(abs, column)) < 1e15:
        return ("%d.0 " * len(column) % column).split()  # as repr spells them, in a third of the time
    return _numbers(*column)


def _duration(value: datetime.timedelta) -> str:
    minutes, seconds = divmod(abs(value.total_seconds()), 60)
    return f"{'-' if value.days < 0 else ''}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"


def _numbers(*values: float) -> list[str]:
    """Spelt so that 1.234 cannot be taken for a thousand."""
    return [text + "0" if text[-4:-3] == "." and "e" not in text else text for text in map(repr, values)]


def _text(value: str) -> str:
    """An .ods file's times from 24:00 on arrive as text such as PT25H30M00S. They are spelt as an .xlsx file's are."""
    found = _ISO_DURATION.fullmatch(value) if value.startswith(("P", "-P")) else None
    if found is None:
        return value
    days, hours, minutes, seconds = (float(each or 0) for each in found.groups()[1:])
    span = datetime.timedelta(days, seconds, minutes=minutes, hours=hours)
    return _duration(-span) if found[1] else str(datetime.datetime(1904, 1, 1) + span)


_WRITERS: dict[type, Any] = {datetime.timedelta: _duration, float: lambda value: _numbers(value)[0], str: _text}
