"""From a file's readings to drawdown: t = 0, air pressure, trend, static level and Jacob's correction, in turn."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...frontend import option
from ...model.schedule import within
from ...units import LENGTH, Unit
from ..columns.labels import PRESSURE
from ..record import Record
from ..reference import FRESH
from ..settings import FileLog, Settings
from .barometer import air_correction, read_air
from .events import Event
from .selection import select
from .start import LEVELS, Context, find_start, locate, show_clock
from .static import Levels, static_level

_RISING = ("level", "pressure", "air", "recovery")  # readings that grow as the water rises
_CORRECTIONS = ("barometer", "trend", "jacob_correction")


@dataclass(frozen=True)
class Reduced:
    """`times` and `values` go with the record's readings, of which `rows` are the ones that count."""

    record: Record
    times: np.ndarray  # s since t = 0
    values: np.ndarray  # in `unit`
    unit: Unit
    kind: str
    rows: np.ndarray
    zero: float  # t = 0 on the record's own scale
    event: Event | None
    files: tuple[Path, ...]
    at_rest: np.ndarray  # the rows that gave the static level
    air: np.ndarray | None  # the air's head (m of the well's water) above that at t = 0


def level_scale(record: Record, settings: Settings) -> float:
    """Metres of rise in level per unit of reading."""
    assumed = record.reference.density
    weighing = assumed / water_density(record, settings) if assumed else 1
    return (1 if record.kind in _RISING else -1) * record.unit.size * weighing


def water_density(record: Record, settings: Settings) -> float:
    """The user's, or else the one for which the logger was set up."""
    return settings.density if settings.gives("density") else record.reference.density or FRESH


def need_direction(record: Record, settings: Settings, log: FileLog) -> None:
    """Refuse readings that are not the water's, or of which it is not known which way is up."""
    if record.kind == "air":
        raise log.fault(
            f"holds air pressure, which is no level. Give the well's file, and this as {settings.name('barometer')}."
        )
    if record.kind in ("", "depth"):
        heading = f'"{record.heading}" does not say' if record.heading else "no heading says"
        likely, course = _likely_reading(record)
        raise log.fault(
            f"{heading} whether the readings are drawdown, displacement, depth-to-water, level or pressure. They "
            f"{course}. {settings.remedy('reading', likely)}"
        )


def _likely_reading(record: Record) -> tuple[str, str]:
    """What the readings are if the well was pumped, and why."""
    values = record.values
    move = float(values[np.abs(values - values[0]).argmax()] - values[0])
    # A first drawdown may be late, but is seldom more than what is still to come.
    rising = "drawdown" if not record.kind and abs(values[0]) <= move else "depth-to-water"
    likely = "level" if move < 0 else rising
    course = f"{'fall' if move < 0 else 'rise'} from {values[0]:g} to {values[0] + move:g} {record.unit.label}"
    return likely, f"{course}, as a {likely.replace('-', ' ')} does under pumping"


def reduce(record: Record, file: Path, settings: Settings, context: Context, log: FileLog) -> Reduced:
    _check_settings(record, settings, context, log)
    timing, scale = record.timing, level_scale(record, settings)
    raw = record.values * scale
    origin = find_start(record, raw, settings, context, log)
    offset = settings.time_offset
    times = timing.seconds - origin.seconds + offset
    if origin.seconds or offset:
        times = np.round(times, 7) + 0.0  # so that the reading at the start is at 0, not at -1e-12
    if offset:
        log.note(f"added {offset:.10g} s to its times.")
    keep = np.ones(len(times), bool)
    if origin.event:
        keep[: origin.event.peak] = keep[origin.event.end :] = False
    if settings.stop is not None:
        stop = locate(settings.stop, settings.name("stop"), record, log, origin.seconds)
        keep &= within(timing.seconds, -np.inf, stop)
        log.note(f"left out what follows {show_clock(timing, stop)} ({settings.name('stop')}).")
    from_static = settings.static is not None or origin.event is not None
    from_static |= context.analysed and record.kind in LEVELS
    from_zero = context.analysed or (not settings.window and (from_static or settings.start is not None))
    rows = select(times, timing, keep, 0 if from_zero else -np.inf, settings, log)

    _tell_reference(record, times[rows] if from_static else None, settings, log)
    air = read_air(record, settings, log) if settings.barometer else None
    level, air_rise = raw, None
    if air:
        correction, air_rise = air_correction(record, raw, times, air, water_density(record, settings), settings, log)
        level = raw + correction
    if trend := settings.trend:
        level = level - trend * times
        log.note(f"took out a background {'rise' if trend > 0 else 'fall'} of {abs(trend) * 86400:.4g} m/d.")
    kind, unit, used, at_rest = record.kind, record.unit, rows, np.arange(0)
    if from_static:
        static, at_rest = static_level(record, Levels(times, raw, level, scale), origin, settings, context, log)
        level, used = np.round(level - static, 12), np.concatenate([at_rest, rows])  # at rest it is 0, not 2e-15
        kind = "displacement" if origin.event else "drawdown" if kind in LEVELS else kind
        unit = record.length_unit
        scale = unit.size * (1 if kind in _RISING else -1)
    elif kind not in LEVELS and record.reference.density and unit.dimension == LENGTH:
        scale = math.copysign(unit.size, scale)  # a logger's own drawdown, which is now one of the well's water
    if air and not air.covered[used].all():
        moment = show_clock(timing, timing.seconds[used[air.covered[used].argmin()]])
        raise log.fault(
            f"its reading at {moment} lies outside the barometer's record, {air.span}. "
            f"Give a barometer that covers the test, or narrow {settings.name('window')}."
        )
    if settings.jacob_correction:
        level = -_jacob(-level, rows, kind, settings, context, log)
    values = record.values if level is raw and scale == level_scale(record, settings) else level / scale + 0.0
    files = (file, air.file) if air else (file,)
    return Reduced(
        record=record,
        times=times,
        values=values,
        unit=unit,
        kind=kind,
        rows=rows,
        zero=origin.seconds - offset,
        event=origin.event,
        files=files,
        at_rest=at_rest,
        air=air_rise,
    )


