"""A pumping history from a file."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import MISSING_KEY, TOO_LARGE, UNREADABLE_FILE
from ..findings import NOTE, WARNING, Code
from ..kinds import MAX_STEPS, MONTHS, YEAR
from ..log import Log
from ..model.cycle import Steps
from ..model.data import DataFile
from ..model.origin import Origin
from ..model.study import Study
from ..model.wells import Pumping
from ..words import count
from .cache import read_record
from .clocks.stamps import SECOND
from .columns.choice import Wanted
from .columns.labels import PER_MONTH, Role
from .corrections.reduction import since_start
from .corrections.start import locate, of_the_test, tell_start
from .formats.sources import path_advice
from .record import Record
from .settings import FileLog, Settings

PUMP_OFF = Code(
    "pump-off",
    NOTE,
    "A file of rates leaves the pump off before its first step, between its steps or after its last.",
    "Check that this is what the file means.",
)
GROWING_DURATIONS = Code(
    "growing-durations",
    WARNING,
    "Each step in a file of rates lasts longer than the one before, so the durations may be a running total.",
    'If they are, head them "end".',
)
RATE_TIMES = Code(
    "rate-times",
    NOTE,
    "A file's rates were noted beside later readings, or are the volumes of calendar months, and were timed to suit.",
    "If that is wrong, list the start and the rate of each step in a file of their own.",
)
DOUBTFUL_RATES = Code(
    "doubtful-rates",
    WARNING,
    "One rate in a file stands far above the rest, or the rates seem to have been noted after they began.",
    "Check the file against the field notes.",
)

# These are judgement.
_SPIKE = 3  # times every other rate
_REPEATED_SPIKE = 30  # if several rows have it
_LEAST_FOR_SPIKE = 5  # other rates
_LEAST_STEP = 0.1  # the share by which a rate must change for the level to show when
_ROWS_PER_STEP = 3  # on average, in a sheet of readings
_SOON = 3  # times the interval between the first two readings
_CLEAR_MOVE = 4  # times the level's usual departure from its course
_SUDDEN = 3  # times a clear move, to overrule the first row; a distant well's smaller moves come late, or are noise
_EARLY_SHARE = 0.25  # of the next reading's departure, from which a reading has felt a change


class _History(NamedTuple):
    """A file of rates as it is written."""

    record: Record
    times: np.ndarray  # s since t = 0

    def show(self, time: float) -> str:
        """As the file's clock would."""
        return self.record.timing.show(time + (self.record.timing.seconds[0] - self.times[0]))


def read_steps(study: Study, pump: Pumping) -> tuple[Steps, Log]:
    """The starts (s) and rates (m3/s) in the file that a test or a well names."""
    log = FileLog(source=str(study.folder / str(pump.steps_file)))
    history = _read(study, pump, log)
    times = history.times
    record = history.record
    rates = record.values * record.unit.size
    _check_for_spike(history, log)
    if _is_by_calendar_months(history, study, pump):
        times, rates = _by_calendar_months(history, rates, log)
    elif record.step_ends:
        times, rates = _with_pauses(history, rates, study, pump, log)
    elif record.level_beside is not None:
        times, rates = _timed_by_level(history, rates, record.level_beside, log)
    # A history drawn as a staircase has two rows at each change, of which the first repeats the rate before.
    is_superseded = np.append(np.diff(times) == 0, False)
    clashes = is_superseded & (rates != np.append(0, rates[:-1])) & (rates != np.roll(rates, -1))
    if clashes.any():
        raise log.fault(f"It gives two rates at {history.show(times[clashes.argmax()])}.", "Keep the one that starts.")
    if rates[times < 0].any():
        text = f"The pump runs at {history.show(times[np.flatnonzero(rates)[0]])}, before t = 0."
        raise log.fault(text, "Start the test then, or remove that row.")
    keep = (times >= 0) & ~is_superseded
    times = times[keep]
    rates = rates[keep]
    if not rates.any():
        raise log.fault("It has no rate but 0 from t = 0 on.", "Check the file, and test.start.")
    if times[0] > 0 and rates[0]:
        text = f"Each rate holds from its time on, so the pump is off for the first {times[0]:g} s."
        is_soon = len(times) > 2 and times[0] <= _SOON * (times[1] - times[0])
        looks_like_readings = is_soon and (rates[0] == rates[1] or record.level_beside is not None)
        advice = "If each was noted some time after it began, write the time at which it began."
        span = (0.0, float(times[0]))
        log.add(
            DOUBTFUL_RATES.found(text, advice, span=span) if looks_like_readings else PUMP_OFF.found(text, span=span)
        )
    is_change = np.concatenate([[True], np.diff(rates) != 0])
    if is_change.sum() > MAX_STEPS:
        text = f"Its {is_change.sum():,} steps pass the limit of 100,000 rate steps."
        raise log.fault(text, "Merge steps of similar rate.", kind=TOO_LARGE)
    return tuple(zip(times[is_change].tolist(), rates[is_change].tolist(), strict=True)), log


