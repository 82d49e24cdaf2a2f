"""Whether the readings agree with the times at which the pump is said to change. No model is needed for this."""

from collections.abc import Iterable

import numpy as np

from ..errors import InputError
from ..kinds import CONSTANT_RATE
from ..model.schedule import is_after
from ..model.series import Series
from ..model.study import Study
from ..units import TIME

_PLAIN = 0.15  # of the whole response to a change: a sudden move of this size is no noise or flutter of the pump
_MOST_CHANGES = 30
_MOST_READINGS = 120  # round one change


def _is_lone_drawdown(study: Study, series: Series) -> bool:
    """Whether it is the drawdown from one pumped well."""
    return study.test_type == CONSTANT_RATE and series.kind == "drawdown" and len(study.site.wells) == 1


def recovery_timed_from_stop(study: Study, series: Series) -> InputError | None:
    """Field sheets often count a recovery's time from the stop, and a scenario counts it from the start.

    Such readings are headed as recovery, or else show a drawdown that falls away while the pump should be running.
    """
    schedule, times = study.schedule, series.times
    if np.isinf(schedule.stop):
        return None
    first, stop = (study.units.show(time, TIME) for time in (times[0], schedule.stop))
    remedy = f'If its times count from the stop, set {series.data.label("time_offset")} = "{stop}"'
    if series.kind == "recovery" and times[0] < schedule.stop * (1 - 1e-9):
        return InputError(
            f"{series.file}: the recovery starts at {first}, before the pump stops at {stop}. {remedy}; else give it "
            "a window."
        )
    slackens = (np.diff(np.abs(schedule.stages().rates[:-1])) < 0).any()
    pumped = series.values[(times > 0) & ~is_after(times, schedule.stop)] * np.sign(schedule.peak)
    if not _is_lone_drawdown(study, series) or slackens or len(pumped) < 5:
        return None
    early, middle, late = (np.median(part) for part in np.array_split(pumped, 3))
    if (
        early > middle > late > -0.2 * early
        and late < 0.7 * early
        and early > 10 * np.median(np.abs(np.diff(pumped, 2)))
    ):
        return InputError(
            f"{series.file}: the drawdown falls from {first} on, though the pump runs until {stop}. "
            f"{remedy}; else check the rate and what the readings are."
        )
    return None


def about_changes(study: Study, series: Iterable[Series]) -> list[str]:
    """Where the level shows that the pump changed at another time than the study says."""
    return [line for each in series for line in _about_changes_in(study, each)]


def _about_changes_in(study: Study, series: Series) -> list[str]:
    stages, unit = study.schedule.stages(), study.units[TIME]
    if not _is_lone_drawdown(study, series):
        return []
    edges, found = np.append(stages.starts, np.inf), []
    for number in range(1, min(len(stages.starts), _MOST_CHANGES)):
        change, reverses = edges[number], stages.jumps[number] * stages.jumps[number - 1] < 0
        # From the middle of the stage before to the middle of the one that the change begins.
        near = series.only(
            (series.times > (edges[number - 1] + change) / 2) & (series.times < (change + edges[number + 1]) / 2)
        )
        times, moved = _spread_out(near, change), np.sign(stages.jumps[number])
        levels = moved * np.interp(times, near.times, near.values) if len(times) else times
        gap = _sudden_move(times, levels, change, series.in_well) if series.in_well or reverses else None
        if gap is not None:
            what = "changes" if stages.rates[number] else "stops"
            found.append(
                f"The level in {series.name} shows that the pump {what} between {times[gap] / unit.size:.6g} and "
                f"{times[gap + 1] / unit.size:.6g} {unit.label}, and not at {study.units.show(change, TIME)}. "
                "Correct that time, or the clock of the readings: the result depends on it."
            )
    return found


def _spread_out(series: Series, change: float) -> np.ndarray:
    """The times of the readings; of a dense record, some that are evenly spread on either side of the change."""
    times = np.unique(series.times)
    if len(times) <= _MOST_READINGS:
        return times
    after = int(np.searchsorted(times, change, "right"))
    rows = [np.linspace(first, last, _MOST_READINGS // 2) for first, last in ((0, after - 1), (after, len(times) - 1))]
    return times[np.unique(np.concatenate(rows).round().astype(int).clip(0, len(times) - 1))]


def _sudden_move(times: np.ndarray, levels: np.ndarray, change: float, in_well: bool) -> int | None:
    """The gap between readings in which the level sets off the way of the change, if that is not where the change is.

    `levels` rise with the change. In a pumped well the level moves fastest just after a change, and ever more slowly
    from then on. Elsewhere it gathers speed at first, so only a move before the change tells anything.
    """
    if len(times) < 6:
        return None
    # A lone wrong reading is no move, since the level must stay where it went.
    middle = np.median([np.append(levels[0], levels[:-1]), levels, np.append(levels[1:], levels[-1])], axis=0)
    steady = np.minimum.accumulate(middle[::-1])[::-1]
    rises, before = np.diff(steady), ~is_after(times, change)
    holds_change = before[:-1] & ~before[1:]
    slopes = rises / (times[1:] - np.where(holds_change, change, times[:-1]))
    pace = np.maximum(np.append(slopes[0], slopes[:-1]), np.append(slopes[[0, 0]], slopes[:-2]))
    unexpected = np.where(holds_change | ~(in_well | before[1:]), 0, rises - 1.5 * pace * np.diff(times))
    gap, noise = int(unexpected.argmax()), float(np.median(np.abs(np.diff(levels, 2))))
    answered = rises[holds_change | np.roll(holds_change, 1)].sum() > 0.5 * unexpected[gap]  # at the time that is said
    if (answered and in_well) or gap >= len(times) - 2:
        return None
    return gap if unexpected[gap] > max(_PLAIN * np.ptp(steady), 5 * noise) else None
