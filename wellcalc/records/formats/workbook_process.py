"""The program that reads a workbook with python-calamine, in a process of its own. It imports nothing of wellcalc's.

calamine sets memory aside for every cell up to the last one that holds a value, and ends its process if there is not
enough. One stray cell far below a table can so take gigabytes, and only this process may be lost to that.

Its arguments are the file, the most bytes of memory that it may use, and the rows in a chunk. It answers with pickles:
first the names of the sheets; then, for each line that gives a sheet's index, that sheet's next rows as text.
A library's complaint about the file comes as a ValueError in place of an answer.
"""

import datetime
import inspect
import os
import pickle
import re
import sys
import threading
import time
from collections.abc import Iterator
from itertools import islice
from typing import Any

import psutil
from python_calamine import CalamineWorkbook, SheetTypeEnum

_OUT_OF_MEMORY = 3  # the exit code; Python's own for a fault in a program is 1
_WATCH_INTERVAL = 0.005  # s, in which memory fills by some 10 MB
# Which cells are merged does not matter here. calamine wants to be told so from 0.12 on, and had no such option before.
_SHEET_OPTIONS = inspect.signature(CalamineWorkbook.get_sheet_by_name).parameters
_WITHOUT_MERGED_CELLS = {"load_merged_cells": False} if "load_merged_cells" in _SHEET_OPTIONS else {}
_ISO_DURATION = re.compile(r"(-?)P(?:(\d{1,5})D)?T(\d{1,6})H(?:(\d\d?)M)?(?:(\d\d?(?:\.\d+)?)S)?")


def main(path: str, most_bytes: int, chunk_rows: int) -> None:
    threading.Thread(target=_watch_memory, args=[most_bytes], daemon=True).start()
    try:
        with open(path, "rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        _answer(names)
        sheets = [_chunks(book, name, chunk_rows) for name in names]
        for line in sys.stdin:
            _answer(next(sheets[int(line)], []))
    except MemoryError:
        os._exit(_OUT_OF_MEMORY)
    except BaseException as error:  # as is a panic in calamine's Rust
        _answer(ValueError(str(error)))


def _watch_memory(most_bytes: int) -> None:
    """Only Linux would enforce a limit that is set with `resource`."""
    process = psutil.Process()
    while process.memory_info().rss < most_bytes:
        time.sleep(_WATCH_INTERVAL)
    os._exit(_OUT_OF_MEMORY)


def _answer(content: object) -> None:
    sys.stdout.buffer.write(pickle.dumps(content))
    sys.stdout.buffer.flush()


def _chunks(book: CalamineWorkbook, name: str, chunk_rows: int) -> Iterator[list[list[str]]]:
    """Each chunk is a list of columns."""
    sheet = book.get_sheet_by_name(name, **_WITHOUT_MERGED_CELLS)
    if sheet.start is None:
        return
    rows = sheet.iter_rows()
    while chunk := list(islice(rows, chunk_rows)):
        left_margin = [[""] * len(chunk)] * sheet.start[1]
        yield left_margin + [_column_texts(column) for column in zip(*chunk, strict=True)]


def _column_texts(column: tuple[Any, ...]) -> list[str]:
    if set(map(type, column)) != {float}:
        return [_WRITERS.get(type(cell), str)(cell) for cell in column]
    if all(map(float.is_integer, column)) and max(map(abs, column)) < 1e15:
        return ("%d.0 " * len(column) % column).split()  # as repr spells them, in a third of the time
    return list(map(_number, column))


def _number(value: float) -> str:
    """Spelt so that 1.234 cannot be taken for a thousand."""
    text = repr(value)
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def _duration(value: datetime.timedelta) -> str:
    minutes, seconds = divmod(abs(value.total_seconds()), 60)
    return f"{'-' if value.days < 0 else ''}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"


def _text(value: str) -> str:
    """An .ods file's times from 24:00 on arrive as text such as PT25H30M00S. They are spelt as an .xlsx file's are."""
    duration = _ISO_DURATION.fullmatch(value) if value.startswith(("P", "-P")) else None
    if duration is None:
        return value
    days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
    span = datetime.timedelta(days, seconds, minutes=minutes, hours=hours)
    return _duration(-span) if duration[1] else str(datetime.datetime(1904, 1, 1) + span)


_WRITERS: dict[type, Any] = {datetime.timedelta: _duration, float: _number, str: _text}

if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
