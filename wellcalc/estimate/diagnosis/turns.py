"""Naming the rises and falls of a derivative by their order, and by the level stretches round them."""

from typing import NamedTuple

import numpy as np

from .names import BARRIER, DELAYED, EARLY, RECHARGE, STORAGE, TRANSITION
from .trend import Level, Trend, swings

_STAYED = 0.3  # the share of a swing within which a level counts as its start
_APART = 1.4  # the ratio from which two values of the derivative count as different


class Turn(NamedTuple):
    first: int  # bins
    last: int
    rises: bool
    left: Level | None  # the level stretch that it starts from
    reached: Level | None  # the first one on its way


def turns_of(trend: Trend, levels: list[Level], begin: int) -> list[Turn]:
    """The swings from the bin `begin` on. A level stretch counts as one sharp value."""
    slope, error = trend.slope.copy(), trend.error.copy()
    for each in levels:
        part = slice(each.first, each.last + 1)
        slope[part], error[part] = each.slope, error[part].min() / 2
    turns = []
    for ends in swings(trend.clock[begin:], slope[begin:], error[begin:]):
        first, last = begin + ends[0], begin + ends[1]
        met = [each for each in levels if each.first <= last and each.last >= first]
        # A swing may be measured from just before a level that it has not yet left.
        stayed = [each for each in met if abs(each.slope - slope[first]) < _STAYED * abs(slope[last] - slope[first])]
        left = next((each for each in stayed if each.first <= first or each.slope < _APART * slope[first]), None)
        reached = next((each for each in met if each is not left), None)
        turns.append(Turn(first, last, bool(slope[last] > slope[first]), left, reached))
    return turns


def name_turns(trend: Trend, names: list[str], turns: list[Turn], sunken: np.ndarray, even: bool) -> None:
    """Fill in the blanks among the bins' `names`, but not those of radial flow.

    `sunken` marks the bins from which a first rise is the end of a dip. `even` says that the scenario has no
    reason for a late level to lie below an early one.
    """
    end, dipped = len(names) - 1, False

    def name(first: int, last: int, what: str) -> None:
        names[first : last + 1] = [each or what for each in names[first : last + 1]]

    for number, (first, last, rises, left, reached) in enumerate(turns):
        start, final, opening = left.last + 1 if left else first, number == len(turns) - 1, not number and not left
        stop = end if final else turns[number + 1].first
        if rises and (dipped or (not number and sunken[first])):
            # The level after a dip is radial flow, unless the derivative rises on above it.
            name(left.first if left else first, reached.first - 1 if reached else stop, DELAYED)
            if reached and trend.slope[last] > _APART * reached.slope:
                name(reached.last + 1, stop, BARRIER)
        elif rises and opening and not final:
            name(start, reached.first - 1 if reached else last, EARLY)
        elif rises:
            name(start, stop, BARRIER)
        elif reached and opening and STORAGE in names and (final or not sunken[reached.first]):
            name(start, reached.first - 1, STORAGE)
        elif reached and final:
            name(start, reached.first - 1, TRANSITION)
        elif final or (even and left and (late := turns[number + 1].reached) and _APART * late.slope < left.slope):
            # Delayed yield would have come back to the level that it left.
            name(start, end, RECHARGE)
        else:
            name(start, stop, DELAYED)
        if not rises and reached and final and _APART * trend.slope[last] < reached.slope:
            name(reached.last + 1, end, RECHARGE)
        dipped = not rises and names[last] == DELAYED
