"""Synthetic weeks in a piezometer, with times in days since the pump started and levels in metres."""

import numpy as np
from scipy.signal import lfilter
from scipy.special import exp1


def theis(days, scale, arrival=0.002):
    """`scale` is Q / 4 pi T, and `arrival` is r^2 S / 4 T."""
    return scale * exp1(arrival / np.maximum(days, 1e-200))


def weather(days, rng):
    """The air's head."""
    periods = np.geomspace(0.4, 12, 15)
    waves = 0.008 * periods * np.sin(2 * np.pi * days[:, None] / periods + rng.uniform(0, 7, len(periods)))
    return 10.2 + waves.sum(axis=1) / 2


def natural(days, air, trend=0.0, efficiency=0.0, lag_hours=0.0, tide=0.0):
    """The rise in level without the test. Half of its response to the air comes at once, and half fades in."""
    memory = np.exp(-24 * (days[1] - days[0]) / max(lag_hours, 1e-9))
    response = air - air[0] + lfilter([1 - memory], [1, -memory], air - air[0])
    harmonics = ((12.4206, 1, 0.3), (12, 0.45, 2), (12.658, 0.2, 4), (23.934, 0.6, 1), (25.819, 0.5, 5))
    tides = sum(size * np.cos(48 * np.pi * days / hours + phase) for hours, size, phase in harmonics)
    return trend * days - efficiency * response / 2 + tide * tides


def saved(folder, name, days, values, heading):
    path = folder / name
    np.savetxt(path, np.c_[days, values], ("%.8f", "%.5f"), ",", header=f"time [d],{heading}", comments="")
    return str(path)
