"""From a file to a record: its table, the columns that are wanted, and the rows that are readings."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..findings import NOTE, WARNING, Code
from ..words import count
from .clocks.assembly import TimeCells, read_time_cells
from .clocks.reading import needed_times, read_timing
from .clocks.timing import Timing
from .columns import rows
from .columns.body import read_body
from .columns.calendar import find_calendar
from .columns.cells import Kind
from .columns.choice import Wanted
from .columns.headings import columns_with_values
from .columns.labels import GAUGED, Role
from .columns.layout import Layout, find_layout
from .columns.legend import explain
from .columns.meaning import meaning_of
from .columns.numbers import dialect_of, read_numbers
from .columns.times import Columns, choose_columns, gives_durations
from .formats.loggers import Header, check_ending, read_header
from .formats.sheet import Chunk, Sheet
from .formats.sources import open_sheets
from .record import Record, StepEnds, tell_count
from .reference import reference_of
from .settings import FileLog, Settings

TITLE_SKIPPED = Code("title-skipped", NOTE, "Lines above a file's table were skipped.", routine=True)
TABLE_PASSED_OVER = Code(
    "table-passed-over",
    WARNING,
    "Another table of the same shape lies above the one that was read.",
    "If it holds readings too, join the tables, or give each its own file.",
)

_MOST_PASSED_OVER = 2  # rows like readings that may be facts about the test; judgement


class _Table(NamedTuple):
    sheet_name: str
    sheet: Sheet
    head: Chunk  # the sheet's first
    layout: Layout


def parse_file(file: Path, wanted: Wanted, settings: Settings, log: FileLog) -> Record:
    with open_sheets(file, settings, log) as sheets:
        table = _find_table(sheets, wanted, settings, log)
        header = read_header(table.sheet, table.head.rows, table.layout)
        layout = find_calendar(explain(table.layout, header), settings.time_unit is not None)
        columns = choose_columns(layout, wanted, settings, log)
        _tell_of_rows_above(table, layout, header, log)
        further = [*columns.series, *layout.fields.values(), *_unread_dates(layout, columns)]
        further += [] if columns.zone is None else [columns.zone]
        body = read_body(table.sheet, table.head, layout, [*columns.times, columns.reading], further, log)
        check_ending(table.sheet, log)

    dialect = dialect_of(layout.sample, table.sheet.delimiter, settings)
    cells = read_time_cells(body, layout, columns, dialect)
    readings = read_numbers(body, columns.reading, dialect)
    rows.mark_no_data(body, readings.values, readings.status, may_leap=wanted is Wanted.STEPS)
    time_statuses = needed_times(cells, settings)
    if wanted is Wanted.STEPS:
        rows.check_no_gaps(body, time_statuses, columns.reading, readings.status)
    keep = rows.sift(body, layout, time_statuses, columns.reading, readings.status)
    if not keep.any():
        raise log.fault(f"It holds no readings in {layout.describe(columns.reading)}.", "Check the export.")
    if not keep.all():
        cells = cells.only(keep)
        body = cells.body
        readings = readings.only(keep)
    for column in columns.series:
        rows.check_one_series(body, column, layout.labels[column].name)

    # What a file leaves open about its times and about its readings is asked in one message.
    errors = []
    try:
        timing = read_timing(cells, header.text if header.format.dates_agree else "", settings)
    except InputError as error:
        errors.append(error)
    try:
        unit, kind = meaning_of(layout, columns.reading, readings, wanted, settings, log)
    except InputError as error:
        errors.append(error)
    if errors:
        raise _as_one(*errors)

    time_column = list(time_statuses)[-1]
    sums_durations = wanted is Wanted.STEPS and gives_durations(layout, time_column)
    timing, order = _in_order(timing, cells, time_column, sums_durations)
    label = layout.labels[columns.reading]
    record = Record(
        timing=timing if timing.zone is not None else replace(timing, zone=header.zone),
        values=readings.values[order],
        unit=unit,
        kind=kind,
        format=header.format,
        reference=reference_of(label, columns.reading, kind, unit, header, settings),
        heading=label.text,
        time_heading=layout.labels[time_column].text,
        step_ends=None if columns.end is None else StepEnds(columns.end, columns.end in columns.times),
        sums_durations=sums_durations,
    )
    _tell_what_was_read(record, table.sheet_name, layout, columns.reading, settings, log)
    return record


def _find_table(sheets: dict[str, Sheet], wanted: Wanted, settings: Settings, log: FileLog) -> _Table:
    tables = []
    for name, sheet in sheets.items():
        head = next(sheet.chunks, None)
        if head is not None and (layout := find_layout(head.rows, sheet.delimiter)):
            tables.append(_Table(name, sheet, head, layout))
    tables = [table for table in tables if _has_role(table.layout, Role.TIME)] or tables
    # Of a workbook that holds a well and its barometer, each is read from its own sheet.
    tables = [table for table in tables if _holds_only_air(table.layout) == (wanted is Wanted.AIR)] or tables
    if not tables:
        raise log.fault(
            "It holds no readings: no row has both a time and a number. It may be cut off, or lack a column.",
            'A table looks like "time [min],drawdown [m]", with a reading on each line below.',
        )
    if len(tables) > 1:
        with_levels = [table for table in tables if _has_role(table.layout, *GAUGED)]
        longest = max(with_levels or tables, key=lambda table: len(table.layout.sample))
        raise log.ambiguity(
            f"It has tables on the sheets {', '.join(table.sheet_name for table in tables)}.",
            settings.way_out("sheet", longest.sheet_name, "Keep one", likely=len(with_levels) == 1),
        )
    return tables[0]


def _has_role(layout: Layout, *roles: Role) -> bool:
    return any(label.role in roles for label in layout.labels)


def _holds_only_air(layout: Layout) -> bool:
    roles = {layout.labels[column].role for column in layout.columns_of(Kind.NUMBER)}
    return roles - {Role.TIME, Role.MILLISECONDS, Role.OTHER} == {Role.AIR}


def _tell_of_rows_above(table: _Table, layout: Layout, header: Header, log: FileLog) -> None:
    noun = table.sheet.noun
    filled = sum(bool("".join(row).strip()) for row in table.head.rows[: layout.top])
    if filled and not header.format.maker:
        log.add(TITLE_SKIPPED.found(f"Skipped {count(filled, noun)} above the table.", figures={"count": filled}))
    if layout.passed_over > _MOST_PASSED_OVER:
        top = int(table.head.numbers[layout.top])
        log.add(
            TABLE_PASSED_OVER.found(f"Another table lies above {noun} {top}, and is not read.", figures={"row": top})
        )


def _unread_dates(layout: Layout, columns: Columns) -> list[int]:
    """Columns that are headed as dates, beside times of day, but hold none that is known."""
    if columns.date is not None or columns.time is None:
        return []
    texts = layout.columns_of(Kind.TEXT)
    return [column for column in texts if re.search(r"\bdat(e|um)|fecha", layout.labels[column].name)]


def _as_one(first: InputError, second: InputError | None = None) -> InputError:
    if second is None:
        return first
    both = replace(
        first.finding,
        text=f"{first.text} {second.text}",
        advice=f"For the times: {first.advice} For the readings: {second.advice}",
        remedy={**(first.remedy or {}), **(second.remedy or {})} or None,
        parts=(first.finding, second.finding),
    )
    return InputError.telling(both)


def _in_order(timing: Timing, cells: TimeCells, time_column: int, sums_durations: bool) -> tuple[Timing, slice]:
    """The times from the earliest on, and the slice that puts the readings in that order."""
    for column in _unread_dates(cells.layout, cells.columns):
        rows.check_unread_dates(cells.body, column, timing)
    if sums_durations:
        timing = replace(timing, seconds=np.cumsum(timing.seconds))
    order = rows.in_order(cells.body, timing, time_column)
    timing = timing.only(order)
    if not timing.elapsed and timing.seconds[0]:
        timing = replace(timing, seconds=timing.seconds - timing.seconds[0])
    return timing, order


def _tell_what_was_read(
    record: Record, sheet_name: str, layout: Layout, column: int, settings: Settings, log: FileLog
) -> None:
    """Which column or sheet was taken is a choice that the user should see, unless it was asked for."""
    maker = record.format.maker
    is_plain = len(columns_with_values(layout.kinds)) == 2 and layout.labels[column].name == record.kind
    source = "" if is_plain else f" from {layout.describe(column)}"
    if sheet_name:
        source += f", on sheet {sheet_name}"
    elif maker:
        source += f", as {maker} exports it"
    chose_column = not (is_plain or maker or settings.column)
    chose_sheet = bool(sheet_name) and not settings.sheet
    tell_count(record, source, chose_column or chose_sheet, log)