def _check_settings(record: Record, settings: Settings, context: Context, log: FileLog) -> None:
    asked = ["static"] if settings.static is not None else []
    asked += [key for key in ("event", *_CORRECTIONS) if getattr(settings, key)]
    if asked or context.analysed:
        need_direction(record, settings, log)
    if asked and record.kind == "discharge":
        raise log.fault(f"holds discharge, to which {settings.name(asked[0])} does not apply. Remove it.")
    if record.kind == "displacement" and (signed := [key for key in asked if key in _CORRECTIONS]):
        raise log.fault(
            f"a displacement may count up or down, so {settings.name(signed[0])} cannot be applied. Say which with "
            f"{settings.example('reading', 'drawdown')}, or with level and a static of 0."
        )
    for key in ("barometric_efficiency", "barometer_column", "barometer_unit"):
        if getattr(settings, key) and not settings.barometer:
            raise log.fault(f"{settings.name(key)} needs a record of air pressure. Add {settings.name('barometer')}.")


def _tell_reference(record: Record, times: np.ndarray | None, settings: Settings, log: FileLog) -> None:
    """`times` are those of the readings that are turned into drawdown, if any are."""
    reference, known = record.reference, record.reference.settled or record.format.logger
    if settings.barometer or (record.kind in LEVELS and (known or times is not None)):
        log.note(str(reference))
    sealed = reference.holds_air and (known or record.kind == "pressure")
    if sealed and times is not None and not settings.barometer and np.ptp(times) > 3 * 3600:
        log.warn(
            f"over {np.ptp(times) / 3600:.0f} h, changes in air pressure pass for drawdown if the sensor is sealed. "
            f"Add {settings.name('barometer')}, or {settings.example('vented', True)} if it is vented or compensated."
        )
    density = water_density(record, settings)
    if reference.density is None and density != FRESH:
        (log.note if settings.barometer else log.warn)(
            f"{settings.name('density')} is not applied to its readings, which are taken for true levels. If they are "
            f"a pressure in metres of fresh water, give {settings.example('reading', 'pressure')}."
        )
    elif reference.density and times is not None and (density != reference.density or _is_pressure(record)):
        log.note(f"turned pressure into level with a density of {density:g} kg/m3.")


def _is_pressure(record: Record) -> bool:
    return record.kind == "pressure" or record.unit.dimension == PRESSURE


def warn_of_wrong_way(record: Record, drawdown: np.ndarray, moves: str, settings: Settings, log: FileLog) -> None:
    """`drawdown` is signed so that the test should make it positive. `moves` says what the level does instead."""
    if drawdown.mean() < -0.5 * np.abs(drawdown).mean():
        other = "depth-to-water" if record.kind in _RISING else "level"
        log.warn(
            f"the level {moves}. If a level is really a depth to water, or the reverse, say so with "
            f"{settings.example('reading', other)}; check {settings.name('static')} too."
        )


def _jacob(
    s: np.ndarray, rows: np.ndarray, kind: str, settings: Settings, context: Context, log: FileLog
) -> np.ndarray:
    """Jacob (1944): s - s^2 / 2b, the drawdown in a confined aquifer as thick as the unconfined one was at first."""
    key, b = settings.name("jacob_correction"), context.thickness
    if kind != "drawdown":
        remedy = f"Add {settings.name('static')}." if kind in LEVELS else "Remove it."
        raise log.fault(f"{key} applies to drawdown, not to {kind}. {remedy}")
    if b is None:
        thickness = "aquifer.thickness" if settings.in_scenario else option("thickness")
        raise log.fault(f"{key} needs the saturated thickness. Give {thickness}.")
    if s[rows].max() >= b:
        raise log.fault(
            f"a drawdown of {s[rows].max():.4g} m passes the aquifer's thickness of {b:.4g} m, so {key} cannot "
            "apply. Check the thickness and the static level."
        )
    log.note(f"replaced s by s - s²/2b, Jacob's correction, with b = {settings.units.show(b, LENGTH)}.")
    return s - s**2 / (2 * b)
