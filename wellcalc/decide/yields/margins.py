"""One target on its own: how much a rate leaves of it, and the rates at which it is just met."""

import math

import numpy as np

from .question import Target
from .scaling import ScaledResponse

MOST_RATE = 1e6  # m3/s, far beyond any well field's: a limit that this keeps does not bind
_TRIAL_RATES = np.append(0, np.geomspace(1e-15, MOST_RATE, 85))  # four to a decade; roots are looked for between them


def margin(scaled: ScaledResponse, target: Target, rate: float) -> float:
    """What is left of a limit at the worst time, or the excess over a drawdown to reach, as a share of it.

    The target is met where this is not negative.
    """
    share_used = (scaled.effect(rate, target.column) + scaled.shares.shortfall(target, rate)) / target.amount
    return float(1 - share_used.max() if target.caps_the_rate else share_used[scaled.at_stop] - 1)


def rates_just_meeting(scaled: ScaledResponse, target: Target) -> list[float]:
    """Where the margin is 0. Opposed wells and well loss can make that more than one rate."""
    from scipy.optimize import brentq

    def margin_at(rate: float) -> float:
        return margin(scaled, target, rate)

    is_met = np.array([margin_at(rate) >= 0 for rate in _TRIAL_RATES])
    return [
        brentq(margin_at, _TRIAL_RATES[index], _TRIAL_RATES[index + 1], xtol=1e-300, rtol=1e-15, maxiter=500)
        for index in np.flatnonzero(np.diff(is_met))
    ]


def rate_for(scaled: ScaledResponse, target: Target) -> float:
    """The largest rate that keeps this limit alone, or the smallest that reaches this drawdown; inf if unbounded."""
    if target.caps_the_rate:
        if margin(scaled, target, MOST_RATE) >= 0:
            return math.inf
        return max(rates_just_meeting(scaled, target), default=0.0)
    if margin(scaled, target, 0.0) >= 0:
        return 0.0
    return min(rates_just_meeting(scaled, target), default=math.inf)
