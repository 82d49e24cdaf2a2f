"""Air pressure at the time of each reading, and what it adds to them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..clocks.stamps import SECOND
from ..columns.choice import AIR, AIR_HEAD
from ..record import Record, read_record
from ..reference import FRESH
from ..settings import FileLog, Settings
from .air_response import contradiction
from .start import show_clock

_OWN_KEYS = {"column": "barometer_column", "unit": "barometer_unit", "time_column": "", "sheet": ""}
_OWN_KEYS |= {"time_unit": "", "reading": ""}


class Air(NamedTuple):
    head: np.ndarray  # in metres of fresh water
    covered: np.ndarray  # whether the barometer was recording
    span: str
    file: Path
    step: float  # the usual time between its readings
    zero: float  # the head at which the barometer reads 0


def read_air(record: Record, settings: Settings, log: FileLog) -> Air:
    """The barometer's readings, interpolated linearly in time."""
    file = settings.folder / str(settings.barometer)
    own_log = FileLog(log.entries, source=str(file))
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
        slip = max(np.ptp(ours.clock / SECOND - ours.seconds), np.ptp(theirs.clock / SECOND - theirs.seconds))
        if slip > 120 and (ours.zone is None or theirs.zone is None or ours.elapsed or theirs.elapsed):
            own_log.warn("a clock is reset during the record, so check that it matches the well's in time.")
    elif ours.elapsed and theirs.elapsed:
        wanted, known = ours.seconds, theirs.seconds
        own_log.note("its elapsed times are taken to count from the same moment as the well's.")
    else:
        raise own_log.fault(f"cannot be matched with {log.source}. Both need dates and times, or both elapsed times.")
    head = air.values * air.unit.size
    if np.ptp(head) > 1.5 or not -1 < np.median(head) < AIR_HEAD[1]:
        own_log.warn(f"it runs from {head.min():.3g} to {head.max():.3g} m of water, unlike air pressure. Check it.")
    gaps = np.diff(known)
    step = float(np.median(gaps)) if len(gaps) else 0.0
    wide = np.flatnonzero((gaps > max(6 * 3600, 3 * step)) & (known[1:] > wanted[0]) & (known[:-1] < wanted[-1]))
    if len(wide):
        since = show_clock(theirs, theirs.seconds[wide[0]])
        own_log.warn(f"it has no reading for {gaps[wide[0]] / 3600:.3g} h from {since}; a straight line fills the gap.")
    reach = min(step, 3600)
    covered = (wanted >= known[0] - reach) & (wanted <= known[-1] + reach)
    span = f"{show_clock(theirs, theirs.seconds[0])} to {show_clock(theirs, theirs.seconds[-1])}"
    return Air(np.interp(wanted, known, head), covered, span, file, step, air.reference.zero or 0.0)


def _zone_gap(record: Record, air: Record, log: FileLog) -> float:
    """Hours by which the well's clock is ahead of the barometer's, where both files give their zone."""
    ours, theirs = record.timing.zone, air.timing.zone
    if ours is None or theirs is None:
        if ours != theirs:
            log.note("only one of the two files gives its time zone, so their clocks are taken to agree.")
        return 0.0
    if ours != theirs:
        log.note(f"its clock, at UTC{theirs:+g}, is moved to the well's, at UTC{ours:+g}.")
    return ours - theirs


def air_correction(
    record: Record, raw: np.ndarray, times: np.ndarray, air: Air, density: float, settings: Settings, log: FileLog
) -> tuple[np.ndarray, np.ndarray]:
    """What to add to the level `raw`, and p - p0: the air's head (m of the well's water) above that at t = 0.

    The first is -p for a sealed sensor, and BE (p - p0) for any.
    """
    reference, efficiency, head = record.reference, settings.barometric_efficiency, air.head * FRESH / density
    rise = head - np.interp(0, times, head)
    correction, doubt = efficiency * rise, ""
    if not reference.holds_air:
        why = "is vented" if settings.vented else "is free of it already"
        (log.note if efficiency else log.warn)(f"air pressure is not subtracted, since the reading {why}.")
    elif reference.zero is None:
        log.note(f"subtracted the change in air pressure since t = 0, from {air.file}.")
        correction = correction - rise
    else:
        log.note(f"subtracted the air pressure in {air.file}.")
        weight = head + _zero_gap(record, air, log) * FRESH / density
        correction = correction - weight
        if np.median(raw - weight) < -0.5:
            doubt = "with air pressure subtracted, the sensor would be out of the water"
    seen = air.covered
    slope = contradiction(times[seen], raw[seen], head[seen], air.step, reference.holds_air, efficiency)
    if slope is not None and not doubt:
        kind = "one that is free of it" if reference.holds_air else "a sealed sensor's"
        doubt = (
            f"the level that it gives moves by {round(slope, 2) + 0.0:+.2f} m per metre of air pressure, like {kind}"
        )
    if doubt:
        case = "are vented or were compensated before" if reference.holds_air else "were never compensated"
        log.warn(f"{doubt}. If the readings {case}, give {settings.example('vented', reference.holds_air)}.")
    if efficiency:
        log.note(f"took out the aquifer's response to air pressure, with a barometric efficiency of {efficiency:g}.")
    return correction, rise


def _zero_gap(record: Record, air: Air, log: FileLog) -> float:
    """What to add to the barometer's head, where just one of the two instruments does not read from a vacuum."""
    own = record.reference.zero or 0.0
    if own and np.median(air.head) > AIR_HEAD[0]:
        log.note(f"its logger reads {own:.4g} m low by design and the barometer does not, which is allowed for.")
        return -own
    # A plain table may be a copy from a logger of the barometer's own make.
    if air.zero and not own and record.format.logger:
        log.note(f"its barometer reads {air.zero:.4g} m low by design and its logger does not, which is allowed for.")
        return air.zero
    return 0.0
