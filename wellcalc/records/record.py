"""A file's times and readings, as it gives them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..findings import NOTE, Code
from ..log import count
from ..units import LENGTH, RATE, Unit, describe, parse_unit
from .clocks.assembly import read_clock
from .clocks.elapsed import stated_unit
from .clocks.stamps import Stamps
from .clocks.timing import Timing, read_timing, serial_column
from .columns import rows
from .columns.body import Body, read_body
from .columns.calendar import find_calendar
from .columns.cells import GOOD, MISSING
from .columns.choice import AIR, ANYTHING, HISTORY, Columns, Ranks, choose_columns, lasts
from .columns.choice import describe as describe_column
from .columns.labels import PRESSURE, Label, find_unit
from .columns.layout import GAUGED, Layout, find_layout
from .columns.legend import explain
from .columns.numbers import Numbers, dialect_of, read_numbers
from .formats import loggers
from .formats.makers import Format
from .formats.sheet import Chunk, Sheet
from .formats.sources import open_sheets
from .reference import Reference, reference_of
from .settings import FileLog, Routine, Settings


@dataclass(frozen=True)
class Record:
    """Readings in order of time, in the file's unit."""

    timing: Timing
    values: np.ndarray
    unit: Unit
    kind: str  # a `reading`; or "air", or "depth" or "" where the heading leaves it open
    heading: str
    time_heading: str
    format: Format
    reference: Reference
    columns: Columns
    lasting: bool  # its times are the running total of the steps' durations

    @property
    def length_unit(self) -> Unit:
        """The unit in which a change of level is shown."""
        return self.unit if self.unit.dimension == LENGTH else parse_unit("m")


def read_record(file: Path, settings: Settings, log: FileLog, ranks: Ranks = ANYTHING) -> Record:
    """`ranks` says which kind of column is wanted most."""
    first_step = len(log.entries)
    with open_sheets(file, settings, log) as sheets:
        sheet_name, sheet, head, layout = _find_table(sheets, ranks, settings, log)
        header = loggers.read_header(sheet, head[1], layout)
        layout, maker = find_calendar(explain(layout, header), settings.time_unit is not None), header.format.maker
        columns = choose_columns(layout, ranks, settings, log)
        above = sum(bool("".join(row).strip()) for row in head[1][: layout.top])
        if above and not maker:
            log.note(Routine(f"skipped {count(above, sheet.noun)} above the table."))
        if layout.passed > 2:
            log.warn(f"another table lies above {sheet.noun} {head[0][layout.top]}, and is not read.")
        unread = _unread_dates(layout, columns)
        extra = [*columns.series, *layout.fields.values(), *unread, *([] if columns.zone is None else [columns.zone])]
        body = read_body(sheet, head, layout, [*columns.times, columns.reading], extra, log)
        loggers.check_ending(sheet, log)
    dialect = dialect_of(layout.sample, sheet.delimiter, settings)
    stamps = read_clock(body, layout, columns, dialect)
    numbers = {
        index: read_numbers(body, index, dialect) for index in (*columns.times, columns.reading) if index not in stamps
    }
    readings = numbers.pop(columns.reading)
    label = layout.labels[columns.reading]
    rows.mark_no_data(body, readings.values, readings.status, steady=ranks is not HISTORY)
    needed = _needed_times(body, layout, columns, numbers, stamps, settings)
    if ranks is HISTORY:
        rows.check_no_gaps(body, needed, columns.reading, readings.status)
    keep = rows.sift(body, layout, needed, columns.reading, readings.status)
    if not keep.any():
        raise log.fault(f"holds no readings in {describe_column(layout, columns.reading)}. Check the export.")
    if not keep.all():
        body, stamps = body.only(keep), {index: each.only(keep) for index, each in stamps.items()}
        numbers = {index: Numbers(each.values[keep], each.status[keep], each.unit) for index, each in numbers.items()}
    for index in columns.series:
        rows.check_one_series(body, index, layout.labels[index].name)
    evidence, time_column = header.text if header.format.dates_agree else "", list(needed)[-1]
    meaning = partial(_meaning, label, describe_column(layout, columns.reading), readings, ranks, settings, log)
    timing, (unit, kind) = _both(
        partial(read_timing, body, layout, columns, numbers, stamps, evidence, settings), meaning
    )
    for index in unread:
        rows.check_unread_dates(body, index, timing)
    lasting = ranks is HISTORY and lasts(layout, time_column)
    if lasting:
        timing = replace(timing, seconds=np.cumsum(timing.seconds))
    order = rows.in_order(body, timing, time_column)
    timing = replace(timing.only(order), zone=header.zone if timing.zone is None else timing.zone)
    if not timing.elapsed:
        timing = replace(timing, seconds=timing.seconds - timing.seconds[0])
    plain = sum(map(bool, layout.kinds)) == 2 and label.name == kind
    source = "" if plain else f" from {describe_column(layout, columns.reading)}"
    source += f", on sheet {sheet_name}" if sheet_name else f", as {maker} exports it" if maker else ""
    what = {"": "", "air": " of air pressure"}.get(kind, f" of {kind}")
    read: dict[str, Any] = {"readings": int(keep.sum()), "what": f"{what} in {unit.label}".strip()}
    said = f"read {count(read['readings'], 'reading')} {read['what']}{source}."
    # Which column or sheet was taken is a choice that the user should see, unless it was asked for.
    chosen = not (plain or maker or settings.column) or (sheet_name and not settings.sheet)
    told = (Code("uncoded-note", NOTE, "").found if chosen else Routine)(said, figures=read)  # TRANSITION
    log.entries.insert(first_step, log.of_file(told))
    values, time_heading = readings.values[keep][order], layout.labels[time_column].text
    return Record(
        timing=timing,
        values=values,
        unit=unit,
        kind=kind,
        heading=label.text,
        time_heading=time_heading,
        format=header.format,
        reference=reference_of(label, columns.reading, kind, unit, header, settings),
        columns=columns,
        lasting=lasting,
    )


