"""Where t = 0 lies in a record."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...frontend import command, option
from ...log import count
from ..clocks.dates import read_moment
from ..clocks.stamps import DAY, HOUR, SECOND
from ..clocks.timing import Timing
from ..record import Record
from ..settings import FileLog, Routine, Settings
from .events import Event, find_events, pumping_onset

LEVELS = ("depth-to-water", "level", "pressure")  # readings that still lack their static level


class Context(NamedTuple):
    """What a scenario knows about the test. Without one, a record is only listed, and nothing is proposed."""

    analysed: bool = False
    slug: bool = False
    tested_well: bool = True  # the record is the pumped or slugged well's own
    injects: bool = False
    start: Any = None  # test.start
    wells_start: Callable[[], str | None] = lambda: None  # the clock time of t = 0 in the tested well's record
    thickness: float | None = None


class Start(NamedTuple):
    seconds: float  # on the record's own scale
    event: Event | None = None


def show_clock(timing: Timing, seconds: float) -> str:
    """A moment of the record, as its clock would show it."""
    if timing.clock is None:
        return f"{seconds:.10g} s"
    row = max(int(np.searchsorted(timing.seconds, seconds, "right")) - 1, 0)
    moment = np.datetime64(int(timing.clock[row]) + round((seconds - timing.seconds[row]) * SECOND), "us")
    return str(moment).replace("T", " ").rstrip("0").rstrip(".")[0 if timing.dated else 11 :]


def locate(value: Any, key: str, record: Record, log: FileLog, after: float | None = None) -> float:
    """A clock time on the record's scale of seconds. One without a date is the first such time past `after`."""
    timing, clock = record.timing, record.timing.clock
    if clock is None:
        raise log.fault(f"has elapsed times and no clock, so {key} cannot apply. Give a time offset or a window.")
    day, moment = read_moment(value, key, timing.order, log)
    if day is not None and timing.dated:
        moment += day * DAY
    else:
        earliest = int(clock[0]) + (-6 * HOUR if after is None else round((after - timing.seconds[0]) * SECOND))
        moment = earliest + (moment - earliest) % DAY
        if after is None and moment > clock[-1]:
            moment -= DAY if moment - clock[-1] > clock[0] - moment + DAY else 0
        if after is None and moment + DAY <= clock[-1] and abs(moment - clock[0]) > HOUR:
            if timing.dated:
                raise log.fault(f"{key}, {value}, comes round on several of its days. Give the date too.")
            log.warn(f"it has no dates, and {key} comes round more than once: the first is taken.")
    row = max(int(np.searchsorted(np.maximum.accumulate(clock), moment, "right")) - 1, 0)
    if timing.elapsed and record.format.logger and not (clock % (60 * SECOND)).any():
        # A spreadsheet has cut the seconds off the clock. The reading that lost least stands for the rest.
        near = np.arange(max(row - 500, 0), min(row + 500, len(clock)))
        lags = (clock[near] - clock[row]) / SECOND - (timing.seconds[near] - timing.seconds[row])
        row = int(near[np.where(lags < 60, lags, -np.inf).argmax()])
    return float(timing.seconds[row] + (moment - clock[row]) / SECOND)


def find_start(record: Record, level: np.ndarray, settings: Settings, context: Context, log: FileLog) -> Start:
    """`level` is in metres, positive up."""
    timing, number = record.timing, settings.event
    if number is not None:
        if settings.start is not None:
            raise log.fault(f"{settings.name('event')} and {settings.name('start')} exclude each other. Keep one.")
        return _event(find_events(timing.seconds, level), number, timing, settings, log)
    if settings.start is not None:
        return _stated(settings.start, settings.name("start"), record, log)
    if context.start is not None and timing.clock is not None:
        return _stated(context.start, "test.start", record, log)
    # A logger counts from its own start, which is not the test's.
    has_zero = timing.elapsed and not (record.format.logger and timing.clock is not None)
    if settings.gives("time_offset") or not (context.analysed or settings.static is not None):
        if not timing.elapsed:
            log.note(f"times count from the first reading, at {show_clock(timing, 0)}.")
        return Start(0.0)
    if not has_zero and (borrowed := context.wells_start()):
        return _stated(borrowed, "the start in the tested well's record", record, log)
    if not context.analysed:
        if not has_zero:
            log.note(f"times count from the first reading. If the test began later, give {settings.name('start')}.")
        return Start(0.0)
    if context.slug and context.tested_well and (record.kind in LEVELS or not has_zero):
        events = find_events(timing.seconds, level)
        events = [each for each in events if not has_zero or timing.seconds[each.onset] > 0]
        if len(events) > 1:
            raise log.fault(f"holds {len(events)} slug events. {settings.remedy('event', 1)}")
        if events:
            return _event(events, 1, timing, settings, log)
    if has_zero:
        return Start(0.0)
    pumped = not context.slug and record.kind not in ("discharge", "recovery")
    row = pumping_onset(timing.seconds, level if context.injects else -level) if pumped else 0
    proposal = show_clock(timing, timing.seconds[row])
    reason = "where the level begins to move" if row else "the first reading"
    log.warn(f"t = 0 is proposed at {proposal}, {reason}. Results depend on it: give the true one as test.start.")
    return Start(float(timing.seconds[row]))


def _stated(value: Any, key: str, record: Record, log: FileLog) -> Start:
    timing = record.timing
    zero = locate(value, key, record, log)
    first, last = timing.seconds[[0, -1]]
    span = f"the readings run from {show_clock(timing, first)} to {show_clock(timing, last)}"
    if zero > last:
        raise log.fault(f"{key}, {show_clock(timing, zero)}, is too late: {span}. Correct it.")
    if first - zero > max(3 * (last - first), 3000):
        log.warn(f"{key}, {show_clock(timing, zero)}, is long before the record: {span}. Check both clocks.")
    log.note(Routine(f"t = 0 is {show_clock(timing, zero)} ({key})."))
    return Start(zero)


def _event(events: list[Event], number: int, timing: Timing, settings: Settings, log: FileLog) -> Start:
    if number > len(events):
        raise log.fault(
            f"holds {count(len(events), 'slug event')}, so there is none numbered {number}. List them with "
            f"{command('record')} and {option('events', True)}, or give {settings.name('start')} and "
            f"{settings.name('static')}."
        )
    event = events[number - 1]
    zero, last = timing.seconds[[event.peak, event.end - 1]]
    log.note(
        f"slug event {number} runs from its peak at {show_clock(timing, zero)}, t = 0, to {show_clock(timing, last)}."
    )
    for doubt in event.doubts:
        log.warn(f"slug event {number} {doubt}.")
    return Start(float(zero), event)
