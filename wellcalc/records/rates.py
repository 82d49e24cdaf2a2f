"""A pumping history from a file."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import MISSING_KEY, TOO_LARGE, UNREADABLE_FILE
from ..findings import NOTE, WARNING, Code
from ..kinds import MAX_STEPS
from ..log import Log
from ..model.cycle import Steps
from ..model.data import DataFile
from ..model.origin import Origin
from ..model.study import Study
from ..model.wells import Pumping
from ..words import count
from .cache import read_record
from .columns.choice import Wanted
from .columns.labels import Role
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
    rates = history.record.values * history.record.unit.size
    if history.record.step_ends:
        times, rates = _with_pauses(history, rates, study, pump, log)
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
        log.add(PUMP_OFF.found(text, span=(0.0, float(times[0]))))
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