def _unread_dates(layout: Layout, columns: Columns) -> list[int]:
    """Columns that are headed as dates, beside times of day, but hold none that is known."""
    headed = (index for index, label in enumerate(layout.labels) if re.search(r"\bdat(e|um)|fecha", label.name))
    alone = columns.date is None and columns.time is not None
    return [index for index in headed if alone and not layout.kinds[index]]


def _both(times: Callable[[], Timing], meaning: Callable[[], tuple[Unit, str]]) -> tuple[Timing, tuple[Unit, str]]:
    """What a file leaves open about its times and about its readings is asked in one message."""
    try:
        timing = times()
    except InputError as first:
        try:
            meaning()
        except InputError as second:
            raise InputError(f"{first}\n{second}") from None
        raise
    return timing, meaning()


def _find_table(
    sheets: dict[str, Sheet], ranks: Ranks, settings: Settings, log: FileLog
) -> tuple[str, Sheet, Chunk, Layout]:
    tables = []
    for sheet_name, sheet in sheets.items():
        head = next(sheet.chunks, None)
        if head is not None and (layout := find_layout(head[1], sheet.delimiter)):
            tables.append((sheet_name, sheet, head, layout))
    tables = [table for table in tables if any(label.role == "time" for label in table[3].labels)] or tables
    # Of a workbook that holds a well and its barometer, each is read from its own sheet.
    tables = [table for table in tables if _holds_only_air(table[3]) == (ranks is AIR)] or tables
    if not tables:
        raise log.fault(
            "holds no readings: no row has both a time and a number. It may be cut off, or lack a column. "
            'A table looks like "time [min],drawdown [m]", with a reading on each line below.'
        )
    if len(tables) > 1:
        names = [table[0] for table in tables]
        likely = max(
            tables, key=lambda table: (any(each.role in GAUGED for each in table[3].labels), len(table[3].sample))
        )
        raise log.fault(
            f"has tables on the sheets {', '.join(names)}. {settings.remedy('sheet', likely[0], 'Keep one')}"
        )
    return tables[0]