def _read(study: Study, pump: Pumping, log: FileLog, time_column: str | None = None) -> _History:
    file = study.folder / str(pump.steps_file)
    # A file of rates has no keys of its own, so what it leaves open must be settled in the file.
    origin = Origin(study.origin.file, pump.label("steps"), {})
    settings = Settings(origin=origin, units=study.units, aliases=dict.fromkeys(vars(DataFile())))
    if not file.exists():
        text = f"names {file}, which does not exist."
        raise pump.fault("steps", text, path_advice(file, settings), kind=UNREADABLE_FILE)
    record = read_record(file, Wanted.STEPS, replace(settings, time_column=time_column), log)
    if record.kind is not Role.DISCHARGE:
        raise pump.fault(
            "steps", f"holds {record.kind or 'lengths'}, not rates.", "Head it like time [min],rate [L/s]."
        )
    timing = record.timing
    start = of_the_test(study.test.start)
    if start and timing.clock is not None:
        zero = locate(start, record, log)
        tell_start(timing.show(zero), "as stated for the test", start, log)
        return _History(record, since_start(record, zero))
    if not timing.elapsed:
        advice = f'Add test.start, such as "{timing.show(0)}".'
        raise pump.fault("steps", "has clock times.", advice, kind=MISSING_KEY).within(key="test.start")
    return _History(record, timing.seconds)


def _check_for_spike(history: _History, log: FileLog) -> None:
    """A meter's failure, or a lost decimal mark, that no known code accounts for."""
    sizes = np.abs(history.record.values)
    others = sizes[(sizes > 0) & (sizes < sizes.max())]
    factor = _SPIKE if np.count_nonzero(sizes == sizes.max()) == 1 else _REPEATED_SPIKE
    if len(others) >= _LEAST_FOR_SPIKE and sizes.max() > factor * others.max():
        row = sizes.argmax()
        time = float(history.times[row])
        rate = f"{history.record.values[row]:g} {history.record.unit.label}"
        text = f"The rate of {rate} at {history.show(time)} is over {factor} times any other."
        log.add(DOUBTFUL_RATES.found(text, "Correct it, unless it was pumped.", figures={"time": time}))


def _days(record: Record) -> np.ndarray:
    assert record.timing.clock is not None
    return record.timing.clock.astype("M8[us]").astype("M8[D]")


def _is_by_calendar_months(history: _History, study: Study, pump: Pumping) -> bool:
    """Whether volumes per month are dated on each month's first day or on its last, and any ends are its last."""
    record = history.record
    if not record.unit.label.endswith(PER_MONTH) or record.timing.clock is None or not record.timing.dated:
        return False
    days = _days(record)
    months = days.astype("M8[M]")
    if not ((days == months).all() or (days + 1 == months + 1).all()) or not np.diff(months).astype(int).all():
        return False
    if record.step_ends is None or record.step_ends.gave_the_times:
        return True
    by_ends = _read(study, pump, FileLog(), str(record.step_ends.column + 1)).record
    if not by_ends.timing.dated or len(by_ends.values) != len(days):
        return False
    return bool(np.isin(((months + 1) - _days(by_ends)).astype(int), (0, 1)).all())


def _by_calendar_months(history: _History, rates: np.ndarray, log: FileLog) -> tuple[np.ndarray, np.ndarray]:
    """The starts and rates that pump each volume in its month. A table with ends may leave months out."""
    record = history.record
    assert record.timing.clock is not None
    months = _days(record).astype("M8[M]")
    calendar = np.arange(months[0], months[-1] + 2)
    rows = (months - months[0]).astype(int)
    volumes = np.zeros(len(calendar))
    volumes[rows] = rates * YEAR / MONTHS
    lengths = ((calendar + 1).astype("M8[s]") - calendar).astype(float)
    since_first_row = (calendar - record.timing.clock[0].astype("M8[us]")).astype(float) / SECOND
    starts = history.times[0] + since_first_row
    text = "Spread each month's volume over the days of that calendar month."
    if record.step_ends:
        log.add(RATE_TIMES.found(f"{text} The pump is off in any month without a row."))
        return starts, volumes / lengths
    is_before_gap = (np.diff(rows) > 1) & (rates[:-1] != 0)
    if is_before_gap.any():
        missing = months[is_before_gap.argmax()] + 1
        advice = "Add its volume, or 0 if the pump was off. A rate that holds for longer needs a unit such as m3/d."
        raise log.fault(f"It has no row for {missing}.", advice)
    lasting = f" The rate of {months[-1]} holds from then on." if rates[-1] else ""
    log.add(RATE_TIMES.found(text + lasting, "A row of 0 for the next month stops the pump." if lasting else ""))
    return starts[:-1], (volumes / lengths)[:-1]


