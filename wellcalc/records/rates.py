"""A pumping history from a file."""

from dataclasses import replace

import numpy as np

from ..kinds import MAX_STEPS
from ..log import Log, count
from ..model.cycle import Steps
from ..model.data import DataFile
from ..model.origin import Origin
from ..model.study import Study
from ..model.wells import Pumping
from .columns.choice import HISTORY
from .corrections.start import locate, show_clock
from .formats.sources import path_advice
from .record import Record, read_record
from .settings import FileLog, Settings


def read_steps(study: Study, pump: Pumping) -> tuple[Steps, Log]:
    """The starts (s) and rates (m3/s) in the file that a test or a well names."""
    file = study.folder / str(pump.steps_file)
    log = FileLog(source=str(file))
    # A file of rates has no keys of its own, so what it leaves open must be settled in the file.
    no_keys = dict.fromkeys(vars(DataFile()), "")
    settings = Settings(origin=Origin(study.origin.source, pump.label("steps"), {}), units=study.units, aliases=no_keys)
    if not file.exists():
        raise pump.fault("steps", f"names {file}, which does not exist. {path_advice(file, settings)}")
    record = read_record(file, settings, log, HISTORY)
    if record.kind != "discharge":
        raise pump.fault("steps", f"holds {record.kind or 'lengths'}, not rates. Head it like time [min],rate [L/s].")
    times, rates = _since_start(record, study, pump, log), record.values * record.unit.size
    lead = record.timing.seconds[0] - times[0]

    def show(time: float) -> str:
        return show_clock(record.timing, time + lead)

    if (column := record.columns.end) is not None:
        starts, ends = np.append(0.0, times[:-1]), times
        if column not in record.columns.times:
            aside = FileLog(source=str(file))
            other = read_record(file, replace(settings, time_column=str(column + 1)), aside, HISTORY)
            starts, ends = times, _since_start(other, study, pump, aside)
            if not np.array_equal(other.values, record.values):
                raise log.fault("its steps' starts and ends do not pair up. Give each step both, in order of time.")
            ends = starts + np.diff(ends, prepend=0) if other.lasting else ends
        elif record.lasting and len(ends) > 1 and (np.diff(ends - starts) > 0).all():
            log.warn('each duration is longer than the last. If they are a running total, head them "end" instead.')
        following = np.append(starts[1:], np.inf)
        ends = np.where(np.isclose(ends, following, 1e-9, 1e-6), following, ends)
        if len(wrong := np.flatnonzero((ends < starts) | (ends > following))):
            raise log.fault(
                f"the step from {show(starts[wrong[0]])} ends at {show(ends[wrong[0]])}, before it starts or after "
                "the next one does. Correct it."
            )
        pauses = np.flatnonzero(ends < following)
        times, rates = np.insert(starts, pauses + 1, ends[pauses]), np.insert(rates, pauses + 1, 0.0)
        gaps = f", and is off between steps {count(len(pauses) - 1, 'time')}" if len(pauses) > 1 else ""
        log.note(f"column {column + 1} shows when each step ends: the pump stops at {show(ends[-1])}{gaps}.")
    # A history drawn as a staircase has two rows at each change, of which the first repeats the rate before.
    passing = np.append(np.diff(times) == 0, False)
    clash = np.flatnonzero(passing & (rates != np.append(0, rates[:-1])) & (rates != np.roll(rates, -1)))
    if len(clash):
        raise log.fault(f"gives two rates at {show(times[clash[0]])}. Keep the one that starts.")
    if rates[times < 0].any():
        moment = show(times[np.flatnonzero(rates)[0]])
        raise log.fault(f"the pump runs at {moment}, before t = 0. Start the test then, or remove that row.")
    keep = (times >= 0) & ~passing
    times, rates = times[keep], rates[keep]
    if not rates.any():
        raise log.fault("has no rate but 0 from t = 0 on. Check the file, and test.start.")
    if times[0] > 0 and rates[0]:
        log.note(f"each rate holds from its time on, so the pump is off for the first {times[0]:g} s.")
    changes = np.concatenate([[True], np.diff(rates) != 0])
    if changes.sum() > MAX_STEPS:
        raise log.fault(
            f"its {changes.sum():,} steps pass the limit of 100,000 rate steps. Merge steps of similar rate."
        )
    steps = tuple(zip(times[changes].tolist(), rates[changes].tolist(), strict=True))
    return steps, log


def _since_start(record: Record, study: Study, pump: Pumping, log: FileLog) -> np.ndarray:
    timing, start = record.timing, study.test.start
    if start is not None and timing.clock is not None:
        zero = locate(start, "test.start", record, log)
        log.note(f"t = 0 is {show_clock(timing, zero)} (test.start).")
        return np.round(timing.seconds - zero, 7) + 0.0
    if not timing.elapsed:
        raise pump.fault("steps", f'has clock times. Add test.start, such as "{show_clock(timing, 0)}".')
    return timing.seconds
