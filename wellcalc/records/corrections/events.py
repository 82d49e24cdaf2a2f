"""Finding slug tests in a record: sudden moves of the level, each followed by a return."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

SMALLEST = 0.02  # m; a smaller jump is not taken for a slug
_HISTORY = 10  # steps against which a step is judged
_SLOWEST_RISE = 120.0  # s; what builds up for longer is pumping
_LONGER = 2.0  # times as long as an unfinished event, before the next one's end counts as settled


class Event(NamedTuple):
    """Indices of readings."""

    onset: int  # the last before the level moves
    peak: int  # the largest displacement, which is t = 0
    end: int  # one past the last
    rest: slice  # those whose median is the static level
    doubts: tuple[str, ...]


def noise_of(values: np.ndarray) -> float:
    """The readings' standard deviation, from second differences so that a trend is no part of it."""
    if len(values) < 4:
        return 0.0
    bends = np.abs(np.diff(values, 2))
    steps = np.abs(np.diff(values))
    resolution = steps[steps > 0].min(initial=np.inf) if (steps == 0).mean() > 0.2 else 0.0
    # Normal noise has a median |second difference| of 0.6745 sqrt(6) sigma; rounding adds step / sqrt(12).
    return float(max(np.median(bends) / 1.652, min(resolution, 0.01) / 12**0.5, 1e-5))


def find_events(seconds: np.ndarray, level: np.ndarray) -> list[Event]:
    """`level` is in metres."""
    if len(level) < 6:
        return []
    noise = noise_of(level)
    jumps = _jumps(seconds, level, noise)
    sizes = [abs(level[peak] - level[onset]) for onset, peak in jumps]
    events: list[Event] = []
    for index, (onset, peak) in enumerate(jumps):
        if events and onset < events[-1].end - 1:
            continue
        later = (jumps[other][0] + 1 for other in range(index + 1, len(jumps)) if sizes[other] > 0.15 * sizes[index])
        end = next(later, len(level))
        left = (level[peak + 1 : end] - level[onset]) / (level[peak] - level[onset])
        sudden = seconds[peak] - seconds[onset] <= _SLOWEST_RISE or peak - onset <= 1
        if sudden and len(left) >= 3 and np.median(left[-3:]) < 1 - max(0.1, 5 * noise / sizes[index]):
            events.append(_event(seconds, level, noise, onset, peak, end, events[-1] if events else None))
    return events


def _jumps(seconds: np.ndarray, level: np.ndarray, noise: float) -> list[tuple[int, int]]:
    """The onset and peak of each move that is far faster than those before it, and outlasts a stray reading."""
    steps, gaps = np.abs(np.diff(level)), np.diff(seconds)
    speeds = steps / np.where(gaps > 0, gaps, gaps[gaps > 0].min(initial=1.0))
    large = np.flatnonzero(steps > max(8 * noise, SMALLEST / 20))
    history = sliding_window_view(np.concatenate([np.zeros(_HISTORY), speeds]), _HISTORY)
    sudden = large[speeds[large] > 8 * np.median(history[large], axis=1)]
    jumps: list[tuple[int, int]] = []
    for cluster in np.split(sudden, np.flatnonzero(np.diff(sudden) > _HISTORY) + 1) if len(sudden) else []:
        onset = int(cluster[0])
        if onset < 1 or (jumps and onset < jumps[-1][1]):
            continue
        peak = onset + int(np.abs(level[onset : cluster[-1] + 2] - level[onset]).argmax())
        sign = np.sign(level[peak] - level[onset])
        while ahead := int((sign * level[peak : peak + 3]).argmax()):
            peak += ahead
        size, after = abs(level[peak] - level[onset]), np.abs(level[peak + 1 : peak + 6] - level[onset])
        if size >= max(SMALLEST, 20 * noise) and (after > max(0.05 * size, 4 * noise)).sum() >= 2:
            jumps.append((onset, peak))
    return jumps


