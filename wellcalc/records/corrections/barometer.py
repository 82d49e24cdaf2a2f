"""Air pressure at the time of each reading."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..clocks.stamps import SECOND
from ..columns.choice import AIR
from ..record import Record, read_record
from ..settings import FileLog, Settings
from .start import show_clock

_OWN_KEYS = {"column": "barometer_column", "unit": "barometer_unit", "time_column": "", "sheet": ""}
_OWN_KEYS |= {"time_unit": "", "reading": ""}


class Air(NamedTuple):
    head: np.ndarray  # in metres of fresh water
    covered: np.ndarray  # whether the barometer was recording
    span: str
    file: Path


def read_air(record: Record, settings: Settings, log: FileLog) -> Air:
    """The barometer's readings, interpolated linearly in time."""
    file = settings.folder / str(settings.barometer)
    own_log = FileLog(log.notes, log.warnings, source=str(file))
    own_settings = Settings(
        origin=settings.origin,
        units=settings.units,
        aliases=_OWN_KEYS,
        column=settings.barometer_column,
        unit=settings.barometer_unit,
        date_order=settings.date_order,
        decimal=settings.decimal,
    )
    air = read_record(file, own_settings, own_log, AIR)
    if air.kind not in ("air", "pressure", "level", "depth", ""):
        raise own_log.fault(f"holds {air.kind}, not air pressure. Check {settings.name('barometer')}.")
    ours, theirs = record.timing, air.timing
    if ours.clock is not None and theirs.clock is not None and ours.dated and theirs.dated:
        # Each clock is followed from its first reading, so that a change to summer time shifts neither.
        lead = (theirs.clock[0] - ours.clock[0]) / SECOND + _zone_gap(record, air, own_log) * 3600
        wanted, known = ours.seconds - ours.seconds[0], theirs.seconds - theirs.seconds[0] + lead
        if max(np.ptp(ours.clock / SECOND - ours.seconds), np.ptp(theirs.clock / SECOND - theirs.seconds)) > 120:
            own_log.warn("a clock is reset during the record, so check that it matches the well's in time.")
    elif ours.elapsed and theirs.elapsed:
        wanted, known = ours.seconds, theirs.seconds
        own_log.note("its elapsed times are taken to count from the same moment as the well's.")
    else:
        raise own_log.fault(f"cannot be matched with {log.source}. Both need dates and times, or both elapsed times.")
    head = air.values * air.unit.size
    if np.ptp(head) > 1.5 or not -1 < np.median(head) < 11.2:
        own_log.warn(f"it runs from {head.min():.3g} to {head.max():.3g} m of water, unlike air pressure. Check it.")
    gaps = np.diff(known)
    reach = float(np.median(gaps)) if len(gaps) else 0.0
    wide = np.flatnonzero((gaps > max(6 * 3600, 3 * reach)) & (known[1:] > wanted[0]) & (known[:-1] < wanted[-1]))
    if len(wide):
        since = show_clock(theirs, theirs.seconds[wide[0]])
        own_log.warn(f"it has no reading for {gaps[wide[0]] / 3600:.3g} h from {since}; a straight line fills the gap.")
    reach = min(reach, 3600)
    covered = (wanted >= known[0] - reach) & (wanted <= known[-1] + reach)
    span = f"{show_clock(theirs, theirs.seconds[0])} to {show_clock(theirs, theirs.seconds[-1])}"
    return Air(np.interp(wanted, known, head), covered, span, file)


def _zone_gap(record: Record, air: Record, log: FileLog) -> float:
    """Hours by which the well's clock is ahead of the barometer's, where both files give their zone."""
    ours, theirs = (each.timing.zone if each.logger.zone is None else each.logger.zone for each in (record, air))
    if ours is None or theirs is None:
        if ours != theirs:
            log.note("only one of the two files gives its time zone, so their clocks are taken to agree.")
        return 0.0
    if ours != theirs:
        log.note(f"its clock, at UTC{theirs:+g}, is moved to the well's, at UTC{ours:+g}.")
    return ours - theirs
