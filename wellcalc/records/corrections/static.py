"""The undisturbed level, from which drawdown is counted."""

import datetime
import re
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...log import count
from ...model.schedule import within
from ...units import LENGTH, ONE, TIME, quantity
from ..columns.labels import PRESSURE, find_unit
from ..record import Record
from ..settings import FileLog, Settings
from .events import noise_of, settled_tail
from .start import Context, Start, locate


class Levels(NamedTuple):
    """A record's readings as levels in metres, positive up."""

    times: np.ndarray  # since t = 0
    raw: np.ndarray
    corrected: np.ndarray
    scale: float  # metres of level per unit of reading


def static_level(
    record: Record, levels: Levels, origin: Start, settings: Settings, context: Context, log: FileLog
) -> tuple[float, np.ndarray]:
    """The corrected level at rest, and the indices of the readings that gave it."""
    given, rows = settings.static, np.arange(0)
    if isinstance(given, list):
        rows = _between(given, record, levels.times, origin, settings, log)
        level, source = float(levels.corrected[rows].mean()), f"the mean of {count(len(rows), 'reading')}"
        source += f" from t = {levels.times[rows[0]]:g} s to {levels.times[rows[-1]]:g} s"
        if levels.times[rows[0]] > 0 and not (context.slug or origin.event):
            log.warn(f"{settings.name('static')} averages readings from after t = 0. Check that they are undisturbed.")
    elif given is not None and str(given).lower() != "auto":
        level, source = _given(given, record, levels, settings, log), "as given"
    else:
        rows, source = _proposed(levels, origin, settings, context, log)
        level = float(np.median(levels.corrected[rows]))
        source = f"the median of {count(len(rows), 'reading')} {source}; {settings.name('static')} overrides it"
    log.note(f"the static reading is {level / levels.scale + 0.0:.7g} {record.unit.label}, {source}.")
    if len(rows) > 2 and origin.event is None:
        spread = np.ptp(np.quantile(levels.corrected[rows], [0.1, 0.9]))
        if spread > max(0.05 * np.abs(levels.corrected[rows[0] :] - level).max(), 6 * noise_of(levels.corrected)):
            log.warn(f"the level moves by {spread:.3g} m among the readings taken as static. Check the start.")
    return level, rows


def _between(
    ends: list[Any], record: Record, times: np.ndarray, origin: Start, settings: Settings, log: FileLog
) -> np.ndarray:
    key, bounds = settings.name("static"), []
    if len(ends) != 2:
        raise log.fault(f"{key} has {len(ends)} values. Give one, or two times between which to average.")
    for end in ends:
        if isinstance(end, datetime.date | datetime.time) or re.search(r":|\d[-/.]\d+[-/.]\d", str(end)):
            moment = locate(end, key, record, log, origin.seconds - 43200)
            bounds.append(moment - origin.seconds + settings.time_offset)
        else:
            try:
                bounds.append(quantity(end, settings.units[TIME]))
            except InputError as error:
                raise log.fault(f"{settings.example('static', ends)}: {error}") from None
    rows = np.flatnonzero(within(times, *bounds))
    if not len(rows):
        raise log.fault(
            f"has no reading from {bounds[0]:g} s to {bounds[1]:g} s, which {key} averages. Its times run from "
            f"{times[0]:g} s to {times[-1]:g} s, and are negative before the start. For one value, use a decimal point."
        )
    return rows


def _given(value: Any, record: Record, levels: Levels, settings: Settings, log: FileLog) -> float:
    key, own = settings.example("static", value), record.unit
    written = re.fullmatch(r"\s*([-+.\d]+(?:[eE][-+]?\d+)?)\s*([^\d\s,].*)", value) if isinstance(value, str) else None
    unit = find_unit(written[2]) if written else own
    if unit is None or unit.dimension not in (LENGTH, PRESSURE):
        raise log.fault(f'{key} has no unit of length or pressure. Write it like "12.5 {own.label}".')
    try:
        number = quantity(written[1] if written else value, ONE)
    except InputError as error:
        raise log.fault(f"{key}: {error}") from None
    level, bare = number * unit.size / own.size * levels.scale, settings.units[LENGTH]
    at_start = max(int(np.searchsorted(levels.times, 0, "right")) - 1, 0)
    raw, corrected = levels.raw[at_start], levels.corrected[at_start]
    if (
        number
        and not written
        and settings.in_scenario
        and own.dimension == LENGTH
        and not np.isclose(own.size, bare.size)
    ):
        # The file's unit, or the scenario's? Only a reading from before the test can tell.
        choices = {own.label: level, bare.label: level * bare.size / own.size}
        near = {name: each for name, each in choices.items() if np.isclose(each, [raw, corrected], rtol=0.3).any()}
        if len(near) != 1 or levels.times[0] > 0:
            raise log.fault(
                f"{key} may be in {own.label}, like the file, or in {bare.label}, like the scenario. "
                f'Write it with its unit, as in "{number:g} {own.label}".'
            )
        name, level = near.popitem()
        log.note(f"took {key} to be in {name}, which agrees with the readings.")
    # The atmosphere is some 10 m of water, so a value shows whether it still holds it. Where a logger's zero leaves
    # under 2 m of that, drawdown could make up the difference, and only a reading from before the test can tell.
    compensated = settings.barometer and record.reference.holds_air and record.reference.zero is not None
    if compensated and abs(level - raw) < abs(level - corrected):
        if abs(raw - corrected) > 2 or levels.times[0] <= 0:
            log.note(f"took {key} for an uncompensated reading, and subtracted the air pressure at the start.")
            level += corrected - raw
        else:
            log.warn(f"{key} is taken for a compensated reading. If it is not, subtract {raw - corrected:.3f} m.")
    travel = np.ptp(levels.corrected)
    if np.abs(levels.corrected - level).min() > max(5 * travel, 0.05):
        log.warn(f"{key} is far from every reading, given that they span only {travel:.3g} m. Check it, and its unit.")
    return level


def _proposed(
    levels: Levels, origin: Start, settings: Settings, context: Context, log: FileLog
) -> tuple[np.ndarray, str]:
    times, level = levels.times, levels.corrected
    if origin.event:
        rest = origin.event.rest
        return np.arange(rest.start, rest.stop), "at the event's end" if rest.start > origin.event.peak else "at rest"
    displaced = context.slug and context.tested_well  # already at t = 0
    end = int(np.searchsorted(times, 0, "left" if displaced else "right"))
    if end:
        first = max(int(np.searchsorted(times, times[end - 1] - 600)), end - 60)
        return np.arange(first, end), "up to the start"
    if displaced and len(level) > 5 and (tail := settled_tail(times, level, 0, len(level), 0.01 * np.ptp(level))):
        log.warn("it has no reading from before the slug, so the level at its end is taken as static.")
        return np.arange(tail.start, tail.stop), "at its end"
    raise log.fault(
        f"has no reading from before the test, so its static level is unknown. Give it with {settings.name('static')}; "
        f"if the readings are already changes in level, {settings.example('static', 0)}."
    )
