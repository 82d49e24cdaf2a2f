"""Naming the rises and falls of a derivative by their order, and by the plateaus round them."""

import numpy as np

from .names import Kind
from .swings import DISTINCT, Swing
from .trend import Trend

BinKinds = list[Kind | None]  # by bin; None where it has no name yet


def name_swings(
    kinds: BinKinds, trend: Trend, swings: list[Swing], may_be_in_dip: np.ndarray, dip_may_end_lower: bool
) -> None:
    """Fill in the blanks among `kinds`, but not those of radial flow.

    `may_be_in_dip` marks the bins that may lie in a dip whose fall came before the readings. `dip_may_end_lower` says
    that the scenario has a reason for a late plateau to lie below an early one.
    """
    follows_dip = False
    for number, swing in enumerate(swings):
        following = swings[number + 1] if number + 1 < len(swings) else None
        is_opening = number == 0 and not swing.leaves  # nothing but the onset comes before it
        if not swing.rises:
            _name_fall(kinds, trend, swing, following, is_opening, may_be_in_dip, dip_may_end_lower)
        elif follows_dip or (number == 0 and may_be_in_dip[swing.first]):
            _name_end_of_dip(kinds, trend, swing, following)
        elif is_opening and following:
            _fill(kinds, swing.first, swing.reaches.first if swing.reaches else swing.last + 1, Kind.EARLY_RESPONSE)
        else:
            _fill(kinds, _start_of(swing), _stop_before(following), Kind.BARRIER)
        follows_dip = not swing.rises and kinds[swing.last] is Kind.DELAYED_YIELD


def _name_end_of_dip(kinds: BinKinds, trend: Trend, rise: Swing, following: Swing | None) -> None:
    """A plateau before the rise is the dip's floor. One after it is radial flow, and a rise above that a barrier."""
    start = rise.leaves.first if rise.leaves else rise.first
    plateau = rise.reaches
    _fill(kinds, start, plateau.first if plateau else _stop_before(following), Kind.DELAYED_YIELD)
    if plateau and trend.derivative[rise.last] > DISTINCT * plateau.height:
        _fill(kinds, plateau.last + 1, _stop_before(following), Kind.BARRIER)


def _name_fall(
    kinds: BinKinds,
    trend: Trend,
    fall: Swing,
    following: Swing | None,
    is_opening: bool,
    may_be_in_dip: np.ndarray,
    dip_may_end_lower: bool,
) -> None:
    start = _start_of(fall)
    plateau = fall.reaches
    may_end_hump = is_opening and Kind.CASING_STORAGE in kinds
    if following is None:
        if plateau is None:
            _fill(kinds, start, None, Kind.RECHARGE)
            return
        _fill(kinds, start, plateau.first, Kind.CASING_STORAGE if may_end_hump else Kind.TRANSITION)
        if DISTINCT * trend.derivative[fall.last] < plateau.height:
            _fill(kinds, plateau.last + 1, None, Kind.RECHARGE)
    elif plateau and may_end_hump and not may_be_in_dip[plateau.first]:
        _fill(kinds, start, plateau.first, Kind.CASING_STORAGE)
    elif _ends_lower(fall, following) and not dip_may_end_lower:
        # Delayed yield would have come back to the plateau that it left.
        _fill(kinds, start, None, Kind.RECHARGE)
    else:
        _fill(kinds, start, _stop_before(following), Kind.DELAYED_YIELD)


def _ends_lower(fall: Swing, rise: Swing) -> bool:
    """Whether the plateau after a dip lies distinctly below the one before it."""
    return bool(fall.leaves and rise.reaches and DISTINCT * rise.reaches.height < fall.leaves.height)


def _start_of(swing: Swing) -> int:
    """Its first bin after any plateau that it leaves."""
    return swing.leaves.last + 1 if swing.leaves else swing.first


def _stop_before(following: Swing | None) -> int | None:
    """A swing's name runs on to the bin at which the next one starts, or else to the end."""
    return following.first + 1 if following else None


def _fill(kinds: BinKinds, start: int, stop: int | None, kind: Kind) -> None:
    """Name those bins of a slice that have no name yet."""
    kinds[start:stop] = [known or kind for known in kinds[start:stop]]
