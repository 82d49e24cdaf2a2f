"""A sensor that moved: from then on, every reading is off by the same amount."""

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...errors import TOO_FEW_READINGS
from ...findings import NOTE, WARNING, Code
from ...model.schedule import within
from ...units import LENGTH, TIME, Unit, to_digits
from ..record import Record
from ..settings import FileLog, Settings
from .levels import Correction, Levels
from .regression import regress
from .start import Start, since_zero

SHIFT_REMOVED = Code(
    "shift-removed",
    NOTE,
    "A stated shift of the sensor was taken out of the later readings.",
    heading="These shifts of the sensor were taken out",
)
DOUBTFUL_SHIFT = Code(
    "doubtful-shift",
    WARNING,
    "The readings on either side of a stated shift do not show it, or show another amount.",
    "Check its time, its sign and its unit.",
)

# These are judgement.
_REACHES = (3, 4, 6, 9, 14, 20, 30, 45, 70, 100)  # readings on each side that may give a step
_DEGREES = (1, 2, 3)  # of the curve through them
_SPARE_READINGS = 2  # beyond the number of terms
_SURE = 6  # median breaks, about 4 standard deviations
_LEAST_BREAK = 0.002  # m
_PLAINLY = 3  # times as large
_OTHER_AMOUNT = 0.3  # the share by which a stated amount may differ from the step that shows
_NEARBY = 30  # readings on each side, among which a mistimed shift is looked for


class _Shift(NamedTuple):
    time: float
    amount: float | None  # m, in the sense of the readings; None if it is to be estimated
    entry: list[Any]  # as written


class _Step(NamedTuple):
    size: float  # m, in the sense of the readings
    error: float


def shift_correction(
    record: Record, levels: Levels, start: Start, changes: Sequence[float], settings: Settings, log: FileLog
) -> Correction:
    """`changes` are the times at which the level's course breaks of itself: t = 0, and each change of rate."""
    times = levels.times
    sense = math.copysign(1, levels.scale)
    readings = sense * levels.corrected
    unit = settings.units[LENGTH] if settings.in_scenario else record.length_unit
    shifts = _stated(record, times, start, unit, settings, log)
    moments = [-math.inf, *(shift.time for shift in shifts), math.inf]
    correction = np.zeros(len(times))
    errors = []
    for earlier, shift, later in zip(moments, shifts, moments[2:], strict=False):
        began = max((change for change in changes if change <= shift.time), default=-math.inf)
        ends = min((change for change in changes if change > shift.time), default=math.inf)
        rows = np.flatnonzero(levels.is_sound & (times > max(began, earlier)) & (times <= ends) & (times < later))
        # Drawdown runs all but straight in the log of the time since the rate changed.
        x = np.log(times[rows] - began) if math.isfinite(began) else times[rows]
        is_shifted = ~within(times, -math.inf, shift.time)
        from_that_time = within(times, shift.time, math.inf)
        breaks = _breaks(x, readings[rows])
        if abs(breaks[(~from_that_time[rows]).sum()]) > _PLAINLY * abs(breaks[(~is_shifted[rows]).sum()]):
            is_shifted = from_that_time  # a reading at that very time has moved already
        step = _step(x, readings[rows], is_shifted[rows])
        amount, error = _amount(shift, step, unit, settings, log)
        if step:
            _check(shift, amount, times[rows], breaks, int((~is_shifted[rows]).sum()), unit, settings, log)
        correction -= sense * amount * is_shifted
        if error:
            errors.append(error * is_shifted)
    return Correction("shifts of the sensor", correction, errors)


def _stated(
    record: Record, times: np.ndarray, start: Start, unit: Unit, settings: Settings, log: FileLog
) -> list[_Shift]:
    """In order of time. `unit` is that of a bare amount."""
    entries = settings.shifts
    if not isinstance(entries, list) or not all(isinstance(entry, list) and len(entry) == 2 for entry in entries):
        advice = f"Write it like {settings.example('shifts', [[600, 0.12], [900, 'auto']])}."
        raise settings.bad_value("shifts", "This is not a list of [time, amount].", advice, log)
    shifts = []
    for entry in entries:
        time = since_zero(entry[0], "shifts", record, start, start.seconds, settings, log)
        if not within(np.array(time), times[0], times[-1]):
            when, first, last = (settings.units.show(moment, TIME) for moment in (time, times[0], times[-1]))
            text = f"The record runs from {first} to {last}, so it cannot shift at {when}."
            raise settings.bad_value("shifts", text, "Give the time since t = 0, or a clock time.", log)
        is_open = str(entry[1]).strip().lower() == "auto"
        shifts.append(_Shift(time, None if is_open else settings.number("shifts", entry[1], unit, log), entry))
    shifts.sort(key=lambda shift: shift.time)
    if any(earlier.time == later.time for earlier, later in pairwise(shifts)):
        raise settings.bad_value("shifts", "Two shifts have the same time.", "Give their sum, once.", log)
    return shifts