def settled_tail(seconds: np.ndarray, level: np.ndarray, first: int, end: int, tolerance: float) -> slice | None:
    """The last readings of a stretch, if the level moves less than `tolerance` over its last fifth."""
    fifth = int(np.searchsorted(seconds, 0.2 * seconds[first] + 0.8 * seconds[end - 1], "right")) - 1
    fifth = max(min(fifth, end - 3), first)
    some = max(min((end - fifth) // 3, 30), 1)
    drift = np.median(level[end - some : end]) - np.median(level[fifth : fifth + some])
    return slice(end - some, end) if abs(drift) <= tolerance else None


def _event(
    seconds: np.ndarray, level: np.ndarray, noise: float, onset: int, peak: int, end: int, previous: Event | None
) -> Event:
    size, doubts = abs(level[peak] - level[onset]), []
    tolerance = max(0.01 * size, 3 * noise)
    recent = int(np.searchsorted(seconds, seconds[onset] - 600))
    rest = slice(max(onset - 14, recent), onset + 1)
    tail = settled_tail(seconds, level, peak, end, tolerance)
    if previous and previous.end == onset + 1:
        if before := settled_tail(seconds, level, previous.peak, previous.end, tolerance):
            rest = slice(max(rest.start, before.start), rest.stop)
        else:
            whole = abs(level[peak] - np.median(level[previous.rest]))
            tail = settled_tail(seconds, level, peak, end, max(0.01 * whole, tolerance))
            # A well that had not settled in the time of one event cannot do so in a like time, however flat it looks.
            if seconds[end - 1] - seconds[peak] < _LONGER * (seconds[onset] - seconds[previous.peak]):
                tail = None
            rest = tail or previous.rest
            if abs(np.median(level[rest]) - level[onset]) > 2 * tolerance:
                source = "the one at which it settles" if tail else "that of the event before"
                doubts.append(f"began before the level had recovered, so its static level is {source}")
    elif abs(np.median(level[rest]) - level[onset]) > 3 * tolerance:
        doubts.append("began while the level was moving, so its static level is uncertain")
    if tail and abs(miss := np.median(level[tail]) - np.median(level[rest])) > 5 * tolerance:
        doubts.append(f"settles away from its static level, by {abs(miss) / size:.0%} of its displacement")
    half = peak + int((np.abs(level[peak:end] - level[peak]) > size / 2).argmax() or end - 1 - peak)
    if peak - onset > 2 and seconds[peak] - seconds[onset] > 0.05 * (seconds[half] - seconds[peak]):
        doubts.append(f"took {seconds[peak] - seconds[onset]:g} s to build up, which is far from instant")
    first, second, third = np.abs(np.diff(level[peak : peak + 4]))
    if (
        first > 0.1 * size
        and first > 4 * max(second, third)
        and seconds[peak + 1] * 2 <= seconds[[peak, peak + 3]].sum()
    ):
        doubts.append("peaks in a single reading, which may be a splash that overstates its displacement")
    return Event(onset, peak, end, rest, tuple(doubts))


def pumping_onset(seconds: np.ndarray, fall: np.ndarray) -> int:
    """The last reading before the level first falls for good; 0 if it does so from the first, or never."""
    noise = noise_of(fall)
    smooth = np.median(sliding_window_view(np.pad(fall, 1, "edge"), 3), axis=1)
    drop = smooth - np.minimum.accumulate(smooth)
    # Not the very largest drop, which is often the logger being lifted out.
    large = 0.2 * np.quantile(drop, 0.9, method="higher")
    if large <= 4 * noise:
        large = 0.2 * drop.max()
    if large <= 2 * noise:
        return 0
    crossing = int((drop > large).argmax())
    first = int((smooth[: crossing + 1] <= smooth[crossing] - drop[crossing] + large).argmax())
    # The corner is the reading that lies farthest from the chord.
    span = slice(first, crossing + 1)
    chord = np.interp(seconds[span], seconds[[first, crossing]], smooth[[first, crossing]])
    corner = first + int((chord - smooth[span]).argmax())
    while corner > first + 2:
        before = smooth[max(corner - 30, first) : corner]
        middle = np.median(before)
        if smooth[corner] <= middle + max(3 * noise, 4 * np.median(np.abs(before - middle))):
            break
        corner -= 1
    return corner