def _timed_by_level(
    history: _History, rates: np.ndarray, level: np.ndarray, log: FileLog
) -> tuple[np.ndarray, np.ndarray]:
    """The starts and rates of a sheet that notes the rate beside each reading of the level.

    If the level has already left its course on the row that first has a rate, the rate began at the reading before.
    If it leaves only on the next row, the rate began on its own row. Changes that show neither go with the majority.
    """
    times = history.times
    intervals = np.diff(times, prepend=np.nan)
    is_step = np.abs(np.diff(rates, prepend=rates[0])) > _LEAST_STEP * np.abs(rates)
    if len(times) < _ROWS_PER_STEP * (1 + is_step.sum()) or not (intervals[1:] > 0).all():
        return times, rates  # a summary of the steps, or two rows at each change
    moves = np.diff(level, prepend=np.nan)
    course = np.nan_to_num(np.append(np.nan, (moves / intervals)[:-1]))  # the slope up to the row before
    on_row = np.abs(moves - course * intervals)
    on_next = np.append(np.abs(moves[1:] - course[:-1] * intervals[1:]), np.nan)
    known = on_row[np.isfinite(on_row)]
    clear = _CLEAR_MOVE * np.median(known) if len(known) else np.inf
    starts_with_a_rate = times[0] == 0 and rates[0] != 0  # as a sheet does that notes each rate as it begins
    began_before = (
        is_step & (on_row > (_SUDDEN * clear if starts_with_a_rate else clear)) & ~(on_row < _EARLY_SHARE * on_next)
    )
    began_on_row = is_step & ~began_before & (on_next > _SUDDEN * clear)
    # The first row has no reading before it. If it comes soon after t = 0, only a drawdown of 0 shows the pump off.
    began_before[0] = 0 < times[0] <= _SOON * intervals[1] and rates[0] != 0 and level[0] != 0
    if began_before.sum() > began_on_row.sum():
        began_before[1:] = (~began_on_row & (times > 0))[1:]
    starts = np.where(began_before, np.maximum(np.append(0.0, times[:-1]), 0), times)
    # A rate that began on its own row holds until the next, whatever is noted there.
    is_too_late = np.append(False, np.diff(starts) == 0) & np.roll(np.diff(rates, prepend=0) != 0, 1)
    rates = np.where(is_too_late, np.roll(rates, 1), rates)
    moved = np.flatnonzero(began_before & (np.diff(rates, prepend=0) != 0))
    if len(moved):
        text = (
            "The rates are noted beside readings that have already felt them, so "
            f"{count(len(moved), 'step')} began at the reading before: the first at {history.show(starts[moved[0]])}."
        )
        log.add(RATE_TIMES.found(text, figures={"count": len(moved)}))
    return starts, rates


def _with_pauses(
    history: _History, rates: np.ndarray, study: Study, pump: Pumping, log: FileLog
) -> tuple[np.ndarray, np.ndarray]:
    """The starts and rates of a table that says when each step ends, with a rate of 0 wherever none follows at once."""
    record = history.record
    assert record.step_ends
    column_number = record.step_ends.column + 1
    if record.step_ends.gave_the_times:
        ends = history.times
        starts = np.append(0.0, ends[:-1])
        if record.sums_durations and len(ends) > 1 and (np.diff(ends - starts) > 0).all():
            advice = 'If they are a running total, head them "end" instead.'
            log.add(GROWING_DURATIONS.found("Each duration is longer than the last.", advice))
    else:
        by_ends = _read(study, pump, FileLog(source=log.source), str(column_number))
        if not np.array_equal(by_ends.record.values, record.values):
            raise log.fault("Its steps' starts and ends do not pair up.", "Give each step both, in order of time.")
        starts = history.times
        ends = starts + np.diff(by_ends.times, prepend=0) if by_ends.record.sums_durations else by_ends.times
    next_starts = np.append(starts[1:], np.inf)
    ends = np.where(np.isclose(ends, next_starts, rtol=1e-9, atol=1e-6), next_starts, ends)
    is_wrong = (ends < starts) | (ends > next_starts)
    if is_wrong.any():
        step = is_wrong.argmax()
        raise log.fault(
            f"The step from {history.show(starts[step])} ends at {history.show(ends[step])}, before it starts or after "
            "the next one does.",
            "Correct it.",
        )
    stops = np.flatnonzero(ends < next_starts)
    pauses = f", and is off between steps {count(len(stops) - 1, 'time')}" if len(stops) > 1 else ""
    text = f"Column {column_number} shows when each step ends: the pump stops at {history.show(ends[-1])}{pauses}."
    log.add(PUMP_OFF.found(text, figures={"stop": float(ends[-1]), "pauses": len(stops) - 1}))
    return np.insert(starts, stops + 1, ends[stops]), np.insert(rates, stops + 1, 0.0)