def _step(x: np.ndarray, readings: np.ndarray, is_shifted: np.ndarray) -> _Step | None:
    """From polynomials with a step through the nearest readings. None if those are too few.

    The curves that fix the step best count most, and what they disagree by adds to its error.
    """
    first = len(x) - int(is_shifted.sum())
    if first in (0, len(x)):
        return None
    steps = set()
    for reach, degree in product(_REACHES, _DEGREES):
        near = slice(max(first - reach, 0), first + reach)
        scaled = (x[near] - x[first]) / (np.ptp(x[near]) or 1)
        design = np.column_stack((is_shifted[near], np.vander(scaled, degree + 1)))
        if len(np.unique(scaled)) >= design.shape[1] + _SPARE_READINGS and (curve := regress(design, readings[near])):
            steps.add((curve.values[0], curve.errors[0]))
    if not steps:
        return None
    sizes, errors = np.array(sorted(steps)).T
    weights = errors**-4  # steeper than by variance, since a curve that fits badly is biased too
    size = np.average(sizes, weights=weights)
    return _Step(float(size), float(np.average(np.hypot(errors, sizes - size), weights=weights)))


def _amount(shift: _Shift, step: _Step | None, unit: Unit, settings: Settings, log: FileLog) -> _Step:
    """As stated, or else as estimated."""
    when = settings.units.show(shift.time, TIME)
    key = settings.key("shifts")
    if shift.amount is not None:
        step = _Step(shift.amount, 0.0)
        source = "as stated"
    elif step:
        source = f"as the readings on either side show to within {2 * step.error / unit.size:.2g} {unit.label}"
    else:
        raise log.fault(
            f"The shift at {when} cannot be estimated: that takes five readings, some on each side, with no change "
            "of rate and no other shift among them.",
            f"Give its amount in {settings.spelt('shifts')}.",
            kind=TOO_FEW_READINGS,
            key=key,
        )
    case = f"{step.size / unit.size:.4g} {unit.label} at {when}, {source}"
    figures = {"time": shift.time, "amount": step.size, "error": step.error}
    log.add(SHIFT_REMOVED.found(f"Took out a shift in the readings of {case}.", case=case, key=key, figures=figures))
    return step


def _breaks(x: np.ndarray, readings: np.ndarray) -> np.ndarray:
    """By reading, and once more for the end: its move from the one before, less what the slope round them explains."""
    if len(x) < 2:
        return np.zeros(len(x) + 1)
    moves = np.diff(readings)
    gaps = np.diff(x)
    slopes = np.divide(moves, gaps, out=np.zeros(len(gaps)), where=gaps > 0)
    neighbours = sliding_window_view(np.pad(slopes, 2, "reflect"), 5)[:, [0, 1, 3, 4]]
    return np.pad(moves - np.median(neighbours, axis=1) * gaps, 1)


def _check(
    shift: _Shift,
    amount: float,
    times: np.ndarray,
    breaks: np.ndarray,
    first: int,
    unit: Unit,
    settings: Settings,
    log: FileLog,
) -> None:
    """Warn unless the readings break by `amount` at `first`. The remedy is the sharpest break near it, if one shows."""
    nearby = np.arange(max(first - _NEARBY, 1), min(first + _NEARBY, len(times)))
    gaps = times[nearby] - times[nearby - 1]
    noise = max(_SURE * float(np.median(np.abs(breaks[nearby]))), _LEAST_BREAK)
    length_of_gap = (times[first] - times[first - 1]) / (np.median(gaps) or np.inf)
    sharpest = int(nearby[np.abs(breaks[nearby]).argmax()])
    is_elsewhere = abs(breaks[sharpest]) > _PLAINLY * noise and abs(breaks[first]) < noise
    is_other_amount = abs(breaks[first] - amount) > noise * max(length_of_gap, 1) + _OTHER_AMOUNT * abs(amount)
    if not (is_elsewhere or is_other_amount):
        return
    units = settings.units
    text = f"The readings do not show the shift that is stated at {units.show(shift.time, TIME)}."
    advice = f"Check the time, sign and unit in {settings.spelt('shifts')}."
    remedy = None
    if abs(breaks[sharpest]) > noise:
        last_before = float(times[sharpest - 1])
        text += f" They shift by {breaks[sharpest] / unit.size:.3g} {unit.label} after {units.show(last_before, TIME)}."
        mended = [to_digits(last_before / units[TIME].size, 10), "auto"]
        entries = [mended if entry is shift.entry else entry for entry in settings.shifts]
        advice += f" To take that out, give {settings.example('shifts', entries)}."
        remedy = settings.remedy("shifts", entries)
    figures = {"time": shift.time, "shown": float(breaks[first])}
    log.add(DOUBTFUL_SHIFT.found(text, advice, key=settings.key("shifts"), remedy=remedy, figures=figures))
