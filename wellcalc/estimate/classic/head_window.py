"""Choosing the readings of a slug test by their share H/H0 of the initial displacement."""

import math

import numpy as np

from ...log import Log

_ENOUGH = 4  # readings, below which a default range is widened
_GROWTH = 1.02


def decay(heads: np.ndarray) -> np.ndarray:
    """The places of the readings from the peak until the level first returns to rest."""
    padded = np.pad(heads, 1, "edge")
    steady = np.median([padded[:-2], heads, padded[2:]], axis=0)  # so that one stray reading decides nothing
    peak = int(np.argmax(steady >= 0.9 * steady.max()))
    at_rest = np.flatnonzero(steady[peak:] <= 0)
    places = np.arange(peak, peak + at_rest[0] if len(at_rest) else len(heads))
    return places[heads[places] > 0]


def run_between(heads: np.ndarray, low: float, high: float) -> slice:
    """The unbroken run of a falling record that lies in a range.

    Its ends come from counting the readings above each limit. Testing them one by one would keep those that noise
    pushes into the range and drop those that it pushes out, which flattens the line.
    """
    return slice(int(np.sum(heads > high * (1 + 1e-9))), int(np.sum(heads >= low * (1 - 1e-9))))


def widened(log: Log, heads: np.ndarray, default: tuple[float, float]) -> tuple[float, float]:
    """The default range, or a wider one if it holds too few readings or the record covers too little of it."""
    (low, high), top, bottom = default, heads.max(), heads.min()
    needed = math.sqrt(high / low)
    while low > bottom or high < top:
        if len(heads[run_between(heads, low, high)]) >= _ENOUGH and min(high, top) / max(low, bottom) >= needed:
            break
        low, high = low / _GROWTH, high * _GROWTH
    if (low, high) == default:
        return default
    low, high = max(low, bottom), min(high, top)
    usual = f"H/H0 from {default[0]:g} to {default[1]:g}"
    log.note(f"{usual} holds too few readings, so the window is widened to {low:.3g} to {high:.3g}.")
    if bottom > default[1]:
        log.warn(
            f"The record ends at H/H0 = {bottom:.2g}, before the usual {usual}. "
            "Storage steepens this early part, so K may be too high."
        )
    return float(low), float(high)