def _holds_only_air(layout: Layout) -> bool:
    roles = {label.role for label, kind in zip(layout.labels, layout.kinds, strict=True) if kind == "number"}
    return roles - {"time", "ms", "other"} == {"air"}


def _needed_times(
    body: Body,
    layout: Layout,
    columns: Columns,
    numbers: dict[int, Numbers],
    stamps: dict[int, Stamps],
    settings: Settings,
) -> dict[int, np.ndarray]:
    """The status of the cells without which a reading has no time."""
    if columns.date is not None and columns.time is not None:
        dates = stamps[columns.date]
        blank = (body.cells[columns.date] == b"") & (stamps[columns.time].status == GOOD)
        source = np.maximum.accumulate(np.where(dates.status == GOOD, np.arange(len(blank)), 0))
        if blank.any():
            body.log.note("carried each date down to the rows that have none.")
            stamps[columns.date] = dates.only(np.where(blank, source, np.arange(len(blank))))
    timed = [index for index, each in stamps.items() if each.parts.any()]
    serial = serial_column(layout, columns, numbers, stamps, settings)
    needed = {} if serial is None else {serial: numbers[serial].status}
    if timed or not columns.elapsed:
        needed |= {index: each.status for index, each in stamps.items()}
    if columns.elapsed and serial is None:
        fullest = min(columns.elapsed, key=lambda index: int((numbers[index].status == MISSING).sum()))
        needed = needed or {fullest: numbers[fullest].status}
    return needed


def _meaning(
    label: Label, column: str, readings: Numbers, ranks: Ranks, settings: Settings, log: FileLog
) -> tuple[Unit, str]:
    """The readings' unit and kind."""
    given = find_unit(settings.unit) if settings.unit else None
    if settings.unit is not None and not given:
        raise log.fault(
            f"{settings.example('unit', settings.unit)} is not a known unit of length, pressure or rate. "
            "Write one such as m, cm, ft, kPa, psi or L/s."
        )
    likely = _likely_unit(
        "air" if ranks is AIR else "discharge" if ranks[0] == ("discharge",) else label.role, readings
    )
    unit = stated_unit(label, readings.unit, given, "unit", likely, settings)
    if isinstance(unit, str):
        raise log.fault(f"{column} {unit}")
    kind = settings.reading or ("" if label.role in ("other", "time", "ms") else label.role)
    if settings.reading and label.role == "air":
        if settings.column is None:
            raise log.fault(
                f"{column} holds air pressure, not {kind}. Give the well's file, and this as its barometer."
            )
        log.warn(f"took {column} for {kind}, as {settings.name('reading')} says, though it seems to be air pressure.")
    elif settings.reading and label.role not in ("", "depth", kind):
        log.note(f'took "{label.text}" for {kind}, as {settings.name("reading")} says.')
    kind = kind or {RATE: "discharge", PRESSURE: "pressure"}.get(unit.dimension, "")
    if unit.dimension not in ((RATE,) if kind == "discharge" else (LENGTH, PRESSURE)):
        measure = "a pressure" if unit.dimension == PRESSURE else describe(unit.dimension)
        raise log.fault(
            f"{column} cannot hold {kind or 'readings'} in {unit.label}, which measures {measure}. "
            f"Check {settings.name('unit')} and {settings.name('reading')}."
        )
    return unit, kind


def _likely_unit(role: str, readings: Numbers) -> str:
    """An example for a file that gives none. Air pressure is always near 10 m of water, which shows its unit."""
    values = readings.values[readings.status == GOOD]
    if role != "air" or np.median(values) <= 0:
        return {"discharge": "L/s", "pressure": "kPa"}.get(role, "m")
    units = filter(None, map(find_unit, ("hPa", "kPa", "Pa", "bar", "psi", "m", "inHg")))
    return min(units, key=lambda unit: abs(np.log(np.median(values) * unit.size / 10))).label
