"""One file as a table: its readings, or its slug events."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..result import Column, Result, check_size
from ..units import LENGTH
from .clocks.stamps import SECOND
from .clocks.timing import Timing
from .columns.choice import ANYTHING, LEVEL
from .columns.labels import find_unit
from .corrections.events import SMALLEST, Event, find_events
from .corrections.reduction import Reduced, level_scale, need_direction, reduce, warn_of_wrong_way
from .corrections.selection import thin
from .corrections.start import Context
from .record import Record, read_record
from .series import static_readings
from .settings import FileLog, Settings

_BLOCK = 50_000


@dataclass(kw_only=True, repr=False)
class Listing(Result):
    """A file's readings."""

    reduced: Reduced
    static: np.ndarray | None  # see `static_readings`


@dataclass(kw_only=True, repr=False)
class EventListing(Result):
    record: Record
    events: list[Event]


def list_readings(file: Path, settings: Settings, thickness: float | None) -> Listing:
    log = FileLog(source=str(file))
    unit = find_unit(settings.unit or "")
    of_water = any(map(settings.gives, ("reading", "static", "event", "barometer", "trend")))
    of_water |= unit is not None and unit.dimension == LENGTH
    record = read_record(file, settings, log, LEVEL if of_water else ANYTHING)
    reduced = reduce(record, file, settings, Context(thickness=thickness), log)
    drawdown = reduced.values[reduced.rows] * reduced.unit.size
    # No test is known here, and a record at rest wanders either way.
    if reduced.kind == "drawdown" and settings.static is not None and drawdown.min() < -SMALLEST:
        moves = "stands above the static one, as it should only if water was put in"
        warn_of_wrong_way(record, drawdown, moves, settings, log)
    rows = reduced.rows[thin(reduced.times[reduced.rows], [], settings, log)]
    check_size(len(rows), 3, log.source)
    name = {"": "reading", "air": "air pressure"}.get(reduced.kind, reduced.kind)
    columns = [
        *_clock(reduced.record.timing, rows),
        Column("time", "s", reduced.times[rows]),
        Column(name, reduced.unit.label, reduced.values[rows]),
    ]
    static = static_readings(reduced, settings, thickness)
    return Listing(columns, log=log, digits=8, files=list(reduced.files), reduced=reduced, static=static)


def list_events(file: Path, settings: Settings) -> EventListing:
    log = FileLog(source=str(file))
    record = read_record(file, settings, log, LEVEL)
    need_direction(record, settings, log)
    if record.kind == "discharge":
        raise log.fault("holds discharge, in which there are no slug events. Give a record of the level.")
    seconds, scale = record.timing.seconds, level_scale(record, settings)
    events = find_events(seconds, record.values * scale)
    for number, event in enumerate(events, 1):
        for doubt in event.doubts:
            log.warn(f"slug event {number} {doubt}.")
    if events:
        log.note("an event starts at its peak, and its displacement is positive if the level is lowered.")
    else:
        log.warn(f"found no slug event: no sudden move of {100 * SMALLEST:g} cm or more, followed by a return.")
    onsets, peaks, ends = (np.array([event[index] for event in events], int) for index in range(3))
    static = np.array([np.median(record.values[event.rest]) for event in events])
    unit = record.length_unit
    columns = [
        Column("event", "", np.arange(1, len(events) + 1)),
        *_clock(record.timing, peaks),
        Column("time", "s", seconds[peaks]),
        Column("rise", "s", seconds[peaks] - seconds[onsets]),
        Column("duration", "s", seconds[ends - 1] - seconds[peaks]),
        Column("static", record.unit.label, static),
        Column("displacement", unit.label, (static - record.values[peaks]) * scale / unit.size),
    ]
    return EventListing(columns, log=log, files=[file], record=record, events=events)


def _clock(timing: Timing, rows: np.ndarray) -> list[Column]:
    """ISO 8601 text, with the fraction of a second if any reading has one."""
    if timing.clock is None:
        return []
    clock = timing.clock[rows]
    unit = "us" if (clock % 1000).any() else "ms" if (clock % SECOND).any() else "s"
    texts = np.empty(len(rows), object)
    for index in range(0, len(rows), _BLOCK):
        block = clock[index : index + _BLOCK].astype("M8[us]").astype(f"M8[{unit}]").astype("S26").tolist()
        texts[index : index + _BLOCK] = (
            b"\n".join(block if timing.dated else [text[11:] for text in block]).decode().split()
        )
    return [Column("clock", "", texts)]
