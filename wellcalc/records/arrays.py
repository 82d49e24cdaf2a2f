"""Readings that a scenario gives as `times` and `values`, in place of a file."""

from numbers import Real

import numpy as np

from ..errors import MISSING_KEY
from ..kinds import YEAR
from ..units import LENGTH, RATE, TIME
from .clocks.timing import Timing
from .columns import rows
from .columns.body import Body
from .columns.cells import GOOD, MISSING
from .columns.choice import Wanted
from .columns.labels import Role, read_label
from .columns.meaning import given_unit, kind_in_unit
from .columns.numbers import LARGEST
from .formats.loggers import Header
from .record import Record, tell_count
from .reference import reference_of
from .settings import FileLog, Settings

_LONGEST = 500 * YEAR  # as the years that a file's dates may have
_TIMES, _VALUES = range(2)  # as if they were the columns of a table


def read_arrays(wanted: Wanted, settings: Settings, log: FileLog) -> Record:
    """They get the checks of a file's rows. NaN or None is a gap."""
    if settings.file:
        raise settings.fault("file", f"and {settings.label('times')} exclude each other.", "Keep one.")
    for key in ("rows", "where"):
        if getattr(settings, key) is not None:
            raise settings.fault(key, "is for a file.", "Remove it.")
    times = _numbers("times", settings)
    values = _numbers("values", settings)
    if len(times) != len(values):
        text = f"has {len(values):,} entries, and {settings.label('times')} has {len(times):,}."
        raise settings.fault("values", text, "Give one value for each time.")
    time_unit = settings.time_unit or settings.units[TIME]
    if np.isnan(times).any():
        raise settings.fault("times", f"lacks entry {np.isnan(times).argmax() + 1}.", "Give each reading its time.")
    if np.abs(times).max() * time_unit.size > _LONGEST:
        advice = f"Give elapsed times as plain numbers in {time_unit.label}, and not as numpy's dates or durations."
        raise settings.fault("times", "runs for more than 500 years.", advice)

    body = Body({_TIMES: times, _VALUES: values}, np.arange(1, len(times) + 1), "position", log)
    status = np.where(np.isnan(values), MISSING, GOOD)
    rows.mark_no_data(body, values, status, are_rates=wanted is Wanted.DISCHARGE)
    keep = status == GOOD
    if not keep.any():
        raise settings.fault("values", "holds only gaps.", "Give at least one reading.")
    rows.tell_empty(body, np.flatnonzero(~keep))
    timing = Timing(times[keep] * time_unit.size, elapsed=True, unit=time_unit.size)
    order = rows.in_order(body.only(keep), timing, _TIMES)

    kind = _kind(wanted, settings)
    unit = given_unit(settings, log) or settings.units[RATE if kind is Role.DISCHARGE else LENGTH]
    kind = kind_in_unit(kind, unit, "The list of values", settings, log)
    header = Header()
    reference = reference_of(read_label(""), _VALUES, kind, unit, header, settings)
    record = Record(timing.only(order), values[keep][order], unit, kind, header.format, reference)
    tell_count(record, f", at times in {time_unit.label}", not settings.reading, log)
    return record


def _numbers(key: str, settings: Settings) -> np.ndarray:
    entries = getattr(settings, key)
    if entries is None:
        raise settings.fault(key, "is missing.", "Give both the times and the values.", kind=MISSING_KEY)
    if not isinstance(entries, list) or not entries:
        raise settings.fault(key, "is no list of numbers.", "Write it like [1, 2, 5], or give a file.")
    for position, entry in enumerate(entries, 1):
        is_number = type(entry) is float or (isinstance(entry, Real) and not isinstance(entry, bool))
        if entry is not None and (not is_number or abs(entry) >= LARGEST):
            advice = (
                f"Give plain numbers, and their unit as {settings.label('time_unit' if key == 'times' else 'unit')}."
            )
            raise settings.fault(key, f"has {repr(entry)[:40]} as entry {position}, which is no finite number.", advice)
    return np.array(entries, float)


def _kind(wanted: Wanted, settings: Settings) -> Role:
    """What the model gives, unless `reading` says otherwise. Keys that are for raw levels leave it open."""
    if settings.reading == Role.PRESSURE and settings.unit is None:
        raise settings.fault("unit", "is missing.", "A pressure needs it, such as kPa or psi.", kind=MISSING_KEY)
    if settings.reading:
        return Role(settings.reading)
    if wanted is Wanted.DISCHARGE:
        return Role.DISCHARGE
    unit = read_label(f"[{settings.unit}]").unit
    is_raw = settings.static is not None or settings.barometer or settings.event or (unit and unit.dimension != LENGTH)
    return Role.UNKNOWN if is_raw else Role.DRAWDOWN
