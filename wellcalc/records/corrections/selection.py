"""Which readings count: the window, those left out, and thinning."""

from collections.abc import Sequence

import numpy as np

from ...log import count
from ...model.schedule import within
from ...units import TIME
from ..clocks.timing import Timing
from ..settings import FileLog, Routine, Settings

DENSE = 1000  # readings; a series of no more is left whole
_TARGETS = 400


def select(
    times: np.ndarray, timing: Timing, keep: np.ndarray, earliest: float, settings: Settings, log: FileLog
) -> np.ndarray:
    """The indices, among those in `keep`, of the readings from `earliest` on that the window and `exclude` allow."""

    def show(time: float) -> str:
        return settings.units.show(time, TIME)

    if not keep.any():
        raise log.fault(f"has no reading between the start and {settings.name('stop')}. Correct one of them.")
    span = f"Its times run from {show(times[keep][0])} to {show(times[keep][-1])}"
    early = keep & (times < earliest)
    keep = keep & ~early
    if not keep.any():
        raise log.fault(f"has no reading from t = 0 on. {span}. Check the start and {settings.name('time_offset')}.")
    if early.any():
        log.note(Routine(f"left out {count(int(early.sum()), 'reading')} before t = 0."))
    if window := settings.window:
        inside = keep & within(times, *window)
        words = f"{settings.name('window')}, {show(window[0])} to {show(window[1])}"
        if not inside.any():
            raise log.fault(f"has no reading within {words}. {span}: widen it.")
        log.note(Routine(f"kept {count(int(inside.sum()), 'reading')} within {words}."))
        keep = inside
    before = int(keep.sum())
    for time in settings.exclude:
        row = int(np.abs(times - time).argmin())
        nearest = times[row]
        if abs(nearest - time) > max(1e-6 * abs(time), timing.rounding(row)):
            unit = settings.units[TIME]
            raise log.fault(
                f"has no reading at {show(time)}, which {settings.name('exclude')} names. "
                f"The nearest is at {nearest / unit.size:.8g} {unit.label}: name that, or remove it."
            )
        keep &= times != nearest
    if not keep.any():
        raise log.fault(f"{settings.name('exclude')} leaves no reading. Remove some of its times.")
    if settings.exclude:
        log.note(Routine(f"left out {count(before - int(keep.sum()), 'reading')} named in {settings.name('exclude')}."))
    return np.flatnonzero(keep)


def at_changes(
    times: np.ndarray, values: np.ndarray, rows: np.ndarray, timing: Timing, changes: np.ndarray, recovery: bool
) -> np.ndarray:
    """The times, where a reading within its own rounding of a change of rate is moved to that instant.

    One that is written as earlier than the change is on the right side of it already, unless it begins a `recovery`.
    """
    moved, counted = times.copy(), times[rows]
    for change in changes[(changes < counted[-1]) | recovery]:
        after = int(np.searchsorted(counted, change))
        nearest = min(range(max(after - 1, 0), min(after + 1, len(rows))), key=lambda i: abs(counted[i] - change))
        gap, row = counted[nearest] - change, int(rows[nearest])
        rounded = 0 < (abs(gap) if recovery else gap) < 0.5 * timing.unit and abs(gap) <= timing.rounding(row)
        if rounded and not _has_responded(counted, values[rows], nearest, gap):
            moved[times == times[row]] = change
    return moved


def _has_responded(times: np.ndarray, values: np.ndarray, row: int, gap: float) -> bool:
    """Whether a reading that is written `gap` after a change truly is, as a round time such as 2 d may be.

    It then has left the course of the two before it, by a fifth of what the next one has or more.
    """
    if not 2 <= row < len(times) - 1 or gap < 0.01 * (times[row + 1] - times[row]) or times[row - 1] == times[row - 2]:
        return False
    slope = (values[row - 1] - values[row - 2]) / (times[row - 1] - times[row - 2])
    here, following = values[row : row + 2] - values[row - 1] - slope * (times[row : row + 2] - times[row - 1])
    return bool(here * following > 0.2 * following**2)


def thin(times: np.ndarray, changes: Sequence[float], settings: Settings, log: FileLog) -> np.ndarray:
    """The indices of readings spread evenly in the log of the time since t = 0, or since the last change of rate."""
    if len(times) <= DENSE or not settings.thin:
        return np.arange(len(times))
    starts = [0.0, *sorted(change for change in set(changes) if 0 < change < times[-1])]
    edges = [*np.searchsorted(times, starts, "right"), len(times)]
    chosen = [np.array([0, len(times) - 1])]
    for start, first, end in zip(starts, edges, edges[1:], strict=False):
        if first < end:
            logs = np.log(times[first:end] - start)
            targets = np.linspace(logs[0], logs[-1], max(_TARGETS // len(starts), 30))
            chosen.append(first + np.rint(np.interp(targets, logs, np.arange(end - first))).astype(int))
    rows = np.unique(np.concatenate(chosen))
    since = " since each change of rate" if len(starts) > 1 else ""
    undo = f"; {settings.example('thin', False)} keeps them all" if settings.in_scenario else ""
    log.note(Routine(f"thinned {len(times):,} readings to {len(rows):,}, evenly in log time{since}{undo}."))
    return rows
